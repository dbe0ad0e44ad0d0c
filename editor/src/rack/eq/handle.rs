//! The dot by which a band is dragged, and its menu.

use egui::{Align2, CursorIcon, Id, Pos2, Rect, Response, Role, Sense, Ui, Vec2, WidgetInfo, pos2, vec2};

use super::band::{Band, has_gain, has_slope};
use super::plot::Plot;
use crate::Lane;
use crate::edits::Edits;
use crate::layout::CONTROL_HEIGHT;
use crate::rack::graph;
use crate::theme::{self, Type};
use crate::widgets::{
    Segments, acting, context_menu, dragged, focus_ring, host_names, is_pressed, menu_heading, menu_item,
    menu_rule, nudge, steps, tag, typing_item, words,
};

const HINT: &str = "Scroll for Q  ·  Right-click for the shape";

#[derive(Clone, Copy, PartialEq)]
pub enum Size {
    Panel,
    /// In the large display: of the slot in front, or of another.
    Front,
    Behind,
}

#[derive(Clone, Copy)]
pub struct Handle {
    pub band: Band,
    pub size: Size,
    pub is_chosen: bool,
}

/// What the user does with a handle in this frame.
pub struct Usage {
    pub is_pointed_at: bool,
    pub is_touched: bool,
    pub is_soloed: bool,
}

impl Handle {
    pub fn show(self, ui: &Ui, plot: Plot, edits: &mut Edits) -> Usage {
        let band = self.band;
        let zone = Rect::from_center_size(self.center(plot, edits), Vec2::splat(2.0 * self.radius() + 6.0));
        let response =
            ui.interact(zone, Id::unique(("band", band, self.size == Size::Panel)), Sense::click_and_drag());
        let response = response.on_hover_and_drag_cursor(CursorIcon::Move);
        response.widget_info(|| WidgetInfo::selected(Role::RadioButton, true, self.is_chosen, self.name()));

        let [freq, gain, q] = ["freq", "gain", "q"].map(|name| band.param(name));
        let steps = steps(ui, &response);
        if let Some(moved) = dragged(ui, &response) {
            edits.set(freq, plot.hz(plot.x(edits.origin(freq)) + moved.x));
            if has_gain(&band.settings(edits)) {
                edits.set(gain, plot.db(plot.y(edits.origin(gain)) + moved.y));
            }
        } else if response.double_clicked() {
            edits.reset(&[freq, gain, q]);
        }
        nudge(edits, q, 2.0 * steps);
        menu(&response, edits, band);

        self.paint(ui, plot, edits, response.hovered());
        focus_ring(ui, &response, zone);
        Usage {
            is_pointed_at: response.hovered() || response.dragged(),
            is_touched: response.clicked()
                || response.secondary_clicked()
                || response.dragged()
                || steps != 0.0,
            is_soloed: is_pressed(&response) && ui.input(|input| input.modifiers.alt),
        }
    }

    /// In place of a tooltip, which would lie on the curve that is being shaped.
    pub fn show_values(self, ui: &Ui, plot: Plot, edits: &Edits) {
        let (band, settings) = (self.band, self.band.settings(edits));
        let mut parts = vec![band.reading(edits, "freq")];
        parts.extend(has_gain(&settings).then(|| band.reading(edits, "gain")));
        parts.extend(has_slope(&settings).then(|| band.reading(edits, "slope")));
        parts.push(format!("Q {}", band.reading(edits, "q")));
        let center = self.center(plot, edits);
        let outwards = if center.y - plot.rect.top() < 56.0 { Vec2::DOWN } else { Vec2::UP };
        tag(ui.painter(), plot.rect, center + 4.0 * outwards, outwards, &parts.join("  ·  "));
        graph::caption(ui.painter(), plot.rect, Align2::LEFT_TOP, HINT);
    }

    fn name(self) -> String {
        match self.size {
            Size::Panel => self.band.name(),
            _ => format!("FX{} {}", self.band.slot.0 + 1, self.band.name()),
        }
    }

    fn radius(self) -> f32 {
        match self.size {
            Size::Panel => 8.0,
            Size::Front => 9.0,
            Size::Behind => 5.5,
        }
    }

    fn center(self, plot: Plot, edits: &Edits) -> Pos2 {
        let band = self.band.settings(edits);
        let point = pos2(plot.x(band.freq_hz), plot.y(if has_gain(&band) { band.gain_db } else { 0.0 }));
        plot.rect.shrink(self.radius()).clamp(point)
    }

    fn paint(self, ui: &Ui, plot: Plot, edits: &Edits, is_hovered: bool) {
        let band = self.band;
        let color = if band.settings(edits).on { band.slot.color(edits) } else { theme::FAINT };
        let (fill, ink) = match self.size {
            Size::Behind => (theme::WELL.lerp_to_gamma(color, 0.55), color),
            _ if self.is_chosen => (color, color),
            Size::Front if !is_hovered && band.is_unused(edits) => {
                (theme::WELL, theme::WELL.lerp_to_gamma(color, 0.55))
            }
            _ => (theme::CARD, color),
        };
        let (center, radius) = (self.center(plot, edits), self.radius() + f32::from(is_hovered) - 0.5);
        ui.painter().circle(center, radius, fill, (1.2, ink));
        if self.size != Size::Behind {
            let ink = if self.is_chosen { theme::WINDOW } else { ink };
            Type::Tiny.at(ui.painter(), center, Align2::CENTER_CENTER, &(band.index + 1).to_string(), ink);
        }
    }
}

/// What a right-click on `control` offers for `band`.
pub fn menu(control: &Response, edits: &mut Edits, band: Band) {
    context_menu(control, 200.0, |ui| {
        let (settings, shape, on) = (band.settings(edits), band.param("shape"), band.param("on"));
        let lanes = edits.lane(on).map(|lane| Lane { name: lane.name.replace("On", "…"), ..lane });
        host_names(ui, lanes.into_iter().collect(), true);
        for value in (0..=shape.bounds().1 as u8).map(f32::from) {
            if menu_item(ui, &words::value(shape, value), value == edits.get(shape), theme::TEXT).clicked() {
                edits.set(shape, value);
            }
        }
        menu_rule(ui);
        slopes(ui, edits, band);
        menu_rule(ui);
        typing_item(ui, edits, band.param("freq"), "the frequency");
        if has_gain(&settings) {
            typing_item(ui, edits, band.param("gain"), "the gain");
        }
        typing_item(ui, edits, band.param("q"), "the Q");
        if menu_item(ui, if settings.on { "Switch off" } else { "Switch on" }, false, theme::TEXT).clicked() {
            edits.set(on, f32::from(!settings.on));
        }
        if menu_item(ui, "Reset the band", false, theme::TEXT).clicked() {
            band.reset(edits);
        }
    });
}

fn slopes(ui: &mut Ui, edits: &mut Edits, band: Band) {
    menu_heading(ui, "Slope");
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), CONTROL_HEIGHT));
    let slope = band.param("slope");
    let ids: Vec<String> = (0..=slope.bounds().1 as u8).map(|index| slope.format(index.into())).collect();
    let options: Vec<(&str, &str)> =
        ids.iter().map(|id| (id.as_str(), "In dB an octave, for a high pass or a low pass.")).collect();
    let row = acting(ui, edits, slope);
    for (id, response) in Segments::new("Slope", &options, &slope.format(edits.get(slope))).show(&row, rect) {
        if response.clicked() {
            edits.choose(slope, id);
        }
    }
}
