//! The gradient of the engine's filter and network, written out layer by layer.

use fearless_simd::{f32x8, f32x16, prelude::*};
use fearless_simd_macros::simd;
use unpan_engine::adaptive::Spectrum;
use unpan_engine::adaptive::bands::Bands;
use unpan_engine::adaptive::estimator::Workings;
use unpan_engine::adaptive::filter::{self, FIRST_ROUTE, GATE, LEAD, MAX_DRIVE, OUTPUTS, TAPS};
use unpan_engine::adaptive::network::kernels::{self, BLOCK, LANES, Padded, load};
use unpan_engine::adaptive::network::{GROUP, Network, Op, SMEAR_TAPS};
use unpan_engine::adaptive::row::{BANDS, Row, flushed, gate, sum};

/// Smaller gradients are dropped before they turn denormal.
const NEGLIGIBLE: f32 = 1e-16;

pub struct Backward {
    /// The gradient by the weights, summed over all frames since it was last cleared.
    pub weights: Vec<f32>,
    /// The gradients by this frame's rows, and by the state that it handed on.
    rows: Vec<Row>,
    states: Vec<Row>,
    /// Each dense layer's weights as outputs × inputs.
    transposed: Vec<f32>,
}

#[inline(always)]
fn gate_slope(x: f32) -> f32 {
    0.5 / ((1.0 + x * x) * (1.0 + x * x).sqrt())
}

impl Backward {
    pub fn new(network: &Network) -> Self {
        Self {
            weights: vec![0.0; network.weights],
            rows: vec![Row::ZERO; network.rows],
            states: vec![Row::ZERO; network.states],
            transposed: vec![0.0; network.weights],
        }
    }

    /// Starts a new sum, for these weights.
    pub fn begin(&mut self, network: &Network, weights: &[f32]) {
        self.weights.fill(0.0);
        for layer in network.layers.iter().filter(|layer| matches!(layer.op, Op::Dense { .. })) {
            let (start, inputs, outputs) = (layer.weights.start, layer.input.len(), layer.output.len());
            for index in 0..inputs * outputs {
                self.transposed[start + index % outputs * inputs + index / outputs] = weights[start + index];
            }
        }
    }

    /// Call before the last frame of a run: no gradient comes from later ones.
    pub fn cut(&mut self) {
        self.states.fill(Row::ZERO);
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

    /// Carries the gradient by the outputs back through the network. Frames go newest first.
    #[simd]
    pub fn network<S: Simd>(
        &mut self,
        simd: S,
        network: &Network,
        weights: &[f32],
        rows: &[Row],
        bands: usize,
    ) {
        let columns = |coarse| if coarse { bands / GROUP } else { bands }.min(BANDS);
        for layer in &network.layers[..network.layers.len() - 1] {
            self.rows[layer.output.clone()].iter_mut().for_each(|row| row[..columns(layer.coarse)].fill(0.0));
        }
        for layer in network.layers.iter().rev() {
            let columns = columns(layer.coarse);
            let (earlier, by_output) = self.rows[..layer.output.end].split_at_mut(layer.output.start);
            let (input, output) = (&rows[layer.input.clone()], &rows[layer.output.clone()]);
            if let Some(bypass) = layer.bypass.clone() {
                for (by_bypass, by_output) in earlier[bypass].iter_mut().zip(&*by_output) {
                    by_bypass[..columns].iter_mut().zip(by_output.iter()).for_each(|(sum, x)| *sum += x);
                }
            }
            let by_input = &mut earlier[layer.input.clone()];
            let by_weights = &mut self.weights[layer.weights.clone()];
            match layer.op {
                Op::Dense { rectified } => {
                    if rectified {
                        let bypass = layer.bypass.clone().map(|bypass| &rows[bypass]);
                        rectifier(by_output, output, bypass, columns);
                    }
                    dense_weights(simd, by_weights, input, by_output, columns);
                    // The features need no gradient.
                    if layer.input.start > 0 {
                        dense_input(
                            simd,
                            by_input,
                            by_output,
                            &self.transposed[layer.weights.clone()],
                            columns,
                        );
                    }
                }
                Op::Smear => smear(
                    simd,
                    by_input,
                    by_weights,
                    by_output,
                    input,
                    &weights[layer.weights.clone()],
                    columns,
                ),
                Op::Remember { state } => {
                    remember(by_input, &mut self.states[state..], by_output, input, output, columns)
                }
                Op::Gather => {
                    for (by_input, by_output) in by_input.iter_mut().zip(&*by_output) {
                        for (group, x) in
                            by_input.as_chunks_mut::<GROUP>().0.iter_mut().zip(&by_output[..columns])
                        {
                            group.iter_mut().for_each(|sum| *sum += x / GROUP as f32);
                        }
                    }
                }
                Op::Scatter => {
                    kernels::gather(simd, by_input, by_output, columns / GROUP);
                    by_input
                        .iter_mut()
                        .for_each(|row| row[..columns / GROUP].iter_mut().for_each(|x| *x *= GROUP as f32));
                }
                Op::Average => {
                    for (by_input, by_output) in by_input.iter_mut().zip(&*by_output) {
                        let mean = sum(&by_output[..columns]) / columns as f32;
                        by_input[..columns].iter_mut().for_each(|x| *x += mean);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn rectifier(by_output: &mut [Row], output: &[Row], bypass: Option<&[Row]>, columns: usize) {
    for (index, (by_output, output)) in by_output.iter_mut().zip(output).enumerate() {
        let least = bypass.map_or(&Row::ZERO, |bypass| &bypass[index]);
        for column in 0..columns {
            by_output[column] = if output[column] > least[column] { by_output[column] } else { 0.0 };
        }
    }
}

#[inline(always)]
fn dense_weights<S: Simd>(simd: S, by_weights: &mut [f32], input: &[Row], by_output: &[Row], columns: usize) {
    let outputs = by_output.len();
    for (block, by_output) in by_output.as_chunks::<BLOCK>().0.iter().enumerate() {
        for (pair, input) in input.as_chunks::<2>().0.iter().enumerate() {
            let mut sums = [[f32x8::splat(simd, 0.0); BLOCK]; 2];
            for group in 0..columns.min(BANDS) / 8 {
                let first = f32x8::from_slice(simd, &input[0].as_chunks::<8>().0[group]);
                let second = f32x8::from_slice(simd, &input[1].as_chunks::<8>().0[group]);
                for (index, by_output) in by_output.iter().enumerate() {
                    let gradient = f32x8::from_slice(simd, &by_output.as_chunks::<8>().0[group]);
                    sums[0][index] = first.mul_add(gradient, sums[0][index]);
                    sums[1][index] = second.mul_add(gradient, sums[1][index]);
                }
            }
            for (index, sums) in sums.iter().enumerate() {
                for (weight, sum) in
                    by_weights[(2 * pair + index) * outputs + block * BLOCK..][..BLOCK].iter_mut().zip(sums)
                {
                    *weight += sum.reduce_sum();
                }
            }
        }
    }
    for (bias, by_output) in by_weights[input.len() * outputs..].iter_mut().zip(by_output) {
        *bias += sum(&by_output[..columns]);
    }
}

#[inline(always)]
fn dense_input<S: Simd>(
    simd: S,
    by_input: &mut [Row],
    by_output: &[Row],
    transposed: &[f32],
    columns: usize,
) {
    let (blocks, transposed) = (by_input.len() / BLOCK, transposed.as_chunks::<BLOCK>().0);
    for column in (0..columns.min(BANDS)).step_by(LANES) {
        for (block, rows) in by_input.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
            let mut sums = [f32x16::splat(simd, 0.0); BLOCK];
            kernels::accumulate(simd, &mut sums, by_output, &transposed[block..], blocks, column);
            for (row, sum) in rows.iter_mut().zip(sums) {
                (sum + load(simd, &row[..], column)).store_slice(&mut row[column..column + LANES]);
            }
        }
    }
}

#[inline(always)]
fn smear<S: Simd>(
    simd: S,
    by_input: &mut [Row],
    by_weights: &mut [f32],
    by_output: &[Row],
    input: &[Row],
    weights: &[f32],
    columns: usize,
) {
    let mut padded = Padded::ZERO;
    for (row, weights) in weights.as_chunks::<SMEAR_TAPS>().0.iter().enumerate() {
        let by_output = padded.around(&by_output[row][..columns]);
        let mut sums = [f32x16::splat(simd, 0.0); SMEAR_TAPS];
        for column in (0..columns.min(BANDS)).step_by(LANES) {
            let (input, mut gradient) =
                (load(simd, &input[row][..], column), load(simd, &by_input[row][..], column));
            for tap in 0..SMEAR_TAPS {
                let shifted = load(simd, by_output, column + SMEAR_TAPS - 1 - tap);
                sums[tap] = shifted.mul_add(input, sums[tap]);
                gradient = shifted.mul_add(weights[tap], gradient);
            }
            gradient.store_slice(&mut by_input[row][column..column + LANES]);
        }
        for (weight, sum) in by_weights[row * SMEAR_TAPS..].iter_mut().zip(sums) {
            *weight += sum.reduce_sum();
        }
    }
}

#[inline(always)]
fn remember(
    by_input: &mut [Row],
    by_states: &mut [Row],
    by_output: &[Row],
    input: &[Row],
    output: &[Row],
    columns: usize,
) {
    let (by_speeds, by_targets) = by_input.split_at_mut(output.len());
    let (speeds, targets) = input.split_at(output.len());
    for (row, output) in output.iter().enumerate() {
        let (speed, target, by_output) = (&speeds[row], &targets[row], &by_output[row]);
        let (by_speed, by_target, by_state) =
            (&mut by_speeds[row], &mut by_targets[row], &mut by_states[row]);
        for column in 0..columns.min(BANDS) {
            let (gradient, x) = (by_output[column] + by_state[column], speed[column]);
            let moved = gate(x);
            by_target[column] = gradient * moved;
            // gate′(x) × (target − old state), put in terms of the new state, which the rows hold.
            by_speed[column] =
                gradient * (target[column] - output[column]) * 2.0 * moved / (1.0 + x * x).sqrt();
            by_state[column] = flushed(gradient * (1.0 - moved), NEGLIGIBLE);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;
    use crate::scene::{Scene, Style};
    use crate::sound::{RATE, noise, silence};
    use crate::take::Take;
    use crate::transform::Transform;
    use fearless_simd::{Level, dispatch};
    use unpan_engine::adaptive::Framing;
    use unpan_engine::adaptive::estimator::Estimator;
    use unpan_engine::adaptive::features::FEATURES;
    use unpan_engine::{FftSize, Latency};

    /// Compares each layer's gradient with the slope of `loss` along it.
    fn assert_slopes(
        network: &Network,
        weights: &[f32],
        gradient: &[f32],
        mut loss: impl FnMut(&[f32]) -> f64,
    ) {
        const STEP: f32 = 0.003;
        for (index, layer) in network.layers.iter().enumerate().filter(|(_, layer)| !layer.weights.is_empty())
        {
            let length = gradient[layer.weights.clone()].iter().map(|x| x * x).sum::<f32>().sqrt();
            let [after, before] = [STEP, -STEP].map(|step| {
                let mut moved = weights.to_vec();
                layer.weights.clone().for_each(|weight| moved[weight] += step * gradient[weight] / length);
                loss(&moved)
            });
            let ratio = (after - before) as f32 / (2.0 * STEP * length);
            assert!((ratio - 1.0).abs() < 0.03, "layer {index}: the slope is {ratio} times the gradient");
        }
    }

    fn rough_weights(network: &Network, random: &mut Random) -> Vec<f32> {
        crate::weights::random(network, random).iter().map(|weight| weight + 0.05 * random.normal()).collect()
    }

    #[test]
    fn the_gradient_flows_back_through_earlier_frames() {
        let (network, mut random, level) = (Network::default(), Random::new(1), Level::new());
        let weights = rough_weights(&network, &mut random);
        let mut tape = vec![vec![Row::ZERO; network.rows]; 4];
        for row in tape.iter_mut().flat_map(|rows| &mut rows[..FEATURES]) {
            row.fill_with(|| random.normal());
        }
        // Only the last frame counts, so the others matter through the recurrent state alone.
        let loss = |weights: &[f32], tape: &mut [Vec<Row>]| {
            let mut states = vec![Row::ZERO; network.states];
            for rows in tape.iter_mut() {
                dispatch!(level, simd => unpan_engine::adaptive::network::run(simd, &network.layers, weights, rows, &mut states, 128));
            }
            let outputs = &tape[3][network.rows - OUTPUTS..];
            outputs.iter().flat_map(|row| &row[..128]).map(|&x| 0.5 * f64::from(x * x)).sum()
        };

        loss(&weights, &mut tape);
        let mut backward = Backward::new(&network);
        backward.begin(&network, &weights);
        backward.rows[network.rows - OUTPUTS..].copy_from_slice(&tape[3][network.rows - OUTPUTS..]);
        for rows in tape.iter().rev() {
            dispatch!(level, simd => backward.network(simd, &network, &weights, rows, 128));
            backward.rows.fill(Row::ZERO);
        }
        assert_slopes(&network, &weights, &backward.weights, |weights| loss(weights, &mut tape));
    }

    #[test]
    fn the_gradient_is_that_of_the_error_in_the_output() {
        for latency in [Latency::Full, Latency::Low] {
            let mut random = Random::new(2);
            let (center, rest, lead) = (noise(&mut random), noise(&mut random), [silence(), silence()]);
            let scene = Scene { style: Style::Room, window: [10.0, 50.0], center, rest, lead };
            let framing = Framing::new(FftSize::N4096, latency, RATE);
            let mut transform = Transform::new(framing, &mut unpan_fft::Planner::default());
            let mut estimator = Estimator::new(framing, RATE);
            let network = estimator.network.clone();
            let weights = rough_weights(&network, &mut random);
            let mut backward = Backward::new(&network);
            backward.begin(&network, &weights);

            // One frame, as no gradient is taken through the features of later ones.
            let mut tape = [Workings::new(&network, framing.bins())];
            let mut loss = |weights: &[f32], backward: Option<&mut Backward>| {
                let mut take = Take::new(&scene, &transform);
                estimator.reset(framing, RATE);
                take.play(&mut tape, &mut estimator, &mut transform, weights);
                if let Some(backward) = backward {
                    take.learn(&tape, &mut estimator, &mut transform, weights, [1.0, 0.0], backward);
                }
                take.errors[..2].iter().flatten().map(|&x| f64::from(x).powi(2)).sum()
            };
            loss(&weights, Some(&mut backward));
            assert_slopes(&network, &weights, &backward.weights, |weights| loss(weights, None));
        }
    }
}
