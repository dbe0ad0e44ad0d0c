//! Compressed files that are cut, damaged or beyond Unpan.

use crate::audio::*;
use crate::formats::encode;
use crate::sandbox::Sandbox;

const FORMATS: [(&str, &str); 11] = [
    ("a.aiff", "-c:a pcm_s16be"),
    ("a.flac", "-c:a flac"),
    ("piped.flac", "-f flac -"),
    ("a.mp3", "-b:a 128k"),
    ("bare.mp3", "-write_xing 0"),
    ("a.ogg", "-c:a libvorbis -page_duration 100000"),
    ("a.m4a", "-c:a aac"),
    ("index-first.m4a", "-movflags +faststart"),
    ("fragments.m4a", "-movflags empty_moov+skip_trailer -frag_duration 200000"),
    ("alac.m4a", "-c:a alac -movflags +faststart"),
    ("a.aac", "-c:a aac"),
];

#[test]
fn no_truncated_file_passes_for_whole() {
    let sandbox = Sandbox::with_input(&noise(30_000));
    for (name, options) in FORMATS {
        let file = encode(&sandbox, name, options);
        for kept in [file.len() - 5, file.len() * 2 / 3, 30] {
            sandbox.write(name, &file[..kept]);
            let run = sandbox.run(&format!("split {name} -o out -s mode=chain")).fails(&[name]);
            assert!(kept == 30 || run.stderr().contains("truncated"), "{}", run.stderr());
            assert_eq!(sandbox.names("out"), [""; 0]);
        }
    }
}

#[test]
fn a_hole_in_a_format_with_checksums_is_found_and_what_precedes_it_can_be_salvaged() {
    let sandbox = Sandbox::with_input(&noise(30_000));
    for (name, options) in FORMATS.iter().filter(|(name, _)| name.ends_with("flac") || name.ends_with("ogg"))
    {
        let mut file = encode(&sandbox, name, options);
        let whole = sandbox.render(name, "-s mode=chain");
        let place = file.len() * 3 / 4;
        file[place..place + 20].fill(0x55);
        sandbox.write(name, file);
        sandbox.run(&format!("render {name} -o out.wav")).fails(&[name, "damaged", "--salvage"]);
        sandbox
            .run(&format!("render {name} -fo saved.wav -s mode=chain --salvage"))
            .warns(&[name, "damaged"]);
        let saved = sandbox.audio("saved.wav");
        assert!(saved.len() > 10_000 && saved == whole[..saved.len()], "{name}");
    }
}

#[test]
fn what_unpan_cannot_take_is_named() {
    let sandbox = Sandbox::with_input(&noise(5000));
    for (name, options, cause) in [
        ("a.opus", "-c:a libopus", "Opus"),
        ("a.wma", "-c:a wmav2", "unknown format"),
        ("ac3.m4a", "-c:a ac3 -f mp4", "unsupported codec"),
        ("surround.m4a", "-ac 6", "6 channels"),
        ("surround.flac", "-ac 6", "6 channels"),
    ] {
        encode(&sandbox, name, options);
        sandbox.run(&format!("split {name}")).fails(&[name, cause]);
    }
    sandbox.run("split gone.wav").fails(&["gone.wav"]);
    sandbox.run("render . -o out.wav").fails(&["folder"]);
}

#[test]
fn scrambled_files_give_audio_or_one_line_each_and_never_a_crash() {
    const COPIES: usize = 25;
    let sandbox = Sandbox::with_input(&noise(3000));
    let mut random = fastrand::Rng::with_seed(7);
    let formats = [&FORMATS[..], &[("a.wav", "-rf64 always")]].concat();
    for (index, (name, options)) in formats.iter().enumerate() {
        let file = encode(&sandbox, name, options);
        for copy in 0..COPIES {
            let mut file = file.clone();
            for _ in 0..4 {
                // Headers and indexes lie at the ends.
                let depth = random.usize(..file.len().min(if copy % 2 == 0 { 100 } else { 900 }));
                let place = if random.u8(..3) == 0 { file.len() - 1 - depth } else { depth };
                file[place] = [0, 0xff, random.u8(..)][random.usize(..3)];
            }
            sandbox.write(format!("many/{index}-{copy}-{name}"), file);
        }
    }
    let run = sandbox.run("split many -o out -s mode=chain");
    assert_eq!(run.0.status.code(), Some(1), "{}", run.stderr());
    let errors = run.stderr().lines().filter(|line| line.starts_with("error: many")).count();
    assert_eq!(errors + sandbox.names("out").len() / 3, formats.len() * COPIES, "{}", run.stderr());
}
