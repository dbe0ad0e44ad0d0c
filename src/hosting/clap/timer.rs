//! Calls the plugin back on the main thread, in a host that ignores the request for it.

use clap_sys::ext::timer_support::{
    CLAP_EXT_TIMER_SUPPORT, clap_host_timer_support, clap_plugin_timer_support,
};
use clap_sys::host::clap_host;
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;

use super::Layer;

const PERIOD_MS: u32 = 50;

pub(super) static TIMER: clap_plugin_timer_support = clap_plugin_timer_support { on_timer: Some(on_timer) };

/// Runs until it is dropped, which must be on the main thread.
pub(super) struct Timer {
    host: *const clap_host,
    timers: clap_host_timer_support,
    id: clap_id,
}

impl Timer {
    /// `None` in a host that needs no timer, or has none.
    pub fn start(layer: &Layer) -> Option<Self> {
        if !layer.link.quirks().ignores_callback_requests {
            return None;
        }
        let (host, mut id) = (layer.host, 0);
        // SAFETY: the id names that type, and the layer's host is valid.
        unsafe {
            let timers: clap_host_timer_support = *layer.host_extension(CLAP_EXT_TIMER_SUPPORT)?;
            timers.register_timer?(host, PERIOD_MS, &mut id).then(|| Self { host, timers, id })
        }
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        // SAFETY: the host outlives the layer, which owns this.
        self.timers.unregister_timer.inspect(|unregister| _ = unsafe { unregister(self.host, self.id) });
    }
}

unsafe extern "C" fn on_timer(plugin: *const clap_plugin, _: clap_id) {
    // SAFETY: the host passes the plugin that it was given, on the main thread.
    unsafe { Layer::of(plugin).framework.on_main_thread.inspect(|call| call(plugin)) };
}
