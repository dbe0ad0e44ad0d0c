//! When a parameter acts.

use unpan_controls::{Values, find};

#[test]
fn an_idle_parameter_says_what_it_lacks() {
    for (others, id, reason) in [
        ("", "center_gain", None),
        ("mode=chain", "center_gain", Some("in mode chain")),
        ("mode=min-bin", "mask_left", Some("in mode min-bin")),
        (
            "target=voice",
            "mask_left",
            Some("with target=voice, unless keep_backing or other_focus is over 0"),
        ),
        ("target=voice other_focus=1", "mask_left", None),
        ("target=voice", "mask_floor", None),
        ("", "source_width", None),
        ("mode=pan-mask", "source_width", Some("in mode pan-mask")),
        ("", "drums_mute", Some("without target=voice")),
        ("target=voice", "other_focus", None),
        ("target=voice mode=matrix", "bass_gain", Some("in mode matrix")),
        ("mode=matrix hold_latency=on", "fft_size", None),
        ("", "duck_depth", None),
        ("", "duck_sides", Some("while duck_depth is 0")),
        ("duck_depth=6 mode=matrix", "duck_focus", Some("in mode matrix")),
        ("", "fx2_type", None),
        ("", "fx2_wet", Some("while fx2_type is off")),
        ("fx2_type=eq", "fx2_amp_gain", Some("while fx2_type is eq")),
        ("fx2_type=eq", "fx2_eq_band3_slope", Some("unless the band is a high or low pass")),
        ("fx2_type=eq", "fx2_instrument", Some("without target=voice")),
        ("fx2_type=eq fx2_instrument=bass", "fx2_channel", Some("unless fx2_instrument is off")),
        ("fx2_type=amp fx2_channel=mid", "fx2_amp_pan", Some("while fx2_channel is a single channel")),
        ("fx2_type=amp fx2_channel=mid fx2_instrument=bass", "fx2_amp_pan", None),
        ("fx2_type=amp fx2_channel=mid", "matrix_scale", None),
    ] {
        let mut values = Values::default();
        for (id, value) in others.split_whitespace().filter_map(|pair| pair.split_once('=')) {
            values.set_text(id, value).unwrap();
        }
        let (param, settings) = (find(id).unwrap(), values.settings());
        assert_eq!(param.why_idle(&settings).as_deref(), reason, "{id} with {others}");
        assert_eq!(param.acts(&settings), reason.is_none());
    }
}
