//! What a VST3 host finds in the library: its entry points and the factory of the two plugins.

use std::ffi::c_void;

use nice_plug::wrapper::setup_logger;
use nice_plug::wrapper::vst3::PluginInfo;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

use super::Layer;
use crate::{Insert, Unpan, Variant, WithStems};

#[unsafe(no_mangle)]
extern "system" fn GetPluginFactory() -> *mut c_void {
    setup_logger::<Unpan<Insert>>();
    // Hosts that load one plugin from a bundle take the first.
    let factory = ComWrapper::new(Factory([Product::of::<Insert>(), Product::of::<WithStems>()]));
    factory.to_com_ptr::<IPluginFactory>().map_or(std::ptr::null_mut(), |factory| factory.into_raw().cast())
}

/// Each system has its own names for the two functions that a host calls on loading and unloading.
macro_rules! export_module_functions {
    ($enter:ident($($module:ty)?), $exit:ident) => {
        #[unsafe(no_mangle)]
        extern "system" fn $enter($(_: $module)?) -> bool {
            true
        }

        #[unsafe(no_mangle)]
        extern "system" fn $exit() -> bool {
            true
        }
    };
}

cfg_select! {
    windows => { export_module_functions!(InitDll(), ExitDll); }
    target_os = "macos" => { export_module_functions!(bundleEntry(*mut c_void), bundleExit); }
    _ => { export_module_functions!(ModuleEntry(*mut c_void), ModuleExit); }
}

struct Product {
    info: PluginInfo,
    make: fn() -> Option<vst3::ComPtr<FUnknown>>,
}

impl Product {
    fn of<V: Variant>() -> Self {
        let make = || ComWrapper::new(Layer::<V>::new()).to_com_ptr();
        Self { info: PluginInfo::for_plugin::<Unpan<V>>(), make }
    }
}

struct Factory([Product; 2]);

impl Class for Factory {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

impl Factory {
    /// # Safety
    /// `answer` is null, or may be written.
    unsafe fn describe<T>(&self, index: int32, answer: *mut T, part: fn(&PluginInfo) -> T) -> tresult {
        let Some(product) = self.0.get(index as usize).filter(|_| !answer.is_null()) else {
            return kInvalidArgument;
        };
        // SAFETY: it is not null.
        unsafe { answer.write(part(&product.info)) };
        kResultOk
    }
}

// SAFETY, for all that follows: VST3 has the host pass pointers that are valid or null.
impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        unsafe { self.describe(0, info, PluginInfo::create_factory_info) }
    }

    unsafe fn countClasses(&self) -> int32 {
        self.0.len() as int32
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        unsafe { self.describe(index, info, PluginInfo::create_class_info) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        made: *mut *mut c_void,
    ) -> tresult {
        let class = unsafe { class.cast::<[u8; 16]>().as_ref() };
        let product = self.0.iter().find(|product| Some(product.info.cid) == class);
        match product.filter(|_| !interface.is_null() && !made.is_null()).and_then(|product| (product.make)())
        {
            Some(plugin) => unsafe {
                ((*(*plugin.as_ptr()).vtbl).queryInterface)(plugin.as_ptr(), interface.cast(), made)
            },
            None => kInvalidArgument,
        }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: int32, info: *mut PClassInfo2) -> tresult {
        unsafe { self.describe(index, info, PluginInfo::create_class_info_2) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: int32, info: *mut PClassInfoW) -> tresult {
        unsafe { self.describe(index, info, PluginInfo::create_class_info_unicode) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}
