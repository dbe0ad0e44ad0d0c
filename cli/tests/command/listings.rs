//! `params`, `presets`, `completions` and the help.

use crate::audio::*;
use crate::sandbox::Sandbox;

#[test]
fn the_reference_page_is_current() {
    let page = Sandbox::new().run("params --markdown").ok().stdout();
    let committed = include_str!("../../../docs/parameters.md").replace("\r\n", "\n");
    assert!(page == committed, "run: cargo run -p unpan-cli -- params --markdown > docs/parameters.md");
}

#[test]
fn the_manual_lists_every_factory_preset() {
    for preset in unpan_controls::factory_presets() {
        assert!(
            include_str!("../../../docs/presets.md").contains(&format!("| `{}` |", preset.name)),
            "{}",
            preset.name
        );
    }
}

#[test]
fn params_lists_every_parameter_and_each_slot_row_once() {
    let listing = Sandbox::new().run("params").ok().stdout();
    let listed: Vec<_> =
        listing.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    for param in unpan_controls::params() {
        let id = (1..=8).fold(param.id.clone(), |id, n| {
            id.replace(&format!("fx{n}"), "fxN").replace(&format!("band{n}"), "bandB")
        });
        assert_eq!(listed.iter().filter(|other| **other == id).count(), 1, "{id}");
    }
}

#[test]
fn params_can_be_searched() {
    let sandbox = Sandbox::new();
    let found = sandbox.run("params FX3_reverb").ok().stdout();
    assert!(found.contains("fxN_reverb_decay") && !found.contains("center_gain"), "{found}");
    sandbox.run("params centre_gain").fails(&["center_gain"]);
}

#[test]
fn the_users_presets_are_listed_and_found_by_name_or_file_name() {
    let input = noise(100);
    let sandbox = Sandbox::with_input(&input);
    sandbox.write("presets/a.toml", "name = \"Тише\\u001b\"\n[settings]\noutput_gain = -20");
    sandbox.write("presets/nameless.toml", "[settings]\noutput_gain = -40");
    sandbox.write("presets/broken.toml", "format = 99");

    let listing = sandbox.run("presets").warns(&["broken.toml", "newer"]).stdout();
    assert!(
        ["karaoke", "isolate-center", r"Тише\u{1b}", "nameless"].iter().all(|name| listing.contains(name))
    );
    for (name, gain) in [("тише\x1b", 0.1), ("a", 0.1), ("NAMELESS", 0.01)] {
        assert!(error_db(&sandbox.render("in.wav", &format!("-p {name}")), &scaled(&input, gain)) < -100.0);
    }
    sandbox.run("split in.wav --preset broken").fails(&["broken.toml", "newer"]);
}

#[test]
fn a_printed_preset_sounds_like_the_original() {
    let sandbox = Sandbox::with_input(&noise(5000));
    sandbox.write("mine.toml", sandbox.run("presets karaoke").ok().stdout());
    let karaoke = sandbox.render("in.wav", "--preset Karaoke");
    assert!(
        sandbox.render("in.wav", "--preset mine.toml") == karaoke && karaoke != sandbox.render("in.wav", "")
    );
}

#[test]
fn every_command_has_examples_and_every_shell_has_completions() {
    let sandbox = Sandbox::new();
    for command in ["", "split", "render", "analyze", "params", "presets", "completions"] {
        assert!(
            sandbox.run(&format!("{command} --help")).ok().stdout().contains("Examples:\n  "),
            "{command}"
        );
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(sandbox.run(&format!("completions {shell}")).ok().stdout().contains("no-dither"), "{shell}");
    }
}
