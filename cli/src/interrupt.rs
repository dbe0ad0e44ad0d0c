//! Removes unfinished files when the command is interrupted.

use unpan_media::remove_unfinished_files;

use crate::console;

pub fn clean_up_on_signals() {
    if let Err(error) = watch() {
        console::warn("Ctrl-C may leave a .part file behind", error);
    }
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
            let _held = remove_unfinished_files();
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
        let _held = remove_unfinished_files();
        std::process::exit(130);
    })?)
}
