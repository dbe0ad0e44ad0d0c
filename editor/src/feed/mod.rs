//! Carries audio from the audio thread to the window, with no lock and no allocation.

mod tap;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use atomic_float::AtomicF32;
use crossbeam::queue::ArrayQueue;
use unpan_engine::{EQ_BANDS, SLOTS};

use crate::stem::ALL as STEMS;
pub use tap::Tap;

/// Samples in one piece of a queue.
const PIECE: usize = 256;
/// Half a second at 48 kHz. When the window falls further behind, it misses some.
const PIECES: usize = 96;

pub(crate) const STEM_CHANNELS: usize = 2 * STEMS.len();

const NO_BAND: usize = usize::MAX;

type Queue<const CHANNELS: usize> = ArrayQueue<[[f32; PIECE]; CHANNELS]>;

/// What the audio thread and the window share.
pub struct Feed {
    /// Windows that are open. A host may open the next before the last is gone.
    viewers: AtomicUsize,
    /// The one slot whose output is wanted, or `SLOTS` for none.
    watched_slot: AtomicUsize,
    /// The equaliser band that plays alone, counted through all slots.
    soloed_band: AtomicUsize,
    wants_instruments: AtomicBool,
    /// Both channels of each stem. The instruments are silent unless they are wanted.
    pub(crate) stems: Queue<STEM_CHANNELS>,
    pub(crate) slot: Queue<2>,
    pub(crate) output: Queue<2>,
    /// The output as it is before `listen` picks a part of it.
    pub(crate) whole_output: Queue<2>,
    /// The highest since the window last took them.
    pub(crate) output_peaks: [AtomicF32; 2],
    pub(crate) gain_reduction_db: AtomicF32,
    /// What the watched slot would put out with no gain reduction.
    pub(crate) unreduced_peak: AtomicF32,
    /// The highest since the window last took them, and −∞ if no audio has come.
    pub(crate) sidechain_db: AtomicF32,
    pub(crate) dip_db: AtomicF32,
    pub(crate) mix_dip_db: AtomicF32,
    pub(crate) gain_match_db: AtomicF32,
    pub(crate) sample_rate: AtomicF32,
    pub(crate) latency_samples: AtomicUsize,
    pub(crate) balance_db: AtomicF32,
    pub(crate) align_ms: AtomicF32,
}

impl Default for Feed {
    fn default() -> Self {
        Self {
            viewers: AtomicUsize::new(0),
            watched_slot: AtomicUsize::new(SLOTS),
            soloed_band: AtomicUsize::new(NO_BAND),
            wants_instruments: false.into(),
            stems: Queue::new(PIECES),
            slot: Queue::new(PIECES),
            output: Queue::new(PIECES),
            whole_output: Queue::new(PIECES),
            output_peaks: Default::default(),
            gain_reduction_db: AtomicF32::default(),
            unreduced_peak: AtomicF32::default(),
            sidechain_db: AtomicF32::new(f32::NEG_INFINITY),
            dip_db: AtomicF32::new(f32::NEG_INFINITY),
            mix_dip_db: AtomicF32::default(),
            gain_match_db: AtomicF32::default(),
            sample_rate: AtomicF32::new(48_000.0),
            latency_samples: AtomicUsize::new(0),
            balance_db: AtomicF32::default(),
            align_ms: AtomicF32::default(),
        }
    }
}

/// Keeps the audio coming for as long as it lives.
pub(crate) struct Viewer(Arc<Feed>);

impl Viewer {
    pub fn new(feed: Arc<Feed>) -> Self {
        // What an earlier window left is long past.
        while feed.stems.pop().is_some() {}
        for queue in [&feed.slot, &feed.output, &feed.whole_output] {
            while queue.pop().is_some() {}
        }
        [&feed.sidechain_db, &feed.dip_db].iter().for_each(|level| level.store(f32::NEG_INFINITY, Relaxed));
        feed.output_peaks.iter().for_each(|peak| peak.store(0.0, Relaxed));
        feed.viewers.fetch_add(1, Relaxed);
        Self(feed)
    }

    pub fn watch_slot(&self, slot: Option<usize>) {
        self.0.watched_slot.store(slot.unwrap_or(SLOTS), Relaxed);
    }

    pub fn watch_instruments(&self, is_watched: bool) {
        self.0.wants_instruments.store(is_watched, Relaxed);
    }

    /// Takes a slot and a band of its equaliser.
    pub fn solo_band(&self, band: Option<(usize, usize)>) {
        self.0.soloed_band.store(band.map_or(NO_BAND, |(slot, band)| slot * EQ_BANDS + band), Relaxed);
    }
}

impl std::ops::Deref for Viewer {
    type Target = Feed;

    fn deref(&self) -> &Feed {
        &self.0
    }
}

impl Drop for Viewer {
    fn drop(&mut self) {
        self.solo_band(None);
        self.0.viewers.fetch_sub(1, Relaxed);
    }
}

pub(crate) fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}
