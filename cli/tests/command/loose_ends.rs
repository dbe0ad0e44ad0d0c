//! Files that were stopped, cut out or left unfinished: what they hold is read, or named.

use crate::audio::*;
use crate::formats::encode;
use crate::sandbox::Sandbox;

#[test]
fn audio_past_a_stale_header_is_named_and_can_be_salvaged() {
    let source = noise(RATE as usize);
    let sandbox = Sandbox::with_input(&source);
    let wav =
        [float_wav(&source), chunk(b"LIST", &[&b"INFO"[..], &chunk(b"INAM", b"Take 3\0")].concat())].concat();
    let with_size = |file: &[u8], id: &[u8], size: &[u8]| {
        [&file[..after(file, id)], size, &file[after(file, id) + size.len()..]].concat()
    };
    let half = 4 * RATE / 2;
    for (name, file) in [
        ("a.wav", with_size(&wav, b"data", &(2 * half).to_le_bytes())),
        ("a.aiff", with_size(&encode(&sandbox, "a.aiff", ""), b"SSND", &(half + 8).to_be_bytes())),
        ("a.caf", with_size(&encode(&sandbox, "a.caf", ""), b"data", &u64::from(half + 4).to_be_bytes())),
    ] {
        sandbox.write(name, &file);
        sandbox
            .run(&format!("render {name} -fo out.wav -s mode=chain"))
            .warns(&["0:00.50 more audio", "--salvage"]);
        sandbox.pipe(&file, "render - -o - -s mode=chain").warns(&["more audio"]);
        assert!(sandbox.render(name, "-s mode=chain --no-tags --salvage") == source, "{name}");
    }
    sandbox.write("none.wav", with_size(&float_wav(&source), b"data", &[0; 4]));
    sandbox.run("render none.wav -o -").fails(&["0:01.00 more audio", "--salvage"]);
    assert!(sandbox.render("none.wav", "-s mode=chain --salvage") == source);

    sandbox.write("padded.wav", [float_wav(&source), vec![0; 5000]].concat());
    sandbox.run("render padded.wav -o - -s mode=chain").quietly();
}

#[test]
fn any_track_cut_from_a_flac_album_opens() {
    let sandbox = Sandbox::with_input(&noise(50_000));
    encode(&sandbox, "album.flac", "-sample_fmt s16");
    let cuts = [("first.flac", "-t 0.3"), ("middle.flac", "-ss 0.3 -t 0.3"), ("last.flac", "-ss 0.6")];
    sandbox.tool(&format!(
        "ffmpeg -v error -i album.flac {}",
        cuts.map(|(name, cut)| format!("{cut} -c copy {name}")).join(" ")
    ));
    for (name, _) in cuts {
        sandbox.run(&format!("render {name} -fo out.wav -s mode=chain")).warns(&["cut from an album"]);
        assert!(sandbox.audio("out.wav") == sandbox.decoded_by_ffmpeg(name), "{name}");
    }
}

#[test]
fn a_recorded_stream_and_a_stopped_download_give_what_they_hold() {
    let sandbox = Sandbox::with_input(&noise(60_000));
    let files = [
        ("a.mp3", "-write_xing 0 -id3v2_version 0"),
        ("a.aac", "-c:a aac"),
        ("a.m4a", "-movflags +faststart"),
        ("fragments.m4a", "-movflags empty_moov -frag_duration 200000"),
    ];
    sandbox.encode_all(&files);
    for (name, _) in files {
        let (file, is_stream) = (sandbox.read(name), !name.ends_with("m4a"));
        sandbox.write(name, &file[if is_stream { 700 } else { 0 }..file.len() * 3 / 4]);
        sandbox
            .run(&format!(
                "render {name} -fo out.wav -s mode=chain {}",
                if is_stream { "" } else { "--salvage" }
            ))
            .warns(&["truncated"]);
        let frames = sandbox.audio("out.wav").len();
        assert!((35_000..47_000).contains(&frames), "{name}: {frames}");
    }
}

#[test]
fn what_ffmpeg_reports_and_gets_past_is_damage() {
    let mut sandbox = Sandbox::with_input(&noise(3 * RATE as usize));
    sandbox.offers_ffmpeg = true;
    let files =
        [("a.wv", ""), ("a.avi", "-c:a libmp3lame"), ("a.wma", ""), ("a.tta", ""), ("a.mkv", "-c:a ac3")];
    sandbox.encode_all(&files);
    for (name, _) in files {
        let mut file = sandbox.read(name);
        let middle = file.len() / 2;
        if name == "a.mkv" {
            file[middle..middle + 2000].fill(0)
        } else {
            file.truncate(middle)
        }
        sandbox.write(name, file);
        sandbox.run(&format!("render {name} -o - -s mode=chain --no-tags")).fails(&[
            name,
            "damaged",
            "--salvage",
        ]);
    }
    // Cut inside a picture.
    sandbox.tool("ffmpeg -v error -f lavfi -i testsrc=s=320x240:r=1:d=3 -i in.wav -c:v rawvideo -pix_fmt bgr24 -c:a libmp3lame film.avi");
    let film = sandbox.read("film.avi");
    sandbox.write("film.avi", &film[..film.len() / 2]);
    sandbox.run("render film.avi -o - --no-tags").fails(&["truncated", "--salvage"]);
}

#[test]
fn a_cut_that_ffmpeg_may_pass_over_is_told_and_a_whole_file_is_not() {
    let mut sandbox = Sandbox::with_input(&noise(2 * RATE as usize));
    sandbox.offers_ffmpeg = true;
    let files =
        [("a.spx", "-ar 32000"), ("a.au", ""), ("a.w64", ""), ("a.mpg", ""), ("a.ts", ""), ("a.m2ts", "")];
    sandbox.encode_all(&files);
    for (name, _) in files {
        let line = format!("render {name} -fo out.wav -s mode=chain --no-tags");
        sandbox.run(&line).quietly();
        let file = sandbox.read(name);
        // Between two frames of samples.
        sandbox.write(name, &file[..file.len() * 3 / 5 / 8 * 8]);
        assert!(sandbox.run(&line).stderr().contains(name), "{name}");
        sandbox.run(&format!("{line} --salvage")).warns(&[name]);
        assert!(sandbox.audio("out.wav").len() > 30_000, "{name}");
    }
}
