//! The files that are being written, so that a program which is told to end can remove them.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

static UNFINISHED: LazyLock<Mutex<HashSet<PathBuf>>> = LazyLock::new(Mutex::default);

/// Removal waits while this is held.
pub fn files() -> MutexGuard<'static, HashSet<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Returns a lock, which the caller holds until the process ends so that no new file starts.
pub fn remove_unfinished_files() -> impl Sized {
    let files = files();
    for path in files.iter() {
        // The file of a job that failed has gone already.
        let _ = std::fs::remove_file(path);
    }
    files
}
