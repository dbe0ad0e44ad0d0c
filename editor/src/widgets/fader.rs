//! A fader whose track is a stereo meter, both on one scale.

use egui::{Align2, Color32, Painter, Pos2, Rect, Role, StrokeKind, Ui, Vec2, pos2, vec2};
use unpan_controls::Param;

use super::number::{grip, readout};
use super::{describe, focus_ring, words};
use crate::edits::Edits;
use crate::layout::Cut;
use crate::theme::{self, Type};

const READOUT_HEIGHT: f32 = 20.0;
const THUMB: Vec2 = vec2(34.0, 14.0);
const LARGE_THUMB: Vec2 = vec2(50.0, 22.0);
const SCALE_DB: [f32; 8] = [24.0, 12.0, 6.0, 0.0, -6.0, -12.0, -24.0, -48.0];
/// The least distance between two marks of the scale, in points.
const MARK_PITCH: f32 = 12.0;

/// What a fader's meter shows.
pub struct Level {
    pub channels_db: [f32; 2],
    pub color: Color32,
    /// How far the ducking holds the sound under the fader.
    pub dip_db: f32,
}

/// The part of a fader's rectangle that the middle of the thumb travels.
fn track(mut rect: Rect, thumb: Vec2) -> Rect {
    rect.cut_bottom(READOUT_HEIGHT + 2.0);
    rect.shrink2(vec2(0.0, thumb.y / 2.0))
}

fn height_of(track: Rect, param: &Param, db: f32) -> f32 {
    track.lerp_inside(vec2(0.0, 1.0 - param.normalize(db))).y
}

/// The lines behind the faders in `rect`, with figures that end at `label_x`.
pub fn fader_scale(painter: &Painter, rect: Rect, param: &Param, label_x: Option<f32>) {
    scale(painter, track(rect, THUMB), param, label_x);
}

fn scale(painter: &Painter, track: Rect, param: &Param, label_x: Option<f32>) {
    let y_of = |db: f32| painter.round_to_pixel_center(height_of(track, param, db));
    let is_crowded = y_of(-12.0) - y_of(-6.0) < MARK_PITCH;
    for db in SCALE_DB.into_iter().filter(|db| !(is_crowded && db.abs() == 6.0)) {
        let (line, ink) =
            if db == 0.0 { (theme::HOVERED, theme::SOFT) } else { (theme::OUTLINE, theme::FAINT) };
        painter.hline(track.x_range().shrink(6.0), y_of(db), (1.0, line));
        let text = if db > 0.0 { format!("+{db}") } else { words::with_minus(&db.to_string()) };
        label_x.map(|x| Type::Tiny.at(painter, pos2(x, y_of(db)), Align2::RIGHT_CENTER, &text, ink));
    }
}

pub fn fader(ui: &mut Ui, rect: Rect, edits: &mut Edits, param: &'static Param, level: &Level) {
    sized(ui, rect, edits, param, level, THUMB);
}

/// With a scale of its own, whose figures stand left of `rect` if it `is_numbered`.
pub fn large_fader(
    ui: &mut Ui,
    rect: Rect,
    edits: &mut Edits,
    param: &'static Param,
    level: &Level,
    is_numbered: bool,
) {
    scale(ui.painter(), track(rect, LARGE_THUMB), param, is_numbered.then_some(rect.left() + 2.0));
    sized(ui, rect, edits, param, level, LARGE_THUMB);
}

fn sized(ui: &mut Ui, rect: Rect, edits: &mut Edits, param: &'static Param, level: &Level, size: Vec2) {
    let track = track(rect, size);
    let y_of = |db: f32| height_of(track, param, db);
    let response = grip(ui, [track.expand2(vec2(-4.0, size.y / 2.0)), rect], edits, param, track.height());
    let painter = ui.painter();
    let groove = track.middle(vec2(size.y + 2.0, track.height() + 6.0));
    painter.rect_filled(groove, 4.0, theme::WELL);
    for (channel, db) in level.channels_db.into_iter().enumerate() {
        bar(painter, groove.shrink(3.0).column(channel, 2, 2.0), [y_of(db), y_of(0.0)], level.color);
    }

    let value = edits.get(param);
    let thumb = Rect::from_center_size(pos2(groove.center().x, y_of(value).round()), size);
    if level.dip_db >= 0.1 {
        dip(ui, thumb.with_max_y(y_of(value - level.dip_db)).with_min_y(thumb.center().y), level);
    }
    let lift = if response.hovered() || response.dragged() { 0.2 } else { 0.08 };
    let face = theme::HOVERED.lerp_to_gamma(theme::TEXT, lift);
    let radius = (0.28 * size.y).round();
    painter.rect_filled(
        thumb.translate(vec2(0.0, 2.0)).expand(1.0),
        radius + 1.0,
        Color32::from_black_alpha(110),
    );
    painter.rect(thumb, radius, face, (1.0, face.lerp_to_gamma(theme::TEXT, 0.14)), StrokeKind::Inside);
    painter.rect_filled(
        thumb.middle(vec2(size.x - 12.0, 2.0 * (size.y / 10.0).floor())),
        radius / 2.0,
        level.color,
    );
    focus_ring(ui, &response, thumb);

    let line = rect.with_min_y(rect.bottom() - READOUT_HEIGHT);
    readout(ui, line, edits, param, &words::value(param, value), theme::TEXT);
}

/// A shadow that hangs from the thumb, down to where the ducking holds the sound.
fn dip(ui: &Ui, rect: Rect, level: &Level) {
    ui.painter().rect_filled(rect, 0.0, level.color.gamma_multiply(0.22));
    ui.painter().hline(rect.x_range(), rect.bottom(), (2.0, level.color));
    describe(ui, rect, Role::Meter, &format!("Ducked by {:.1} dB", level.dip_db));
}

/// Red where it is over full scale.
fn bar(painter: &Painter, lane: Rect, [top, full_scale]: [f32; 2], color: Color32) {
    let edge = [lane.left(), lane.right()].map(|x| pos2(x, top.max(full_scale)));
    let glow = |point: Pos2| {
        color.gamma_multiply(egui::remap_clamp(point.y, lane.bottom()..=full_scale, 0.45..=1.0))
    };
    theme::fill_to(painter, &edge, lane.bottom(), glow);
    if top < full_scale {
        painter.rect_filled(Rect::from_x_y_ranges(lane.x_range(), top..=full_scale), 0.0, theme::WARNING);
    }
}
