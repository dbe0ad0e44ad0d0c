//! One frame's way from the two input spectra to the stems: features, network, filter.

use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;
use unpan_fft::scaled_length;

use crate::aim::Aim;
use crate::features::memory::Memory;
use crate::features::{self, Features};
use crate::filter::{self, Output, Steering, StemFilter};
use crate::framing::STEPS;
use crate::grid::Grid;
use crate::model::Model;
use crate::network::{self, Buffer, Network};
use crate::views::Views;
use crate::{Framing, Spectrum};

/// Samples between two frames as the network knows them, at 44.1 and 48 kHz.
const STRIDE: usize = 1024;
/// What the work before and after the network costs, in its multiplications: the FFTs and the features, and
/// each stem's filter and inverse FFTs.
const FIRST_COST: usize = 3_500_000;
const STEM_COST: usize = 1_300_000;

/// Samples between a frame and the one that it remembers as the last.
pub fn stride(framing: Framing, sample_rate: f32) -> usize {
    scaled_length(STRIDE, sample_rate).max(framing.hop)
}

/// What the user asks of a frame.
#[derive(Clone, Copy, Default)]
pub struct Request {
    /// It counts only if the model is aimed.
    pub aim: Aim,
    /// A positive one gives the first stem more of what may be its own.
    pub bias: f32,
}

/// The left and right of the frame that is to be taken apart, and of the one that is a hop later.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub now: &'a [Spectrum; 2],
    /// Only for a model that hears ahead.
    pub next: Option<&'a [Spectrum; 2]>,
}

impl<'a> Input<'a> {
    pub fn only(now: &'a [Spectrum; 2]) -> Self {
        Self { now, next: None }
    }
}

/// Everything that is worked out for one frame. The engine reuses one; the trainer keeps a run of them.
#[derive(Clone)]
pub struct Workings {
    pub input: Views,
    pub activations: Buffer,
    pub steering: Steering,
    /// Holds for all the steps of the frame.
    pub request: Request,
}

impl Workings {
    pub fn new(model: &Model, max_bins: usize) -> Self {
        Self {
            input: Views::new(max_bins),
            activations: Buffer::zeros(model.network.activations),
            steering: Steering::new(&model.config),
            request: Request::default(),
        }
    }

    #[inline(always)]
    pub fn outputs(&self, network: &Network) -> &[Output] {
        self.activations[network.output().range()].as_chunks().0
    }
}

/// What one series of frames, a stride apart, remembers.
struct Lane {
    memory: Memory,
    states: Buffer,
}

/// With a hop shorter than the stride, frames take turns among several lanes. So the network always sees
/// time pass at the pace that it was trained on, and short hops need not be trained on frame by frame.
pub struct Estimator {
    pub grid: Grid,
    /// Each stem's mid and side, as the input's [`Views`] have them.
    stems: Vec<[Spectrum; 2]>,
    filters: Vec<StemFilter>,
    /// The first layer of each step, and the end of the last.
    steps: [usize; STEPS + 1],
    framing: Framing,
    features: Features,
    next: Views,
    lanes: Vec<Lane>,
    lanes_in_use: usize,
    turn: usize,
}

impl Estimator {
    /// For any model with the configuration of this one. Ready for the first of `framings`, and with room for each.
    pub fn new(model: &Model, framings: &[Framing], sample_rate: f32) -> Self {
        // The most bins among the framings that use a lane.
        let room = |lane: usize| {
            let users = framings.iter().filter(|framing| lane * framing.hop < stride(**framing, sample_rate));
            users.map(|framing| Grid::fit(*framing, sample_rate).0).max()
        };
        let (stems, max_bins) = (model.config.stems.len(), room(0).unwrap_or(0));
        let lane =
            |bins| Lane { memory: Memory::new(bins, stems), states: Buffer::zeros(model.network.states) };
        let mut estimator = Self {
            lanes: (0..).map_while(room).map(lane).collect(),
            grid: Grid::new(max_bins),
            stems: vec![[Spectrum::new(max_bins), Spectrum::new(max_bins)]; stems],
            filters: vec![StemFilter::ZERO; stems],
            steps: even_steps(&model.network, stems),
            framing: framings[0],
            features: Features::new(&model.config),
            next: Views::new(if model.config.hears_ahead() { max_bins } else { 0 }),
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
        self.stems.iter_mut().flatten().for_each(|channel| channel.reset(self.grid.bins));
        for lane in &mut self.lanes[..self.lanes_in_use] {
            lane.memory.reset(self.grid.bins, stride as f32 / sample_rate);
            lane.states.fill(0.0);
        }
    }

    /// Takes one of the [`STEPS`] from the `input` to what [`Estimator::write`] gives. Only the
    /// first reads `input` and `request`.
    pub fn take_step(
        &mut self,
        level: Level,
        step: usize,
        model: &Model,
        work: &mut Workings,
        input: Input,
        request: Request,
    ) {
        if step == 0 {
            self.turn = (self.turn + 1) % self.lanes_in_use;
            work.request =
                if model.config.is_aimed() { request } else { Request { aim: Aim::default(), ..request } };
            dispatch!(level, simd => self.observe(simd, model, work, input));
        }
        let (layers, states) = (
            &model.network.layers[self.steps[step]..self.steps[step + 1]],
            &mut self.lanes[self.turn].states,
        );
        dispatch!(level, simd => network::run(simd, layers, &model.weights, &mut work.activations, states));
        if step == STEPS - 1 {
            dispatch!(level, simd => self.separate(simd, &model.network, work));
        }
    }

    /// Writes the left and right of a `stem` of `input`.
    pub fn write(
        &self,
        level: Level,
        stem: usize,
        work: &Workings,
        input: &[Spectrum; 2],
        output: &mut [Spectrum; 2],
    ) {
        dispatch!(level, simd => self.turn_back(simd, stem, work, input, output));
    }

    #[simd]
    fn turn_back<S: Simd>(
        &self,
        _simd: S,
        stem: usize,
        work: &Workings,
        input: &[Spectrum; 2],
        [left, right]: &mut [Spectrum; 2],
    ) {
        let ([mid, side], scale, aim) = (&self.stems[stem], work.input.level.sqrt(), work.request.aim);
        let (bins, above) = (self.grid.bins, self.filters[stem].taps[0][self.grid.top_band()]);
        for (left, right, mid, side, input) in [
            (&mut left.re, &mut right.re, &mid.re, &side.re, [&input[0].re, &input[1].re]),
            (&mut left.im, &mut right.im, &mid.im, &side.im, [&input[0].im, &input[1].im]),
        ] {
            for ((left, right), (mid, side)) in left.iter_mut().zip(&mut *right).zip(mid.iter().zip(side)) {
                [*left, *right] = aim.left_right(scale * mid, scale * side);
            }
            // What lies over the bands goes the way of the highest.
            for (output, input) in [left, right].into_iter().zip(input) {
                output[bins..].iter_mut().zip(&input[bins..]).for_each(|(output, x)| *output = above * x);
            }
        }
        // DC is real.
        (left.im[0], right.im[0]) = (0.0, 0.0);
    }

    #[simd]
    fn observe<S: Simd>(&mut self, simd: S, model: &Model, work: &mut Workings, input: Input) {
        let (aim, Lane { memory, states }) = (&work.request.aim, &mut self.lanes[self.turn]);
        memory.turn_to(aim.middle);
        work.input.load(simd, input.now, self.framing, &self.grid, aim);
        let mut views = (&work.input, None);
        if let Some(next) = input.next.filter(|_| model.config.hears_ahead()) {
            self.next.load(simd, next, self.framing, &self.grid, aim);
            views.1 = Some(&self.next);
        }
        let (rows, aim) =
            (&mut work.activations[model.network.input.range()], model.config.is_aimed().then_some(aim));
        self.features.describe(simd, rows, &mut work.steering, views, memory, &mut self.grid, aim);
        if memory.bands.is_fresh() {
            states.fill(0.0);
        }
    }

    #[simd]
    fn separate<S: Simd>(&mut self, simd: S, network: &Network, work: &Workings) {
        filter::design(&mut self.filters, work.outputs(network), work.request.bias, &work.steering);
        filter::apply(simd, &mut self.stems, &self.filters, &work.input, &mut self.grid);
        features::learn(simd, &self.stems, &work.input, &mut self.lanes[self.turn].memory, &mut self.grid);
    }
}

/// Cuts the layers so that all steps cost about the same.
fn even_steps(network: &Network, stems: usize) -> [usize; STEPS + 1] {
    let before =
        |layer: usize| FIRST_COST + network.layers[..layer].iter().map(|layer| layer.cost()).sum::<usize>();
    let total = before(network.layers.len()) + stems * STEM_COST;
    std::array::from_fn(|step| {
        (0..network.layers.len()).take_while(|layer| before(*layer) < total * step / STEPS).count()
    })
}
