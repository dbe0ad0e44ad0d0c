//! The signal path for one piece of audio, at one latency.

use fearless_simd::Level;

use crate::chain::Chain;
use crate::dsp::delay::Delay;
use crate::dsp::delayed_gains::{DelayedGains, Gains, with_gains};
use crate::dsp::fade::Fade;
use crate::dsp::history::History;
use crate::dsp::{MAX_BLOCK, Stereo};
use crate::spectral::Framing;
use crate::stages::parts::{Block, Parts, stereo};
use crate::stages::separator::Separator;
use crate::stages::{input, output};
use crate::{Probe, Settings, Stems};

struct Scratch {
    center: [Block; 2],
    crossed: [Block; 2],
    dry: [Block; 2],
    probed: Stems<Block>,
}

pub struct SignalPath {
    pub history: History,
    pub separator: Separator,
    pub chain: Chain,
    /// Comes before the effects, so that no echo repeats the sudden start after a restart.
    fade_in: Fade,
    /// Keep what does not go through the stem effects, or the bus effects, in time with what does.
    crossed_delays: [Delay; 2],
    stem_delays: Stems<Delay>,
    stem_gains: DelayedGains,
    output_gains: DelayedGains,
    latency: usize,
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
            fade_in: Fade::rising(sample_rate),
            crossed_delays: [(); 2].map(|()| Delay::new(chain_latency)),
            stem_delays: Stems::default().map(|()| Delay::new(chain_latency)),
            stem_gains: DelayedGains::new(sample_rate, max_latency),
            output_gains: DelayedGains::new(sample_rate, max_latency),
            latency: 0,
            scratch: Box::new(Scratch {
                center: blocks,
                crossed: blocks,
                dry: blocks,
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
        self.restart(settings);
        self.fade_in.cancel();
    }

    /// Takes `settings` at once, and fades in from the input that it has heard.
    pub fn restart(&mut self, settings: &Settings) {
        let chain_latency = self.chain.latency_for(settings);
        self.latency = self.latency_for(settings);
        self.separator.reset(settings, &self.history);
        self.chain.reset(settings);
        self.crossed_delays.iter_mut().for_each(|delay| delay.reset(chain_latency.stems));
        self.stem_delays.each_mut().channels().for_each(|delay| delay.reset(chain_latency.bus));
        self.stem_gains.reset(settings.stem_gains(), self.latency - chain_latency.bus);
        self.output_gains.reset(output::gains(settings), self.latency);
        self.fade_in.start();
    }

    /// Glides to `settings`, which need no restart.
    pub fn set(&mut self, settings: &Settings) {
        self.separator.set(settings);
        self.chain.set(settings);
        self.stem_gains.glide_to(settings.stem_gains());
        self.output_gains.glide_to(output::gains(settings));
    }

    /// Does the work that is due, and says how long the next piece may be.
    #[inline(always)]
    pub fn prepare(&mut self) -> usize {
        self.separator.prepare(&self.history).min(MAX_BLOCK)
    }

    #[inline(always)]
    pub fn process(
        &mut self,
        mut signal: Stereo,
        stems: Option<&mut Stems<&mut [f32]>>,
        mut probe: Option<&mut (dyn Probe + '_)>,
    ) {
        let count = signal[0].len();
        let Scratch { center, crossed, dry, probed } = &mut *self.scratch;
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

        if self.chain.acts_on_stems() {
            parts.edit_center_and_sides(|center, sides| {
                self.chain.process_stems(center, sides, probe.as_deref_mut())
            });
            self.crossed_delays
                .iter_mut()
                .zip(&mut parts.crossed)
                .for_each(|(delay, part)| delay.process(part));
        }
        let gains = self.stem_gains.next(count);
        if let Some(stems) = stems {
            with_gains!(gains, |gains_at| parts.write_stems(stems, gains_at));
            let delays = self.stem_delays.each_mut().channels();
            delays.zip(stems.each_mut().channels()).for_each(|(delay, channel)| delay.process(channel));
        }
        with_gains!(gains, |gains_at| parts.mix_down(gains_at));
        self.chain.process_bus(parts.total, probe);

        let gains = self.output_gains.next(count);
        if !matches!(gains, Gains::Steady(output::UNCHANGED)) {
            let mut dry = stereo(dry, count);
            self.history.read(0, self.latency, dry[0]);
            self.history.read(1, self.latency, dry[1]);
            self.fade_in.apply(dry.each_mut().map(|channel| &mut **channel));
            with_gains!(gains, |gains_at| output::mix(&mut signal, &dry, gains_at));
        }
        self.fade_in.advance(count);
    }
}
