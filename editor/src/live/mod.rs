//! Works the audio from the feed into what the displays show.

mod ducking;
mod meter;
mod picture;
mod spectrum;
mod spread;
mod stems;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use unpan_analysis::Correlation;
use unpan_engine::{Settings, Stem};

pub use ducking::{Ducking, Reading};
pub use meter::Meter;
pub use picture::{EXTENT, MixPicture, StemPicture};
pub use spectrum::Spectrum;
pub use spread::Spread;
pub use stems::{Layer, Stems};

use super::feed::{STEM_CHANNELS, Viewer, peak};
use super::{Feed, stem};

/// −100 dBFS.
const SILENCE: f32 = 1e-5;
/// Hosts deliver audio in bursts, so only a gap this long, in seconds, means that it has stopped.
const STOPPED_SECONDS: f64 = 0.4;
const SCOPE_SAMPLES: usize = 3072;
const CORRELATION_SECONDS: f32 = 0.3;
/// The length of the compressor's and the ducking's traces.
pub const TRACE_SECONDS: f64 = 4.0;

/// What is in view. Nothing else is analysed.
#[derive(Clone, Copy)]
pub struct Watched {
    pub slot: Option<usize>,
    /// In place of the field.
    pub large_eq: bool,
}

pub struct Live {
    feed: Viewer,
    pub sample_rate: f32,
    /// In seconds.
    pub time: f64,
    last_sound: Option<f64>,
    pub stems: Stems,
    pub spread: Spread,
    /// After their faders and the ducking.
    stem_meters: [Meter; stem::ALL.len()],
    pub output_meter: Meter,
    /// Mid and Side of the output, as its two channels.
    pub mid_side_meter: Meter,
    pub mid_side_spectrum: Spectrum,
    pub ducking: Ducking,
    /// The latest samples of the output.
    pub scope: VecDeque<[f32; 2]>,
    pub correlation: Correlation,
    watched_slot: Option<usize>,
    pub slot_spectrum: Spectrum,
    /// The watched slot's gain reduction: time, and dB.
    pub reduction: VecDeque<(f64, f32)>,
    /// Its output as it would be without that: the input, and the make-up.
    pub unreduced_meter: Meter,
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
            mid_side_meter: Meter::default(),
            mid_side_spectrum: Spectrum::new(sample_rate),
            ducking: Ducking::default(),
            scope: VecDeque::new(),
            correlation: Correlation::default(),
            watched_slot: None,
            slot_spectrum: Spectrum::new(sample_rate),
            reduction: VecDeque::new(),
            unreduced_meter: Meter::default(),
        }
    }

    /// Takes all the audio that has come since the last frame.
    pub fn update(&mut self, time: f64, settings: &Settings, watched: Watched) {
        let elapsed = (time - self.time) as f32;
        self.time = time;
        let sample_rate = self.feed.sample_rate.load(Relaxed);
        if sample_rate != self.sample_rate {
            (self.sample_rate, self.stems) = (sample_rate, Stems::new(sample_rate));
            self.slot_spectrum = Spectrum::new(sample_rate);
            self.mid_side_spectrum = Spectrum::new(sample_rate);
        }
        let [dip_db, sidechain_db] =
            [&self.feed.dip_db, &self.feed.sidechain_db].map(|level| level.swap(f32::NEG_INFINITY, Relaxed));
        let mix_dip_db = self.feed.mix_dip_db.load(Relaxed);
        self.ducking.update(Reading { time, sidechain_db, dip_db, mix_dip_db });
        self.take_stems(elapsed, settings, !watched.large_eq);
        self.take_output(elapsed);
        self.take_mid_and_side(elapsed, watched.large_eq);
        self.take_slot(elapsed, watched.slot);
    }

    /// Plays only the region of one slot's equaliser band, until it is given `None`.
    pub fn solo_band(&self, band: Option<(usize, usize)>) {
        self.feed.solo_band(band);
    }

    pub fn levels_db(&self, stem: Stem) -> [f32; 2] {
        self.stem_meters[stem as usize].levels_db
    }

    pub fn gain_match_db(&self) -> f32 {
        self.feed.gain_match_db.load(Relaxed)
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
        self.silent_for().is_some_and(|seconds| seconds < TRACE_SECONDS)
            || !self.output_meter.is_at_rest()
            || self.ducking.is_moving()
    }

    pub fn latency_samples(&self) -> usize {
        self.feed.latency_samples.load(Relaxed)
    }

    /// The balance in dB and the delay in ms that the engine is using.
    pub fn alignment(&self) -> [f32; 2] {
        [self.feed.balance_db.load(Relaxed), self.feed.align_ms.load(Relaxed)]
    }

    fn take_stems(&mut self, elapsed: f32, settings: &Settings, for_field: bool) {
        self.feed.watch_instruments(settings.separates_voice());
        let mut peaks = [0.0f32; STEM_CHANNELS];
        // Counted first, so that a host that renders faster than real time cannot keep the frame from ending.
        for piece in (0..self.feed.stems.len()).filter_map(|_| self.feed.stems.pop()) {
            for (highest, channel) in peaks.iter_mut().zip(&piece) {
                *highest = highest.max(peak(channel));
            }
            let channels = piece.each_ref().map(|channel| &channel[..]);
            self.spread.push(std::array::from_fn(|index| channels[index]), self.sample_rate);
            if for_field {
                self.stems.push(channels, stem::split(settings));
            }
        }
        if peaks.iter().any(|peak| *peak > SILENCE) {
            self.last_sound = Some(self.time);
        }
        for ((meter, peaks), stem) in self.stem_meters.iter_mut().zip(peaks.chunks(2)).zip(stem::ALL) {
            let gain = settings.stem_gain(stem) * 10f32.powf(-self.ducking.dip_db_of(stem, settings) / 20.0);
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

    fn take_mid_and_side(&mut self, elapsed: f32, for_spectrum: bool) {
        let mut peaks = [0.0f32; 2];
        for [mut mid, mut side] in
            (0..self.feed.whole_output.len()).filter_map(|_| self.feed.whole_output.pop())
        {
            for (first, second) in mid.iter_mut().zip(&mut side) {
                (*first, *second) = (0.5 * (*first + *second), 0.5 * (*first - *second));
                peaks = [peaks[0].max(first.abs()), peaks[1].max(second.abs())];
            }
            if for_spectrum {
                self.mid_side_spectrum.push([&mid, &side]);
            }
        }
        self.mid_side_meter.update(peaks, elapsed);
        if self.mid_side_meter.silent_for() > STOPPED_SECONDS as f32 {
            self.mid_side_spectrum.fade(elapsed);
        }
    }

    fn take_slot(&mut self, elapsed: f32, slot: Option<usize>) {
        if slot != self.watched_slot {
            self.watched_slot = slot;
            self.feed.watch_slot(slot);
            while self.feed.slot.pop().is_some() {}
            self.slot_spectrum.fade(f32::INFINITY);
            self.reduction.clear();
            self.unreduced_meter = Meter::default();
            [&self.feed.unreduced_peak, &self.feed.gain_reduction_db]
                .iter()
                .for_each(|old| old.store(0.0, Relaxed));
        }
        self.unreduced_meter.update([self.feed.unreduced_peak.swap(0.0, Relaxed); 2], elapsed);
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
        self.reduction.retain(|(time, _)| self.time - time < TRACE_SECONDS);
    }
}
