//! Keeps frames coming on macOS.

use std::time::Duration;

use nice_plug_egui::baseview::WindowContext;
use objc2::rc::Retained;
use objc2::runtime::{AnyClass, AnyObject, Imp, NSObject, Sel};
use objc2::{AnyThread, DefinedClass, define_class, ffi, msg_send, sel};
use objc2_foundation::{NSDate, NSRunLoop, NSRunLoopMode, NSTimer};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};

const FRAME_SECONDS: f64 = 1.0 / 60.0;

/// For while the window is being built, which is before the framework asks for its display link.
pub fn prepare(window: &WindowContext, egui: &egui::Context) {
    // The framework forgets a request for an immediate frame that is made during a frame, and egui then asks for no
    // later one. With any delay at all, the request arrives after the frame.
    let waker = window.waker();
    egui.set_request_repaint_callback(move |request| {
        waker.request_redraw_after(request.delay.max(Duration::from_millis(1)));
    });

    if let Ok(RawWindowHandle::AppKit(handle)) = window.window_handle().map(|handle| handle.as_raw()) {
        // SAFETY: the handle is a live view.
        lend_display_link(unsafe { handle.ns_view.cast::<AnyObject>().as_ref() }.class());
    }
}

/// Views have had display links only since macOS 14. The class is the framework's, made for this one view.
fn lend_display_link(class: &AnyClass) {
    type Method = extern "C-unwind" fn(&AnyObject, Sel, &AnyObject, Sel) -> *mut TimerLink;
    let selector = sel!(displayLinkWithTarget:selector:);
    if !class.responds_to(selector) {
        // SAFETY: the function, the selector and the type string agree.
        unsafe {
            let method = std::mem::transmute::<Method, Imp>(make_link);
            ffi::class_addMethod(std::ptr::from_ref(class).cast_mut(), selector, method, c"@@:@:".as_ptr());
        }
    }
}

extern "C-unwind" fn make_link(_: &AnyObject, _: Sel, target: &AnyObject, action: Sel) -> *mut TimerLink {
    // SAFETY: the action takes its sender and ignores it, so a timer will do. `init` is NSObject's.
    Retained::autorelease_return(unsafe {
        let timer = NSTimer::timerWithTimeInterval_target_selector_userInfo_repeats(
            FRAME_SECONDS,
            target,
            action,
            None,
            true,
        );
        msg_send![super(TimerLink::alloc().set_ivars(timer)), init]
    })
}

define_class!(
    /// As much of a `CADisplayLink` as the framework uses.
    // SAFETY: NSObject asks nothing of a subclass, and each signature is `CADisplayLink`'s.
    #[unsafe(super(NSObject))]
    #[ivars = Retained<NSTimer>]
    struct TimerLink;

    impl TimerLink {
        #[unsafe(method(addToRunLoop:forMode:))]
        fn add(&self, run_loop: &NSRunLoop, mode: &NSRunLoopMode) {
            // SAFETY: it is the run loop of this thread.
            unsafe { run_loop.addTimer_forMode(self.ivars(), mode) };
        }

        #[unsafe(method(setPaused:))]
        fn set_paused(&self, is_paused: bool) {
            let next = if is_paused { NSDate::distantFuture() } else { NSDate::date() };
            self.ivars().setFireDate(&next);
        }

        #[unsafe(method(invalidate))]
        fn invalidate(&self) {
            self.ivars().invalidate();
        }
    }
);
