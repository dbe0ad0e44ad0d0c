//! The host's ear for edits and notices. The framework is given this in its place, so all of them pass through it.

use std::sync::{Arc, Mutex, PoisonError};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{int32, kResultOk, tresult};
use vst3::{Class, ComPtr};

use super::ui_thread::UiThread;

#[derive(Clone)]
pub struct Handler {
    host: Arc<Mutex<Option<ComPtr<IComponentHandler>>>>,
    pub ui_thread: Arc<UiThread>,
}

impl Handler {
    pub fn new() -> Self {
        Self { host: Arc::default(), ui_thread: Arc::new(UiThread::new()) }
    }

    pub fn set_host(&self, host: Option<ComPtr<IComponentHandler>>) {
        *self.host.lock().unwrap_or_else(PoisonError::into_inner) = host;
    }

    /// Makes a call on the UI thread, if the host still listens by then.
    pub fn tell(&self, call: impl FnOnce(ComPtr<IComponentHandler>) -> tresult + Send + 'static) -> tresult {
        let host = self.host.clone();
        self.ui_thread.run(move || {
            // A copy, since the host may call back in.
            let host = host.lock().unwrap_or_else(PoisonError::into_inner).clone();
            host.map(call);
        });
        kResultOk
    }

    pub fn mark_unsaved(&self) {
        // SAFETY: it takes no pointer.
        self.tell(|host| {
            host.cast::<IComponentHandler2>().map_or(kResultOk, |host| unsafe { host.setDirty(1) })
        });
    }
}

impl Class for Handler {
    type Interfaces = (IComponentHandler,);
}

// SAFETY, for all that follows: none takes a pointer.
impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.tell(move |host| unsafe { host.beginEdit(id) })
    }

    unsafe fn performEdit(&self, id: ParamID, value: ParamValue) -> tresult {
        self.tell(move |host| unsafe { host.performEdit(id, value) })
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.tell(move |host| unsafe { host.endEdit(id) })
    }

    unsafe fn restartComponent(&self, flags: int32) -> tresult {
        self.tell(move |host| unsafe { host.restartComponent(flags) })
    }
}
