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
use crate::stages::output::Output;
use crate::stages::parts::{Block, Parts, stereo};
use crate::stages::separator::Separator;
use crate::{Probe, Settings, Stems, Timing};

/// Moves that can be on their way to the chain.
const PLACES: usize = 64;

struct Scratch {
    center: [Block; 2],
    crossed: [Block; 2],
    probed: Stems<Block>,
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
    /// Settings that wait for their sound to come through the separation.
    chain_moves: Schedule<Settings>,
    ducker: Ducker,
    /// Comes before the effects, so that no echo repeats the sudden start after a restart.
    fade_in: Fade,
    /// Keep what does not go through the stem effects, or the bus effects, in time with what does.
    crossed_delays: [Delay; 2],
    stem_delays: Stems<Delay>,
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
            chain_moves: Schedule::new(PLACES),
            ducker: Ducker::new(sample_rate),
            fade_in: Fade::rising(sample_rate),
            crossed_delays: [(); 2].map(|()| Delay::new(chain_latency)),
            stem_delays: Stems::default().map(|()| Delay::new(chain_latency)),
            stem_gains: DelayedGains::new(sample_rate),
            output: Output::new(sample_rate),
            latency: Latencies::default(),
            now: 0,
            scratch: Box::new(Scratch {
                center: blocks,
                crossed: blocks,
                probed: Stems { left: blocks, center: blocks, right: blocks },
            }),
        }
    }

    pub fn latency_for(&self, settings: &Settings) -> usize {
        let chain = self.chain.latency_for(settings);
        self.separator.latency_for(settings) + chain.stems + chain.bus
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
        let stem_gains = separated + chain_latency.stems;
        self.latency = Latencies { separated, stem_gains, output: stem_gains + chain_latency.bus };
        self.ducker.restart(settings, self.now, [separated, stem_gains]);
        self.separator.reset(settings, &self.history, self.ducker.cue(self.now));
        self.chain_moves.clear();
        self.chain.reset(settings);
        self.crossed_delays.iter_mut().for_each(|delay| delay.reset(chain_latency.stems));
        self.stem_delays.each_mut().channels().for_each(|delay| delay.reset(chain_latency.bus));
        self.stem_gains.reset(settings.stem_gains());
        self.output.restart(settings, self.now, self.latency.output);
        self.fade_in.start();
    }

    /// Glides to `settings`, which need no restart.
    pub fn set(&mut self, settings: &Settings) {
        let (now, timing) = (self.now, self.timing);
        self.separator.set(settings, timing);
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
        let separated = self.separator.prepare(&self.history, || self.ducker.cue(now));
        until_move.min(separated).min(self.output.prepare(now, || self.ducker.is_busy(now)))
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
        stems: Option<&mut Stems<&mut [f32]>>,
        mut probe: Option<&mut (dyn Probe + '_)>,
    ) {
        let (count, now) = (signal[0].len(), self.now);
        let Scratch { center, crossed, probed } = &mut *self.scratch;
        input::sanitize(signal[0]);
        input::sanitize(signal[1]);
        self.history.push([signal[0], signal[1]]);

        let [left, right] = &mut signal;
        let mut parts =
            Parts { total: [left, right], center: stereo(center, count), crossed: stereo(crossed, count) };
        self.separator.process(&self.history, &mut parts);
        self.fade_in.apply(parts.signals());
        if let Some(probe) = &mut probe {
            let mut separated = probed.each_mut().map(|block| &mut block[..count]);
            parts.write_stems(&mut separated, |_| [1.0; 3]);
            probe.separated(separated.map(|channel| &*channel));
        }

        let ducks = self.ducker.is_awake(now);
        if ducks {
            self.ducker.hear(sidechain, count, now, self.timing);
            self.ducker.duck_bands(&mut parts, now, self.timing, |bands| {
                self.separator.read_focused(bands);
                self.fade_in.apply(bands.each_mut().map(|channel| &mut **channel));
            });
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
            self.ducker.duck_center(&mut parts, now);
        }
        if let Some(probe) = &mut probe {
            self.ducker.report(sidechain, count, now, &mut **probe);
        }
        let gains = self.stem_gains.next(count);
        if let Some(stems) = stems {
            with_gains!(gains, |gains_at| parts.write_stems(stems, gains_at));
            let delays = self.stem_delays.each_mut().channels();
            delays.zip(stems.each_mut().channels()).for_each(|(delay, channel)| delay.process(channel));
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
