//! A stretch of a file, read as if it were all of it.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::Arc;

/// Each clone keeps its own place.
#[derive(Clone)]
pub struct Span {
    file: Arc<File>,
    start: u64,
    len: u64,
    position: u64,
}

impl Span {
    pub fn new(file: File) -> io::Result<Self> {
        Ok(Self { len: file.metadata()?.len(), file: Arc::new(file), start: 0, position: 0 })
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// As much of `range` as there is.
    pub fn part(&self, range: Range<u64>) -> Self {
        let start = range.start.min(self.len);
        let len = range.end.clamp(start, self.len) - start;
        Self { file: self.file.clone(), start: self.start + start, len, position: 0 }
    }

    /// Fewer bytes at the end.
    pub fn read_at(&self, start: u64, count: usize) -> io::Result<Vec<u8>> {
        let mut part = self.part(start..start.saturating_add(count as u64));
        let mut bytes = vec![0; part.len as usize];
        part.read_exact(&mut bytes).map(|()| bytes)
    }
}

impl Read for Span {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.len.saturating_sub(self.position).min(buffer.len() as u64) as usize;
        if count == 0 {
            return Ok(0);
        }
        let (buffer, place) = (&mut buffer[..count], self.start + self.position);
        #[cfg(unix)]
        let count = std::os::unix::fs::FileExt::read_at(&*self.file, buffer, place)?;
        #[cfg(windows)]
        let count = std::os::windows::fs::FileExt::seek_read(&*self.file, buffer, place)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Span {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.len.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

/// A span with a buffer, for many small reads that mostly move forward.
pub struct Window {
    span: Span,
    start: u64,
    buffer: Vec<u8>,
}

impl Window {
    const BYTES: usize = 1 << 15;

    pub fn new(span: &Span) -> Self {
        Self { span: span.clone(), start: 0, buffer: Vec::new() }
    }

    pub fn len(&self) -> u64 {
        self.span.len
    }

    /// Fewer bytes at the end.
    pub fn at(&mut self, start: u64, count: usize) -> io::Result<&[u8]> {
        let start = start.min(self.len());
        let count = (self.len() - start).min(count as u64) as usize;
        if start < self.start || start + count as u64 > self.start + self.buffer.len() as u64 {
            (self.start, self.buffer) = (start, self.span.read_at(start, count.max(Self::BYTES))?);
        }
        Ok(&self.buffer[(start - self.start) as usize..][..count])
    }

    /// The place of the first byte from `start` on that is `wanted`, or else the end.
    pub fn find(&mut self, mut start: u64, wanted: impl Fn(u8) -> bool) -> io::Result<u64> {
        loop {
            let bytes = self.at(start, 256)?;
            match bytes.iter().position(|&byte| wanted(byte)) {
                Some(offset) => return Ok(start + offset as u64),
                None if bytes.is_empty() => return Ok(self.len()),
                None => start += bytes.len() as u64,
            }
        }
    }
}

/// The last place in `0..len` that `is_early`, or up to `precision` bytes before it. Early places come first.
pub fn bisect<E>(
    len: u64,
    precision: u64,
    mut is_early: impl FnMut(Range<u64>) -> Result<bool, E>,
) -> Result<u64, E> {
    let mut range = 0..len;
    while range.end - range.start > precision {
        let middle = range.start.midpoint(range.end);
        if is_early(middle..range.end)? { range.start = middle } else { range.end = middle }
    }
    Ok(range.start)
}
