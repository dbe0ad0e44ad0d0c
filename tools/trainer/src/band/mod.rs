//! A band that plays one song: drums, bass and other, on one tempo and in one key, each produced as on a record.

pub mod bass;
pub mod chart;
pub mod drums;
mod kit;
mod line;
pub mod other;
pub mod parts;
mod players;
mod scratches;
pub mod solo;
