//! Native FLAC. Symphonia finds the frames, and is shown only a tidied header, so no tag can stop it.

use std::io::{self, Cursor, ErrorKind, Read};
use std::ops::Range;

use anyhow::{Result, bail, ensure};
use symphonia::core::errors::Error;
use symphonia::core::formats::FormatReader;
use symphonia::core::io::ReadOnlySource;
use symphonia::default::formats::FlacReader;

use super::span::{Window, bisect};
use super::{
    Event, Fault, Packet, Packets, Source, Span, Speakers, Track, Unsupported, library, number, wrapping,
};

/// The mark, the first block's header, and the stream's description.
const HEADER_BYTES: usize = 42;
const COMMENTS: u8 = 4;
const TAIL_BYTES: u64 = 1 << 16;
const CUT_OUT: &str =
    "its header is that of a longer recording, as in a track cut from an album without encoding";

struct Frames {
    format: FlacReader<'static>,
    header: Vec<u8>,
    frames: Span,
    rate: u32,
    promised: Option<u64>,
    /// What Symphonia multiplies a frame's number by to get its time.
    block_frames: u64,
    /// Before 2007, blocks of varying size were numbered by sample and yet marked as being of one size.
    numbered_by_sample: bool,
    next_number: u64,
    position: u64,
    last_frame: Vec<u8>,
    after_loss: Option<Packet>,
    searched_for_tag: bool,
    /// Whether the next frame is the first after a seek.
    has_jumped: bool,
    warning: Option<String>,
}

/// The type and the place of each block of the header, as far as the file goes. None if it is not FLAC.
pub fn blocks(file: &Span) -> io::Result<Vec<(u8, Range<u64>)>> {
    let (mut window, mut place, mut blocks) = (Window::new(file), 4, Vec::new());
    let mut goes_on = window.at(0, 4)? == b"fLaC";
    while goes_on && blocks.len() < 1 << 16 {
        let (start, header) = (place + 4, window.at(place, 4)?);
        let kind = header.first().copied().unwrap_or(0);
        place = start + number(header, 1, 3);
        blocks.push((kind & 0x7f, start..place));
        goes_on = kind & 0x80 == 0 && place <= file.len();
    }
    Ok(blocks)
}

pub fn open(file: &Span) -> Result<Source> {
    let (mut header, blocks) = (file.read_at(0, HEADER_BYTES)?, blocks(file)?);
    let place = blocks.last().map_or(u64::MAX, |(_, block)| block.end);
    ensure!(header.len() == HEADER_BYTES && place <= file.len(), io::Error::from(ErrorKind::UnexpectedEof));
    let comments = blocks.into_iter().find(|(kind, _)| *kind == COMMENTS).map(|(_, block)| block);
    let speakers = Speakers::of_comments(&file.part(comments.unwrap_or_default()).read_at(0, 1 << 16)?);
    ensure!(header[4] & 0x7f == 0, Unsupported::format("FLAC that does not start with its description"));
    header[4] |= 0x80;
    // Symphonia takes only frames whose mark agrees with the header's smallest and largest block.
    let marked_variable = file.read_at(place, 2)? == [0xff, 0xf9];
    let largest = number(&header, 10, 2);
    header[8..10].copy_from_slice(&(if marked_variable { 16 } else { largest as u16 }).to_be_bytes());

    let frames = file.part(place..file.len());
    let format = reader(&header, &frames)?;
    let Some(found) = format.tracks().first() else { bail!("damaged: it has no description") };
    let (mut track, promised) = (library::describe(found)?, found.num_frames.filter(|&frames| frames > 0));
    (track.speakers, track.is_native_flac) = (speakers, true);
    let packets = Frames {
        format,
        header,
        frames,
        rate: track.rate,
        promised,
        block_frames: if marked_variable { 1 } else { largest.max(1) },
        numbered_by_sample: marked_variable,
        next_number: 0,
        position: 0,
        last_frame: Vec::new(),
        after_loss: None,
        searched_for_tag: false,
        has_jumped: false,
        warning: None,
    };
    let expected =
        packets.length().filter(|&frames| promised.is_none_or(|promised| frames < promised)).or(promised);
    Ok(Source::new(track, packets, expected))
}

fn reader(header: &[u8], frames: &Span) -> Result<FlacReader<'static>> {
    let bytes = ReadOnlySource::new(Cursor::new(header.to_vec()).chain(frames.clone()));
    FlacReader::try_new(library::stream(bytes), Default::default())
        .map_err(|error| library::opening_error(error, "FLAC"))
}

impl Frames {
    fn reader_from(&self, place: u64) -> Result<FlacReader<'static>> {
        reader(&self.header, &self.frames.part(place..self.frames.len()))
    }

    /// From the first frame and the last.
    fn length(&self) -> Option<u64> {
        let first = self.reader_from(0).ok()?.next_packet().ok()??;
        let mut tail = self.reader_from(self.frames.len().saturating_sub(TAIL_BYTES)).ok()?;
        let last = std::iter::from_fn(|| tail.next_packet().ok()?).last()?;
        (self.start(last.pts.get()) + last.dur.get()).checked_sub(self.start(first.pts.get()))
    }

    /// Whether the file has this frame at `place`, with nothing around it that could be a damaged one.
    fn has_at(&self, place: u64, frame: &[u8]) -> Result<bool> {
        Ok(!frame.is_empty() && self.frames.read_at(place, frame.len())? == frame)
    }

    /// The true time of a frame, from the one that Symphonia gives it.
    fn start(&self, time: i64) -> u64 {
        time as u64 / if self.numbered_by_sample { self.block_frames } else { 1 }
    }

    /// A tag that follows the last frame spoils that frame's checksum. Reads again without it, if there is one.
    fn drop_tag(&mut self) -> Result<bool> {
        if std::mem::replace(&mut self.searched_for_tag, true) {
            return Ok(false);
        }
        let Some(end) = wrapping::start_of_bare_id3v2(&self.frames)? else { return Ok(false) };
        self.frames = wrapping::without_end_tags(&self.frames.part(0..end))?;
        self.format = reader(&self.header, &self.frames)?;
        Ok(true)
    }

    /// Symphonia takes frames of another rate, depth or number of channels for the tail of the one before them.
    /// That makes it larger than its samples would be uncompressed. With a stated length, the loss shows anyway.
    fn holds_foreign_frames(&self, frame: &[u8], frames: u64) -> bool {
        let format = number(&self.header, 20, 2);
        let (channels, bits) = ((format >> 9 & 7) + 1, (format >> 4 & 31) + 1);
        let unpadded = frame.iter().rposition(|&byte| byte != 0).unwrap_or(0) as u64;
        self.promised.is_none() && unpadded > frames * channels * (bits + 2) / 8 + 64
    }

    fn check_end(&mut self) -> Result<()> {
        if let Some(promised) = self.promised {
            // An accident hardly ever cuts between two frames.
            let last_place = self.frames.len().saturating_sub(self.last_frame.len() as u64);
            if self.position < promised
                && !self.last_frame.ends_with(&[0; 4])
                && self.has_at(last_place, &self.last_frame)?
            {
                self.warning = Some(CUT_OUT.into());
                return Ok(());
            }
            ensure!(
                self.position >= promised,
                Fault::Short { frames: self.position, promised, rate: self.rate }
            );
            return Ok(());
        }
        // Where no length vouches for the end, look at it.
        let last_frame = &self.last_frame[..];
        let tail = self.frames.read_at(self.frames.len().saturating_sub(1 << 20), 1 << 20)?;
        let last = tail.windows(last_frame.len().max(1)).rposition(|bytes| bytes == last_frame);
        ensure!(last.is_none_or(|start| tail.get(start + last_frame.len()) != Some(&0xff)), Fault::Cut);
        Ok(())
    }
}

impl Packets for Frames {
    fn next(&mut self) -> Result<Option<Event>> {
        if let Some(packet) = self.after_loss.take() {
            return Ok(Some(Event::Packet(packet)));
        }
        loop {
            let found = match self.format.next_packet() {
                Ok(Some(found)) => found,
                Err(Error::IoError(error)) if error.kind() != ErrorKind::UnexpectedEof => bail!(error),
                _ => match self.check_end() {
                    Err(error) if !self.drop_tag()? => return Err(error),
                    Err(_) => continue,
                    Ok(()) => return Ok(None),
                },
            };
            let number = found.pts.get() as u64 / self.block_frames;
            if self.searched_for_tag && number < self.next_number {
                continue;
            }
            self.numbered_by_sample |= number == self.position && number > 0;
            let start = self.start(found.pts.get());
            // A recording of a broadcast starts at any number, and states no length.
            let is_cut_out =
                self.position == 0 && start > 0 && !self.has_jumped && self.has_at(0, &found.data)?;
            if is_cut_out && self.promised.is_some() {
                self.warning = Some(CUT_OUT.into());
            }
            let joins_late = std::mem::take(&mut self.has_jumped)
                || is_cut_out
                || (self.position == 0 && self.promised.is_none());
            let lost = number != self.next_number && start > self.position && !joins_late;
            if lost || joins_late {
                self.position = start;
            }
            ensure!(
                !self.holds_foreign_frames(&found.data, found.dur.get()),
                Unsupported::format("FLAC whose format changes part of the way through")
            );
            self.last_frame.clear();
            self.last_frame.extend_from_slice(&found.data);
            let packet = Packet { data: found.data.into(), start: Some(self.position as i64), padding: 0 };
            (self.next_number, self.position) = (number + 1, self.position + found.dur.get());
            if lost {
                self.after_loss = Some(packet);
                return Ok(Some(Event::Lost));
            }
            return Ok(Some(Event::Packet(packet)));
        }
    }

    fn take_warning(&mut self) -> Option<String> {
        self.warning.take()
    }

    fn seek(&mut self, time: i64) -> Result<Option<Track>> {
        if self.next_number == 1 {
            // Only the second frame shows how they are numbered. Reading meets any fault in it again.
            let _ = self.next();
        }
        let place = bisect(self.frames.len(), 1 << 14, |rest| -> Result<_> {
            let first = self.reader_from(rest.start).ok().and_then(|mut reader| reader.next_packet().ok()?);
            Ok(first.is_some_and(|first| self.start(first.pts.get()) as i64 <= time))
        })?;
        self.format = self.reader_from(place)?;
        (self.next_number, self.position, self.after_loss, self.has_jumped) = (0, 0, None, place > 0);
        Ok(None)
    }
}
