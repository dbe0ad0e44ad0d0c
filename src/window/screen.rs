//! The screen, as far as it can be known before there is a window.

use egui::{Vec2, vec2};

/// What a host's window adds around the editor, in points: a frame, a title bar and a row of buttons.
const HOST_FRAME: Vec2 = vec2(16.0, 80.0);

#[derive(Clone, Copy)]
pub struct Screen {
    /// What the system's bars leave free, in points.
    room: Vec2,
    /// Pixels a point.
    pub scale: f32,
}

impl Screen {
    /// What is left for the editor, in points.
    pub fn room_for_editor(&self) -> Vec2 {
        self.room - HOST_FRAME
    }

    #[cfg(target_os = "linux")]
    pub fn main() -> Option<Self> {
        use x11rb::connection::Connection;
        use x11rb::protocol::xproto::{AtomEnum, ConnectionExt};

        let (connection, index) = x11rb::connect(None).ok()?;
        let screen = connection.setup().roots.get(index)?;
        let work_area = || {
            let name = connection.intern_atom(true, b"_NET_WORKAREA").ok()?.reply().ok()?.atom;
            let area = connection.get_property(false, screen.root, name, AtomEnum::CARDINAL, 2, 2).ok()?;
            let area = area.reply().ok()?;
            let mut sides = area.value32()?;
            Some(vec2(sides.next()? as f32, sides.next()? as f32))
        };
        let pixels =
            work_area().unwrap_or(vec2(screen.width_in_pixels.into(), screen.height_in_pixels.into()));
        let resources = x11rb::resource_manager::new_from_default(&connection).ok()?;
        let dots_an_inch = resources.get_value::<u32>("Xft.dpi", "").ok().flatten().filter(|dots| *dots > 0);
        let scale = dots_an_inch.map_or(1.0, |dots| dots as f32 / 96.0);
        Some(Self { room: pixels / scale, scale })
    }

    #[cfg(windows)]
    pub fn main() -> Option<Self> {
        use std::ptr::null_mut;

        use windows_sys::Win32::Foundation::RECT;
        use windows_sys::Win32::Graphics::Gdi::{GetDC, GetDeviceCaps, LOGPIXELSX, ReleaseDC};
        use windows_sys::Win32::UI::WindowsAndMessaging::{SPI_GETWORKAREA, SystemParametersInfoW};

        let mut area = RECT::default();
        // SAFETY: the work area is written to a rectangle, and the screen's context is given back.
        let (has_area, dots_an_inch) = unsafe {
            let screen = GetDC(null_mut());
            let dots_an_inch = GetDeviceCaps(screen, LOGPIXELSX as i32);
            ReleaseDC(null_mut(), screen);
            (SystemParametersInfoW(SPI_GETWORKAREA, 0, (&raw mut area).cast(), 0) != 0, dots_an_inch)
        };
        let pixels = vec2((area.right - area.left) as f32, (area.bottom - area.top) as f32);
        let scale = dots_an_inch as f32 / 96.0;
        (has_area && scale > 0.0).then(|| Self { room: pixels / scale, scale })
    }

    #[cfg(target_os = "macos")]
    pub fn main() -> Option<Self> {
        let room = objc2_app_kit::NSScreen::mainScreen(objc2::MainThreadMarker::new()?)?.visibleFrame().size;
        // Hosts count in points here.
        Some(Self { room: vec2(room.width as f32, room.height as f32), scale: 1.0 })
    }
}
