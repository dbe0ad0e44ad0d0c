//! From the gradient by Center back through the filter and the network.

use fearless_simd::Simd;
use fearless_simd_macros::simd;
use unpan_learned::Spectrum;
use unpan_learned::position::bands::Bands;
use unpan_learned::position::estimator::Workings;
use unpan_learned::position::filter::{self, FIRST_ROUTE, GATE, LEAD, MAX_DRIVE, OUTPUTS, TAPS};
use unpan_learned::row::{BANDS, Row, flushed, gate};

use unpan_learned::network::{GROUP, Network};
use unpan_learned::position::features::FEATURES;

use crate::backward::{ByTable, Gradient, NEGLIGIBLE, gate_slope};
use crate::optimiser::shapes;

pub struct Backward {
    pub gradient: Gradient,
    pub rows: Vec<Row>,
    states: Vec<Row>,
}

impl Backward {
    pub fn new(network: &Network) -> Self {
        let gradient = Gradient::new(network.weights);
        Self { gradient, rows: vec![Row::ZERO; network.rows], states: vec![Row::ZERO; network.states] }
    }

    pub fn begin(&mut self, network: &Network, weights: &[f32]) {
        self.gradient.begin(&shapes(network), weights);
    }

    /// Call before the last frame of a run: no gradient comes from later ones.
    pub fn cut(&mut self) {
        self.states.fill(Row::ZERO);
    }

    #[simd]
    pub fn network<S: Simd>(
        &mut self,
        simd: S,
        network: &Network,
        weights: &[f32],
        rows: &[Row],
        bands: usize,
    ) {
        for layer in &network.layers[..network.layers.len() - 1] {
            let columns = if layer.coarse { bands / GROUP } else { bands }.min(BANDS);
            self.rows[layer.output.clone()].iter_mut().for_each(|row| row[..columns].fill(0.0));
        }
        let by = ByTable { rows: &mut self.rows, states: &mut self.states };
        self.gradient.layers(simd, &network.layers, weights, rows, by, [FEATURES, bands]);
    }

    /// Starts a frame from the gradients by Center's mid and side, and by the lead's mid. The lead's only
    /// trains its own gate, so that it does not bend Center.
    #[simd]
    pub fn filter<S: Simd>(&mut self, _: S, work: &Workings, bands: &mut Bands, gradients: &[Spectrum; 3]) {
        let (outputs, first_output) = (work.outputs(), self.rows.len() - OUTPUTS);
        let by_outputs = &mut self.rows[first_output..];
        let mut bins = Row::ZERO;
        bins.set(|band| if bands.per_bin[band] > 0.0 { bands.per_bin[band].recip() } else { 0.0 });

        let (mut by_taps, mut by_gate) = ([Row::ZERO; TAPS], Row::ZERO);
        for ((tap, by_tap), ungated) in
            filter::taps(&work.input).iter().zip(&mut by_taps).zip(&work.filter.ungated)
        {
            bands.correlate(by_tap, &gradients[tap.channel], tap.source, tap.quadrature);
            for band in 0..BANDS {
                let by_gain = flushed(by_tap[band] * bins[band] * work.filter.learned[band], NEGLIGIBLE);
                by_gate[band] += by_gain * ungated[band];
                by_tap[band] = by_gain * gate(outputs[GATE][band]);
            }
        }
        by_outputs[GATE].set(|band| by_gate[band] * gate_slope(outputs[GATE][band]));
        for (route, (tap, factor)) in work.filter.steering.routes().into_iter().enumerate() {
            let output = &outputs[FIRST_ROUTE + route];
            by_outputs[FIRST_ROUTE + route].set(|band| {
                let gradient = flushed(by_taps[tap][band] * factor[band], NEGLIGIBLE);
                // An output past its limit may come back, but is not pushed further.
                if output[band].abs() > MAX_DRIVE && gradient * output[band] < 0.0 { 0.0 } else { gradient }
            });
        }
        bands.correlate(&mut by_gate, &gradients[2], &work.center[0], false);
        by_outputs[LEAD]
            .set(|band| flushed(by_gate[band] * bins[band] * gate_slope(outputs[LEAD][band]), NEGLIGIBLE));
    }
}
