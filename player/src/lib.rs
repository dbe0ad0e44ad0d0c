//! Unpan Player. [`Player`] is the app with no window; [`view`] draws it, and [`devices`] makes it heard.
#![deny(unsafe_code)]

pub mod devices;
pub mod events;
pub mod export;
pub mod lyrics;
pub mod playback;
mod player;
mod priority;
pub mod queue;
pub mod song;
pub mod sound;
pub mod store;
pub mod view;
pub mod waveform;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use player::Player;

/// Another thread's panic is no reason to stop the sound, or to leave the computer's output as it is.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
