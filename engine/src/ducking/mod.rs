//! Turns Center down, and the sides if that is asked for, while the sidechain sounds.
//!
//! Focus splits the depth in two. The focused part acts straight after the separation, whose frames give
//! Center in the sidechain's bands. The broad part acts on all of Center, after the stem effects.

mod detector;
mod dip;
mod fall;

use crate::dsp::history::History;
use crate::dsp::standby::Standby;
use crate::dsp::{MAX_BLOCK, Stereo, setting, share};
use crate::effects::math::lerp;
use crate::spectral::{Cue, Framing};
use crate::stages::input::sanitize;
use crate::stages::parts::{Block, Parts, stereo};
use crate::{DuckSettings, Probe, Settings, Timing};
use detector::Detector;
use dip::{Dip, Times};
use fall::{Fall, Point};

const MAX_DEPTH_DB: f32 = 60.0;

pub struct Ducker {
    sample_rate: f32,
    standby: Standby,
    focus_standby: Standby,
    history: History,
    detector: Detector,
    /// Measures for a probe while the ducking is off, so that watching changes no sound.
    meter: Detector,
    times: Times,
    /// The last depth that the focused dip had, which is never 0.
    focused_db: f32,
    focused: Dip,
    broad: Dip,
    sides: Dip,
    fall: Fall,
    /// Of the broad dip, which is the later one.
    latency: usize,
    /// What the two dips left of Center at the last sample.
    gain: f32,
    /// The sidechain, and then Center in its bands.
    signal: Box<[Block; 2]>,
    shares: Box<Block>,
    maturity: Box<Block>,
}

impl Ducker {
    pub fn new(sample_rate: f32) -> Self {
        Self {
            sample_rate,
            standby: Standby::new(sample_rate),
            focus_standby: Standby::new(sample_rate),
            history: History::new(2 * Framing::longest(sample_rate).size),
            detector: Detector::new(sample_rate),
            meter: Detector::new(sample_rate),
            times: Times::default(),
            focused_db: MAX_DEPTH_DB,
            focused: Dip::new(sample_rate),
            broad: Dip::new(sample_rate),
            sides: Dip::new(sample_rate),
            fall: Fall::new(sample_rate),
            latency: 0,
            gain: 1.0,
            signal: Box::new([[0.0; MAX_BLOCK]; 2]),
            shares: Box::new([0.0; MAX_BLOCK]),
            maturity: Box::new([0.0; MAX_BLOCK]),
        }
    }

    /// Forgets the sidechain.
    pub fn clear(&mut self) {
        self.history.clear();
        self.detector.clear();
        self.meter.clear();
        self.focused.clear();
        self.broad.clear();
        self.sides.clear();
        self.fall.clear();
    }

    /// Takes `settings` at once, and goes on with any dip. The latencies are those up to the end of the
    /// separation and of the stem effects.
    pub fn restart(&mut self, settings: &Settings, now: u64, [separated, latency]: [usize; 2]) {
        let [focused_db, broad_db, sides_db] = self.take(settings, now);
        self.latency = latency;
        self.focused.jump_to(focused_db, separated);
        self.broad.jump_to(broad_db, latency);
        self.sides.jump_to(sides_db, latency);
        self.standby.jump_to(focused_db + broad_db > 0.0);
        self.focus_standby.jump_to(focused_db > 0.0);
    }

    pub fn set(&mut self, settings: &Settings, now: u64, timing: Timing) {
        if settings.duck.depth_db == 0.0 && !self.standby.is_awake(now) {
            return;
        }
        let [focused_db, broad_db, sides_db] = self.take(settings, now);
        self.focused.glide_to(focused_db, timing);
        self.broad.glide_to(broad_db, timing);
        self.sides.glide_to(sides_db, timing);
        self.standby.switch(focused_db + broad_db > 0.0, now, self.latency);
        self.focus_standby.switch(focused_db > 0.0, now, self.latency);
    }

    /// Takes the controls that need no glide, and returns the depths of the three dips in dB.
    fn take(&mut self, settings: &Settings, now: u64) -> [f32; 3] {
        let duck = &settings.duck;
        let depth_db = setting(duck.depth_db, 0.0, MAX_DEPTH_DB, 0.0);
        if depth_db > 0.0 && !self.standby.is_awake(now) {
            self.clear();
        }
        self.times = Times::new(duck, self.sample_rate);
        self.detector.set_threshold(setting(
            duck.threshold_db,
            -80.0,
            0.0,
            DuckSettings::default().threshold_db,
        ));
        let focus = if settings.mode.is_spectral() { share(duck.focus_percent) } else { 0.0 };
        if focus * depth_db > 0.0 {
            self.focused_db = focus * depth_db;
        }
        [focus * depth_db, (1.0 - focus) * depth_db, share(duck.sides_percent) * depth_db]
    }

    /// Whether the three steps of a piece that starts at `now` have anything to do.
    #[inline(always)]
    pub fn is_awake(&self, now: u64) -> bool {
        self.standby.is_awake(now)
    }

    /// Whether Center is down, or about to go down.
    pub fn is_busy(&self, now: u64) -> bool {
        self.is_awake(now) && self.broad.is_busy()
    }

    /// What a frame that is taken at `now` needs to find the sidechain's bands, if there is any use for them.
    pub fn cue(&self, now: u64) -> Option<Cue<'_>> {
        (self.focus_standby.is_awake(now) && self.focused.is_busy()).then(|| Cue {
            sidechain: &self.history,
            power: self.detector.loudest(),
            is_sounding: self.detector.is_sounding(),
            depth_db: self.focused_db,
            hold: self.times.hold,
            release: self.times.release,
        })
    }

    /// The first step. What `sidechain` lacks of `count` samples is silence.
    #[inline(always)]
    pub fn hear(&mut self, sidechain: [&[f32]; 2], count: usize, now: u64, timing: Timing) {
        let sidechain = tidied(sidechain, stereo(&mut self.signal, count));
        self.history.push(sidechain);
        self.detector.hear(sidechain, |offset, is_sounding| {
            for dip in [&mut self.focused, &mut self.broad, &mut self.sides] {
                dip.follow(now + offset as u64, is_sounding, self.times, timing);
            }
        });
        self.gain = 1.0;
    }

    /// The second step. `read_bands` writes Center in the sidechain's bands. With the stems' gains as
    /// `measured_at`, it measures how far their sum falls.
    ///
    /// A sidechain that is timed by the output comes too late for the frames that are being heard. Its dip
    /// starts on all of Center, and narrows once the frames have caught up.
    #[inline(always)]
    pub fn duck_bands(
        &mut self,
        parts: &mut Parts,
        now: u64,
        timing: Timing,
        measured_at: Option<[f32; 3]>,
        read_bands: impl FnOnce(&mut Stereo),
    ) {
        let before = measured_at.map(|gains| (gains, parts.energy(gains)));
        let (shares, maturity) = (&mut self.shares[..parts.len()], &mut self.maturity[..parts.len()]);
        let starts_broad = timing == Timing::Output;
        if self.focused.next(now, self.times, shares, starts_broad.then_some(maturity)) {
            let mut bands = stereo(&mut self.signal, shares.len());
            read_bands(&mut bands);
            if starts_broad {
                parts.take_from_center(shares, |channel, i, center| {
                    lerp(center, bands[channel][i], maturity[i])
                });
            } else {
                parts.take_from_center(shares, |channel, i, _| bands[channel][i]);
            }
            self.gain *= 1.0 - shares[shares.len() - 1];
        }
        self.measure(Point::Focused, before, parts);
    }

    /// The third step. `instruments` dip with the sides.
    #[inline(always)]
    pub fn duck_stems(
        &mut self,
        parts: &mut Parts,
        instruments: &mut [[Block; 2]],
        now: u64,
        measured_at: Option<[f32; 3]>,
    ) {
        let before = measured_at.map(|gains| (gains, parts.energy(gains)));
        let shares = &mut self.shares[..parts.len()];
        if self.broad.next(now, self.times, shares, None) {
            parts.take_from_center(shares, |_, _, center| center);
            self.gain *= 1.0 - shares[shares.len() - 1];
        }
        if self.sides.next(now, self.times, shares, None) {
            parts.take_from_sides(shares);
            for channel in instruments.iter_mut().flatten() {
                channel.iter_mut().zip(&*shares).for_each(|(sample, share)| *sample -= share * *sample);
            }
        }
        self.measure(Point::Broad, before, parts);
    }

    /// `before` holds the stems' gains, and the energy that `parts` had with them.
    #[inline(always)]
    fn measure(&mut self, point: Point, before: Option<([f32; 3], f32)>, parts: &Parts) {
        if let Some((gains, energy)) = before {
            self.fall.add(point, [energy, parts.energy(gains)], parts.len());
        }
    }

    /// For after a piece, whether or not the steps were taken.
    pub fn report(&mut self, sidechain: [&[f32]; 2], count: usize, now: u64, probe: &mut dyn Probe) {
        if self.is_awake(now) {
            probe.ducking(self.detector.level_db(), 20.0 * self.gain.recip().log10());
            probe.mix_dip(self.fall.db());
        } else {
            self.meter.hear(tidied(sidechain, stereo(&mut self.signal, count)), |_, _| {});
            probe.ducking(self.meter.level_db(), 0.0);
            probe.mix_dip(0.0);
        }
    }
}

/// A safe copy of `sidechain` in `room`, filled up with silence.
#[inline(always)]
fn tidied<'a>(sidechain: [&[f32]; 2], mut room: Stereo<'a>) -> [&'a [f32]; 2] {
    for (room, channel) in room.iter_mut().zip(sidechain) {
        let (given, missing) = room.split_at_mut(channel.len().min(room.len()));
        given.copy_from_slice(&channel[..given.len()]);
        sanitize(given);
        missing.fill(0.0);
    }
    room.map(|channel| &*channel)
}
