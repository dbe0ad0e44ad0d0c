//! The parts against their plain formulas. What the mode does to sound is in the engine's
//! tests/separation/adaptive.rs.

use std::f64::consts::TAU;

use fearless_simd::dispatch;
use unpan_fft::Complex64;
use unpan_testkit::every_level;

use super::bands::Bands;
use super::features::FEATURES;
use super::mid_side::{Focus, MidSide};
use super::{WEIGHTS, aim::Aim};
use crate::network::{Network, weights_from};
use crate::row::Row;
use crate::{Framing, Spectrum, network};

#[test]
fn the_weight_files_fit_the_network() {
    for weights in WEIGHTS.map(weights_from) {
        assert_eq!(weights.len(), Network::default().weights);
        assert!(weights.iter().all(|weight| weight.abs() < 100.0));
    }
}

#[test]
fn the_network_matches_its_formula_on_every_instruction_set() {
    const BANDS: usize = 128;
    let (network, weights) = (Network::default(), weights_from(WEIGHTS[0]));
    for level in every_level() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut rows, mut states) = (vec![Row::ZERO; network.rows], vec![Row::ZERO; network.states]);
        let mut plain_states = vec![vec![0.0; BANDS]; network.states];
        for _ in 0..3 {
            rows[..FEATURES].iter_mut().for_each(|row| row.fill_with(|| rng.f32() - 0.5));
            let mut plain: network::plain::Table =
                rows[..FEATURES].iter().map(|row| row[..BANDS].iter().map(|&x| x.into()).collect()).collect();
            network::plain::run(&network.layers, &weights, &mut plain, &mut plain_states);
            dispatch!(level, simd => network::run(simd, &network.layers, &weights, &mut rows, &mut states, BANDS));
            for (index, (row, plain)) in rows.iter().zip(&plain).enumerate() {
                assert!(network::plain::is_close(&row[..], plain), "{level:?}, row {index}");
            }
        }
    }
}

#[test]
fn every_bin_is_in_one_band_at_every_rate_and_size() {
    for rate in [1e3, 8e3, 22_050.0, 32e3, 44_100.0, 48e3, 64e3, 96e3, 384e3] {
        let mut bands = Bands::new(Framing::longest(rate).bins());
        for framing in Framing::all(rate) {
            bands.lay_out(framing.bins(), rate / framing.size as f32);
            let mut numbers = Row::ZERO;
            numbers.set(|band| band as f32);
            let (count, per_bin) = (bands.count, bands.per_bin);
            let owners = bands.spread(&numbers);
            assert_eq!(owners.len(), framing.bins());
            for (band, run) in owners.chunk_by(|a, b| a == b).enumerate() {
                assert!(band < count && run[0] == band as f32, "{framing:?} at {rate} Hz");
                assert_eq!(per_bin[band], 1.0 / run.len() as f32);
            }
        }
    }
}

#[test]
fn the_short_and_tilted_spectra_are_those_of_windowed_frames() {
    const SIZE: usize = 64;
    const MOMENT: f64 = 0.9;
    let samples = unpan_testkit::noise(1, 1.0, SIZE);
    let transform = |window: &dyn Fn(f64) -> f64, bin: usize| -> Complex64 {
        let term = |(n, &x): (usize, &f32)| {
            let time = n as f64 / SIZE as f64;
            Complex64::from_polar(
                f64::from(x) * window(TAU * (time - MOMENT) / 2.0),
                -TAU * time * bin as f64,
            )
        };
        samples.iter().enumerate().map(term).sum()
    };
    let bin = |x: &Spectrum, index: usize| Complex64::new(x.re[index].into(), x.im[index].into());
    let bins = SIZE / 2 + 1;
    let mut whole = Spectrum::new(bins);
    for index in 0..bins {
        let value = transform(&|_| 1.0, index);
        (whole.re[index], whole.im[index]) = (value.re as f32, value.im as f32);
    }
    let (input, aim, focus) = ([whole.clone(), whole], Aim::new(-0.1, 0.1, 0.0), Focus::at(MOMENT as f32));
    for level in every_level() {
        let mut spectra = MidSide::new(bins);
        dispatch!(level, simd => spectra.load(simd, &input, &aim, &focus, bins));
        for index in 3..bins - 3 {
            let short = transform(&|angle| angle.cos().powi(6), index);
            let tilted = transform(&|angle| 3.0 * angle.cos().powi(5) * angle.sin(), index);
            assert!((bin(&spectra.mid.short, index) - short).norm() < 1e-4);
            assert!((bin(&spectra.mid.tilted, index) - tilted).norm() < 1e-4);
        }
    }
}
