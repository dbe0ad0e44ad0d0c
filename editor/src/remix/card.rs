//! One stem: its picture, and a large fader.

use egui::{Align2, Id, Painter, Rect, Role, Sense, StrokeKind, Ui, WidgetInfo, pos2, vec2};
use unpan_engine::Stem;

use crate::edits::Edits;
use crate::field::{Plot, Selection};
use crate::layout::{Cut, GAP, section};
use crate::live::{Live, StemPicture};
use crate::theme::{self, Type};
use crate::widgets::{large_fader, words};
use crate::{mixer, stem};

const BUTTONS_HEIGHT: f32 = 30.0;
const FADER_WIDTH: f32 = 60.0;
/// A narrower card has no room for the figures of its two scales.
const NUMBERED_WIDTH: f32 = 190.0;

pub struct Card<'a> {
    pub stem: Stem,
    /// Its place in the split.
    pub index: usize,
    pub picture: &'a mut StemPicture,
}

impl Card<'_> {
    pub fn show(mut self, ui: &mut Ui, rect: Rect, edits: &mut Edits, live: &Live) {
        let (settings, stem, color) = (edits.settings(), self.stem, stem::color(self.stem));
        let (name, gain) = (stem::name(stem, &settings), stem::control(stem, "gain"));
        let ui = &mut section(ui, edits.acts(gain));
        let is_heard = ui
            .ctx()
            .animate_bool_responsive(Id::unique(("heard", self.index)), settings.stem_gain(stem) > 0.0);
        ground(ui.painter(), rect, color.gamma_multiply(is_heard));

        let mut rest = rect.shrink(10.0);
        let title = rest.cut_top(28.0).shrink2(vec2(4.0, 0.0));
        Type::Title.within(
            ui.painter(),
            title,
            Align2::LEFT_CENTER,
            name,
            theme::FAINT.lerp_to_gamma(color, is_heard),
        );
        let level = mixer::level(stem, live, &settings);
        mixer::describe_meter(ui, title, name, &level);
        let buttons = rest.cut_bottom(BUTTONS_HEIGHT);
        rest.cut_bottom(GAP);

        let is_numbered = rect.width() >= NUMBERED_WIDTH;
        let fader = rest.cut_right(FADER_WIDTH);
        rest.cut_right(if is_numbered { 22.0 } else { 0.0 });
        rest.cut_bottom(20.0);
        self.field(ui, Plot(rest.shrink(4.0)), is_numbered, edits, live);
        large_fader(ui, fader, edits, gain, &level, is_numbered);
        mixer::mute_and_solo(ui, buttons, edits, stem, color);
    }

    fn field(&mut self, ui: &Ui, plot: Plot, is_numbered: bool, edits: &mut Edits, live: &Live) {
        let (settings, stems) = (edits.settings(), &live.stems);
        axes(ui.painter(), plot, is_numbered && self.index == 0);
        if stems.split == Stem::BY_INSTRUMENT {
            let (layer, shade) =
                (std::array::from_ref(&stems.layers[self.index]), stem::shade(self.stem, &settings));
            let texture = self.picture.texture(ui.ctx(), layer, stems.frames, |_, position| shade(position));
            plot.paint(ui, texture, live.is_playing() && !settings.bypass);
        }
        let response = ui.interact(plot.0, Id::unique(("field", self.index)), Sense::CLICK);
        let name = stem::name(self.stem, &settings);
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, format!("{name} field")));
        Selection::of(self.stem, &settings).show(ui, plot, &response, edits, &stems.sources);
    }
}

/// Dark, with `glow` shining in from the top.
fn ground(painter: &Painter, rect: Rect, glow: egui::Color32) {
    let outline = theme::OUTLINE.blend(glow.gamma_multiply(0.16));
    painter.rect(
        rect,
        theme::CARD_RADIUS,
        theme::WELL.lerp_to_gamma(theme::CARD, 0.4),
        (1.0, outline),
        StrokeKind::Inside,
    );
    // The edge follows the two round corners.
    let (inner, radius) = (rect.shrink(1.0), theme::CARD_RADIUS - 1.0);
    let corner = |center_x: f32, from: f32| {
        (0..=4u8).map(move |step| {
            let angle = std::f32::consts::FRAC_PI_2 * (from + f32::from(step) / 4.0);
            pos2(center_x, inner.top() + radius) + radius * egui::Vec2::angled(angle)
        })
    };
    let edge: Vec<_> =
        corner(inner.left() + radius, 2.0).chain(corner(inner.right() - radius, 3.0)).collect();
    let base = inner.top() + 0.3 * inner.height();
    theme::fill_to(painter, &edge, base, |point| {
        glow.gamma_multiply(egui::remap(point.y, inner.top()..=base, 0.11..=0.0))
    });
}

fn axes(painter: &Painter, plot: Plot, is_numbered: bool) {
    let Plot(rect) = plot;
    for hz in [100.0, 1e3, 1e4] {
        let y = painter.round_to_pixel_center(plot.y(hz));
        painter.hline(rect.x_range(), y, (1.0, theme::GRID));
        if is_numbered {
            let text = if hz < 1e3 { words::hertz(hz) } else { words::axis_hertz(hz) };
            Type::Tiny.at(painter, pos2(rect.left(), y - 1.0), Align2::LEFT_BOTTOM, &text, theme::FAINT);
        }
    }
    painter.vline(painter.round_to_pixel_center(plot.x(0.0)), rect.y_range(), (1.0, theme::GRID));
    painter.hline(rect.x_range(), painter.round_to_pixel_center(rect.bottom()), (1.0, theme::OUTLINE));
    let line = Rect::from_x_y_ranges(rect.x_range(), rect.bottom() + 4.0..=rect.bottom() + 24.0);
    for (text, align) in
        [("L", Align2::LEFT_CENTER), ("C", Align2::CENTER_CENTER), ("R", Align2::RIGHT_CENTER)]
    {
        Type::Tiny.within(painter, line, align, text, theme::FAINT);
    }
}
