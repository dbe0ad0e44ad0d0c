//! The axes of a field: pan position across, and frequency up.

use egui::{Color32, Id, Pos2, Rect, TextureId, Ui, pos2, remap};
use unpan_analysis::Field;

use crate::live::EXTENT;

/// The area from hard left to hard right, and from the lowest frequency to the highest.
#[derive(Clone, Copy)]
pub struct Plot(pub Rect);

impl Plot {
    pub fn x(self, position: f32) -> f32 {
        remap(position, -100.0..=100.0, self.0.x_range())
    }

    pub fn position(self, x: f32) -> f32 {
        remap(x, self.0.x_range(), -100.0..=100.0)
    }

    pub fn y(self, hz: f32) -> f32 {
        self.0.bottom() - self.0.height() * Field::height_of(hz).clamp(0.0, 1.0)
    }

    pub fn hz(self, y: f32) -> f32 {
        Field::frequency_at((self.0.bottom() - y) / self.0.height())
    }

    /// Paints a picture, dimmer unless it `is_live`. Returns where it went, which is a little wider than the plot.
    pub fn paint(self, ui: &Ui, picture: TextureId, is_live: bool) -> Rect {
        let image = Rect::from_x_y_ranges(self.x(-EXTENT)..=self.x(EXTENT), self.0.y_range());
        let liveliness = ui.ctx().animate_bool_with_time(Id::unique("playing"), is_live, 0.4);
        let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
        ui.painter().image(picture, image, whole, Color32::WHITE.gamma_multiply(0.55 + 0.45 * liveliness));
        image
    }
}
