//! One plugin instance as a VST3 host sees it. What is not answered here goes on to the framework.

mod buses;
mod entry;

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

use nice_plug::wrapper::vst3::Wrapper;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef};

use super::Link;
use crate::{Unpan, Variant};
use buses::{Buses, list};

struct Layer<V: Variant> {
    framework: Wrapper<Unpan<V>>,
    link: Arc<Link>,
    buses: Buses<V>,
    handler: Arc<Handler>,
}

/// The host's ear for notices.
#[derive(Default)]
struct Handler(Mutex<Option<ComPtr<IComponentHandler>>>);

impl Handler {
    /// A copy, since the host may call back in during a notice.
    fn get(&self) -> Option<ComPtr<IComponentHandler>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn set(&self, handler: Option<ComPtr<IComponentHandler>>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = handler;
    }
}

impl<V: Variant> Layer<V> {
    fn new() -> Self {
        let (link, framework) = Link::offer(Wrapper::new);
        let handler = Arc::<Handler>::default();
        let listener = handler.clone();
        link.on_unsaved(move || {
            if let Some(handler) = listener.get().and_then(|handler| handler.cast::<IComponentHandler2>()) {
                // SAFETY: it takes no pointer, and this is the main thread.
                unsafe { handler.setDirty(1) };
            }
        });
        Self { framework, link, buses: Buses::new(), handler }
    }
}

impl<V: Variant> Class for Layer<V> {
    type Interfaces = (IComponent, IEditController, IAudioProcessor, IProcessContextRequirements, IUnitInfo);
}

/// Methods of `$interface` that only call the framework's.
macro_rules! forward {
    ($interface:ident: $($method:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        unsafe fn $method(&self, $($argument: $type),*) -> $result {
            unsafe { $interface::$method(&self.framework, $($argument),*) }
        }
    )*};
}

/// # Safety
/// `place` is null, or may be written.
unsafe fn answer<T>(place: *mut T, value: Option<T>) -> tresult {
    let Some(value) = value.filter(|_| !place.is_null()) else { return kInvalidArgument };
    // SAFETY: it is not null.
    unsafe { place.write(value) };
    kResultOk
}

// SAFETY, for all that follows: VST3 has the host pass pointers that are valid or null, and the framework's
// methods ask no more than that.
impl<V: Variant> IPluginBaseTrait for Layer<V> {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        let host = unsafe { ComRef::from_raw(context) }.and_then(|host| host.cast::<IHostApplication>());
        let mut name: String128 = [0; 128];
        if host.is_some_and(|host| unsafe { host.getName(&mut name) } == kResultOk) {
            self.link.meet_host(&String::from_utf16_lossy(&name));
        }
        unsafe { self.framework.initialize(context) }
    }

    forward! { IPluginBaseTrait:
        terminate() -> tresult;
    }
}

impl<V: Variant> IComponentTrait for Layer<V> {
    unsafe fn getBusCount(&self, media: MediaType, direction: BusDirection) -> int32 {
        self.buses.count(media, direction)
    }

    unsafe fn getBusInfo(
        &self,
        media: MediaType,
        side: BusDirection,
        index: int32,
        info: *mut BusInfo,
    ) -> tresult {
        unsafe { answer(info, self.buses.info(media, side, index)) }
    }

    unsafe fn getRoutingInfo(&self, input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult {
        match unsafe { input.as_ref() }.and_then(|input| self.buses.route(input)) {
            None => kResultFalse,
            route => unsafe { answer(output, route) },
        }
    }

    unsafe fn activateBus(
        &self,
        media: MediaType,
        side: BusDirection,
        index: int32,
        state: TBool,
    ) -> tresult {
        if self.buses.activate(media, side, index, state != 0) { kResultOk } else { kInvalidArgument }
    }

    unsafe fn setState(&self, state: *mut IBStream) -> tresult {
        let result = unsafe { IComponentTrait::setState(&self.framework, state) };
        // Ardour reads the values again unasked. It holds the lock that this notice takes, and would hang.
        if let Some(handler) = self.handler.get().filter(|_| result == kResultOk && !self.link.is_in_ardour())
        {
            unsafe { handler.restartComponent(RestartFlags_::kParamValuesChanged) };
        }
        result
    }

    forward! { IComponentTrait:
        getControllerClassId(id: *mut TUID) -> tresult;
        setIoMode(mode: IoMode) -> tresult;
        setActive(state: TBool) -> tresult;
        getState(state: *mut IBStream) -> tresult;
    }
}

impl<V: Variant> IAudioProcessorTrait for Layer<V> {
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: int32,
        outputs: *mut SpeakerArrangement,
        output_count: int32,
    ) -> tresult {
        let (inputs, outputs) = unsafe { (list(inputs, input_count), list(outputs, output_count)) };
        if self.buses.arrange(inputs, outputs) { kResultOk } else { kResultFalse }
    }

    unsafe fn getBusArrangement(
        &self,
        side: BusDirection,
        index: int32,
        place: *mut SpeakerArrangement,
    ) -> tresult {
        unsafe { answer(place, self.buses.arrangement(side, index)) }
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        let Some(block) = (unsafe { data.as_ref() }) else { return kInvalidArgument };
        let wiring = unsafe { self.buses.wiring(block, self.link.is_in_ardour()) };
        self.link.lend(wiring, || unsafe { self.framework.process(data) })
    }

    /// VST3 has no notice for a new tail: hosts ask when they need it.
    unsafe fn getTailSamples(&self) -> uint32 {
        self.link.tail.load(Relaxed)
    }

    forward! { IAudioProcessorTrait:
        canProcessSampleSize(size: int32) -> tresult;
        getLatencySamples() -> uint32;
        setupProcessing(setup: *mut ProcessSetup) -> tresult;
        setProcessing(state: TBool) -> tresult;
    }
}

impl<V: Variant> IEditControllerTrait for Layer<V> {
    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        self.handler.set(unsafe { ComRef::from_raw(handler) }.map(|handler| handler.to_com_ptr()));
        unsafe { self.framework.setComponentHandler(handler) }
    }

    forward! { IEditControllerTrait:
        setComponentState(state: *mut IBStream) -> tresult;
        setState(state: *mut IBStream) -> tresult;
        getState(state: *mut IBStream) -> tresult;
        getParameterCount() -> int32;
        getParameterInfo(index: int32, info: *mut ParameterInfo) -> tresult;
        getParamStringByValue(id: ParamID, value: ParamValue, text: *mut String128) -> tresult;
        getParamValueByString(id: ParamID, text: *mut TChar, value: *mut ParamValue) -> tresult;
        normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
        getParamNormalized(id: ParamID) -> ParamValue;
        setParamNormalized(id: ParamID, value: ParamValue) -> tresult;
        createView(name: FIDString) -> *mut IPlugView;
    }
}

impl<V: Variant> IProcessContextRequirementsTrait for Layer<V> {
    forward! { IProcessContextRequirementsTrait:
        getProcessContextRequirements() -> uint32;
    }
}

impl<V: Variant> IUnitInfoTrait for Layer<V> {
    forward! { IUnitInfoTrait:
        getUnitCount() -> int32;
        getUnitInfo(index: int32, info: *mut UnitInfo) -> tresult;
        getProgramListCount() -> int32;
        getProgramListInfo(index: int32, info: *mut ProgramListInfo) -> tresult;
        getProgramName(list: ProgramListID, index: int32, name: *mut String128) -> tresult;
        getProgramInfo(list: ProgramListID, index: int32, key: Vst::CString, value: *mut String128) -> tresult;
        hasProgramPitchNames(list: ProgramListID, index: int32) -> tresult;
        getProgramPitchName(list: ProgramListID, index: int32, pitch: int16, name: *mut String128) -> tresult;
        getSelectedUnit() -> UnitID;
        selectUnit(id: UnitID) -> tresult;
        getUnitByBus(media: MediaType, side: BusDirection, bus: int32, channel: int32, id: *mut UnitID) -> tresult;
        setUnitProgramData(list: int32, index: int32, data: *mut IBStream) -> tresult;
    }
}
