//! A place in a Linux host's run loop, by which any thread can have the host's UI thread call in.

use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::rc::Rc;
use std::sync::Arc;

use vst3::Steinberg::Linux::{FileDescriptor, IEventHandler, IEventHandlerTrait, IRunLoop, IRunLoopTrait};
use vst3::Steinberg::kResultOk;
use vst3::{Class, ComPtr, ComWrapper};

use super::ui_thread::{Ring, UiThread};

/// Make it and drop it on the UI thread.
pub struct Doorbell {
    run_loop: ComPtr<IRunLoop>,
    listener: ComPtr<IEventHandler>,
    ui_thread: Arc<UiThread>,
    ring: Option<Arc<Ring>>,
}

impl Doorbell {
    /// At each ring, `ui_thread`'s errands run, and then `also`. `None` if the host refuses.
    pub fn fit(
        run_loop: ComPtr<IRunLoop>,
        ui_thread: &Arc<UiThread>,
        also: impl Fn() + 'static,
    ) -> Option<Self> {
        // Ardour watches only sockets.
        let (button, bell) = UnixStream::pair().ok()?;
        button.set_nonblocking(true).and(bell.set_nonblocking(true)).ok()?;
        let descriptor = bell.as_raw_fd();
        let listener = Listener { bell, ui_thread: ui_thread.clone(), also: Rc::new(also) };
        let listener = ComWrapper::new(listener).to_com_ptr::<IEventHandler>()?;
        // SAFETY: the listener and its socket live until `drop` has taken them out again.
        if unsafe { run_loop.registerEventHandler(listener.as_ptr(), descriptor) } != kResultOk {
            return None;
        }
        // A full socket is ringing already.
        let ring: Arc<Ring> = Arc::new(move || drop((&button).write(&[0])));
        ui_thread.fit_doorbell(&ring);
        Some(Self { run_loop, listener, ui_thread: ui_thread.clone(), ring: Some(ring) })
    }
}

impl Drop for Doorbell {
    fn drop(&mut self) {
        // SAFETY: `fit` registered it.
        unsafe { self.run_loop.unregisterEventHandler(self.listener.as_ptr()) };
        self.ring = None;
        // These may have rung here alone.
        self.ui_thread.serve();
    }
}

struct Listener {
    bell: UnixStream,
    ui_thread: Arc<UiThread>,
    also: Rc<dyn Fn()>,
}

impl Class for Listener {
    type Interfaces = (IEventHandler,);
}

impl IEventHandlerTrait for Listener {
    unsafe fn onFDIsSet(&self, _: FileDescriptor) {
        while (&self.bell).read(&mut [0; 64]).is_ok_and(|count| count > 0) {}
        // The host may close the editor during an errand, which frees this listener.
        let (ui_thread, also) = (self.ui_thread.clone(), self.also.clone());
        ui_thread.serve();
        also();
    }
}
