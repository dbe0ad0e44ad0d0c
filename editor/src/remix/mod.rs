//! The small editor: a card for each of the four stems, and Unpan Remix's few other controls.

mod card;
mod controls;

use egui::{Rect, Ui, vec2};
use unpan_engine::Stem;

use crate::edits::Edits;
use crate::layout::{Cut, GAP, PADDING};
use crate::live::{Live, StemPicture};
use crate::{header, notices, shortcuts};
use card::Card;
use controls::Controls;

/// A stem this much fainter than the brightest is drawn as bright as it, and no fainter one: a leak stays dark.
const MOST_BRIGHTENING: f32 = 4.0;

#[derive(Default)]
pub struct Remix {
    pictures: [StemPicture; 4],
    controls: Controls,
}

impl Remix {
    /// The plugin's window. It sets only parameters that Unpan Remix has.
    pub fn window(&mut self, ui: &mut Ui, rect: Rect, edits: &mut Edits, live: &mut Live) {
        let mut rest = rect.shrink2(vec2(GAP, 0.0));
        rest.cut_bottom(GAP);
        header::show_for_remix(ui, rest.cut_top(header::BAR_HEIGHT), edits, live);
        let bottom = rest.cut_bottom(Controls::HEIGHT);
        rest.cut_bottom(GAP);
        self.cards(ui, rest, edits, live);
        self.controls.show(ui, bottom, edits, live);
    }

    /// For an app.
    pub fn stems(&mut self, ui: &mut Ui, mut rect: Rect, edits: &mut Edits, live: &Live) {
        let button = rect.cut_top(38.0);
        rect.cut_top(GAP);
        shortcuts::remove_vocal(ui, button.column(0, 4, GAP), edits);
        self.cards(ui, rect, edits, live);
    }

    fn cards(&mut self, ui: &mut Ui, rect: Rect, edits: &mut Edits, live: &Live) {
        let least_peak =
            self.pictures.iter().map(|picture| picture.peak).fold(0.0, f32::max) / MOST_BRIGHTENING;
        for (index, (stem, picture)) in Stem::BY_INSTRUMENT.into_iter().zip(&mut self.pictures).enumerate() {
            picture.peak = picture.peak.max(least_peak);
            Card { stem, index, picture }.show(ui, rect.column(index, 4, GAP), edits, live);
        }
        // Just under the names, where a fader is seldom.
        let room = rect.shrink(PADDING).with_max_y(rect.top() + 70.0);
        notices::show_on_stems(ui, rect, room, edits, live);
    }
}
