//! Which rows of the one parameter table a plugin offers to hosts, in what order and under what names.

use unpan_controls::{Kind, Param, Values, params};
use unpan_editor::Layout;

/// Remix's groups and their rows. Hosts know a row by its place, and those built on JUCE count group by group: so a
/// new one goes into a new group at the end. Many hosts show only the first 32.
const REMIX: &[(&str, &str)] = &[
    ("Stems", "center_gain drums_gain bass_gain other_gain"),
    ("Mutes", "center_mute drums_mute bass_mute other_mute"),
    ("Solos", "center_solo drums_solo bass_solo other_solo"),
    ("Separation", "sensitivity keep_backing other_focus mask_left mask_right mask_softness"),
    ("Ducking", "duck_depth duck_threshold duck_attack duck_hold duck_release duck_focus duck_sides"),
    ("Output", "latency output_gain bypass"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    WholeTable,
    /// The few that four stems need. The target is always the voice, so Center goes by the name of Vocals.
    Remix,
}

/// A parameter as a host sees it. Its id, range and values are the table's.
pub struct Row {
    pub param: &'static Param,
    pub name: String,
    pub group: &'static str,
}

impl Row {
    pub fn is_choice(&self) -> bool {
        matches!(self.param.kind, Kind::Choice(_))
    }
}

impl Selection {
    pub fn rows(self) -> Vec<Row> {
        match self {
            Self::WholeTable => params()
                .iter()
                .map(|param| Row { param, name: param.name.clone(), group: &param.group })
                .collect(),
            Self::Remix => (REMIX.iter())
                .flat_map(|(group, ids)| ids.split(' ').map(|id| (*group, known(id))))
                .map(|(group, param)| Row { param, name: param.name.replace("Center", "Vocals"), group })
                .collect(),
        }
    }

    /// What the parameters that it does not offer stay at.
    pub fn fixed_values(self) -> Values {
        let mut values = Values::default();
        if self == Self::Remix {
            values.set_text("target", "voice").expect("the voice is a target");
        }
        values
    }

    pub fn layout(self) -> Layout {
        match self {
            Self::WholeTable => Layout::Full,
            Self::Remix => Layout::Remix,
        }
    }
}

/// The parameter with an id that is written in this crate's source.
pub fn known(id: &str) -> &'static Param {
    unpan_controls::find(id).expect("the id is in the table")
}
