//! The ducking's controls, and the sidechain's level against the threshold.

use egui::{
    Align2, Color32, CursorIcon, Id, Painter, Pos2, Rect, Role, Sense, Stroke, Ui, pos2, remap_clamp, vec2,
};
use unpan_engine::Mode;

use crate::edits::Edits;
use crate::layout::{Cut, GAP, PADDING, section};
use crate::live::{Live, Reading, TRACE_SECONDS};
use crate::theme::{self, Type};
use crate::widgets::{
    Knob, control_menu, describe, describe_number, dragged, focus_ring, nudge, steps, words,
};
use crate::{modes, param};

const KNOBS: [[&str; 3]; 2] = [["depth", "threshold", "focus"], ["attack", "hold", "release"]];
const KNOB_WIDTH: f32 = 66.0;
const ROUTES: [(&str, &str); 3] = [
    ("Ardour", "Right-click Unpan, Pin Connections, then add a sidechain."),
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
    let settings = edits.settings();
    let mut grid = rect.cut_right(3.0 * KNOB_WIDTH);
    rect.cut_right(PADDING);
    let height = ((grid.height() - GAP) / 2.0).floor();
    for (names, color) in KNOBS.into_iter().zip([theme::CENTER, theme::NEUTRAL]) {
        let row = grid.cut_top(height + GAP).cut_top(height);
        for (index, name) in names.into_iter().enumerate() {
            let ui = &mut section(ui, name != "focus" || settings.mode.is_spectral());
            let text = (name == "depth" && settings.duck.depth_db == 0.0).then_some("Off");
            let (param, label) = (param(&format!("duck_{name}")), words::choice(name));
            Knob::new(param, &label, color).reading(text).show(ui, row.column(index, 3, 0.0), edits);
        }
    }

    theme::well(ui.painter(), rect);
    let ducked = if matches!(settings.mode, Mode::Matrix | Mode::Chain) {
        "Mid"
    } else {
        modes::center_name(&settings)
    };
    if live.ducking.has_sidechain() {
        display(ui, rect, edits, live, ducked);
    } else {
        advice(ui, rect.shrink2(vec2(16.0, 0.0)).middle(vec2(rect.width() - 32.0, 124.0)), ducked);
    }
}

fn advice(ui: &Ui, mut rect: Rect, ducked: &str) {
    let painter = ui.painter();
    let (title, line) = ("No sidechain arrives", rect.cut_top(22.0));
    Type::Strong.within(painter, line, Align2::LEFT_TOP, title, theme::TEXT);
    describe(ui, line, Role::Status, title);
    let purpose = format!("Route a track to Unpan's sidechain, and {ducked} makes room for it.");
    Type::Label.within(painter, rect.cut_top(34.0), Align2::LEFT_TOP, &purpose, theme::SOFT);
    for (host, route) in ROUTES {
        let mut line = rect.cut_top(22.0);
        describe(ui, line, Role::Status, &format!("{host}: {route}"));
        Type::Label.within(painter, line.cut_left(48.0), Align2::LEFT_CENTER, host, theme::FAINT);
        Type::Label.within(painter, line, Align2::LEFT_CENTER, route, theme::SOFT);
    }
}

/// The last seconds: the sidechain rises from the bottom, and the dip hangs from the top, on one scale.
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

fn readings(ui: &Ui, title: Rect, edits: &Edits, live: &Live, ducked: &str) {
    let level_db = live.ducking.latest().map(|reading| reading.sidechain_db).filter(|db| *db > -100.0);
    let level = format!("Sidechain {}", level_db.map_or("silent".to_owned(), words::decibels));
    Type::Label.within(ui.painter(), title, Align2::LEFT_CENTER, &level, theme::NEUTRAL);
    describe(ui, title, Role::Meter, &level);
    let dip = match edits.settings().duck.depth_db {
        0.0 => "Turn Depth up to duck".to_owned(),
        _ => format!("{ducked} {}", words::decibels(-live.ducking.dip_db())),
    };
    Type::Label.within(ui.painter(), title, Align2::RIGHT_CENTER, &dip, theme::CENTER);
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
