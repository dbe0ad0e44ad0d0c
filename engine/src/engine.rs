//! The public face: takes blocks of any length, and changes of setting at any time.

use std::fmt;

use fearless_simd::{Level, dispatch};
use unpan_fft::SAMPLE_RATES;

use crate::dsp::Stereo;
use crate::dsp::fade::Fade;
use crate::path::{SignalPath, Wanted};
use crate::{Probe, Settings, Stem, Stems, Timing};

/// A sample rate outside 1 to 768 kHz.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct UnsupportedRate(pub f32);

impl fmt::Display for UnsupportedRate {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (lowest, highest) = (SAMPLE_RATES.start(), SAMPLE_RATES.end());
        write!(f, "the sample rate {} Hz is outside {lowest} to {highest} Hz", self.0)
    }
}

impl std::error::Error for UnsupportedRate {}

/// Separates, processes and remixes one stereo stream.
///
/// Only [`Engine::new`] allocates. Any input gives finite output, and the same output however it is cut
/// into blocks.
pub struct Engine {
    path: SignalPath,
    /// The settings last given. While `fade_out` runs, the path still has older ones.
    settings: Settings,
    /// The slot and EQ band that are soloed.
    solo: Option<(usize, usize)>,
    /// Runs before a change of latency.
    fade_out: Fade,
    /// Samples of silent input after which the path holds no sound.
    quiet_after: usize,
    started: bool,
    simd: Level,
}

impl Engine {
    pub fn new(sample_rate: f32, settings: &Settings) -> Result<Self, UnsupportedRate> {
        if !SAMPLE_RATES.contains(&sample_rate) {
            return Err(UnsupportedRate(sample_rate));
        }
        let simd = Level::new();
        let (path, fade_out) = (SignalPath::new(sample_rate, simd), Fade::falling(sample_rate));
        let mut engine =
            Self { path, settings: *settings, solo: None, fade_out, quiet_after: 0, started: false, simd };
        engine.reset();
        Ok(engine)
    }

    /// Glides to `settings` from the next input sample on; before the first sample, takes them at once.
    /// A change of latency fades out and in.
    pub fn set(&mut self, settings: &Settings) {
        self.settings = *settings;
        self.follow_settings();
    }

    /// Says what the moves and the sidechain from now on are timed by. It outlasts [`Engine::reset`].
    pub fn set_timing(&mut self, timing: Timing) {
        self.path.timing = timing;
    }

    /// Plays only the region of one EQ band, given by its slot and its place there, until it is called with
    /// `None`. A slot that holds no equalizer is not soloed.
    pub fn solo_band(&mut self, band: Option<(usize, usize)>) {
        if band != self.solo {
            self.solo = band;
            self.follow_settings();
        }
    }

    fn follow_settings(&mut self) {
        if !self.started {
            return self.reset();
        }
        if self.fade_out.remaining().is_some() {
            return;
        }
        if !self.path.needs_restart(&self.settings) {
            self.tell_path(SignalPath::set);
            self.quiet_after = self.quiet_after.max(self.tail());
        } else if self.path.history.silent_for() >= self.quiet_after.max(1) {
            self.reset();
        } else {
            self.fade_out.start();
        }
    }

    /// Calls `tell` with the settings as the solo leaves them.
    fn tell_path(&mut self, tell: fn(&mut SignalPath, &Settings)) {
        if let Some(band) = self.solo
            && let Some(soloing) = self.settings.soloing(band)
        {
            return tell(&mut self.path, &soloing);
        }
        tell(&mut self.path, &self.settings);
    }

    /// The tempo for synced delays.
    pub fn set_tempo(&mut self, beats_per_minute: f32) {
        self.path.chain.set_tempo(beats_per_minute);
    }

    /// Forgets all sound. What follows comes out as it would from a new engine.
    pub fn reset(&mut self) {
        self.tell_path(SignalPath::reset);
        self.fade_out.cancel();
        self.quiet_after = self.tail();
        self.started = false;
    }

    /// Samples by which the outputs lag the input, with the settings last given.
    pub fn latency(&self) -> usize {
        self.latency_for(&self.settings)
    }

    /// Samples by which the outputs would lag the input with `settings`.
    pub fn latency_for(&self, settings: &Settings) -> usize {
        self.path.latency_for(settings)
    }

    /// Samples for which the outputs can go on after the input ends, the latency included.
    pub fn tail(&self) -> usize {
        self.latency()
            + self.path.separator.spread_for(&self.settings)
            + self.path.chain.tail_for(&self.settings)
    }

    /// The balance in dB and the alignment in ms that the spectral modes use: the two controls, or what
    /// `auto_align` has found.
    pub fn alignment(&self) -> (f32, f32) {
        self.path.separator.alignment()
    }

    /// Replaces a block of input by the main output. For mono, give the same samples twice.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.process_with(left, right, None, None);
    }

    /// Like [`Engine::process`]. It also writes the `stems`, after their effects and gains and in time with
    /// the main output, and shows `probe` the signals inside. Ask for stems in every block or in none.
    /// Where the slices differ in length, the shortest counts.
    #[inline]
    pub fn process_with(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        stems: Option<Stems<&mut [f32]>>,
        probe: Option<&mut dyn Probe>,
    ) {
        self.process_with_sidechain(left, right, None, stems, probe);
    }

    /// Like [`Engine::process_with`], and ducks Center by a `sidechain`, which is in time with what the
    /// [`Timing`] names. For mono, give the same samples twice. Where it is missing or too short, it counts as
    /// silent.
    #[inline]
    pub fn process_with_sidechain(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        sidechain: Option<[&[f32]; 2]>,
        stems: Option<Stems<&mut [f32]>>,
        probe: Option<&mut dyn Probe>,
    ) {
        match stems {
            Some(stems) => {
                let mut stems =
                    [(Stem::Left, stems.left), (Stem::Center, stems.center), (Stem::Right, stems.right)];
                self.process_stems(left, right, sidechain, &mut stems, probe);
            }
            None => self.process_stems(left, right, sidechain, &mut [], probe),
        }
    }

    /// Like [`Engine::process_with_sidechain`], for any `stems` in any order. Ask for the same ones in every
    /// block. Drums, Bass and Other come before any effect on the sides, as all stems come before the bus.
    pub fn process_stems(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        sidechain: Option<[&[f32]; 2]>,
        stems: &mut [(Stem, [&mut [f32]; 2])],
        probe: Option<&mut dyn Probe>,
    ) {
        let is_asked = |group: [Stem; 3]| stems.iter().any(|(stem, _)| group.contains(stem));
        self.path.wanted = Wanted {
            positions: is_asked(Stem::BY_POSITION),
            instruments: is_asked(Stem::INSTRUMENTS),
            probed_instruments: probe.as_ref().is_some_and(|probe| probe.wants_instruments()),
        };
        let sidechain = sidechain.unwrap_or_default();
        dispatch!(self.simd, _ => process_block(self, [left, right], sidechain, stems, probe));
    }
}

/// Compiled for each instruction set, with the time-domain stages inlined so that they vectorise.
#[inline(always)]
fn process_block(
    engine: &mut Engine,
    [left, right]: Stereo,
    sidechain: [&[f32]; 2],
    stems: &mut [(Stem, Stereo)],
    mut probe: Option<&mut dyn Probe>,
) {
    let stem_lengths = stems.iter().flat_map(|(_, channels)| channels).map(|channel| channel.len());
    let length = stem_lengths.fold(left.len().min(right.len()), usize::min);
    engine.started |= length > 0;
    let mut start = 0;
    while start < length {
        let fading = engine.fade_out.remaining();
        let count = engine.path.prepare().min(fading.unwrap_or(usize::MAX)).min(length - start);
        let (left, right) = (&mut left[start..][..count], &mut right[start..][..count]);
        let sidechain = sidechain.map(|channel| channel.get(start..).unwrap_or_default());
        engine.path.process([left, right], sidechain, probe.as_deref_mut());
        for (stem, channels) in &mut *stems {
            for (channel, written) in channels.iter_mut().zip(engine.path.stem(*stem)) {
                let piece = &mut channel[start..][..count];
                piece.copy_from_slice(&written[..count]);
                engine.fade_out.apply([piece]);
            }
        }
        if let Some(remaining) = fading {
            engine.fade_out.apply([left, right]);
            engine.fade_out.advance(count);
            if remaining == count {
                engine.tell_path(SignalPath::restart);
                engine.quiet_after = engine.tail();
            }
        }
        start += count;
    }
}
