//! What a file plays of its recording: all of it, or the parts and the pauses that its edits list.

use anyhow::Result;

use super::container::{Edit, Source};
use super::drift::MAX_GAP_SECONDS;
use super::reader::Reader;
use crate::clock::duration;

pub struct Timeline {
    pub reader: Reader,
    edits: Vec<Edit>,
    /// The edit that plays, and how many of its frames have.
    index: usize,
    played: u64,
    /// The frame of the recording that the reader gives next.
    reader_position: u64,
    warning: Option<String>,
}

impl Timeline {
    pub fn open(mut source: Source, salvage: bool) -> Result<Self> {
        let mut edits = std::mem::take(&mut source.edits);
        let reader = Reader::open(source, salvage)?;
        let is_absurd =
            |edit: &mut Edit| edit.start.is_none() && edit.frames > MAX_GAP_SECONDS * u64::from(reader.rate);
        let warning = edits
            .extract_if(.., is_absurd)
            .last()
            .map(|pause| format!("a pause of {} is left out", duration(pause.frames, reader.rate)));
        Ok(Self { reader, edits, index: 0, played: 0, reader_position: 0, warning })
    }

    /// Fills the start of both channels, and returns how many frames that was: 0 at the end.
    pub fn read(&mut self, left: &mut [f32], right: &mut [f32]) -> Result<usize> {
        while let Some(&Edit { start, frames }) = self.edits.get(self.index) {
            let room = (frames - self.played).min(left.len() as u64) as usize;
            let count = match start {
                Some(start) if room > 0 => {
                    self.move_reader(start.saturating_add(self.played), left, right)?;
                    self.read_recording(&mut left[..room], &mut right[..room])?
                }
                _ => {
                    left[..room].fill(0.0);
                    right[..room].fill(0.0);
                    room
                }
            };
            if count > 0 {
                self.played += count as u64;
                return Ok(count);
            }
            (self.index, self.played) = (self.index + 1, 0);
        }
        Ok(0)
    }

    /// Goes to `frame` or a little before it, and returns where that is.
    pub fn seek(&mut self, frame: u64) -> Result<u64> {
        let mut start = 0;
        for (index, edit) in self.edits.iter().enumerate() {
            let offset = frame - start;
            if offset < edit.frames {
                (self.index, self.played) = (index, offset);
                if let Some(first) = edit.start {
                    self.reader_position = self.reader.seek(first.saturating_add(offset))?;
                    self.played = self.reader_position.saturating_sub(first);
                }
                return Ok(start + self.played);
            }
            start += edit.frames;
        }
        (self.index, self.played) = (self.edits.len(), 0);
        Ok(start)
    }

    pub fn take_warnings(&mut self) -> Vec<String> {
        self.warning.take().into_iter().chain(self.reader.take_warnings()).collect()
    }

    fn read_recording(&mut self, left: &mut [f32], right: &mut [f32]) -> Result<usize> {
        self.reader.read(left, right).inspect(|&count| self.reader_position += count as u64)
    }

    /// What lies on the way is read into the two channels.
    fn move_reader(&mut self, frame: u64, left: &mut [f32], right: &mut [f32]) -> Result<()> {
        if frame.checked_sub(self.reader_position).is_none_or(|ahead| ahead > self.reader.rate.into()) {
            self.reader_position = self.reader.seek(frame)?;
        }
        while let count @ 1.. = (frame - self.reader_position).min(left.len() as u64) as usize
            && self.read_recording(&mut left[..count], &mut right[..count])? > 0
        {}
        Ok(())
    }
}
