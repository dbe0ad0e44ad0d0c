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
use crate::widgets::words;

const LOWEST_DB: f32 = -60.0;
/// The reduction at the bottom of the trace.
const DEEPEST_DB: f32 = 24.0;

pub fn show(ui: &Ui, mut rect: Rect, settings: &CompressorSettings, live: &Live, color: Color32) {
    let square = rect.cut_left(rect.height().min(0.42 * rect.width()).round());
    rect.cut_left(4.0);
    curve(&ui.painter_at(square), square, settings, color);

    let latest = live.reduction.back().filter(|_| live.is_playing());
    let text = words::with_minus(&format!("{:.1} dB", 0.0 - latest.map_or(0.0, |(_, db)| *db)));
    reduction(&ui.painter_at(rect), rect, live, &text);
    let response = ui.interact(rect, Id::unique("reduction"), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Meter, true, format!("Gain reduction {text}")));
}

fn curve(painter: &Painter, rect: Rect, settings: &CompressorSettings, color: Color32) {
    theme::well(painter, rect);
    painter.line_segment([rect.left_bottom(), rect.right_top()], (1.0, theme::OUTLINE));
    let y_of = |db: f32| remap(db, LOWEST_DB..=0.0, rect.bottom()..=rect.top());
    let threshold = remap(settings.threshold_db, LOWEST_DB..=0.0, rect.x_range());
    painter.vline(painter.round_to_pixel_center(threshold), rect.y_range(), (1.0, color.gamma_multiply(0.3)));
    let curve = graph::trace(rect, |across| y_of(settings.output_db(LOWEST_DB * (1.0 - across))));
    graph::filled_curve(painter, curve, rect.bottom(), color);
    graph::caption(painter, rect, Align2::LEFT_TOP, "Out");
    graph::caption(painter, rect, Align2::RIGHT_BOTTOM, "In");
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
