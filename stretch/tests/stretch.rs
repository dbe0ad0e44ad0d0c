use unpan_stretch::{Change, Frame, Part, Piece, Stretch};
use unpan_testkit::*;

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

const SECOND: usize = RATE as usize;
const CHANGES: [(f32, f32); 8] = [
    (-12.0, 100.0),
    (-2.0, 100.0),
    (0.5, 100.0),
    (12.0, 100.0),
    (0.0, 50.0),
    (0.0, 150.0),
    (3.0, 80.0),
    (-5.0, 125.0),
];

fn change((semitones, speed_percent): (f32, f32)) -> Change {
    Change { semitones, speed_percent }
}

/// Plays the parts in blocks. `plan` gives the change and the block's length for each place in the input.
fn played(
    frame: Frame,
    parts: &[(Part, &Audio)],
    mut plan: impl FnMut(usize) -> (Change, usize),
) -> Vec<Audio> {
    let mut stretch = Stretch::new(RATE, frame, &parts.iter().map(|part| part.0).collect::<Vec<_>>());
    let mut outputs = vec![Audio::default(); parts.len()];
    let mut keep = |piece: Piece| {
        for (index, output) in outputs.iter_mut().enumerate() {
            output.iter_mut().zip(piece.part(index)).for_each(|(output, piece)| output.extend(piece));
        }
        Ok::<(), ()>(())
    };
    let (mut start, length) = (0, parts[0].1[0].len());
    while start < length {
        let (change, frames) = plan(start);
        let end = length.min(start + frames);
        let block: Vec<_> = parts.iter().map(|part| part.1.each_ref().map(|all| &all[start..end])).collect();
        stretch.set(change);
        stretch.push(&block, &mut keep).unwrap();
        start = end;
    }
    stretch.finish(&mut keep).unwrap();
    outputs
}

fn stretched(audio: &Audio, how: (f32, f32)) -> Audio {
    played(Frame::Long, &[(Part::Pitched, audio)], |_| (change(how), 1000)).remove(0)
}

fn middle(signal: &[f32]) -> &[f32] {
    &signal[signal.len() / 4..signal.len() * 3 / 4]
}

fn transposed(hz: f32, semitones: f32) -> f32 {
    hz * (semitones / 12.0).exp2()
}

#[test]
fn no_change_hands_every_sample_on_at_once() {
    let (input, mut output) = (stereo_noise(1, 777), Vec::new());
    let keep = |piece: Piece| {
        output.extend(piece.part(0)[1]);
        Ok::<(), ()>(())
    };
    Stretch::new(RATE, Frame::Long, &[Part::Pitched]).push(&[[&input[0], &input[1]]], keep).unwrap();
    assert_eq!(input[1], output as Vec<f32>);
}

#[test]
fn a_tone_comes_out_in_tune_at_its_level_and_clean() {
    for (how, frame) in CHANGES.into_iter().flat_map(|how| [(how, Frame::Long), (how, Frame::Short)]) {
        for hz in [110.0, 441.3, 5000.0] {
            let input = dual_mono(&tone(hz, 0.5, SECOND));
            let [output, _] = played(frame, &[(Part::Pitched, &input)], |_| (change(how), 512)).remove(0);
            let (output, wanted) = (middle(&output), transposed(hz, how.0));
            let at = |cents: f32| tone_amplitude(output, transposed(wanted, cents / 100.0));
            assert!(at(0.0) > at(2.0) && at(0.0) > at(-2.0), "{how:?}, {hz} Hz: over a cent off");
            assert!(db(at(0.0) / 0.5).abs() < 0.1, "{how:?}, {hz} Hz: {}", at(0.0));
            assert!((level_db(output) - level_db(&input[0])).abs() < 0.2, "{how:?}, {hz} Hz");
        }
    }
}

#[test]
fn what_is_raised_past_the_band_does_not_fold_back() {
    let [output, _] = stretched(&dual_mono(&tone(16_000.0, 1.0, SECOND / 2)), (12.0, 100.0));
    assert!(level_db(middle(&output)) < -70.0);
}

#[test]
fn the_length_is_exact_and_blocks_do_not_matter() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..40 {
        let how = (rng.i32(-12..=12) as f32, rng.i32(5..=15) as f32 * 10.0);
        let length = rng.usize(1..20_000) >> rng.usize(..8);
        let input = stereo_noise(2, length);
        let output = stretched(&input, how);
        assert_eq!(output[0].len() as u64, change(how).frames(length as u64), "{how:?}, {length}");
        assert!((output[0].len() as f32 - length as f32 * 100.0 / how.1).abs() < 0.6);
        let cut = played(Frame::Long, &[(Part::Pitched, &input)], |_| {
            (change(how), rng.usize(..30_000) >> rng.usize(..12))
        });
        assert!(cut[0] == output, "{how:?}, {length}");
    }
}

#[test]
fn a_click_stays_sharp_and_on_time() {
    for how in CHANGES {
        let [output, _] = stretched(&dual_mono(&impulse(20_011, SECOND)), how);
        let due = (20_011.0 * 100.0 / how.1) as usize;
        assert!(peak_index(&output).abs_diff(due) < 10, "{how:?}: {} for {due}", peak_index(&output));
        assert!(energy(&output[due - 48..due + 48]) > 0.95 * energy(&output), "{how:?}");
    }
}

#[test]
fn every_source_stays_where_it_was_panned() {
    let sources = [(300.0, -100.0), (520.0, -40.0), (870.0, 0.0), (1400.0, 75.0)];
    let parts = sources.map(|(hz, position)| panned(&tone(hz, 0.2, SECOND), position));
    for how in CHANGES {
        let output = stretched(&mixed(&parts.each_ref()), how);
        for (hz, position) in sources {
            let [left, right] =
                output.each_ref().map(|side| tone_amplitude(middle(side), transposed(hz, how.0)));
            let found = 100.0 * (right - left) / (right + left);
            assert!((found - f64::from(position)).abs() < 0.5, "{how:?}: {found} for {position}");
        }
        let [left, right] = stretched(&panned(&melody(1, SECOND / 2), -60.0), how);
        assert!(error_db(&right, &scaled(&left, 0.25)) < -80.0, "{how:?}");
    }
}

#[test]
fn stems_add_up_to_the_mix() {
    let (voice, rest) = (dual_mono(&singer(1, RATE, SECOND)), band(RATE, SECOND));
    let parts = [(Part::Pitched, &voice), (Part::Pitched, &rest)];
    let stems = played(Frame::Long, &parts, |_| (change((3.0, 80.0)), 512));
    let whole = stretched(&mixed(&[&voice, &rest]), (3.0, 80.0));
    assert!(stereo_error_db(&mixed(&[&stems[0], &stems[1]]), &whole) < -40.0);
}

#[test]
fn drums_keep_their_pitch_and_follow_the_speed() {
    let hit = dual_mono(&sum(&[&tone(200.0, 0.01, SECOND), &impulse(30_000, SECOND)]));
    for speed in [100.0, 75.0] {
        let parts = [(Part::Drums, &hit), (Part::Pitched, &hit)];
        let outputs = played(Frame::Long, &parts, |_| (change((5.0, speed)), 512));
        for ([output, _], hz) in outputs.iter().zip([200.0, transposed(200.0, 5.0)]) {
            assert!(db(tone_amplitude(&output[5000..25_000], hz) / 0.01).abs() < 0.2);
            assert!(peak_index(output).abs_diff((3e6 / speed) as usize) < 10);
        }
    }
}

#[test]
fn changes_while_playing_do_not_click_and_end_in_the_input_itself() {
    let input = dual_mono(&tone(220.0, 0.5, 4 * SECOND));
    for seed in 0..6 {
        let (mut rng, mut now) = (fastrand::Rng::with_seed(seed), Change::NONE);
        let plan = |place: usize| {
            if place > 3 * SECOND || rng.u8(..40) == 0 {
                now = Change::NONE;
            } else if place > SECOND / 4 && rng.u8(..20) == 0 {
                now = change((rng.i32(-12..=12) as f32, rng.i32(50..=150) as f32));
            }
            (now, rng.usize(..700))
        };
        let frame = if seed % 2 == 0 { Frame::Long } else { Frame::Short };
        let [output, _] = played(frame, &[(Part::Pitched, &input)], plan).remove(0);
        assert!(click_db(&output) < -80.0, "{seed}: {}", click_db(&output));
        assert!(output.ends_with(&input[0][7 * SECOND / 2..]), "{seed}");
    }
}

#[test]
fn any_input_at_any_rate_gives_finite_output_without_allocating() {
    let mut rng = fastrand::Rng::with_seed(3);
    let odd = [f32::NAN, f32::INFINITY, f32::MAX, f32::MIN, 1e-40, 0.0, -12.0, 12.0, 50.0, 100.0, 150.0];
    for rate in [0.0, 1000.0, 8000.0, 44_100.0, 192_000.0, f32::NAN] {
        for frame in [Frame::Long, Frame::Short] {
            let mut stretch = Stretch::new(rate, frame, &[Part::Pitched, Part::Pitched, Part::Drums]);
            let input: Vec<f32> = (0..4000).map(|_| odd[rng.usize(..odd.len())]).collect();
            let check = |piece: Piece| {
                let finite =
                    (0..3).flat_map(|part| piece.part(part)).flatten().all(|sample| sample.is_finite());
                if finite { Ok(()) } else { Err(rate) }
            };
            let allocations = allocations_in(|| {
                for _ in 0..60 {
                    stretch.set(change((odd[rng.usize(..odd.len())], odd[rng.usize(..odd.len())])));
                    let block = &input[..rng.usize(..4000) >> rng.usize(..4)];
                    stretch.push(&[[block, block], [block, &[]]], check).unwrap();
                }
                stretch.finish(check).unwrap();
            });
            assert_eq!(allocations, (0, 0));
        }
    }
}
