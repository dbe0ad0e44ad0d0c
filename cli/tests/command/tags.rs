//! Tags from ffmpeg, carried over, as ffprobe reads them back.

use serde_json::Value;

use crate::audio::*;
use crate::sandbox::Sandbox;

const FIELDS: &str = "-metadata title=Señora -metadata artist=歌手 -metadata album=A=B;C -metadata track=3/12 -metadata date=1999";
const COVER: &str = "-map 0 -map 1 -c:v copy -disposition:v attached_pic";

/// Its tags with their names in lower case, and whether it has a picture.
pub fn probe(sandbox: &Sandbox, name: &str) -> (Vec<String>, bool) {
    let answer = sandbox
        .tool(&format!("ffprobe -v error -show_entries format_tags:stream=codec_name -of json {name}"));
    let answer: Value = serde_json::from_slice(&answer).unwrap();
    let tags = answer["format"]["tags"].as_object().into_iter().flatten();
    let tags = tags.map(|(name, text)| format!("{}={}", name.to_lowercase(), text.as_str().unwrap()));
    (tags.collect(), answer["streams"].as_array().unwrap().iter().any(|stream| stream["codec_name"] == "png"))
}

#[track_caller]
pub fn assert_has(tags: &[String], wanted: &[&str]) {
    assert!(
        wanted.iter().all(|wanted| tags.iter().any(|tag| tag.starts_with(wanted))),
        "{wanted:?} in {tags:?}"
    );
}

fn sandbox_with_cover() -> Sandbox {
    let sandbox = Sandbox::with_input(&noise(3000));
    sandbox.tool("ffmpeg -v error -f lavfi -i testsrc=s=32x32:d=1:r=1 cover.png");
    sandbox
}

#[test]
fn every_kind_of_input_gives_its_tags_and_cover() {
    let mut sandbox = sandbox_with_cover();
    let attached = "-attach cover.png -metadata:s:t mimetype=image/png";
    let files = [
        ("a.mp3", COVER),
        ("b.m4a", COVER),
        ("c.mka", &format!("-map 0 {attached}")),
        ("d.opus", "-map 0"),
        ("e.wav", "-map 0"),
        ("f.caf", "-map 0"),
        ("g.wma", "-map 0"),
        ("h.mov", "-map 0"),
    ];
    let outputs = files.map(|(name, options)| format!("{FIELDS} {options} {name}")).join(" ");
    sandbox.tool(&format!("ffmpeg -v error -i in.wav -i cover.png {outputs}"));
    for (name, options) in files {
        sandbox.offers_ffmpeg = name.ends_with("wma");
        sandbox.run(&format!("render {name} -fo out.mp3 -s mode=chain")).quietly();
        let (tags, has_cover) = probe(&sandbox, "out.mp3");
        assert_has(&tags, &["title=Señora", "artist=歌手", "album=A=B;C", "date=1999"]);
        assert_has(&tags, if name.ends_with("mov") { &[] } else { &["track=3/12"] });
        assert_eq!(has_cover, options != "-map 0", "{name}");
        assert!(!tags.concat().contains("Lav"), "{name}: {tags:?}");
    }
}

#[test]
fn every_kind_of_output_keeps_what_stays_true() {
    let sandbox = sandbox_with_cover();
    let more = "-metadata LYRICS=la-la -metadata SINGER_KEY=F# -metadata REPLAYGAIN_TRACK_GAIN=-7.1 -metadata iTunNORM=7.1";
    sandbox.tool(&format!("ffmpeg -v error -i in.wav -i cover.png {FIELDS} {more} {COVER} in.flac"));
    let cover = sandbox.read("cover.png");
    // Each is made from the one before it, so each is read as well as written.
    for [input, output] in [["in.flac", "1.mp3"], ["1.mp3", "2.wav"], ["2.wav", "3.flac"]] {
        sandbox.run(&format!("render {input} -o {output} -s mode=chain")).quietly();
        let (tags, _) = probe(&sandbox, output);
        assert_has(&tags, &["title=Señora", "artist=歌手", "track=3"]);
        let bytes = sandbox.read(output);
        for part in [&cover[..], b"la-la", b"SINGER_KEY"] {
            after(&bytes, part);
        }
        assert!(!tags.concat().contains("7.1"), "{tags:?}");
    }
    let (tags, has_cover) = probe(&sandbox, "3.flac");
    assert_has(&tags, &["lyrics=la-la", "singer_key=F#", "tracktotal=12"]);
    assert!(has_cover);
    assert_has(&probe(&sandbox, "1.mp3").0, &["lyrics-"]);

    sandbox.run("split in.flac --format mp3 -s mode=matrix").quietly();
    assert!(probe(&sandbox, "in.right.mp3").1);
    sandbox.run("render in.flac -o bare.flac -s mode=chain --no-tags").quietly();
    assert_eq!(probe(&sandbox, "bare.flac"), (Vec::new(), false));
}

#[test]
fn timed_lyrics_stay_in_mp3_and_become_lrc_in_flac() {
    let sandbox = Sandbox::with_input(&noise(3000));
    sandbox.encode_all(&[("bare.mp3", "-id3v2_version 0")]);
    let lines =
        [&b"\0eng\x02\x01\0one\0"[..], &1500u32.to_be_bytes(), b"two\0", &61_000u32.to_be_bytes()].concat();
    let frame = [b"SYLT\0\0\0", &[lines.len() as u8, 0, 0][..], &lines].concat();
    sandbox.write(
        "in.mp3",
        [b"ID3\x04\0\0\0\0\0", &[frame.len() as u8][..], &frame, &sandbox.read("bare.mp3")].concat(),
    );
    sandbox.run("render in.mp3 -o out.mp3 -s mode=chain").quietly();
    after(&sandbox.read("out.mp3"), &frame);
    sandbox.run("render in.mp3 -o out.flac -s mode=chain").quietly();
    assert_has(&probe(&sandbox, "out.flac").0, &["lyrics=[00:01.50]one\n[01:01.00]two"]);
}

pub fn id3v23(frames: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let frame = |(id, body): &(&[u8; 4], &[u8])| {
        [&id[..], &(body.len() as u32).to_be_bytes(), &[0, 0], body].concat()
    };
    let frames: Vec<u8> = frames.iter().flat_map(frame).collect();
    [&b"ID3\x03\0\0"[..], &[21, 14, 7, 0].map(|shift| (frames.len() >> shift & 127) as u8), &frames].concat()
}

#[test]
fn an_mp3_keeps_its_version_of_id3_and_its_cue_points() {
    let sandbox = Sandbox::with_input(&noise(3000));
    sandbox.encode_all(&[("bare.mp3", "-id3v2_version 0"), ("a.m4a", "-metadata tmpo=124")]);
    let object = |name: &str| format!("\0application/octet-stream\0\0{name}\0\x01\x01cues").into_bytes();
    let (markers, grid, traktor) = (object("Serato Markers2"), object("Serato BeatGrid"), b"TRAKTOR4\0DMRT");
    let frames = [
        (b"TIT2", &b"\0Se\xf1ora"[..]),
        (b"TYER", b"\x001999"),
        (b"TSOP", b"\0Band, The"),
        (b"GEOB", &markers),
        (b"GEOB", &grid),
        (b"PRIV", traktor),
    ];
    sandbox.write("a.mp3", [id3v23(&frames), sandbox.read("bare.mp3")].concat());
    sandbox.run("render a.mp3 -o out.mp3 -s mode=chain").quietly();
    let output = sandbox.read("out.mp3");
    assert!(output.starts_with(b"ID3\x03"));
    for part in [&markers[..], &grid, traktor] {
        after(&output, part);
    }
    assert_has(&probe(&sandbox, "out.mp3").0, &["title=Señora", "date=1999", "artistsort=Band, The"]);

    sandbox.run("render a.m4a -fo out.mp3 -s mode=chain").quietly();
    assert_has(&probe(&sandbox, "out.mp3").0, &["tbpm=124"]);
}

fn wav_with(chunks: &[Vec<u8>]) -> Vec<u8> {
    riff(
        &[&[chunk(b"fmt ", &format(3, 2, RATE, 32)), chunk(b"data", &float_bytes(&noise(3000)))], chunks]
            .concat(),
    )
}

fn info(id: &[u8; 4], text: &[u8]) -> Vec<u8> {
    chunk(b"LIST", &[&b"INFO"[..], &chunk(id, text)].concat())
}

#[test]
fn a_wav_keeps_its_timecode_its_markers_and_its_windows_text() {
    let mut broadcast = vec![0; 602];
    broadcast[338..346].copy_from_slice(&172_800_000u64.to_le_bytes());
    let kept = [
        chunk(b"bext", &broadcast),
        chunk(b"iXML", b"<BWFXML/>"),
        chunk(b"cue ", &[1, 7, 900, 0, 0, 0, 900].map(u32::to_le_bytes).concat()),
        chunk(b"LIST", &[&b"adtl"[..], &chunk(b"labl", b"\x07\0\0\0Verse\0")].concat()),
    ];
    let sandbox = Sandbox::new();
    sandbox.write("in.wav", wav_with(&[&kept[..], &[info(b"INAM", b"Caf\xe9 \x93\x80\x94\0")]].concat()));
    sandbox.run("render in.wav -o out.wav -s mode=chain").quietly();
    for chunk in kept {
        after(&sandbox.read("out.wav"), &chunk);
    }
    assert_has(&probe(&sandbox, "out.wav").0, &["time_reference=172800000", "title=Café “€”"]);
}

#[test]
fn large_tags_follow_the_samples_of_a_wav_and_never_cost_the_audio() {
    let sandbox = Sandbox::new();
    sandbox.write("in.wav", wav_with(&[info(b"ICMT", &[b'x'; 200_000])]));
    sandbox.run("render in.wav -o out.wav -s mode=chain").quietly();
    let output = sandbox.read("out.wav");
    assert!(after(&output, b"data") < 100 && u32_at(&output, 4) as usize + 8 == output.len());
    assert!(sandbox.decoded_by_ffmpeg("out.wav") == noise(3000));
    assert!(probe(&sandbox, "out.wav").0.iter().any(|tag| tag.len() > 200_000));

    sandbox.write("in.wav", wav_with(&[info(b"ICMT", &vec![b'x'; 1 << 24])]));
    sandbox.run("render in.wav -o out.flac -s mode=chain").warns(&["too large", "COMMENT"]);
    assert!(sandbox.decoded_by_ffmpeg("out.flac") == noise(3000));
}
