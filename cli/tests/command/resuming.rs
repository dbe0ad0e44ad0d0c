//! `--skip-existing` passes over what was done, and only that.

use crate::audio::*;
use crate::sandbox::Sandbox;

#[test]
fn another_song_of_the_same_name_and_length_is_done_once() {
    for format in ["wav", "flac", "mp3"] {
        let (sandbox, songs) =
            (Sandbox::new(), [noise(50), scaled(&noise(50), 0.5), scaled(&noise(50), 0.25)]);
        let run = |folder: &str| {
            sandbox.run(&format!("render {folder} -o out -s mode=chain --format {format} --skip-existing"))
        };
        sandbox.write("cd/a.wav", float_wav(&songs[0]));
        run("cd").ok();
        let first = sandbox.read(format!("out/a.{format}"));
        // It comes first by name.
        sandbox.write("cd/a.aif", float_wav(&songs[1]));
        run("cd").counts("1 done, 0 failed, 1 passed over (1 done before)").warns(&["a.aif", "a-2"]);
        sandbox.write("other/a.wav", float_wav(&songs[2]));
        run("other").counts("1 done, 0 failed, 0 passed over").warns(&["a-3"]);
        run("other cd").counts("0 done, 0 failed, 3 passed over (3 done before)").quietly();
        assert_eq!(sandbox.read(format!("out/a.{format}")), first);
        sandbox
            .run(&format!("render other/a.wav -o out/a.{format} --skip-existing"))
            .fails(&["another input"]);
    }
}

#[test]
#[cfg(unix)]
fn a_killed_run_is_cleared_away_and_a_running_one_is_not() {
    use std::io::Write;
    use std::process::Stdio;

    let sandbox = crate::batch::sandbox_with(&["a.wav"]);
    let mut command = sandbox.command(crate::sandbox::UNPAN);
    let mut child = command
        .args(["render", "-", "-o", "out/b.wav", "-s", "mode=chain"])
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    // More than a pipe holds, so its file is surely there.
    child.stdin.as_ref().unwrap().write_all(&float_wav(&noise(100_000))[..600_000]).unwrap();
    sandbox.run("render a.wav -o out --skip-existing").ok();
    assert_eq!(sandbox.names("out").len(), 2);
    child.kill().and_then(|()| child.wait()).unwrap();
    sandbox.run("render a.wav -o out --skip-existing").ok();
    assert_eq!(sandbox.names("out"), ["a.wav"]);
}

#[test]
#[cfg(target_os = "linux")]
fn odd_names_and_named_pipes_do_not_get_in_the_way() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let (sandbox, names) =
        (Sandbox::new(), [b"caf\xe8.wav", b"caf\xe9.wav"].map(|name| OsStr::from_bytes(name)));
    let place = |folder: &str, name: &OsStr| std::path::Path::new(folder).join(name);
    names
        .iter()
        .zip(1..)
        .for_each(|(name, frames)| sandbox.write(place("cd", name), float_wav(&noise(frames))));
    sandbox.tool("mkfifo cd/a.wav");
    sandbox
        .run("render cd -o out")
        .counts("2 done, 0 failed, 1 passed over (1 with no audio)")
        .notes(&["a.wav", "pipe"]);
    assert_eq!(names.map(|name| sandbox.audio(place("out", name)).len()), [1, 2]);
}
