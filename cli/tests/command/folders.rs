//! A whole library in one run.

use std::fs;

use crate::audio::*;
use crate::batch::sandbox_with;
use crate::sandbox::Sandbox;

#[test]
fn render_takes_files_and_folders() {
    let sandbox = sandbox_with(&["cd/a.wav", "cd/disc/a.wav", "b.wav"]);
    let run = sandbox.run("render cd b.wav -o out -j 2").counts("3 done, 0 failed, 0 passed over").quietly();
    assert_eq!(["out/a.wav", "out/disc/a.wav", "out/b.wav"].map(|name| sandbox.audio(name).len()), [1, 2, 3]);
    assert_eq!(run.stdout().lines().count(), 3);
    for (output, made) in [("cd", "cd/b.flac"), ("new/", "new/b.flac")] {
        sandbox.run(&format!("render b.wav -o {output} --format flac")).quietly();
        assert!(sandbox.read(made).starts_with(b"fLaC"));
    }
}

#[test]
fn every_file_in_a_folder_is_accounted_for() {
    let sandbox = sandbox_with(&[
        "cd/a.wav",
        "cd/no extension",
        "cd/...Baby.wav",
        "cd/.38 Special/b.wav",
        "cd/c.wav.part",
    ]);
    sandbox.write("cd/cover.jpg", "no audio");
    sandbox.write("cd/._a.wav", "a note by macOS");
    sandbox.write("cd/broken.wma", "no audio");
    sandbox.tool("ffmpeg -v error -f lavfi -i testsrc=s=64x64:d=0.1 -c:v mpeg4 cd/silent.mp4");
    let run = sandbox
        .run("render cd -o out")
        .counts("3 done, 1 failed, 4 passed over (1 hidden, 1 still downloading, 2 with no audio)");
    assert_eq!(
        (run.0.status.code(), sandbox.names("out").join(" ")),
        (Some(1), "...Baby.wav a.wav no extension.wav".into())
    );
    for name in ["b.wav", "c.wav.part", "broken.wma", "silent.mp4"] {
        assert!(run.stderr().contains(name), "{name}: {}", run.stderr());
    }
    sandbox.run("split cd/silent.mp4").fails(&["no audio track"]);
}

#[test]
fn skip_existing_does_what_is_left_and_touches_nothing_else() {
    let sandbox = sandbox_with(&["cd/a.wav", "cd/b.wav"]);
    sandbox.write("out/a.wav", "precious");
    sandbox
        .run("render cd -o out --skip-existing")
        .counts("1 done, 0 failed, 1 passed over (1 done before)")
        .quietly();
    sandbox.run("render cd/b.wav -o out/a.wav --skip-existing").notes(&["exists"]);
    assert_eq!((sandbox.read("out/a.wav"), sandbox.audio("out/b.wav").len()), (b"precious".to_vec(), 2));

    sandbox.write("cd/a.left.wav", "precious");
    sandbox
        .run("split cd --skip-existing")
        .counts("2 done, 0 failed, 1 passed over (1 from an earlier run)")
        .ok();
    assert_eq!((sandbox.read("cd/a.left.wav"), sandbox.names("cd").len()), (b"precious".to_vec(), 8));
}

#[test]
fn earlier_outputs_are_never_inputs() {
    for (line, folder, names) in [
        ("render cd -o cd/karaoke -f", "cd/karaoke", "a.wav"),
        ("split cd -o cd/stems -f --two-stems -s mode=matrix", "cd/stems", "a.instrumental.wav a.vocals.wav"),
        ("split cd -f --two-stems -s mode=matrix", "cd", "a.instrumental.wav a.vocals.wav a.wav"),
        ("render cd -o cd --format mp3 --skip-existing", "cd", "a.mp3 a.wav"),
    ] {
        let sandbox = sandbox_with(&["cd/a.wav"]);
        for _ in 0..2 {
            sandbox.run(line).ok();
            assert_eq!(sandbox.names(folder).join(" "), names, "{line}");
        }
    }
}

#[test]
fn a_file_that_only_looks_like_an_earlier_output_is_not_replaced() {
    let sandbox = sandbox_with(&["cd/a.wav", "cd/a.flac"]);
    assert!(sandbox.run("render cd -o cd --format flac --force").stderr().contains("never replaced"));
    assert_eq!(sandbox.audio("cd/a.flac").len(), 2);
}

#[test]
fn a_name_that_is_too_long_for_one_stem_gives_none() {
    let (sandbox, name) = (Sandbox::new(), "a".repeat(245) + ".wav");
    sandbox.write(&name, float_wav(&noise(10)));
    sandbox.run(&format!("split {name} -o out")).fails(&["center.wav", "too long"]);
    assert_eq!(sandbox.names("."), [name]);
}

#[test]
fn a_stem_that_cannot_get_its_name_takes_the_others_back() {
    use std::io::Write;
    use std::process::Stdio;

    let (sandbox, file) = (Sandbox::new(), float_wav(&noise(200_000)));
    sandbox.write("stdin.left.wav", "precious");
    let mut command = sandbox.command(crate::sandbox::UNPAN);
    command.args(["split", "-", "-f", "-s", "mode=chain"]).stdin(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn().unwrap();
    // More than a pipe holds, so its checks are surely behind it.
    child.stdin.as_ref().unwrap().write_all(&file[..file.len() - 8]).unwrap();
    fs::create_dir(sandbox.path("stdin.right.wav")).unwrap();
    child.stdin.take().unwrap().write_all(&file[file.len() - 8..]).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_eq!(sandbox.names("."), ["stdin.left.wav", "stdin.right.wav"]);
    assert_eq!(sandbox.read("stdin.left.wav"), b"precious");
}
