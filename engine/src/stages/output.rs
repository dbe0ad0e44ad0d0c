//! All that follows the chain: trims, mix, gain match and listen.

use super::gain_match::GainMatch;
use super::parts::{Block, stereo};
use super::{listen, mix, trims};
use crate::dsp::delayed_gains::{DelayedGains, Gains, with_gains};
use crate::dsp::{MAX_BLOCK, Stereo};
use crate::{Listen, Probe, Settings, Timing};

pub struct Output {
    trims: DelayedGains<2>,
    mix: DelayedGains<3>,
    gain_match: GainMatch,
    listen: DelayedGains<5>,
    /// A bypass that starts under gain match comes after it, so that the match is still right when it ends.
    /// Any other is a part of the mix.
    bypass_is_last: bool,
    is_soloing: bool,
    /// Whether all four steps rest where they change nothing.
    is_idle: bool,
    /// While gain match is on, the settings that it has been measuring.
    matched: Box<Settings>,
    latency: usize,
    dry: Box<[Block; 2]>,
}

impl Output {
    pub fn new(sample_rate: f32) -> Self {
        Self {
            trims: DelayedGains::new(sample_rate),
            mix: DelayedGains::new(sample_rate),
            gain_match: GainMatch::new(sample_rate),
            listen: DelayedGains::new(sample_rate),
            bypass_is_last: false,
            is_soloing: false,
            is_idle: false,
            matched: Box::default(),
            latency: 0,
            dry: Box::new([[0.0; MAX_BLOCK]; 2]),
        }
    }

    /// Forgets the loudness.
    pub fn clear(&mut self) {
        self.gain_match.clear();
    }

    /// Takes `settings` at once.
    pub fn restart(&mut self, settings: &Settings, now: u64, latency: usize) {
        (self.latency, self.bypass_is_last, self.is_idle) = (latency, settings.gain_match, false);
        let (mix, matches, listen) = self.targets(settings);
        self.trims.reset(trims::gains(settings));
        self.mix.reset(mix);
        self.gain_match.jump_to(matches, now);
        self.listen.reset(listen);
        self.warn_gain_match(settings);
        self.gain_match.expect_change(latency);
    }

    pub fn set(&mut self, settings: &Settings, now: u64, timing: Timing) {
        self.is_idle = false;
        if !settings.bypass {
            self.bypass_is_last = settings.gain_match;
        }
        let ((mix, matches, listen), wait) = (self.targets(settings), timing.wait(self.latency));
        self.trims.glide_to(trims::gains(settings), wait);
        self.mix.glide_to(mix, wait);
        self.gain_match.switch(matches, now, wait);
        self.listen.glide_to(listen, wait);
        self.warn_gain_match(settings);
    }

    /// The mix's gains, whether to match the gain, and what to play.
    fn targets(&self, settings: &Settings) -> ([f32; 3], bool, listen::Matrix) {
        match (settings.bypass, self.bypass_is_last) {
            (false, _) => (mix::gains(settings), settings.gain_match, listen::matrix(settings)),
            (true, true) => (mix::gains(settings), settings.gain_match, listen::INPUT),
            (true, false) => (mix::BYPASSED, false, listen::OUTPUT),
        }
    }

    fn warn_gain_match(&mut self, settings: &Settings) {
        let was_soloing = std::mem::replace(&mut self.is_soloing, settings.soloed_channel.is_some());
        if was_soloing && !self.is_soloing {
            self.gain_match.hold(self.latency);
        }
        if settings.gain_match && !self.is_soloing {
            let measured = Settings { bypass: false, listen: Listen::Output, ..*settings };
            if measured != *self.matched {
                *self.matched = measured;
                self.gain_match.expect_change(self.latency);
            }
        }
    }

    /// Says how long the next piece may be. Gain match stands still under a dip, or it would take it back.
    #[inline(always)]
    pub fn prepare(&mut self, now: u64, is_ducking: impl FnOnce() -> bool) -> usize {
        if !self.gain_match.is_awake(now) {
            return usize::MAX;
        }
        self.gain_match.prepare(self.latency, || self.is_soloing || is_ducking())
    }

    /// `read_dry` writes the delayed input.
    #[inline(always)]
    pub fn process(
        &mut self,
        signal: &mut Stereo,
        now: u64,
        read_dry: impl FnOnce(&mut Stereo),
        probe: Option<&mut (dyn Probe + '_)>,
    ) {
        if self.is_idle && probe.is_none() {
            return;
        }
        let count = signal[0].len();
        match self.trims.next(count) {
            Gains::Steady(trims::UNCHANGED) => {}
            gains => with_gains!(gains, |gains_at| trims::apply(signal, gains_at)),
        }
        let (gains, matrix) = (self.mix.next(count), self.listen.next(count));
        let mixes = !matches!(gains, Gains::Steady(mix::UNCHANGED));
        let listens = !matches!(matrix, Gains::Steady(listen::OUTPUT));
        let matches = self.gain_match.is_awake(now);
        let mut dry = stereo(&mut self.dry, count);
        if mixes || listens || matches {
            read_dry(&mut dry);
        }
        if mixes {
            with_gains!(gains, |gains_at| mix::apply(signal, &dry, gains_at));
        }
        let gain_db = if matches { self.gain_match.process(signal, &dry) } else { 0.0 };
        if let Some(probe) = probe {
            probe.output([signal[0], signal[1]]);
            probe.gain_match(gain_db);
        }
        if listens {
            with_gains!(matrix, |matrix_at| listen::apply(signal, &dry, matrix_at));
        }
        self.is_idle = !matches
            && self.trims.settled() == Some(trims::UNCHANGED)
            && self.mix.settled() == Some(mix::UNCHANGED)
            && self.listen.settled() == Some(listen::OUTPUT);
    }
}
