//! Which settings cannot be heard, given the others.

use unpan_cli::Product;
use unpan_controls::{Kind, Values, find};
use unpan_engine::{ChannelMode, EffectType, MatrixIo, Mode, Settings};

const AFTER_THE_STEMS: &str =
    "in stems, which come before it; they have left_gain, center_gain and right_gain";

/// Ends the sentence "it does nothing", if that is so of the parameter `id`.
pub fn reason(id: &str, values: &Values, product: Product) -> Option<String> {
    let settings = values.settings();
    let in_this_mode = || format!("in mode {}", chosen(values, "mode"));
    let (mode, voice) = (settings.mode, settings.separates_voice());
    let acts_in_this_mode = match id {
        "mask_left" | "mask_right" | "mask_softness" | "mask_floor" => mode.has_window(),
        "band_low" | "band_high" | "keep_drums" | "balance" | "align" | "auto_align" | "fft_size"
        | "latency" | "duck_focus" => mode.is_spectral(),
        "target" | "sensitivity" | "keep_backing" => mode == Mode::Adaptive,
        "matrix_io" => mode == Mode::Matrix,
        "matrix_scale" => converts_to_mid_side(&settings),
        _ => {
            mode != Mode::Chain
                || !["left_", "center_", "right_", "sides_"].iter().any(|stem| id.starts_with(stem))
        }
    };
    Some(match id {
        "matrix_scale" if !acts_in_this_mode => "unless matrix_io or an effect's channel is mid/side".into(),
        _ if !acts_in_this_mode => in_this_mode(),
        "sensitivity" | "keep_backing" if !voice => "without target=voice".into(),
        "keep_drums" if voice => "with target=voice".into(),
        "mask_left" | "mask_right" | "mask_softness" if voice && settings.keep_backing_percent == 0.0 => {
            "with target=voice, unless keep_backing is over 0".into()
        }
        "hold_latency" => "in the command, whose output always lines up with its input".into(),
        "mix" | "output_gain" | "mid_trim" | "side_trim" | "gain_match" | "listen"
            if product != Product::Mix =>
        {
            AFTER_THE_STEMS.into()
        }
        "bypass" if product != Product::Mix => "in stems".into(),
        _ if id.starts_with("duck_") && id != "duck_depth" && settings.duck.depth_db == 0.0 => {
            "while duck_depth is 0".into()
        }
        _ => return effect_reason(id, values, &settings, product),
    })
}

fn effect_reason(id: &str, values: &Values, settings: &Settings, product: Product) -> Option<String> {
    let (number, control) = id.strip_prefix("fx")?.split_once('_')?;
    let slot = settings.slots.get(number.parse::<usize>().ok()? - 1)?;
    let effect = chosen(values, &format!("fx{number}_type"));
    // An effect's own controls start with its name.
    let owner = control.split_once('_').map(|(owner, _)| owner);
    if owner.is_some_and(|owner| owner != effect) || (slot.effect == EffectType::Off && control != "type") {
        return Some(format!("while fx{number}_type is {effect}"));
    }
    let is_on_a_stem = matches!(slot.channel, ChannelMode::CenterStem | ChannelMode::SidesStem);
    (product != Product::Mix && slot.effect != EffectType::Off && !is_on_a_stem)
        .then(|| format!("in stems, unless fx{number}_channel is center-stem or sides-stem"))
}

fn converts_to_mid_side(settings: &Settings) -> bool {
    let in_a_slot = settings.slots.iter().any(|slot| {
        slot.effect != EffectType::Off
            && matches!(slot.channel, ChannelMode::Mid | ChannelMode::Side | ChannelMode::MidSide)
    });
    in_a_slot || (settings.mode == Mode::Matrix && settings.matrix_io != MatrixIo::Inline)
}

/// The id of the choice that a parameter is set to.
fn chosen(values: &Values, id: &str) -> &'static str {
    let param = find(id).expect("the ids in this file exist");
    match &param.kind {
        Kind::Choice(ids) => ids[values.get(param) as usize],
        _ => "",
    }
}
