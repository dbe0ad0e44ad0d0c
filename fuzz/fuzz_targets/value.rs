//! A typed `id=value`: it is refused in one line, or it gives a valid value that reads back the same once shown.
#![no_main]

libfuzzer_sys::fuzz_target!(|setting: &str| {
    let Some((id, text)) = setting.split_once('=') else { return };
    let param = match unpan_controls::find(id) {
        Ok(param) => param,
        Err(error) => return assert_eq!(error.to_string().lines().count(), 1, "{error}"),
    };
    let value = param.parse(text).map_or_else(
        |error| {
            assert_eq!(error.to_string().lines().count(), 1, "{error}");
            error.nearest
        },
        Some,
    );
    if let Some(value) = value {
        assert_eq!(value, param.constrain(value));
        assert_eq!(param.parse(&param.format(value)), Ok(value));
    }
});
