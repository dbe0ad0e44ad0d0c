//! The one kind of network. It looks at each frame in up to four ways:
//!
//! - fine: a column for each band;
//! - pitch: a column for each pitch, which hears the bands of that pitch's harmonics;
//! - coarse: a column for each eight bands, for timbre and the whole spectrum;
//! - low: many channels for the lowest bands, where bass, drums and guitars have most of their energy.

use crate::config::Config;
use crate::grid::BANDS;
use crate::network::{Activation, Network, Tensor};
use crate::{features, filter};
use Activation::{Identity, Relu};

/// The bands that are narrow enough to show harmonics.
pub const RESOLVED: usize = 208;
/// Channels that pass between the fine view and the pitch view.
const SIEVED: usize = 16;
/// The low view's bands, which reach 520 Hz, and the channels that they tell each other.
const LOW_BANDS: usize = 48;
const SHARED: usize = 32;

pub fn build(config: &Config) -> Network {
    let mut net = Network::new(features::count(config), BANDS);
    let place = net.embedding("place", config.fine, BANDS);
    let fine = net.linear("input", net.input, config.fine, Relu, Some(place));
    let fine = separable_conv(&mut net, "conv1", fine);
    let (fine, pitch) = by_pitch(&mut net, config, "pitch1", fine, None);
    let fine = by_group(&mut net, config, fine);
    let fine = recurrent(&mut net, "gru", fine, config.fine_states);
    let fine = separable_conv(&mut net, "conv2", fine);
    let (fine, _) = by_pitch(&mut net, config, "pitch2", fine, Some(pitch));
    let fine = net.linear("hidden", fine, config.fine, Relu, Some(fine));
    let outputs = (filter::OUTPUTS * config.stems.len()).next_multiple_of(16);
    let low = (config.low_blocks > 0).then(|| by_low_band(&mut net, config, fine, outputs));
    net.linear("output", fine, outputs, Identity, low);
    net
}

/// A second thought on the lowest bands. Returns what it adds to the `outputs`.
fn by_low_band(net: &mut Network, config: &Config, fine: Tensor, outputs: usize) -> Tensor {
    let (features, fine) = (net.resize(net.input, LOW_BANDS), net.resize(fine, LOW_BANDS));
    let place = net.embedding("low.place", config.low, LOW_BANDS);
    let low = net.linear("low.first.input", features, config.low, Relu, Some(place));
    let mut low = net.linear("low.input", fine, config.low, Identity, Some(low));
    for block in 1..=config.low_blocks {
        let told = net.linear(&format!("low{block}.verdict"), low, SHARED, Relu, None);
        let heard = net.column_mix(&format!("low{block}.across"), told, [LOW_BANDS; 2], LOW_BANDS);
        low = net.linear(&format!("low{block}.mixed"), heard, config.low, Identity, Some(low));
        low = recurrent(net, &format!("low{block}.gru"), low, config.low / 2);
        low = separable_conv(net, &format!("low{block}.conv"), low);
    }
    let added = net.linear("low.output", low, outputs, Identity, None);
    net.resize(added, BANDS)
}

/// Gathers each pitch's harmonics, follows the pitches in time, and tells the bands what came of it. Returns
/// the new fine and pitch tensors.
fn by_pitch(
    net: &mut Network,
    config: &Config,
    name: &str,
    fine: Tensor,
    earlier: Option<Tensor>,
) -> (Tensor, Tensor) {
    let evidence = net.linear(&format!("{name}.evidence"), fine, SIEVED, Relu, None);
    let sieved =
        net.column_mix(&format!("{name}.sieve"), evidence, [RESOLVED, config.pitches], config.pitches);
    let pitch = net.linear(&format!("{name}.input"), sieved, config.pitch, Relu, earlier);
    let pitch = recurrent(net, &format!("{name}.gru"), pitch, config.pitch_states);
    let pitch = separable_conv(net, &format!("{name}.conv"), pitch);
    let verdict = net.linear(&format!("{name}.verdict"), pitch, SIEVED, Relu, None);
    let spread = net.column_mix(&format!("{name}.spread"), verdict, [config.pitches, RESOLVED], BANDS);
    let fine = net.linear(&format!("{name}.output"), spread, config.fine, Identity, Some(fine));
    (separable_conv(net, &format!("{name}.blend"), fine), pitch)
}

/// Lets each group of bands hear of every other, and of its own past.
fn by_group(net: &mut Network, config: &Config, fine: Tensor) -> Tensor {
    let groups = net.unshuffle(Tensor { rows: config.fine / 2, ..fine });
    let place = net.embedding("coarse.place", config.coarse, groups.columns);
    let mut coarse = net.linear("coarse.input", groups, config.coarse, Relu, Some(place));
    for block in 1..=config.coarse_blocks {
        let mixed =
            net.column_mix(&format!("coarse{block}.across"), coarse, [groups.columns; 2], groups.columns);
        coarse = net.linear(&format!("coarse{block}.mixed"), mixed, config.coarse, Relu, Some(coarse));
        coarse = recurrent(net, &format!("coarse{block}.gru"), coarse, config.coarse_states);
        coarse = separable_conv(net, &format!("coarse{block}.conv"), coarse);
    }
    let context = net.linear("coarse.verdict", coarse, (config.coarse / 64).max(1) * 64, Identity, None);
    let context = net.shuffle(context);
    net.linear("coarse.output", context, config.fine, Identity, Some(fine))
}

/// A residual block along the columns.
fn separable_conv(net: &mut Network, name: &str, input: Tensor) -> Tensor {
    let spread = net.depthwise_conv(&format!("{name}.depthwise"), input);
    net.linear(&format!("{name}.pointwise"), spread, input.rows, Relu, Some(input))
}

/// A residual block along time.
fn recurrent(net: &mut Network, name: &str, input: Tensor, states: usize) -> Tensor {
    let controls = net.linear(&format!("{name}.input"), input, 2 * states, Identity, None);
    let hidden = net.min_gru(controls);
    net.linear(&format!("{name}.output"), hidden, input.rows, Identity, Some(input))
}
