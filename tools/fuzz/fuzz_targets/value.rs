//! A typed value: each kind of parameter refuses it in one line, or takes a valid value that reads back the
//! same once shown.
#![no_main]

use std::sync::LazyLock;

use unpan_controls::{Param, params};

static ONE_OF_EACH_KIND: LazyLock<Vec<&Param>> = LazyLock::new(|| {
    let is_first = |param: &&Param| params()[..param.index].iter().all(|earlier| earlier.kind != param.kind);
    params().iter().filter(is_first).collect()
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    for param in ONE_OF_EACH_KIND.iter() {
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
    }
});
