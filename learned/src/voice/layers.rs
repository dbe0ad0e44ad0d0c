//! The voice's network. It looks at each frame in three ways, each with a table and layers of its own:
//!
//! - fine: a column for each band;
//! - pitch: a column for each pitch, which hears the bands of that pitch's harmonics;
//! - coarse: a column for each eight bands, for timbre and the whole spectrum.

use std::ops::Range;

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::features::FEATURES;
use super::filter::OUTPUTS;
use super::grid::{BANDS, Row};
use crate::network::{self, GROUP, Network, Signal, kernels};
use crate::row::Columns;

pub const PITCHES: usize = 128;
pub const GROUPS: usize = BANDS / GROUP;
/// The bands that are narrow enough to show harmonics.
pub const RESOLVED: usize = 208;

/// The channels of each view, and of what passes between fine and pitch.
const FINE: usize = 32;
const PITCH: usize = 48;
const COARSE: usize = 96;
const SIEVED: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub enum View {
    Fine,
    Pitch,
    Coarse,
}

#[derive(Clone)]
pub enum Stage {
    /// Some of one view's layers.
    Layers(View, Range<usize>),
    /// From the fine view to another, or back. Pitch goes through a learned matrix; coarse only regroups.
    Bridge { from: View, to: View, input: Range<usize>, output: Range<usize>, weights: Range<usize> },
}

#[derive(Clone)]
pub struct Model {
    /// By [`View`]. Their layers' weights lie in one list, with the bridges'.
    pub networks: [Network; 3],
    pub stages: Vec<Stage>,
    pub weights: usize,
}

impl Default for Model {
    fn default() -> Self {
        let mut model = Self { networks: [(); 3].map(|()| Network::empty()), stages: Vec::new(), weights: 0 };
        let fine = model.within(View::Fine, |net| {
            let features = net.input(FEATURES);
            let fine = net.dense(&features, FINE, true, None);
            net.across_bands(&fine)
        });
        let (fine, pitch) = model.by_pitch(&fine, None);

        let folded = model.bridge(View::Fine, View::Coarse, &fine.first(FINE / 2));
        let context = model.within(View::Coarse, |net| {
            let coarse = net.dense(&folded, COARSE, true, None);
            let coarse = net.across_all(&coarse, GROUPS);
            let coarse = net.across_time(&coarse, 64);
            let coarse = net.across_bands(&coarse);
            net.dense(&coarse, 8 * GROUP, false, None)
        });
        let context = model.bridge(View::Coarse, View::Fine, &context);
        let fine = model.within(View::Fine, |net| {
            let fine = net.dense(&context, FINE, false, Some(&fine));
            let fine = net.across_time(&fine, 16);
            net.across_bands(&fine)
        });

        let (fine, _) = model.by_pitch(&fine, Some(&pitch));
        model.within(View::Fine, |net| {
            let fine = net.dense(&fine, FINE, true, Some(&fine));
            net.dense(&fine, OUTPUTS, false, None)
        });
        model
    }
}

impl Model {
    /// Gathers each pitch's harmonics, follows the pitches in time, and tells the bands what came of it.
    /// Returns the new fine and pitch signals.
    fn by_pitch(&mut self, fine: &Signal, earlier: Option<&Signal>) -> (Signal, Signal) {
        let evidence = self.within(View::Fine, |net| net.dense(fine, SIEVED, true, None));
        let sieved = self.bridge(View::Fine, View::Pitch, &evidence);
        let pitch = self.within(View::Pitch, |net| {
            let pitch = net.dense(&sieved, PITCH, true, earlier);
            let pitch = net.across_time(&pitch, 24);
            net.across_bands(&pitch)
        });
        let verdict = self.within(View::Pitch, |net| net.dense(&pitch, SIEVED, true, None));
        let spread = self.bridge(View::Pitch, View::Fine, &verdict);
        let fine = self.within(View::Fine, |net| {
            let fine = net.dense(&spread, FINE, false, Some(fine));
            net.across_bands(&fine)
        });
        (fine, pitch)
    }

    fn within(&mut self, view: View, build: impl FnOnce(&mut Network) -> Signal) -> Signal {
        let net = &mut self.networks[view as usize];
        let first = net.layers.len();
        net.weights = self.weights;
        let output = build(net);
        self.weights = net.weights;
        self.stages.push(Stage::Layers(view, first..net.layers.len()));
        output
    }

    fn bridge(&mut self, from: View, to: View, input: &Signal) -> Signal {
        let (rows, weights) = match (from, to) {
            (_, View::Coarse) => (input.rows.len() * GROUP, 0),
            (View::Coarse, _) => (input.rows.len() / GROUP, 0),
            _ => (input.rows.len(), RESOLVED * PITCHES),
        };
        let (output, weights) =
            (self.networks[to as usize].input(rows), self.weights..self.weights + weights);
        self.weights = weights.end;
        self.stages.push(Stage::Bridge {
            from,
            to,
            input: input.rows.clone(),
            output: output.rows.clone(),
            weights,
        });
        output
    }

    /// Takes `rows` through some of the stages. The first reads the first [`FEATURES`] fine rows, and the
    /// last writes the last [`OUTPUTS`].
    #[simd]
    pub fn run<S: Simd>(
        &self,
        simd: S,
        stages: Range<usize>,
        weights: &[f32],
        rows: &mut Tables,
        states: &mut Tables,
    ) {
        let Tables { fine, pitch, coarse } = rows;
        for stage in &self.stages[stages] {
            match stage.clone() {
                Stage::Layers(view, layers) => {
                    let layers = &self.networks[view as usize].layers[layers];
                    match view {
                        View::Fine => network::run(simd, layers, weights, fine, &mut states.fine, BANDS),
                        View::Pitch => network::run(simd, layers, weights, pitch, &mut states.pitch, PITCHES),
                        View::Coarse => {
                            network::run(simd, layers, weights, coarse, &mut states.coarse, GROUPS)
                        }
                    }
                }
                Stage::Bridge { from, to, input, output, weights: own } => match (from, to) {
                    (_, View::Coarse) => kernels::fold(&mut coarse[output], &fine[input]),
                    (View::Coarse, _) => kernels::unfold(&mut fine[output], &coarse[input]),
                    (_, View::Pitch) => {
                        kernels::project(simd, &mut pitch[output], &fine[input], &weights[own], PITCHES)
                    }
                    _ => kernels::project(simd, &mut fine[output], &pitch[input], &weights[own], RESOLVED),
                },
            }
        }
    }
}

/// Rows for each view.
#[derive(Clone)]
pub struct Tables {
    pub fine: Vec<Row>,
    pub pitch: Vec<Columns<PITCHES>>,
    pub coarse: Vec<Columns<GROUPS>>,
}

impl Tables {
    /// With `rows(network)` rows for each view.
    pub fn new(model: &Model, rows: fn(&Network) -> usize) -> Self {
        let [fine, pitch, coarse] = model.networks.each_ref().map(rows);
        Self {
            fine: vec![Row::ZERO; fine],
            pitch: vec![Columns::ZERO; pitch],
            coarse: vec![Columns::ZERO; coarse],
        }
    }

    pub fn clear(&mut self) {
        self.fine.fill(Columns::ZERO);
        self.pitch.fill(Columns::ZERO);
        self.coarse.fill(Columns::ZERO);
    }

    pub fn outputs(&self) -> &[Row] {
        &self.fine[self.fine.len() - OUTPUTS..]
    }
}
