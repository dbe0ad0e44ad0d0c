//! The large display as an equaliser: every EQ slot's curve, over the spectra of Mid and Side.

use egui::{Align2, Painter, Pos2, Rect, Role, StrokeKind, Ui, vec2};
use unpan_analysis::Field;
use unpan_engine::{EffectType, SLOTS};

use super::band::{Band, has_gain, is_flat, response_db};
use super::handle::{Handle, Size};
use super::plot::Plot;
use super::{Equalizer, START_HINT, bell};
use crate::edits::Edits;
use crate::layout::{Cut, PADDING};
use crate::live::Live;
use crate::rack::place::Place;
use crate::rack::slots::{self, Slot};
use crate::rack::{Tab, graph, starts};
use crate::theme::{self, Type};
use crate::widgets::{Button, describe, menu, menu_item};

const RANGES_DB: [f32; 4] = [3.0, 6.0, 12.0, 24.0];
/// A double-click this near a curve, in points, means that curve's slot.
const CURVE_REACH: f32 = 12.0;
const BUTTON_HEIGHT: f32 = 20.0;
/// Left of the plot, as on the field.
const MARGIN: f32 = 44.0;

/// Lies in the display's corner, and switches it between the field and the equaliser.
pub fn large_eq_button(ui: &Ui, display: Rect, edits: &mut Edits) {
    let button =
        Button::new("Large EQ").text("EQ").help("Switches this display between the field and the EQ.");
    let rect = Rect::from_min_size(display.min + vec2(6.0, 6.0), vec2(32.0, BUTTON_HEIGHT));
    *edits.large_eq() ^= button.lit(*edits.large_eq()).show(ui, rect).clicked();
}

fn eq_slots(edits: &Edits) -> Vec<Slot> {
    slots::in_order(edits).into_iter().filter(|slot| slot.settings(edits).effect == EffectType::Eq).collect()
}

impl Equalizer {
    pub(in crate::rack) fn show_large(
        &mut self,
        ui: &Ui,
        rect: Rect,
        edits: &mut Edits,
        live: &Live,
        selected: &mut Tab,
    ) {
        ui.painter().rect(rect, theme::CARD_RADIUS, theme::WELL, (1.0, theme::OUTLINE), StrokeKind::Inside);
        let mut rest = rect.with_min_x(rect.left() + MARGIN).with_max_x(rect.right() - PADDING);
        let mut bar = rest.cut_top(32.0).shrink2(vec2(0.0, 6.0));
        rest.cut_bottom(26.0);

        let eqs = eq_slots(edits);
        let of_tab = if let Tab::Effect(slot) = *selected { Some(slot) } else { None };
        self.front =
            [of_tab, self.front, eqs.first().copied()].into_iter().flatten().find(|slot| eqs.contains(slot));
        let range_db = self.range_db(ui, edits, &eqs);
        range_menu(ui, bar.cut_right(60.0), edits, range_db);
        self.slot_buttons(ui, bar, edits, &eqs, selected);

        let plot = Plot::new(rest, range_db);
        ground(ui, plot, range_db, live);
        self.paint_curves(&ui.painter_at(rest), plot, edits, live, &eqs);
        let (is_pointed_at, double_click) = plot.background(ui, "EQ display");
        let started = double_click.and_then(|point| self.start_band(edits, plot, point, live.sample_rate));

        let handles = self.handles(edits, &eqs);
        if let Some(band) = self.show_handles(ui, plot, edits, handles.into_iter()).or(started) {
            self.chosen[band.slot.0] = band.index;
            *selected = Tab::Effect(band.slot);
        }
        if is_pointed_at || (!ui.rect_contains_pointer(rest) && ui.ctx().dragged_id().is_none()) {
            graph::caption(ui.painter(), rest, Align2::LEFT_TOP, self.hint(edits));
        }
        if slots::in_order(edits).is_empty() {
            offer_starts(ui, rest, edits, selected);
        }
    }

    /// What the user has chosen, or else what holds every band. It stands still during a drag.
    fn range_db(&mut self, ui: &Ui, edits: &mut Edits, eqs: &[Slot]) -> f32 {
        let bands = eqs.iter().flat_map(|slot| slot.settings(edits).eq).filter(has_gain);
        let fitting = if bands.into_iter().any(|band| band.gain_db.abs() > 12.0) { 24.0 } else { 12.0 };
        let fitting =
            self.fitting_range_db.filter(|_| ui.input(|input| input.pointer.any_down())).unwrap_or(fitting);
        self.fitting_range_db = Some(fitting);
        edits.eq_view().range_db.unwrap_or(fitting)
    }

    fn slot_buttons(&self, ui: &Ui, mut bar: Rect, edits: &Edits, eqs: &[Slot], selected: &mut Tab) {
        let pitch = (bar.width() / eqs.len().max(1) as f32).min(84.0).floor();
        for slot in eqs {
            let (channel, color) = (slot.place(edits).name(&edits.settings()), slot.color(edits));
            let prefix = if pitch > 76.0 { "FX" } else { "" };
            let (name, text) =
                (format!("FX{} curve", slot.0 + 1), format!("{prefix}{} {channel}", slot.0 + 1));
            let button =
                Button::new(&name).text(&text).help("Brings this EQ to the front.").color(color).prominent();
            if button
                .lit(self.front == Some(*slot))
                .show(ui, bar.cut_left(pitch).cut_left(pitch - 4.0))
                .clicked()
            {
                *selected = Tab::Effect(*slot);
            }
        }
    }

    fn paint_curves(&mut self, painter: &Painter, plot: Plot, edits: &Edits, live: &Live, eqs: &[Slot]) {
        for slot in eqs.iter().filter(|slot| self.front != Some(**slot)) {
            let settings = slot.settings(edits);
            let color = slot.color(edits).gamma_multiply(if settings.on { 0.75 } else { 0.25 });
            painter.line(self.curves[slot.0].points(plot, &settings.eq, live.sample_rate), (1.4, color));
        }
        if let Some(front) = self.front {
            self.paint_front_curve(painter, plot, edits, live, front);
        }
    }

    /// From the bottom up. Unused bands show only for the slot in front, and under all that are in use.
    fn handles(&self, edits: &Edits, eqs: &[Slot]) -> Vec<Handle> {
        let handle = |band: Band| {
            let (is_in_front, is_used) = (self.front == Some(band.slot), !band.is_unused(edits));
            let size = if is_in_front { Size::Front } else { Size::Behind };
            let is_chosen = is_in_front && self.chosen_in(band.slot) == band;
            (is_in_front || is_used)
                .then_some(((is_used, is_in_front, is_chosen), Handle { band, size, is_chosen }))
        };
        let mut handles: Vec<_> =
            eqs.iter().flat_map(|slot| Band::all_in(*slot)).filter_map(handle).collect();
        handles.sort_by_key(|(layer, _)| *layer);
        handles.into_iter().map(|(_, handle)| handle).collect()
    }

    /// In the slot whose curve is at `point`, or else in the one in front. If that is full, or there is none,
    /// it takes a new slot on the same channel.
    fn start_band(&self, edits: &mut Edits, plot: Plot, point: Pos2, sample_rate: f32) -> Option<Band> {
        let is_near = |slot: &Slot| {
            (plot.y(response_db(&slot.settings(edits).eq, plot.hz(point.x), sample_rate)) - point.y).abs()
                < CURVE_REACH
        };
        let meant = self.front.into_iter().chain(eq_slots(edits)).find(is_near).or(self.front);
        meant.and_then(|slot| bell::start(edits, slot, plot, point, sample_rate)).or_else(|| {
            let slot = slots::add(edits, "eq", meant.map_or(Place::STEREO, |slot| slot.place(edits)))?;
            bell::start(edits, slot, plot, point, sample_rate)
        })
    }

    fn hint(&self, edits: &Edits) -> &'static str {
        let has_free_band = self.front.is_some_and(|slot| slot.settings(edits).eq.iter().any(is_flat));
        if has_free_band || slots::in_order(edits).len() < SLOTS {
            START_HINT
        } else {
            "No band is free, and no slot"
        }
    }
}

/// The axes and the two spectra.
fn ground(ui: &Ui, plot: Plot, range_db: f32, live: &Live) {
    let (painter, rect) = (ui.painter(), plot.rect);
    let mut legend = rect.shrink2(vec2(4.0, 5.0)).cut_top(12.0).cut_right(84.0);
    for (name, shares, color) in [("Mid", [1.0, 0.0], theme::MID), ("Side", [0.0, 1.0], theme::SIDE)] {
        graph::levels(painter, rect, live.mid_side_spectrum.curve(shares), color);
        painter.rect_filled(legend.cut_left(12.0).middle(vec2(7.0, 7.0)), 1.5, color);
        Type::Tiny.within(painter, legend.cut_left(30.0), Align2::LEFT_CENTER, name, theme::FAINT);
    }

    graph::frequency_grid(painter, rect);
    graph::frequency_marks(painter, rect, &Field::MARKED_HZ, rect.bottom() + 13.0);
    let lines = [-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0].map(|thirds| thirds * range_db / 3.0);
    plot.gain_grid(painter, &lines, rect.left() - PADDING);
    for y in [rect.top(), rect.bottom()] {
        painter.hline(rect.x_range(), painter.round_to_pixel_center(y), (1.0, theme::OUTLINE));
    }
}

fn range_menu(ui: &Ui, rect: Rect, edits: &mut Edits, present_db: f32) {
    let in_words = |db: f32| format!("±{db} dB");
    let text = in_words(present_db);
    let button = Button::new("EQ range").text(&text).help("How many decibels the display spans.").flat();
    menu(&button.show(ui, rect), 100.0, |ui| {
        let chosen = &mut edits.eq_view().range_db;
        for range_db in [None].into_iter().chain(RANGES_DB.map(Some)) {
            if menu_item(ui, &range_db.map_or("Auto".to_owned(), in_words), *chosen == range_db, theme::TEXT)
                .clicked()
            {
                *chosen = range_db;
            }
        }
    });
}

fn offer_starts(ui: &Ui, plot: Rect, edits: &mut Edits, selected: &mut Tab) {
    let card = plot.middle(vec2(380.0, 96.0));
    theme::card(ui.painter(), card);
    let mut rest = card.shrink(14.0);
    starts::prominently(ui, rest.cut_bottom(36.0), edits, selected);
    let text = "The chain is empty. Start with one click:";
    Type::Body.within(ui.painter(), rest, Align2::CENTER_TOP, text, theme::SOFT);
    describe(ui, rest, Role::Status, text);
}
