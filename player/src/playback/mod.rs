//! From a song, or the computer's sound, to a device's callback. It knows no device and no window.
//!
//! ```text
//! reader ─┐ ┌─────────────────── renderer ────────────────────┐
//!         ├─┤ chain: engine, key and speed → delivery: rate   ├─ ring ─ outlet
//! inlet ──┘ └─────────────────────────────────────────────────┘
//! ```
//!
//! Only the inlet and the outlet run in callbacks, and only they keep an audio thread's rules.

mod chain;
mod delivery;
mod drift;
mod limiter;
mod outlet;
mod reader;
mod renderer;

use std::f32::consts::PI;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};
use std::sync::mpsc::{Sender, channel};
use std::thread::Thread;

use rtrb::RingBuffer;
use unpan_editor::Feed;

use crate::events::Events;
use crate::sound::Controls;
use delivery::Delivery;
use outlet::Signals;
pub use outlet::{Inlet, Outlet};
use reader::Reader;
use renderer::{Command, Renderer, Source};

/// A left and a right channel.
type Block = [Vec<f32>; 2];

/// The length of every fade: at a start, a stop, and the seam of a loop.
const FADE_SECONDS: f64 = 0.005;
const RING_SECONDS: usize = 2;

fn fade_frames(rate: u32) -> usize {
    (FADE_SECONDS * f64::from(rate)).ceil() as usize
}

/// Rises smoothly from 0 to 1 over `frames`.
fn fade(frame: usize, frames: usize) -> f32 {
    0.5 - 0.5 * (PI * frame as f32 / frames as f32).cos()
}

/// Where a take starts.
#[derive(Clone, Copy, Default)]
struct Cue {
    take: u32,
    seconds: f64,
}

impl Cue {
    /// How far the take has come, in seconds of the song.
    fn heard(self, signals: &Signals) -> f64 {
        let has_begun = signals.heard_take.load(Acquire) == self.take;
        if has_begun { f64::from_bits(signals.heard_seconds.load(Relaxed)) } else { self.seconds }
    }
}

/// Where devices plug in. Each new one takes the place of the last.
#[derive(Clone)]
pub struct Ports {
    commands: Sender<Command>,
    renderer: Thread,
    signals: Arc<Signals>,
}

impl Ports {
    pub fn output(&self, rate: u32) -> Outlet {
        let (producer, consumer) = RingBuffer::new(RING_SECONDS * rate as usize);
        self.send(Command::Output(Box::new(Delivery::new(producer, rate))));
        Outlet::new(consumer, self.signals.clone(), rate)
    }

    pub fn input(&self, rate: u32) -> Inlet {
        let (ring, consumer) = RingBuffer::new(RING_SECONDS * rate as usize);
        self.send(Command::Input(consumer, rate));
        Inlet { ring, renderer: self.renderer.clone() }
    }

    fn send(&self, command: Command) {
        _ = self.commands.send(command);
        self.renderer.unpark();
    }
}

pub struct Playback {
    pub ports: Ports,
    events: Events,
    cue: Cue,
}

impl Playback {
    pub fn start(controls: Controls, feed: Arc<Feed>, events: Events) -> Self {
        let (signals, (commands, received)) = (Arc::new(Signals::default()), channel());
        let renderer = Renderer::new(signals.clone(), controls, feed, events.clone());
        let renderer = std::thread::spawn(|| renderer.run(received)).thread().clone();
        let mut playback = Self { ports: Ports { commands, renderer, signals }, events, cue: Cue::default() };
        playback.stop();
        playback
    }

    pub fn play_song(&mut self, path: PathBuf, seconds: f64, looped: Option<Range<f64>>) {
        let reader = Reader::open(path, self.events.clone());
        reader.set_loop(looped);
        self.play(Source::Song(reader), seconds);
    }

    pub fn play_input(&mut self) {
        self.play(Source::Live, 0.0);
    }

    pub fn stop(&mut self) {
        self.play(Source::Nothing, 0.0);
    }

    fn play(&mut self, source: Source, seconds: f64) {
        let cue = self.next_take(seconds);
        self.ports.send(Command::Play(source, cue));
    }

    pub fn seek(&mut self, seconds: f64) {
        let cue = self.next_take(seconds);
        self.ports.send(Command::Seek(cue));
    }

    fn next_take(&mut self, seconds: f64) -> Cue {
        self.cue = Cue { take: self.ports.signals.take.fetch_add(1, AcqRel) + 1, seconds };
        self.cue
    }

    pub fn set_loop(&self, seconds: Option<Range<f64>>) {
        self.ports.send(Command::Loop(seconds));
    }

    pub fn set_paused(&self, is_paused: bool) {
        self.ports.signals.is_paused.store(is_paused, Relaxed);
        self.ports.renderer.unpark();
    }

    pub fn is_paused(&self) -> bool {
        self.ports.signals.is_paused.load(Relaxed)
    }

    /// The place in the song that the device was last given.
    pub fn seconds(&self) -> f64 {
        self.cue.heard(&self.ports.signals)
    }

    pub fn has_ended(&self) -> bool {
        self.ports.signals.played_take.load(Acquire) == self.cue.take
    }
}

impl Drop for Playback {
    fn drop(&mut self) {
        self.ports.send(Command::Quit);
    }
}
