//! The stems as the user sees them.

use egui::Color32;
use unpan_controls::Param;
use unpan_engine::{Mode, Settings, Stem};

use crate::{param, theme};

/// In the order of [`Stem`], so that `stem as usize` is a place in it.
pub const ALL: [Stem; 6] = [Stem::Left, Stem::Center, Stem::Right, Stem::Drums, Stem::Bass, Stem::Other];
const NAMES: [&str; 6] = ["Left", "Center", "Right", "Drums", "Bass", "Other"];
const COLORS: [Color32; 6] =
    [theme::LEFT, theme::CENTER, theme::RIGHT, theme::DRUMS, theme::BASS, theme::OTHER];

/// The stems that the input splits into.
pub fn split(settings: &Settings) -> &'static [Stem] {
    if settings.separates_voice() { &Stem::BY_INSTRUMENT } else { &Stem::BY_POSITION }
}

pub fn name(stem: Stem, settings: &Settings) -> &'static str {
    if stem == Stem::Center && settings.separates_voice() { "Vocals" } else { NAMES[stem as usize] }
}

pub fn color(stem: Stem) -> Color32 {
    COLORS[stem as usize]
}

/// `what` is `gain`, `mute` or `solo`.
pub fn control(stem: Stem, what: &str) -> &'static Param {
    param(&format!("{}_{what}", NAMES[stem as usize].to_lowercase()))
}

/// The controls of Left, Right and Sides.
pub fn side_controls() -> Vec<&'static Param> {
    let strips =
        [Stem::Left, Stem::Right].map(|side| ["gain", "mute", "solo"].map(|what| control(side, what)));
    strips.into_iter().flatten().chain([param("sides_gain")]).collect()
}

/// The colour in a picture of the part of `stem` that lies at each position. It fades as the stem's fader goes down.
pub fn shade(stem: Stem, settings: &Settings) -> impl Fn(f32) -> Color32 + use<> {
    /// How bright a silent stem stays, so that what is taken out can still be seen and aimed at.
    const SILENT: f32 = 0.3;
    let inside = settings.stem_gain(stem);
    let mut outside = inside;
    if stem == Stem::Other {
        // Outside its focus it follows only the solos.
        let mut untouched = *settings;
        untouched.other = Default::default();
        let spared = if settings.other.solo { 0.0 } else { untouched.stem_gain(stem) };
        outside = egui::lerp(inside..=spared, settings.other_focus_percent / 100.0);
    }
    let (window, skirt) = (window(settings), settings.mask_skirt().max(1.0));
    let color = if settings.mode == Mode::Chain { theme::NEUTRAL } else { color(stem) };
    move |position| {
        let beyond = (position - window.clamp(position)).abs();
        let gain = egui::remap_clamp(beyond, 0.0..=skirt, inside..=outside);
        color.gamma_multiply(egui::lerp(SILENT..=1.0, gain.min(1.0).sqrt()))
    }
}

/// The positions of the mask window.
pub fn window(settings: &Settings) -> egui::Rangef {
    egui::Rangef::new(settings.mask_left, settings.mask_right).as_positive()
}
