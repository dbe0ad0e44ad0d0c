//! Waits for the threads of closed windows.
//!
//! Under X11 each window has a thread, and the framework does not always wait for it when the window
//! closes. If the host quits while that thread is unloading the graphics driver, it crashes.

use std::cell::Cell;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(2);

thread_local! {
    /// Dropped as its thread ends.
    static TOKEN: Cell<Option<Arc<()>>> = const { Cell::new(None) };
}

#[derive(Default)]
pub struct WindowThreads(Arc<()>);

impl WindowThreads {
    /// Other systems draw on the host's own thread, which does not end.
    pub fn add_current(&self) {
        if cfg!(target_os = "linux") {
            TOKEN.set(Some(self.0.clone()));
        }
        #[cfg(target_os = "linux")]
        keep_graphics_loaded();
    }

    pub fn wait(&self) {
        let start = Instant::now();
        while Arc::strong_count(&self.0) > 1 && start.elapsed() < PATIENCE {
            thread::sleep(Duration::from_millis(1));
        }
    }
}

/// These libraries give each thread that draws a clean-up function. The framework unloads them as the last window
/// closes, when another window's thread may be about to call it.
#[cfg(target_os = "linux")]
fn keep_graphics_loaded() {
    for name in [c"libEGL.so.1", c"libGL.so.1"] {
        // SAFETY: the name ends in a zero, and with `RTLD_NOLOAD` no new code is loaded or run.
        unsafe { libc::dlopen(name.as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE) };
    }
}
