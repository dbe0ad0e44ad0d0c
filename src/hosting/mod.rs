//! The layer between a host and the framework: the library's entry points, in CLAP and VST3.
//!
//! The framework keeps the parameters, the state and the window, and splits each block at its automation. It is
//! told of no audio buses, because it cannot cope with one that is off, narrower than declared or left out. This
//! layer describes the buses, and hands the host's channels to the plugin through a [`Link`]. It also answers for
//! the tail and for CLAP's latency, learns the host's name, and sends the notices that the framework leaves out.

mod clap;
mod link;
mod vst3;
mod wiring;

pub use link::Link;
pub use wiring::Wiring;

/// The buses' names. Users' projects route by position, so these lists only grow at their ends.
const INPUTS: [&str; 2] = ["Input", "Sidechain"];
const OUTPUTS: [&str; 4] = ["Output", "Left", "Center", "Right"];

fn bus_names<V: crate::Variant>(is_input: bool) -> &'static [&'static str] {
    match (is_input, V::HAS_STEMS) {
        (true, _) => &INPUTS,
        (false, true) => &OUTPUTS,
        (false, false) => &OUTPUTS[..1],
    }
}

/// Fills a C string with one of the bus or layout names, which are short and ASCII.
fn write_name<T: Default>(field: &mut [T], name: &str, character: impl Fn(u8) -> T) {
    field.fill_with(T::default);
    field.iter_mut().zip(name.bytes()).for_each(|(place, byte)| *place = character(byte));
}
