//! One plugin instance as a CLAP host sees it. What is not answered here goes on to the framework.

mod entry;
mod params;
mod ports;
mod timer;

use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicUsize};
use std::sync::{Arc, OnceLock};

use clap_sys::ext::audio_ports::CLAP_EXT_AUDIO_PORTS;
use clap_sys::ext::audio_ports_config::CLAP_EXT_AUDIO_PORTS_CONFIG;
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_host_latency, clap_plugin_latency};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_plugin_params};
use clap_sys::ext::render::{CLAP_EXT_RENDER, clap_plugin_render, clap_plugin_render_mode};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail, clap_plugin_tail};
use clap_sys::ext::timer_support::CLAP_EXT_TIMER_SUPPORT;
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use nice_plug::wrapper::clap::Wrapper;

use super::{Link, bus_names};
use crate::{Unpan, Variant};
use timer::{TIMER, Timer};

static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };
static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };
static RENDER: clap_plugin_render =
    clap_plugin_render { has_hard_realtime_requirement: Some(needs_real_time), set: Some(set_render_mode) };

#[repr(C)]
struct Layer {
    /// What the host holds: the framework's, with some functions replaced. The framework finds itself by
    /// `plugin_data`, so its functions and extensions take a pointer to this as well.
    plugin: clap_plugin,
    framework: clap_plugin,
    params: Option<clap_plugin_params>,
    host: *const clap_host,
    link: Arc<Link>,
    port_names: fn(bool) -> Vec<&'static str>,
    layout: AtomicUsize,
    tail_notice: OnceLock<Notice>,
    latency_notice: OnceLock<Notice>,
    /// The tail that the host can know of.
    known_tail: AtomicU32,
    timer: OnceLock<Option<Timer>>,
}

/// A function of one of the host's extensions.
#[derive(Clone, Copy)]
struct Notice(*const clap_host, Option<unsafe extern "C" fn(*const clap_host)>);

// SAFETY: CLAP's host may be reached from any thread. Each notice is sent on the one that its extension names.
unsafe impl Send for Notice {}
unsafe impl Sync for Notice {}

impl Notice {
    fn send(&self) {
        // SAFETY: the host outlives the plugin and its editor.
        self.1.inspect(|function| unsafe { function(self.0) });
    }
}

impl Layer {
    /// # Safety
    /// `host` is valid until it destroys the plugin.
    unsafe fn create<V: Variant>(host: *const clap_host) -> *const clap_plugin {
        // SAFETY: as promised.
        let (link, wrapper) = Link::offer::<V, _>(|| unsafe { Wrapper::<Unpan<V>>::new(host) });
        let framework = *wrapper.clap_plugin.borrow();
        // The framework's `destroy` takes this reference back.
        let _ = Arc::into_raw(wrapper);
        let plugin = clap_plugin {
            init: Some(init),
            destroy: Some(destroy),
            activate: Some(activate),
            process: Some(process),
            get_extension: Some(get_extension),
            ..framework
        };
        let (layout, tail_notice, latency_notice, known_tail, timer) = Default::default();
        let port_names = bus_names::<V>;
        let layer = Self {
            plugin,
            framework,
            // SAFETY: it has just been made.
            params: unsafe { params::extension(&framework) },
            host,
            link,
            port_names,
            layout,
            tail_notice,
            latency_notice,
            known_tail,
            timer,
        };
        Box::into_raw(Box::new(layer)).cast()
    }

    /// # Safety
    /// `plugin` came from [`Layer::create`], and is not destroyed during `'a`.
    unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: the plugin is the layer's first field.
        unsafe { &*plugin.cast() }
    }

    /// # Safety
    /// `id` names an extension of type `T`.
    unsafe fn host_extension<T>(&self, id: &CStr) -> Option<&T> {
        // SAFETY: the host is valid, and gives that extension or null.
        unsafe { (*self.host).get_extension.and_then(|get| get(self.host, id.as_ptr()).cast::<T>().as_ref()) }
    }

    /// # Safety
    /// As for [`Layer::host_extension`].
    unsafe fn notice<T>(
        &self,
        id: &CStr,
        pick: fn(&T) -> Option<unsafe extern "C" fn(*const clap_host)>,
    ) -> Notice {
        // SAFETY: as promised.
        Notice(self.host, unsafe { self.host_extension(id) }.and_then(pick))
    }
}

// SAFETY, for all that follows: CLAP has the host pass the plugin that it was given, and other pointers that are
// valid or null. The framework's functions ask no more than that.
unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    unsafe {
        let layer = Layer::of(plugin);
        if !(*layer.host).name.is_null() {
            layer.link.meet_host(&CStr::from_ptr((*layer.host).name).to_string_lossy());
            layer.timer.get_or_init(|| Timer::start(layer));
        }
        layer.tail_notice.get_or_init(|| layer.notice(CLAP_EXT_TAIL, |tail: &clap_host_tail| tail.changed));
        let latency = layer.notice(CLAP_EXT_LATENCY, |latency: &clap_host_latency| latency.changed);
        layer.latency_notice.get_or_init(|| latency);
        let unsaved = layer.notice(CLAP_EXT_STATE, |state: &clap_host_state| state.mark_dirty);
        layer.link.on_unsaved(move || unsaved.send());
        layer.framework.init.is_some_and(|init| init(plugin))
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    unsafe {
        Layer::of(plugin).framework.destroy.inspect(|destroy| destroy(plugin));
        drop(Box::from_raw(plugin.cast::<Layer>().cast_mut()));
    }
}

/// The framework would answer a new latency with another restart, although this is where CLAP lets it change.
unsafe extern "C" fn activate(plugin: *const clap_plugin, rate: f64, shortest: u32, longest: u32) -> bool {
    let layer = unsafe { Layer::of(plugin) };
    let latency_before = layer.link.latency.load(Relaxed);
    let is_active =
        layer.framework.activate.is_some_and(|activate| unsafe { activate(plugin, rate, shortest, longest) });
    if layer.link.latency.load(Relaxed) != latency_before {
        layer.latency_notice.get().inspect(|notice| notice.send());
    }
    is_active
}

unsafe extern "C" fn process(plugin: *const clap_plugin, block: *const clap_process) -> clap_process_status {
    let layer = unsafe { Layer::of(plugin) };
    let (Some(process), Some(buffers)) = (layer.framework.process, unsafe { block.as_ref() }) else {
        return CLAP_PROCESS_ERROR;
    };
    let status = layer.link.lend(unsafe { ports::wiring(buffers) }, || unsafe { process(plugin, block) });
    let tail = layer.link.tail.load(Relaxed);
    if tail != layer.known_tail.load(Relaxed) {
        layer.known_tail.store(tail, Relaxed);
        layer.tail_notice.get().inspect(|notice| notice.send());
    }
    status
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    let layer = unsafe { Layer::of(plugin) };
    let ours: [(&CStr, *const c_void); 7] = [
        (CLAP_EXT_AUDIO_PORTS, ptr::from_ref(&ports::PORTS).cast()),
        (CLAP_EXT_AUDIO_PORTS_CONFIG, ptr::from_ref(&ports::CONFIGS).cast()),
        (CLAP_EXT_LATENCY, ptr::from_ref(&LATENCY).cast()),
        (CLAP_EXT_PARAMS, layer.params.as_ref().map_or(ptr::null(), ptr::from_ref).cast()),
        (CLAP_EXT_RENDER, ptr::from_ref(&RENDER).cast()),
        (CLAP_EXT_TAIL, ptr::from_ref(&TAIL).cast()),
        (CLAP_EXT_TIMER_SUPPORT, ptr::from_ref(&TIMER).cast()),
    ];
    match ours.into_iter().find(|(name, _)| !id.is_null() && *name == unsafe { CStr::from_ptr(id) }) {
        Some((_, extension)) => extension,
        None => layer.framework.get_extension.map_or(ptr::null(), |get| unsafe { get(plugin, id) }),
    }
}

extern "C" fn needs_real_time(_: *const clap_plugin) -> bool {
    false
}

/// The sound is the same in both modes. The framework would ask for a restart, which leaves a gap in a bounce.
extern "C" fn set_render_mode(_: *const clap_plugin, _: clap_plugin_render_mode) -> bool {
    true
}

unsafe extern "C" fn latency(plugin: *const clap_plugin) -> u32 {
    unsafe { Layer::of(plugin) }.link.latency.load(Relaxed)
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    let layer = unsafe { Layer::of(plugin) };
    let tail = layer.link.tail.load(Relaxed);
    layer.known_tail.store(tail, Relaxed);
    tail
}
