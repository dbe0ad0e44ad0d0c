//! What a CLAP host finds in the library: its entry point and the factory of the three plugins.

use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::sync::LazyLock;

use clap_sys::entry::clap_plugin_entry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::version::CLAP_VERSION;
use nice_plug::wrapper::clap::PluginDescriptor;
use nice_plug::wrapper::setup_logger;

use super::Layer;
use crate::{Insert, Remix, Unpan, Variant, WithStems};

#[unsafe(export_name = "clap_entry")]
static ENTRY: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(get_factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(count),
    get_plugin_descriptor: Some(describe),
    create_plugin: Some(create),
};

/// Hosts that load one plugin from a bundle take the first.
static PRODUCTS: LazyLock<[Product; 3]> =
    LazyLock::new(|| [Product::of::<Insert>(), Product::of::<WithStems>(), Product::of::<Remix>()]);

struct Product {
    descriptor: PluginDescriptor,
    make: unsafe fn(*const clap_host) -> *const clap_plugin,
}

impl Product {
    fn of<V: Variant>() -> Self {
        Self { descriptor: PluginDescriptor::for_plugin::<Unpan<V>>(), make: Layer::create::<V> }
    }
}

extern "C" fn init(_path: *const c_char) -> bool {
    setup_logger::<Unpan<Insert>>();
    true
}

extern "C" fn deinit() {}

// SAFETY, for all that follows: CLAP has the host pass pointers that are valid or null.
unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    let is_ours = !id.is_null() && unsafe { CStr::from_ptr(id) } == CLAP_PLUGIN_FACTORY_ID;
    if is_ours { ptr::from_ref(&FACTORY).cast() } else { ptr::null() }
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    PRODUCTS.len() as u32
}

extern "C" fn describe(_: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    PRODUCTS.get(index as usize).map_or(ptr::null(), |product| product.descriptor.clap_plugin_descriptor())
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    if host.is_null() || id.is_null() {
        return ptr::null();
    }
    let product =
        PRODUCTS.iter().find(|product| product.descriptor.clap_id() == unsafe { CStr::from_ptr(id) });
    product.map_or(ptr::null(), |product| unsafe { (product.make)(host) })
}
