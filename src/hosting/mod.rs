//! The layer between a host and the framework: the library's entry points, in CLAP and VST3.
//!
//! The framework keeps the parameters, the state and the window, and splits each block at its automation. It is
//! told of no audio buses, because it cannot cope with one that is off, narrower than declared or left out. This
//! layer describes the buses, and hands the host's channels to the plugin through a [`Link`]. It also answers for
//! the tail and for CLAP's latency, knows the hosts' [`Quirks`], and sends the notices that the framework leaves
//! out or sends from the wrong thread.

mod clap;
mod link;
mod quirks;
mod vst3;
mod wiring;

pub use link::Link;
pub use quirks::Quirks;
pub use wiring::Wiring;

/// Users' projects route by position, so this list only grows at its end.
const INPUTS: [&str; 2] = ["Input", "Sidechain"];
/// The most outputs that a plugin has beside its main one.
pub const MAX_STEMS: usize = 4;
const MAX_OUTPUTS: usize = 1 + MAX_STEMS;

fn bus_names<V: crate::Variant>(is_input: bool) -> Vec<&'static str> {
    const { assert!(V::STEMS.len() <= MAX_STEMS) };
    if is_input {
        INPUTS.into()
    } else {
        ["Output"].into_iter().chain(V::STEMS.iter().map(|(name, _)| *name)).collect()
    }
}

/// Fills a C string with one of the bus or layout names, which are short and ASCII.
fn write_name<T: Default>(field: &mut [T], name: &str, character: impl Fn(u8) -> T) {
    field.fill_with(T::default);
    field.iter_mut().zip(name.bytes()).for_each(|(place, byte)| *place = character(byte));
}
