//! Sound keeps its place: late starts, gaps, edits, and the encoder's delay.

use crate::audio::*;
use crate::formats::{encode, music};
use crate::sandbox::Sandbox;

const UNCHANGED: &str = "-s mode=chain --no-tags";
const SECOND: usize = RATE as usize;

fn silence(frames: usize) -> Vec<Frame> {
    vec![[0.0; 2]; frames]
}

/// An MP4 file whose index comes last, with the contents of the box at `path` changed.
fn with_box(file: &[u8], path: &[&str], change: &dyn Fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let Some((name, deeper)) = path.split_first() else { return change(file) };
    let (first, rest) = file.split_at(u32_at(file, 0).swap_bytes() as usize);
    if &first[4..8] != name.as_bytes() {
        return [first, &with_box(rest, path, change)].concat();
    }
    let contents = with_box(&first[8..], deeper, change);
    [&(contents.len() as u32 + 8).to_be_bytes(), name.as_bytes(), &contents, rest].concat()
}

#[test]
fn sound_that_starts_after_the_picture_has_silence_before_it() {
    let source = noise(9000);
    let mut sandbox = Sandbox::with_input(&source);
    let films =
        [("a.mkv", "flac"), ("a.mp4", "alac"), ("a.mov", "pcm_s16le"), ("through-ffmpeg.mkv", "wavpack")];
    let outputs = films.map(|(name, codec)| format!("-c:v mpeg4 -c:a {codec} {name}")).join(" ");
    sandbox.tool(&format!("ffmpeg -v error -f lavfi -i testsrc=s=32x32:d=1 -itsoffset 0.4 -i in.wav {outputs} -vn -c:a flac alone.mka"));
    for (name, codec) in films {
        sandbox.offers_ffmpeg = codec == "wavpack";
        assert!(
            sandbox.render(name, UNCHANGED) == [silence(SECOND * 4 / 10), source.clone()].concat(),
            "{name}"
        );
    }
    sandbox.run("render alone.mka -o out.wav -s mode=chain").warns(&["timestamps start at 0:00.40"]);
}

#[test]
fn a_gap_in_the_timestamps_becomes_silence_and_wavering_does_not() {
    let source = noise(SECOND);
    let mut sandbox = Sandbox::with_input(&source);
    let late = |seconds: &str, codec: &str| {
        format!("-c:a {codec} -af asetnsamples=1024:p=0,asetpts=PTS+{seconds}/TB")
    };
    sandbox.encode_all(&[
        ("a.mka", late("0.3*gte(T\\,0.5)", "flac")),
        ("a.m4a", late("0.3*gte(T\\,0.5)", "alac")),
        ("short.mka", late("0.02*gte(T\\,0.5)", "pcm_s16le")),
        ("through-ffmpeg.mka", late("0.3*gte(T\\,0.5)", "wavpack -frame_size 1024")),
        ("wavering.mka", late("0.015*mod(N/1024\\,2)", "pcm_s16le")),
    ]);
    for (name, gap) in
        [("a.mka", 13_230), ("a.m4a", 13_230), ("short.mka", 882), ("through-ffmpeg.mka", 13_230)]
    {
        sandbox.offers_ffmpeg = name.contains("ffmpeg");
        let run = sandbox.run(&format!("render {name} -fo out.wav {UNCHANGED}")).ok();
        assert!(sandbox.offers_ffmpeg || run.stderr().contains("gaps"), "{name}");
        let mut output = sandbox.audio("out.wav");
        assert!(output.len().abs_diff(SECOND + gap) <= 45, "{name}: {}", output.len());
        output.retain(|frame| *frame != [0.0; 2]);
        assert!(output == source, "{name}");
    }
    sandbox.run(&format!("render wavering.mka -fo out.wav {UNCHANGED}")).quietly();
    assert!(sandbox.audio("out.wav") == source);
}

#[test]
fn every_edit_of_an_mp4_is_played() {
    let source = noise(3 * SECOND);
    let sandbox = Sandbox::with_input(&source);
    // Milliseconds to play, and the frame to start from, or else a pause.
    let edits = [(100, -1), (200, 100_000), (50, -1), (300, 777), (100, 20_000)];
    let entries = edits.iter().flat_map(|&(length, start)| [length, start, 1 << 16]);
    let list: Vec<u8> =
        [0, edits.len() as i32].into_iter().chain(entries).flat_map(i32::to_be_bytes).collect();
    let played = edits.map(|(length, start)| {
        let frames = length as usize * SECOND / 1000;
        usize::try_from(start).map_or(silence(frames), |start| source[start..][..frames].to_vec())
    });
    for (name, options) in [("a.mov", "-c:a pcm_s16le"), ("a.m4a", "-c:a alac")] {
        let file = encode(&sandbox, name, options);
        sandbox.write(name, with_box(&file, &["moov", "trak", "edts", "elst"], &|_| list.clone()));
        assert!(sandbox.render(name, UNCHANGED) == played.concat(), "{name}");
    }
}

#[test]
fn an_m4a_whose_duration_leaves_out_the_delay_keeps_its_end() {
    let sandbox = Sandbox::with_input(&music());
    let (file, length) = (encode(&sandbox, "a.m4a", "-c:a aac"), music().len() as u32);
    let shorter = |header: &[u8]| [&header[..16], &length.to_be_bytes(), &header[20..]].concat();
    sandbox.write("old.m4a", with_box(&file, &["moov", "trak", "mdia", "mdhd"], &shorter));
    assert!(error_db(&sandbox.render("old.m4a", UNCHANGED), &music()) < -20.0);
}

#[test]
fn the_gapless_tag_of_itunes_trims_an_mp3() {
    let (sandbox, length) = (Sandbox::with_input(&music()), music().len());
    let frames = encode(&sandbox, "bare.mp3", "-write_xing 0 -id3v2_version 0");
    let padding = sandbox.render("bare.mp3", UNCHANGED).len() - 576 - length;
    let comment = format!("\0engiTunSMPB\0 00000000 00000240 {padding:08X} {length:016X} 00000000");
    sandbox.write("a.mp3", [crate::tags::id3v23(&[(b"COMM", comment.as_bytes())]), frames].concat());
    assert!(error_db(&sandbox.render("a.mp3", UNCHANGED), &music()) < -20.0);
}

#[test]
fn timestamps_that_fall_behind_the_sound_are_named() {
    let source = noise(SECOND);
    let mut sandbox = Sandbox::with_input(&source);
    let hurried = "-af asetnsamples=1536:p=0,asetpts=PTS/2";
    sandbox.encode_all(&[
        ("a.mka", format!("{hurried} -c:a pcm_s16le")),
        ("ac3.mka", format!("{hurried} -c:a ac3")),
    ]);
    sandbox.run(&format!("render a.mka -o out.wav {UNCHANGED}")).warns(&["timestamps leap"]);
    assert!(sandbox.audio("out.wav") == source);
    sandbox.offers_ffmpeg = true;
    sandbox.run(&format!("render ac3.mka -o - {UNCHANGED}")).warns(&["ffmpeg dropped"]);
}
