//! The compressor's curve, and a trace of its gain reduction.

use egui::{
    Align2, Color32, Id, Painter, Pos2, Rect, Role, Sense, Stroke, Ui, WidgetInfo, pos2, remap, remap_clamp,
    vec2,
};
use unpan_engine::CompressorSettings;

use super::graph;
use crate::layout::Cut;
use crate::live::{Live, TRACE_SECONDS};
use crate::theme::{self, Type};
use crate::widgets::{describe, words};

const LOWEST_DB: f32 = -60.0;
/// The reduction at the bottom of the trace.
const DEEPEST_DB: f32 = 24.0;

pub fn show(ui: &Ui, mut rect: Rect, settings: &CompressorSettings, live: &Live, color: Color32) {
    let square = rect.cut_left(rect.height().min(0.45 * rect.width()).round());
    rect.cut_left(4.0);
    let input_db = Some(live.unreduced_meter.levels_db[0] - settings.makeup_db).filter(|db| *db > LOWEST_DB);
    curve(&ui.painter_at(square), square, settings, input_db, color);
    describe(
        ui,
        square,
        Role::Meter,
        &format!("Input {}", input_db.map_or("silent".to_owned(), words::decibels)),
    );

    let latest = live.reduction.back().filter(|_| live.is_playing());
    let text = words::decibels(-latest.map_or(0.0, |(_, db)| *db));
    reduction(&ui.painter_at(rect), rect, live, &text);
    let response = ui.interact(rect, Id::unique("reduction"), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Meter, true, format!("Gain reduction {text}")));
}

/// The output's level over the input's, with a dot at `input_db`.
fn curve(
    painter: &Painter,
    rect: Rect,
    settings: &CompressorSettings,
    input_db: Option<f32>,
    color: Color32,
) {
    theme::well(painter, rect);
    let mut plot = rect;
    let title = plot.cut_top(24.0).shrink2(vec2(8.0, 0.0));
    plot = Rect::from_min_max(plot.min + vec2(28.0, 0.0), plot.max - vec2(10.0, 18.0));
    Type::Tiny.within(painter, title, Align2::LEFT_CENTER, "Out", theme::FAINT);
    let reading = format!("In {}", input_db.map_or("–".to_owned(), words::decibels));
    Type::Label.within(painter, title, Align2::RIGHT_CENTER, &reading, theme::TEXT);

    let x_of = |db: f32| remap(db, LOWEST_DB..=0.0, plot.x_range());
    let y_of = |db: f32| remap(db, LOWEST_DB..=0.0, plot.bottom()..=plot.top());
    for db in [-60.0, -40.0, -20.0, 0.0] {
        let [x, y] = [x_of(db), y_of(db)].map(|at| painter.round_to_pixel_center(at));
        painter.vline(x, plot.y_range(), (1.0, theme::GRID));
        painter.hline(plot.x_range(), y, (1.0, theme::GRID));
        if db > LOWEST_DB {
            let text = words::with_minus(&db.to_string());
            if db != -20.0 || plot.width() > 80.0 {
                Type::Tiny.at(
                    painter,
                    pos2(x, plot.bottom() + 9.0),
                    Align2::CENTER_CENTER,
                    &text,
                    theme::FAINT,
                );
            }
            Type::Tiny.at(painter, pos2(plot.left() - 4.0, y), Align2::RIGHT_CENTER, &text, theme::FAINT);
        }
    }
    let inside = &painter.with_clip_rect(plot);
    inside.line_segment([plot.left_bottom(), plot.right_top()], (1.0, theme::OUTLINE));
    let threshold = painter.round_to_pixel_center(x_of(settings.threshold_db));
    inside.vline(threshold, plot.y_range(), (1.0, color.gamma_multiply(0.3)));
    let curve = graph::trace(plot, |across| y_of(settings.output_db(LOWEST_DB * (1.0 - across))));
    graph::filled_curve(inside, curve, plot.bottom(), color);
    if let Some(db) = input_db {
        let dot = plot.clamp(pos2(x_of(db), y_of(settings.output_db(db))));
        painter.circle(dot, 3.5, theme::TEXT, (1.5, theme::WELL));
    }
}

fn reduction(painter: &Painter, rect: Rect, live: &Live, text: &str) {
    theme::well(painter, rect);
    let mut plot = rect;
    let title = plot.cut_top(24.0).shrink2(vec2(8.0, 0.0));
    let figure = Type::Label.within(painter, title, Align2::RIGHT_CENTER, text, theme::TEXT);
    Type::Tiny.within(
        painter,
        title.with_max_x(figure.left()),
        Align2::LEFT_CENTER,
        "Reduction",
        theme::FAINT,
    );

    let y_of = |db: f32| remap_clamp(db, 0.0..=DEEPEST_DB, plot.y_range());
    for db in [0.0, 6.0, 12.0, 18.0] {
        painter.hline(plot.x_range(), painter.round_to_pixel_center(y_of(db)), (1.0, theme::GRID));
    }
    let x_of = |time: f64| plot.right() - plot.width() * ((live.time - time) / TRACE_SECONDS) as f32;
    let trace: Vec<Pos2> = live.reduction.iter().map(|(time, db)| pos2(x_of(*time), y_of(*db))).collect();
    theme::fill_to(painter, &trace, plot.top(), |_| theme::WARNING.gamma_multiply(0.22));
    painter.line(trace, Stroke::new(1.2, theme::WARNING));
    for db in [6.0, 12.0, 18.0] {
        Type::Tiny.at(
            painter,
            pos2(plot.left() + 8.0, y_of(db)),
            Align2::LEFT_CENTER,
            &format!("−{db}"),
            theme::FAINT,
        );
    }
}
