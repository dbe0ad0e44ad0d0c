//! The song's name and time, over its waveform. That is for seeking, and shows the loop.

use egui::{
    Align2, Color32, CursorIcon, Id, Mesh, Painter, Rect, Response, Sense, Ui, WidgetInfo, pos2, vec2,
};
use unpan_editor::layout::Cut;
use unpan_editor::theme::{self, Type};

use super::clock;
use crate::Player;
use crate::song::{Marks, Song};

pub const LOOP_COLOR: Color32 = theme::LEFT;
const UNPLAYED: Color32 = Color32::from_rgb(0x47, 0x4e, 0x62);
/// From one bar to the next, in points.
const BAR_PITCH: f32 = 3.0;
/// How near a mark a drag must start to move it, in points.
const GRIP: f32 = 7.0;

#[derive(Clone, Copy)]
enum Drag {
    Place,
    /// One end of the loop, while the other stays at these seconds.
    Loop(f64),
}

#[derive(Default)]
pub struct Timeline {
    /// With the seconds that it has reached. It takes effect when it is let go.
    drag: Option<(Drag, f64)>,
    /// The bars, and what they were worked out for: the source, its length, and whether all of it is read.
    levels: (Vec<f32>, (u64, f64, bool)),
}

/// Between seconds and points.
struct Scale {
    rect: Rect,
    length: f64,
}

impl Scale {
    fn x(&self, seconds: f64) -> f32 {
        self.rect.left() + self.rect.width() * (seconds / self.length).clamp(0.0, 1.0) as f32
    }

    fn seconds(&self, x: f32) -> f64 {
        self.length * f64::from((x - self.rect.left()) / self.rect.width()).clamp(0.0, 1.0)
    }
}

impl Timeline {
    pub fn show(&mut self, ui: &Ui, mut rect: Rect, player: &mut Player) {
        let (painter, mut words) = (ui.painter(), rect.cut_top(18.0));
        rect.cut_top(4.0);
        let length = player.song().and_then(Song::seconds).filter(|length| *length > 0.0);
        let Some(song) = player.song() else {
            let text = if player.wish().listens { "The computer's sound" } else { "Nothing is playing" };
            Type::Body.within(painter, words, Align2::LEFT_CENTER, text, theme::SOFT);
            return bars(painter, rect, &[], f32::MIN);
        };
        let time =
            [Some(player.seconds()), length].into_iter().flatten().map(clock).collect::<Vec<_>>().join(" / ");
        Type::Label.within(painter, words.cut_right(110.0), Align2::RIGHT_CENTER, &time, theme::SOFT);
        let title = Type::Body.within(painter, words, Align2::LEFT_CENTER, &song.details.title, theme::TEXT);
        if words.right() - title.right() > 48.0 {
            Type::Body.within(
                painter,
                words.with_min_x(title.right() + 8.0),
                Align2::LEFT_CENTER,
                &song.details.artist,
                theme::SOFT,
            );
        }
        let Some(length) = length else { return bars(painter, rect, &[], f32::MIN) };

        let (count, basis) = ((rect.width() / BAR_PITCH) as usize, (player.source_count(), length, true));
        if self.levels.1 != basis || self.levels.0.len() != count {
            let is_whole = song.waveform.seconds().is_some();
            self.levels = (song.waveform.levels(length, count), (basis.0, length, is_whole));
        }
        let (scale, response) =
            (Scale { rect, length }, ui.interact(rect, Id::unique("timeline"), Sense::CLICK | Sense::DRAG));
        response.widget_info(|| WidgetInfo::slider(true, player.seconds(), "Place in the song"));
        let (mut marks, mut place) = (song.marks, player.seconds());
        self.follow_pointer(&response, &scale, marks);
        match self.drag {
            Some((Drag::Place, seconds)) => place = seconds,
            Some((Drag::Loop(other), seconds)) => {
                marks = Marks { a: Some(other.min(seconds)), b: Some(other.max(seconds)), is_on: true }
            }
            None => {}
        }
        self.paint(painter, &scale, marks, place);
        if let Some(pointer) = response.hover_pos() {
            time_tag(painter, rect, pointer.x, &clock(scale.seconds(pointer.x)));
        }
        match self.drag.take_if(|_| !response.is_pointer_button_down_on()) {
            Some((Drag::Place, _)) => player.seek(place),
            Some((Drag::Loop(_), _)) if marks.span().is_some() => player.set_marks(marks),
            _ => {}
        }
    }

    fn follow_pointer(&mut self, response: &Response, scale: &Scale, marks: Marks) {
        // The other end of the loop, if the pointer is at one.
        let held = |x: f32| {
            let span = marks.span()?;
            let [to_start, to_end] = [span.start, span.end].map(|end| (scale.x(end) - x).abs());
            (to_start.min(to_end) < GRIP).then_some(if to_start < to_end { span.end } else { span.start })
        };
        if response.hover_pos().is_some_and(|pointer| held(pointer.x).is_some()) {
            response.ctx.set_cursor_icon(CursorIcon::ResizeHorizontal);
        }
        let Some(pointer) = response.interact_pointer_pos() else { return };
        let (origin, is_shifted) =
            response.ctx.input(|input| (input.pointer.press_origin(), input.modifiers.shift));
        let start = origin.unwrap_or(pointer).x;
        let drag = match self.drag {
            // A click seeks, also on a mark.
            _ if response.clicked() => Drag::Place,
            Some((drag, _)) => drag,
            None if is_shifted => Drag::Loop(scale.seconds(start)),
            None => held(start).map_or(Drag::Place, Drag::Loop),
        };
        self.drag = Some((drag, scale.seconds(pointer.x)));
    }

    fn paint(&self, painter: &Painter, scale: &Scale, marks: Marks, place: f64) {
        let (rect, color) = (scale.rect, if marks.looped().is_some() { LOOP_COLOR } else { theme::FAINT });
        if let Some(span) = marks.span() {
            let area = Rect::from_x_y_ranges(scale.x(span.start)..=scale.x(span.end), rect.y_range());
            painter.rect_filled(area, 0.0, color.gamma_multiply(0.16));
        }
        bars(painter, rect, &self.levels.0, scale.x(place));
        for (mark, name, side) in [(marks.a, "A", Align2::RIGHT_TOP), (marks.b, "B", Align2::LEFT_TOP)] {
            if let Some(x) = mark.map(|seconds| scale.x(seconds).round()) {
                painter.vline(x, rect.y_range(), (1.5, color));
                let flag = side.anchor_size(pos2(x, rect.top()), vec2(12.0, 13.0));
                painter.rect_filled(flag, 2.0, color);
                Type::Tiny.at(painter, flag.center(), Align2::CENTER_CENTER, name, theme::WINDOW);
            }
        }
        painter.vline(scale.x(place), rect.y_range(), (2.0, theme::TEXT));
    }
}

/// Those left of `played` are lit.
fn bars(painter: &Painter, rect: Rect, levels: &[f32], played: f32) {
    let (mut mesh, pixel) = (Mesh::default(), 1.0 / painter.pixels_per_point());
    let snapped = |points: f32| (points / pixel).round() * pixel;
    for index in 0..(rect.width() / BAR_PITCH) as usize {
        let left = snapped(rect.left() + BAR_PITCH * index as f32);
        let reach = snapped((levels.get(index).unwrap_or(&0.0) * (rect.height() / 2.0 - 2.0)).max(1.0));
        let bar = Rect::from_x_y_ranges(
            left..=left + snapped(2.0),
            rect.center().y - reach..=rect.center().y + reach,
        );
        mesh.add_colored_rect(bar, if left < played { theme::CENTER } else { UNPLAYED });
    }
    painter.add(mesh);
}

fn time_tag(painter: &Painter, rect: Rect, x: f32, text: &str) {
    let size = vec2(Type::Label.width(painter, text) + 12.0, 18.0);
    let tag = Align2::CENTER_BOTTOM.anchor_size(pos2(x, rect.top() - 2.0), size);
    painter.vline(x, rect.y_range(), (1.0, theme::SOFT));
    painter.rect_filled(tag, theme::CONTROL_RADIUS, theme::HOVERED);
    Type::Label.at(painter, tag.center(), Align2::CENTER_CENTER, text, theme::TEXT);
}
