//! Works the audio from the feed into what the displays show.

mod meter;
mod picture;
mod spectrum;
mod spread;
mod stems;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use unpan_analysis::Correlation;
use unpan_engine::Settings;

pub use meter::Meter;
pub use picture::Picture;
pub use spectrum::Spectrum;
pub use spread::Spread;
pub use stems::Stems;

use super::Feed;
use super::feed::Viewer;

/// −100 dBFS.
const SILENCE: f32 = 1e-5;
/// Hosts deliver audio in bursts, so only a gap this long, in seconds, means that it has stopped.
const STOPPED_SECONDS: f64 = 0.4;
const SCOPE_SAMPLES: usize = 3072;
const CORRELATION_SECONDS: f32 = 0.3;
/// The length of the compressor's trace.
pub const REDUCTION_SECONDS: f64 = 4.0;

pub struct Live {
    feed: Viewer,
    pub sample_rate: f32,
    /// In seconds.
    pub time: f64,
    last_sound: Option<f64>,
    pub stems: Stems,
    pub spread: Spread,
    /// Left, Center and Right, after their faders.
    pub stem_meters: [Meter; 3],
    pub output_meter: Meter,
    /// The latest samples of the output.
    pub scope: VecDeque<[f32; 2]>,
    pub correlation: Correlation,
    watched_slot: Option<usize>,
    pub slot_spectrum: Spectrum,
    /// The watched slot's gain reduction: time, and dB.
    pub reduction: VecDeque<(f64, f32)>,
}

impl Live {
    pub fn new(feed: Arc<Feed>) -> Self {
        let sample_rate = feed.sample_rate.load(Relaxed);
        Self {
            feed: Viewer::new(feed),
            sample_rate,
            time: 0.0,
            last_sound: None,
            stems: Stems::new(sample_rate),
            spread: Spread::default(),
            stem_meters: Default::default(),
            output_meter: Meter::default(),
            scope: VecDeque::new(),
            correlation: Correlation::default(),
            watched_slot: None,
            slot_spectrum: Spectrum::new(sample_rate),
            reduction: VecDeque::new(),
        }
    }

    /// Takes all the audio that has come since the last frame.
    pub fn update(&mut self, time: f64, settings: &Settings, watched_slot: Option<usize>) {
        let elapsed = (time - self.time) as f32;
        self.time = time;
        let sample_rate = self.feed.sample_rate.load(Relaxed);
        if sample_rate != self.sample_rate {
            (self.sample_rate, self.stems) = (sample_rate, Stems::new(sample_rate));
            self.slot_spectrum = Spectrum::new(sample_rate);
        }
        self.take_stems(elapsed, settings);
        self.take_output(elapsed);
        self.take_slot(elapsed, watched_slot);
    }

    /// Seconds since the input last had sound, if it ever had.
    pub fn silent_for(&self) -> Option<f64> {
        self.last_sound.map(|time| self.time - time)
    }

    pub fn is_playing(&self) -> bool {
        self.silent_for().is_some_and(|seconds| seconds < STOPPED_SECONDS)
    }

    /// Whether any display is still moving.
    pub fn is_moving(&self) -> bool {
        self.silent_for().is_some_and(|seconds| seconds < REDUCTION_SECONDS)
            || !self.output_meter.is_at_rest()
    }

    pub fn latency_samples(&self) -> usize {
        self.feed.latency_samples.load(Relaxed)
    }

    /// The balance in dB and the delay in ms that the engine is using.
    pub fn alignment(&self) -> [f32; 2] {
        [self.feed.balance_db.load(Relaxed), self.feed.align_ms.load(Relaxed)]
    }

    fn take_stems(&mut self, elapsed: f32, settings: &Settings) {
        let mut peaks = [0.0f32; 6];
        // Counted first, so that a host that renders faster than real time cannot keep the frame from ending.
        for piece in (0..self.feed.stems.len()).filter_map(|_| self.feed.stems.pop()) {
            for (peak, channel) in peaks.iter_mut().zip(&piece) {
                *peak = channel.iter().fold(*peak, |peak, sample| peak.max(sample.abs()));
            }
            let channels = piece.each_ref().map(|channel| &channel[..]);
            self.spread.push(channels, self.sample_rate);
            self.stems.push(channels, settings.separates_voice());
        }
        if peaks.iter().any(|peak| *peak > SILENCE) {
            self.last_sound = Some(self.time);
        }
        for ((meter, peaks), gain) in
            self.stem_meters.iter_mut().zip(peaks.chunks(2)).zip(settings.stem_gains())
        {
            meter.update([peaks[0] * gain, peaks[1] * gain], elapsed);
        }
    }

    fn take_output(&mut self, elapsed: f32) {
        self.output_meter
            .update(self.feed.output_peaks.each_ref().map(|peak| peak.swap(0.0, Relaxed)), elapsed);
        for [left, right] in (0..self.feed.output.len()).filter_map(|_| self.feed.output.pop()) {
            self.correlation.fade((-(left.len() as f32) / self.sample_rate / CORRELATION_SECONDS).exp());
            self.correlation.push(&left, &right);
            self.scope.extend(left.into_iter().zip(right).map(<[f32; 2]>::from));
        }
        self.scope.drain(..self.scope.len().saturating_sub(SCOPE_SAMPLES));
        if self.output_meter.silent_for() > STOPPED_SECONDS as f32 {
            self.scope.clear();
            self.correlation = Correlation::default();
        }
    }

    fn take_slot(&mut self, elapsed: f32, slot: Option<usize>) {
        if slot != self.watched_slot {
            self.watched_slot = slot;
            self.feed.watch_slot(slot);
            while self.feed.slot.pop().is_some() {}
            self.slot_spectrum.fade(f32::INFINITY);
            self.reduction.clear();
        }
        let pieces = self.feed.slot.len();
        for [left, right] in (0..pieces).filter_map(|_| self.feed.slot.pop()) {
            self.slot_spectrum.push([&left, &right]);
        }
        let has_stopped = self.reduction.back().is_none_or(|(time, _)| self.time - time > STOPPED_SECONDS);
        if pieces > 0 {
            self.reduction.push_back((self.time, self.feed.gain_reduction_db.swap(0.0, Relaxed)));
        } else if has_stopped {
            self.slot_spectrum.fade(elapsed);
        }
        self.reduction.retain(|(time, _)| self.time - time < REDUCTION_SECONDS);
    }
}
