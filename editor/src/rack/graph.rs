//! What the effects' pictures share.

use egui::{Align2, Color32, Painter, Pos2, Rect, Stroke, pos2, remap_clamp, vec2};
use unpan_analysis::Field;

use crate::live::Spectrum;
use crate::theme::{self, Type};
use crate::widgets::words;

/// The levels at the bottom and the top of a spectrum.
const SPECTRUM_DB: std::ops::RangeInclusive<f32> = -90.0..=-15.0;

pub fn x_of(rect: Rect, hz: f32) -> f32 {
    rect.left() + rect.width() * Field::height_of(hz)
}

pub fn hz_at(rect: Rect, x: f32) -> f32 {
    Field::frequency_at((x - rect.left()) / rect.width())
}

/// A point for about every second point of the width. `y_at` is given the way across, in 0…1.
pub fn trace(rect: Rect, y_at: impl Fn(f32) -> f32) -> Vec<Pos2> {
    let count = (rect.width() / 2.0).clamp(2.0, 400.0) as usize;
    (0..=count)
        .map(|step| step as f32 / count as f32)
        .map(|across| pos2(rect.left() + across * rect.width(), y_at(across)))
        .collect()
}

/// A line, with the area between it and `base` tinted.
pub fn filled_curve(painter: &Painter, curve: Vec<Pos2>, base: f32, color: Color32) {
    theme::fill_to(painter, &curve, base, |_| color.gamma_multiply(0.13));
    painter.line(curve, Stroke::new(1.8, color));
}

/// A display's ground, with a frequency axis and a spectrum on it.
pub fn spectrum(painter: &Painter, rect: Rect, spectrum: &Spectrum, color: Color32) {
    theme::well(painter, rect);
    levels(painter, rect, spectrum.curve([0.5; 2]), color);
    frequency_grid(painter, rect);
    frequency_marks(painter, rect, &[100.0, 1e3, 1e4], rect.bottom() - 9.0);
}

pub fn frequency_grid(painter: &Painter, rect: Rect) {
    for hz in Field::MARKED_HZ {
        painter.vline(painter.round_to_pixel_center(x_of(rect, hz)), rect.y_range(), (1.0, theme::GRID));
    }
}

pub fn frequency_marks(painter: &Painter, rect: Rect, marked_hz: &[f32], y: f32) {
    for hz in marked_hz {
        Type::Tiny.at(
            painter,
            pos2(x_of(rect, *hz), y),
            Align2::CENTER_CENTER,
            &words::axis_hertz(*hz),
            theme::FAINT,
        );
    }
}

/// Draws a [`Spectrum::curve`].
pub fn levels(painter: &Painter, rect: Rect, curve: impl Iterator<Item = (f32, f32)>, color: Color32) {
    let point = |(across, db)| {
        pos2(rect.left() + across * rect.width(), remap_clamp(db, SPECTRUM_DB, rect.bottom()..=rect.top()))
    };
    let curve: Vec<Pos2> = curve.map(point).collect();
    let shade = |point: Pos2| color.gamma_multiply(remap_clamp(point.y, rect.y_range(), 0.3..=0.03));
    // It hides most of any spectrum behind it, or two colours would mix to a third.
    theme::fill_to(painter, &curve, rect.bottom(), |_| theme::WELL.gamma_multiply(0.85));
    theme::fill_to(painter, &curve, rect.bottom(), shade);
    for run in curve.chunk_by(|a, b| a.y.min(b.y) < rect.bottom()).filter(|run| run.len() > 1) {
        painter.line(run.to_vec(), Stroke::new(1.0, color.gamma_multiply(0.5)));
    }
}

/// Says what a picture shows, in its corner.
pub fn caption(painter: &Painter, rect: Rect, align: Align2, text: &str) {
    Type::Tiny.within(painter, rect.shrink2(vec2(8.0, 5.0)), align, text, theme::FAINT);
}
