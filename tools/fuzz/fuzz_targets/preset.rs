//! A preset file: it is refused in one line, or it reads back the same once saved.
#![no_main]

use unpan_controls::Preset;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    match Preset::from_bytes(file) {
        Ok(preset) => assert_eq!(Preset::from_bytes(preset.to_text().as_bytes()), Ok(preset)),
        Err(error) => assert_eq!(error.to_string().lines().count(), 1, "{error}"),
    }
});
