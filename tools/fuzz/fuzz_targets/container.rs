//! An audio file: its sound, its tags and a seek come to an end, or to an error, without a crash or a hang.
#![no_main]

use std::panic;
use std::path::Path;
use std::sync::Once;

use unpan_media::{BLOCK_FRAMES, Input, Options};

/// An index can list one byte any number of times, and a pause can be minutes long.
const MAX_BLOCKS: usize = 8;

/// Reading turns every panic into an error, and hides it. One in Unpan's own code is a finding all the same.
fn set_up(file: &Path) {
    // SAFETY: no other thread reads the environment.
    unsafe { std::env::set_var("PATH", "/no-ffmpeg") };
    // The first file makes reading install its own hook, which this one then replaces.
    std::fs::write(file, "RIFF").unwrap();
    assert!(Input::open(file, Options::default()).is_err());
    panic::set_hook(Box::new(|info| {
        if !info.location().is_some_and(|place| place.file().contains("registry")) {
            eprintln!("{info}");
            std::process::abort();
        }
    }));
}

fn drain(input: &mut Input) {
    let (mut left, mut right) = (vec![0.0; BLOCK_FRAMES], vec![0.0; BLOCK_FRAMES]);
    for _ in 0..MAX_BLOCKS {
        let Ok(frames @ 1..) = input.read(&mut left, &mut right) else { return };
        assert!(left[..frames].iter().chain(&right[..frames]).all(|sample| sample.is_finite()));
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    static SET_UP: Once = Once::new();
    let file = tempfile::NamedTempFile::new().unwrap();
    SET_UP.call_once(|| set_up(file.path()));
    std::fs::write(&file, bytes).unwrap();
    let Ok(mut input) = Input::open(file.path(), Options { salvage: true, track: None }) else { return };
    input.tags();
    drain(&mut input);
    if input.seek(input.position() / 2).is_ok() {
        drain(&mut input);
    }
});
