//! Loading and saving presets.

use std::fs;
use std::path::PathBuf;

use egui::Key;
use egui_kittest::kittest::Queryable;
use unpan_controls::{Preset, factory_presets};

use crate::rig::Rig;

fn file(rig: &Rig, name: &str) -> PathBuf {
    rig.folder.path().join("presets").join(name)
}

fn save_as(rig: &mut Rig, name: &str) {
    rig.click("Save preset");
    rig.type_then(name, Key::Enter);
}

#[test]
fn the_arrows_go_round_the_factory_presets_and_leave_bypass_alone() {
    let mut rig = Rig::new("bypass=on mix=3");
    for preset in factory_presets() {
        rig.click("Next preset");
        let mut expected = preset.values.clone();
        expected.set_text("bypass", "on").unwrap();
        assert_eq!(rig.values(), expected, "{}", preset.name);
    }
    rig.click("Next preset");
    assert_eq!(rig.changed(), "bypass=on");
}

#[test]
fn a_saved_preset_is_a_file_for_the_command_and_loads_again() {
    let mut rig = Rig::new("center_gain=-4.5 fx3_type=delay bypass=on");
    save_as(&mut rig, "../Мой \"mix\"");
    let files: Vec<_> = fs::read_dir(file(&rig, "")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(files.len(), 1);
    let saved = Preset::load(&files[0]).unwrap();
    assert_eq!(saved.name, "../Мой \"mix\"");
    assert_eq!(
        saved.values.changed().map(|(param, _)| &param.id).collect::<Vec<_>>(),
        ["center_gain", "fx3_type"]
    );

    rig.automate("center_gain=0 mix=9 bypass=off");
    assert_eq!(rig.node("Preset").value().unwrap(), "../Мой \"mix\" (edited)");
    ["Preset", "../Мой \"mix\""].into_iter().for_each(|name| rig.click(name));
    assert_eq!(rig.values(), saved.values);
}

#[test]
fn saving_asks_before_it_overwrites() {
    let mut rig = Rig::new("mix=10");
    save_as(&mut rig, "mine");
    let first = fs::read(file(&rig, "mine.toml")).unwrap();
    rig.automate("mix=20");
    save_as(&mut rig, "");
    assert!(rig.shows("Replace this preset?"));
    rig.click("Cancel");
    assert_eq!(fs::read(file(&rig, "mine.toml")).unwrap(), first);

    ["Save", "Replace"].into_iter().for_each(|name| rig.click(name));
    assert_eq!(Preset::load(&file(&rig, "mine.toml")).unwrap().values, rig.values());
}

#[test]
fn no_name_and_a_factory_name_are_refused() {
    let mut rig = Rig::new("");
    save_as(&mut rig, " ");
    assert!(rig.is_greyed("Save"));
    rig.type_then("Karaoke", Key::Enter);
    assert!(rig.is_greyed("Save") && rig.shows("A factory preset has this name."));
    assert!(!file(&rig, "").exists());
}

#[test]
fn a_failed_save_names_the_file_and_keeps_the_name() {
    let mut rig = Rig::new("");
    fs::write(rig.folder.path().join("presets"), "a file where the folder should be").unwrap();
    save_as(&mut rig, "mine");
    assert!(rig.shows("The preset was not saved"));
    rig.harness.get_by_label_contains("mine.toml: ");
    rig.click("Try again");
    assert_eq!(rig.node("Preset name").value().unwrap(), "mine");
}

#[test]
fn a_broken_file_says_why_and_changes_nothing() {
    let mut rig = Rig::new("mix=10");
    fs::create_dir(file(&rig, "")).unwrap();
    fs::write(file(&rig, "broken.toml"), "format = 1\n[settings]\ncenter_gian = 3\n").unwrap();
    ["Preset", "broken"].into_iter().for_each(|name| rig.click(name));
    rig.harness.get_by_label_contains("center_gian");
    rig.click("Close");
    assert_eq!(rig.changed(), "mix=10%");
    rig.click("Previous preset");
    assert_eq!(rig.values(), factory_presets().last().unwrap().values);
}

fn files(rig: &Rig) -> Vec<String> {
    let entries = fs::read_dir(file(rig, "")).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

fn rename(rig: &mut Rig, old: &str, new: &str) {
    rig.clicks(&["Preset", &format!("Rename {old}")]);
    rig.harness.key_press_modifiers(egui::Modifiers::COMMAND, Key::A);
    rig.type_then(new, Key::Enter);
}

#[test]
fn renaming_moves_the_file_and_keeps_all_else_in_it() {
    let mut rig = Rig::new("");
    fs::create_dir(file(&rig, "")).unwrap();
    let text = |name: &str| {
        format!("# For the choir.\nformat = 1\nname = \"{name}\"\n[settings]\nmix = 10 # gently\n")
    };
    fs::write(file(&rig, "old file.toml"), text("mine")).unwrap();
    rig.clicks(&["Preset", "mine"]);
    for (old, new, file_name) in [("mine", "../ours", "-ours.toml"), ("../ours", "../OURS", "-OURS.toml")] {
        rename(&mut rig, old, new);
        assert_eq!(files(&rig), [file_name]);
        assert_eq!(fs::read_to_string(file(&rig, file_name)).unwrap(), text(new));
        assert_eq!(rig.node("Preset").value().unwrap(), new);
    }
}

#[test]
fn renaming_never_replaces_another_preset() {
    let mut rig = Rig::new("");
    save_as(&mut rig, "a/b");
    rig.click("Previous preset");
    save_as(&mut rig, "c");
    for taken in ["A/B", "a:b", "Karaoke"] {
        rename(&mut rig, "c", taken);
        assert!(rig.is_greyed("Rename") && rig.shows("Another preset has this name."), "{taken}");
        rig.click("Cancel");
    }
    assert_eq!(files(&rig), ["a-b.toml", "c.toml"]);
}

#[test]
fn deleting_asks_first_and_leaves_the_sound() {
    let mut rig = Rig::new("mix=10");
    save_as(&mut rig, "mine");
    fs::write(file(&rig, "broken.toml"), "?").unwrap();
    rig.click("Preset");
    assert!(rig.is_greyed("Rename broken") && !rig.shows("Delete karaoke"));
    rig.clicks(&["Delete mine", "Cancel"]);
    assert_eq!(files(&rig), ["broken.toml", "mine.toml"]);
    rig.clicks(&["Preset", "Delete mine", "Delete"]);
    assert_eq!((files(&rig), rig.changed()), (vec!["broken.toml".to_owned()], "mix=10%".to_owned()));
    assert_eq!(rig.node("Preset").value().unwrap(), "Default (edited)");

    rig.clicks(&["Preset", "Delete broken"]);
    fs::remove_file(file(&rig, "broken.toml")).unwrap();
    rig.click("Delete");
    assert!(rig.shows("The preset was not deleted"));
    rig.harness.get_by_label_contains("broken.toml: ");
}

#[test]
fn listen_stays_out_of_a_preset_and_the_dialog_says_so() {
    let mut rig = Rig::new("listen=side mix=10");
    rig.click("Save preset");
    assert!(rig.shows("You hear only Side now. The preset will play the whole output."));
    rig.type_then("mine", Key::Enter);
    let saved = Preset::load(&file(&rig, "mine.toml")).unwrap();
    assert_eq!(saved.values.changed().map(|(param, _)| &param.id).collect::<Vec<_>>(), ["mix"]);
    assert_eq!(rig.changed(), "mix=10% listen=side");
}
