//! The controls of the separation.

use egui::{Align2, Rect, Ui, vec2};
use unpan_engine::{Mode, Settings};

use super::slots;
use crate::edits::Edits;
use crate::layout::{CONTROL_HEIGHT, Cut, GAP, section};
use crate::live::Live;
use crate::theme::{self, Type};
use crate::widgets::{Knob, dropdown, segments, switch, words};
use crate::{modes, param};

const GROUP_GAP: f32 = 20.0;
const LATENCIES: [(&str, &str); 2] = [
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
    latency(ui, footer, edits, &settings);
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

/// Writes a group's title with a rule after it, and returns the room under it.
fn group(ui: &Ui, mut rect: Rect, title: &str) -> Rect {
    let line = rect.cut_top(16.0);
    let text = Type::Caption.within(ui.painter(), line, Align2::LEFT_CENTER, title, theme::FAINT);
    let y = ui.painter().round_to_pixel_center(line.center().y);
    ui.painter().hline(text.right() + GAP..=line.right(), y, (1.0, theme::HOVERED.gamma_multiply(0.7)));
    rect
}

/// A knob's parameter and its label.
type Labelled = (&'static str, &'static str);

const WINDOW: [Labelled; 3] = [("mask_left", "Left"), ("mask_right", "Right"), ("mask_softness", "Softness")];
const FLOOR: Labelled = ("mask_floor", "Floor");
const BAND: [Labelled; 2] = [("band_low", "Band low"), ("band_high", "Band high")];

fn spectral(ui: &mut Ui, mut rect: Rect, footer: Rect, edits: &mut Edits, live: &Live) {
    let [left, right, softness] = WINDOW;
    let groups: &[(&str, &[Labelled])] = if edits.settings().separates_voice() {
        &[
            ("Voice", &[("sensitivity", "Sensitivity"), FLOOR]),
            ("Backing, outside the mask", &[("keep_backing", "Keep"), left, right, softness]),
            ("Keep out", &BAND),
        ]
    } else {
        &[
            ("Mask window", &[left, right, softness, FLOOR]),
            ("Keep out of Center", &[BAND[0], BAND[1], ("keep_drums", "Drums")]),
        ]
    };
    // Two more for the alignment.
    let count = groups.iter().map(|(_, knobs)| knobs.len()).sum::<usize>() + 2;
    let cell = ((rect.width() - 2.0 * GROUP_GAP) / count as f32).floor();
    let gap = (rect.width() - count as f32 * cell) / groups.len() as f32;
    for (title, knobs) in groups {
        let room = group(ui, rect.cut_left(knobs.len() as f32 * cell), title);
        rect.cut_left(gap.floor());
        for (index, labelled) in knobs.iter().enumerate() {
            knob(ui, room.column(index, knobs.len(), 0.0), edits, *labelled);
        }
    }
    alignment(ui, rect.cut_right(2.0 * cell), footer, edits, live);
}

fn knob(ui: &mut Ui, cell: Rect, edits: &mut Edits, (id, label): Labelled) {
    let (settings, param) = (edits.settings(), param(id));
    let sign = match id {
        "band_low" => "< ",
        "band_high" => "> ",
        "keep_drums" | "keep_backing" => "",
        _ => {
            let is_of_window = WINDOW.iter().any(|(end, _)| *end == id);
            let acts = if is_of_window { modes::uses_window(&settings) } else { settings.mode.has_window() };
            return Knob::new(param, label, theme::CENTER).show(&mut section(ui, acts), cell, edits);
        }
    };
    // These keep sound out of Center, so they have the colour of where it goes.
    let value = edits.get(param);
    let text = if value == param.default {
        "Off".to_owned()
    } else {
        format!("{sign}{}", words::value(param, value))
    };
    Knob::new(param, label, theme::SIDES).reading(Some(&text)).resting_at_default().show(ui, cell, edits);
}

fn alignment(ui: &mut Ui, rect: Rect, footer: Rect, edits: &mut Edits, live: &Live) {
    let settings = edits.settings();
    let alignment = group(ui, rect, "Alignment");
    let mut by_hand = section(ui, !settings.auto_align);
    if settings.auto_align {
        // They show what was found, so they stay readable.
        by_hand.set_opacity(0.7);
    }
    for (index, (id, label)) in [("balance", "Balance"), ("align", "Align")].into_iter().enumerate() {
        let found = settings.auto_align.then_some(live.alignment()[index]);
        Knob::new(param(id), label, theme::NEUTRAL).standing_in(found).show(
            &mut by_hand,
            alignment.column(index, 2, 0.0),
            edits,
        );
    }
    let under = Rect::from_x_y_ranges(alignment.x_range(), footer.y_range());
    switch(
        ui,
        under.middle(vec2(90.0, CONTROL_HEIGHT)),
        edits,
        param("auto_align"),
        "Auto align",
        theme::NEUTRAL,
    );
}

fn matrix(ui: &Ui, rect: Rect, edits: &mut Edits) {
    let choices = [("Routing", "matrix_io", &ROUTINGS[..]), ("Scale", "matrix_scale", &SCALES[..])];
    for (index, (title, id, options)) in choices.into_iter().enumerate() {
        let mut rest = group(ui, rect.column(index, 2, GROUP_GAP), title);
        rest.cut_top(GAP);
        segments(ui, rest.cut_top(30.0), edits, param(id), options, None);
        rest.cut_top(GAP);
        let (_, help) = options[edits.get(param(id)) as usize];
        let text = ui.painter().layout(help.to_owned(), Type::Label.font(), theme::SOFT, rest.width());
        ui.painter().galley(rest.min + vec2(2.0, 0.0), text, theme::SOFT);
    }
}

fn latency(ui: &mut Ui, mut rect: Rect, edits: &mut Edits, settings: &Settings) {
    let framed = section(ui, settings.mode.is_spectral() || settings.hold_latency);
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
