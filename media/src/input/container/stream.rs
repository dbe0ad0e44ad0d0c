//! The bytes of a file or a pipe, with a way back to the start while the format is being found.

use std::io::{self, ErrorKind, Read};

use anyhow::{Context, Result, ensure};

use super::Span;

/// How much of a pipe's start is kept. Real headers name their codec within a few kilobytes.
const MAX_KEPT_BYTES: usize = 1 << 20;

pub struct Stream {
    bytes: Box<dyn Read>,
    /// `None` for a pipe.
    file: Option<Span>,
    position: u64,
    /// The first bytes that were taken from a pipe.
    kept: Vec<u8>,
}

impl Stream {
    pub fn of_pipe(pipe: impl Read + 'static) -> Self {
        Self { bytes: Box::new(pipe), file: None, position: 0, kept: Vec::new() }
    }

    pub fn of_span(span: Span) -> Self {
        Self { file: Some(span.clone()), ..Self::of_pipe(span) }
    }

    /// The same place in a file's first `len` bytes.
    pub fn ending_at(mut self, len: u64) -> Result<Self> {
        self.file = self.file.map(|file| file.part(0..len));
        self.jump_to(self.position).map(|()| self)
    }

    pub fn jump_to(&mut self, position: u64) -> Result<()> {
        let file = self.file.as_ref().context("a pipe cannot go back")?;
        (self.bytes, self.position) = (Box::new(file.part(position..file.len())), position);
        Ok(())
    }

    pub fn len(&self) -> Option<u64> {
        self.file.as_ref().map(Span::len)
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    /// The first `count` bytes, or all if there are fewer. Call it before reading.
    pub fn peek(&mut self, count: u64) -> io::Result<&[u8]> {
        (&mut self.bytes).take(count).read_to_end(&mut self.kept)?;
        Ok(&self.kept)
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
        if self.len().is_some_and(|len| position > len)
            || io::copy(&mut self.take(count), &mut io::sink())? < count
        {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        Ok(())
    }

    /// The next `count` bytes, or all if there are fewer.
    pub fn up_to(&mut self, count: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(count);
        self.take(count as u64).read_to_end(&mut bytes).map(|_| bytes)
    }

    /// As many blocks as have arrived: at least one, and at most `count`. Only at the end is the last one not whole.
    pub fn blocks(&mut self, count: usize, block_bytes: usize) -> io::Result<Vec<u8>> {
        let (mut bytes, mut filled) = (vec![0; count * block_bytes], 0);
        while filled < bytes.len() && (filled == 0 || filled % block_bytes != 0) {
            match self.read(&mut bytes[filled..]) {
                Ok(0) => break,
                Ok(more) => filled += more,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        bytes.truncate(filled);
        Ok(bytes)
    }

    /// All of a pipe, with what has been read of it.
    pub fn rewound(self) -> Result<impl Read> {
        ensure!(self.position <= self.kept.len() as u64, "its header is too long to read from a pipe");
        Ok(io::Cursor::new(self.kept).chain(self.bytes))
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let kept = self.kept.len() as u64;
        let count = if self.position < kept {
            (&self.kept[self.position as usize..]).read(buffer)?
        } else {
            let count = self.bytes.read(buffer)?;
            if self.file.is_none() && self.position == kept && self.kept.len() < MAX_KEPT_BYTES {
                self.kept.extend_from_slice(&buffer[..count]);
            }
            count
        };
        self.position += count as u64;
        Ok(count)
    }
}
