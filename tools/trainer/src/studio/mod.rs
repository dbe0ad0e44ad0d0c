//! Single tracks, recorded or made up, and what a studio does to them.

pub mod clip;
pub mod corpus;
pub mod production;
pub mod pulses;
pub mod rooms;
pub mod singer;
pub mod sound;
pub mod sources;
pub mod vocals;
