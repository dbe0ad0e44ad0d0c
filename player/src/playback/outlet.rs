//! All that runs in a device's callback. Nothing here allocates, locks or waits.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, AtomicUsize};
use std::thread::Thread;

use rtrb::{Consumer, Producer};

use super::{fade, fade_frames};

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub samples: [f32; 2],
    /// Its place in the song.
    pub seconds: f64,
    pub take: u32,
    /// The song's first, which needs no fade.
    pub is_first: bool,
}

/// What the outlet shares with the other threads. A take is all that plays from one seek to the next.
#[derive(Default)]
pub(super) struct Signals {
    /// Frames of earlier takes fade out, and are dropped.
    pub take: AtomicU32,
    pub is_paused: AtomicBool,
    /// How many frames must wait before sound starts.
    pub cushion: AtomicUsize,
    /// The last take whose end has been rendered, and the last whose end has been played.
    pub rendered_take: AtomicU32,
    pub played_take: AtomicU32,
    /// The frame last played. The seconds are the bits of an `f64`.
    pub heard_take: AtomicU32,
    pub heard_seconds: AtomicU64,
    /// The fewest frames that have waited, since this was last taken.
    pub lowest: AtomicUsize,
    pub dropouts: AtomicU32,
}

/// Hands rendered sound to a device. Wherever the sound starts or stops, it fades.
pub struct Outlet {
    ring: Consumer<Frame>,
    signals: Arc<Signals>,
    fade_frames: usize,
    /// From 0, silence, to `fade_frames`.
    level: usize,
    is_rising: bool,
}

impl Outlet {
    pub(super) fn new(ring: Consumer<Frame>, signals: Arc<Signals>, rate: u32) -> Self {
        Self { ring, signals, fade_frames: fade_frames(rate), level: 0, is_rising: false }
    }

    /// Whether sound is at hand, for a consumer that can wait as no device can. While silent, it drops what is stale.
    pub fn is_ready(&mut self) -> bool {
        let take = self.signals.take.load(Acquire);
        self.drop_stale(take);
        let is_rendered = self.signals.rendered_take.load(Acquire) == take;
        match self.ring.peek() {
            // It serves to fade out. In silence it has only just come, and will be dropped.
            Ok(frame) if frame.take < take => self.level > 0,
            Ok(_) => is_rendered || self.waiting() >= self.signals.cushion.load(Relaxed),
            Err(_) => is_rendered,
        }
    }

    /// Frames that are rendered and not yet played.
    pub fn waiting(&self) -> usize {
        self.ring.slots()
    }

    fn drop_stale(&mut self, take: u32) {
        while self.level == 0 && self.ring.peek().is_ok_and(|frame| frame.take < take) {
            _ = self.ring.pop();
        }
    }

    /// The next frame's left and right sample.
    pub fn pull(&mut self) -> [f32; 2] {
        let take = self.signals.take.load(Acquire);
        self.drop_stale(take);
        let signals = &*self.signals;
        let (is_rendered, is_paused) =
            (signals.rendered_take.load(Acquire) == take, signals.is_paused.load(Relaxed));
        let waiting = self.waiting();
        if self.level == 0 && (is_paused || !is_rendered && waiting < signals.cushion.load(Relaxed)) {
            return [0.0; 2];
        }
        let Ok(frame) = self.ring.pop() else {
            self.level = 0;
            if is_rendered {
                signals.played_take.store(take, Release);
            }
            return [0.0; 2];
        };
        // A fade that has begun is finished.
        if self.level == 0 || self.level == self.fade_frames {
            let is_wanted = frame.take >= take && !is_paused;
            let is_starved = waiting <= self.fade_frames && !is_rendered;
            signals.dropouts.fetch_add(u32::from(is_wanted && is_starved && self.level > 0), Relaxed);
            self.is_rising = is_wanted && !is_starved;
        }
        self.level = match self.is_rising {
            true if frame.is_first => self.fade_frames,
            true => self.fade_frames.min(self.level + 1),
            false => self.level.saturating_sub(1),
        };
        signals.lowest.fetch_min(waiting, Relaxed);
        signals.heard_seconds.store(frame.seconds.to_bits(), Relaxed);
        signals.heard_take.store(frame.take, Release);
        if self.level == self.fade_frames {
            return frame.samples;
        }
        let gain = fade(self.level, self.fade_frames);
        frame.samples.map(|sample| sample * gain)
    }
}

/// Takes the computer's sound from a device.
pub struct Inlet {
    pub(super) ring: Producer<[f32; 2]>,
    pub(super) renderer: Thread,
}

impl Inlet {
    /// What finds no room is lost.
    pub fn push(&mut self, frames: impl Iterator<Item = [f32; 2]>) {
        frames.for_each(|frame| _ = self.ring.push(frame));
        self.renderer.unpark();
    }
}
