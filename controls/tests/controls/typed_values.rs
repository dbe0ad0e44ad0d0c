use unpan_controls::{Kind, Values, find, params};
use unpan_engine::Settings;

fn parse(id: &str, text: &str) -> Result<f32, String> {
    find(id).unwrap().parse(text).map_err(|error| error.to_string())
}

#[test]
fn every_value_of_every_parameter_survives_text_and_a_hosts_travel() {
    let mut random = fastrand::Rng::with_seed(1);
    for param in params() {
        let (min, max) = param.bounds();
        for value in (0..40).map(|_| param.denormalize(random.f32())).chain([min, max, param.default]) {
            assert_eq!(param.parse(&param.format(value)), Ok(value), "{}", param.id);
            assert_eq!(param.denormalize(param.normalize(value)), value, "{}", param.id);
        }
    }
}

#[test]
fn every_parameter_has_a_field_of_its_own_and_the_engines_default() {
    let mut seen = vec![Settings::default()];
    for param in params() {
        let mut settings = Settings::default();
        param.apply(&mut settings, param.default);
        assert!(settings == Settings::default(), "{}", param.id);
        let (min, max) = param.bounds();
        param.apply(&mut settings, if param.default == max { min } else { max });
        assert!(!seen.contains(&settings), "{}", param.id);
        seen.push(settings);
    }
}

#[test]
fn values_are_read_as_people_type_them() {
    let cases: &[(&str, &[&str], f32)] = &[
        ("center_gain", &["-6", "-6 dB", " -6DB ", "−6.0", "- 6", "-6e0"], -6.0),
        ("center_gain", &["-6,5", "-6.5 db", "-6,500"], -6.5),
        ("center_gain", &["+3", "3."], 3.0),
        ("center_gain", &["-inf", "-INF dB", "-∞", "-Infinity", "-200"], -120.0),
        ("band_high", &["1.2k", "1,2 kHz", "1200hz", "1 200", "1,200 Hz", "1,200.0"], 1200.0),
        ("mix", &["50", "50%", "50 %"], 50.0),
        ("align", &["0.25", ",25 ms", "250us", "250 µs", "250 μs", "0,250"], 0.25),
        ("mask_left", &["-30", "30L", "L30", "l 30"], -30.0),
        ("mask_left", &["C", "center", "-0"], 0.0),
        ("fx1_compressor_ratio", &["4", "4:1"], 4.0),
        ("fx1_reverb_decay", &["1.5", "1500 ms"], 1.5),
        ("fx1_delay_time", &["1500", "1.5 s"], 1500.0),
        ("bypass", &["on", "ON", "true", "Yes", "1"], 1.0),
        ("mode", &["center-cut", "Center Cut", "CENTER_CUT", "centercut"], 3.0),
    ];
    for (id, texts, value) in cases {
        for text in *texts {
            assert_eq!(parse(id, text), Ok(*value), "{id}={text}");
        }
    }
}

#[test]
fn the_bottom_of_a_gain_is_silence() {
    let mut values = Values::default();
    values.set_text("Center-Gain", "-inf").unwrap();
    assert_eq!(values.settings().center.gain_db, f32::NEG_INFINITY);
}

#[test]
fn what_is_no_value_is_refused_with_what_would_be() {
    for (id, text, cause) in [
        ("center_gain", "25", "out of range for center_gain, which takes -inf dB to 24 dB"),
        ("center_gain", "inf", "out of range"),
        ("center_gain", "nan", "not a value"),
        ("center_gain", "", "not a value"),
        ("center_gain", "6 Hz", "not a value"),
        ("center_gain", "1,2,3", "not a value"),
        ("balance", "-inf", "-12 dB to 12 dB"),
        ("band_low", "1,000 Hz", "thousands or decimals"),
        ("fft_size", "4000", "2048, 4096"),
        ("fft_size", "-4096", "not a value"),
        ("bypass", "maybe", "on or off"),
    ] {
        let error = parse(id, text).unwrap_err();
        assert!(error.contains(cause), "{id}={text}: {error}");
    }
}

#[test]
fn a_wrong_id_gets_the_nearest() {
    for (typed, nearest) in
        [("centre_gain", "center_gain"), ("fftsize", "fft_size"), ("fx2_tpye", "fx2_type")]
    {
        assert_eq!(find(typed).err().unwrap().nearest, nearest);
    }
}

#[test]
fn any_text_gives_a_value_in_range_or_one_line() {
    let pieces =
        ["-", "+", "0", "1", "250", ",", ".", "e", "inf", "k", "dB", "l", "r", " ", "\n", "µ", "İ", "%", "s"];
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..30_000 {
        let text: String = (0..random.usize(..6)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let param = &params()[random.usize(..params().len())];
        match param.parse(&text) {
            Ok(value) => assert!(value.is_finite() && param.constrain(value) == value, "{text:?}"),
            Err(error) => assert!(!error.to_string().contains('\n'), "{text:?}"),
        }
    }
}

#[test]
fn ids_are_unique_and_no_two_choices_read_alike() {
    for param in params() {
        assert_eq!(find(&param.id).unwrap().index, param.index);
        if let Kind::Choice(ids) = &param.kind {
            assert!(
                ids.iter().zip(0u8..).all(|(id, index)| param.parse(id) == Ok(index.into())),
                "{}",
                param.id
            );
        }
    }
}
