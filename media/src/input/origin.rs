//! Opens a file or a pipe.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::container::{self, Options, Source, Span, Stream};
use super::guard::without_panic;
use crate::files;

/// How much of a pipe is copied before asking whether it is audio at all.
const TRIAL_BYTES: u64 = 2 << 20;

/// A whole file that can be read in any order.
#[derive(Clone)]
pub struct Origin {
    pub file: Span,
    /// `None` for standard input and for the copy of a pipe.
    pub path: Option<PathBuf>,
}

pub enum Opened {
    /// Uncompressed audio, read as it comes down a pipe.
    Streaming(Source),
    Whole(Origin),
}

pub fn open(path: &Path, options: Options) -> Result<Opened> {
    ensure!(!path.is_dir(), "it is a folder; name a file in it");
    let mut file = if files::is_dash(path) {
        ensure!(!io::stdin().is_terminal(), "it is a terminal; pipe audio into it, or name a file");
        files::unbuffered(io::stdin())?
    } else {
        File::open(path)?
    };
    let origin = if files::is_regular(&file) && file.stream_position()? == 0 {
        // Names like /dev/stdin would lead another program somewhere else.
        let path = (!files::is_dash(path))
            .then(|| files::resolved(path))
            .filter(|path| path.is_file() && !path.starts_with("/dev/fd"));
        Origin { file: Span::new(file)?, path }
    } else {
        match without_panic(|| container::open_stream(Stream::of_pipe(file), options))? {
            Ok(source) => return Ok(Opened::Streaming(source)),
            Err(stream) => Origin { file: copy(stream.rewound()?)?, path: None },
        }
    };
    ensure!(origin.file.len() > 0, "the file is empty");
    Ok(Opened::Whole(origin))
}

/// A pipe goes to a nameless temporary file, because M4A keeps its index at the end, and the other formats show
/// only there whether they are whole. Endless junk must not fill the disk.
fn copy(mut pipe: impl Read) -> Result<Span> {
    let failed = "cannot copy it to a temporary file";
    let mut copy = tempfile::tempfile().context(failed)?;
    if io::copy(&mut pipe.by_ref().take(TRIAL_BYTES), &mut copy).context(failed)? == TRIAL_BYTES {
        without_panic(|| container::check_start(&Span::new(copy.try_clone()?)?))?;
        copy.seek(io::SeekFrom::End(0))?;
        io::copy(&mut pipe, &mut copy).context(failed)?;
    }
    Ok(Span::new(copy)?)
}
