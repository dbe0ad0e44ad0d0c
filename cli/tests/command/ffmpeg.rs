//! What is read through ffmpeg.

use crate::audio::*;
use crate::formats::music;
use crate::sandbox::Sandbox;

const UNCHANGED: &str = "--set mode=chain";

fn sandbox_with_ffmpeg() -> Sandbox {
    let mut sandbox = Sandbox::with_input(&music());
    sandbox.offers_ffmpeg = true;
    sandbox
}

#[test]
fn other_formats_sound_as_ffmpeg_decodes_them_from_a_file_or_a_pipe() {
    let sandbox = sandbox_with_ffmpeg();
    let files = [("a.wma", "-c:a wmav2"), ("a.mp4", "-c:a ac3"), ("a.avi", "-c:a libmp3lame")];
    sandbox.encode_all(&files);
    for (name, _) in files {
        let expected = sandbox.decoded_by_ffmpeg(name);
        assert!(sandbox.render(name, "-s mode=chain --no-tags") == expected, "{name}");
        let piped = sandbox.pipe(&sandbox.read(name), "render - -o - -s mode=chain --no-tags").quietly();
        assert!(read_float_wav(&piped.0.stdout) == expected, "{name} from a pipe");
    }
    sandbox.write("words.mp3", "just some words");
    sandbox.run("split words.mp3").fails(&["words.mp3", "unknown format", "ffmpeg cannot read it either"]);
}

#[test]
fn a_fault_that_ffmpeg_meets_is_an_error_unless_salvaged() {
    let sandbox = sandbox_with_ffmpeg();
    sandbox.encode_all(&[("a.mp4", "-c:a ac3")]);
    let (mut file, whole) = (sandbox.read("a.mp4"), sandbox.render("a.mp4", UNCHANGED));
    let place = file.len() / 3;
    file[place..place + 1000].fill(0x55);
    sandbox.write("a.mp4", file);
    sandbox.run("render a.mp4 -o out.wav").fails(&["damaged", "ffmpeg", "--salvage"]);
    sandbox.run("render a.mp4 -o out.wav --salvage -s mode=chain").warns(&["damaged"]);
    assert_eq!(sandbox.audio("out.wav").len(), whole.len());
}

#[test]
fn the_default_track_goes_to_ffmpeg_too() {
    let sandbox = sandbox_with_ffmpeg();
    let tracks =
        "-map 0 -map 0 -c:a wavpack -filter:a:0 volume=0.5 -disposition:a:0 0 -disposition:a:1 default";
    sandbox.encode_all(&[("a.mkv", tracks)]);
    assert!(sandbox.render("a.mkv", UNCHANGED) == music());
    assert!(sandbox.render("a.mkv", "-s mode=chain --track 1") == scaled(&music(), 0.5));
}

#[test]
#[cfg(unix)]
fn a_name_reaches_ffmpeg_only_as_a_path() {
    let sandbox = sandbox_with_ffmpeg();
    sandbox.encode_all(&[("a.wv", "-c:a wavpack")]);
    for name in ["-y.wv", "pipe:0", "concat:in.wav|in.wav", "data:,x", "a b'\"$(c)%03d\n.wv"] {
        sandbox.write(name, sandbox.read("a.wv"));
        sandbox
            .run_args(&["render", "-fo", "out.wav", "-s", "mode=chain", "--no-tags", "--", name])
            .quietly();
        assert!(sandbox.audio("out.wav") == music(), "{name}");
    }
}

#[test]
fn a_change_of_rate_part_of_the_way_through_is_no_damage() {
    let mut sandbox = sandbox_with_ffmpeg();
    let bare = "-write_xing 0 -id3v2_version 0";
    sandbox.encode_all(&[("first.mp3", bare), ("second.mp3", &format!("{bare} -ar 32000"))]);
    sandbox.write("joined.mp3", [sandbox.read("first.mp3"), sandbox.read("second.mp3")].concat());
    let ratio =
        energy(&sandbox.render("joined.mp3", UNCHANGED)) / energy(&sandbox.render("first.mp3", UNCHANGED));
    assert!((ratio - 2.0).abs() < 0.02, "{ratio}");
    sandbox.offers_ffmpeg = false;
    sandbox.run("split joined.mp3").fails(&["unsupported", "sample rate changes", "install ffmpeg"]);
}

/// Silent mono ADTS frames at 22.05 kHz, whose header says AAC-LC. They end in a filler of this type.
fn adts_with_filler(kind: &str) -> Vec<u8> {
    let header = "111111111111 0 00 1 01 0111 0 001 0000 0000000010000 11111111111 00";
    let silence = "000 0000 01100100 0 00 0 000000 0 000";
    let bits = format!("{header} {silence} 110 0100 {kind} {} 111 0", "0".repeat(28)).replace(' ', "");
    let frame: Vec<u8> = bits
        .as_bytes()
        .chunks(8)
        .map(|bits| u8::from_str_radix(str::from_utf8(bits).unwrap(), 2).unwrap())
        .collect();
    frame.repeat(20)
}

#[test]
fn he_aac_is_never_played_at_half_its_rate() {
    let mut sandbox = Sandbox::with_input(&music());
    sandbox.write("plain.aac", adts_with_filler("0000"));
    assert_eq!(sandbox.render("plain.aac", UNCHANGED).len(), 20 * 1024);
    // The treble's data is a filler that AAC-LC passes over.
    sandbox.write("implicit.aac", adts_with_filler("1101"));
    // After the description of AAC-LC, ffmpeg writes a mark and a flag that says that there is no such data.
    sandbox.encode_all(&[("explicit.m4a", "-ar 22050")]);
    let mut file = sandbox.read("explicit.m4a");
    let flag = after(&file, b"\x13\x90\x56\xe5");
    file[flag] = 0xa0;
    sandbox.write("explicit.m4a", file);
    for name in ["implicit.aac", "explicit.m4a"] {
        sandbox.run(&format!("split {name}")).fails(&["unsupported", "HE-AAC", "install ffmpeg"]);
    }
    sandbox.offers_ffmpeg = true;
    assert_eq!(sandbox.render("implicit.aac", UNCHANGED).len(), 20 * 2048);
}
