//! What the plugin can ask of the VST3 host, and the stream that a state travels in.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::slice;

use vst3::Class;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

#[derive(Default)]
pub struct Host {
    pub name: String,
    /// The flags of every `restartComponent` since they were taken.
    pub restart_flags: Cell<int32>,
    /// The size that the editor last asked for.
    pub wanted_size: Cell<Option<ViewRect>>,
}

impl Class for Host {
    type Interfaces = (IHostApplication, IComponentHandler, IPlugFrame);
}

// SAFETY, for all that follows: the plugin is Unpan's own build, and passes valid pointers.
impl IHostApplicationTrait for Host {
    unsafe fn getName(&self, name: *mut String128) -> tresult {
        let mut letters = self.name.encode_utf16();
        unsafe { name.write(std::array::from_fn(|_| letters.next().unwrap_or(0))) };
        kResultOk
    }

    unsafe fn createInstance(&self, _: *mut TUID, _: *mut TUID, _: *mut *mut c_void) -> tresult {
        kNotImplemented
    }
}

/// Like Ardour with a control that cannot be automated, it sends no edit back.
impl IComponentHandlerTrait for Host {
    unsafe fn beginEdit(&self, _: ParamID) -> tresult {
        kResultOk
    }

    unsafe fn performEdit(&self, _: ParamID, _: ParamValue) -> tresult {
        kResultOk
    }

    unsafe fn endEdit(&self, _: ParamID) -> tresult {
        kResultOk
    }

    unsafe fn restartComponent(&self, flags: int32) -> tresult {
        self.restart_flags.update(|before| before | flags);
        kResultOk
    }
}

impl IPlugFrameTrait for Host {
    unsafe fn resizeView(&self, _: *mut IPlugView, size: *mut ViewRect) -> tresult {
        self.wanted_size.set(Some(unsafe { *size }));
        kResultOk
    }
}

pub struct Stream(pub RefCell<Cursor<Vec<u8>>>);

impl Class for Stream {
    type Interfaces = (IBStream,);
}

/// # Safety
/// `place` is null, or may be written.
unsafe fn report<T>(place: *mut T, result: std::io::Result<T>) -> tresult {
    let Ok(value) = result else { return kResultFalse };
    if !place.is_null() {
        unsafe { place.write(value) };
    }
    kResultOk
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, bytes: *mut c_void, count: int32, done: *mut int32) -> tresult {
        let bytes = unsafe { slice::from_raw_parts_mut(bytes.cast(), count as usize) };
        unsafe { report(done, self.0.borrow_mut().read(bytes).map(|count| count as int32)) }
    }

    unsafe fn write(&self, bytes: *mut c_void, count: int32, done: *mut int32) -> tresult {
        let bytes = unsafe { slice::from_raw_parts(bytes.cast(), count as usize) };
        unsafe { report(done, self.0.borrow_mut().write(bytes).map(|count| count as int32)) }
    }

    unsafe fn seek(&self, offset: int64, mode: int32, place: *mut int64) -> tresult {
        let from = [SeekFrom::Start(offset as u64), SeekFrom::Current(offset), SeekFrom::End(offset)];
        unsafe { report(place, self.0.borrow_mut().seek(from[mode as usize]).map(|place| place as int64)) }
    }

    unsafe fn tell(&self, place: *mut int64) -> tresult {
        unsafe { report(place, Ok(self.0.borrow().position() as int64)) }
    }
}
