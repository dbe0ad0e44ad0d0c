//! Which settings cannot be heard in what the command makes.

use unpan_cli::Product;
use unpan_controls::Param;
use unpan_engine::{ChannelMode, EffectType, Settings};

/// Ends the sentence "it does nothing", if that is so.
pub fn reason(param: &Param, settings: &Settings, product: Product) -> Option<String> {
    if param.id == "hold_latency" {
        return Some("in the command, whose output always lines up with its input".into());
    }
    param.why_idle(settings).or_else(|| match param.id.as_str() {
        _ if product == Product::Mix => None,
        "mix" | "output_gain" | "mid_trim" | "side_trim" | "gain_match" | "listen" => {
            Some("in stems, which come before it; they have gains of their own, such as center_gain".into())
        }
        "bypass" => Some("in stems".into()),
        id => effect_reason(id, settings, product),
    })
}

fn effect_reason(id: &str, settings: &Settings, product: Product) -> Option<String> {
    let (number, _) = id.strip_prefix("fx")?.split_once('_')?;
    let slot = settings.slots.get(number.parse::<usize>().ok()? - 1)?;
    let has_sides = product != Product::FourStems;
    let is_on_a_stem = slot.instrument.is_some()
        || slot.channel == ChannelMode::CenterStem
        || (has_sides && slot.channel == ChannelMode::SidesStem);
    let channels = if has_sides { "center-stem or sides-stem" } else { "center-stem" };
    (slot.effect != EffectType::Off && !is_on_a_stem).then(|| {
        format!("in stems, unless fx{number}_channel is {channels}, or fx{number}_instrument is set")
    })
}
