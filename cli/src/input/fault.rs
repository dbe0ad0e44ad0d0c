//! Faults in the audio itself, up to which a file can be salvaged.

use std::fmt;
use std::io::{self, ErrorKind};

use crate::console::duration;

pub const SALVAGE_HINT: &str = "(--salvage uses what comes before the fault)";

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

/// Puts an end of file that was met while opening into the user's words.
pub fn explain_early_end(error: anyhow::Error) -> anyhow::Error {
    match error.downcast_ref::<io::Error>().map(io::Error::kind) {
        Some(ErrorKind::UnexpectedEof) => anyhow::anyhow!("truncated or damaged: it ends inside its header"),
        _ => error,
    }
}
