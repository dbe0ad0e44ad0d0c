//! What every container is boiled down to: a description of one track, and its packets.

use anyhow::{Result, bail, ensure};

use super::{NoAudio, SampleFormat, Speakers, Unsupported};

#[derive(Clone, Copy, PartialEq)]
pub enum Adpcm {
    Microsoft,
    Ima,
    QuickTime,
}

#[derive(Clone)]
pub enum Codec {
    Pcm(SampleFormat),
    Adpcm {
        kind: Adpcm,
        block_bytes: usize,
        block_frames: usize,
    },
    Aac,
    Alac,
    Flac,
    /// Layers 1 to 3; each frame says which.
    Mpeg,
    Opus,
    Vorbis,
}

impl Codec {
    /// Apple's `ima4`.
    pub fn quicktime_adpcm(channels: usize) -> Self {
        Self::Adpcm { kind: Adpcm::QuickTime, block_bytes: 34 * channels, block_frames: 64 }
    }
}

#[derive(Clone)]
pub struct Track {
    pub codec: Codec,
    /// The container's word on the rate and the channels. Most codecs have their own, which wins.
    pub rate: u32,
    pub channels: usize,
    /// Set if the container places the channels.
    pub speakers: Option<Speakers>,
    /// The codec's own header.
    pub setup: Vec<u8>,
    /// A FLAC file of its own, as opposed to FLAC in some container.
    pub is_native_flac: bool,
}

impl Track {
    pub fn new(codec: Codec, rate: u32, channels: usize) -> Self {
        Self { codec, rate, channels, speakers: None, setup: Vec::new(), is_native_flac: false }
    }
}

/// The frames of a decoded track that are the recording.
#[derive(Clone, Copy, Default)]
pub struct Trim {
    /// `None` if the container does not say, which leaves it to the codec's header.
    pub delay: Option<u64>,
    pub frames: Option<u64>,
}

/// A stretch of what a file plays.
#[derive(Clone, Copy)]
pub struct Edit {
    /// Where in the recording it starts; `None` for silence.
    pub start: Option<u64>,
    pub frames: u64,
}

impl Edit {
    pub const WHOLE: Self = Self { start: Some(0), frames: u64::MAX };

    pub fn silence(frames: u64) -> Self {
        Self { start: None, frames }
    }
}

#[derive(Default)]
pub struct Packet {
    pub data: Vec<u8>,
    /// Its time in frames, if it has one, which may be rounded.
    pub start: Option<i64>,
    /// Frames at its end that are padding.
    pub padding: usize,
}

pub enum Event {
    Packet(Packet),
    /// Damage has taken the packets that belong here.
    Lost,
    /// Another stream was joined on.
    Joined(Track),
}

pub trait Packets {
    /// `None` at the end of a whole file.
    fn next(&mut self) -> Result<Option<Event>>;

    /// Goes to a packet that starts a little before `time`, which counts as [`Packet::start`] does; to the first if
    /// `time` is not positive. Gives the track from there on, if that can differ from the first.
    fn seek(&mut self, time: i64) -> Result<Option<Track>>;

    /// A fault that it got past. Asked at the end.
    fn take_warning(&mut self) -> Option<String> {
        None
    }
}

pub struct Source {
    pub track: Track,
    pub packets: Box<dyn Packets>,
    pub trim: Trim,
    /// The length, as far as it can be told beforehand.
    pub expected_frames: Option<u64>,
    /// Whether reading gives exactly that many frames, or fails.
    pub exact: bool,
    pub choice: Choice,
    /// The frames that packets' times are rounded to; 0 if they are exact.
    pub time_step: u64,
    /// Whether packets' times come from a clock, so that they show where a recording dropped out.
    pub has_clock: bool,
    pub edits: Vec<Edit>,
    pub warning: Option<String>,
}

impl Source {
    pub fn new(track: Track, packets: impl Packets + 'static, expected_frames: Option<u64>) -> Self {
        let (trim, choice) = (Trim::default(), Choice { index: 0, count: 1 });
        Self {
            track,
            packets: Box::new(packets),
            trim,
            expected_frames,
            exact: false,
            choice,
            time_step: 0,
            has_clock: false,
            edits: vec![Edit::WHOLE],
            warning: None,
        }
    }
}

/// Which of a file's audio tracks is read.
#[derive(Clone, Copy)]
pub struct Choice {
    pub index: usize,
    pub count: usize,
}

impl Choice {
    /// The wanted track, or else the first that is marked default, or else the first.
    pub fn among(marked_default: &[bool], wanted: Option<usize>) -> Result<Self> {
        let count = marked_default.len();
        ensure!(count > 0, NoAudio);
        let index = wanted.or(marked_default.iter().position(|&marked| marked)).unwrap_or(0);
        if index >= count {
            let tracks = if count == 1 { "one audio track".into() } else { format!("{count} audio tracks") };
            bail!("there is no track {}: it has {tracks}", index + 1);
        }
        Ok(Self { index, count })
    }

    /// Notes in an [`Unsupported`] error which track it is about.
    pub fn label(self, mut error: anyhow::Error) -> anyhow::Error {
        if let Some(unsupported) = error.downcast_mut::<Unsupported>() {
            unsupported.track = Some(self.index);
        }
        error
    }
}
