//! The VST3 on Windows: its sound, and its editor in a window of this host's.
//!
//! Prints a line for each thing that a test waits for, and ends with standard input.

use std::mem::zeroed;
use std::path::Path;
use std::ptr::{null, null_mut};
use std::time::Duration;
use std::{io, thread};

use anyhow::{Result, ensure};
use unpan_host::signal::{after, level_db, tone};
use unpan_host::vst3::Vst3;
use vst3::Steinberg::{IPlugViewTrait, ViewRect, kPlatformTypeHWND, kResultOk};
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::UI::HiDpi::{DPI_AWARENESS_CONTEXT_SYSTEM_AWARE, SetProcessDpiAwarenessContext};
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

pub fn run(library: &Path) -> Result<()> {
    // SAFETY: each call is as Windows and VST3 describe it, and the window outlives the view.
    unsafe {
        let is_aware = SetProcessDpiAwarenessContext(DPI_AWARENESS_CONTEXT_SYSTEM_AWARE) != 0;
        ensure!(is_aware, "how this host meets the display scale was chosen for it");
        let plugin = Vst3::load(library, "Unpan", "unpan-host")?;
        plugin.start()?;
        report_sound(&plugin)?;

        let (view, mut size) = (plugin.view()?, zeroed::<ViewRect>());
        view.getSize(&mut size);
        let class = w!("unpan-host");
        RegisterClassW(&WNDCLASSW { lpfnWndProc: Some(on_message), lpszClassName: class, ..zeroed() });
        let (style, none) = (WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN, null_mut());
        let window =
            CreateWindowExW(0, class, class, style, 0, 0, size.right, size.bottom, none, none, none, null());
        ensure!(view.attached(window, kPlatformTypeHWND) == kResultOk, "the editor does not open");

        let input = thread::spawn(|| io::copy(&mut io::stdin(), &mut io::sink()));
        let mut message = zeroed();
        while !input.is_finished() {
            if PeekMessageW(&mut message, none, 0, 0, PM_REMOVE) != 0 {
                TranslateMessage(&message);
                DispatchMessageW(&message);
            } else {
                thread::sleep(Duration::from_millis(5));
            }
            if let Some(mut size) = plugin.take_wanted_size() {
                SetWindowPos(window, none, 0, 0, size.right, size.bottom, SWP_NOZORDER);
                view.onSize(&mut size);
            }
        }
        view.getSize(&mut size);
        println!("size {} {}", size.right, size.bottom);
        view.removed();
        DestroyWindow(window);
        report_sound(&plugin)?;
        println!("mix {}", plugin.state()?["params"]["mix"]["f32"]);
    }
    Ok(())
}

/// How much louder a centered sound comes out than it went in, in dB.
fn report_sound(plugin: &Vst3) -> Result<()> {
    let centered = tone(1000.0, [0.5; 2], 48_000);
    println!("gain {:.1}", level_db(&after(&plugin.play(&[&centered])?, 24_000)) - level_db(&centered));
    Ok(())
}

unsafe extern "system" fn on_message(window: HWND, message: u32, key: WPARAM, details: LPARAM) -> LRESULT {
    if message == WM_KEYDOWN {
        println!("key {key}");
    }
    // SAFETY: it gets what Windows gave.
    unsafe { DefWindowProcW(window, message, key, details) }
}
