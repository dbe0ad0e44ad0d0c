//! The ducking's controls, and the sidechain's level against the threshold.

use egui::{
    Align2, Color32, CursorIcon, Id, Painter, Pos2, Rect, Role, Sense, Stroke, Ui, pos2, remap_clamp, vec2,
};
use unpan_engine::Stem;

use crate::edits::Edits;
use crate::layout::{Cut, GAP};
use crate::live::{Live, Reading, TRACE_SECONDS};
use crate::theme::{self, Type};
use crate::widgets::{
    Knob, control_menu, describe, describe_number, dragged, focus_ring, nudge, steps, tooltip, words,
};
use crate::{param, stem};

/// Each one's id without `duck_`, and its label: first how far, and then how fast.
const KNOBS: [(&str, &str); 7] = [
    ("depth", "Depth"),
    ("sides", "The rest"),
    ("focus", "Focus"),
    ("threshold", "Threshold"),
    ("attack", "Attack"),
    ("hold", "Hold"),
    ("release", "Release"),
];
const KNOB_WIDTH: f32 = 58.0;
/// A lower panel has its knobs in one row, and only a word of advice.
const TALL: f32 = 140.0;
const ROUTES: [(&str, &str); 3] = [
    ("Ardour", "Right-click Unpan, Pin Connections, switch on Sidechain."),
    ("Reaper", "Send the track to channels 3/4 of this one."),
    ("Others", "Switch on the plugin's sidechain, and pick the track."),
];

/// What its tab says, and in which colour.
pub fn summary(edits: &Edits, live: &Live) -> (String, Color32) {
    match edits.settings().duck.depth_db {
        0.0 => ("Off".to_owned(), theme::SOFT),
        _ if live.is_playing() && !live.ducking.has_sidechain() => ("No signal".to_owned(), theme::WARNING),
        depth_db => (
            words::decibels(-depth_db),
            if live.ducking.dip_db() > 0.5 { theme::CENTER } else { theme::SOFT },
        ),
    }
}

pub fn show(ui: &mut Ui, mut rect: Rect, edits: &mut Edits, live: &Live) {
    let rows = if rect.height() < TALL { 1 } else { 2 };
    let grid = rect.cut_right(KNOBS.len().div_ceil(rows) as f32 * KNOB_WIDTH);
    rect.cut_right(GAP);
    knobs(ui, grid, rows, edits);

    theme::well(ui.painter(), rect);
    let settings = edits.settings();
    let ducked = if settings.mode.is_spectral() { stem::name(Stem::Center, &settings) } else { "Mid" };
    if live.ducking.has_sidechain() {
        display(ui, rect, edits, live, ducked);
    } else {
        advice(ui, rect, ducked);
    }
}

fn knobs(ui: &mut Ui, grid: Rect, rows: usize, edits: &mut Edits) {
    // They can be set up before the depth.
    let mut ducking = edits.settings();
    let is_off = std::mem::replace(&mut ducking.duck.depth_db, 1.0) == 0.0;
    let (columns, height) = (KNOBS.len().div_ceil(rows), ((grid.height() + GAP) / rows as f32).floor() - GAP);
    for (index, (name, label)) in KNOBS.into_iter().enumerate() {
        let corner = vec2((index % columns) as f32 * KNOB_WIDTH, (index / columns) as f32 * (height + GAP));
        let cell = Rect::from_min_size(grid.min + corner, vec2(KNOB_WIDTH, height));
        let (param, color) =
            (param(&format!("duck_{name}")), if index < 4 { theme::CENTER } else { theme::NEUTRAL });
        let knob = Knob::new(param, label, color).enabled(param.acts(&ducking));
        knob.reading((name == "depth" && is_off).then_some("Off")).show(ui, cell, edits);
    }
}

fn advice(ui: &Ui, well: Rect, ducked: &str) {
    let (painter, is_tall) = (ui.painter(), well.height() >= TALL);
    let mut rect = well.middle(vec2(well.width() - 24.0, if is_tall { 124.0 } else { 68.0 }));
    let (title, line) = ("No sidechain arrives", rect.cut_top(22.0));
    Type::Strong.within(painter, line, Align2::LEFT_TOP, title, theme::TEXT);
    describe(ui, line, Role::Status, title);
    let mut purpose = format!("Route a track to Unpan's sidechain, to duck {ducked} with it.");
    if is_tall {
        Type::Label.within(painter, rect.cut_top(34.0), Align2::LEFT_TOP, &purpose, theme::SOFT);
        for (host, route) in ROUTES {
            let mut line = rect.cut_top(22.0);
            describe(ui, line, Role::Status, &format!("{host}: {route}"));
            Type::Label.within(painter, line.cut_left(44.0), Align2::LEFT_CENTER, host, theme::FAINT);
            Type::Label.within(painter, line, Align2::LEFT_CENTER, route, theme::SOFT);
        }
    } else {
        purpose += " Point here to see how.";
        let routes = ROUTES.map(|(host, route)| format!("{host}: {route}")).join("\n");
        tooltip(&describe(ui, rect, Role::Status, &purpose), "How to route a sidechain", &routes);
        painter.galley(
            rect.min,
            painter.layout(purpose, Type::Label.font(), theme::SOFT, rect.width()),
            theme::SOFT,
        );
    }
}

/// The last seconds: the sidechain rises from the bottom, and the dips hang from the top, on one scale.
fn display(ui: &Ui, rect: Rect, edits: &mut Edits, live: &Live, ducked: &str) {
    let painter = &ui.painter_at(rect);
    let mut plot = rect;
    let title = plot.cut_top(24.0).shrink2(vec2(8.0, 0.0));
    readings(ui, title, edits, live, ducked);

    let lowest_db = param("duck_threshold").bounds().0 - 6.0;
    let y_of = |db: f32| remap_clamp(db, 0.0..=lowest_db, plot.y_range());
    let trace = |db_of: fn(&Reading) -> f32| -> Vec<Pos2> {
        let x_of = |time: f64| plot.right() - plot.width() * ((live.time - time) / TRACE_SECONDS) as f32;
        live.ducking.trace.iter().map(|reading| pos2(x_of(reading.time), y_of(db_of(reading)))).collect()
    };
    filled(painter, trace(|reading| reading.sidechain_db), plot.bottom(), theme::NEUTRAL.gamma_multiply(0.7));
    filled(painter, trace(|reading| -reading.dip_db), plot.top(), theme::CENTER);
    painter.line(trace(|reading| -reading.mix_dip_db), Stroke::new(1.3, theme::TEXT));
    for db in [-20.0, -40.0, -60.0].into_iter().filter(|db| *db > lowest_db) {
        let y = painter.round_to_pixel_center(y_of(db));
        painter.hline(plot.x_range(), y, (1.0, theme::GRID));
        Type::Tiny.at(
            painter,
            pos2(plot.left() + 8.0, y),
            Align2::LEFT_CENTER,
            &format!("−{}", -db),
            theme::FAINT,
        );
    }
    threshold(ui, plot, -lowest_db / plot.height(), edits);
}

fn filled(painter: &Painter, trace: Vec<Pos2>, base: f32, color: Color32) {
    theme::fill_to(painter, &trace, base, |_| color.gamma_multiply(0.2));
    painter.line(trace, Stroke::new(1.3, color));
}

/// From the right, in the colours of their traces, as far as there is room.
fn readings(ui: &Ui, mut title: Rect, edits: &Edits, live: &Live, ducked: &str) {
    let latest = live.ducking.latest();
    let level_db = latest.map(|reading| reading.sidechain_db).filter(|db| *db > -100.0);
    let fall = |db_of: fn(&Reading) -> f32| words::decibels(-latest.map_or(0.0, db_of));
    let mut readings = match edits.settings().duck.depth_db {
        0.0 => vec![("Turn Depth up", "to duck".to_owned(), theme::CENTER)],
        _ => vec![
            ("Whole mix", fall(|reading| reading.mix_dip_db), theme::TEXT),
            (ducked, fall(|reading| reading.dip_db), theme::CENTER),
        ],
    };
    readings.push(("Sidechain", level_db.map_or("silent".to_owned(), words::decibels), theme::SOFT));
    for (name, figure, color) in readings {
        // As wide as the widest figure, so that the words stand still.
        let width = (Type::Label.width(ui.painter(), name) + 62.0).ceil();
        if width <= title.width() {
            let (cell, text) = (title.cut_right(width), format!("{name} {figure}"));
            Type::Label.within(ui.painter(), cell, Align2::LEFT_CENTER, &text, color);
            describe(ui, cell, Role::Meter, &text);
            title.cut_right(2.0);
        }
    }
}

/// A line that can be dragged.
fn threshold(ui: &Ui, plot: Rect, db_a_point: f32, edits: &mut Edits) {
    let param = param("duck_threshold");
    let y_of = |db: f32| plot.top() - db / db_a_point;
    let zone =
        Rect::from_center_size(pos2(plot.center().x, y_of(edits.get(param))), vec2(plot.width(), 16.0));
    let response = ui.interact(zone, Id::unique("threshold line"), Sense::click_and_drag());
    let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
    if let Some(moved) = dragged(ui, &response) {
        edits.touch(param);
        edits.set(param, edits.origin(param) - moved.y * db_a_point);
    } else if response.double_clicked() {
        edits.reset(&[param]);
    }
    nudge(edits, param, steps(ui, &response));
    describe_number(ui, &response, "Threshold line", edits, param);
    control_menu(&response, edits, &[param]);
    focus_ring(ui, &response, zone);

    let painter = ui.painter();
    let y = painter.round_to_pixel_center(y_of(edits.get(param)));
    let ink = if response.hovered() || response.dragged() { theme::TEXT } else { theme::SOFT };
    painter.extend(egui::Shape::dashed_line(
        &[pos2(plot.left() + 34.0, y), pos2(plot.right(), y)],
        (1.0, ink),
        5.0,
        4.0,
    ));
    let pill = Rect::from_center_size(pos2(plot.left() + 66.0, y), vec2(64.0, 15.0));
    painter.rect_filled(pill, 7.5, theme::HOVERED);
    Type::Tiny.at(painter, pill.center(), Align2::CENTER_CENTER, "Threshold", ink);
}
