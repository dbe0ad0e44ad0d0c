//! A fader whose track is a stereo meter, both on one scale.

use egui::{Color32, Painter, Pos2, Rect, Role, StrokeKind, Ui, pos2, vec2};
use unpan_controls::Param;

use super::number::{grip, readout};
use super::{describe, focus_ring, words};
use crate::edits::Edits;
use crate::layout::Cut;
use crate::theme;

const THUMB_HEIGHT: f32 = 14.0;
const READOUT_HEIGHT: f32 = 20.0;

/// What a fader's meter shows.
pub struct Level {
    pub channels_db: [f32; 2],
    pub color: Color32,
    /// How far the ducking holds the sound under the fader.
    pub dip_db: f32,
}

/// The part of a fader's rectangle that the middle of the thumb travels.
fn track(mut rect: Rect) -> Rect {
    rect.cut_bottom(READOUT_HEIGHT + 2.0);
    rect.shrink2(vec2(0.0, THUMB_HEIGHT / 2.0))
}

/// The height of a level on a fader in `rect`.
pub fn fader_y(rect: Rect, param: &Param, db: f32) -> f32 {
    track(rect).lerp_inside(vec2(0.0, 1.0 - param.normalize(db))).y
}

pub fn fader(ui: &mut Ui, rect: Rect, edits: &mut Edits, param: &'static Param, level: &Level) {
    let track = track(rect);
    let response =
        grip(ui, [track.expand2(vec2(-4.0, THUMB_HEIGHT / 2.0)), rect], edits, param, track.height());
    let painter = ui.painter();
    let groove = track.middle(vec2(16.0, track.height() + 6.0));
    painter.rect_filled(groove, 4.0, theme::WELL);
    for (channel, db) in level.channels_db.into_iter().enumerate() {
        let lane = groove.shrink(3.0).column(channel, 2, 2.0);
        bar(painter, lane, [fader_y(rect, param, db), fader_y(rect, param, 0.0)], level.color);
    }

    let value = edits.get(param);
    let thumb = Rect::from_center_size(
        pos2(groove.center().x, fader_y(rect, param, value).round()),
        vec2(34.0, THUMB_HEIGHT),
    );
    if level.dip_db >= 0.1 {
        dip(
            ui,
            thumb.with_max_y(fader_y(rect, param, value - level.dip_db)).with_min_y(thumb.center().y),
            level,
        );
    }
    let lift = if response.hovered() || response.dragged() { 0.2 } else { 0.08 };
    let face = theme::HOVERED.lerp_to_gamma(theme::TEXT, lift);
    painter.rect_filled(thumb.translate(vec2(0.0, 2.0)).expand(1.0), 5.0, Color32::from_black_alpha(110));
    painter.rect(thumb, 4.0, face, (1.0, face.lerp_to_gamma(theme::TEXT, 0.14)), StrokeKind::Inside);
    painter.rect_filled(thumb.middle(vec2(22.0, 2.0)), 1.0, level.color);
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
