//! Hostile input and settings.

use unpan_engine::{Engine, Probe, Stems};
use unpan_testkit::*;

use crate::*;

const AWKWARD: [f32; 9] =
    [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, -1e30, 1e-40, -1e-20, 1e-14, 0.0];

fn is_finite(out: &Outputs) -> bool {
    out.all().into_iter().flatten().flatten().all(|sample| sample.is_finite())
}

#[test]
fn the_sound_recovers_from_any_sample() {
    let clean = mixed(&[&panned(&noise(1, 0.3, 120_000), 0.0), &panned(&tone(500.0, 0.3, 120_000), 80.0)]);
    let mut spoilt = clean.clone();
    let mut rng = fastrand::Rng::with_seed(1);
    spoilt.iter_mut().for_each(|channel| channel[5000..7000].fill_with(|| rng.choice(AWKWARD).unwrap()));
    for mode in MODES {
        let busy =
            in_mode(mode, |s| (s.center.gain_db, s.keep_drums_percent, s.auto_align) = (12.0, 50.0, true));
        let (expected, out) = (render(&busy, &clean), render(&busy, &spoilt));
        assert!(is_finite(&out), "{mode:?}");
        let error = stereo_error_db(&excerpt(&out.main, 96_000..), &excerpt(&expected.main, 96_000..));
        // Adaptive starts afresh after the burst, and its `keep_drums` takes seconds to settle on steady noise.
        let limit = if mode == Mode::Adaptive { -25.0 } else { -30.0 };
        assert!(error < limit, "{mode:?}: {error} dB");
    }
}

#[test]
fn degenerate_signals_give_finite_output() {
    for (mode, level) in MODES
        .into_iter()
        .flat_map(|mode| [0.0, 1e-40, 1e-14, 1e-9, 1.0, 1e5, 1e38].map(|level| (mode, level)))
    {
        let signal = noise(2, level, 6000);
        let cases = [
            [signal.clone(), scaled(&signal, -1.0)],
            [signal.clone(), vec![0.0; 6000]],
            dual_mono(&[level; 6000]),
        ];
        let mut engine = engine(&in_mode(mode, |s| {
            (s.center.gain_db, s.keep_drums_percent, s.auto_align) = (24.0, 100.0, true)
        }));
        for input in cases {
            assert!(is_finite(&play(&mut engine, &input, &[])), "{mode:?} at {level}");
        }
    }
}

#[test]
fn anti_phase_has_no_center() {
    let signal = noise(3, 0.5, 12_000);
    let input = [signal.clone(), scaled(&signal, -1.0)];
    for mode in [Mode::Matrix, Mode::MinBin, Mode::CenterCut] {
        assert!(relative_db(&render(&in_mode(mode, |_| {}), &input).center, &input) < -120.0, "{mode:?}");
    }
}

#[test]
fn any_settings_at_any_rate_give_finite_output() {
    let wild = |rng: &mut fastrand::Rng, min, max| {
        if rng.u8(..3) == 0 { rng.choice(AWKWARD).unwrap() } else { in_range(rng, min, max) }
    };
    for (seed, rate) in (0..).zip([1e3, 8e3, 11_025.0, 44_100.0, 48e3, 96e3, 384e3]) {
        let mut engine = Engine::new(rate, &Settings::default()).unwrap();
        let (input, mut sidechain) = (stereo_noise(seed, 150_000), random_sidechain(seed, 150_000));
        sidechain[0].iter_mut().step_by(5003).zip(AWKWARD.iter().cycle()).for_each(|(it, bad)| *it = *bad);
        let changes = random_changes(seed, 150_000, wild);
        let out = play_with_sidechain(&mut engine, &input, &sidechain, &changes, || usize::MAX);
        assert!(is_finite(&out), "{rate} Hz");
    }
}

#[test]
fn an_absurd_rate_is_refused() {
    for rate in [0.0, -48e3, 999.0, 1e9, f32::NAN] {
        assert!(
            Engine::new(rate, &Settings::default())
                .is_err_and(|error| error.to_string().contains("sample rate"))
        );
    }
}

#[test]
fn nothing_allocates_after_new() {
    struct Idle;
    impl Probe for Idle {}

    let (input, changes) = (stereo_noise(1, 3000), random_changes(1, 400_000, in_range));
    let mut engine = engine(&Settings::default());
    let mut buffers = [[[0.0; 3000]; 2]; 4];
    let mut longest = in_mode(Mode::MinBin, |s| s.fft_size = FftSize::N16384);
    let (calls, _) = allocations_in(|| {
        for (_, settings) in &changes {
            engine.set(settings);
            let [[l, r], left, center, right] =
                buffers.each_mut().map(|pair| pair.each_mut().map(|b| &mut b[..]));
            l.copy_from_slice(&input[0]);
            r.copy_from_slice(&input[1]);
            let (sidechain, stems) = ([&input[0][..1000], &input[1][..]], Stems { left, center, right });
            engine.process_with_sidechain(l, r, Some(sidechain), Some(stems), Some(&mut Idle));
        }
        engine.reset();
        // A move with every sample fills the queues of delayed gains.
        for i in 0..40_000 {
            (longest.center.gain_db, longest.mix_percent) = (-(i % 50) as f32, (i % 50) as f32);
            longest.duck.depth_db = (i % 50) as f32;
            engine.set(&longest);
            engine.process(&mut [0.1], &mut [0.2]);
        }
    });
    assert_eq!(calls, 0);
}
