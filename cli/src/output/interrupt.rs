//! Removes unfinished files when the command is interrupted.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use crate::console;

static UNFINISHED: LazyLock<Mutex<HashSet<PathBuf>>> = LazyLock::new(|| {
    if let Err(error) = watch() {
        console::warn("Ctrl-C may leave a .part file behind", error);
    }
    Mutex::default()
});

/// The files to remove. An interrupt waits while this is held.
pub fn unfinished_files() -> MutexGuard<'static, HashSet<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Returns the lock, which the caller holds until the process ends so that no new file starts.
fn remove_unfinished() -> MutexGuard<'static, HashSet<PathBuf>> {
    let files = unfinished_files();
    for path in files.iter() {
        // The file of a job that failed has gone already.
        let _ = std::fs::remove_file(path);
    }
    files
}

#[cfg(unix)]
fn watch() -> anyhow::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

    // `nohup` and a script's background jobs ignore some of these, and must go on doing so.
    let fatal = [SIGINT, SIGTERM, SIGHUP, SIGQUIT].into_iter().filter(|&signal| !is_ignored(signal));
    // Once caught, a limit on file size fails the write like a full disk.
    let mut signals = signal_hook::iterator::Signals::new(fatal.chain([SIGXFSZ]))?;
    std::thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let _held = remove_unfinished();
            // Dying of the signal, rather than exiting, is what stops a shell's loop.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            std::process::exit(128 + signal);
        }
    })?;
    Ok(())
}

#[cfg(unix)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(windows)]
fn watch() -> anyhow::Result<()> {
    Ok(ctrlc::set_handler(|| {
        let _held = remove_unfinished();
        std::process::exit(130);
    })?)
}
