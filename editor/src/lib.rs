//! Unpan's views, drawn with egui. They know no plugin framework.
//!
//! A [`View`] moves parameters through a [`Host`], and hears the audio through a [`Feed`], which a [`Tap`] fills
//! on the audio thread. A plugin gives it a whole window, with [`View::show`]; an app gives it a rectangle, with
//! [`View::show_in`], and draws the rest with the same [`theme`] and [`widgets`].
#![forbid(unsafe_code)]

mod edits;
mod feed;
mod field;
mod header;
mod host;
pub mod layout;
mod live;
mod memory;
mod mixer;
mod modes;
mod notices;
mod output;
mod presets;
mod rack;
mod remix;
mod resizer;
mod session;
mod shortcuts;
mod stem;
pub mod theme;
mod view;
pub mod widgets;

pub use feed::{Feed, Tap};
pub use host::{Host, Lane};
pub use memory::{Layout, Memory, Timing};
pub use session::Session;
pub use view::{Part, View};

/// The parameter with an id that is written in this crate's source.
fn param(id: &str) -> &'static unpan_controls::Param {
    unpan_controls::find(id).expect("the editor shows only parameters of the table")
}
