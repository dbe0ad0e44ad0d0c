//! What a VST3 host finds in the library: its entry points and the factory of the three plugins.

use std::ffi::c_void;
use std::sync::{Mutex, MutexGuard, PoisonError};

use nice_plug::wrapper::setup_logger;
use nice_plug::wrapper::vst3::PluginInfo;
use vst3::Steinberg::Linux::IRunLoop;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::Layer;
use crate::{Insert, Remix, Unpan, Variant, WithStems};

#[unsafe(no_mangle)]
extern "system" fn GetPluginFactory() -> *mut c_void {
    setup_logger::<Unpan<Insert>>();
    // Hosts that load one plugin from a bundle take the first.
    let products = [Product::of::<Insert>(), Product::of::<WithStems>(), Product::of::<Remix>()];
    let factory = ComWrapper::new(Factory { products, run_loop: Mutex::default() });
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
    make: fn(Option<ComPtr<IRunLoop>>) -> Option<ComPtr<FUnknown>>,
}

impl Product {
    fn of<V: Variant>() -> Self {
        let make = |run_loop| ComWrapper::new(Layer::<V>::new(run_loop)).to_com_ptr();
        Self { info: PluginInfo::for_plugin::<Unpan<V>>(), make }
    }
}

struct Factory {
    products: [Product; 3],
    run_loop: Mutex<Option<ComPtr<IRunLoop>>>,
}

impl Class for Factory {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

impl Factory {
    fn run_loop(&self) -> MutexGuard<'_, Option<ComPtr<IRunLoop>>> {
        self.run_loop.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// # Safety
    /// `answer` is null, or may be written.
    unsafe fn describe<T>(&self, index: int32, answer: *mut T, part: fn(&PluginInfo) -> T) -> tresult {
        let Some(product) = self.products.get(index as usize).filter(|_| !answer.is_null()) else {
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
        self.products.len() as int32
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
        let product = self.products.iter().find(|product| Some(product.info.cid) == class);
        let product = product.filter(|_| !interface.is_null() && !made.is_null());
        match product.and_then(|product| (product.make)(self.run_loop().clone())) {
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

    unsafe fn setHostContext(&self, host: *mut FUnknown) -> tresult {
        *self.run_loop() = unsafe { ComRef::from_raw(host) }.and_then(|host| host.cast());
        kResultOk
    }
}
