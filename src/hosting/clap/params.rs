//! What the framework leaves out of the description of a CLAP parameter.

use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_IS_ENUM, clap_param_info, clap_plugin_params};
use clap_sys::plugin::clap_plugin;

use super::Layer;

/// The framework's extension, with a description of our own.
///
/// # Safety
/// `framework` is the framework's plugin, and has not been destroyed.
pub unsafe fn extension(framework: &clap_plugin) -> Option<clap_plugin_params> {
    // SAFETY: as promised.
    Some(clap_plugin_params { get_info: Some(describe), ..unsafe { of_framework(framework) }? })
}

/// # Safety
/// As for [`extension`].
unsafe fn of_framework(framework: &clap_plugin) -> Option<clap_plugin_params> {
    // SAFETY: the id names that type.
    unsafe {
        framework.get_extension?(framework, CLAP_EXT_PARAMS.as_ptr()).cast::<clap_plugin_params>().as_ref()
    }
    .copied()
}

unsafe extern "C" fn describe(plugin: *const clap_plugin, index: u32, info: *mut clap_param_info) -> bool {
    // SAFETY: the host passes the plugin that it was given. The framework fills `info`, and refuses a null one.
    unsafe {
        let layer = Layer::of(plugin);
        // The framework panics at the index just past the last.
        let Some(row) = layer.link.params.rows().get(index as usize) else { return false };
        let describe = of_framework(&layer.framework).and_then(|params| params.get_info);
        let is_described = describe.is_some_and(|describe| describe(plugin, index, info));
        if is_described && row.is_choice() {
            (*info).flags |= CLAP_PARAM_IS_ENUM;
        }
        is_described
    }
}
