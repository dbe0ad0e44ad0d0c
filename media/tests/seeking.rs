//! A seek gives the samples that reading from the start gives. ffmpeg makes the files.

use std::path::Path;
use std::process::Command;

use unpan_media::{Input, Options};

const SECONDS: u64 = 4;
/// Two sweeps, so that no stretch is like another.
const SOUND: &str = "aevalsrc=0.3*sin(2*PI*(200+40*t)*t)|0.3*sin(2*PI*(900-30*t)*t):s=48000:d=4";

fn make(folder: &Path, files: &[(&str, &str)]) {
    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg.current_dir(folder).args(["-v", "error", "-f", "lavfi", "-i", SOUND]);
    ffmpeg.args(["-f", "lavfi", "-i", "testsrc=s=32x32:r=5:d=2"]);
    for (name, options) in files {
        ffmpeg.args(["-map", "0"]).args(options.split_whitespace()).arg(name);
    }
    assert!(ffmpeg.status().expect("these tests need ffmpeg on the PATH").success());
}

fn read(input: &mut Input, frames: usize) -> Vec<f32> {
    let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
    let count = input.read(&mut left, &mut right).unwrap();
    left.truncate(count);
    left
}

/// A sample late, these sweeps differ by 0.008 or more.
fn check(path: &Path) {
    let open = || Input::open(path, Options::default()).unwrap();
    let whole = read(&mut open(), 3 * SECONDS as usize * 48_000);
    let (mut input, mut random, length) = (open(), fastrand::Rng::with_seed(1), whole.len());
    let places = [length * 9 / 10, 100, length + 9000, length / 2, 0, length - 50];
    for place in places.into_iter().chain((0..1).map(|_| random.usize(..length))) {
        input.seek(place as u64).unwrap_or_else(|error| panic!("{error:#}"));
        let (got, expected) = (read(&mut input, 2000), &whole[place.min(length)..(place + 2000).min(length)]);
        assert_eq!(got.len(), expected.len(), "{} at {place}", path.display());
        let worst = got.iter().zip(expected).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
        assert!(worst < 0.003, "{} at {place}: off by {worst}", path.display());
    }
    if let Some(expected) = input.expected_frames() {
        assert!(expected.abs_diff(length as u64) < length as u64 / 4, "{}: {expected}", path.display());
    }
}

#[test]
fn every_container_seeks_to_the_sample() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("a.wav", ""),
        ("adpcm.wav", "-c:a adpcm_ms"),
        ("a.aiff", ""),
        ("a.caf", "-c:a alac"),
        ("a.flac", ""),
        ("a.mp3", "-q:a 4"),
        ("a.aac", "-aac_coder fast -aac_pns 0"),
        ("a.m4a", "-aac_coder fast -aac_pns 0"),
        ("fragments.mp4", "-map 1 -c:v mpeg4 -c:a libmp3lame -movflags empty_moov -frag_duration 500000"),
        ("a.mov", "-map 1 -c:v mpeg4 -c:a pcm_s16le"),
        ("a.ogg", "-q:a 9"),
        ("a.opus", "-b:a 160k"),
        ("a.mkv", "-map 1 -c:v mpeg4 -c:a libmp3lame -ar 44100 -cluster_time_limit 500"),
        ("vorbis.webm", "-c:a libvorbis -cluster_time_limit 500"),
        ("live.webm", "-live 1 -cluster_time_limit 500"),
        ("a.wv", ""),
    ];
    make(folder.path(), &files);
    for name in ["a.ogg", "a.opus"] {
        let (link, chain) = (
            std::fs::read(folder.path().join(name)).unwrap(),
            folder.path().join("chain").with_extension(name),
        );
        std::fs::write(&chain, link.repeat(2)).unwrap();
        check(&chain);
    }
    files.iter().for_each(|(name, _)| check(&folder.path().join(name)));
}
