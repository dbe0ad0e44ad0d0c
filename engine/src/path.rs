//! The signal path for one piece of audio, at one latency.

use fearless_simd::Level;

use crate::chain::Chain;
use crate::dsp::delay::Delay;
use crate::dsp::delayed_gains::{DelayedGains, with_gains};
use crate::dsp::fade::Fade;
use crate::dsp::history::History;
use crate::dsp::schedule::Schedule;
use crate::dsp::{MAX_BLOCK, Stereo};
use crate::ducking::Ducker;
use crate::spectral::Framing;
use crate::stages::input;
use crate::stages::instruments::Instruments;
use crate::stages::output::Output;
use crate::stages::parts::{Block, Parts, stereo};
use crate::stages::separator::Separator;
use crate::{Probe, Settings, Stem, Stems, Timing};

/// Moves that can be on their way to the chain.
const PLACES: usize = 64;

struct Scratch {
    center: [Block; 2],
    crossed: [Block; 2],
    /// In the order of [`Stem`]: first for the probe, and then as they are put out.
    stems: [[Block; 2]; Stem::COUNT],
}

/// What the caller takes beside the main output.
#[derive(Clone, Copy, Default)]
pub struct Wanted {
    pub positions: bool,
    pub instruments: bool,
    pub probed_instruments: bool,
}

/// Samples from the input to three points of the path.
#[derive(Clone, Copy, Default)]
struct Latencies {
    separated: usize,
    stem_gains: usize,
    output: usize,
}

pub struct SignalPath {
    pub history: History,
    pub separator: Separator,
    pub chain: Chain,
    pub timing: Timing,
    pub wanted: Wanted,
    /// Settings that wait for their sound to come through the separation.
    chain_moves: Schedule<Settings>,
    instruments: Instruments,
    ducker: Ducker,
    /// Comes before the effects, so that no echo repeats the sudden start after a restart.
    fade_in: Fade,
    /// Keep what does not go through the stem effects, or the bus effects, in time with what does.
    crossed_delays: [Delay; 2],
    stem_delays: [[Delay; 2]; Stem::COUNT],
    stem_gains: DelayedGains<3>,
    output: Output,
    latency: Latencies,
    /// The number of the next input sample.
    now: u64,
    scratch: Box<Scratch>,
}

impl SignalPath {
    pub fn new(sample_rate: f32, simd: Level) -> Self {
        let chain = Chain::new(sample_rate);
        let (longest_frame, chain_latency) = (Framing::longest(sample_rate).size, chain.max_latency());
        let max_latency = longest_frame + chain_latency;
        let blocks = [[0.0; MAX_BLOCK]; 2];
        Self {
            // A restart catches up on frames that began up to two frame lengths ago.
            history: History::new((2 * longest_frame).max(max_latency + MAX_BLOCK)),
            separator: Separator::new(sample_rate, simd),
            chain,
            timing: Timing::default(),
            wanted: Wanted::default(),
            chain_moves: Schedule::new(PLACES),
            instruments: Instruments::new(sample_rate, chain_latency),
            ducker: Ducker::new(sample_rate),
            fade_in: Fade::rising(sample_rate),
            crossed_delays: [(); 2].map(|()| Delay::new(chain_latency)),
            stem_delays: std::array::from_fn(|_| [(); 2].map(|()| Delay::new(chain_latency))),
            stem_gains: DelayedGains::new(sample_rate),
            output: Output::new(sample_rate),
            latency: Latencies::default(),
            now: 0,
            scratch: Box::new(Scratch { center: blocks, crossed: blocks, stems: [blocks; Stem::COUNT] }),
        }
    }

    pub fn latency_for(&self, settings: &Settings) -> usize {
        self.separator.latency_for(settings) + self.chain.latency_for(settings).total()
    }

    /// Whether `settings` move a delay, which no glide can do.
    pub fn needs_restart(&self, settings: &Settings) -> bool {
        self.separator.needs_restart(settings) || self.chain.needs_restart(settings)
    }

    /// Forgets all sound, and takes `settings` at once.
    pub fn reset(&mut self, settings: &Settings) {
        self.history.clear();
        self.ducker.clear();
        self.output.clear();
        self.restart(settings);
        self.fade_in.cancel();
    }

    /// Takes `settings` at once, and fades in from the input that it has heard.
    pub fn restart(&mut self, settings: &Settings) {
        let chain_latency = self.chain.latency_for(settings);
        let separated = self.separator.latency_for(settings);
        let stem_gains = separated + chain_latency.instruments + chain_latency.stems;
        self.latency = Latencies { separated, stem_gains, output: stem_gains + chain_latency.bus };
        self.ducker.restart(settings, self.now, [separated, stem_gains]);
        self.instruments.restart(settings, separated, chain_latency);
        self.chain_moves.clear();
        self.chain.reset(settings);
        self.separator.want_instruments(self.frames_need_instruments());
        self.separator.reset(settings, &self.history, self.ducker.cue(self.now));
        self.crossed_delays.iter_mut().for_each(|delay| delay.reset(chain_latency.stems));
        self.stem_delays.iter_mut().flatten().for_each(|delay| delay.reset(chain_latency.bus));
        self.stem_gains.reset(settings.stem_gains());
        self.output.restart(settings, self.now, self.latency.output);
        self.fade_in.start();
    }

    /// Glides to `settings`, which need no restart.
    pub fn set(&mut self, settings: &Settings) {
        let (now, timing) = (self.now, self.timing);
        self.separator.set(settings, timing);
        self.instruments.set(settings, now, timing);
        self.ducker.set(settings, now, timing);
        match timing.wait(self.latency.separated) {
            0 => {
                self.chain_moves.clear();
                self.chain.set(settings, timing);
            }
            wait => self.chain_moves.add(now, wait, *settings),
        }
        self.stem_gains.glide_to(settings.stem_gains(), timing.wait(self.latency.stem_gains));
        self.output.set(settings, now, timing);
    }

    /// Does the work that is due, and says how long the next piece may be.
    #[inline(always)]
    pub fn prepare(&mut self) -> usize {
        let now = self.now;
        let until_move = if self.chain_moves.newest().is_some() { self.move_chain() } else { MAX_BLOCK };
        if self.separator.has_work() {
            self.separator.want_instruments(self.frames_need_instruments());
            self.separator.work(&self.history, self.ducker.cue(now));
        }
        let separated = self.separator.ready();
        until_move.min(separated).min(self.output.prepare(now, || self.ducker.is_busy(now)))
    }

    #[inline(always)]
    fn runs_instruments(&self) -> bool {
        self.instruments.is_awake(self.now)
            || self.chain.acts_on_instruments()
            || self.wanted.instruments
            || self.wanted.probed_instruments
    }

    /// A move that is timed by the output gives no notice, so the instruments must be there already.
    #[inline(always)]
    fn frames_need_instruments(&self) -> bool {
        self.runs_instruments() || self.timing == Timing::Output
    }

    /// The piece of a wanted stem that `process` has just made, at the start of two blocks.
    #[inline(always)]
    pub fn stem(&self, stem: Stem) -> &[Block; 2] {
        &self.scratch.stems[stem as usize]
    }

    /// Gives the chain any move that is due, and says how long the next piece may be.
    #[inline(never)]
    fn move_chain(&mut self) -> usize {
        if self.chain_moves.next_due() <= self.now
            && let Some(settings) = self.chain_moves.take(self.now)
        {
            self.chain.set(&settings, self.timing);
        }
        (self.chain_moves.next_due() - self.now).min(MAX_BLOCK as u64) as usize
    }

    /// `sidechain` starts with `signal`, and may have any length.
    #[inline(always)]
    pub fn process(
        &mut self,
        mut signal: Stereo,
        sidechain: [&[f32]; 2],
        mut probe: Option<&mut (dyn Probe + '_)>,
    ) {
        let (count, now, runs_instruments) = (signal[0].len(), self.now, self.runs_instruments());
        let Scratch { center, crossed, stems } = &mut *self.scratch;
        let (positions, instruments) = stems.split_at_mut(Stem::BY_POSITION.len());
        input::sanitize(signal[0]);
        input::sanitize(signal[1]);
        self.history.push([signal[0], signal[1]]);

        let [left, right] = &mut signal;
        let mut parts =
            Parts { total: [left, right], center: stereo(center, count), crossed: stereo(crossed, count) };
        self.separator.process(&self.history, &mut parts);
        self.fade_in.apply(parts.signals());
        if runs_instruments {
            self.instruments.read(&self.separator, &self.fade_in, &parts);
        }
        if let Some(probe) = &mut probe {
            parts.write_stems(positions, |_| [1.0; 3]);
            report_positions(positions, count, &mut **probe);
            if self.wanted.probed_instruments {
                self.instruments.report(count, &mut instruments[0], &mut **probe);
            }
        }

        let ducks = self.ducker.is_awake(now);
        let measured_at = (ducks && probe.is_some()).then(|| self.stem_gains.newest());
        if ducks {
            self.ducker.hear(sidechain, count, now, self.timing);
            self.ducker.duck_bands(&mut parts, now, self.timing, measured_at, |bands| {
                self.separator.read_focused(bands);
                self.fade_in.apply(bands.each_mut().map(|channel| &mut **channel));
            });
        }
        let instruments = if self.wanted.instruments { instruments } else { &mut [] };
        if runs_instruments {
            if self.chain.acts_on_instruments() {
                self.instruments.run_effects(&mut self.chain, &mut parts, probe.as_deref_mut());
            }
            self.instruments.apply_gains(&mut parts);
            self.instruments.write_stems(instruments, count);
        }
        if self.chain.acts_on_stems() {
            parts.edit_center_and_sides(|center, sides| {
                self.chain.process_stems(center, sides, probe.as_deref_mut())
            });
            self.crossed_delays
                .iter_mut()
                .zip(&mut parts.crossed)
                .for_each(|(delay, part)| delay.process(part));
        }
        if ducks {
            self.ducker.duck_stems(&mut parts, instruments, now, measured_at);
        }
        if let Some(probe) = &mut probe {
            self.ducker.report(sidechain, count, now, &mut **probe);
        }
        let gains = self.stem_gains.next(count);
        if self.wanted.positions || self.wanted.instruments {
            with_gains!(gains, |gains_at| {
                parts.write_stems(positions, gains_at);
                parts.pass_through_sides(instruments, gains_at);
            });
            let channels = positions.iter_mut().chain(instruments).flatten();
            for (delay, channel) in self.stem_delays.iter_mut().flatten().zip(channels) {
                delay.process(&mut channel[..count]);
            }
        }
        with_gains!(gains, |gains_at| parts.mix_down(gains_at));
        self.chain.process_bus(parts.total, probe.as_deref_mut());

        let read_dry = |dry: &mut Stereo| {
            self.history.read(0, self.latency.output, dry[0]);
            self.history.read(1, self.latency.output, dry[1]);
            self.fade_in.apply(dry.each_mut().map(|channel| &mut **channel));
        };
        self.output.process(&mut signal, now, read_dry, probe);
        self.fade_in.advance(count);
        self.now += count as u64;
    }
}

fn report_positions(stems: &[[Block; 2]], count: usize, probe: &mut dyn Probe) {
    let signal = |stem: Stem| stems[stem as usize].each_ref().map(|channel| &channel[..count]);
    let [left, center, right] = Stem::BY_POSITION.map(signal);
    probe.separated(Stems { left, center, right });
    Stem::BY_POSITION.into_iter().for_each(|stem| probe.stem(stem, signal(stem)));
}
