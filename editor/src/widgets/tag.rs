//! Words that lie on a picture.

use egui::{Align2, Painter, Pos2, Rect, Vec2, vec2};

use crate::theme::{self, Type};

/// A handle's value: a little way off `point`, in the unit direction `outwards`, and inside `bounds`.
pub fn tag(painter: &Painter, bounds: Rect, point: Pos2, outwards: Vec2, text: &str) {
    let size = vec2(Type::Label.width(painter, text) + 16.0, 20.0);
    let center = point + outwards * (size / 2.0 + vec2(10.0, 10.0));
    let room = bounds.shrink2((size / 2.0 + vec2(6.0, 6.0)).min(bounds.size() / 2.0 - Vec2::splat(1.0)));
    let rect = Rect::from_center_size(room.clamp(center), size);
    painter.rect_filled(rect, theme::CONTROL_RADIUS, theme::HOVERED);
    Type::Label.at(painter, rect.center(), Align2::CENTER_CENTER, text, theme::TEXT);
}

/// Text that stays readable over a picture.
pub fn note(painter: &Painter, point: Pos2, anchor: Align2, text: &str) {
    let rect = anchor.anchor_size(point, vec2(Type::Label.width(painter, text) + 20.0, 24.0));
    painter.rect_filled(rect, 12.0, theme::CARD.gamma_multiply(0.92));
    Type::Label.at(painter, rect.center(), Align2::CENTER_CENTER, text, theme::SOFT);
}
