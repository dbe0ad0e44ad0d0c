//! The bytes of a file or a pipe, with a way back to the start while the format is being found.

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::files;

/// How much of a pipe's start is kept. Real headers name their codec within a few kilobytes.
const MAX_KEPT_BYTES: usize = 1 << 20;

pub struct Stream {
    file: File,
    /// Known for a regular file.
    len: Option<u64>,
    position: u64,
    /// The first bytes that were taken from `file`.
    kept: Vec<u8>,
}

impl Stream {
    pub fn open(path: &Path) -> Result<Self> {
        ensure!(!path.is_dir(), "it is a folder; `unpan split` takes those");
        let mut file = if files::is_dash(path) {
            ensure!(!io::stdin().is_terminal(), "it is a terminal; pipe audio into it, or name a file");
            files::unbuffered(io::stdin())?
        } else {
            File::open(path)?
        };
        let whole = files::is_regular(&file) && file.stream_position()? == 0;
        let len = if whole { Some(file.metadata()?.len()) } else { None };
        Ok(Self { file, len, position: 0, kept: Vec::new() })
    }

    pub fn len(&self) -> Option<u64> {
        self.len
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    /// The first `count` bytes, or all if there are fewer. Call it before reading.
    pub fn peek(&mut self, count: u64) -> io::Result<Vec<u8>> {
        (&self.file).take(count).read_to_end(&mut self.kept)?;
        Ok(self.kept.clone())
    }

    pub fn bytes<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.read_exact(&mut bytes).map(|()| bytes)
    }

    /// The name of the next WAV or AIFF chunk. One of odd size is followed by a byte of padding,
    /// which some programs forget.
    pub fn chunk_id(&mut self, padded: bool) -> Result<[u8; 4]> {
        let mut id = self.bytes::<4>()?;
        if padded && !id[0].is_ascii_alphanumeric() {
            id = [id[1], id[2], id[3], self.bytes::<1>()?[0]];
        }
        ensure!(
            id.iter().all(|byte| (b' '..=b'~').contains(byte)),
            "damaged: its header does not lead to any audio"
        );
        Ok(id)
    }

    /// Moves forward to `position`.
    pub fn skip_to(&mut self, position: u64) -> io::Result<()> {
        let count = position.checked_sub(self.position).ok_or(ErrorKind::UnexpectedEof)?;
        if self.len.is_some_and(|len| position > len)
            || io::copy(&mut self.take(count), &mut io::sink())? < count
        {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        Ok(())
    }

    /// Reads until `buffer` is full or the stream ends, and returns the number of bytes.
    pub fn fill(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < buffer.len() {
            match self.read(&mut buffer[filled..]) {
                Ok(0) => break,
                Ok(count) => filled += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(filled)
    }

    /// The whole stream as a file that can seek. A pipe is copied to a nameless temporary file, because
    /// M4A keeps its index at the end, and the other codecs show only there whether they are whole.
    /// `check_start` sees the start of a long one, so that endless junk cannot fill the disk.
    pub fn into_whole_file(mut self, check_start: impl FnOnce(&File) -> Result<()>) -> Result<File> {
        if self.len.is_some() {
            return Ok(self.file);
        }
        ensure!(self.position <= self.kept.len() as u64, "its header is too long to read from a pipe");
        let failed = "cannot copy it to a temporary file";
        let mut copy = tempfile::tempfile().context(failed)?;
        let mut start = self.kept.chain((&self.file).take(MAX_KEPT_BYTES as u64));
        if io::copy(&mut start, &mut copy).context(failed)? > MAX_KEPT_BYTES as u64 {
            check_start(&copy)?;
            copy.seek(SeekFrom::End(0))?;
            io::copy(&mut self.file, &mut copy).context(failed)?;
        }
        Ok(copy)
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let kept = self.kept.len() as u64;
        let count = if self.position < kept {
            (&self.kept[self.position as usize..]).read(buffer)?
        } else {
            let count = self.file.read(buffer)?;
            if self.len.is_none() && self.position == kept && self.kept.len() < MAX_KEPT_BYTES {
                self.kept.extend_from_slice(&buffer[..count]);
            }
            count
        };
        self.position += count as u64;
        Ok(count)
    }
}
