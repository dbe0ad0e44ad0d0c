//! Drums, Bass and Other. These tests hold whatever the network has learned: each compares an output with
//! what the plain stems add up to.

use std::sync::LazyLock;

use unpan_engine::{ChannelMode, EffectType, Engine, FirLength, FirShape, Instrument, Probe, Stem, Timing};
use unpan_testkit::*;

use crate::*;

const LENGTH: usize = SECOND;
/// Of a move.
const AT: usize = LENGTH / 2 + 77;

static SONG: LazyLock<Audio> =
    LazyLock::new(|| mixed(&[&band(RATE, LENGTH), &dual_mono(&singer(1, RATE, LENGTH))]));
static PLAIN: LazyLock<[Audio; 4]> = LazyLock::new(|| {
    let (_, stems) = split(&voice(|_| {}), &SONG);
    assert!(stems.iter().all(|stem| relative_db(stem, &SONG) > -50.0), "a stem is silent");
    stems
});

type Change = fn(&mut Settings);

fn voice(change: impl FnOnce(&mut Settings)) -> Settings {
    settings(|s| {
        s.target = Target::Voice;
        change(s);
    })
}

fn split(settings: &Settings, input: &Audio) -> (Audio, [Audio; 4]) {
    render_stems(RATE, settings, Stem::BY_INSTRUMENT, input, &Audio::default())
}

/// With no stem asked for, so that only the settings can call for the instruments.
fn main_output(settings: &Settings) -> Audio {
    render_stems(RATE, settings, [], &SONG, &Audio::default()).0
}

/// The latency stays in.
fn moved(timing: Timing, from: &Settings, changes: &[(usize, Settings)], input: &Audio) -> Audio {
    let mut engine = engine(from);
    engine.set_timing(timing);
    play_stems(&mut engine, [], input, &Audio::default(), changes, || usize::MAX).0
}

fn times(audio: &Audio, gain: f32) -> Audio {
    audio.each_ref().map(|channel| scaled(channel, gain))
}

fn remix(stems: &[Audio; 4], gains: [f32; 4]) -> Audio {
    mixed(&std::array::from_fn::<_, 4, _>(|index| times(&stems[index], gains[index])).each_ref())
}

/// Within rounding, against the song's level.
#[track_caller]
fn assert_same(actual: &Audio, expected: &Audio, what: impl std::fmt::Debug) {
    let error = relative_db(&mixed(&[actual, &times(expected, -1.0)]), &SONG);
    assert!(error < -110.0, "{what:?}: off by {error} dB");
}

fn amp(s: &mut Settings, slot: usize, instrument: Instrument, gain_db: f32) {
    let slot = &mut s.slots[slot];
    (slot.effect, slot.instrument, slot.amp.gain_db) = (EffectType::Amp, Some(instrument), gain_db);
}

/// An effect with latency that changes nothing.
fn delay(s: &mut Settings, slot: usize, channel: ChannelMode, instrument: Option<Instrument>) {
    let slot = &mut s.slots[slot];
    (slot.effect, slot.channel, slot.instrument, slot.on) = (EffectType::Fir, channel, instrument, false);
    slot.fir.length = FirLength::Taps255;
}

#[test]
fn the_four_add_up_to_the_input_which_passes_untouched() {
    let changes: [Change; 5] = [
        |_| {},
        |s| (s.latency, s.other_focus_percent) = (Latency::Low, 70.0),
        |s| (s.balance_db, s.align_ms, s.keep_backing_percent) = (3.0, 0.3, 50.0),
        |s| s.mode = Mode::PanMask,
        |s| s.mode = Mode::Matrix,
    ];
    for (case, change) in changes.into_iter().enumerate() {
        let (main, stems) = split(&voice(change), &SONG);
        assert!(main == *SONG, "case {case}");
        assert_same(&remix(&stems, [1.0; 4]), &SONG, case);
    }
}

#[test]
fn faders_mutes_solos_and_effects_each_move_their_own_stem() {
    let cases: [(Change, [f32; 4]); 9] = [
        (|s| (s.drums.gain_db, s.other.gain_db) = (-20.0, 20.0), [1.0, 0.1, 1.0, 10.0]),
        (|s| (s.bass.mute, s.center.gain_db) = (true, -20.0), [0.1, 1.0, 0.0, 1.0]),
        (|s| s.drums.solo = true, [0.0, 1.0, 0.0, 0.0]),
        (|s| (s.center.solo, s.other.solo) = (true, true), [1.0, 0.0, 0.0, 1.0]),
        (|s| (s.center.solo, s.bass.gain_db) = (true, 6.0), [1.0, 0.0, 0.0, 0.0]),
        (|s| (s.bass.solo, s.bass.mute, s.drums.solo) = (true, true, true), [0.0, 1.0, 0.0, 0.0]),
        (|s| (s.sides_gain_db, s.bass.gain_db) = (-20.0, 20.0), [1.0, 0.1, 1.0, 0.1]),
        (|s| amp(s, 3, Instrument::Drums, -20.0), [1.0, 0.1, 1.0, 1.0]),
        (
            |s| {
                amp(s, 0, Instrument::Bass, 20.0);
                amp(s, 1, Instrument::Other, -20.0);
                (s.slots[0].channel, s.other.gain_db) = (ChannelMode::Side, -20.0);
            },
            [1.0, 1.0, 10.0, 0.01],
        ),
    ];
    for (change, gains) in cases {
        let settings = voice(change);
        assert_same(&main_output(&settings), &remix(&PLAIN, gains), gains);
        for ((stem, plain), gain) in split(&settings, &SONG).1.iter().zip(&*PLAIN).zip(gains) {
            assert_same(stem, &times(plain, gain), gains);
        }
        if settings.slots == Settings::default().slots {
            for (stem, gain) in Stem::BY_INSTRUMENT.into_iter().zip(gains) {
                assert_near(settings.stem_gain(stem).into(), gain.into(), 1e-5, stem);
            }
        }
    }
}

#[test]
fn left_and_right_still_act_on_their_channel_of_all_that_is_not_the_voice() {
    let settings = voice(|s| (s.left.gain_db, s.drums.mute) = (-20.0, true));
    let [left, right] = [0.1, 1.0].map(|gain| remix(&PLAIN, [1.0, 0.0, gain, gain]));
    let (main, stems) = split(&settings, &SONG);
    assert_same(&main, &[left[0].clone(), right[1].clone()], "the main output");
    assert_same(&remix(&stems, [1.0; 4]), &main, "the four");
    let three = render(&settings, &SONG);
    assert_same(&mixed(&[&three.left, &three.center, &three.right]), &main, "the three");
}

#[test]
fn without_the_voice_the_instruments_controls_do_nothing() {
    let mut settings = voice(|s| (s.mode, s.drums.solo, s.other.mute) = (Mode::PanMask, true, true));
    amp(&mut settings, 0, Instrument::Other, -20.0);
    settings.left.gain_db = -20.0;
    let (main, [center, drums, bass, other]) = split(&settings, &SONG);
    assert_same(&main, &main_output(&in_mode(Mode::PanMask, |s| s.left.gain_db = -20.0)), "the main output");
    assert_same(&mixed(&[&center, &other]), &main, "Center and Other");
    assert_eq!(peak(&[drums.concat(), bass.concat()].concat()), 0.0);
}

#[test]
fn latency_in_any_section_keeps_all_stems_in_time() {
    let mut settings = voice(|s| (s.drums.gain_db, s.other_focus_percent) = (-20.0, 100.0));
    delay(&mut settings, 0, ChannelMode::Stereo, None);
    delay(&mut settings, 1, ChannelMode::SidesStem, None);
    delay(&mut settings, 2, ChannelMode::Stereo, Some(Instrument::Bass));
    let (main, stems) = split(&settings, &SONG);
    let gains = [1.0, 0.1, 1.0, 1.0];
    assert_same(&main, &remix(&PLAIN, gains), "the main output");
    for ((stem, plain), gain) in stems.iter().zip(&*PLAIN).zip(gains) {
        assert_same(stem, &times(plain, gain), gain);
    }
}

#[test]
fn an_effect_on_the_sides_hears_the_instruments_after_their_faders() {
    let settings = voice(|s| {
        (s.slots[0].effect, s.slots[0].channel) = (EffectType::Amp, ChannelMode::SidesStem);
        (s.slots[0].amp.gain_db, s.drums.mute) = (-20.0, true);
    });
    assert_same(&main_output(&settings), &remix(&PLAIN, [1.0, 0.0, 0.1, 0.1]), "the main output");
}

#[test]
fn a_soloed_band_on_an_instrument_plays_nothing_else() {
    let mut settings = voice(|s| s.center.solo = true);
    (settings.slots[0].effect, settings.slots[0].instrument) = (EffectType::Eq, Some(Instrument::Drums));
    let soloed = |settings: &Settings, input: &Audio| {
        let mut engine = engine(settings);
        engine.solo_band(Some((0, 5)));
        play(&mut engine, input, &[]).main
    };
    let heard = excerpt(&soloed(&settings, &SONG), 4096 + 10 * MS..);
    (settings.mode, settings.slots[0].instrument) = (Mode::Chain, None);
    let expected = excerpt(&soloed(&settings, &PLAIN[1]), 10 * MS..LENGTH - 4096);
    assert_same(&heard, &expected, "the band");
    assert!(peak(&heard[0]) > 1e-4);
}

#[test]
fn the_band_limits_move_sound_from_the_voice_to_other_alone() {
    let (_, [vocals, drums, bass, _]) = split(&voice(|s| s.band_low_hz = 3000.0), &SONG);
    assert!(relative_db(&vocals, &PLAIN[0]) < -6.0);
    assert!(drums == PLAIN[1] && bass == PLAIN[2]);
}

#[test]
fn an_aligned_transfer_splits_like_the_original() {
    let skewed = |audio: &Audio| misaligned(audio, RATE, -4.0, 0.5);
    let (_, stems) = split(&voice(|s| (s.balance_db, s.align_ms) = (4.0, -0.5)), &skewed(&SONG));
    for (stem, plain) in stems.iter().zip(&*PLAIN) {
        let error = stereo_error_db(stem, &skewed(plain));
        assert!(error < -15.0, "{error}");
    }
}

#[test]
fn the_focus_shields_a_share_of_other_from_its_strip() {
    let spared = |percent: f32, change: Change| {
        main_output(&voice(|s| {
            (s.other_focus_percent, s.mask_left, s.mask_right) = (percent, -100.0, -30.0);
            change(s);
        }))
    };
    let without_other = times(&remix(&PLAIN, [1.0, 1.0, 1.0, 0.0]), -1.0);
    let [outside, half] =
        [100.0, 50.0].map(|it| mixed(&[&spared(it, |s| s.other.mute = true), &without_other]));
    assert!((-20.0..-0.1).contains(&relative_db(&outside, &PLAIN[3])));
    assert_same(&half, &times(&outside, 0.5), "half of the focus");
    assert_same(&mixed(&[&spared(100.0, |s| s.other.solo = true), &outside]), &PLAIN[3], "the solo");
    let effect = spared(100.0, |s| amp(s, 0, Instrument::Other, SILENT));
    assert_same(&mixed(&[&effect, &without_other]), &outside, "an effect");
}

#[test]
fn the_instruments_dip_with_the_sides() {
    let settings = voice(|s| (s.duck.depth_db, s.duck.sides_percent) = (40.0, 50.0));
    let (_, stems) =
        render_stems(RATE, &settings, Stem::BY_INSTRUMENT, &SONG, &dual_mono(&noise(1, 0.1, LENGTH)));
    for ((stem, plain), gain) in stems.iter().zip(&*PLAIN).zip([0.01, 0.1, 0.1, 0.1]) {
        assert_same(&excerpt(stem, SECOND / 10..), &excerpt(&times(plain, gain), SECOND / 10..), gain);
    }
}

#[test]
fn the_first_move_of_a_strip_is_heard_on_its_sample_in_either_timing() {
    let (neutral, latency) = (voice(|_| {}), 4096);
    let expected = remix(&PLAIN, [1.0, 0.0, 1.0, 0.0]);
    let dropped = voice(|s| (s.drums.mute, s.other.mute) = (true, true));
    for (timing, given_at) in [(Timing::Input, AT), (Timing::Output, AT + latency)] {
        let heard = excerpt(&moved(timing, &neutral, &[(given_at, dropped)], &SONG), latency..);
        assert!(excerpt(&heard, ..AT) == excerpt(&SONG, ..AT), "{timing:?}");
        let after = AT + 35 * MS..LENGTH - latency;
        assert_same(&excerpt(&heard, after.clone()), &excerpt(&expected, after), timing);
    }
}

#[test]
fn the_focus_is_ready_for_the_first_move_of_other() {
    let [open, muted] =
        [false, true].map(|mute| voice(|s| (s.other_focus_percent, s.other.mute) = (100.0, mute)));
    let [late, all_along] = [open, muted].map(|from| moved(Timing::Input, &from, &[(AT, muted)], &SONG));
    let after = AT + 4096 + 35 * MS..;
    assert_same(&excerpt(&late, after.clone()), &excerpt(&all_along, after), "the rest of Other");
}

#[test]
fn going_in_and_out_of_the_instruments_does_not_click() {
    let [low, high] = [(55.0, 0.0), (330.0, -60.0)].map(|(hz, at)| panned(&tone(hz, 0.3, 2 * SECOND), at));
    let input = mixed(&[&low, &high]);
    let mut with_effect = voice(|_| {});
    amp(&mut with_effect, 0, Instrument::Other, -12.0);
    let steps = [
        voice(|s| s.other.mute = true),
        voice(|_| {}),
        with_effect,
        voice(|s| s.bass.solo = true),
        settings(|s| s.bass.solo = true),
        voice(|s| s.bass.solo = true),
    ];
    let changes: Vec<_> = (1..).map(|step| 12_007 * step).zip(steps).collect();
    for timing in [Timing::Input, Timing::Output] {
        let [left, _] = moved(timing, &voice(|_| {}), &changes, &input);
        let click = click_db(&left[10_000..]);
        assert!(click < -70.0, "{timing:?}: {click}");
    }
}

#[derive(Default)]
struct Meters([Audio; 4]);

impl Probe for Meters {
    fn wants_instruments(&self) -> bool {
        true
    }

    fn stem(&mut self, stem: Stem, signal: [&[f32]; 2]) {
        if let Some(index) = Stem::BY_INSTRUMENT.iter().position(|it| *it == stem) {
            self.0[index].iter_mut().zip(signal).for_each(|(channel, piece)| channel.extend(piece));
        }
    }
}

#[test]
fn a_probe_sees_the_stems_before_their_gains() {
    let ([mut left, mut right], mut meters) = (SONG.clone(), Meters::default());
    let settings = voice(|s| (s.center.mute, s.other_focus_percent) = (true, 100.0));
    engine(&settings).process_with(&mut left, &mut right, None, Some(&mut meters));
    for (seen, plain) in meters.0.iter().zip(&*PLAIN) {
        assert_same(&excerpt(seen, 4096..), &excerpt(plain, ..LENGTH - 4096), "a stem");
    }
}

/// Strips and effects that come and go, with rests in which the instruments fall asleep.
fn comings_and_goings(rng: &mut fastrand::Rng) -> Vec<(usize, Settings)> {
    let change = |step: usize| {
        let settings = voice(|s| {
            let instrument = rng.choice([Instrument::Drums, Instrument::Bass, Instrument::Other]).unwrap();
            match rng.u8(..8) {
                0 => (s.drums.gain_db, s.other_focus_percent) = (-9.0, 60.0),
                1 => {
                    (s.other.mute, s.target) = (true, rng.choice([Target::Voice, Target::Position]).unwrap())
                }
                2 | 3 => amp(s, rng.usize(..2), instrument, -6.0),
                4 => {
                    delay(s, 2, ChannelMode::Stereo, Some(instrument));
                    (s.slots[2].on, s.slots[2].fir.shape) = (true, FirShape::HighPass);
                }
                _ => {}
            }
        });
        (step * 6000 + rng.usize(..6000), settings)
    };
    (0..LENGTH / 6000).map(change).collect()
}

#[test]
fn neither_blocks_nor_asking_for_the_stems_change_the_output() {
    for (seed, timing) in (0..4).zip([Timing::Input, Timing::Output].into_iter().cycle()) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let changes = comings_and_goings(&mut rng);
        let in_blocks = |block_length: &mut dyn FnMut() -> usize| {
            let mut engine = engine(&voice(|_| {}));
            engine.set_timing(timing);
            play_stems(&mut engine, Stem::BY_INSTRUMENT, &SONG, &Audio::default(), &changes, block_length)
        };
        let whole = in_blocks(&mut || usize::MAX);
        assert!(whole == in_blocks(&mut || rng.usize(..300)), "seed {seed}: blocks");
        assert!(whole.0 == moved(timing, &voice(|_| {}), &changes, &SONG), "seed {seed}: stems");
    }
}

#[test]
fn nothing_allocates() {
    let changes = comings_and_goings(&mut fastrand::Rng::with_seed(9));
    let (mut engine, mut blocks) = (Engine::new(RATE, &voice(|_| {})).unwrap(), [[[0.1; 3000]; 2]; 3]);
    let (calls, _) = allocations_in(|| {
        for (_, settings) in &changes {
            let [[left, right], drums, other] =
                blocks.each_mut().map(|it| it.each_mut().map(|it| &mut it[..]));
            engine.set(settings);
            engine.process_stems(left, right, None, &mut [(Stem::Other, other), (Stem::Drums, drums)], None);
        }
    });
    assert_eq!(calls, 0);
}
