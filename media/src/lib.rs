//! Audio files as stereo streams: reading, seeking, writing and tags. Nothing here prints; what a user should
//! hear of comes back as a [`Notice`].

pub mod clock;
pub mod companions;
mod ffmpeg;
pub mod files;
mod fingerprint;
mod input;
mod notice;
mod output;
mod resample;
pub mod search;
mod tags;

pub use fingerprint::Fingerprint;
pub use input::{BLOCK_FRAMES, Input, NoAudio, Options};
pub use notice::{Level, Notice};
pub use output::{
    Bits, Clipping, Container, Contents, Destination, Encoding, Film, Output, Sink, Video, remove_leftovers,
    remove_unfinished_files,
};
pub use resample::Resampler;
pub use tags::Tags;
