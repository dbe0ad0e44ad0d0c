//! Compressed files that are cut, damaged or beyond Unpan.

use crate::audio::*;
use crate::formats::encode;
use crate::sandbox::Sandbox;

const FORMATS: [(&str, &str); 16] = [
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
    ("a.opus", "-page_duration 100000"),
    ("a.webm", "-c:a libopus -cluster_time_limit 200 -reserve_index_space 500"),
    ("live.mka", "-c:a flac -live 1"),
    ("a.mov", "-c:a pcm_s16be -movflags +faststart"),
    ("a.caf", "-c:a alac"),
];

#[test]
fn no_truncated_file_passes_for_whole() {
    let sandbox = Sandbox::with_input(&noise(30_000));
    for (name, options) in FORMATS {
        let file = encode(&sandbox, name, options);
        for kept in [file.len() - 5, file.len() * 2 / 3, 30] {
            sandbox.write(name, &file[..kept]);
            if ["bare.mp3", "a.aac"].contains(&name) && kept > 30 {
                // They state no length, and a recorded stream ends like this.
                sandbox.run(&format!("render {name} -o - -s mode=chain")).warns(&[name, "inside a frame"]);
                continue;
            }
            let run = sandbox.run(&format!("split {name} -o out -s mode=chain")).fails(&[name]);
            assert!(kept == 30 || run.stderr().contains("truncated"), "{}", run.stderr());
            assert_eq!(sandbox.names("out"), [""; 0]);
        }
    }
}

#[test]
fn a_hole_is_found_and_salvage_goes_on_past_it_in_time() {
    let sandbox = Sandbox::with_input(&noise(60_000));
    let files = [
        ("a.flac", "-sample_fmt s16"),
        ("a.ogg", "-c:a libvorbis -page_duration 100000"),
        ("a.opus", "-page_duration 100000"),
        ("a.oga", "-c:a flac -page_duration 100000"),
        ("a.mp3", "-b:a 128k"),
        ("bare.mp3", "-write_xing 0"),
        ("a.mp2", "-b:a 128k"),
        ("a.aac", "-aac_pns 0"),
        ("a.m4a", "-aac_pns 0"),
        ("mp3.mp4", "-c:a libmp3lame"),
        ("a.webm", "-c:a libopus"),
        ("a.mka", "-c:a flac"),
    ];
    sandbox.encode_all(&files);
    for (name, _) in files {
        let (mut file, whole) = (sandbox.read(name), sandbox.render(name, "-s mode=chain"));
        let place = file.len() / 2;
        file[place..place + 1000].fill(0x55);
        sandbox.write(name, file);
        sandbox.run(&format!("render {name} -o out.wav")).fails(&[name, "damaged", "--salvage"]);
        sandbox
            .run(&format!("render {name} -fo saved.wav -s mode=chain --salvage"))
            .warns(&[name, "damaged", "silence"]);
        let saved = sandbox.audio("saved.wav");
        assert_eq!(saved.len(), whole.len(), "{name}");
        // Noise that is one sample off gives +3 dB.
        for part in [0..10_000, whole.len() - 10_000..whole.len()] {
            assert!(error_db(&saved[part.clone()], &whole[part]) < -30.0, "{name}");
        }
    }
}

#[test]
fn what_is_not_built_in_is_named_and_never_called_damaged() {
    let sandbox = Sandbox::with_input(&noise(5000));
    let files = [
        ("a.wma", "-c:a wmav2", "WMA"),
        ("ac3.mp4", "-c:a ac3", "AC-3"),
        ("eac3.mkv", "-c:a eac3", "E-AC-3"),
        ("a.ac3", "-c:a ac3", "AC-3"),
        ("mp3.avi", "-c:a libmp3lame", "AVI"),
        ("mp2.ts", "-c:a mp2", "transport stream"),
        ("mp2.mpg", "-c:a mp2", "program stream"),
        ("a.wv", "-c:a wavpack", "WavPack"),
        ("a.spx", "-ar 16000", "Speex"),
    ];
    sandbox.encode_all(&files.map(|(name, options, _)| (name, options)));
    for (name, _, cause) in files {
        let run =
            sandbox.run(&format!("split {name}")).fails(&[name, "unsupported", cause, "install ffmpeg"]);
        assert!(!run.stderr().contains("damaged"));
    }
    sandbox.run("split gone.wav").fails(&["gone.wav"]);
    sandbox.run("analyze .").fails(&["folder"]);
}

#[test]
fn scrambled_files_give_audio_or_one_line_each_and_never_a_crash() {
    const COPIES: usize = 15;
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
    let silent = run.stderr().matches("no audio track").count();
    assert_eq!(errors + silent + sandbox.names("out").len() / 3, formats.len() * COPIES, "{}", run.stderr());
}
