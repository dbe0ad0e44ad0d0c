//! The row under Unpan Remix's faders: the separation or the ducking, and the output.

use egui::{Rect, Ui, vec2};

use crate::edits::Edits;
use crate::layout::{Cut, GAP, PADDING};
use crate::live::Live;
use crate::rack::groups::Group::Knobs;
use crate::rack::groups::{self, Control, FOCUS, KEEP_BACKING, LEFT, RIGHT, SENSITIVITY, SOFTNESS};
use crate::rack::{ducking, fixed_tab};
use crate::widgets::Knob;
use crate::{mixer, param, theme};

#[derive(Default)]
pub struct Controls {
    shows_ducking: bool,
}

impl Controls {
    pub const HEIGHT: f32 = 130.0;

    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, edits: &mut Edits, live: &mut Live) {
        output(ui, rect.cut_right(76.0), edits, live);
        rect.cut_right(GAP);
        theme::card(ui.painter(), rect);
        self.tabs(ui, rect.cut_left(92.0).shrink2(vec2(0.0, 6.0)).translate(vec2(6.0, 0.0)), edits, live);
        rect.cut_left(4.0);
        if self.shows_ducking {
            ducking::show(ui, rect.shrink2(vec2(GAP, 6.0)), edits, live);
        } else {
            let window = [LEFT, RIGHT, SOFTNESS].map(Control::neutral);
            let groups = [
                Knobs("Vocals", &[SENSITIVITY, KEEP_BACKING]),
                Knobs("Other", &[FOCUS]),
                Knobs("Window, for backing and focus", &window),
            ];
            groups::show(ui, rect.shrink2(vec2(PADDING + 4.0, 10.0)), edits, &groups, |_| None);
        }
    }

    fn tabs(&mut self, ui: &Ui, rect: Rect, edits: &Edits, live: &Live) {
        theme::well(ui.painter(), rect);
        let mut rest = rect.shrink(3.0);
        let height = ((rest.height() - 3.0) / 2.0).floor();
        if fixed_tab(ui, rest.cut_top(height), "Separation", ("Four stems", theme::SOFT), !self.shows_ducking)
        {
            self.shows_ducking = false;
        }
        let (state, ink) = ducking::summary(edits, live);
        self.shows_ducking |=
            fixed_tab(ui, rest.cut_bottom(height), "Ducking", (&state, ink), self.shows_ducking);
    }
}

fn output(ui: &mut Ui, rect: Rect, edits: &mut Edits, live: &mut Live) {
    theme::card(ui.painter(), rect);
    let mut rest = rect.shrink(GAP);
    let peak = rest.cut_bottom(22.0);
    rest.cut_bottom(4.0);
    Knob::new(param("output_gain"), "Output", theme::NEUTRAL).show(ui, rest, edits);
    mixer::peak(ui, peak, &mut live.output_meter);
}
