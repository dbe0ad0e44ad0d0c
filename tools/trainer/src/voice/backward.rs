//! From the gradient by the voice's spectra back through the filter and the network.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use unpan_learned::Spectrum;
use unpan_learned::network::kernels::{fold, unfold};
use unpan_learned::row::{Columns, flushed, gate};
use unpan_learned::voice::estimator::Workings;
use unpan_learned::voice::features::FEATURES;
use unpan_learned::voice::filter::{GATE, MAX_DRIVE, OUTPUTS, Route, TAPS};
use unpan_learned::voice::grid::{BANDS, Grid, Row, bands};
use unpan_learned::voice::layers::{GROUPS, Model, PITCHES, RESOLVED, Stage, Tables, View};

use crate::backward::{ByTable, Gradient, NEGLIGIBLE, gate_slope, kernels};
use crate::optimiser::{self, Shape};

/// The sieves start out knowing harmonics, which a full learning rate would bury in noise.
const SIEVE_PACE: f32 = 0.15;

pub fn shapes(model: &Model) -> Vec<Shape> {
    let sieves = model.stages.iter().filter_map(|stage| match stage {
        Stage::Bridge { to, weights, .. } if !weights.is_empty() => {
            let (inputs, columns) =
                if *to == View::Pitch { (RESOLVED, PITCHES) } else { (PITCHES, RESOLVED) };
            Some(Shape { weights: weights.clone(), columns, inputs, pace: SIEVE_PACE })
        }
        _ => None,
    });
    model.networks.iter().flat_map(optimiser::shapes).chain(sieves).collect()
}

pub struct Backward {
    pub gradient: Gradient,
    rows: Tables,
    states: Tables,
    /// Slots in each band.
    widths: Row,
    /// Room for the rows that the coarse view is made of.
    unfolded: Vec<Row>,
}

impl Backward {
    pub fn new(model: &Model) -> Self {
        let mut widths = Row::ZERO;
        widths.iter_mut().zip(bands()).for_each(|(width, slots)| *width = slots.len() as f32);
        Self {
            gradient: Gradient::new(model.weights),
            rows: Tables::new(model, |network| network.rows),
            states: Tables::new(model, |network| network.states),
            widths,
            unfolded: vec![Row::ZERO; 64],
        }
    }

    /// Call before the last frame of a run: no gradient comes from later ones.
    pub fn cut(&mut self) {
        self.states.clear();
    }

    /// Starts a frame from the gradients by the voice's mid and side.
    #[simd]
    pub fn filter<S: Simd>(&mut self, simd: S, work: &Workings, grid: &mut Grid, by_voice: &[Spectrum; 2]) {
        for bins in grid.vectors(simd) {
            let (mid, side) = (work.input.at(simd, 0, &bins), work.input.at(simd, 1, &bins));
            let (by_mid, by_side) = (by_voice[0].load(simd, &bins), by_voice[1].load(simd, &bins));
            let whole = by_mid.over(mid.whole) + by_side.over(side.whole);
            let short = by_mid.over(mid.short()) + by_side.over(side.short());
            let tilted = by_mid.over(mid.tilted()) + by_side.over(side.tilted());
            let (into_mid, own, crossed) =
                (by_mid.over(side.whole), by_side.dot(side.whole), by_side.dot(mid.whole));
            let taps = [
                whole.re,
                whole.im,
                short.re,
                short.im,
                tilted.re,
                tilted.im,
                into_mid.re,
                into_mid.im,
                own,
                crossed,
            ];
            grid.put(simd, &bins, taps);
        }
        let (mut by_taps, mut by_gate, outputs) = ([Row::ZERO; TAPS], Row::ZERO, work.rows.outputs());
        grid.pool(&mut by_taps);
        let scale = (grid.octaves as f32).exp2() * work.input.level.sqrt();
        let open = Row::from_fn(|band| gate(outputs[GATE][band]));
        for (by_tap, ungated) in by_taps.iter_mut().zip(&work.steering.ungated(outputs)) {
            for band in 0..BANDS {
                let by_gain = flushed(by_tap[band] * self.widths[band] * scale, NEGLIGIBLE);
                by_gate[band] += by_gain * ungated[band];
                by_tap[band] = by_gain * open[band];
            }
        }

        self.rows.clear();
        let first = self.rows.fine.len() - OUTPUTS;
        let by_outputs = &mut self.rows.fine[first..];
        by_outputs[GATE].set(|band| by_gate[band] * gate_slope(outputs[GATE][band]));
        for Route { output, tap, scale, factors: [a, b] } in work.steering.routes() {
            let (by_output, output, by_tap) = (&mut by_outputs[output], &outputs[output], &by_taps[tap]);
            for band in 0..BANDS {
                let gradient = flushed(by_tap[band] * scale * a[band] * b[band], NEGLIGIBLE);
                // An output past its limit may come back, but is not pushed further.
                let is_stuck = (output[band].abs() > MAX_DRIVE) & (gradient * output[band] < 0.0);
                by_output[band] += if is_stuck { 0.0 } else { gradient };
            }
        }
    }

    /// Frames go newest first.
    #[simd]
    pub fn network<S: Simd>(&mut self, simd: S, model: &Model, weights: &[f32], rows: &Tables) {
        let (gradient, by, states) = (&mut self.gradient, &mut self.rows, &mut self.states);
        for stage in model.stages.iter().rev() {
            match stage.clone() {
                Stage::Layers(view, layers) => {
                    let layers = &model.networks[view as usize].layers[layers];
                    match view {
                        View::Fine => gradient.layers(
                            simd,
                            layers,
                            weights,
                            &rows.fine,
                            table(&mut by.fine, &mut states.fine),
                            [FEATURES, BANDS],
                        ),
                        View::Pitch => gradient.layers(
                            simd,
                            layers,
                            weights,
                            &rows.pitch,
                            table(&mut by.pitch, &mut states.pitch),
                            [0, PITCHES],
                        ),
                        View::Coarse => gradient.layers(
                            simd,
                            layers,
                            weights,
                            &rows.coarse,
                            table(&mut by.coarse, &mut states.coarse),
                            [0, GROUPS],
                        ),
                    }
                }
                Stage::Bridge { from, to, input, output, weights: own } => {
                    let (by_matrix, transposed) =
                        (&mut gradient.weights[own.clone()], &gradient.transposed[own]);
                    match (from, to) {
                        (_, View::Coarse) => {
                            unfold(&mut self.unfolded, &by.coarse[output]);
                            for (sum, row) in by.fine[input].iter_mut().zip(&self.unfolded) {
                                crate::sound::add(&mut sum[..], &row[..], 1.0);
                            }
                        }
                        (View::Coarse, _) => fold(&mut by.coarse[input], &by.fine[output]),
                        (_, View::Pitch) => {
                            let (by_input, input) = (&mut by.fine[input.clone()], &rows.fine[input]);
                            kernels::project(
                                simd,
                                by_input,
                                by_matrix,
                                &by.pitch[output],
                                input,
                                transposed,
                                [RESOLVED, PITCHES],
                            );
                        }
                        _ => {
                            let (by_input, input) = (&mut by.pitch[input.clone()], &rows.pitch[input]);
                            kernels::project(
                                simd,
                                by_input,
                                by_matrix,
                                &by.fine[output],
                                input,
                                transposed,
                                [PITCHES, RESOLVED],
                            );
                        }
                    }
                }
            }
        }
    }
}

fn table<'a, const N: usize>(rows: &'a mut [Columns<N>], states: &'a mut [Columns<N>]) -> ByTable<'a, N> {
    ByTable { rows, states }
}
