//! Hands keys on to the host, so that the space bar starts playback while the editor has the focus.
//!
//! The framework does that itself only on macOS. Elsewhere it keeps every key. Ctrl+Z and Ctrl+Y stay with the
//! editor, or one press would undo two things.

cfg_select! {
    target_os = "linux" => {
        mod x11;
        pub use x11::KeyRelay;
    }
    windows => {
        mod windows;
        pub use windows::KeyRelay;
    }
    _ => {
        use std::error::Error;

        pub struct KeyRelay;

        impl KeyRelay {
            pub fn new(_: raw_window_handle::RawWindowHandle) -> Result<Self, Box<dyn Error>> {
                Ok(Self)
            }

            pub fn relay(&self, _is_typing: bool) -> Result<(), Box<dyn Error>> {
                Ok(())
            }
        }
    }
}
