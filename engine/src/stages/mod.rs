//! The time-domain steps of the signal path, in the order in which a piece of audio meets them.

pub mod input;
pub mod output;
pub mod parts;
pub mod separator;
