//! The controls of the separation.

use egui::{Align2, Rect, Ui, vec2};
use unpan_engine::Mode;

use super::groups::Group::{Boxes, Knobs};
use super::groups::{
    self, ALIGN, BALANCE, BAND_HIGH, BAND_LOW, Control, DRUMS, FLOOR, FOCUS, Group, KEEP_BACKING, LEFT,
    RIGHT, SENSITIVITY, SOFTNESS, SOURCE_WIDTH,
};
use super::slots;
use crate::edits::Edits;
use crate::layout::{CONTROL_HEIGHT, Cut, GAP};
use crate::live::Live;
use crate::param;
use crate::theme::{self, Type};
use crate::widgets::{acting, dropdown, segments, switch};

const GROUP_GAP: f32 = 20.0;
pub const LATENCIES: [(&str, &str); 2] = [
    ("full", "One whole frame: the best separation."),
    ("low", "About 11 ms, for live use. It separates a little less well."),
];
const ROUTINGS: [(&str, &str); 3] = [
    ("inline", "Left and right in, left and right out."),
    ("encode", "Puts out Mid on the left and Side on the right, for the plugins that follow."),
    ("decode", "Takes Mid on the left and Side on the right, and puts out left and right."),
];
const SCALES: [(&str, &str); 2] = [
    ("half", "Mid is (L + R) / 2, so a mono signal keeps its level."),
    ("orthonormal", "Mid is (L + R) / √2, which keeps the energy."),
];

pub fn show(ui: &mut Ui, mut rect: Rect, edits: &mut Edits, live: &Live) {
    let settings = edits.settings();
    let footer = rect.cut_bottom(CONTROL_HEIGHT);
    rect.cut_bottom(GAP);
    latency(ui, footer, edits);
    match settings.mode {
        Mode::Matrix => matrix(ui, rect, edits),
        Mode::Chain => {
            let text = if slots::in_order(edits).is_empty() {
                "Chain mode separates nothing. Add an effect above, and choose the channel that it acts on."
            } else {
                "Chain mode separates nothing. Click an effect above for its controls."
            };
            Type::Body.within(ui.painter(), rect, Align2::CENTER_CENTER, text, theme::SOFT);
        }
        _ => spectral(ui, rect, footer, edits, live),
    }
}

fn spectral(ui: &mut Ui, rect: Rect, footer: Rect, edits: &mut Edits, live: &Live) {
    let settings = edits.settings();
    let groups: &[Group] = if settings.separates_voice() {
        &[
            Knobs("Vocals", &[SENSITIVITY, KEEP_BACKING]),
            Knobs("Other", &[FOCUS]),
            Boxes("Window", &[LEFT, RIGHT, SOFTNESS, SOURCE_WIDTH].map(Control::neutral)),
            Boxes("Keep out of vocals", &[BAND_LOW, BAND_HIGH, FLOOR]),
            Knobs("Alignment", &[BALANCE, ALIGN]),
        ]
    } else {
        &[
            Knobs("Center's window", &[LEFT, RIGHT, SOFTNESS, SOURCE_WIDTH]),
            Knobs("Keep out of Center", &[BAND_LOW, BAND_HIGH, DRUMS, FLOOR]),
            Knobs("Alignment", &[BALANCE, ALIGN]),
        ]
    };
    let found = |id: &str| {
        let index = ["balance", "align"].iter().position(|aligning| *aligning == id);
        index.filter(|_| settings.auto_align).map(|index| live.alignment()[index])
    };
    let alignment = groups::show(ui, rect, edits, groups, found);
    let under =
        Rect::from_x_y_ranges(alignment.x_range(), footer.y_range()).middle(vec2(90.0, CONTROL_HEIGHT));
    switch(ui, under, edits, param("auto_align"), "Auto align", theme::NEUTRAL);
}

fn matrix(ui: &mut Ui, rect: Rect, edits: &mut Edits) {
    let choices = [("Routing", "matrix_io", &ROUTINGS[..]), ("Scale", "matrix_scale", &SCALES[..])];
    for (index, (title, id, options)) in choices.into_iter().enumerate() {
        let mut rest = groups::titled(ui.painter(), rect.column(index, 2, GROUP_GAP), title);
        rest.cut_top(GAP);
        segments(&acting(ui, edits, param(id)), rest.cut_top(30.0), edits, param(id), options, None);
        rest.cut_top(GAP);
        let (_, help) = options[edits.get(param(id)) as usize];
        let text = ui.painter().layout(help.to_owned(), Type::Label.font(), theme::SOFT, rest.width());
        ui.painter().galley(rest.min + vec2(2.0, 0.0), text, theme::SOFT);
    }
}

fn latency(ui: &mut Ui, mut rect: Rect, edits: &mut Edits) {
    let framed = acting(ui, edits, param("fft_size"));
    let labelled = |rect: &mut Rect, label: &str, width: f32| {
        let room = rect.cut_left(Type::Label.width(framed.painter(), label).ceil() + GAP);
        Type::Label.within(framed.painter(), room, Align2::LEFT_CENTER, label, theme::SOFT);
        let control = rect.cut_left(width);
        rect.cut_left(GROUP_GAP);
        control
    };
    dropdown(&framed, labelled(&mut rect, "FFT size", 72.0), edits, param("fft_size"), |_| Some(theme::TEXT));
    segments(&framed, labelled(&mut rect, "Latency", 96.0), edits, param("latency"), &LATENCIES, None);
    switch(ui, rect.cut_left(104.0), edits, param("hold_latency"), "Hold latency", theme::NEUTRAL);
}
