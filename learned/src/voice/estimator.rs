//! One frame's way from the two input spectra to the voice: features, network, filter.

use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;
use unpan_fft::scaled_length;

use super::features::{self, FEATURES, Features};
use super::filter::{self, Steering};
use super::grid::Grid;
use super::layers::{Model, Tables};
use super::memory::Memory;
use super::views::Views;
use crate::framing::STEPS;
use crate::{Framing, Spectrum};

/// Samples between two frames as the network knows them, at 44.1 and 48 kHz.
const STRIDE: usize = 1024;
/// The first of the network's stages in each step. With the features and the filter, they cost about the same.
const FIRST_STAGES: [usize; STEPS] = [0, 2, 9, 15];

/// Samples between a frame and the one that it remembers as the last.
pub fn stride(framing: Framing, sample_rate: f32) -> usize {
    scaled_length(STRIDE, sample_rate).max(framing.hop)
}

/// Everything that is worked out for one frame. The engine reuses one; the trainer keeps a run of them.
#[derive(Clone)]
pub struct Workings {
    pub input: Views,
    pub rows: Tables,
    pub steering: Steering,
}

impl Workings {
    pub fn new(model: &Model, max_bins: usize) -> Self {
        let rows = Tables::new(model, |network| network.rows);
        Self { input: Views::new(max_bins), rows, steering: Steering::default() }
    }
}

/// What one series of frames, a stride apart, remembers.
struct Lane {
    memory: Memory,
    states: Tables,
}

/// With a hop shorter than the stride, frames take turns among several lanes. So the network always sees
/// time pass at the pace that it was trained on, and short hops need not be trained on frame by frame.
pub struct Estimator {
    pub model: Model,
    pub grid: Grid,
    /// The voice's mid and side, divided by the root of the input's level.
    pub voice: [Spectrum; 2],
    framing: Framing,
    features: Features,
    lanes: Vec<Lane>,
    lanes_in_use: usize,
    turn: usize,
}

impl Estimator {
    /// Ready for the first of `framings`, and with room for each.
    pub fn new(framings: &[Framing], sample_rate: f32) -> Self {
        let model = Model::default();
        // The most bins among the framings that use a lane.
        let room = |lane: usize| {
            let users = framings.iter().filter(|framing| lane * framing.hop < stride(**framing, sample_rate));
            users.map(|framing| Grid::fit(*framing, sample_rate).0).max()
        };
        let lane =
            |bins| Lane { memory: Memory::new(bins), states: Tables::new(&model, |network| network.states) };
        let max_bins = room(0).unwrap_or(0);
        let mut estimator = Self {
            lanes: (0..).map_while(room).map(lane).collect(),
            model,
            grid: Grid::new(max_bins),
            voice: [Spectrum::new(max_bins), Spectrum::new(max_bins)],
            framing: framings[0],
            features: Features::default(),
            lanes_in_use: 1,
            turn: 0,
        };
        estimator.reset(framings[0], sample_rate);
        estimator
    }

    /// Forgets all earlier frames. Does not allocate.
    pub fn reset(&mut self, framing: Framing, sample_rate: f32) {
        let stride = stride(framing, sample_rate);
        (self.framing, self.lanes_in_use, self.turn) = (framing, stride / framing.hop, 0);
        self.grid.lay_out(framing, sample_rate);
        self.features.reset(framing, stride, &self.grid);
        self.voice.iter_mut().for_each(|channel| channel.reset(self.grid.bins));
        for lane in &mut self.lanes[..self.lanes_in_use] {
            lane.memory.reset(self.grid.bins, stride as f32 / sample_rate);
            lane.states.clear();
        }
    }

    /// Takes one of the [`STEPS`] from the left and right `input` to [`Estimator::voice`]. A positive `bias`
    /// takes more of what may be voice.
    pub fn take_step(
        &mut self,
        level: Level,
        step: usize,
        work: &mut Workings,
        input: &[Spectrum; 2],
        weights: &[f32],
        bias: f32,
    ) {
        if step == 0 {
            self.turn = (self.turn + 1) % self.lanes_in_use;
            dispatch!(level, simd => self.observe(simd, work, input));
        }
        let stages =
            FIRST_STAGES[step]..FIRST_STAGES.get(step + 1).map_or(self.model.stages.len(), |end| *end);
        dispatch!(level, simd => self.model.run(simd, stages, weights, &mut work.rows, &mut self.lanes[self.turn].states));
        if step == STEPS - 1 {
            dispatch!(level, simd => self.separate(simd, work, bias));
        }
    }

    /// Writes the voice's left and right, at the input's own level.
    #[inline(always)]
    pub fn write(&self, work: &Workings, output: &mut [Spectrum; 2]) {
        let ([mid, side], scale) = (&self.voice, work.input.level.sqrt());
        for (channel, sign) in output.iter_mut().zip([-1.0, 1.0]) {
            for (output, mid, side) in
                [(&mut channel.re, &mid.re, &side.re), (&mut channel.im, &mid.im, &side.im)]
            {
                for (output, (mid, side)) in output.iter_mut().zip(mid.iter().zip(side)) {
                    *output = scale * (mid + sign * side);
                }
                output[mid.len()..].fill(0.0);
            }
        }
    }

    #[simd]
    fn observe<S: Simd>(&mut self, simd: S, work: &mut Workings, input: &[Spectrum; 2]) {
        work.input.load(simd, input, self.framing, &self.grid);
        let (rows, memory) = (&mut work.rows.fine[..FEATURES], &mut self.lanes[self.turn].memory);
        self.features.describe(simd, rows, &mut work.steering, &work.input, memory, &mut self.grid);
    }

    #[simd]
    fn separate<S: Simd>(&mut self, simd: S, work: &Workings, bias: f32) {
        filter::apply(
            simd,
            &mut self.voice,
            work.rows.outputs(),
            bias,
            &work.steering,
            &work.input,
            &mut self.grid,
        );
        features::learn(
            simd,
            &self.voice,
            &work.input,
            &mut self.lanes[self.turn].memory.bands,
            &mut self.grid,
        );
    }
}
