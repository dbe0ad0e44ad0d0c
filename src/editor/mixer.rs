//! The faders and meters of the stems and of the output.

use egui::{Align2, Color32, Rect, Ui, pos2, vec2};
use unpan_engine::Mode;

use super::edits::Edits;
use super::layout::{Cut, PADDING, section};
use super::live::{Live, Meter};
use super::theme::{self, Type};
use super::widgets::{Button, Level, fader, fader_y, words};
use super::{modes, param};

const STEMS: [&str; 3] = ["Left", "Center", "Right"];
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

    let strip = |ui: &mut Ui, edits: &mut Edits, index: usize, name: &str, channels_db, color: Color32| {
        let title = if name == "Center" { modes::center_name(&edits.settings()) } else { name };
        Type::Caption.within(ui.painter(), names.column(index, 5, 0.0), Align2::CENTER_TOP, title, color);
        let gain = param(&format!("{}_gain", name.to_lowercase()));
        fader(ui, faders.column(index, 5, 0.0), edits, gain, &Level { channels_db, color });
    };
    let under = |index: usize| buttons.column(index, 5, 0.0).shrink2(vec2(4.0, 0.0));

    let mut stems = section(ui, edits.settings().mode != Mode::Chain);
    for (index, (name, color)) in STEMS.into_iter().zip(theme::STEMS).enumerate() {
        strip(&mut stems, edits, index, name, live.stem_meters[index].levels_db, color);
        for (half, (letter, action, color)) in
            [("M", "mute", theme::WARNING), ("S", "solo", color)].into_iter().enumerate()
        {
            let switch = param(&format!("{}_{action}", name.to_lowercase()));
            Button::new(&switch.name).text(letter).color(color).toggle(
                &stems,
                under(index).column(half, 2, 2.0),
                edits,
                switch,
            );
        }
    }
    let [left, _, right] = live.stem_meters.each_ref().map(|meter| meter.levels_db);
    strip(&mut stems, edits, 3, "Sides", [left, right].map(|[a, b]| a.max(b)), theme::SIDES);
    Type::Tiny.within(stems.painter(), under(3), Align2::CENTER_CENTER, "L + R", theme::FAINT);

    strip(ui, edits, 4, "Output", live.output_meter.levels_db, theme::NEUTRAL);
    peak(ui, under(4), &mut live.output_meter);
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
