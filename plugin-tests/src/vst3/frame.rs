//! The VST3 host's window and, for Linux, its run loop.

use std::sync::Mutex;

use vst3::Steinberg::Linux::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef};

#[derive(Default)]
pub struct Frame {
    /// The size that the editor last asked for.
    pub wanted_size: Mutex<Option<ViewRect>>,
    pub watched: Mutex<Vec<(ComPtr<IEventHandler>, FileDescriptor)>>,
}

impl Frame {
    /// Waits up to `milliseconds` for a descriptor to become readable, and calls the handlers of those that are.
    #[cfg(target_os = "linux")]
    pub fn turn(&self, milliseconds: i32) {
        let watched = self.watched.lock().unwrap().clone();
        let mut polled: Vec<_> = watched
            .iter()
            .map(|(_, fd)| libc::pollfd { fd: *fd, events: libc::POLLIN, revents: 0 })
            .collect();
        // SAFETY: the count is the list's own, and each handler gets the descriptor that it came with.
        unsafe {
            libc::poll(polled.as_mut_ptr(), polled.len() as _, milliseconds);
            for ((handler, fd), _) in watched.iter().zip(polled).filter(|(_, polled)| polled.revents != 0) {
                handler.onFDIsSet(*fd);
            }
        }
    }
}

impl Class for Frame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

// SAFETY, for all that follows: the plugin is Unpan's own build, and passes valid pointers.
impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, _: *mut IPlugView, size: *mut ViewRect) -> tresult {
        *self.wanted_size.lock().unwrap() = Some(unsafe { *size });
        kResultOk
    }
}

impl IRunLoopTrait for Frame {
    unsafe fn registerEventHandler(&self, handler: *mut IEventHandler, fd: FileDescriptor) -> tresult {
        self.watched.lock().unwrap().push((unsafe { ComRef::from_raw_unchecked(handler) }.to_com_ptr(), fd));
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        self.watched.lock().unwrap().retain(|(watched, _)| watched.as_ptr() != handler);
        kResultOk
    }

    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: TimerInterval) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}
