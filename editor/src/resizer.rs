//! The grip in the corner, since not every host lets its own frame resize a plugin's window.

use egui::{CursorIcon, Id, Rect, Role, Sense, Ui, Vec2, ViewportCommand, WidgetInfo, vec2};

use super::{Memory, theme};

/// How long a size is asked for, in seconds. A host may put the window back once before it gives way.
const INSIST_SECONDS: f64 = 2.0;
/// And for how many frames at least, however slowly they come.
const INSIST_FRAMES: u64 = 10;

#[derive(Default)]
pub struct Resizer {
    /// The size in points that the user wants, and the time and the frame at which they last said so.
    wish: Option<(Vec2, f64, u64)>,
    size_before_drag: Vec2,
    /// The zoom and the size of the last frame.
    last: Option<(f32, Vec2)>,
}

impl Resizer {
    pub fn wish(&self) -> Option<Vec2> {
        self.wish.map(|(size, ..)| size)
    }

    pub fn show(&mut self, ui: &Ui, window: Rect, memory: &Memory) {
        let (time, zoom, size) =
            (ui.input(|input| input.time), ui.ctx().zoom_factor(), window.size().round());
        let frame = ui.ctx().cumulative_frame_nr();
        if let Some((_, size_before)) = self.last.replace((zoom, size)).filter(|(before, _)| *before != zoom)
        {
            self.wish = Some((memory.fitted(size_before, zoom), time, frame));
        }

        let grip = Rect::from_min_max(window.max - Vec2::splat(16.0), window.max);
        let response = ui.interact(grip, Id::unique("resize"), Sense::DRAG);
        let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
        response.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Resize"));
        if response.drag_started() {
            self.size_before_drag = size;
        }
        if let Some(moved) = response.total_drag_delta() {
            self.wish = Some((memory.layout().allowed(self.size_before_drag + moved), time, frame));
        }
        self.wish = self
            .wish
            .filter(|(_, since, first)| time - since < INSIST_SECONDS || frame - first < INSIST_FRAMES);
        if let Some(wish) = self.wish().filter(|wish| *wish != size) {
            ui.ctx().send_viewport_cmd(ViewportCommand::InnerSize(wish));
        }

        let resting = if response.hovered() { theme::TEXT } else { theme::FAINT };
        let color = if response.dragged() { theme::CENTER } else { resting };
        for length in [4.0, 8.0] {
            let corner = window.max - Vec2::splat(2.5);
            ui.painter().line_segment([corner - vec2(length, 0.0), corner - vec2(0.0, length)], (1.0, color));
        }
    }
}
