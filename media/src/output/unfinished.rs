//! The files that are being written, so that a program which is told to end can remove them.

use std::collections::HashSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

pub const PREFIX: &str = ".unpan-";
pub const SUFFIX: &str = ".part";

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
        let _ = fs::remove_file(path);
    }
    files
}

/// Shows other runs that the file is in use, for as long as it is open. On Windows a lock would keep ffmpeg out.
pub fn claim(file: &File) {
    if cfg!(unix) {
        // Where there are no locks, its age tells.
        let _ = file.try_lock();
    }
}

/// Removes from a folder the unfinished files of runs that were killed.
pub fn remove_leftovers(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let is_ours =
            entry.file_name().to_str().is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX));
        if is_ours
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && File::open(entry.path()).is_ok_and(is_abandoned)
        {
            // One that stays does no harm.
            let _ = fs::remove_file(entry.path());
        }
    }
}

fn is_abandoned(file: File) -> bool {
    match cfg!(unix).then(|| file.try_lock()) {
        Some(Ok(())) => true,
        Some(Err(fs::TryLockError::WouldBlock)) => false,
        _ => file
            .metadata()
            .and_then(|file| file.modified())
            .is_ok_and(|time| time.elapsed().is_ok_and(|age| age.as_secs() >= 60)),
    }
}
