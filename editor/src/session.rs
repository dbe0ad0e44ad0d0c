//! Undo, redo and the A/B comparison.

use std::collections::VecDeque;

use unpan_controls::{Param, Values};

const MAX_STEPS: usize = 200;

/// What outlasts the window but is not saved with the project.
#[derive(Default)]
pub struct Session {
    pub(super) history: History,
    pub(super) is_on_b: bool,
    /// The side of the comparison that is not heard. Until it is first used, it equals the other.
    pub(super) parked: Option<Side>,
    pub(super) way_back: Option<WayBack>,
    pub(super) eq_view: EqView,
}

/// How the user has set the large equaliser up.
pub(super) struct EqView {
    /// Whether it takes the large display: in the modes that separate, and in chain mode.
    pub is_large: [bool; 2],
    /// `None` follows the bands.
    pub range_db: Option<f32>,
}

impl Default for EqView {
    fn default() -> Self {
        Self { is_large: [false, true], range_db: None }
    }
}

pub(super) struct Side {
    pub values: Values,
    pub preset: String,
    pub history: History,
    pub way_back: Option<WayBack>,
}

/// The way back from one edit. It names only what the edit moved, so it leaves the host's automation alone.
#[derive(Default)]
pub(super) struct Step {
    pub values: Vec<(&'static Param, f32)>,
    pub preset: Option<String>,
    pub way_back: Option<Option<WayBack>>,
}

/// Where a vocal button found the fader that it pulled down.
#[derive(Clone)]
pub(super) struct WayBack {
    pub fader: &'static Param,
    pub gain_db: f32,
    pub preset: String,
}

#[derive(Default)]
pub(super) struct History {
    pub undo: VecDeque<Step>,
    pub redo: VecDeque<Step>,
}

impl History {
    pub fn record(&mut self, step: Step) {
        if step.values.is_empty() && step.preset.is_none() {
            return;
        }
        if self.undo.len() == MAX_STEPS {
            self.undo.pop_front();
        }
        self.undo.push_back(step);
        self.redo.clear();
    }
}
