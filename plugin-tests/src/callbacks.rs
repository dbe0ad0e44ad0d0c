//! What the plugin can ask of this host.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::tail::{HostTail, HostTailImpl};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_host::prelude::*;

pub struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Requests;
    type MainThread<'a> = Thread<'a>;
    type AudioProcessor<'a> = Thread<'a>;

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Requests) {
        builder
            .register::<HostGui>()
            .register::<HostLatency>()
            .register::<HostTail>()
            .register::<HostThreadCheck>();
    }
}

#[derive(Default)]
pub struct Requests {
    pub restart: AtomicBool,
    pub callback: AtomicBool,
    pub restarts: AtomicU32,
    pub latency_notices: AtomicU32,
    pub tail_notices: AtomicU32,
    /// One thread plays both of CLAP's roles. This says which it has now.
    pub in_audio_call: AtomicBool,
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {
        self.restart.store(true, Relaxed);
        self.restarts.fetch_add(1, Relaxed);
    }

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.callback.store(true, Relaxed);
    }
}

impl HostThreadCheckImpl for Requests {
    fn is_main_thread(&self) -> bool {
        !self.is_audio_thread()
    }

    fn is_audio_thread(&self) -> bool {
        self.in_audio_call.load(Relaxed)
    }
}

/// The windows are not this host's, so it can do nothing to them.
impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, _: GuiSize) -> Result<(), HostError> {
        Err(HostError::Message("the size is fixed"))
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _was_destroyed: bool) {}
}

/// The main thread, or the audio thread.
pub struct Thread<'a>(pub &'a Requests);

impl<'a> MainThreadHandler<'a> for Thread<'a> {}

impl<'a> AudioProcessorHandler<'a> for Thread<'a> {}

impl HostTailImpl for Thread<'_> {
    fn changed(&mut self) {
        self.0.tail_notices.fetch_add(1, Relaxed);
    }
}

impl HostLatencyImpl for Thread<'_> {
    fn changed(&self) {
        self.0.latency_notices.fetch_add(1, Relaxed);
    }
}

/// Clears a request, and says whether it had been made.
pub fn take(request: &AtomicBool) -> bool {
    request.load(Relaxed) && request.swap(false, Relaxed)
}
