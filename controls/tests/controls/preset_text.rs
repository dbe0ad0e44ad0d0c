use unpan_controls::{Preset, Values, factory_preset, factory_presets, preset_file_name};
use unpan_engine::{ChannelMode, DelaySync, EffectType, FftSize, Instrument, Mode, Settings, Target};

const FORMAT_1: &str = include_str!("fixtures/format-1.toml");
const FORMAT_2: &str = include_str!("fixtures/format-2.toml");

#[test]
fn a_format_1_preset_opens_whole() {
    let mut expected = Settings::default();
    (expected.mode, expected.source_width_percent) = (Mode::PanMask, 0.0);
    (expected.left.gain_db, expected.center.gain_db, expected.right.gain_db) = (-3.0, f32::NEG_INFINITY, 1.5);
    (expected.left.mute, expected.right.solo) = (true, true);
    (expected.mask_left, expected.band_low_hz, expected.align_ms) = (-35.5, 120.0, -0.204);
    (expected.fft_size, expected.mix_percent) = (FftSize::N8192, 80.0);
    (expected.slots[7].effect, expected.slots[7].channel) = (EffectType::Compressor, ChannelMode::CenterStem);
    expected.slots[7].compressor.ratio = 4.5;
    expected.slots[1].delay.sync = DelaySync::DottedEighth;
    expected.slots[2].reverb.decay_seconds = 2.25;

    let preset = Preset::from_bytes(FORMAT_1.as_bytes()).unwrap();
    assert_eq!((&*preset.name, &*preset.description), ("Düet \"live\"", "One of each kind of value."));
    assert_eq!(preset.values.settings(), expected);
}

#[test]
fn a_format_2_preset_opens_whole() {
    let mut expected = Settings::default();
    (expected.target, expected.other_focus_percent, expected.duck.sides_percent) =
        (Target::Voice, 80.0, 25.0);
    (expected.drums.gain_db, expected.bass.solo, expected.other.mute) = (-4.5, true, true);
    (expected.slots[2].effect, expected.slots[2].instrument) = (EffectType::Amp, Some(Instrument::Bass));
    assert_eq!(Preset::from_bytes(FORMAT_2.as_bytes()).unwrap().values.settings(), expected);
}

#[test]
fn a_preset_from_before_source_width_keeps_its_pinpoint_center_even_once_saved_again() {
    let width = |preset: &Preset| preset.values.settings().source_width_percent;
    for (text, expected) in [
        ("[settings]", 0.0),
        ("format = 1\n[settings]", 0.0),
        ("format = 1\n[settings]\nsource_width = 40", 40.0),
        ("format = 2\n[settings]", 100.0),
    ] {
        let preset = Preset::from_bytes(text.as_bytes()).unwrap();
        let saved = Preset::from_bytes(preset.to_text().as_bytes()).unwrap();
        assert_eq!([width(&preset), width(&saved)], [expected; 2], "{text}");
    }
    assert_eq!(width(factory_preset("restore-78").unwrap()), 0.0);
}

#[test]
fn any_editors_encoding_and_line_ends_give_the_same_preset() {
    let plain = FORMAT_1.replace("\r\n", "\n");
    let expected = Preset::from_bytes(plain.as_bytes()).unwrap();
    for (mark, line_end) in [("", "\r\n"), ("\u{feff}", "\r\n"), ("\u{feff}", "\n"), ("", "\r")] {
        let text = format!("{mark}{}", plain.replace('\n', line_end));
        let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
        for bytes in [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), text.clone().into_bytes()] {
            assert_eq!(Preset::from_bytes(&bytes).as_ref(), Ok(&expected));
        }
    }
}

#[test]
fn any_preset_survives_being_written() {
    let mut random = fastrand::Rng::with_seed(3);
    for name in [
        "",
        "a\"b'c\\",
        "two\nlines\r\n[settings]\nmix = 0\r",
        "'''\"\"\"",
        "\0\u{1b}\u{7f}\u{feff}",
        "歌 🎤",
    ] {
        let values = Values::from_fn(|param| param.denormalize(random.f32()));
        let preset = Preset { name: name.into(), description: name.into(), values };
        assert_eq!(Preset::from_bytes(preset.to_text().as_bytes()), Ok(preset));
    }
    assert_eq!(Preset::from_bytes(Preset::default().to_text().as_bytes()), Ok(Preset::default()));
}

#[test]
fn each_fault_is_named_with_its_line() {
    let cases: &[(&[u8], &str)] = &[
        (b"", "empty"),
        (b"name = 'only'", "no [settings]"),
        (b"colour = 1\nformat = 3\n[settings]", "line 2: format 3 comes from a newer Unpan"),
        (b"format = 0\n[settings]", "line 1: format must be"),
        (b"format = '1'\n[settings]", "line 1: format must be"),
        (b"\n[setings]", "line 2: unknown key \"setings\""),
        (b"mix = 50", "line 1: \"mix\" belongs under [settings]"),
        (b"name = 7\n[settings]", "line 1: name must be text"),
        (b"settings = 7", "line 1: settings must be a table"),
        (
            b"[settings]\r\n\r\ncentre_gain = 0",
            "line 3: there is no parameter \"centre_gain\"; the nearest is center_gain",
        ),
        (b"[settings]\nmix = [1]", "line 2: mix takes 0 % to 100 %, not this array"),
        (b"[settings]\nmix = 101", "line 2: \"101\" is out of range"),
        (b"[settings]\nmix = nan", "line 2: \"nan\" is not a value"),
        (b"[settings]\nmix = 1\nMIX = 2", "line 3: mix is set twice"),
        (b"[settings]\nmix = 1\nmix = 2", "line 3: duplicate key"),
        (b"[settings]\ncenter_gain = -6 dB", "straight quotes"),
        ("[settings]\nmode = “matrix”".as_bytes(), "straight quotes"),
        ("[settings]\nmix =\u{a0}1".as_bytes(), "no-break"),
        (b"\nname = 'caf\xe9'\n[settings]", "line 2: the text is not UTF-8"),
        (b"```toml\n[settings]\n```", "backticks"),
        (b"RIFF\x24\0\0\0WAVE", "not a preset"),
        (b"\xff\xfe[\0s", "not a preset"),
        (&vec![b' '; 600_000], "too large"),
        (&[&b"a = "[..], &vec![b'['; 100_000]].concat(), "line 1"),
    ];
    for (bytes, cause) in cases {
        let error = Preset::from_bytes(bytes).unwrap_err().to_string();
        assert!(error.contains(cause), "expected {cause:?} in {error:?}");
    }
}

#[test]
fn a_scrambled_file_gives_a_preset_or_one_line() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..1000 {
        let mut bytes = FORMAT_1.as_bytes()[..random.usize(1..=FORMAT_1.len())].to_vec();
        let place = random.usize(..bytes.len());
        bytes[place] = random.u8(..);
        match Preset::from_bytes(&bytes) {
            Ok(preset) => assert_eq!(Preset::from_bytes(preset.to_text().as_bytes()), Ok(preset)),
            Err(error) => assert!(!error.to_string().contains(char::is_control), "{error:?}"),
        }
    }
}

#[test]
fn every_file_among_the_factory_presets_ships_under_its_own_name() {
    let files = unpan_controls::user_preset_files(concat!(env!("CARGO_MANIFEST_DIR"), "/presets").as_ref());
    assert_eq!(files.len(), factory_presets().len());
    for file in files {
        let preset = Preset::load(&file).unwrap();
        assert!(file.ends_with(preset_file_name(&preset.name)) && !preset.description.is_empty());
        assert_eq!(factory_preset(&preset.name.to_uppercase()), Some(&preset));
    }
}
