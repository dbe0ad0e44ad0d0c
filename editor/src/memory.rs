//! What the editor keeps in the host's project.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, MutexGuard, PoisonError};

use egui::{Vec2, vec2};

const SIZE_KEY: &str = "editor_size";
const ZOOM_KEY: &str = "editor_zoom";
const PRESET_KEY: &str = "editor_preset";
const TIMING_KEY: &str = "automation_timing";
const MAX_NAME_CHARS: usize = 200;

/// The window's size and zoom, the name of the preset that was last loaded, and the timing of automation.
pub struct Memory {
    layout: Layout,
    remembered: Mutex<Remembered>,
    room: Mutex<Vec2>,
    /// The audio thread reads these two, so they are outside the locks. The first is a place in [`Timing::ALL`].
    timing: AtomicUsize,
    host_goes_by_output: AtomicBool,
}

/// Which editor a plugin's window holds. Sizes are in points, before the zoom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Full,
    /// Four faders over the picture.
    Remix,
}

impl Layout {
    pub const fn default_size(self) -> Vec2 {
        match self {
            Self::Full => vec2(1180.0, 760.0),
            Self::Remix => vec2(900.0, 600.0),
        }
    }

    pub const fn min_size(self) -> Vec2 {
        match self {
            Self::Full => vec2(1000.0, 640.0),
            Self::Remix => vec2(820.0, 480.0),
        }
    }

    /// The nearest size that the window can have.
    pub fn allowed(self, size: Vec2) -> Vec2 {
        size.round().clamp(self.min_size(), Memory::MAX_SIZE)
    }
}

/// Which sound a host's automation comes with: what goes into the plugin, or what comes out of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Timing {
    /// Goes by the host's name.
    #[default]
    Auto,
    Input,
    Output,
}

impl Timing {
    pub const ALL: [Self; 3] = [Self::Auto, Self::Input, Self::Output];

    fn id(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Input => "input",
            Self::Output => "output",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Remembered {
    /// In points, before the zoom.
    pub size: Vec2,
    pub zoom: f32,
    /// Empty for none.
    pub preset: String,
}

impl Remembered {
    fn new(layout: Layout) -> Self {
        Self { size: layout.default_size(), zoom: 1.0, preset: String::new() }
    }
}

impl Default for Memory {
    fn default() -> Self {
        Self::new(Layout::Full)
    }
}

impl Memory {
    pub const MAX_SIZE: Vec2 = vec2(3840.0, 2160.0);
    pub const ZOOMS: [f32; 8] = [0.7, 0.8, 0.9, 1.0, 1.25, 1.5, 1.75, 2.0];

    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            remembered: Remembered::new(layout).into(),
            room: Vec2::INFINITY.into(),
            timing: (Timing::Auto as usize).into(),
            host_goes_by_output: false.into(),
        }
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// In points, before the zoom.
    pub fn size(&self) -> Vec2 {
        self.get().size
    }

    pub fn set_size(&self, size: Vec2) {
        self.get().size = self.layout.allowed(size);
    }

    pub fn zoom(&self) -> f32 {
        self.get().zoom
    }

    pub fn set_zoom(&self, zoom: f32) {
        self.get().zoom = zoom;
    }

    /// Takes the largest window that the screen has room for, in points at a zoom of 100 %. It is not saved.
    pub fn set_room(&self, room: Vec2) {
        *self.room.lock().unwrap_or_else(PoisonError::into_inner) = room;
    }

    /// The zooms at which the smallest window fits the screen; the least of all in any case.
    pub fn zooms(&self) -> impl Iterator<Item = f32> {
        let most = (self.room() / self.layout.min_size()).min_elem().max(Self::ZOOMS[0]);
        Self::ZOOMS.into_iter().filter(move |zoom| *zoom <= most)
    }

    /// As much of `size` as fits the screen at `zoom`.
    pub fn fitted(&self, size: Vec2, zoom: f32) -> Vec2 {
        self.layout.allowed(size.min((self.room() / zoom).floor()))
    }

    /// For before the window opens, so that its grip and its zoom are in reach. Text shrinks only where it must.
    pub fn fit_the_screen(&self) {
        self.set_zoom(self.zoom().min(self.zooms().fold(0.0, f32::max)));
        self.set_size(self.fitted(self.size(), self.zoom()));
    }

    fn room(&self) -> Vec2 {
        *self.room.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The fields of a saved state. Those at their default are left out.
    pub fn save(&self) -> impl Iterator<Item = (String, String)> {
        let fields = |Remembered { size, zoom, preset }: Remembered, timing: Timing| {
            let size = format!("{}x{}", size.x, size.y);
            [
                (SIZE_KEY, size),
                (ZOOM_KEY, zoom.to_string()),
                (PRESET_KEY, preset),
                (TIMING_KEY, timing.id().into()),
            ]
        };
        let defaults = fields(Remembered::new(self.layout), Timing::default());
        let pairs = fields(self.get().clone(), self.timing()).into_iter().zip(defaults);
        pairs.filter(|(field, default)| field != default).map(|((key, value), _)| (key.to_owned(), value))
    }

    /// Takes the fields of a state from any source. What is missing or unusable goes to its default.
    pub fn load(&self, fields: &BTreeMap<String, String>) {
        let number = |text: &str| text.parse().ok().filter(|number: &f32| number.is_finite());
        let size = |text: &String| text.split_once('x').and_then(|(x, y)| Some(vec2(number(x)?, number(y)?)));
        let zoom = fields.get(ZOOM_KEY).and_then(|text| number(text));
        let is_saved = |timing: &Timing| fields.get(TIMING_KEY).is_some_and(|id| id == timing.id());
        self.set_timing(Timing::ALL.into_iter().find(is_saved).unwrap_or_default());
        let layout = self.layout;
        *self.get() = Remembered {
            size: fields
                .get(SIZE_KEY)
                .and_then(size)
                .map_or(layout.default_size(), |size| layout.allowed(size)),
            zoom: zoom.filter(|zoom| Self::ZOOMS.contains(zoom)).unwrap_or(1.0),
            preset: fields
                .get(PRESET_KEY)
                .iter()
                .flat_map(|name| name.chars())
                .take(MAX_NAME_CHARS)
                .collect(),
        };
    }

    /// The user's choice.
    pub fn timing(&self) -> Timing {
        Timing::ALL[self.timing.load(Relaxed)]
    }

    pub fn set_timing(&self, timing: Timing) {
        self.timing.store(timing as usize, Relaxed);
    }

    /// What [`Timing::Auto`] stands for in this host.
    pub fn host_timing(&self) -> Timing {
        if self.host_goes_by_output.load(Relaxed) { Timing::Output } else { Timing::Input }
    }

    pub fn set_host_timing(&self, timing: Timing) {
        self.host_goes_by_output.store(timing == Timing::Output, Relaxed);
    }

    #[inline]
    pub fn is_timed_by_output(&self) -> bool {
        Timing::Output == if self.timing() == Timing::Auto { self.host_timing() } else { self.timing() }
    }

    pub(super) fn get(&self) -> MutexGuard<'_, Remembered> {
        self.remembered.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn loaded(size: &str, zoom: &str, preset: &str) -> Remembered {
        let memory = Memory::default();
        let fields = [(SIZE_KEY, size), (ZOOM_KEY, zoom), (PRESET_KEY, preset)];
        memory.load(&fields.map(|(key, value)| (key.to_owned(), value.to_owned())).into());
        memory.get().clone()
    }

    #[test]
    fn what_is_saved_comes_back() {
        let (saved, restored) = (Memory::default(), Memory::default());
        assert_eq!(saved.save().count(), 0);
        *saved.get() = Remembered { size: vec2(1234.0, 700.0), zoom: 1.5, preset: "\"мой\" 1x2\n".into() };
        saved.set_timing(Timing::Output);
        restored.load(&saved.save().collect());
        assert_eq!((&*restored.get(), restored.timing()), (&*saved.get(), Timing::Output));
    }

    #[test]
    fn a_window_opens_as_large_as_it_was_and_no_larger_than_the_screen() {
        // What a taskbar and a host's frame leave of 1366 × 768, of 1920 × 1080 at 150 %, and of the same at 100 %.
        let cases = [
            (vec2(1350.0, 640.0), 1.0, (vec2(1180.0, 640.0), 1.0)),
            (vec2(1264.0, 592.0), 1.0, (vec2(1180.0, 657.0), 0.9)),
            (vec2(1904.0, 952.0), 1.0, (vec2(1180.0, 760.0), 1.0)),
            (vec2(1904.0, 952.0), 2.0, (vec2(1180.0, 760.0), 1.25)),
            (Vec2::ZERO, 2.0, (vec2(1000.0, 640.0), 0.7)),
        ];
        for (room, saved_zoom, expected) in cases {
            let memory = Memory::default();
            memory.set_zoom(saved_zoom);
            memory.set_room(room);
            memory.fit_the_screen();
            assert_eq!((memory.size(), memory.zoom()), expected, "{room}");
        }
    }

    #[test]
    fn unusable_fields_give_a_usable_window() {
        for junk in ["", "x", "NaN", "NaNxNaN", "infx5", "0", "-1", "1e30", "{\"a\":1}", "1x2x3"] {
            assert_eq!(loaded(junk, junk, ""), Remembered::new(Layout::Full), "{junk}");
        }
        assert_eq!(loaded("-5x0", "", "").size, Layout::Full.min_size());
        assert_eq!(loaded("1e30x99999", "", "").size, Memory::MAX_SIZE);
        assert_eq!(loaded("", "", &"é".repeat(100_000)).preset.chars().count(), MAX_NAME_CHARS);
    }
}
