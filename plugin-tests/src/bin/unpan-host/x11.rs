//! The VST3's editor in an X11 window, with this thread as the host's UI thread.

use std::path::Path;
use std::time::{Duration, Instant};
use std::{fs, io, thread};

use anyhow::{Result, ensure};
use unpan_host::signal::noise;
use unpan_host::vst3::{Heard, Vst3};
use vst3::ComPtr;
use vst3::Steinberg::{IPlugView, IPlugViewTrait, kPlatformTypeX11EmbedWindowID, kResultOk};

fn open(plugin: &Vst3, window: usize) -> Result<ComPtr<IPlugView>> {
    let view = plugin.view()?;
    // SAFETY: an X11 window is only a number, which the server checks at each use.
    let result = unsafe { view.attached(window as *mut _, kPlatformTypeX11EmbedWindowID) };
    ensure!(result == kResultOk, "the editor does not open");
    Ok(view)
}

fn close(view: ComPtr<IPlugView>) {
    // SAFETY: it is attached.
    unsafe { view.removed() };
}

/// Plays on another thread until standard input ends. Then prints each call that the host got, and on which thread.
pub fn edit(library: &Path, name: &str, window: usize) -> Result<()> {
    let plugin = Vst3::load(library, name, "unpan-host")?;
    plugin.start()?;
    plugin.take_calls();
    let view = open(&plugin, window)?;
    let input = thread::spawn(|| io::copy(&mut io::stdin(), &mut io::sink()));
    let block = noise(1, 64);
    while !input.is_finished() {
        plugin.turn_run_loop(50);
        thread::scope(|scope| {
            scope.spawn(|| plugin.play(&[&block])).join().expect("playing does not panic")
        })?;
    }
    close(view);
    for Heard { call, thread } in plugin.take_calls() {
        println!("{call:?} on {}", if thread == thread::current().id() { "ui" } else { "another" });
    }
    println!("latency {}", plugin.latency());
    Ok(())
}

/// Opens and closes the editor, and prints what each opening after the first has left behind, in all.
pub fn reopen(library: &Path, window: usize, times: u64) -> Result<()> {
    let plugin = Vst3::load(library, "Unpan", "unpan-host")?;
    let count = |folder| fs::read_dir(folder).map(|entries| entries.count() as i64);
    let descriptors_and_threads = || anyhow::Ok([count("/proc/self/fd")?, count("/proc/self/task")?]);
    // The graphics driver keeps what it sets up the first time.
    close(open(&plugin, window)?);
    let before = descriptors_and_threads()?;
    for _ in 0..times {
        let view = open(&plugin, window)?;
        plugin.turn_run_loop(0);
        close(view);
    }
    // The system lists a thread for a moment after its last code has run. One that leaked stays.
    let deadline = Instant::now() + Duration::from_secs(5);
    while descriptors_and_threads()?[1] > before[1] && Instant::now() < deadline {
        thread::sleep(Duration::from_millis(10));
    }
    let after = descriptors_and_threads()?;
    let (handlers, references) = (plugin.run_loop_handlers(), plugin.terminate());
    let [descriptors, threads] = [0, 1].map(|index| (after[index] - before[index]).max(0));
    println!("{descriptors} descriptors, {threads} threads, {handlers} handlers, {references} references");
    Ok(())
}
