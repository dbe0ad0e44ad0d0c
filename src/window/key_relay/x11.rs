//! A second connection listens to the editor's window, and sends each key on to the host's.

use std::cell::RefCell;
use std::error::Error;

use egui::{InputState, Key, Modifiers};
use raw_window_handle::RawWindowHandle;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{ChangeWindowAttributesAux, ConnectionExt, EventMask, KeyButMask, KeyPressEvent, Window};
use x11rb::rust_connection::RustConnection;

pub struct KeyRelay {
    connection: RustConnection,
    window: Window,
    /// Presses of Ctrl+Z and Ctrl+Y that the editor has not had yet.
    history_keys: RefCell<Vec<egui::Event>>,
}

impl KeyRelay {
    pub fn new(window: RawWindowHandle) -> Result<Self, Box<dyn Error>> {
        let window = match window {
            RawWindowHandle::Xlib(handle) => handle.window as Window,
            RawWindowHandle::Xcb(handle) => handle.window.get(),
            _ => return Err("not an X11 window".into()),
        };
        let (connection, _) = RustConnection::connect(None)?;
        let keys = ChangeWindowAttributesAux::new().event_mask(EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        connection.change_window_attributes(window, &keys)?.check()?;
        Ok(Self { connection, window, history_keys: RefCell::default() })
    }

    /// Sends on the keys since the last call, or drops them if they were the window's own.
    pub fn relay(&self, were_captured: bool) -> Result<(), Box<dyn Error>> {
        while let Some(event) = self.connection.poll_for_event()? {
            let (key, mask) = match event {
                Event::KeyPress(key) if !were_captured => (key, EventMask::KEY_PRESS),
                Event::KeyRelease(key) if !were_captured => (key, EventMask::KEY_RELEASE),
                _ => continue,
            };
            if let Some(letter) = self.history_letter(&key)? {
                let modifiers = Modifiers { shift: key.state.contains(KeyButMask::SHIFT), ..Modifiers::COMMAND };
                let press =
                    egui::Event::Key { key: letter, physical_key: None, pressed: true, repeat: false, modifiers };
                self.history_keys.borrow_mut().extend((mask == EventMask::KEY_PRESS).then_some(press));
                continue;
            }
            // A host that forwards keys to its plugins would otherwise get them back for ever.
            let was_sent_by_a_program = key.response_type & 0x80 != 0;
            if !was_sent_by_a_program && let Some(listener) = self.nearest_listener(mask)? {
                self.connection.send_event(
                    false,
                    listener,
                    mask,
                    KeyPressEvent { event: listener, ..key },
                )?;
                self.connection.flush()?;
            }
        }
        Ok(())
    }

    /// With Ctrl, the framework names a key by its place on a US keyboard, which swaps Z and Y on a German one.
    pub fn correct_history_keys(&self, input: &mut InputState) {
        input.events.retain(|event| !matches!(event, egui::Event::Key { key: Key::Z | Key::Y, .. }));
        input.events.append(&mut self.history_keys.borrow_mut());
    }

    fn history_letter(&self, key: &KeyPressEvent) -> Result<Option<Key>, Box<dyn Error>> {
        if !key.state.contains(KeyButMask::CONTROL) || key.state.contains(KeyButMask::MOD1) {
            return Ok(None);
        }
        // The first Latin letter, since a Greek or Cyrillic layout may come before it.
        let symbols = self.connection.get_keyboard_mapping(key.detail, 1)?.reply()?.keysyms;
        Ok(match symbols.into_iter().filter_map(char::from_u32).find(char::is_ascii_lowercase) {
            Some('z') => Some(Key::Z),
            Some('y') => Some(Key::Y),
            _ => None,
        })
    }

    /// The window that would have got the key if this one did not listen.
    fn nearest_listener(&self, mask: EventMask) -> Result<Option<Window>, Box<dyn Error>> {
        let mut window = self.window;
        loop {
            let tree = self.connection.query_tree(window)?.reply()?;
            window = tree.parent;
            if window == tree.root {
                return Ok(None);
            }
            if self.connection.get_window_attributes(window)?.reply()?.all_event_masks.contains(mask) {
                return Ok(Some(window));
            }
        }
    }
}
