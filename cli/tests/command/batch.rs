//! Many inputs, and the files that must not be harmed.

use std::fs;

use crate::audio::*;
use crate::sandbox::Sandbox;

/// Each file is as many frames long as its place in the list, from 1, so its stems tell where they came from.
pub fn sandbox_with(names: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    names.iter().zip(1..).for_each(|(name, frames)| sandbox.write(name, float_wav(&noise(frames))));
    sandbox
}

fn source_of(sandbox: &Sandbox, name: &str) -> usize {
    sandbox.audio(format!("{name}.center.wav")).len()
}

#[test]
fn an_existing_file_is_replaced_only_with_force() {
    let sandbox = sandbox_with(&["in.wav"]);
    sandbox.write("out.wav", "precious");
    sandbox.write("in.right.wav", "precious");
    sandbox.run("render in.wav -o out.wav").fails(&["out.wav", "--force"]);
    sandbox.run("split in.wav").fails(&["in.right.wav", "--force"]);
    assert_eq!(sandbox.names("."), ["in.right.wav", "in.wav", "out.wav"]);
    assert_eq!([sandbox.read("out.wav"), sandbox.read("in.right.wav")], [b"precious"; 2]);

    sandbox.run("render in.wav -o out.wav --force").ok();
    sandbox.run("split in.wav --force").ok();
    assert_eq!([sandbox.audio("out.wav").len(), sandbox.audio("in.right.wav").len()], [1, 1]);
}

#[test]
fn a_failure_leaves_the_old_file_even_with_force() {
    let sandbox = Sandbox::new();
    sandbox.write("out.wav", "precious");
    sandbox.pipe(&float_wav(&noise(50_000))[..300_000], "render - -o out.wav --force").fails(&["truncated"]);
    assert_eq!((sandbox.names(".").len(), sandbox.read("out.wav")), (1, b"precious".to_vec()));
}

#[test]
fn an_input_is_never_replaced() {
    let sandbox = sandbox_with(&["a.wav", "a.left.wav"]);
    fs::hard_link(sandbox.path("a.wav"), sandbox.path("link.wav")).unwrap();
    for output in ["a.wav", "./a.wav", "link.wav", "new/../a.wav"] {
        sandbox.run(&format!("render a.wav -o {output} --force")).fails(&[output, "never replaced"]);
    }
    sandbox
        .run("split a.wav a.left.wav --force")
        .counts("1 done, 1 failed, 0 passed over")
        .fails(&["a.left.wav", "input"]);
    assert_eq!([sandbox.read("a.wav"), sandbox.read("a.left.wav")], [1, 2].map(|n| float_wav(&noise(n))));
}

#[test]
fn inputs_of_one_name_get_stems_of_different_names() {
    let sandbox = sandbox_with(&["a/song.wav", "b/song.wav", "b/SONG.aif", "song-2.wav"]);
    let run =
        sandbox.run("split a/song.wav b/song.wav b/SONG.aif song-2.wav ./a/song.wav -o out --force").ok();
    let sources =
        ["song", "song-3", "SONG-4", "song-2"].map(|name| source_of(&sandbox, &format!("out/{name}")));
    assert_eq!((sources, sandbox.names("out").len()), ([1, 2, 3, 4], 12));
    assert!(run.stderr().contains("song-3"));
}

#[test]
fn a_folder_is_searched_and_its_layout_kept() {
    let sandbox = sandbox_with(&["cd/one.WAV", "cd/disc 2/one.wav", "cd/drums.left.wav", "cd/._one.wav"]);
    sandbox.write("cd/cover.jpg", "no audio");
    sandbox.run("split cd -o out --jobs 3").ok();
    let sources = ["out/one", "out/disc 2/one", "out/drums.left"].map(|name| source_of(&sandbox, name));
    assert_eq!((sources, sandbox.names("out").len()), ([1, 2, 3], 7));
}

#[test]
fn a_second_run_over_a_folder_does_not_split_the_stems() {
    let sandbox = sandbox_with(&["cd/one.wav"]);
    for _ in 0..2 {
        sandbox.run("split cd --format flac --force").ok();
        assert_eq!(sandbox.names("cd"), ["one.center.flac", "one.left.flac", "one.right.flac", "one.wav"]);
    }
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let sandbox = sandbox_with(&["cd/a.wav", "cd/c.wav"]);
    sandbox.write("cd/b.wav", "");
    sandbox
        .run("split cd -o out --jobs 1")
        .counts("2 done, 1 failed, 0 passed over")
        .fails(&["b.wav", "empty"]);
    assert_eq!([source_of(&sandbox, "out/a"), source_of(&sandbox, "out/c")], [1, 2]);
}

#[test]
fn a_place_that_cannot_hold_the_output_is_refused() {
    let sandbox = sandbox_with(&["in.wav"]);
    fs::create_dir(sandbox.path("empty")).unwrap();
    sandbox.run("split empty").counts("0 done, 1 failed, 0 passed over").fails(&["empty", "no audio files"]);
    sandbox.run("split in.wav -o in.wav").fails(&["not a folder"]);
    sandbox.run("split in.wav -o -").fails(&["standard output"]);
    sandbox.run("render in.wav empty -o out.mp3").fails(&["out.mp3", "folder"]);
    sandbox.run("render empty -o -").fails(&["folder"]);
}

#[test]
fn standard_input_splits_into_the_current_folder() {
    let sandbox = Sandbox::new();
    sandbox.pipe(&float_wav(&noise(7)), "split -").ok();
    assert_eq!(source_of(&sandbox, "stdin"), 7);
}
