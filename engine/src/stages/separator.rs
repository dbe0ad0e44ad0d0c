//! Turns the input into [`Parts`]: by the M/S matrix, by a spectral mode, or fading between the two.

use fearless_simd::Level;

use super::parts::Parts;
use crate::dsp::Stereo;
use crate::dsp::delayed_gains::{DelayedGains, Gains, with_gains};
use crate::dsp::history::History;
use crate::dsp::schedule::Schedule;
use crate::spectral::{Cue, Framing, Spectral};
use crate::{MatrixIo, Mode, Settings, Timing};

/// The shares of a spectral mode alone.
const SPECTRAL: [f32; 3] = [1.0, 1.0, 0.0];
/// The shares of the matrix alone, on L/R input.
const MATRIX: [f32; 3] = [0.0, 1.0, 0.0];

pub struct Separator {
    sample_rate: f32,
    spectral: Spectral,
    /// None while there is no latency.
    framing: Option<Framing>,
    /// Samples into the present hop, and how far it can be read before more work is due.
    offset: usize,
    ready: usize,
    shares: DelayedGains<3>,
    /// Whether the settings last given have a spectral mode.
    is_spectral: bool,
    /// Settings that wait for a frame, by the number of its hop.
    moves: Schedule<Settings>,
    next_hop: u64,
}

impl Separator {
    pub fn new(sample_rate: f32, simd: Level) -> Self {
        Self {
            sample_rate,
            spectral: Spectral::new(sample_rate, simd),
            framing: None,
            offset: 0,
            ready: 0,
            shares: DelayedGains::new(sample_rate),
            is_spectral: false,
            moves: Schedule::new(Framing::longest(sample_rate).overlap()),
            next_hop: 0,
        }
    }

    pub fn latency_for(&self, settings: &Settings) -> usize {
        self.framing_for(settings).map_or(0, Framing::latency)
    }

    /// Samples over which a frame can smear a sound past its end.
    pub fn spread_for(&self, settings: &Settings) -> usize {
        self.framing_for(settings).map_or(0, |framing| framing.size)
    }

    pub fn needs_restart(&self, settings: &Settings) -> bool {
        self.framing_for(settings) != self.framing
    }

    /// Takes `settings` at once, and catches up with `history` so that the next sample is separated in full.
    pub fn reset(&mut self, settings: &Settings, history: &History, cue: Option<Cue>) {
        self.framing = self.framing_for(settings);
        self.shares.reset(shares(settings));
        self.is_spectral = settings.mode.is_spectral();
        self.moves.clear();
        (self.offset, self.ready) = (0, 0);
        self.spectral.reset(settings, self.framing);
        if let Some(framing) = self.framing.filter(|_| settings.mode.is_spectral()) {
            for frames_ago in (1..framing.overlap()).rev() {
                self.spectral.next_hop();
                self.spectral.take_frame(history, frames_ago * framing.hop, cue);
                self.spectral.work(framing.hop);
            }
        }
    }

    pub fn set(&mut self, settings: &Settings, timing: Timing) {
        let was_spectral = std::mem::replace(&mut self.is_spectral, settings.mode.is_spectral());
        let (latency, hop) = self.framing.map_or((0, 1), |it| (it.latency(), it.hop));
        // Whatever the timing, a spectral mode cannot be heard before its frames have added up.
        self.shares.glide_to(shares(settings), if self.is_spectral { latency } else { timing.wait(latency) });
        // What a frame is given is heard around its middle, so the wait is the other half of the latency,
        // and whatever the frame lags by.
        let hops = if was_spectral { timing.wait((latency / 2 + self.spectral.lag()) / hop) } else { 0 };
        if hops == 0 {
            self.moves.clear();
            self.spectral.set(settings);
        } else {
            self.moves.add(self.next_hop, hops, *settings);
        }
    }

    pub fn alignment(&self) -> (f32, f32) {
        self.spectral.alignment()
    }

    /// Whether `work` must come before the next piece.
    #[inline(always)]
    pub fn has_work(&self) -> bool {
        self.framing.is_some() && self.offset == self.ready
    }

    /// How many samples `process` may take before more work is due.
    #[inline(always)]
    pub fn ready(&self) -> usize {
        if self.framing.is_some() { self.ready - self.offset } else { usize::MAX }
    }

    /// Fills `parts`, whose `total` is the input that `history` has just taken.
    #[inline(always)]
    pub fn process(&mut self, history: &History, parts: &mut Parts) {
        let count = parts.len();
        if let Some(framing) = self.framing {
            history.read(0, framing.latency(), parts.total[0]);
            history.read(1, framing.latency(), parts.total[1]);
            self.spectral.read(self.offset, &mut parts.center, &mut parts.crossed);
            self.offset += count;
        } else if self.shares.settled() == Some(MATRIX) {
            return write_matrix(parts);
        } else {
            parts.center.iter_mut().chain(&mut parts.crossed).for_each(|signal| signal.fill(0.0));
        }
        match self.shares.next(count) {
            Gains::Steady(SPECTRAL) => {}
            shares => with_gains!(shares, |shares_at| blend_in_matrix(parts, shares_at)),
        }
    }

    /// Writes Center in the sidechain's bands, for the piece that `process` has just taken.
    #[inline(always)]
    pub fn read_focused(&self, focused: &mut Stereo) {
        match self.framing {
            Some(_) => self.spectral.read_focused(self.offset - focused[0].len(), focused),
            None => focused.iter_mut().for_each(|channel| channel.fill(0.0)),
        }
    }

    /// Says whether the frames from now on are to give the instruments.
    #[inline(always)]
    pub fn want_instruments(&mut self, wanted: bool) {
        self.spectral.wants_instruments = wanted;
    }

    /// Writes Drums, Bass and what lies outside Other's focus, for the piece that `process` has just taken.
    #[inline(always)]
    pub fn read_instruments(&self, instruments: &mut [Stereo; 3]) {
        match self.framing {
            Some(_) => self.spectral.read_instruments(self.offset - instruments[0][0].len(), instruments),
            None => instruments.iter_mut().flatten().for_each(|channel| channel.fill(0.0)),
        }
    }

    pub fn work(&mut self, history: &History, cue: Option<Cue>) {
        let Some(framing) = self.framing else { return };
        self.offset %= framing.hop;
        if self.offset == 0 {
            if let Some(settings) = self.moves.take(self.next_hop) {
                self.spectral.set(&settings);
            }
            self.next_hop += 1;
            self.spectral.next_hop();
            if !matches!(self.shares.settled(), Some([0.0, ..])) {
                self.spectral.take_frame(history, 0, cue);
            }
        }
        self.ready = self.spectral.work(self.offset);
    }

    fn framing_for(&self, settings: &Settings) -> Option<Framing> {
        (settings.mode.is_spectral() || settings.hold_latency)
            .then(|| Framing::new(settings.fft_size, settings.latency, self.sample_rate))
    }
}

/// The share of the spectral mode in the stems, and the gains of the input taken as L/R and as M/S.
fn shares(settings: &Settings) -> [f32; 3] {
    match (settings.mode, settings.matrix_io) {
        (Mode::Matrix, MatrixIo::Decode) => [0.0, 0.0, 0.5 / settings.matrix_scale.encode_factor()],
        (Mode::Matrix | Mode::Chain, _) => MATRIX,
        _ => SPECTRAL,
    }
}

/// The matrix's Center is (L+R)/2 in both channels, and nothing of it is crossed.
#[inline(always)]
fn write_matrix(parts: &mut Parts) {
    let ([left, right], [first, second]) = (&parts.total, &mut parts.center);
    for ((left, right), (first, second)) in left.iter().zip(&**right).zip(first.iter_mut().zip(&mut **second))
    {
        let mid = 0.5 * (left + right);
        (*first, *second) = (mid, mid);
    }
    parts.crossed.iter_mut().for_each(|signal| signal.fill(0.0));
}

/// The same, at any share and from either format of input.
#[inline(always)]
fn blend_in_matrix(parts: &mut Parts, shares_at: impl Fn(usize) -> [f32; 3]) {
    let count = parts.len();
    let [left, right] = parts.total.each_mut().map(|signal| &mut signal[..count]);
    for i in 0..count {
        let ([_, direct, decoded], l, r) = (shares_at(i), left[i], right[i]);
        left[i] = direct * l + decoded * (l + r);
        right[i] = direct * r + decoded * (l - r);
    }
    for (center, crossed) in parts.center.iter_mut().zip(&mut parts.crossed) {
        let (center, crossed) = (&mut center[..count], &mut crossed[..count]);
        for i in 0..count {
            let [spectral, ..] = shares_at(i);
            center[i] = spectral * center[i] + (1.0 - spectral) * 0.5 * (left[i] + right[i]);
            crossed[i] *= spectral;
        }
    }
}
