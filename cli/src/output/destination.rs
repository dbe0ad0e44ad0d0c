//! Where bytes go. A file is written under a temporary name and gets its own only when it is whole.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use tempfile::TempPath;

use super::interrupt;
use crate::files::{self, FileId};

const EXISTS: &str = "it exists already; --force replaces it";

/// A place that may be written.
pub struct Destination {
    name: String,
    place: Place,
}

enum Place {
    StandardOutput,
    /// A device or a named pipe, which must not be replaced.
    Special(PathBuf),
    File {
        path: PathBuf,
        replace: bool,
    },
}

impl Destination {
    /// Refuses any of `inputs` under any name, and without `force` any file that exists.
    pub fn check(path: &Path, force: bool, inputs: &HashSet<FileId>) -> Result<Self> {
        let name = if files::is_dash(path) { "standard output".into() } else { path.display().to_string() };
        let is_input = FileId::of_output(path).is_some_and(|id| inputs.contains(&id));
        ensure!(!is_input, "{name}: it is an input, and an input is never replaced");
        Ok(Self { place: Place::of(path, force).context(name.clone())?, name })
    }

    pub fn open(self) -> Result<Sink> {
        let (file, pending) = self.place.open().context(self.name.clone())?;
        Ok(Sink { name: self.name, file, pending })
    }
}

impl Place {
    fn of(path: &Path, force: bool) -> Result<Self> {
        if files::is_dash(path) {
            ensure!(!io::stdout().is_terminal(), "it is a terminal; pipe it into a program, or name a file");
            return Ok(Self::StandardOutput);
        }
        let ends_like_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        ensure!(!path.is_dir() && !ends_like_folder, "it is a folder; name a file in it");
        if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
            return Ok(Self::Special(path.into()));
        }
        // Through a symbolic link, so that it stays one.
        let path = files::resolved(path);
        ensure!(force || path.symlink_metadata().is_err(), EXISTS);
        Ok(Self::File { path, replace: force })
    }

    fn open(self) -> Result<(File, Option<Pending>)> {
        match self {
            Self::StandardOutput => Ok((files::unbuffered(io::stdout())?, None)),
            Self::Special(path) => Ok((File::options().write(true).open(path)?, None)),
            Self::File { path, replace } => {
                let folder = path.parent().context("it is not a file name")?;
                fs::create_dir_all(folder).context("cannot make its folder")?;
                let mut unfinished = interrupt::unfinished_files();
                // Opened here, so that it gets the usual permissions and not a temporary file's.
                let mut builder = tempfile::Builder::new();
                let made =
                    builder.prefix(".unpan-").suffix(".part").make_in(folder, |path| File::create_new(path));
                let (file, temporary) = made?.into_parts();
                unfinished.insert(temporary.to_path_buf());
                if let Ok(old) = fs::metadata(&path) {
                    // Not every file system has permissions, and the audio matters more.
                    let _ = file.set_permissions(old.permissions());
                }
                Ok((file, Some(Pending { temporary, path, replace })))
            }
        }
    }
}

/// A file that waits for its name. Dropping it removes it.
struct Pending {
    temporary: TempPath,
    path: PathBuf,
    replace: bool,
}

impl Pending {
    fn commit(self) -> Result<()> {
        let Self { temporary, path, replace } = self;
        match if replace { temporary.persist(path) } else { temporary.persist_noclobber(path) } {
            Err(failure) if failure.error.kind() == ErrorKind::AlreadyExists => bail!(EXISTS),
            outcome => Ok(outcome.map_err(|failure| failure.error)?),
        }
    }
}

/// An open destination.
pub struct Sink {
    name: String,
    file: File,
    pending: Option<Pending>,
}

impl Sink {
    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        Ok(self.file.write_all(bytes)?)
    }

    /// Replaces a file's header, as the last write. What went into a pipe stays as it was.
    pub fn rewrite_start(&mut self, header: &[u8]) -> Result<()> {
        if self.pending.is_some() {
            self.file.rewind()?;
            self.write(header)?;
        }
        Ok(())
    }

    /// Gives whole files their names. Ctrl-C cannot come between them.
    pub fn commit_all(sinks: Vec<Self>) -> Result<()> {
        let mut unfinished = interrupt::unfinished_files();
        for Self { name, file, pending } in sinks {
            drop(file);
            if let Some(pending) = pending {
                unfinished.remove(&*pending.temporary);
                pending.commit().context(name)?;
            }
        }
        Ok(())
    }
}
