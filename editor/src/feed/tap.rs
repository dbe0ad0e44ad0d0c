//! Fills the feed on the audio thread.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use unpan_engine::{EQ_BANDS, Engine, Probe, Stem};

use super::{Feed, NO_BAND, PIECE, Queue, STEM_CHANNELS, STEMS, peak};

/// The engine works in shorter pieces than this, in samples.
const LONGEST_HELD: usize = 1024;

/// The audio thread's end of a [`Feed`]. While no window is open, it only reads two numbers.
pub struct Tap {
    feed: Arc<Feed>,
    /// The engine shows the stems one by one, and they wait here to go on together. Each has its length.
    held: Box<[([[f32; LONGEST_HELD]; 2], usize); STEMS.len()]>,
    stems: Gatherer<STEM_CHANNELS>,
    slot: Gatherer<2>,
    output: Gatherer<2>,
    whole_output: Gatherer<2>,
}

impl Tap {
    pub fn new(feed: Arc<Feed>, sample_rate: f32) -> Self {
        feed.sample_rate.store(sample_rate, Relaxed);
        Self {
            feed,
            held: Box::new([([[0.0; LONGEST_HELD]; 2], 0); STEMS.len()]),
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

    fn pass_stems_on(&mut self) {
        static SILENCE: [f32; LONGEST_HELD] = [0.0; LONGEST_HELD];
        let longest = self.held.iter().fold(0, |longest, (_, length)| longest.max(*length));
        let channel = |index: usize| match &self.held[index / 2] {
            (_, 0) => &SILENCE[..longest],
            (signal, length) => &signal[index % 2][..*length],
        };
        self.stems.push(std::array::from_fn(channel), &self.feed.stems);
        self.held.iter_mut().for_each(|(_, length)| *length = 0);
    }

    #[inline]
    fn is_watched(&self) -> bool {
        self.feed.viewers.load(Relaxed) > 0
    }
}

impl Probe for Tap {
    fn wants_instruments(&self) -> bool {
        self.feed.wants_instruments.load(Relaxed)
    }

    fn stem(&mut self, stem: Stem, signal: [&[f32]; 2]) {
        if let Some((held, length)) = self.held.get_mut(stem as usize) {
            *length = signal[0].len().min(signal[1].len()).min(LONGEST_HELD);
            for (held, channel) in held.iter_mut().zip(signal) {
                held[..*length].copy_from_slice(&channel[..*length]);
            }
        }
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

    fn mix_dip(&mut self, dip_db: f32) {
        self.feed.mix_dip_db.store(dip_db, Relaxed);
    }

    fn output(&mut self, output: [&[f32]; 2]) {
        self.whole_output.push(output, &self.feed.whole_output);
        self.pass_stems_on();
    }

    fn gain_match(&mut self, gain_db: f32) {
        self.feed.gain_match_db.store(gain_db, Relaxed);
    }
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
    use crate::feed::Viewer;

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
