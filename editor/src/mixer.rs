//! The faders and meters of the stems, or of Mid and Side, and of the output.

use egui::{Align2, Rect, Role, Ui, pos2, vec2};
use unpan_engine::{Listen, Mode};

use super::edits::Edits;
use super::layout::{Cut, PADDING};
use super::live::{Live, Meter};
use super::theme::{self, Type};
use super::widgets::{Button, Level, control_menu, describe, fader, fader_y, words};
use super::{modes, param};

const SCALE_DB: [f32; 8] = [24.0, 12.0, 6.0, 0.0, -6.0, -12.0, -24.0, -48.0];

pub fn show(ui: &mut Ui, rect: Rect, edits: &mut Edits, live: &mut Live) {
    theme::card(ui.painter(), rect);
    let mut faders = rect.shrink2(vec2(6.0, PADDING));
    let scale_width = faders.cut_left(26.0).x_range();
    let names = faders.cut_top(22.0);
    let buttons = faders.cut_bottom(24.0);
    faders.cut_bottom(4.0);

    for db in SCALE_DB {
        let y = ui.painter().round_to_pixel_center(fader_y(faders, param("output_gain"), db));
        let (line, ink) =
            if db == 0.0 { (theme::HOVERED, theme::SOFT) } else { (theme::OUTLINE, theme::FAINT) };
        ui.painter().hline(faders.x_range().shrink(6.0), y, (1.0, line));
        let text = if db > 0.0 { format!("+{db}") } else { words::with_minus(&db.to_string()) };
        Type::Tiny.at(ui.painter(), pos2(scale_width.max, y), Align2::RIGHT_CENTER, &text, ink);
    }

    let strips = Strips { names, faders, buttons };
    if edits.settings().mode == Mode::Chain {
        mid_and_side(ui, strips, edits, live);
    } else {
        stems(ui, strips, edits, live);
    }
    let output = strips.column(4, 5);
    let level = Level { channels_db: live.output_meter.levels_db, color: theme::NEUTRAL, dip_db: 0.0 };
    output.show(ui, edits, "Output", "output_gain", &level);
    peak(ui, output.under(), &mut live.output_meter);
}

/// The three rows of one strip, or of several side by side.
#[derive(Clone, Copy)]
struct Strips {
    names: Rect,
    faders: Rect,
    buttons: Rect,
}

impl Strips {
    fn column(self, index: usize, count: usize) -> Self {
        let [names, faders, buttons] =
            [self.names, self.faders, self.buttons].map(|row| row.column(index, count, 0.0));
        Self { names, faders, buttons }
    }

    fn show(self, ui: &mut Ui, edits: &mut Edits, title: &str, id: &str, level: &Level) {
        Type::Caption.at(ui.painter(), self.names.center_top(), Align2::CENTER_TOP, title, level.color);
        let reading = words::decibels(level.channels_db[0].max(level.channels_db[1]));
        describe(ui, self.names, Role::Meter, &format!("{title} meter {reading}"));
        fader(ui, self.faders, edits, param(id), level);
    }

    fn under(self) -> Rect {
        self.buttons.shrink2(vec2(4.0, 0.0))
    }
}

fn stems(ui: &mut Ui, strips: Strips, edits: &mut Edits, live: &Live) {
    let center = modes::center_name(&edits.settings());
    let stems = [("Left", "left", 0.0), (center, "center", live.ducking.dip_db()), ("Right", "right", 0.0)];
    for (index, (title, id, dip_db)) in stems.into_iter().enumerate() {
        let (strip, color) = (strips.column(index, 5), theme::STEMS[index]);
        let level = Level { channels_db: live.stem_meters[index].levels_db, color, dip_db };
        strip.show(ui, edits, title, &format!("{id}_gain"), &level);
        for (half, (letter, action, color)) in
            [("M", "mute", theme::WARNING), ("S", "solo", color)].into_iter().enumerate()
        {
            let (switch, rect) = (param(&format!("{id}_{action}")), strip.under().column(half, 2, 2.0));
            Button::new(&switch.name).text(letter).color(color).toggle(ui, rect, edits, switch);
        }
    }
    let [left, _, right] = live.stem_meters.each_ref().map(|meter| meter.levels_db);
    let level = Level { channels_db: [left, right].map(|[a, b]| a.max(b)), color: theme::SIDES, dip_db: 0.0 };
    let sides = strips.column(3, 5);
    sides.show(ui, edits, "Sides", "sides_gain", &level);
    Type::Tiny.within(ui.painter(), sides.under(), Align2::CENTER_CENTER, "L + R", theme::FAINT);
}

/// The trims, in the place of the stems.
fn mid_and_side(ui: &mut Ui, strips: Strips, edits: &mut Edits, live: &Live) {
    let channels =
        [("Mid", Listen::Mid, theme::MID, live.ducking.dip_db()), ("Side", Listen::Side, theme::SIDE, 0.0)];
    for (index, (title, listen, color, dip_db)) in channels.into_iter().enumerate() {
        let (strip, id) = (strips.column(2 * index, 5), title.to_lowercase());
        let level = Level { channels_db: [live.mid_side_meter.levels_db[index]; 2], color, dip_db };
        strip.show(ui, edits, &format!("{title} trim"), &format!("{id}_trim"), &level);

        let (name, is_on) = (format!("{title} solo"), edits.settings().listen == listen);
        let solo = Button::new(&name).text("Solo").help("Plays it alone, in both channels.").color(color);
        let response = solo.lit(is_on).show(ui, strip.under());
        if response.clicked() {
            edits.choose(param("listen"), if is_on { "output" } else { &id });
        }
        control_menu(&response, edits, &[param("listen")]);
    }
}

fn peak(ui: &Ui, rect: Rect, meter: &mut Meter) {
    let text = if meter.peak_db > -99.0 {
        words::with_minus(&format!("{:+.1}", meter.peak_db))
    } else {
        "Peak".to_owned()
    };
    theme::well(ui.painter(), rect);
    let button =
        Button::new("Output peak").text(&text).help("The highest level so far, in dBFS. Click to clear it.");
    if button.flat().color(theme::WARNING).lit(meter.peak_db > 0.0).show(ui, rect).clicked() {
        meter.clear_peak();
    }
}
