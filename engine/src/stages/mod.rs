//! The time-domain steps of the signal path.

mod gain_match;
pub mod input;
pub mod instruments;
mod listen;
mod loudness;
mod mix;
pub mod output;
pub mod parts;
pub mod separator;
mod trims;
