use unpan_engine::{EffectType, MatrixScale, SaturationCurve};
use unpan_testkit::*;

use crate::*;

const CURVES: [SaturationCurve; 2] = [SaturationCurve::Tanh, SaturationCurve::Exponential];

fn saturation(curve: SaturationCurve, drive_db: f32, asymmetry_percent: f32) -> SlotSettings {
    slot(EffectType::Saturation, |s| {
        (s.saturation.curve, s.saturation.drive_db, s.saturation.compensate) = (curve, drive_db, false);
        s.saturation.asymmetry_percent = asymmetry_percent;
    })
}

/// The settled output for a sine.
fn distorted(rate: f32, slot: SlotSettings, hz: f32, amplitude: f32) -> Vec<f32> {
    let tenth = rate as usize / 10;
    let [output, _] = through_at(rate, slot, &dual_mono(&tone_at(rate, hz, amplitude, 8 * tenth)));
    output[6 * tenth..7 * tenth].to_vec()
}

#[test]
fn a_slow_wave_traces_the_curve_in_time_with_the_input() {
    let formulas: [fn(f32) -> f32; 2] = [f32::tanh, |x| (1.0 - (-x.abs()).exp()).copysign(x)];
    for (curve, formula) in CURVES.into_iter().zip(formulas) {
        for rate in [8e3, 48e3, 96e3, 384e3] {
            let input = tone_at(rate, rate / 2000.0, 0.9, 5000);
            let expected: Vec<f32> = input.iter().map(|x| formula(10.0 * x)).collect();
            let [output, _] = through_at(rate, saturation(curve, 20.0, 0.0), &dual_mono(&input));
            let error = error_db(&output[500..4500], &expected[500..4500]);
            assert!(error < -75.0, "{curve:?} at {rate}: {error} dB");
        }
    }
}

#[test]
fn no_alias_of_a_driven_5_khz_sine_comes_within_60_db() {
    for (curve, asymmetry) in CURVES.into_iter().flat_map(|curve| [(curve, 0.0), (curve, 100.0)]) {
        for rate in [44_100.0, 48e3, 96e3] {
            let output = distorted(rate, saturation(curve, 24.0, asymmetry), 5000.0, 0.501);
            // At these rates, every alias of 5 kHz falls on a multiple of 100 Hz.
            let aliases = (1..200).filter(|step| step % 50 != 0).map(|step| 100.0 * step as f32);
            let worst = aliases.map(|hz| tone_amplitude_at(rate, &output, hz)).fold(0.0, f64::max);
            let level = db(worst / tone_amplitude_at(rate, &output, 5000.0));
            println!("{curve:?}, asymmetry {asymmetry} %, {rate} Hz: {level:.1} dB");
            assert!(level < -60.0);
        }
    }
}

#[test]
fn its_latency_shrinks_with_the_oversampling() {
    let settings = chain(&[saturation(SaturationCurve::Tanh, 0.0, 0.0)]);
    let latency = |rate| unpan_engine::Engine::new(rate, &settings).unwrap().latency();
    assert_eq!([48e3, 88_200.0, 176_400.0].map(latency), [62, 60, 55]);
}

#[test]
fn quiet_sound_passes_flat_up_to_19_khz() {
    for hz in [20.0, 1000.0, 19_000.0] {
        let output = distorted(44_100.0, saturation(SaturationCurve::Tanh, 0.0, 0.0), hz, 1e-4);
        assert_near(level_db(&output), db(1e-4) - 3.01, 0.01, hz);
    }
}

#[test]
fn asymmetry_adds_even_harmonics_and_no_dc() {
    for curve in CURVES {
        let [even, uneven] = [0.0, 60.0].map(|it| distorted(RATE, saturation(curve, 12.0, it), 200.0, 0.5));
        assert!(db(tone_amplitude(&even, 400.0)) < -120.0, "{curve:?}");
        assert!(db(tone_amplitude(&uneven, 400.0)) > -26.0, "{curve:?}");
        let mean = uneven.iter().map(|sample| f64::from(*sample)).sum::<f64>() / uneven.len() as f64;
        assert!(db(mean.abs()) < -120.0, "{curve:?}: {mean}");
    }
}

#[test]
fn compensation_keeps_the_loudness_at_any_drive() {
    let input = dual_mono(&tone(220.0, 0.2, 9600));
    for (curve, drive) in CURVES.into_iter().flat_map(|curve| [0.0, 12.0, 24.0, 36.0].map(|it| (curve, it))) {
        let mut compensated = saturation(curve, drive, 0.0);
        compensated.saturation.compensate = true;
        assert_near(relative_db(&through(compensated, &input), &input), 0.0, 2.0, (curve, drive));
    }
}

#[test]
fn the_orthonormal_scale_drives_mid_3_db_harder() {
    let input = dual_mono(&tone(100.0, 0.5, 4800));
    let mut settings = chain(&[saturation(SaturationCurve::Tanh, 0.0, 0.0)]);
    (settings.slots[0].channel, settings.matrix_scale) = (ChannelMode::Mid, MatrixScale::Orthonormal);
    let root = 2f64.sqrt();
    let output = render(&settings, &input).main;
    assert_near(peak(&output[0][500..4000]), (0.5 * root).tanh() / root, 1e-4, "peak");
}
