//! One frame's way from the two input spectra to Center: features, network, filter.

use super::aim::Aim;
use super::bands::Bands;
use super::features::{FEATURES, Features};
use super::filter::{Filter, OUTPUTS};
use super::mid_side::{Focus, MidSide};
use crate::framing::STEPS;
use crate::network::{self, Network};
use crate::row::Row;
use crate::{Framing, Spectrum};
use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;

/// Everything that is worked out for one frame. The mode reuses one; the trainer keeps a run of them.
#[derive(Clone)]
pub struct Workings {
    pub input: MidSide,
    pub rows: Vec<Row>,
    pub filter: Filter,
    /// Mid and side.
    pub center: [Spectrum; 2],
}

impl Workings {
    pub fn new(network: &Network, max_bins: usize) -> Self {
        Self {
            input: MidSide::new(max_bins),
            rows: vec![Row::ZERO; network.rows],
            filter: Filter::default(),
            center: [Spectrum::new(max_bins), Spectrum::new(max_bins)],
        }
    }

    pub fn outputs(&self) -> &[Row] {
        &self.rows[self.rows.len() - OUTPUTS..]
    }
}

#[derive(Clone)]
pub struct Estimator {
    pub network: Network,
    pub bands: Bands,
    focus: Focus,
    features: Features,
    states: Vec<Row>,
    /// The mid channel without Center.
    rest: Spectrum,
}

impl Estimator {
    /// Ready for `framing`, and with room for no larger one.
    pub fn new(framing: Framing, sample_rate: f32) -> Self {
        let network = Network::default();
        let mut estimator = Self {
            states: vec![Row::ZERO; network.states],
            network,
            bands: Bands::new(framing.bins()),
            focus: Focus::default(),
            features: Features::default(),
            rest: Spectrum::new(framing.bins()),
        };
        estimator.reset(framing, sample_rate);
        estimator
    }

    /// Forgets all earlier frames. Does not allocate.
    pub fn reset(&mut self, framing: Framing, sample_rate: f32) {
        let spacing_hz = sample_rate / framing.size as f32;
        self.bands.lay_out(framing.bins(), spacing_hz);
        self.focus = Focus::at(1.0 - 0.5 * framing.synthesis_length as f32 / framing.size as f32);
        self.features.reset(&self.bands, spacing_hz, framing.hop as f32 / sample_rate);
        self.states.fill(Row::ZERO);
    }

    /// Writes `work.center`, from the left and right `input`.
    pub fn estimate(
        &mut self,
        level: Level,
        work: &mut Workings,
        input: &[Spectrum; 2],
        weights: &[f32],
        aim: &Aim,
    ) {
        (0..STEPS).for_each(|step| self.take_step(level, step, work, input, weights, aim));
    }

    /// One part of [`Estimator::estimate`]. The parts cost about the same.
    pub fn take_step(
        &mut self,
        level: Level,
        step: usize,
        work: &mut Workings,
        input: &[Spectrum; 2],
        weights: &[f32],
        aim: &Aim,
    ) {
        dispatch!(level, simd => match step {
            0 => self.observe(simd, work, input, aim),
            1 | 2 => {
                let layers = self.network.halves()[step - 1];
                network::run(simd, layers, weights, &mut work.rows, &mut self.states, self.bands.count);
            }
            _ => self.separate(simd, work, aim),
        });
    }

    #[simd]
    fn observe<S: Simd>(&mut self, simd: S, work: &mut Workings, input: &[Spectrum; 2], aim: &Aim) {
        work.input.load(simd, input, aim, &self.focus, self.bands.bins);
        let features = &mut work.rows[..FEATURES];
        self.features.describe(features, &mut work.filter.steering, &work.input, &mut self.bands, aim);
        if self.features.history.is_fresh_start() {
            self.states.fill(Row::ZERO);
        }
    }

    #[simd]
    fn separate<S: Simd>(&mut self, simd: S, work: &mut Workings, aim: &Aim) {
        let outputs = &work.rows[self.network.rows - OUTPUTS..];
        work.filter.settle(&self.features.near, aim);
        work.filter.apply(&mut work.center, outputs, &work.input, &mut self.bands);

        let (mid, center) = (&work.input.mid.whole, &work.center[0]);
        for bins in center.vectors(simd) {
            self.rest.store(&bins, mid.load(simd, &bins) - center.load(simd, &bins));
        }
        self.features.learn(center, [&self.rest, &work.input.side.whole], &mut self.bands);
    }
}
