//! One band of an equalizer, soloed.

use unpan_testkit::*;

use crate::*;

const LENGTH: usize = SECOND / 2;
const TONES: [f32; 3] = [100.0, 1000.0, 10_000.0];

fn eq(shape: EqShape, freq_hz: f32, channel: ChannelMode) -> SlotSettings {
    slot(EffectType::Eq, |s| {
        (s.channel, s.eq[2].shape, s.eq[2].freq_hz, s.eq[2].gain_db) = (channel, shape, freq_hz, -9.0);
    })
}

/// The second half of the output, with the third band of the second slot soloed.
fn soloed(mode: Mode, eq: SlotSettings, input: &Audio) -> Audio {
    let mut settings = chain(&[slot(EffectType::Off, |_| {}), eq]);
    settings.mode = mode;
    let mut engine = engine(&settings);
    engine.solo_band(Some((1, 2)));
    excerpt(&play(&mut engine, input, &[]).main, LENGTH / 2..)
}

#[test]
fn only_the_bands_region_plays() {
    use EqShape::*;
    let [a, b, c] = TONES.map(|hz| tone(hz, 0.2, LENGTH));
    let input = dual_mono(&sum(&[&a, &b, &c]));
    let cases = [
        (Bell, 1e3, 1),
        (Notch, 1e3, 1),
        (LowShelf, 300.0, 0),
        (HighPass, 300.0, 0),
        (HighShelf, 3e3, 2),
        (LowPass, 3e3, 2),
    ];
    for (shape, freq_hz, kept) in cases {
        let output = soloed(Mode::Chain, eq(shape, freq_hz, ChannelMode::Stereo), &input);
        for (index, hz) in TONES.into_iter().enumerate() {
            let gain = db(tone_amplitude(&output[0], hz) / 0.2);
            assert!(
                if index == kept { gain.abs() < 0.01 } else { gain < -30.0 },
                "{shape:?}, {hz} Hz: {gain} dB"
            );
        }
    }
}

#[test]
fn only_the_slots_channel_plays() {
    use ChannelMode::*;
    let signal = tone(1000.0, 1.0, LENGTH);
    let input = [0.5, 0.1].map(|gain| scaled(&signal, gain));
    // Mid is 0.3 and Side 0.2. Min-bin's Center is the quieter channel.
    let cases = [
        (Mode::Chain, Stereo, [0.5, 0.1]),
        (Mode::Chain, MidSide, [0.5, 0.1]),
        (Mode::Chain, Left, [0.5, 0.0]),
        (Mode::Chain, Right, [0.0, 0.1]),
        (Mode::Chain, Mid, [0.3, 0.3]),
        (Mode::Chain, Side, [0.2, 0.2]),
        (Mode::Chain, CenterStem, [0.3, 0.3]),
        (Mode::Chain, SidesStem, [0.2, 0.2]),
        (Mode::MinBin, CenterStem, [0.1, 0.1]),
        (Mode::MinBin, SidesStem, [0.4, 0.0]),
    ];
    for (mode, channel, expected) in cases {
        for (output, expected) in
            soloed(mode, eq(EqShape::Bell, 1000.0, channel), &input).iter().zip(expected)
        {
            assert_near(tone_amplitude(output, 1000.0), expected, 1e-3, (mode, channel));
        }
    }
}

#[test]
fn a_solo_comes_and_goes_with_no_click_and_leaves_no_trace() {
    let input = panned(&tone(200.0, 0.3, 3 * LENGTH), 40.0);
    for shape in EQ_SHAPES {
        let settings = chain(&[eq(shape, 700.0, ChannelMode::Side)]);
        let (mut engine, mut output) = (engine(&settings), Vec::new());
        for (start, solo) in (0..).step_by(LENGTH).zip([None, Some((0, 2)), None]) {
            engine.solo_band(solo);
            output.extend(&play(&mut engine, &excerpt(&input, start..start + LENGTH), &[]).main[0]);
        }
        assert!(click_db(&output[LENGTH / 2..]) < -75.0, "{shape:?}");
        assert!(
            error_db(&output[5 * LENGTH / 2..], &render(&settings, &input).main[0][5 * LENGTH / 2..])
                < -100.0
        );
    }
}

#[test]
fn a_band_that_is_not_there_is_not_soloed() {
    let (settings, input) = (chain(&[eq(EqShape::Bell, 700.0, ChannelMode::Side)]), stereo_noise(1, 2000));
    for band in [(1, 2), (0, 6), (8, 0), (usize::MAX, usize::MAX)] {
        let mut engine = engine(&settings);
        engine.solo_band(Some(band));
        assert!(play(&mut engine, &input, &[]) == render(&settings, &input), "{band:?}");
    }
}
