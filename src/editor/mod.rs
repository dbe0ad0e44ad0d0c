//! The plugin's window.
//!
//! [`View`] draws it with egui and knows no plugin framework: it moves parameters through a [`Host`], and
//! hears the audio through a [`Feed`], which a [`Tap`] fills on the audio thread. [`Window`] puts it into a
//! host's window.

mod edits;
mod feed;
mod field;
mod header;
mod layout;
mod live;
mod memory;
mod mixer;
mod modes;
mod notices;
mod output;
mod presets;
mod rack;
mod resizer;
mod session;
mod shortcuts;
mod theme;
mod view;
mod widgets;
mod window;

pub use edits::Host;
pub use feed::{Feed, Tap};
pub use memory::{Memory, Timing};
pub use session::Session;
pub use view::View;
pub use window::Window;

/// The parameter with an id that is written in this module's source.
fn param(id: &str) -> &'static unpan_controls::Param {
    unpan_controls::find(id).expect("the editor shows only parameters of the table")
}
