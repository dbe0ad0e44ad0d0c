//! The separation's controls in a row of titled groups.

use egui::{Align2, Color32, Painter, Rect, Ui};

use crate::edits::Edits;
use crate::layout::{Cut, GAP};
use crate::param;
use crate::theme::{self, Type};
use crate::widgets::{Knob, words};

/// The least widths, in points. All grow alike to fill the row.
const GROUP_GAP: f32 = 14.0;
const KNOB_WIDTH: f32 = 54.0;
/// Beside a box's label.
const VALUE_WIDTH: f32 = 68.0;

#[derive(Clone, Copy)]
pub struct Control {
    id: &'static str,
    label: &'static str,
    color: Color32,
    /// For one that is off at its default: what goes before any other value.
    sign: Option<&'static str>,
}

const fn control(
    id: &'static str,
    label: &'static str,
    color: Color32,
    sign: Option<&'static str>,
) -> Control {
    Control { id, label, color, sign }
}

pub const SENSITIVITY: Control = control("sensitivity", "Sensitivity", theme::CENTER, None);
pub const KEEP_BACKING: Control = control("keep_backing", "Keep backing", theme::CENTER, Some(""));
pub const FOCUS: Control = control("other_focus", "Focus", theme::OTHER, Some(""));
pub const LEFT: Control = control("mask_left", "Left", theme::CENTER, None);
pub const RIGHT: Control = control("mask_right", "Right", theme::CENTER, None);
pub const SOFTNESS: Control = control("mask_softness", "Softness", theme::CENTER, None);
pub const SOURCE_WIDTH: Control = control("source_width", "Source width", theme::CENTER, None);
// These keep sound out of Center, so they have the colour of where it goes.
pub const BAND_LOW: Control = control("band_low", "Band low", theme::SIDES, Some("< "));
pub const BAND_HIGH: Control = control("band_high", "Band high", theme::SIDES, Some("> "));
pub const DRUMS: Control = control("keep_drums", "Drums", theme::SIDES, Some(""));
pub const FLOOR: Control = control("mask_floor", "Ignore under", theme::SIDES, Some(""));
pub const BALANCE: Control = control("balance", "Balance", theme::NEUTRAL, None);
pub const ALIGN: Control = control("align", "Align", theme::NEUTRAL, None);

pub enum Group<'a> {
    /// Side by side, under a title.
    Knobs(&'a str, &'a [Control]),
    /// One under another.
    Boxes(&'a str, &'a [Control]),
}

impl Control {
    /// For where the window may belong to either of two stems.
    pub const fn neutral(self) -> Self {
        Self { color: theme::NEUTRAL, ..self }
    }

    fn knob_width(&self, painter: &Painter) -> f32 {
        (Type::Label.width(painter, self.label) + 6.0).max(KNOB_WIDTH)
    }

    fn reading(&self, edits: &Edits) -> String {
        let (param, value) = (param(self.id), edits.get(param(self.id)));
        match (self.id, self.sign) {
            (_, Some(_)) if value == param.default => "Off".to_owned(),
            ("source_width", _) if value == 0.0 => "Pinpoint".to_owned(),
            ("source_width", _) if value == 100.0 => "Whole".to_owned(),
            (_, sign) => format!("{}{}", sign.unwrap_or(""), words::value(param, value)),
        }
    }

    fn knob<'a>(&self, reading: &'a str, found: Option<f32>) -> Knob<'a> {
        let knob = Knob::new(param(self.id), self.label, self.color).standing_in(found);
        let knob = knob.reading(Some(reading).filter(|_| found.is_none()));
        if self.sign.is_some() { knob.resting_at_default() } else { knob }
    }
}

impl Group<'_> {
    fn least_width(&self, painter: &Painter) -> f32 {
        match self {
            Self::Knobs(_, controls) => controls.iter().map(|control| control.knob_width(painter)).sum(),
            Self::Boxes(_, controls) => {
                VALUE_WIDTH
                    + controls
                        .iter()
                        .map(|control| Type::Label.width(painter, control.label))
                        .fold(0.0, f32::max)
            }
        }
    }
}

/// `found` gives, by a parameter's id, any value that the engine uses in its place. Returns the last group's room.
pub fn show(
    ui: &mut Ui,
    mut rect: Rect,
    edits: &mut Edits,
    groups: &[Group],
    found: impl Fn(&str) -> Option<f32>,
) -> Rect {
    let painter = ui.painter().clone();
    let least = groups.iter().map(|group| group.least_width(&painter) + GROUP_GAP).sum::<f32>() - GROUP_GAP;
    let (scale, mut room) = (rect.width() / least, rect);
    for group in groups {
        let (Group::Knobs(title, controls) | Group::Boxes(title, controls)) = group;
        room = titled(&painter, rect.cut_left((scale * group.least_width(&painter)).floor()), title);
        rect.cut_left((scale * GROUP_GAP).floor());
        let pitch = ((room.height() - 2.0) / controls.len() as f32).min(30.0).floor();
        let mut rest = room;
        if matches!(group, Group::Boxes(..)) {
            rest.cut_top(((room.height() - pitch * controls.len() as f32) / 2.0 + 2.0).floor());
        } else {
            rest.cut_top(6.0);
        }
        for control in *controls {
            let reading = control.reading(edits);
            let knob = control.knob(&reading, found(control.id)).sized_for(scale * KNOB_WIDTH);
            match group {
                Group::Knobs(..) => {
                    knob.show(ui, rest.cut_left((scale * control.knob_width(&painter)).floor()), edits)
                }
                Group::Boxes(..) => {
                    knob.show_as_box(ui, rest.cut_top(pitch).cut_top((pitch - 2.0).min(26.0)), edits)
                }
            }
        }
    }
    room
}

/// Writes a group's title with a rule after it, and returns the room under it.
pub fn titled(painter: &Painter, mut rect: Rect, title: &str) -> Rect {
    let line = rect.cut_top(16.0);
    let text = Type::Caption.within(painter, line, Align2::LEFT_CENTER, title, theme::FAINT);
    let rule = (text.right() + GAP).min(line.right())..=line.right();
    painter.hline(
        rule,
        painter.round_to_pixel_center(line.center().y),
        (1.0, theme::HOVERED.gamma_multiply(0.7)),
    );
    rect
}
