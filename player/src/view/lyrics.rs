//! Lyrics that roll past, with the line being sung in the middle.

use std::sync::Arc;

use egui::text::LayoutJob;
use egui::{
    Align, Color32, FontId, Galley, Id, Layout, Painter, Rect, RichText, Role, ScrollArea, Sense, TextFormat,
    Ui, WidgetInfo, pos2, vec2,
};
use unpan_editor::theme;

use crate::lyrics::{Line, line_at};

const ROLL_SECONDS: f32 = 0.25;
/// The three dots of a pause light up over so many seconds before the next line.
const COUNT_IN_SECONDS: f64 = 3.0;
/// More lines than fit above or below the middle.
const REACH: usize = 8;

/// Returns the time of a line that was clicked.
pub fn timed(ui: &Ui, room: Rect, size: f32, lines: &[Line], seconds: f64, source: u64) -> Option<f64> {
    // Row 0 is the pause before the first line.
    let current = line_at(lines, seconds).map_or(0, |index| index + 1);
    let rolled =
        ui.ctx().animate_value_with_time(Id::unique(("lyrics", source)), current as f32, ROLL_SECONDS);
    let (painter, middle) = (ui.painter(), (rolled as usize).min(lines.len()));
    let rows: Vec<_> = (middle.saturating_sub(REACH)..=(middle + REACH).min(lines.len()))
        .map(|row| {
            let line = row.checked_sub(1).map(|index| &lines[index]);
            (row, line, laid_out(painter, line, size, room.width(), (row == current).then_some(seconds)))
        })
        .collect();
    let height = |galley: &Galley| galley.size().y.max(1.2 * size) + 0.45 * size;
    // The rows before the middle count whole, and the two that the roll lies between by their share.
    let above = |(row, _, galley): &(usize, _, Arc<Galley>)| {
        let share = |edge: f32| (rolled - *row as f32 + edge).clamp(0.0, 1.0);
        height(galley) * 0.5 * (share(0.0) + share(1.0))
    };
    let mut top = room.center().y - rows.iter().map(above).sum::<f32>();

    let mut clicked = None;
    for (row, line, galley) in rows {
        let place = Rect::from_min_size(pos2(room.left(), top), vec2(room.width(), height(&galley)));
        top = place.bottom();
        let margin = (place.top() - room.top()).min(room.bottom() - place.bottom()) + 0.5 * size;
        let nearness = (margin / (0.25 * room.height()).min(2.0 * size)).clamp(0.0, 1.0);
        let mut painter = painter.clone();
        painter.set_opacity(if row == current {
            1.0
        } else if row < current {
            0.35 * nearness
        } else {
            0.8 * nearness
        });
        match line.filter(|line| !line.text.is_empty()) {
            Some(line) if nearness > 0.0 || row == current => {
                let area = Rect::from_center_size(place.center(), galley.size());
                let response = ui.interact(area, Id::unique(("lyric", row)), Sense::CLICK);
                response.widget_info(|| WidgetInfo::selected(Role::Label, true, row == current, &line.text));
                clicked = clicked.or(response.clicked().then_some(line.seconds));
                painter.galley(area.center_top(), galley, Color32::PLACEHOLDER);
            }
            None if row < lines.len() => {
                let due = if row == current {
                    1.0 - (lines[row].seconds - seconds) / COUNT_IN_SECONDS
                } else {
                    0.0
                };
                for dot in 0..3u8 {
                    let color = if 3.0 * due > f64::from(dot) { theme::CENTER } else { theme::FAINT };
                    painter.circle_filled(
                        place.center() + vec2((f32::from(dot) - 1.0) * 0.6 * size, 0.0),
                        0.14 * size,
                        color,
                    );
                }
            }
            _ => {}
        }
    }
    clicked
}

/// With `seconds`, the line is lit as far as it has been sung.
fn laid_out(
    painter: &Painter,
    line: Option<&Line>,
    size: f32,
    width: f32,
    seconds: Option<f64>,
) -> Arc<Galley> {
    let mut job = LayoutJob { halign: Align::Center, ..LayoutJob::default() };
    job.wrap.max_width = width;
    if let Some(line) = line {
        let (sung, to_come) = line.text.split_at(seconds.map_or(0, |seconds| line.sung(seconds)));
        for (text, color) in [(sung, theme::CENTER), (to_come, theme::TEXT)] {
            job.append(text, 0.0, TextFormat::simple(FontId::proportional(size), color));
        }
    }
    painter.layout_job(job)
}

pub fn plain(ui: &mut Ui, size: f32, text: &str) {
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.with_layout(Layout::top_down(Align::Center), |ui| {
            ui.add_space(size);
            ui.label(RichText::new(text).font(FontId::proportional(size)).line_height(Some(1.5 * size)));
            ui.add_space(size);
        });
    });
}
