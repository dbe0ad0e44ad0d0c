//! Carries audio from the audio thread to the window, with no lock and no allocation.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF32;
use crossbeam::queue::ArrayQueue;
use unpan_engine::{EQ_BANDS, Engine, Probe, SLOTS, Stems};

/// Samples in one piece of a queue.
const PIECE: usize = 256;
/// Half a second at 48 kHz. When the window falls further behind, it misses some.
const PIECES: usize = 96;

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
    pub(super) stems: Queue<6>,
    pub(super) slot: Queue<2>,
    pub(super) output: Queue<2>,
    /// The output as it is before `listen` picks a part of it.
    pub(super) whole_output: Queue<2>,
    /// The highest since the window last took them.
    pub(super) output_peaks: [AtomicF32; 2],
    pub(super) gain_reduction_db: AtomicF32,
    /// What the watched slot would put out with no gain reduction.
    pub(super) unreduced_peak: AtomicF32,
    /// The highest since the window last took them, and −∞ if no audio has come.
    pub(super) sidechain_db: AtomicF32,
    pub(super) dip_db: AtomicF32,
    pub(super) gain_match_db: AtomicF32,
    pub(super) sample_rate: AtomicF32,
    pub(super) latency_samples: AtomicUsize,
    pub(super) balance_db: AtomicF32,
    pub(super) align_ms: AtomicF32,
}

impl Default for Feed {
    fn default() -> Self {
        Self {
            viewers: AtomicUsize::new(0),
            watched_slot: AtomicUsize::new(SLOTS),
            soloed_band: AtomicUsize::new(NO_BAND),
            stems: Queue::new(PIECES),
            slot: Queue::new(PIECES),
            output: Queue::new(PIECES),
            whole_output: Queue::new(PIECES),
            output_peaks: Default::default(),
            gain_reduction_db: AtomicF32::default(),
            unreduced_peak: AtomicF32::default(),
            sidechain_db: AtomicF32::new(f32::NEG_INFINITY),
            dip_db: AtomicF32::new(f32::NEG_INFINITY),
            gain_match_db: AtomicF32::default(),
            sample_rate: AtomicF32::new(48_000.0),
            latency_samples: AtomicUsize::new(0),
            balance_db: AtomicF32::default(),
            align_ms: AtomicF32::default(),
        }
    }
}

/// Keeps the audio coming for as long as it lives.
pub(super) struct Viewer(Arc<Feed>);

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

/// The audio thread's end of a [`Feed`]. While no window is open, it only reads two numbers.
pub struct Tap {
    feed: Arc<Feed>,
    stems: Gatherer<6>,
    slot: Gatherer<2>,
    output: Gatherer<2>,
    whole_output: Gatherer<2>,
}

impl Tap {
    pub fn new(feed: Arc<Feed>, sample_rate: f32) -> Self {
        feed.sample_rate.store(sample_rate, Relaxed);
        Self {
            feed,
            stems: Gatherer::new(),
            slot: Gatherer::new(),
            output: Gatherer::new(),
            whole_output: Gatherer::new(),
        }
    }

    /// For whenever the engine gets new settings, so that a window that opens later knows it too.
    pub fn report_latency(&self, engine: &Engine) {
        self.feed.latency_samples.store(engine.latency(), Relaxed);
    }

    /// For before each block: tells the engine what the window asks of it that is no parameter.
    #[inline]
    pub fn steer(&self, engine: &mut Engine) {
        let band = self.feed.soloed_band.load(Relaxed);
        engine.solo_band((band != NO_BAND).then_some((band / EQ_BANDS, band % EQ_BANDS)));
    }

    /// What to hand to [`Engine::process_with`].
    #[inline]
    pub fn probe(&mut self) -> Option<&mut dyn Probe> {
        if self.is_watched() { Some(self) } else { None }
    }

    /// For after each block, with the one or two channels of the main output.
    #[inline]
    pub fn report_output(&mut self, engine: &Engine, channels: &[&mut [f32]]) {
        if let (true, Some(left), Some(right)) = (self.is_watched(), channels.first(), channels.last()) {
            self.output.push([left, right], &self.feed.output);
            for (highest, channel) in self.feed.output_peaks.iter().zip([left, right]) {
                highest.fetch_max(peak(channel), Relaxed);
            }
            let (balance_db, align_ms) = engine.alignment();
            self.feed.balance_db.store(balance_db, Relaxed);
            self.feed.align_ms.store(align_ms, Relaxed);
        }
    }

    #[inline]
    fn is_watched(&self) -> bool {
        self.feed.viewers.load(Relaxed) > 0
    }
}

impl Probe for Tap {
    fn separated(&mut self, Stems { left, center, right }: Stems<&[f32]>) {
        self.stems.push([left[0], left[1], center[0], center[1], right[0], right[1]], &self.feed.stems);
    }

    fn slot(&mut self, index: usize, output: [&[f32]; 2], gain_reduction_db: f32) {
        if index == self.feed.watched_slot.load(Relaxed) {
            self.slot.push(output, &self.feed.slot);
            self.feed.gain_reduction_db.fetch_max(gain_reduction_db, Relaxed);
            let peak = peak(output[0]).max(peak(output[1]));
            self.feed.unreduced_peak.fetch_max(peak * 10f32.powf(gain_reduction_db / 20.0), Relaxed);
        }
    }

    fn ducking(&mut self, sidechain_db: f32, dip_db: f32) {
        self.feed.sidechain_db.fetch_max(sidechain_db, Relaxed);
        self.feed.dip_db.fetch_max(dip_db, Relaxed);
    }

    fn output(&mut self, output: [&[f32]; 2]) {
        self.whole_output.push(output, &self.feed.whole_output);
    }

    fn gain_match(&mut self, gain_db: f32) {
        self.feed.gain_match_db.store(gain_db, Relaxed);
    }
}

pub(super) fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// Makes whole pieces out of blocks of any length.
struct Gatherer<const CHANNELS: usize> {
    piece: Box<[[f32; PIECE]; CHANNELS]>,
    filled: usize,
}

impl<const CHANNELS: usize> Gatherer<CHANNELS> {
    fn new() -> Self {
        Self { piece: Box::new([[0.0; PIECE]; CHANNELS]), filled: 0 }
    }

    fn push(&mut self, mut channels: [&[f32]; CHANNELS], queue: &Queue<CHANNELS>) {
        while let count @ 1.. = channels.iter().fold(PIECE - self.filled, |count, rest| count.min(rest.len()))
        {
            for (piece, rest) in self.piece.iter_mut().zip(&mut channels) {
                piece[self.filled..][..count].copy_from_slice(&rest[..count]);
                *rest = &rest[count..];
            }
            self.filled = (self.filled + count) % PIECE;
            if self.filled == 0 && !queue.is_full() {
                // Only this thread pushes, so there is room, and it never waits for the window's thread.
                let _ = queue.push(*self.piece);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_of_any_length_arrive_whole_and_in_order() {
        let ramp: Vec<f32> = (0..4 * PIECE).map(|n| n as f32).collect();
        for block in [1, 100, PIECE, 3 * PIECE + 1] {
            let (queue, mut gatherer) = (Queue::new(4), Gatherer::new());
            ramp.chunks(block).for_each(|block| gatherer.push([block], &queue));
            assert_eq!(queue.into_iter().flatten().flatten().collect::<Vec<_>>(), ramp);
        }
    }

    #[test]
    fn nothing_is_copied_unless_a_window_is_open() {
        let feed = Arc::new(Feed::default());
        let engine = Engine::new(48_000.0, &Default::default()).unwrap();
        let mut tap = Tap::new(feed.clone(), 48_000.0);
        let mut play = || {
            tap.report_output(&engine, &[&mut [0.5; PIECE]]);
            (tap.probe().is_some(), feed.output.len())
        };
        assert_eq!(play(), (false, 0));
        let viewer = Viewer::new(feed.clone());
        assert_eq!(play(), (true, 1));
        drop(viewer);
        assert_eq!(play(), (false, 1));
    }
}
