//! Lays the window out by cutting pieces off rectangles.

use egui::{Rect, Ui, UiBuilder, Vec2, pos2};

/// Between cards, and inside their edges, in points.
pub const GAP: f32 = 8.0;
pub const PADDING: f32 = 12.0;
/// The height of buttons and menus.
pub const CONTROL_HEIGHT: f32 = 26.0;

/// Each `cut` method returns a piece and leaves the rest.
pub trait Cut {
    fn cut_left(&mut self, width: f32) -> Rect;
    fn cut_right(&mut self, width: f32) -> Rect;
    fn cut_top(&mut self, height: f32) -> Rect;
    fn cut_bottom(&mut self, height: f32) -> Rect;
    /// One of `count` equal columns, with `gap` between them.
    fn column(&self, index: usize, count: usize, gap: f32) -> Rect;
    /// A rectangle of `size` with the same center, on whole points.
    fn middle(&self, size: Vec2) -> Rect;
}

impl Cut for Rect {
    fn cut_left(&mut self, width: f32) -> Rect {
        let piece;
        (piece, *self) = self.split_left_right_at_x(self.left() + width);
        piece
    }

    fn cut_right(&mut self, width: f32) -> Rect {
        let piece;
        (*self, piece) = self.split_left_right_at_x(self.right() - width);
        piece
    }

    fn cut_top(&mut self, height: f32) -> Rect {
        let piece;
        (piece, *self) = self.split_top_bottom_at_y(self.top() + height);
        piece
    }

    fn cut_bottom(&mut self, height: f32) -> Rect {
        let piece;
        (*self, piece) = self.split_top_bottom_at_y(self.bottom() - height);
        piece
    }

    fn column(&self, index: usize, count: usize, gap: f32) -> Rect {
        let edge = |index: usize| (self.left() + (self.width() + gap) * index as f32 / count as f32).round();
        Rect::from_x_y_ranges(edge(index)..=edge(index + 1) - gap, self.y_range())
    }

    fn middle(&self, size: Vec2) -> Rect {
        let corner = self.center() - size / 2.0;
        Rect::from_min_size(pos2(corner.x.round(), corner.y.round()), size)
    }
}

/// A part of `ui` whose controls are greyed out unless `enabled`.
pub fn section(ui: &mut Ui, enabled: bool) -> Ui {
    let mut section = ui.new_child(UiBuilder::new().max_rect(ui.max_rect()));
    if !enabled {
        section.disable();
    }
    section
}
