//! Paths, the standard streams as files, and a file's identity, on every system.

use std::fs::File;
use std::io;
use std::path::{Component, Path, PathBuf};

/// Whether `path` stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn ends_like_folder(path: &Path) -> bool {
    path.to_string_lossy().ends_with(std::path::is_separator)
}

/// Where `path` leads, with no links and no `..`, also through folders that have yet to be made.
pub fn resolved(path: &Path) -> PathBuf {
    let mut place = PathBuf::new();
    for part in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        match part {
            Component::ParentDir => _ = place.pop(),
            Component::Normal(name) => {
                place.push(name);
                place = place.canonicalize().unwrap_or(place);
            }
            root => place.push(root),
        }
    }
    place
}

/// A standard stream without its buffer, which would search audio for line ends.
#[cfg(unix)]
pub fn unbuffered(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

/// A standard stream without its buffer, which would search audio for line ends.
#[cfg(windows)]
pub fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}

/// Equal for all names and links of one regular file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FileId(u64, u64);

impl FileId {
    pub fn of_input(path: &Path) -> Option<Self> {
        if is_dash(path) { Self::of_file(&unbuffered(io::stdin()).ok()?) } else { Self::of_path(path) }
    }

    pub fn of_output(path: &Path) -> Option<Self> {
        if is_dash(path) {
            Self::of_file(&unbuffered(io::stdout()).ok()?)
        } else {
            Self::of_path(&resolved(path))
        }
    }

    fn of_path(path: &Path) -> Option<Self> {
        // Opening a named pipe would wait for its other end.
        path.is_file().then(|| Self::of_file(&File::open(path).ok()?))?
    }

    #[cfg(unix)]
    fn of_file(file: &File) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        let metadata = file.metadata().ok().filter(|metadata| metadata.is_file())?;
        Some(Self(metadata.dev(), metadata.ino()))
    }

    #[cfg(windows)]
    fn of_file(file: &File) -> Option<Self> {
        let info = is_regular(file).then(|| winapi_util::file::information(file).ok())??;
        Some(Self(info.volume_serial_number(), info.file_index()))
    }
}

/// False for pipes, terminals and devices.
pub fn is_regular(file: &File) -> bool {
    #[cfg(windows)] // There a pipe's metadata passes for a file's.
    return winapi_util::file::typ(file).is_ok_and(|kind| kind.is_disk());
    #[cfg(unix)]
    file.metadata().is_ok_and(|metadata| metadata.is_file())
}
