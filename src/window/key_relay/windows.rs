//! The framework takes its window's keys out of the host's message loop with a hook. A second hook, which
//! Windows calls first because it is the newer, posts a copy of each key to the host's window.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::error::Error;
use std::{io, ptr};

use raw_window_handle::RawWindowHandle;
use windows_sys::Win32::Foundation::{LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{GetKeyState, VK_CONTROL, VK_Y, VK_Z};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CallNextHookEx, GetParent, HC_ACTION, HHOOK, MSG, PM_REMOVE, PostMessageW, SetWindowsHookExW,
    UnhookWindowsHookEx, WH_GETMESSAGE, WM_KEYDOWN, WM_KEYUP,
};

thread_local! {
    /// Set while there are windows.
    static HOOK: Cell<HHOOK> = const { Cell::new(ptr::null_mut()) };
    /// Each open editor's window, and whether text is being typed into it.
    static WINDOWS: RefCell<BTreeMap<isize, bool>> = const { RefCell::new(BTreeMap::new()) };
}

pub struct KeyRelay(isize);

impl KeyRelay {
    pub fn new(window: RawWindowHandle) -> Result<Self, Box<dyn Error>> {
        let RawWindowHandle::Win32(window) = window else { return Err("not a Windows window".into()) };
        if HOOK.get().is_null() {
            // SAFETY: the hook is taken off before the last window is gone, and so before the library is.
            HOOK.set(unsafe { SetWindowsHookExW(WH_GETMESSAGE, Some(hook), ptr::null_mut(), GetCurrentThreadId()) });
        }
        if HOOK.get().is_null() {
            return Err(io::Error::last_os_error().into());
        }
        let relay = Self(window.hwnd.get());
        relay.relay(false).map(|()| relay)
    }

    /// Says whose the keys are from now on.
    pub fn relay(&self, is_typing: bool) -> Result<(), Box<dyn Error>> {
        WINDOWS.with_borrow_mut(|windows| windows.insert(self.0, is_typing));
        Ok(())
    }
}

impl Drop for KeyRelay {
    fn drop(&mut self) {
        if WINDOWS.with_borrow_mut(|windows| windows.remove(&self.0).is_some() && windows.is_empty()) {
            // SAFETY: it is the hook that `new` set.
            unsafe { UnhookWindowsHookEx(HOOK.replace(ptr::null_mut())) };
        }
    }
}

unsafe extern "system" fn hook(code: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    // SAFETY: with this code, Windows passes a message. The functions check the window handles themselves.
    unsafe {
        if code == HC_ACTION as i32 && removal & PM_REMOVE as WPARAM != 0 {
            let MSG { hwnd, message: kind, wParam, lParam, .. } = *(message as *const MSG);
            let is_history_key = matches!(wParam as u16, VK_Y | VK_Z) && GetKeyState(VK_CONTROL.into()) < 0;
            if matches!(kind, WM_KEYDOWN | WM_KEYUP)
                && !is_history_key
                && WINDOWS.with_borrow(|windows| windows.get(&(hwnd as isize)) == Some(&false))
            {
                PostMessageW(GetParent(hwnd), kind, wParam, lParam);
            }
        }
        CallNextHookEx(ptr::null_mut(), code, removal, message)
    }
}
