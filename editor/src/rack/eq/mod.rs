//! The equaliser: one slot in its panel, or all slots in the large display.

mod band;
mod bell;
mod controls;
mod handle;
mod large;
mod plot;

use egui::{Align2, Rect, Ui, vec2};
use unpan_engine::{EQ_BANDS, SLOTS};

use super::graph;
use super::slots::Slot;
use crate::edits::Edits;
use crate::layout::{Cut, PADDING};
use crate::live::Live;
use crate::theme;
use crate::widgets::{Button, Icon};
use band::Band;
use handle::{Handle, Size};
pub use large::large_eq_button;
use plot::{Curve, Plot};

/// The gains that the panel's graph spans, either way: all that a band can have.
const PANEL_RANGE_DB: f32 = 24.0;
const START_HINT: &str = "Double-click to start a band";

#[derive(Default)]
pub struct Equalizer {
    /// For each slot, the band whose controls show.
    chosen: [usize; SLOTS],
    curves: [Curve; SLOTS],
    /// The chosen band's own.
    band_curve: Curve,
    /// The slot that the large display has in front.
    front: Option<Slot>,
    /// The range that fitted the bands before the present drag.
    fitting_range_db: Option<f32>,
    /// The slot whose Solo is on. It plays whichever band is chosen.
    latched: Option<Slot>,
    /// Asked for in this frame.
    soloed: Option<Band>,
}

impl Equalizer {
    pub fn end_solo(&mut self) {
        self.latched = None;
    }

    /// A solo ends with the first frame that does not show its button, so none can be left on unseen.
    pub fn take_soloed_band(&mut self) -> Option<(usize, usize)> {
        self.latched = self.latched.filter(|slot| self.soloed.is_some_and(|band| band.slot == *slot));
        self.soloed.take().map(|band| (band.slot.0, band.index))
    }

    /// A small graph and the chosen band's controls; under the large display, only controls.
    pub fn show_panel(&mut self, ui: &mut Ui, mut rect: Rect, edits: &mut Edits, live: &Live, slot: Slot) {
        let mut is_soloed = self.latched == Some(slot);
        if *edits.large_eq() {
            controls::chips(ui, rect.cut_top(38.0), edits, slot, &mut self.chosen[slot.0]);
            rect.cut_top(PADDING);
            controls::wide(ui, rect, edits, self.chosen_in(slot), &mut is_soloed);
        } else {
            let column = rect.cut_right(128.0);
            rect.cut_right(PADDING);
            self.small_graph(ui, rect, edits, live, slot);
            controls::narrow(ui, column, edits, self.chosen_in(slot), &mut is_soloed);
        }
        self.latched = is_soloed.then_some(slot);
        if is_soloed {
            self.soloed = Some(self.chosen_in(slot));
        }
    }

    fn chosen_in(&self, slot: Slot) -> Band {
        Band { slot, index: self.chosen[slot.0] }
    }

    fn small_graph(&mut self, ui: &Ui, rect: Rect, edits: &mut Edits, live: &Live, slot: Slot) {
        let (painter, plot) = (ui.painter_at(rect), Plot::new(rect, PANEL_RANGE_DB));
        graph::spectrum(&painter, rect, &live.slot_spectrum, theme::SOFT);
        plot.gain_grid(&painter, &[12.0, 0.0, -12.0], rect.left() + 26.0);
        self.paint_front_curve(&painter, plot, edits, live, slot);

        let (is_pointed_at, double_click) = plot.background(ui, "EQ graph");
        if is_pointed_at {
            let has_free_band = slot.settings(edits).eq.iter().any(band::is_flat);
            graph::caption(
                &painter,
                rect,
                Align2::LEFT_TOP,
                if has_free_band { START_HINT } else { "No band is free" },
            );
        }
        if let Some(point) = double_click
            && let Some(band) = bell::start(edits, slot, plot, point, live.sample_rate)
        {
            self.chosen[slot.0] = band.index;
        }
        let corner = Rect::from_min_size(rect.right_top() + vec2(-26.0, 2.0), vec2(24.0, 24.0));
        let enlarge =
            Button::new("Enlarge").only_icon(Icon::Enlarge).help("Shows all EQs in the large display.");
        *edits.large_eq() |= enlarge.flat().show(ui, corner).clicked();

        // The chosen band goes last, so that it can be grabbed where it lies on another.
        let chosen = self.chosen[slot.0];
        let indices = (0..EQ_BANDS).filter(|index| *index != chosen).chain([chosen]);
        let handles = indices.map(|index| Handle {
            band: Band { slot, index },
            size: Size::Panel,
            is_chosen: index == chosen,
        });
        self.show_handles(ui, plot, edits, handles);
    }

    /// With the part that its chosen band plays in it.
    fn paint_front_curve(
        &mut self,
        painter: &egui::Painter,
        plot: Plot,
        edits: &Edits,
        live: &Live,
        slot: Slot,
    ) {
        let (settings, color) = (slot.settings(edits), slot.color(edits));
        let color = if settings.on { color } else { color.gamma_multiply(0.4) };
        let own = self.band_curve.points(plot, &settings.eq[self.chosen[slot.0]..][..1], live.sample_rate);
        theme::fill_to(painter, &own, plot.y(0.0), |_| color.gamma_multiply(0.14));
        let whole = self.curves[slot.0].points(plot, &settings.eq, live.sample_rate);
        graph::filled_curve(painter, whole, plot.y(0.0), color);
    }

    /// The last lies on top. Returns the band that the user is working on.
    fn show_handles(
        &mut self,
        ui: &Ui,
        plot: Plot,
        edits: &mut Edits,
        handles: impl Iterator<Item = Handle>,
    ) -> Option<Band> {
        let (mut touched, mut pointed_at) = (None, None);
        for handle in handles {
            let usage = handle.show(ui, plot, edits);
            if usage.is_touched {
                self.chosen[handle.band.slot.0] = handle.band.index;
                touched = Some(handle.band);
            }
            if usage.is_soloed {
                self.soloed = Some(handle.band);
            }
            pointed_at = pointed_at.or(usage.is_pointed_at.then_some(handle));
        }
        pointed_at.inspect(|handle| handle.show_values(ui, plot, edits));
        touched
    }
}
