use std::fs;
use std::io::ErrorKind;

use tempfile::TempDir;
use unpan_controls::{Preset, preset_file_name, user_preset_files};

fn named(name: &str) -> Preset {
    Preset { name: name.into(), ..Preset::default() }
}

#[test]
fn saving_makes_the_folder_and_replaces_a_file_only_when_told_to() {
    let scratch = TempDir::new().unwrap();
    let folder = scratch.path().join("new/presets");
    let path = folder.join("mine.toml");
    named("first").save(&path, false).unwrap();
    assert_eq!(named("second").save(&path, false).unwrap_err().kind(), ErrorKind::AlreadyExists);
    assert!(named(&"long".repeat(100_000)).save(&path, true).is_err());
    assert_eq!(Preset::load(&path), Ok(named("first")));

    named("third").save(&path, true).unwrap();
    assert_eq!(Preset::load(&path), Ok(named("third")));
    assert_eq!(fs::read_dir(folder).unwrap().count(), 1, "a temporary file is left");
}

#[test]
fn a_preset_with_no_name_takes_its_files() {
    let scratch = TempDir::new().unwrap();
    let path = scratch.path().join("Late night v1.2.toml");
    assert!(Preset::load(&path).is_err());
    fs::write(&path, "format = 2\n[settings]").unwrap();
    assert_eq!(Preset::load(&path), Ok(named("Late night v1.2")));
}

#[test]
fn a_folders_presets_are_its_visible_toml_files() {
    let scratch = TempDir::new().unwrap();
    for name in ["b.toml", "a.TOML", "._b.toml", "notes.txt"] {
        fs::write(scratch.path().join(name), "").unwrap();
    }
    fs::create_dir(scratch.path().join("folder.toml")).unwrap();
    assert_eq!(user_preset_files(scratch.path()), ["a.TOML", "b.toml"].map(|name| scratch.path().join(name)));
    assert!(user_preset_files(&scratch.path().join("gone")).is_empty());
}

#[test]
fn any_name_gets_a_file_name_that_is_safe_everywhere() {
    for (name, file) in [
        ("Голос: 50%", "Голос- 50%.toml"),
        ("../../etc/x", "-..-etc-x.toml"),
        ("C:\\a|b?\n", "C--a-b--.toml"),
        (" .hidden. ", "hidden.toml"),
        ("..", "preset.toml"),
        ("", "preset.toml"),
        ("Aux", "_Aux.toml"),
        ("com1.old", "_com1.old.toml"),
        ("console", "console.toml"),
        (&"歌".repeat(300), &("歌".repeat(66) + ".toml")),
    ] {
        assert_eq!(preset_file_name(name), file);
    }
}
