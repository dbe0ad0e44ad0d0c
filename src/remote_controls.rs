//! The pages of eight knobs that CLAP hosts map to hardware controllers.

use nice_plug::prelude::{RemoteControlsContext, RemoteControlsSection};
use unpan_controls::{Param, params};
use unpan_engine::SLOTS;

use crate::UnpanParams;
use crate::selection::{Selection, known};

/// Each page's name and ids.
type Pages = &'static [(&'static str, &'static str)];

/// Hosts know a page by its place, so new pages go after the slots'.
const FIRST_PAGES: Pages = &[
    ("Stems", "left_gain center_gain right_gain sides_gain mode mix output_gain bypass"),
    ("Separation", "mode mask_left mask_right mask_softness mask_floor band_low band_high keep_drums"),
    ("Mute and Solo", "left_mute center_mute right_mute left_solo center_solo right_solo"),
    ("Alignment and Matrix", "balance align auto_align matrix_io matrix_scale"),
    ("Voice", "target sensitivity keep_backing center_gain source_width"),
    DUCKING_PAGE,
    ("Output", "mid_trim side_trim listen gain_match mix output_gain"),
];
const DUCKING_PAGE: (&str, &str) =
    ("Ducking", "duck_depth duck_threshold duck_attack duck_hold duck_release duck_focus duck_sides");
const INSTRUMENT_PAGES: Pages = &[
    (
        "Instruments",
        "center_gain drums_gain bass_gain other_gain other_focus mask_left mask_right mask_softness",
    ),
    (
        "Instrument Mute and Solo",
        "center_mute drums_mute bass_mute other_mute center_solo drums_solo bass_solo other_solo",
    ),
];
const REMIX_PAGES: Pages =
    &[DUCKING_PAGE, ("Voice and Output", "sensitivity keep_backing output_gain bypass")];

pub fn add_pages(selection: Selection, controls: &UnpanParams, context: &mut impl RemoteControlsContext) {
    match selection {
        Selection::WholeTable => {
            add_section(controls, context, "Unpan", FIRST_PAGES);
            add_slots(controls, context);
            add_section(controls, context, "Instruments", INSTRUMENT_PAGES);
            context.add_section("Effect Instruments", |section| {
                let knobs = (1..=SLOTS).map(|number| known(&format!("fx{number}_instrument")));
                add_page(controls, section, "Effect Instruments", knobs);
            });
        }
        Selection::Remix => {
            add_section(controls, context, "Remix", &[INSTRUMENT_PAGES, REMIX_PAGES].concat())
        }
    }
}

fn add_section(
    controls: &UnpanParams,
    context: &mut impl RemoteControlsContext,
    name: &str,
    pages: &[(&str, &str)],
) {
    context.add_section(name, |section| {
        pages.iter().for_each(|(name, ids)| add_page(controls, section, name, ids.split(' ').map(known)));
    });
}

fn add_slots(controls: &UnpanParams, context: &mut impl RemoteControlsContext) {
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
