//! The editor, driven as a user drives it, against what the host sees.

mod controls;
mod displays;
mod ducking;
mod equalizer;
mod field;
mod history;
mod instruments;
mod menus;
mod monitoring;
mod monkey;
mod presets;
mod rack;
mod remix;
mod rig;
#[path = "../../examples/offscreen/stand_in.rs"]
mod stand_in;
mod voice;
