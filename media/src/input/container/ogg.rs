//! Ogg, read by Symphonia. It passes over a bad page and closes the gap without a word, so the pages are
//! checked here first.

use std::collections::{HashMap, VecDeque};
use std::io;

use anyhow::{Result, bail};
use symphonia::core::checksum::Crc32;
use symphonia::core::errors::Error;
use symphonia::core::formats::{self, FormatReader};
use symphonia::core::io::{Monitor, ReadOnlySource};
use symphonia::core::packet;
use symphonia::default::formats::OggReader;

use super::span::Window;
use super::{Choice, Event, NoAudio, Packet, Packets, Source, Span, Unsupported, library};

const PAGE_HEADER_BYTES: usize = 27;
/// More packets than a page can end.
const MAX_PAGE_PACKETS: usize = 256;

/// Pages that are missing from a stream. Times are those at which pages end.
struct Gap {
    stream: u32,
    time_before: i64,
    time_after: i64,
}

struct LastPage {
    number: u32,
    /// How often bytes before it were no page.
    bad_stretches: u64,
    /// Whether it follows a gap and ends no packet, so that the gap has no end yet.
    in_gap: bool,
}

#[derive(Default)]
struct Survey {
    gaps: VecDeque<Gap>,
    /// The time of each stream's last page of audio.
    ends: HashMap<u32, i64>,
    /// The start of each stream's first packet.
    marks: Vec<Vec<u8>>,
}

fn survey(file: &Span) -> io::Result<Survey> {
    let (mut window, mut place, mut survey) = (Window::new(file), 0, Survey::default());
    let (mut bad_stretches, mut seen) = (0, HashMap::<u32, LastPage>::new());
    while place < file.len() {
        let Some(page) = page_at(&mut window, place)? else {
            (place, bad_stretches) = (window.find(place + 1, |byte| byte == b'O')?, bad_stretches + 1);
            continue;
        };
        place += page.len() as u64;
        let field = |at: usize| u32::from_le_bytes([page[at], page[at + 1], page[at + 2], page[at + 3]]);
        let (time, stream, number) =
            ((u64::from(field(10)) << 32 | u64::from(field(6))) as i64, field(14), field(18));
        if page[5] & 2 != 0 {
            let body = &page[PAGE_HEADER_BYTES + usize::from(page[26])..];
            survey.marks.push(body[..body.len().min(8)].to_vec());
            survey.ends.remove(&stream);
            seen.remove(&stream);
        }
        let time_before = survey.ends.get(&stream).copied();
        // A recording of a broadcast joins it late, so the numbers may jump once, after the headers.
        let broken = seen.get(&stream).is_some_and(|last| {
            let jumps = number != last.number.wrapping_add(1);
            last.in_gap || (jumps && (time_before.is_some() || last.bad_stretches < bad_stretches))
        });
        seen.insert(stream, LastPage { number, bad_stretches, in_gap: broken && time <= 0 });
        if time > 0 {
            survey.ends.insert(stream, time);
            if broken {
                survey.gaps.push_back(Gap {
                    stream,
                    time_before: time_before.unwrap_or(i64::MIN),
                    time_after: time,
                });
            }
        }
    }
    Ok(survey)
}

/// The page that starts here, if it is whole and has the right checksum.
fn page_at(window: &mut Window, place: u64) -> io::Result<Option<&[u8]>> {
    let start = window.at(place, PAGE_HEADER_BYTES + 255)?;
    let table = start.get(PAGE_HEADER_BYTES - 1..).filter(|_| start.starts_with(b"OggS"));
    let Some(sizes) = table.and_then(|table| table.get(1..=usize::from(*table.first()?))) else {
        return Ok(None);
    };
    let size = PAGE_HEADER_BYTES + sizes.len() + sizes.iter().copied().map(usize::from).sum::<usize>();
    let page = window.at(place, size)?;
    let mut crc = Crc32::new(0);
    [&page[..22], &[0; 4], &page[26..]].iter().for_each(|part| crc.process_buf_bytes(part));
    Ok((page.len() == size && crc.crc().to_le_bytes() == page[22..26]).then_some(page))
}

struct Pages {
    format: OggReader<'static>,
    choice: Choice,
    stream: u32,
    gaps: VecDeque<Gap>,
    ahead: VecDeque<Result<Option<packet::Packet>, Error>>,
}

pub fn open(file: &Span, wanted: Option<usize>) -> Result<Source> {
    let Survey { mut gaps, ends, marks } = survey(file)?;
    let has = |mark: &[u8]| marks.iter().any(|start| start.starts_with(mark));
    if has(b"Speex") {
        bail!(Unsupported::codec("Speex"));
    } else if has(b"\x80theora")
        && marks.iter().all(|start| start.ends_with(b"theora\x03") || start.starts_with(b"fishead"))
    {
        bail!(NoAudio);
    }
    // If it could seek, Symphonia would go looking for the length, and stumble on any fault near the end.
    let format = OggReader::try_new(library::stream(ReadOnlySource::new(file.clone())), Default::default())
        .map_err(|error| library::opening_error(error, "Ogg"))?;
    let tracks = audio_tracks(&format)?;
    let choice = Choice::among(&vec![false; tracks.len()], wanted)?;
    let (track, stream) = (library::describe(tracks[choice.index])?, tracks[choice.index].id);
    gaps.retain(|gap| gap.stream == stream || format.tracks().iter().all(|other| other.id != gap.stream));
    let expected = ends.get(&stream).map(|&time| time as u64);
    let pages = Pages { format, choice, stream, gaps, ahead: VecDeque::new() };
    Ok(Source { choice, ..Source::new(track, pages, expected) })
}

fn audio_tracks<'a>(format: &'a OggReader) -> Result<Vec<&'a formats::Track>> {
    let tracks: Vec<_> =
        format.tracks().iter().filter(|track| library::audio_parameters(track).is_some()).collect();
    if tracks.is_empty() {
        bail!(Unsupported::codec("an unknown one in Ogg"));
    }
    Ok(tracks)
}

impl Pages {
    fn read(&mut self) -> Result<Option<packet::Packet>, Error> {
        loop {
            match self.format.next_packet() {
                Ok(Some(packet)) if packet.track_id != self.stream => {}
                outcome => return outcome,
            }
        }
    }

    /// Symphonia times the page after a gap as if there were none. Its true time follows from its end.
    fn retime(&mut self, first: packet::Packet, end: i64) {
        let mut page = vec![first];
        let after = loop {
            match self.read() {
                Ok(Some(packet)) if packet.pts.get() < end && page.len() < MAX_PAGE_PACKETS => {
                    page.push(packet)
                }
                after => break after,
            }
        };
        let mut time = end;
        self.ahead.push_front(after);
        for mut packet in page.into_iter().rev() {
            time = time.saturating_sub_unsigned(packet.dur.get());
            packet.pts = time.into();
            self.ahead.push_front(Ok(Some(packet)));
        }
    }
}

impl Packets for Pages {
    fn next(&mut self) -> Result<Option<Event>> {
        let is_fresh = self.ahead.len() <= 1;
        match self.ahead.pop_front().unwrap_or_else(|| self.read()) {
            Ok(Some(packet)) => {
                let reached = |gap: &mut Gap| {
                    is_fresh && gap.stream == self.stream && packet.pts.get() >= gap.time_before
                };
                if let Some(gap) = self.gaps.pop_front_if(reached) {
                    self.retime(packet, gap.time_after);
                    return Ok(Some(Event::Lost));
                }
                let (start, padding) = (Some(packet.pts.get()), packet.trim_end.get() as usize);
                Ok(Some(Event::Packet(Packet { data: packet.data.into(), start, padding })))
            }
            Ok(None) => Ok(None),
            // Ogg files can be chained end to end.
            Err(Error::ResetRequired) => {
                let tracks = audio_tracks(&self.format)?;
                let track = tracks[self.choice.index.min(tracks.len() - 1)];
                self.stream = track.id;
                Ok(Some(Event::Joined(library::describe(track)?)))
            }
            Err(error) => Err(library::reading_error(error)),
        }
    }
}
