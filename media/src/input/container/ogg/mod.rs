//! Ogg, read by Symphonia. It passes over a bad page and closes the gap without a word, so the pages are
//! checked here first.

mod survey;

use std::collections::VecDeque;
use std::io::Read;

use anyhow::{Result, bail};
use symphonia::core::errors::Error;
use symphonia::core::formats::{self, FormatReader};
use symphonia::core::io::ReadOnlySource;
use symphonia::core::packet;
use symphonia::default::formats::OggReader;

use super::{
    Choice, Codec, Event, NoAudio, Packet, Packets, Source, Span, Speakers, Track, Unsupported, library,
};
pub(super) use survey::page_bytes;
use survey::{Gap, Link, Stream, Survey};

/// More packets than a page can end.
const MAX_PAGE_PACKETS: usize = 256;

struct Pages {
    file: Span,
    survey: Survey,
    /// After a seek, what turns the times of this link into those of the first.
    shift: i64,
    format: OggReader<'static>,
    choice: Choice,
    stream: u32,
    gaps: VecDeque<Gap>,
    ahead: VecDeque<Result<Option<packet::Packet>, Error>>,
}

pub fn open(file: &Span, wanted: Option<usize>) -> Result<Source> {
    let survey = survey::survey(file)?;
    let signatures = || survey.links.iter().flat_map(|link| &link.streams).map(|stream| &stream.signature);
    let has = |name: &[u8]| signatures().any(|start| start.starts_with(name));
    if has(b"Speex") {
        bail!(Unsupported::codec("Speex"));
    } else if has(b"\x80theora")
        && signatures().all(|start| start.starts_with(b"\x80theora") || start.starts_with(b"fishead"))
    {
        bail!(NoAudio);
    }
    let format = reader(file.clone())?;
    let choice = Choice::among(&vec![false; audio_tracks(&format)?.len()], wanted)?;
    let (gaps, ahead) = Default::default();
    let mut pages = Pages { file: file.clone(), survey, shift: 0, format, choice, stream: 0, gaps, ahead };
    let mut track = pages.start_at(0)?;
    if let (Codec::Flac, Some((link, ..))) = (&track.codec, pages.links().next()) {
        track.speakers = Speakers::of_comments(&file.part(link.headers.clone()).read_at(0, 1 << 16)?);
    }
    let length =
        |(_, stream, shift): (_, &Stream, i64)| Some(stream.end?.saturating_add(shift).max(0) as u64);
    let expected = pages.links().filter_map(length).last();
    Ok(Source { choice, has_clock: true, ..Source::new(track, pages, expected) })
}

/// If it could seek, Symphonia would go looking for the length, and stumble on any fault near the end.
fn reader(bytes: impl Read + Send + Sync + 'static) -> Result<OggReader<'static>> {
    OggReader::try_new(library::stream(ReadOnlySource::new(bytes)), Default::default())
        .map_err(|error| library::opening_error(error, "Ogg"))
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
    /// Each with its audio, and what turns that stream's times into those of the first link.
    fn links(&self) -> impl Iterator<Item = (&Link, &Stream, i64)> {
        let mut end: Option<i64> = None;
        self.survey.links.iter().filter_map(move |link| {
            let stream = link.audio(self.choice.index)?;
            let shift = end.map_or(0, |end| end.saturating_sub(stream.pre_skip()));
            end = Some(stream.end?.saturating_add(shift));
            Some((link, stream, shift))
        })
    }

    fn choose_track(&mut self) -> Result<Track> {
        let tracks = audio_tracks(&self.format)?;
        let track = tracks[self.choice.index.min(tracks.len() - 1)];
        self.stream = track.id;
        library::describe(track)
    }

    /// Sets out with a new reader, whose first page of audio is at `place`.
    fn start_at(&mut self, place: u64) -> Result<Track> {
        let track = self.choose_track()?;
        let is_other = |id: u32| id != self.stream && self.format.tracks().iter().any(|other| other.id == id);
        self.gaps = self
            .survey
            .gaps
            .iter()
            .filter(|gap| gap.place > place && !is_other(gap.stream))
            .copied()
            .collect();
        self.ahead.clear();
        Ok(track)
    }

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
                let (start, padding) =
                    (Some(packet.pts.get().saturating_add(self.shift)), packet.trim_end.get() as usize);
                Ok(Some(Event::Packet(Packet { data: packet.data.into(), start, padding })))
            }
            Ok(None) => Ok(None),
            // Ogg files can be chained end to end.
            Err(Error::ResetRequired) => {
                self.shift = 0;
                Ok(Some(Event::Joined(self.choose_track()?)))
            }
            Err(error) => Err(library::reading_error(error)),
        }
    }

    fn seek(&mut self, time: i64) -> Result<Option<Track>> {
        let last_before = |(link, stream, shift): (&Link, &Stream, i64)| {
            let count = stream.marks.partition_point(|&(end, _)| end.saturating_add(shift) <= time);
            Some((link.headers.clone(), stream.marks[count.checked_sub(1)?].1, shift))
        };
        let (headers, place, shift) = self.links().filter_map(last_before).last().unwrap_or_default();
        self.format = reader(self.file.part(headers).chain(self.file.part(place..self.file.len())))?;
        self.shift = shift;
        self.start_at(place).map(Some)
    }
}
