//! Where bytes go. A file is written under a temporary name and gets its own only when it is whole.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use tempfile::TempPath;

use super::unfinished;
use crate::Notice;
use crate::files::{self, FileId};

const EXISTS: &str = "it exists already; --force replaces it";
const TOO_LONG: &str =
    "its name is too long for the file system; shorten the name of the input or the output";

/// A place that may be written.
pub struct Destination {
    name: String,
    path: PathBuf,
    place: Place,
}

#[derive(Clone)]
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
        Ok(Self { place: Place::of(path, force).context(name.clone())?, path: path.to_owned(), name })
    }

    /// As it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// `None` for a pipe or a device.
    pub fn file(&self) -> Option<&Path> {
        matches!(self.place, Place::File { .. }).then_some(&self.path)
    }

    pub fn replaces(&self) -> bool {
        matches!(self.place, Place::File { replace: true, .. })
    }

    pub fn open(&self) -> Result<Sink> {
        let (file, pending) = self.place.clone().open().context(self.name.clone())?;
        Ok(Sink { name: self.name.clone(), file, pending, notices: Vec::new() })
    }
}

impl Place {
    fn of(path: &Path, force: bool) -> Result<Self> {
        if files::is_dash(path) {
            ensure!(!io::stdout().is_terminal(), "it is a terminal; pipe it into a program, or name a file");
            return Ok(Self::StandardOutput);
        }
        ensure!(!path.is_dir() && !files::ends_like_folder(path), "it is a folder; name a file in it");
        if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
            return Ok(Self::Special(path.into()));
        }
        // Through a symbolic link, so that it stays one.
        let path = files::resolved(path);
        check_name(&path)?;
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
                let mut unfinished = unfinished::files();
                // Opened here, so that it gets the usual permissions and not a temporary file's.
                let made = temporary_name(unfinished::SUFFIX).make_in(folder, |path| File::create_new(path));
                let (file, temporary) = made?.into_parts();
                unfinished::claim(&file);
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

/// Asks the nearest folder that exists about each name that has yet to be made in or below it.
fn check_name(path: &Path) -> Result<()> {
    let Some(folder) = path.ancestors().skip(1).find(|folder| folder.is_dir()) else { return Ok(()) };
    let new_names = path.strip_prefix(folder).into_iter().flatten().map(|name| folder.join(name));
    for trial in new_names.chain([path.to_owned()]) {
        ensure!(
            !trial.symlink_metadata().is_err_and(|error| error.kind() == ErrorKind::InvalidFilename),
            TOO_LONG
        );
    }
    Ok(())
}

fn temporary_name(suffix: &'static str) -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(unfinished::PREFIX).suffix(suffix);
    builder
}

/// A file that waits for its name. Dropping it removes it.
struct Pending {
    temporary: TempPath,
    path: PathBuf,
    replace: bool,
}

/// A file that has its name, and the one that had it before. Dropping it removes the old one.
struct Committed {
    path: PathBuf,
    old: Option<TempPath>,
}

impl Pending {
    /// With `keep_old`, the file that it replaces can be put back.
    fn commit(self, keep_old: bool) -> Result<Committed> {
        let Self { temporary, path, replace } = self;
        let mut committed = Committed { path: path.clone(), old: None };
        if let Some(folder) = path.parent().filter(|_| keep_old && replace && path.is_file()) {
            let old = temporary_name(".old").tempfile_in(folder)?.into_temp_path();
            fs::rename(&path, &old)?;
            committed.old = Some(old);
        }
        let Err(failure) =
            (if replace { temporary.persist(path) } else { temporary.persist_noclobber(path) })
        else {
            return Ok(committed);
        };
        if committed.old.is_some() {
            committed.undo();
        }
        match failure.error.kind() {
            ErrorKind::AlreadyExists => bail!(EXISTS),
            ErrorKind::InvalidFilename => bail!(TOO_LONG),
            _ => Err(failure.error.into()),
        }
    }
}

impl Committed {
    fn undo(self) {
        // The error that led here is the one to report. An old file that cannot go back keeps its hidden name.
        match self.old {
            Some(old) => drop(old.persist(self.path).map_err(|failure| failure.path.keep())),
            None => drop(fs::remove_file(self.path)),
        }
    }
}

/// An open destination.
pub struct Sink {
    name: String,
    file: File,
    pending: Option<Pending>,
    notices: Vec<Notice>,
}

impl Sink {
    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where the file lies until it gets its name.
    pub fn unfinished_file(&self) -> Option<&Path> {
        self.pending.as_ref().map(|pending| &*pending.temporary)
    }

    pub(super) fn warn(&mut self, text: String) {
        self.notices.push(Notice::warning(&self.name, text));
    }

    pub(super) fn note(&mut self, text: String) {
        self.notices.push(Notice::note(&self.name, text));
    }

    pub fn take_notices(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.notices)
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

    /// Gives whole files their names: all of them, or none. Ctrl-C cannot come between them.
    pub fn commit_all(sinks: Vec<Self>) -> Result<()> {
        let mut unfinished = unfinished::files();
        let (count, mut committed) = (sinks.len(), Vec::new());
        for (number, Self { name, file, pending, .. }) in (1..).zip(sinks) {
            drop(file);
            let Some(pending) = pending else { continue };
            unfinished.remove(&*pending.temporary);
            match pending.commit(number < count) {
                Ok(file) => committed.push(file),
                Err(error) => {
                    committed.into_iter().for_each(Committed::undo);
                    return Err(error.context(name));
                }
            }
        }
        Ok(())
    }
}
