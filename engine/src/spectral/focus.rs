//! Finds the bands in which the sidechain sounds, so that the ducking can keep to them.

use std::f32::consts::LN_10;

use fearless_simd::Simd;

use super::Framing;
use super::spectrum::Spectrum;
use super::stft::Stft;
use crate::dsp::history::History;
use crate::dsp::{smoothstep, sum_of_squares};

/// A band's width as a share of its lower edge: a quarter of an octave.
const WIDTH: f32 = 0.19;
const NARROWEST_HZ: f32 = 30.0;
const NARROWEST_BINS: usize = 2;
/// The last band takes all that is left, which happens only far above hearing.
const MAX_BANDS: usize = 48;
/// A band's level against the sidechain's, in dB, at which it starts to count, and counts in full.
const FAINT_DB: f32 = -34.0;
const FULL_DB: f32 = -22.0;
/// A band's share may stay this far over what it has lately earned, and at most this many times that, so that
/// noise and vibrato do not warble.
const SLACK: f32 = 0.3;
const SLACK_RATIO: f32 = 3.0;
/// Bands hold, and fade, for at least the length of a syllable.
const SYLLABLE_SECONDS: f32 = 0.2;

/// The sidechain, as of a frame's end.
#[derive(Clone, Copy)]
pub struct Cue<'a> {
    pub sidechain: &'a History,
    /// Its highest power of late. Bands are judged by it, and not by the frame's own, in which a sound that
    /// has only just entered the window is smeared over all of them.
    pub power: f32,
    pub is_sounding: bool,
    /// Of a band that counts in full.
    pub depth_db: f32,
    /// In samples.
    pub hold: usize,
    pub release: usize,
}

#[derive(Clone, Copy, Default)]
struct Band {
    start: usize,
    end: usize,
    /// How much of the depth it gets, in dB.
    share: f32,
    /// The same, as a share of the amplitude that the whole depth takes away.
    weight: f32,
    /// The most that any frame gave it, in the last period and in the present one.
    highest: [f32; 2],
}

pub struct Focus {
    sample_rate: f32,
    bands: Vec<Band>,
    spectrum: Spectrum,
    /// The sidechain's channels take turns, which halves the cost. The frames overlap enough for that.
    channel: usize,
    /// Samples for which the sidechain has sounded in the present period, which is as long as the hold.
    sounded: usize,
    /// Whether the present frame had a cue.
    is_cued: bool,
}

impl Focus {
    pub fn new(sample_rate: f32) -> Self {
        let spectrum = Spectrum::new(Framing::longest(sample_rate).bins());
        Self {
            sample_rate,
            bands: Vec::with_capacity(MAX_BANDS),
            spectrum,
            channel: 0,
            sounded: 0,
            is_cued: false,
        }
    }

    pub fn reset(&mut self, framing: Framing) {
        let narrowest =
            ((NARROWEST_HZ / self.sample_rate * framing.size as f32) as usize).max(NARROWEST_BINS);
        self.bands.clear();
        let mut start = 0;
        while start < framing.bins() {
            let is_last = self.bands.len() == MAX_BANDS - 1;
            let width = if is_last { framing.bins() } else { narrowest.max((WIDTH * start as f32) as usize) };
            let end = framing.bins().min(start + width);
            self.bands.push(Band { start, end, ..Band::default() });
            start = end;
        }
        self.spectrum.reset(framing.bins());
        self.is_cued = false;
    }

    pub fn is_cued(&self) -> bool {
        self.is_cued
    }

    /// For a frame with no cue. The next dip starts afresh.
    pub fn rest(&mut self) {
        self.is_cued = false;
    }

    /// Learns from the sidechain's frame that ended `age` samples ago. A band joins at once. It fades only
    /// while the sidechain sounds without it, so the bands stand still through gaps and the release.
    #[inline(always)]
    pub fn learn<S: Simd>(&mut self, simd: S, cue: Cue, age: usize, stft: &mut Stft) {
        if !std::mem::replace(&mut self.is_cued, true) {
            self.bands.iter_mut().for_each(|band| (band.share, band.highest) = (0.0, [0.0; 2]));
            (self.channel, self.sounded) = (0, 0);
        }
        let Framing { size, hop, .. } = stft.framing();
        stft.analyze(simd, cue.sidechain.pieces(self.channel, age, size), &mut self.spectrum);
        self.channel ^= 1;

        let shortest = ((SYLLABLE_SECONDS * self.sample_rate) as usize).max(2 * hop);
        self.sounded += if cue.is_sounding { hop } else { 0 };
        if self.sounded > cue.hold.max(shortest) {
            self.bands.iter_mut().for_each(|band| band.highest = [band.highest[1], 0.0]);
            self.sounded = 0;
        }
        // 95 % of the way in the release time.
        let fall = 1.0 - (-3.0 * hop as f32 / cue.release.max(shortest) as f32).exp();
        let nepers = -cue.depth_db.max(0.01) * LN_10 / 20.0;
        for band in &mut self.bands {
            let power = sum_of_squares(&self.spectrum.re[band.start..band.end])
                + sum_of_squares(&self.spectrum.im[band.start..band.end]);
            let share = smoothstep((10.0 * (power / cue.power).log10() - FAINT_DB) / (FULL_DB - FAINT_DB));
            band.highest[1] = band.highest[1].max(share);
            let earned = band.highest[0].max(band.highest[1]);
            let excess = band.share - (earned + SLACK).min(SLACK_RATIO * earned);
            if excess > 0.0 && cue.is_sounding {
                band.share -= if excess < 1e-4 { excess } else { fall * excess };
            }
            band.share = band.share.max(earned);
            band.weight = (band.share * nepers).exp_m1() / nepers.exp_m1();
        }
    }

    /// What lies in the sidechain's bands of `center`. A band counts with its whole width, and slopes away
    /// across a weaker neighbour.
    #[inline(always)]
    pub fn part_of(&mut self, center: &Spectrum) -> &Spectrum {
        for (index, band) in self.bands.iter().enumerate() {
            let [low, high] = [index.wrapping_sub(1), index + 1]
                .map(|other| self.bands.get(other).map_or(0.0, |other| other.weight).max(band.weight));
            let (bins, slope) = (band.start..band.end, (high - low) / (band.end - band.start) as f32);
            for (part, whole) in [(&mut self.spectrum.re, &center.re), (&mut self.spectrum.im, &center.im)] {
                for (i, (part, whole)) in part[bins.clone()].iter_mut().zip(&whole[bins.clone()]).enumerate()
                {
                    *part = whole * (low + slope * (i as i32 as f32 + 0.5));
                }
            }
        }
        &self.spectrum
    }
}
