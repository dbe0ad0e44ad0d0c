//! The output's vectorscope and correlation meter, and the controls that come after the chain.

use egui::{
    Align2, Color32, Id, Mesh, Painter, Rect, Role, Sense, Ui, Vec2, WidgetInfo, pos2, remap, remap_clamp,
    vec2,
};

use unpan_engine::{Listen, Mode};

use super::edits::Edits;
use super::layout::{CONTROL_HEIGHT, Cut, GAP, PADDING};
use super::live::Live;
use super::param;
use super::theme::{self, Type};
use super::widgets::{Knob, describe, segments, switch, tooltip, words};

const LISTENS: [(&str, &str); 4] = [
    ("output", "The whole output."),
    ("mid", "What the output's channels share, in both."),
    ("side", "How the output's channels differ, in both."),
    ("removed", "The input minus the output: all that is taken away or changed."),
];
const CONTROLS_WIDTH: f32 = 168.0;

/// What is heard in place of the output, and its colour.
pub fn heard_alone(listen: Listen) -> Option<(&'static str, Color32)> {
    match listen {
        Listen::Mid => Some(("Mid", theme::MID)),
        Listen::Side => Some(("Side", theme::SIDE)),
        Listen::Removed => Some(("what is removed", theme::WARNING)),
        _ => None,
    }
}

pub fn show(ui: &mut Ui, rect: Rect, edits: &mut Edits, live: &Live) {
    theme::card(ui.painter(), rect);
    let mut rest = rect.shrink(PADDING);
    let mut listen = rest.cut_top(CONTROL_HEIGHT);
    Type::Label.within(ui.painter(), listen.cut_left(42.0), Align2::LEFT_CENTER, "Listen", theme::SOFT);
    let color = heard_alone(edits.settings().listen).map(|(_, color)| color);
    segments(ui, listen, edits, param("listen"), &LISTENS, color);
    rest.cut_top(GAP);
    correlation(ui, rest.cut_bottom(34.0), live.correlation.value());
    rest.cut_bottom(GAP);
    controls(ui, rest.cut_right(CONTROLS_WIDTH), edits, live);
    rest.cut_right(GAP);

    theme::well(ui.painter(), rest);
    vectorscope(&ui.painter_at(rest), rest.shrink(10.0), live);
    let response = ui.interact(rest, Id::unique("vectorscope"), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Vectorscope"));
    tooltip(
        &response,
        "Vectorscope",
        "The output's image. Mono is an upright line; anti-phase is a level one.",
    );
}

fn controls(ui: &mut Ui, mut rect: Rect, edits: &mut Edits, live: &Live) {
    let mut line = rect.cut_bottom(CONTROL_HEIGHT).shrink2(vec2(6.0, 0.0));
    let knobs = [
        ("mid_trim", "Mid trim", theme::MID),
        ("side_trim", "Side trim", theme::SIDE),
        ("mix", "Mix", theme::NEUTRAL),
    ];
    // In chain mode the trims are faders.
    let knobs = if edits.settings().mode == Mode::Chain { &knobs[2..] } else { &knobs };
    for (index, (id, label, color)) in knobs.iter().enumerate() {
        Knob::new(param(id), label, *color).show(ui, rect.column(index, knobs.len(), 0.0), edits);
    }

    switch(ui, line, edits, param("gain_match"), "Gain match", theme::NEUTRAL);
    if edits.settings().gain_match {
        let (figure, text) = (line.cut_right(54.0), words::decibels(live.gain_match_db()));
        Type::Label.within(ui.painter(), figure, Align2::RIGHT_CENTER, &text, theme::TEXT);
        describe(ui, figure, Role::Meter, &format!("Gain match adds {text}"));
    }
}

fn vectorscope(painter: &Painter, rect: Rect, live: &Live) {
    let (center, radius) = (rect.center(), rect.size().min_elem() / 2.0);
    for share in [0.5, 1.0] {
        painter.circle_stroke(center, share * radius, (1.0, theme::GRID));
    }
    for turn in [0.0, 0.25, 0.5, 0.75] {
        let reach = radius * Vec2::angled(turn * std::f32::consts::PI);
        painter.line_segment([center - reach, center + reach], (1.0, theme::GRID));
    }
    for (name, side) in [("L", -1.0), ("R", 1.0)] {
        let corner = center + (0.707 * radius + 7.0) * vec2(side, -1.0);
        Type::Tiny.at(painter, corner, Align2::CENTER_CENTER, name, theme::FAINT);
    }

    // The picture fills the circle at any level over −50 dBFS. The meter, which falls slowly, steadies it.
    let [left_db, right_db] = live.output_meter.levels_db;
    let peak = live.scope.iter().flatten().fold(0.0, |peak, sample| sample.abs().max(peak));
    let scale = 0.55 / (peak * 10f32.powf(left_db.max(right_db) / 20.0)).sqrt().max(0.003);
    let mut dots = Mesh::default();
    for (age, [left, right]) in live.scope.iter().rev().enumerate() {
        let offset = scale * vec2(right - left, -(left + right));
        if offset.length() <= 1.0 {
            // 0 is mono, 0.5 one channel alone, and 1 anti-phase.
            let tilt = offset.x.abs() / (offset.x.abs() + offset.y.abs() + 1e-9);
            let side = if left.abs() > right.abs() { theme::LEFT } else { theme::RIGHT };
            let color = theme::CENTER.lerp_to_gamma(side, remap_clamp(tilt, 0.08..=0.25, 0.0..=1.0));
            let color = color.lerp_to_gamma(theme::SIDES, remap_clamp(tilt, 0.55..=0.8, 0.0..=1.0));
            let color = color.gamma_multiply(0.6 - 0.45 * age as f32 / live.scope.len() as f32);
            // Quiet samples are drawn further out, at their own angle, or one drum hit would shrink the rest.
            let dot = center + radius * offset / (offset.length() + 1e-9).cbrt();
            dots.add_colored_rect(Rect::from_center_size(dot, Vec2::splat(1.2)), color);
        }
    }
    painter.add(dots);
}

fn correlation(ui: &Ui, rect: Rect, value: Option<f32>) {
    let painter = ui.painter();
    let text = value.map_or("–".to_owned(), |value| words::with_minus(&format!("{value:+.2}")));
    Type::Label.within(painter, rect, Align2::LEFT_TOP, "Correlation", theme::SOFT);
    Type::Label.within(painter, rect, Align2::RIGHT_TOP, &text, theme::TEXT);

    let mut bar = rect.with_min_y(rect.bottom() - 14.0);
    Type::Tiny.within(painter, bar.cut_left(20.0), Align2::LEFT_CENTER, "−1", theme::FAINT);
    Type::Tiny.within(painter, bar.cut_right(20.0), Align2::RIGHT_CENTER, "+1", theme::FAINT);
    painter.rect_filled(bar.shrink2(vec2(0.0, 3.0)), 4.0, theme::WELL);
    let x = |value: f32| remap(value, -1.0..=1.0, bar.x_range().shrink(3.0));
    painter.vline(x(0.0), bar.y_range(), (1.0, theme::FAINT));
    if let Some(value) = value {
        let color: Color32 = if value < 0.0 { theme::WARNING } else { theme::NEUTRAL };
        let y = bar.center().y;
        painter.line_segment([pos2(x(0.0), y), pos2(x(value), y)], (4.0, color.gamma_multiply(0.45)));
        painter.circle_filled(pos2(x(value), y), 4.0, color);
    }

    let response = ui.interact(rect, Id::unique("correlation"), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Meter, true, format!("Correlation {text}")));
    tooltip(
        &response,
        "Correlation",
        "+1 is mono and 0 is wide. Under 0, sound is lost when played in mono.",
    );
}
