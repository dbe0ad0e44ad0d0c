//! Runs the built command as a user would. The format tests need ffmpeg and sox, and fail without them.

mod analyze;
mod audio;
mod batch;
mod containers;
mod encodings;
mod faults;
mod ffmpeg;
mod folders;
mod formats;
mod key_and_speed;
mod library;
mod listings;
mod loose_ends;
mod matroska;
mod mp3;
mod no_clip;
mod resuming;
mod sandbox;
mod sidechain;
mod sound;
mod tags;
mod timing;
#[cfg(unix)]
mod unix;
mod video;
mod warnings;
mod wav_input;
