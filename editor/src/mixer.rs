//! The faders and meters of the stems, or of Mid and Side, and of the output.

use egui::{Align2, Color32, Rect, Role, Ui, vec2};
use unpan_controls::Param;
use unpan_engine::{Listen, Mode, Settings, Stem};

use super::edits::Edits;
use super::layout::{Cut, GAP, PADDING};
use super::live::{Live, Meter};
use super::theme::{self, Type};
use super::widgets::{Button, Level, control_menu, describe, fader, fader_scale, words};
use super::{param, stem};

const SIDES_WIDTH: f32 = 184.0;

#[derive(Default)]
pub struct Mixer {
    /// In the Voice mode, Left, Right and Sides have a card of their own: on request, and while any is not neutral.
    wants_sides: bool,
    sides_card: Option<Rect>,
}

impl Mixer {
    /// Cuts that card's room off the large display. It stays while it is being worked on.
    pub fn make_room(&mut self, ui: &Ui, display: &mut Rect, edits: &Edits) {
        let is_busy = edits.is_changing() || ui.ctx().text_edit_focused();
        let is_in_use = self.sides_card.is_some_and(|card| is_busy || ui.rect_contains_pointer(card));
        let is_needed = self.wants_sides || is_in_use || !edits.is_at_default(&stem::side_controls());
        self.sides_card = (edits.settings().separates_voice() && is_needed)
            .then(|| display.cut_right(SIDES_WIDTH + GAP).cut_right(SIDES_WIDTH));
    }

    pub fn show(&mut self, ui: &mut Ui, rect: Rect, edits: &mut Edits, live: &mut Live) {
        let settings = edits.settings();
        if let Some(card) = self.sides_card.filter(|_| settings.separates_voice()) {
            // The picture has other colours now.
            let strips = Strips::on_card(ui, card, 0.0);
            strips.column(0, 3).stem(ui, edits, live, Stem::Left, theme::NEUTRAL);
            strips.column(1, 3).stem(ui, edits, live, Stem::Right, theme::NEUTRAL);
            strips.column(2, 3).sides(ui, edits, live, theme::NEUTRAL);
        }

        let strips = Strips::on_card(ui, rect, 26.0);
        if settings.mode == Mode::Chain {
            mid_and_side(ui, strips, edits, live);
        } else {
            for (index, stem) in stem::split(&settings).iter().enumerate() {
                strips.column(index, 5).stem(ui, edits, live, *stem, stem::color(*stem));
            }
            if settings.separates_voice() {
                self.sides_button(ui, strips.buttons.translate(vec2(-27.0, 0.0)).cut_left(28.0), edits);
            } else {
                strips.column(3, 5).sides(ui, edits, live, theme::SIDES);
            }
        }
        let output = strips.column(4, 5);
        let level = Level { channels_db: live.output_meter.levels_db, color: theme::NEUTRAL, dip_db: 0.0 };
        output.show(ui, edits, "Output", param("output_gain"), &level);
        peak(ui, output.under(), &mut live.output_meter);
    }

    fn sides_button(&mut self, ui: &Ui, rect: Rect, edits: &Edits) {
        let help = "Shows the faders for the band's two sides. They show anyway while one is not neutral.";
        let button = Button::new("Left, Right and Sides").text("L R").help(help).flat().color(theme::TEXT);
        if button.lit(self.sides_card.is_some()).show(ui, rect).clicked() {
            self.wants_sides = !self.wants_sides && edits.is_at_default(&stem::side_controls());
        }
    }
}

pub fn level(stem: Stem, live: &Live, settings: &Settings) -> Level {
    Level {
        channels_db: live.levels_db(stem),
        color: stem::color(stem),
        dip_db: live.ducking.dip_db_of(stem, settings),
    }
}

/// Tells screen readers what the meter under `title` reads.
pub fn describe_meter(ui: &Ui, rect: Rect, title: &str, level: &Level) {
    let reading = words::decibels(level.channels_db[0].max(level.channels_db[1]));
    describe(ui, rect, Role::Meter, &format!("{title} meter {reading}"));
}

/// Side by side in `rect`, in words if there is room.
pub fn mute_and_solo(ui: &Ui, rect: Rect, edits: &mut Edits, stem: Stem, color: Color32) {
    let is_wide = rect.width() > 90.0;
    for (half, (word, color)) in [("Mute", theme::WARNING), ("Solo", color)].into_iter().enumerate() {
        let (text, gap) = if is_wide { (word, 6.0) } else { (&word[..1], 2.0) };
        let switch = stem::control(stem, &word.to_lowercase());
        Button::new(text).color(color).toggle(ui, rect.column(half, 2, gap), edits, switch);
    }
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

    /// Paints a card with a scale, whose figures take `figures_width` at its left.
    fn on_card(ui: &Ui, card: Rect, figures_width: f32) -> Self {
        theme::card(ui.painter(), card);
        let mut faders = card.shrink2(vec2(6.0, PADDING));
        faders.cut_left(figures_width);
        let (names, buttons) = (faders.cut_top(22.0), faders.cut_bottom(24.0));
        faders.cut_bottom(4.0);
        fader_scale(
            ui.painter(),
            faders,
            param("output_gain"),
            (figures_width > 0.0).then_some(faders.left()),
        );
        Self { names, faders, buttons }
    }

    fn show(self, ui: &mut Ui, edits: &mut Edits, title: &str, gain: &'static Param, level: &Level) {
        Type::Caption.at(ui.painter(), self.names.center_top(), Align2::CENTER_TOP, title, level.color);
        describe_meter(ui, self.names, title, level);
        fader(ui, self.faders, edits, gain, level);
    }

    fn stem(self, ui: &mut Ui, edits: &mut Edits, live: &Live, stem: Stem, color: Color32) {
        let settings = edits.settings();
        let level = Level { color, ..level(stem, live, &settings) };
        self.show(ui, edits, stem::name(stem, &settings), stem::control(stem, "gain"), &level);
        mute_and_solo(ui, self.under(), edits, stem, color);
    }

    fn sides(self, ui: &mut Ui, edits: &mut Edits, live: &Live, color: Color32) {
        let ([a, b], [c, d]) = (live.levels_db(Stem::Left), live.levels_db(Stem::Right));
        let level = Level { channels_db: [f32::max(a, c), f32::max(b, d)], color, dip_db: 0.0 };
        self.show(ui, edits, "Sides", param("sides_gain"), &level);
        Type::Tiny.within(ui.painter(), self.under(), Align2::CENTER_CENTER, "L + R", theme::FAINT);
    }

    fn under(self) -> Rect {
        self.buttons.shrink2(vec2(4.0, 0.0))
    }
}

/// The trims, in the place of the stems.
fn mid_and_side(ui: &mut Ui, strips: Strips, edits: &mut Edits, live: &Live) {
    let channels = [
        ("Mid", Listen::Mid, theme::MID, live.ducking.dip_db()),
        ("Side", Listen::Side, theme::SIDE, live.ducking.sides_dip_db(&edits.settings())),
    ];
    for (index, (title, listen, color, dip_db)) in channels.into_iter().enumerate() {
        let (strip, id) = (strips.column(2 * index, 5), title.to_lowercase());
        let level = Level { channels_db: [live.mid_side_meter.levels_db[index]; 2], color, dip_db };
        strip.show(ui, edits, &format!("{title} trim"), param(&format!("{id}_trim")), &level);

        let (name, is_on) = (format!("{title} solo"), edits.settings().listen == listen);
        let solo = Button::new(&name).text("Solo").help("Plays it alone, in both channels.").color(color);
        let response = solo.lit(is_on).show(ui, strip.under());
        if response.clicked() {
            edits.choose(param("listen"), if is_on { "output" } else { &id });
        }
        control_menu(&response, edits, &[param("listen")]);
    }
}

pub fn peak(ui: &Ui, rect: Rect, meter: &mut Meter) {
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
