//! An audio file or a pipe: its packets come to an end, or to an error, without a crash or a hang.
#![no_main]
// The command's parsers are compiled by themselves, without what uses them.
#![allow(dead_code, unused_imports)]

#[path = "../../../media/src/clock.rs"]
mod clock;
#[path = "../../../media/src/input"]
mod input {
    pub mod container;
}

use std::io::{Cursor, Write};
use std::panic;
use std::sync::Once;

use input::container::{self, Options, Source, Span, Stream};

/// The command turns Symphonia's panics into errors. Any other is a finding.
fn tolerate_symphonia() {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !info.location().is_some_and(|place| place.file().contains("symphonia")) {
                report(info);
            }
        }));
    });
}

fn drain(mut source: Source) {
    // An index can list one byte any number of times.
    for _ in 0..100_000 {
        if !matches!(source.packets.next(), Ok(Some(_))) {
            return;
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tolerate_symphonia();
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(bytes).unwrap();
    let (file, options) = (Span::new(file).unwrap(), Options { salvage: true, track: None });
    let _ = panic::catch_unwind(|| {
        let _ = container::open(&file, options).map(drain);
        let _ = container::open_stream(Stream::of_pipe(Cursor::new(bytes.to_vec())), options)
            .map(|source| source.map(drain));
        let _ =
            (container::matroska_tags(&file), container::caf_tags(&file), container::quicktime_tags(&file));
    });
});
