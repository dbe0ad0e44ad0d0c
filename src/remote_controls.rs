//! The pages of eight knobs that CLAP hosts map to hardware controllers.

use nice_plug::prelude::{RemoteControlsContext, RemoteControlsSection};
use unpan_controls::{Param, params};
use unpan_engine::SLOTS;

use crate::UnpanParams;

/// Each page's name and ids.
const PAGES: &[(&str, &str)] = &[
    ("Stems", "left_gain center_gain right_gain sides_gain mode mix output_gain bypass"),
    ("Separation", "mode mask_left mask_right mask_softness mask_floor band_low band_high keep_drums"),
    ("Mute and Solo", "left_mute center_mute right_mute left_solo center_solo right_solo"),
    ("Alignment and Matrix", "balance align auto_align matrix_io matrix_scale"),
    ("Voice", "target sensitivity keep_backing center_gain"),
    ("Ducking", "duck_depth duck_threshold duck_attack duck_hold duck_release duck_focus"),
    ("Output", "mid_trim side_trim listen gain_match mix output_gain"),
];

pub fn add_pages(controls: &UnpanParams, context: &mut impl RemoteControlsContext) {
    context.add_section("Unpan", |section| {
        for (name, ids) in PAGES {
            let knobs = ids.split(' ').filter_map(|id| unpan_controls::find(id).ok());
            add_page(controls, section, name, knobs);
        }
    });
    for slot in (1..=SLOTS).map(|number| format!("FX{number}")) {
        let in_slot = |param: &&Param| param.automatable && param.group.split('/').next() == Some(&slot);
        let knobs: Vec<&Param> = params().iter().filter(in_slot).collect();
        context.add_section(&slot, |section| {
            // The framework spreads a longer group over numbered pages. A group's later additions join it.
            let mut groups: Vec<&str> = Vec::new();
            for Param { group, .. } in &knobs {
                if !groups.contains(&group.as_str()) {
                    groups.push(group);
                    let members = knobs.iter().copied().filter(|param| param.group == *group);
                    add_page(controls, section, &group.replace('/', " "), members);
                }
            }
        });
    }
}

fn add_page<'a>(
    controls: &UnpanParams,
    section: &mut impl RemoteControlsSection,
    name: &str,
    knobs: impl Iterator<Item = &'a Param>,
) {
    section.add_page(name, |page| knobs.for_each(|param| controls.add_to_page(param, page)));
}
