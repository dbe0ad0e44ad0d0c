//! A bare row of frames: MPEG audio, or AAC in ADTS. They are found here because Symphonia does not say how
//! much it passes over, and that is the only measure of what damage has taken.

use std::io;

use anyhow::{Result, bail, ensure};

use super::itunes::Gapless;
use super::span::Window;
use super::{Codec, Event, Fault, Packet, Packets, Source, Span, Track, Trim, Unsupported, number, wrapping};

/// How far into a file its first frame may lie.
const MAX_JUNK_BYTES: u64 = 1 << 20;
/// Random bytes pass for one header every few kilobytes, but not for this many in step.
const CONFIRMING_FRAMES: usize = 3;
/// What every layer 3 decoder adds to the encoder's delay.
const DECODER_DELAY: u64 = 529;
/// About a second and a half.
const FRAMES_BETWEEN_MARKS: u64 = 1 << 16;
/// A tag with more is mostly pictures, which come last.
const MAX_TAG_BYTES: usize = 1 << 22;
pub const AAC_RATES: [u32; 13] =
    [96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000, 7350];

#[derive(Clone, Copy)]
struct Header {
    /// 1 to 3, or 0 for ADTS.
    layer: u8,
    rate: u32,
    bytes: u64,
    frames: u64,
    /// Where layer 3's side information ends, not counting a checksum.
    side_end: usize,
    /// Whether it uses bytes of the frames before it.
    leans_back: bool,
}

impl Header {
    const BYTES: usize = 8;

    fn parse(bytes: &[u8]) -> Option<Self> {
        let &[0xff, kind @ 0xe0..=0xff, second, third, ..] = bytes else { return None };
        if kind & 0xf6 == 0xf0 {
            let rate = *AAC_RATES.get(usize::from(second >> 2 & 15))?;
            let (size, frames) =
                (number(bytes, 3, 3) >> 5 & 0x1fff, 1024 * u64::from((bytes.get(6)? & 3) + 1));
            return (size > 7).then_some(Self {
                layer: 0,
                rate,
                bytes: size,
                frames,
                side_end: 0,
                leans_back: false,
            });
        }
        let layer = Some(4 - (kind >> 1 & 3)).filter(|&layer| layer < 4)?;
        let halvings = [Some(2), None, Some(1), Some(0)][usize::from(kind >> 3 & 3)]?;
        let rate = [44_100, 48_000, 32_000].get(usize::from(second >> 2 & 3))? >> halvings;
        let kilobits: [u16; 14] = match (layer, halvings) {
            (1, 0) => [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
            (2, 0) => [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
            (3, 0) => [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
            (1, _) => [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
            _ => [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
        };
        let bytes_a_second = 125 * u64::from(*kilobits.get(usize::from(second >> 4).checked_sub(1)?)?);
        let (frames, slot_bytes) = match (layer, halvings) {
            (1, _) => (384, 4),
            (3, 1..) => (576, 1),
            _ => (1152, 1),
        };
        let slots = frames * bytes_a_second / slot_bytes / u64::from(rate) + u64::from(second >> 1 & 1);
        let side_end = 4 + [[32, 17], [17, 9]][usize::from(halvings > 0)][usize::from(third >> 6 == 3)];
        let leans_back = layer == 3 && number(bytes, if kind & 1 == 0 { 6 } else { 4 }, 1) != 0;
        Some(Self { layer, rate, bytes: slots * slot_bytes, frames, side_end, leans_back })
    }

    fn is_like(self, other: Self) -> bool {
        (self.layer, self.rate) == (other.layer, other.rate)
    }
}

pub fn starts_with_frame(bytes: &[u8]) -> bool {
    // Text in UTF-16 starts like layer 1.
    Header::parse(bytes).is_some_and(|header| header.layer != 1)
}

/// What the encoder wrote into a first frame that holds no audio.
#[derive(Default)]
struct Summary {
    frame_count: Option<u64>,
    delay: u64,
    padding: u64,
}

impl Summary {
    fn parse(header: Header, frame: &[u8]) -> Option<Self> {
        if header.layer != 3 {
            return None;
        }
        if frame.get(36..40)? == b"VBRI" {
            return Some(Self { frame_count: Some(number(frame, 50, 4)), ..Self::default() });
        }
        let marked = |start: &usize| matches!(frame.get(*start..start + 4), Some(b"Xing" | b"Info"));
        let start = [header.side_end, header.side_end + 2].into_iter().find(marked)?;
        let flags = number(frame, start + 4, 4);
        let fields: usize =
            [4, 4, 100, 4].iter().enumerate().map(|(bit, size)| size * (flags >> bit & 1) as usize).sum();
        let mut summary =
            Self { frame_count: (flags & 1 == 1).then(|| number(frame, start + 8, 4)), ..Self::default() };
        if let Some(lame) = frame.get(start + 8 + fields..).and_then(|rest| rest.get(..24))
            && matches!(&lame[..4], b"LAME" | b"Lavf" | b"Lavc")
        {
            summary.delay = (number(lame, 21, 3) >> 12) + DECODER_DELAY;
            summary.padding = (number(lame, 21, 3) & 0xfff).saturating_sub(DECODER_DELAY);
        }
        Some(summary)
    }

    /// Takes the delay and the padding from iTunes' tag, unless that is about other frames than those it counts.
    fn with(self, Gapless { delay, padding, length }: Gapless, header: Header) -> Self {
        let stated = delay + padding + length;
        // Some taggers add the decoder's delay to that of iTunes or of LAME.
        let delay = if [528, 576].contains(&delay.wrapping_sub(DECODER_DELAY)) {
            delay
        } else {
            delay + DECODER_DELAY
        };
        let frame_count = self.frame_count.unwrap_or(stated.div_ceil(header.frames));
        if length == 0
            || (frame_count * header.frames).abs_diff(stated) > 2 * header.frames
            || stated - length > 1 << 14
        {
            return self;
        }
        Self {
            frame_count: Some(frame_count),
            delay,
            padding: (frame_count * header.frames).saturating_sub(delay + length),
        }
    }
}

/// All that reading needs to go on from a frame.
#[derive(Clone, Copy)]
struct Mark {
    place: u64,
    header: Header,
    position: u64,
    bytes_read: u64,
}

struct Frames {
    window: Window,
    place: u64,
    /// The last frame's.
    header: Header,
    delay: u64,
    padding: u64,
    /// The length with the delay and the padding.
    promised: Option<u64>,
    position: u64,
    /// Of the frames so far, which give the mean bit rate.
    bytes_read: u64,
    /// Frames have no times, so only counting them tells where a time lies. These keep the count so far.
    marks: Vec<Mark>,
    /// Whether its encoder stated a length. A recorded stream stops anywhere, and a tag may outlive a cut.
    must_be_whole: bool,
    warning: Option<String>,
}

/// `tags` are those that come before it.
pub fn open(file: &Span, tags: Option<&Span>) -> Result<Source> {
    let mut window = Window::new(file);
    let Some((mut place, header)) = search(&mut window, 0, MAX_JUNK_BYTES)? else {
        ensure!(file.len() > 0, Fault::Cut);
        ensure!(
            Header::parse(window.at(0, Header::BYTES)?).is_none_or(|first| first.bytes <= file.len()),
            Fault::Cut
        );
        bail!(Unsupported::unknown())
    };
    let summary = Summary::parse(header, window.at(place, header.bytes as usize)?);
    place += if summary.is_some() { header.bytes } else { 0 };
    let mut summary = summary.unwrap_or_default();
    let must_be_whole = summary.frame_count.is_some_and(|count| count > 0);
    if let Some(tags) = tags.filter(|_| summary.delay == 0 && header.layer == 3)
        && let Some(gapless) = Gapless::in_id3(&tags.read_at(0, MAX_TAG_BYTES)?)
    {
        summary = summary.with(gapless, header);
    }
    let Summary { frame_count, delay, padding } = summary;
    let promised = frame_count.filter(|&count| count > 0).map(|count| count * header.frames);
    let expected =
        promised.map_or_else(|| estimate_length(&mut window, place), Ok)?.saturating_sub(delay + padding);
    let track = Track::new(if header.layer == 0 { Codec::Aac } else { Codec::Mpeg }, header.rate, 0);
    let marks = vec![Mark { place, header, position: 0, bytes_read: 0 }];
    let frames = Frames {
        window,
        place,
        header,
        delay,
        padding,
        promised,
        position: 0,
        bytes_read: 0,
        marks,
        must_be_whole,
        warning: None,
    };
    Ok(Source {
        trim: Trim { delay: Some(delay), frames: None },
        ..Source::new(track, frames, Some(expected))
    })
}

/// From the bit rate at places spread over the file.
fn estimate_length(window: &mut Window, start: u64) -> io::Result<u64> {
    const PARTS: u64 = 64;
    let (part_bytes, mut length) = (window.len().saturating_sub(start) / PARTS, 0);
    for part in (0..PARTS).map(|index| start + index * part_bytes) {
        let Some((first, _)) = search(window, part, part + 8192)? else { continue };
        let (mut place, mut frames) = (first, 0);
        while place - first < part_bytes.clamp(1, 1 << 14)
            && let Some(header) = Header::parse(window.at(place, Header::BYTES)?)
        {
            (place, frames) = (place + header.bytes, frames + header.frames);
        }
        length += part_bytes * frames / (place - first);
    }
    Ok(length)
}

/// The first frame in `start..end` that others follow in step.
fn search(window: &mut Window, mut start: u64, end: u64) -> io::Result<Option<(u64, Header)>> {
    let first_place = start;
    while start < end.min(window.len()) {
        if let Some(header) = Header::parse(window.at(start, Header::BYTES)?) {
            let (mut next, mut count) = (start + header.bytes, 0);
            while let Some(other) = Header::parse(window.at(next, Header::BYTES)?)
                && other.is_like(header)
                && count < CONFIRMING_FRAMES
            {
                (next, count) = (next + other.bytes, count + 1);
            }
            let is_last = next == window.len() || (next > window.len() && count > 0 && start == first_place);
            if count == CONFIRMING_FRAMES || is_last {
                return Ok(Some((start, header)));
            }
        }
        start = window.find(start + 1, |byte| byte == 0xff)?;
    }
    Ok(None)
}

impl Frames {
    fn resume_before(&mut self, time: u64) {
        let Mark { place, header, position, bytes_read } =
            self.marks[self.marks.partition_point(|mark| mark.position <= time) - 1];
        (self.place, self.header, self.position, self.bytes_read) = (place, header, position, bytes_read);
    }

    /// Goes on from bytes that are no frame. Returns whether audio was lost there.
    fn pass_junk(&mut self) -> Result<bool> {
        let start = self.window.at(self.place, 128)?;
        // Files that were joined end to end have their tags between them.
        if let Some(size) = wrapping::tag_bytes(start).or(start.starts_with(b"TAG").then_some(128)) {
            self.place += size;
            return Ok(false);
        }
        let unfinished = self.promised.is_some_and(|promised| self.position < promised);
        if start.len() < Header::BYTES && start[0] == 0xff {
            return self.end_inside_frame().map(|()| false);
        }
        let Some((place, header)) = search(&mut self.window, self.place + 1, u64::MAX)? else {
            self.place = self.window.len();
            return Ok(false);
        };
        let frames_a_byte = (self.position + header.frames) as f64 / (self.bytes_read + header.bytes) as f64;
        let lost = ((place - self.place) as f64 * frames_a_byte / header.frames as f64).round() as u64;
        (self.place, self.header) = (place, header);
        // Where a new file starts, the junk before it was never audio.
        if lost == 0 || !(unfinished || header.leans_back || header.layer != 3) {
            return Ok(false);
        }
        self.position += lost * header.frames;
        self.bytes_read += ((lost * header.frames) as f64 / frames_a_byte) as u64;
        Ok(true)
    }

    fn end_inside_frame(&mut self) -> Result<()> {
        let is_due = self.must_be_whole && self.promised.is_some_and(|promised| self.position < promised);
        ensure!(!is_due && self.position > 0, Fault::Cut);
        self.place = self.window.len();
        self.warning = Some("it ends inside a frame, as a recorded stream or a truncated file does".into());
        Ok(())
    }

    fn check_end(&mut self) -> Result<()> {
        // Some encoders count the summary's own frame.
        if let Some(promised) =
            self.promised.filter(|&promised| self.position + self.header.frames < promised)
        {
            let frames = self.position.saturating_sub(self.delay);
            let promised = promised.saturating_sub(self.delay + self.padding);
            let short = Fault::Short { frames, promised, rate: self.header.rate };
            ensure!(!self.must_be_whole, short);
            self.warning = Some(short.to_string());
        }
        Ok(())
    }
}

impl Packets for Frames {
    fn next(&mut self) -> Result<Option<Event>> {
        let Self { place, header, position, bytes_read, .. } = *self;
        if self.marks.last().is_some_and(|last| position >= last.position + FRAMES_BETWEEN_MARKS) {
            self.marks.push(Mark { place, header, position, bytes_read });
        }
        while self.place < self.window.len() {
            let header = match Header::parse(self.window.at(self.place, Header::BYTES)?) {
                Some(header) if header.is_like(self.header) => header,
                _ => match search(&mut self.window, self.place, self.place + 1)? {
                    Some((_, header)) => header,
                    None if self.pass_junk()? => return Ok(Some(Event::Lost)),
                    None => continue,
                },
            };
            let data = self.window.at(self.place, header.bytes as usize)?.to_vec();
            if (data.len() as u64) < header.bytes {
                self.end_inside_frame()?;
                break;
            }
            (self.place, self.header) = (self.place + header.bytes, header);
            if Summary::parse(header, &data).is_some() {
                continue;
            }
            let start = self.position;
            (self.position, self.bytes_read) = (start + header.frames, self.bytes_read + header.bytes);
            let padding = self
                .promised
                .filter(|&end| start < end)
                .map_or(0, |end| (self.position + self.padding).saturating_sub(end));
            return Ok(Some(Event::Packet(Packet {
                data,
                start: Some(start as i64),
                padding: padding as usize,
            })));
        }
        self.check_end().map(|()| None)
    }

    fn take_warning(&mut self) -> Option<String> {
        self.warning.take()
    }

    fn seek(&mut self, time: i64) -> Result<Option<Track>> {
        let time = time.max(0) as u64;
        self.resume_before(time);
        // Reading meets any fault here again.
        while self.position < time && matches!(self.next(), Ok(Some(_))) {}
        self.resume_before(time);
        Ok(None)
    }
}
