//! Runs the built command as a user would. The format tests need ffmpeg and sox, and fail without them.

mod analyze;
mod audio;
mod batch;
mod encodings;
mod faults;
mod formats;
mod listings;
mod sandbox;
mod sound;
#[cfg(unix)]
mod unix;
mod wav_input;
