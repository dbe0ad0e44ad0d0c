//! What the plugin can ask of the VST3 host, and the stream that a state travels in.

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::slice;
use std::sync::Mutex;
use std::thread::{self, ThreadId};

use vst3::Class;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

/// A call to the host's component handler.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Call {
    BeginEdit,
    PerformEdit,
    EndEdit,
    /// With its flags.
    Restart(int32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Heard {
    pub call: Call,
    pub thread: ThreadId,
}

pub struct Host {
    name: String,
    pub calls: Mutex<Vec<Heard>>,
}

impl Host {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), calls: Mutex::default() }
    }

    fn hear(&self, call: Call) -> tresult {
        self.calls.lock().unwrap().push(Heard { call, thread: thread::current().id() });
        kResultOk
    }
}

impl Class for Host {
    type Interfaces = (IHostApplication, IComponentHandler);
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
        self.hear(Call::BeginEdit)
    }

    unsafe fn performEdit(&self, _: ParamID, _: ParamValue) -> tresult {
        self.hear(Call::PerformEdit)
    }

    unsafe fn endEdit(&self, _: ParamID) -> tresult {
        self.hear(Call::EndEdit)
    }

    unsafe fn restartComponent(&self, flags: int32) -> tresult {
        self.hear(Call::Restart(flags))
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
