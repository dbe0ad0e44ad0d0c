//! The presets that ship inside the plugin and the command.

use std::sync::LazyLock;

use crate::Preset;

const FILES: &[&[u8]] = &[
    include_bytes!("../presets/karaoke.toml"),
    include_bytes!("../presets/live-karaoke.toml"),
    include_bytes!("../presets/karaoke-center.toml"),
    include_bytes!("../presets/isolate-vocal.toml"),
    include_bytes!("../presets/no-drums.toml"),
    include_bytes!("../presets/no-bass.toml"),
    include_bytes!("../presets/isolate-drums.toml"),
    include_bytes!("../presets/isolate-bass.toml"),
    include_bytes!("../presets/isolate-center.toml"),
    include_bytes!("../presets/isolate-left.toml"),
    include_bytes!("../presets/isolate-right.toml"),
    include_bytes!("../presets/duck-center.toml"),
    include_bytes!("../presets/duck-singer.toml"),
    include_bytes!("../presets/restore-78.toml"),
    include_bytes!("../presets/center-hi-hat.toml"),
    include_bytes!("../presets/warm-mid.toml"),
    include_bytes!("../presets/mono-bass.toml"),
    include_bytes!("../presets/widen.toml"),
    include_bytes!("../presets/inside-out.toml"),
    include_bytes!("../presets/dialogue-boost.toml"),
];

static PRESETS: LazyLock<Vec<Preset>> = LazyLock::new(|| {
    FILES.iter().map(|file| Preset::from_bytes(file).expect("factory presets are valid")).collect()
});

pub fn factory_presets() -> &'static [Preset] {
    &PRESETS
}

/// The factory preset of this name, in any letter case.
pub fn factory_preset(name: &str) -> Option<&'static Preset> {
    factory_presets().iter().find(|preset| preset.name.eq_ignore_ascii_case(name))
}
