//! The main view: the mix over pan position and frequency, with the mask window on it.

mod edge;
mod histogram;
mod plot;
mod selection;

use egui::{Align2, Id, Painter, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};
use unpan_analysis::Field;
use unpan_engine::{Mode, Settings};

use super::edits::Edits;
use super::layout::{Cut, PADDING};
use super::live::{Live, MixPicture, Stems};
use super::stem;
use super::theme::{self, Type};
use super::widgets::{describe, note, tooltip, words};
pub use plot::Plot;
pub use selection::Selection;

#[derive(Default)]
pub struct FieldView {
    picture: MixPicture,
}

impl FieldView {
    pub fn show(&mut self, ui: &Ui, rect: Rect, edits: &mut Edits, live: &Live) {
        let painter = ui.painter_at(rect);
        painter.rect(rect, theme::CARD_RADIUS, theme::WELL, (1.0, theme::OUTLINE), egui::StrokeKind::Inside);
        let mut rest = rect.shrink2(vec2(44.0, 0.0));
        let top = rest.cut_top((0.2 * rect.height()).clamp(60.0, 96.0).round());
        rest.cut_bottom(26.0);
        let plot = Plot(rest);
        axes(&painter, plot);

        let settings = edits.settings();
        let stems = &live.stems;
        let shades: Vec<_> = stems.split.iter().map(|stem| stem::shade(*stem, &settings)).collect();
        let color_at =
            |layer: usize, position| shades.get(layer).map_or(theme::NEUTRAL, |shade| shade(position));
        let texture = self.picture.texture(ui.ctx(), &stems.layers, stems.frames, color_at);
        let image = plot.paint(ui, texture, live.is_playing() && !settings.bypass);
        histogram::curve(&painter, top, &stems.layers[..stems.split.len()], color_at);

        let response = ui.interact(image, Id::unique("field"), Sense::CLICK);
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Field"));
        for selection in Selection::of_the_mix(edits) {
            selection.show(ui, plot, &response, edits, &live.stems.sources);
        }
        histogram::markers(ui, top, plot, edits, &live.stems.sources);

        let pointer = ui.ctx().pointer_hover_pos().filter(|_| ui.rect_contains_pointer(rest));
        if settings.mode != Mode::Chain && stems.split == stem::split(&settings) {
            legend(ui, rest, stems, &settings);
        }
        let spares_the_middle = |text: &str| Type::Label.width(&painter, text) < 0.45 * rest.width();
        let corner = rest.right_top() + vec2(-4.0, 8.0);
        if let Some(pointer) = pointer {
            let text = format!(
                "{}  ·  {}",
                words::position(plot.position(pointer.x)),
                words::hertz(plot.hz(pointer.y))
            );
            note(&painter, corner, Align2::RIGHT_TOP, &text);
        } else if let Some(text) =
            hint(edits).filter(|text| live.silent_for().is_some() && spares_the_middle(text))
        {
            note(&painter, corner, Align2::RIGHT_TOP, text);
        }
        if live.silent_for().is_none() {
            note(
                &painter,
                top.center(),
                Align2::CENTER_CENTER,
                "Play something. Each instrument shows as a streak.",
            );
        }
    }
}

fn hint(edits: &Edits) -> Option<&'static str> {
    let settings = edits.settings();
    match (
        settings.separates_voice(),
        settings.keep_backing_percent > 0.0,
        settings.other_focus_percent > 0.0,
    ) {
        (true, true, true) => Some("The box holds the lead singer, and aims Other's fader"),
        (true, true, false) => Some("The box holds the lead singer"),
        (true, false, true) => Some("Other's fader moves what is in the box"),
        (false, ..) if settings.mode.has_window() && edits.history().undo.is_empty() => {
            Some("Click a streak to grab it")
        }
        _ => None,
    }
}

/// Each stem's colour, and how much of the sound it takes. Little bass lies in its corner.
fn legend(ui: &Ui, plot: Rect, stems: &Stems, settings: &Settings) {
    const LINE: f32 = 16.0;
    let size = vec2(104.0, LINE * stems.split.len() as f32 + 10.0);
    let card = Align2::RIGHT_BOTTOM.align_size_within_rect(size, plot.translate(vec2(-4.0, -8.0)));
    let painter = ui.painter();
    painter.rect_filled(card, theme::CARD_RADIUS, theme::CARD.gamma_multiply(0.8));
    let mut lines = card.shrink2(vec2(9.0, 5.0));
    for (stem, share) in stems.shares() {
        let (mut line, name, percent) = (lines.cut_top(LINE), stem::name(stem, settings), 100.0 * share);
        let said = format!("{name} takes {percent:.0} %");
        tooltip(
            &describe(ui, line, Role::Meter, &said),
            &said,
            "Its part of the energy of all stems, before the faders.",
        );
        painter.circle_filled(line.cut_left(12.0).left_center() + vec2(3.0, 0.0), 3.0, stem::color(stem));
        Type::Tiny.within(painter, line, Align2::LEFT_CENTER, name, theme::SOFT);
        Type::Tiny.within(painter, line, Align2::RIGHT_CENTER, &format!("{percent:.0} %"), theme::TEXT);
    }
}

fn axes(painter: &Painter, plot: Plot) {
    let Plot(rect) = plot;
    for hz in Field::MARKED_HZ {
        let y = painter.round_to_pixel_center(plot.y(hz));
        painter.hline(rect.x_range(), y, (1.0, theme::GRID));
        Type::Tiny.at(
            painter,
            pos2(rect.left() - PADDING, y),
            Align2::RIGHT_CENTER,
            &words::axis_hertz(hz),
            theme::FAINT,
        );
    }
    Type::Tiny.at(painter, rect.left_bottom() - vec2(PADDING, 0.0), Align2::RIGHT_BOTTOM, "Hz", theme::FAINT);
    for y in [rect.top(), rect.bottom()] {
        painter.hline(rect.x_range(), painter.round_to_pixel_center(y), (1.0, theme::OUTLINE));
    }
    for step in -4..=4 {
        let position = 25.0 * step as f32;
        let x = painter.round_to_pixel_center(plot.x(position));
        painter.vline(x, rect.y_range(), (1.0, theme::GRID));
        let (style, text, color) = match step {
            -4 => (Type::Caption, "Left".to_owned(), theme::SOFT),
            0 => (Type::Caption, "Center".to_owned(), theme::SOFT),
            4 => (Type::Caption, "Right".to_owned(), theme::SOFT),
            _ => (Type::Tiny, position.abs().to_string(), theme::FAINT),
        };
        style.at(painter, pos2(x, rect.bottom() + 13.0), Align2::CENTER_CENTER, &text, color);
    }
}
