//! Finds the packets of one audio track in a file. Nothing here decodes, prints or starts a program, so the
//! fuzzer can run all of it.

mod aiff;
mod caf;
mod ending;
mod fault;
mod flac;
mod itunes;
mod kind;
mod library;
mod matroska;
mod mp4;
mod mpeg;
mod ogg;
mod overhang;
mod pcm;
mod samples;
mod span;
mod speakers;
mod stream;
mod track;
mod wav;
mod wrapping;

use anyhow::{Result, bail};

pub use caf::tags as caf_tags;
pub use ending::{Ending, ending};
pub use fault::{Fault, NoAudio, SALVAGE_HINT, Unsupported, explain_early_end};
pub use flac::blocks as flac_blocks;
pub use kind::Kind;
pub use matroska::tags as matroska_tags;
pub use mp4::tags as quicktime_tags;
pub use samples::SampleFormat;
pub use span::Span;
pub use speakers::Speakers;
pub use stream::Stream;
pub use track::{Adpcm, Choice, Codec, Edit, Event, Packet, Packets, Source, Track, Trim};
pub use wav::chunks as wav_chunks;
pub use wrapping::{without_end_tags, without_start_tags};

/// How to read a file.
#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Go on past faults, with a warning.
    pub salvage: bool,
    /// Which audio track, from 0, if not the default one.
    pub track: Option<usize>,
}

pub fn open(file: &Span, options: Options) -> Result<Source> {
    let whole = without_start_tags(file)?;
    let audio = without_end_tags(&whole)?;
    let source = match Kind::of(&whole.read_at(0, Kind::BYTES)?) {
        kind @ (Kind::Wav | Kind::Aiff | Kind::Caf) => {
            let mut stream = Stream::of_span(whole.clone());
            match read_header(kind, &mut stream)? {
                pcm::Contents::Samples(mut header) => {
                    let warning = overhang::check(&audio, stream.position(), &mut header, options.salvage)?;
                    // Samples can look like a tag, so a length in the header counts for more.
                    let span = if header.data_bytes.is_some() { whole } else { audio };
                    if header.has_wide_slots {
                        let end = header
                            .data_bytes
                            .map_or(u64::MAX, |bytes| bytes.saturating_add(stream.position()));
                        wav::find_samples_in_slots(&span.part(stream.position()..end), &mut header.track)?;
                    }
                    Source { warning, ..pcm::open(stream.ending_at(span.len())?, header, options.salvage)? }
                }
                pcm::Contents::MpegFrames => mpeg::open(&audio.part(stream.position()..audio.len()), None)?,
                pcm::Contents::Other if kind == Kind::Caf => caf::open_compressed(&audio)?,
                pcm::Contents::Other => library::open_plain(&whole, kind)?,
            }
        }
        Kind::Flac => flac::open(&audio)?,
        Kind::Ogg => return ogg::open(&audio, options.track),
        Kind::Mp4 => return mp4::open(&whole, &audio, options.track),
        Kind::Matroska => return matroska::open(&audio, options.track),
        Kind::Foreign(name) => bail!(Unsupported::format(name)),
        Kind::Frames | Kind::Unknown => mpeg::open(&audio, Some(&file.part(0..file.len() - whole.len())))?,
    };
    Choice::among(&[true], options.track)?;
    Ok(source)
}

/// Reads uncompressed audio as it comes down a pipe. Gives the stream back if it holds anything else.
pub fn open_stream(mut stream: Stream, options: Options) -> Result<Result<Source, Stream>> {
    if let kind @ (Kind::Wav | Kind::Aiff | Kind::Caf) = Kind::of(stream.peek(12)?)
        && let pcm::Contents::Samples(header) = read_header(kind, &mut stream)?
        && !header.has_wide_slots
    {
        Choice::among(&[true], options.track)?;
        return pcm::open(stream, header, options.salvage).map(Ok);
    }
    Ok(Err(stream))
}

/// Refuses the first part of a file if no more of it could make it audio.
pub fn check_start(start: &Span) -> Result<()> {
    if without_start_tags(start)?.len() == start.len()
        && Kind::of(&start.read_at(0, Kind::BYTES)?) == Kind::Unknown
    {
        mpeg::open(start, None)?;
    }
    Ok(())
}

fn read_header(kind: Kind, stream: &mut Stream) -> Result<pcm::Contents> {
    match kind {
        Kind::Aiff => aiff::read_header(stream),
        Kind::Caf => caf::read_header(stream),
        _ => wav::read_header(stream),
    }
}

/// The big-endian number in `width` bytes from `start`, or in as many of them as there are.
fn number(bytes: &[u8], start: usize, width: usize) -> u64 {
    bytes.iter().skip(start).take(width).fold(0, |number, &byte| number << 8 | u64::from(byte))
}
