//! The mode selector, and the latency that goes with it.

use egui::{Align2, Id, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::edits::Edits;
use super::layout::{Cut, PADDING};
use super::live::Live;
use super::param;
use super::theme::{self, Type};
use super::widgets::{Segments, control_menu, tooltip};

/// To the user it is a mode. To the host it is the adaptive mode with another target.
pub const VOICE: &str = "voice";

/// The most useful first.
const MODES: [(&str, &str); 7] = [
    (VOICE, "Splits a song into vocals, drums, bass and other, wherever they are panned. Works on mono."),
    ("adaptive", "The cleanest split by position. Lifts out every source whose middle lies in the window."),
    ("pan-mask", "Cuts by pan position alone. Good for early stereo and dry, panned mixes."),
    ("center-cut", "Takes what both channels share: a soft, wide center with few artefacts."),
    ("min-bin", "Like Center cut, but stricter about phase, so less of the room gets in."),
    ("matrix", "Plain mid and side, with no artefacts. Good for width and mastering."),
    ("chain", "No separation: only the effects, on left, right, mid or side."),
];

/// The id of the mode as the user sees it.
pub fn chosen(edits: &Edits) -> String {
    if edits.settings().separates_voice() {
        VOICE.to_owned()
    } else {
        param("mode").format(edits.get(param("mode")))
    }
}

pub fn choose(edits: &mut Edits, id: &str) {
    match id {
        VOICE => edits.choose(param("target"), VOICE),
        "adaptive" => edits.choose(param("target"), "position"),
        _ => return edits.choose(param("mode"), id),
    }
    edits.choose(param("mode"), "adaptive");
}

pub fn show(ui: &Ui, rect: Rect, edits: &mut Edits, live: &Live) {
    theme::card(ui.painter(), rect);
    let mut rest = rect.shrink(6.0);
    for (id, response) in Segments::new("Mode", &MODES, &chosen(edits)).show(ui, rest.cut_top(30.0)) {
        if response.clicked() {
            choose(edits, id);
        }
        control_menu(&response, edits, &[param("mode"), param("target")]);
    }

    let mut line = rest.shrink2(vec2(PADDING - 6.0, 0.0)).translate(vec2(0.0, 2.0));
    latency(ui, line.cut_right(110.0), live);
    let chosen = chosen(edits);
    if let Some((_, purpose)) = MODES.iter().find(|(id, _)| *id == chosen) {
        Type::Label.within(ui.painter(), line, Align2::LEFT_CENTER, purpose, theme::SOFT);
    }
}

pub fn latency(ui: &Ui, rect: Rect, live: &Live) {
    let samples = live.latency_samples();
    let time = format!("{:.1} ms", 1000.0 * samples as f32 / live.sample_rate);
    let figure = Type::Label.within(ui.painter(), rect, Align2::RIGHT_CENTER, &time, theme::TEXT);
    Type::Label.at(
        ui.painter(),
        figure.left_center() - vec2(6.0, 0.0),
        Align2::RIGHT_CENTER,
        "Latency",
        theme::FAINT,
    );

    let response = ui.interact(rect, Id::unique("latency"), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Status, true, format!("Latency {time}")));
    tooltip(&response, "Latency", &format!("{samples} samples. The host is told, and makes up for it."));
}
