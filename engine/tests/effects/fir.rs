use unpan_engine::{EffectType, Engine, FirLength};
use unpan_testkit::*;

use crate::*;

const LENGTHS: [FirLength; 3] = [FirLength::Taps255, FirLength::Taps1023, FirLength::Taps4095];
const CORNERS: [f32; 2] = [1000.0, 2800.0];

fn fir(shape: FirShape, length: FirLength) -> SlotSettings {
    slot(EffectType::Fir, |s| {
        (s.fir.shape, s.fir.length, s.fir.low_hz, s.fir.high_hz) = (shape, length, CORNERS[0], CORNERS[1]);
    })
}

#[test]
fn it_is_a_brick_wall_outside_its_edges_and_6_db_down_on_them() {
    for (rate, scale) in [(8e3, 0.125), (48e3, 1.0), (192e3, 4.0)] {
        for (shape, length) in FIR_SHAPES.into_iter().flat_map(|shape| LENGTHS.map(|it| (shape, it))) {
            let taps = (length as usize + 1) as f32 * scale;
            let [response, _] = impulse_response(rate, fir(shape, length), taps as usize / 2, taps as usize);
            let (corners, passes) = match shape {
                FirShape::LowPass => (&CORNERS[1..], [true, true, false]),
                FirShape::HighPass => (&CORNERS[..1], [false, true, true]),
                FirShape::BandPass => (&CORNERS[..], [false, true, false]),
                _ => (&CORNERS[..], [true, false, true]),
            };
            // Kaiser's estimate of the width of an edge, for 86 dB.
            let half_edge = 0.5 * (86.0 - 7.95) / 14.36 * rate / taps;
            for hz in (0..200).map(|step| 20.0 * step as f32).chain([0.49 * rate]) {
                let (gain, case) = (response_db_at(rate, &response, hz), (rate, shape, length, hz));
                if corners.contains(&hz) {
                    assert_near(gain, -6.02, 0.01, case);
                } else if corners.iter().all(|corner| (hz - corner).abs() > 1.02 * half_edge) {
                    let passes = passes[CORNERS.iter().filter(|corner| hz > **corner).count()];
                    assert!(if passes { gain.abs() < 0.01 } else { gain < -75.0 }, "{case:?}: {gain} dB");
                }
            }
        }
    }
}

#[test]
fn its_response_is_symmetric_about_the_latency_and_as_long_as_chosen() {
    for length in LENGTHS {
        let [response, _] = impulse_response(RATE, fir(FirShape::BandCut, length), 3000, 6001);
        let mirrored: Vec<f32> = response.iter().rev().copied().collect();
        assert!(error_db(&response, &mirrored) < -120.0, "{length:?}");
        let start = 3000 - length as usize / 2;
        assert!(peak(&response[..start]) < 1e-7 && peak(&response[start..start + 30]) > 1e-7, "{length:?}");
    }
}

#[test]
fn its_latency_is_half_its_length_and_one_block() {
    let latency =
        |rate, length| Engine::new(rate, &chain(&[fir(FirShape::LowPass, length)])).unwrap().latency();
    assert_eq!(LENGTHS.map(|length| latency(44_100.0, length)), [191, 639, 2303]);
    assert_eq!(LENGTHS.map(|length| latency(96_000.0, length)), [383, 1279, 4607]);
}

#[test]
fn crossed_band_edges_act_as_if_swapped() {
    let (input, band) = (stereo_noise(1, 4000), fir(FirShape::BandPass, FirLength::Taps255));
    let mut crossed = band;
    (crossed.fir.low_hz, crossed.fir.high_hz) = (band.fir.high_hz, band.fir.low_hz);
    assert!(through(crossed, &input) == through(band, &input));
}

#[test]
fn a_high_pass_stops_dc_however_low_its_corner() {
    let mut high_pass = fir(FirShape::HighPass, FirLength::Taps255);
    high_pass.fir.low_hz = 20.0;
    assert!(peak(&through(high_pass, &dual_mono(&[1.0; 2000]))[0][500..1500]) < 1e-6);
}
