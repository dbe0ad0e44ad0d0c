//! The screen, as far as it can be known before there is a window.

use egui::{Vec2, vec2};
use unpan_editor::{Layout, Memory};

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
    /// The size and zoom of a first window: the default, as far as it fits. Text shrinks only where it must.
    pub fn fit(&self, layout: Layout) -> (Vec2, f32) {
        let room = self.room - HOST_FRAME;
        let fits = |zoom: &f32| *zoom <= 1.0 && (room - layout.min_size() * *zoom).min_elem() >= 0.0;
        let zoom = Memory::ZOOMS.into_iter().rfind(fits).unwrap_or(Memory::ZOOMS[0]);
        (layout.allowed(layout.default_size().min((room / zoom).floor())), zoom)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_window_fits_a_laptop_and_is_whole_on_a_desktop() {
        // Under a taskbar of 48 points: 1366 × 768, 1920 × 1080 at 150 %, and the same at 100 %.
        for (room, expected_zoom) in [(vec2(1366.0, 720.0), 1.0), (vec2(1280.0, 672.0), 0.9)] {
            let (size, zoom) = Screen { room, scale: 1.0 }.fit(Layout::Full);
            assert!((room - HOST_FRAME - size * zoom).min_elem() >= 0.0, "{size} at {zoom} in {room}");
            assert_eq!(zoom, expected_zoom);
        }
        assert_eq!(
            Screen { room: vec2(1920.0, 1032.0), scale: 1.0 }.fit(Layout::Full),
            (Layout::Full.default_size(), 1.0)
        );
    }
}
