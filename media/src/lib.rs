//! Audio files as stereo streams: reading, seeking, writing and tags. Nothing here prints; what a user should
//! hear of comes back as a [`Notice`].

pub mod clock;
pub mod files;
mod input;
mod notice;
mod output;
mod resample;
pub mod search;
mod tags;

pub use input::{BLOCK_FRAMES, Input, NoAudio, Options};
pub use notice::{Level, Notice};
pub use output::{
    Bits, Clipping, Container, Contents, Destination, Encoding, Output, Sink, remove_unfinished_files,
};
pub use resample::Resampler;
pub use tags::Tags;
