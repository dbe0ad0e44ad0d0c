//! The main view: the mix over pan position and frequency, with the mask window on it.

mod edge;
mod histogram;
mod selection;

use egui::{Align2, Color32, Id, Painter, Pos2, Rect, Role, Sense, Ui, WidgetInfo, pos2, remap, vec2};
use unpan_analysis::Field;
use unpan_engine::{Mode, Settings};

use super::edits::Edits;
use super::layout::{Cut, PADDING};
use super::live::{Live, Picture};
use super::modes;
use super::theme::{self, Type};
use super::widgets::words;

/// How bright a silent stem stays, so that what is taken out can still be seen and aimed at.
const SILENT_STEM: f32 = 0.3;

/// The area from hard left to hard right, and from the lowest frequency to the highest.
#[derive(Clone, Copy)]
struct Plot(Rect);

impl Plot {
    fn x(self, position: f32) -> f32 {
        remap(position, -100.0..=100.0, self.0.x_range())
    }

    fn position(self, x: f32) -> f32 {
        remap(x, self.0.x_range(), -100.0..=100.0)
    }

    fn y(self, hz: f32) -> f32 {
        self.0.bottom() - self.0.height() * Field::height_of(hz).clamp(0.0, 1.0)
    }

    fn hz(self, y: f32) -> f32 {
        Field::frequency_at((self.0.bottom() - y) / self.0.height())
    }
}

#[derive(Default)]
pub struct FieldView {
    picture: Picture,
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
        let colors = stem_colors(&settings);
        let texture = self.picture.texture(ui.ctx(), &live.stems, colors);
        let image = Rect::from_x_y_ranges(plot.x(-Picture::EXTENT)..=plot.x(Picture::EXTENT), rest.y_range());
        let liveliness = ui.ctx().animate_bool_with_time(
            Id::unique("playing"),
            live.is_playing() && !settings.bypass,
            0.4,
        );
        let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
        painter.image(texture, image, whole, Color32::WHITE.gamma_multiply(0.55 + 0.45 * liveliness));
        histogram::curve(&painter, top, &live.stems.histograms, colors);

        let response = ui.interact(image, Id::unique("field"), Sense::CLICK);
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Field"));
        selection::show(ui, plot, &response, edits, &live.stems.sources);
        histogram::markers(ui, top, plot, edits, &live.stems.sources);

        let pointer = ui.ctx().pointer_hover_pos().filter(|_| ui.rect_contains_pointer(rest));
        let corner = rest.right_bottom() - vec2(4.0, 6.0);
        if let Some(pointer) = pointer {
            let text = format!(
                "{}  ·  {}",
                words::position(plot.position(pointer.x)),
                words::hertz(plot.hz(pointer.y))
            );
            note(&painter, corner, Align2::RIGHT_BOTTOM, &text);
        } else if live.silent_for().is_some() && settings.separates_voice() {
            let text = if modes::uses_window(&settings) {
                "The box holds the lead singer"
            } else {
                "The voice is amber"
            };
            note(&painter, corner, Align2::RIGHT_BOTTOM, text);
        } else if live.silent_for().is_some() && settings.mode.has_window() && edits.history().undo.is_empty()
        {
            note(&painter, corner, Align2::RIGHT_BOTTOM, "Click a streak to grab it");
        }
        if live.silent_for().is_none() {
            note(
                &painter,
                top.center(),
                Align2::CENTER_CENTER,
                "Play something. Each instrument shows as a streak at its place in the mix.",
            );
        }
    }
}

/// A stem fades as its fader goes down.
fn stem_colors(settings: &Settings) -> [Color32; 3] {
    let gains = settings.stem_gains();
    std::array::from_fn(|stem| match settings.mode {
        Mode::Chain => theme::NEUTRAL,
        _ => theme::STEMS[stem].gamma_multiply(egui::lerp(SILENT_STEM..=1.0, gains[stem].min(1.0).sqrt())),
    })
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

/// Text that stays readable over the picture.
fn note(painter: &Painter, point: Pos2, anchor: Align2, text: &str) {
    let rect = anchor.anchor_size(point, vec2(Type::Label.width(painter, text) + 20.0, 24.0));
    painter.rect_filled(rect, 12.0, theme::CARD.gamma_multiply(0.92));
    Type::Label.at(painter, rect.center(), Align2::CENTER_CENTER, text, theme::SOFT);
}
