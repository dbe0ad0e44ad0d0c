//! Why a file cannot be read: a fault in it, a kind that is not built in, or a lack of audio.

use std::fmt;
use std::io::{self, ErrorKind};

use crate::clock::duration;

pub const SALVAGE_HINT: &str = "(--salvage uses what can be read)";

/// A fault in the audio itself, around which a file can be salvaged.
#[derive(Debug)]
pub enum Fault {
    /// Fewer frames than the header promises.
    Short {
        frames: u64,
        promised: u64,
        rate: u32,
    },
    /// The data stops inside a frame or packet.
    Cut,
    Damaged(String),
}

impl Fault {
    pub fn unreadable() -> Self {
        Self::Damaged("a piece of its audio is unreadable".into())
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Short { frames, promised, rate } => write!(
                f,
                "truncated or damaged: it holds {frames} samples ({}) of the {promised} ({}) that its header claims",
                duration(frames, rate),
                duration(promised, rate)
            ),
            Self::Cut => f.write_str("truncated or damaged: its audio breaks off before the end"),
            Self::Damaged(ref cause) => write!(f, "damaged: {cause}"),
        }
    }
}

impl std::error::Error for Fault {}

/// A file that may well be sound, and that ffmpeg may read.
#[derive(Debug)]
pub struct Unsupported {
    what: String,
    /// Which audio track it is, from 0, if the container could be read.
    pub track: Option<usize>,
}

impl Unsupported {
    pub fn codec(name: impl fmt::Display) -> Self {
        Self { what: format!("unsupported codec: {name}"), track: None }
    }

    pub fn format(name: impl fmt::Display) -> Self {
        Self { what: format!("unsupported format: {name}"), track: None }
    }

    pub fn unknown() -> Self {
        Self { what: "unsupported or unknown format".into(), track: None }
    }
}

impl fmt::Display for Unsupported {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.what)
    }
}

impl std::error::Error for Unsupported {}

/// A silent film, for one.
#[derive(Debug)]
pub struct NoAudio;

impl fmt::Display for NoAudio {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("it has no audio track")
    }
}

impl std::error::Error for NoAudio {}

/// Puts an end of file that was met while opening into the user's words.
pub fn explain_early_end(error: anyhow::Error) -> anyhow::Error {
    match error.downcast_ref::<io::Error>().map(io::Error::kind) {
        Some(ErrorKind::UnexpectedEof) => anyhow::anyhow!("truncated or damaged: it ends inside its header"),
        _ => error,
    }
}
