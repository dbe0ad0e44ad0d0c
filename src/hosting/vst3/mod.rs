//! One plugin instance as a VST3 host sees it. What is not answered here goes on to the framework.

mod buses;
#[cfg(target_os = "linux")]
mod doorbell;
mod entry;
mod handler;
mod ui_thread;
#[cfg(target_os = "linux")]
mod x11_edits;
#[cfg(target_os = "linux")]
mod x11_view;

use std::ptr::null_mut;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nice_plug::wrapper::vst3::Wrapper;
use vst3::Steinberg::Linux::IRunLoop;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::Link;
use crate::{Unpan, Variant};
use buses::{Buses, list};
use handler::Handler;

struct Layer<V: Variant> {
    framework: Arc<Wrapper<Unpan<V>>>,
    link: Arc<Link>,
    buses: Buses<V>,
    handler: Handler,
    /// The framework's own flag stays down: see `setProcessing`.
    is_processing: AtomicBool,
    host_loop: Mutex<HostLoop>,
    #[cfg(target_os = "linux")]
    window: Arc<crate::window::Window>,
}

/// The run loop that some Linux hosts offer with no editor open.
#[derive(Default)]
struct HostLoop {
    run_loop: Option<ComPtr<IRunLoop>>,
    #[cfg(target_os = "linux")]
    _doorbell: Option<doorbell::Doorbell>,
}

impl<V: Variant> Layer<V> {
    /// `run_loop` is that of the factory's context.
    fn new(run_loop: Option<ComPtr<IRunLoop>>) -> Self {
        let (link, framework) = Link::offer::<V, _>(|| Arc::new(Wrapper::new()));
        let handler = Handler::new();
        let listener = handler.clone();
        link.on_unsaved(move || listener.mark_unsaved());
        let host_loop = Mutex::<HostLoop>::default();
        let layer = Self {
            #[cfg(target_os = "linux")]
            window: Arc::new(crate::window::Window::new(link.clone())),
            framework,
            link,
            buses: Buses::new(),
            handler,
            is_processing: false.into(),
            host_loop,
        };
        layer.host_loop().run_loop = run_loop;
        layer
    }

    fn host_loop(&self) -> MutexGuard<'_, HostLoop> {
        self.host_loop.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[cfg(target_os = "linux")]
    fn join_run_loop(&self, offered: Option<ComPtr<IRunLoop>>) {
        let run_loop = offered.or_else(|| self.host_loop().run_loop.clone());
        let fit = |run_loop| doorbell::Doorbell::fit(run_loop, &self.handler.ui_thread, || ());
        let joined = HostLoop { _doorbell: run_loop.clone().and_then(fit), run_loop };
        self.replace_host_loop(joined);
    }

    fn replace_host_loop(&self, new: HostLoop) {
        let old = std::mem::replace(&mut *self.host_loop(), new);
        // With the lock free, since leaving the loop calls the host.
        drop(old);
    }
}

impl<V: Variant> Class for Layer<V> {
    type Interfaces = (IComponent, IEditController, IAudioProcessor, IProcessContextRequirements, IUnitInfo);
}

/// Methods of `$interface` that only call the framework's.
macro_rules! forward {
    ($interface:ident: $($method:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        unsafe fn $method(&self, $($argument: $type),*) -> $result {
            unsafe { $interface::$method(&*self.framework, $($argument),*) }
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

fn verdict(is_true: bool) -> tresult {
    if is_true { kResultOk } else { kResultFalse }
}

// SAFETY, for all that follows: VST3 has the host pass pointers that are valid or null, and the framework's
// methods ask no more than that.
impl<V: Variant> IPluginBaseTrait for Layer<V> {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        let offered = unsafe { ComRef::from_raw(context) };
        #[cfg(target_os = "linux")]
        self.join_run_loop(offered.and_then(|host| host.cast()));
        let host = offered.and_then(|host| host.cast::<IHostApplication>());
        let mut name: String128 = [0; 128];
        if host.is_some_and(|host| unsafe { host.getName(&mut name) } == kResultOk) {
            self.link.meet_host(&String::from_utf16_lossy(&name));
        }
        unsafe { self.framework.initialize(context) }
    }

    unsafe fn terminate(&self) -> tresult {
        self.handler.set_host(None);
        self.replace_host_loop(HostLoop::default());
        unsafe { self.framework.terminate() }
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
        let result = unsafe { IComponentTrait::setState(&*self.framework, state) };
        if result == kResultOk && !self.link.quirks().hangs_on_values_notice {
            unsafe { self.handler.restartComponent(RestartFlags_::kParamValuesChanged) };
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
        verdict(self.buses.arrange(inputs, outputs))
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
        let wiring = unsafe { self.buses.wiring(block, self.link.quirks()) };
        self.link.lend(wiring, || unsafe { self.framework.process(data) })
    }

    /// While it believes that the host is processing, the framework takes no edit until the host sends it back with
    /// a block. But there may be no next block, and Ardour sends back only what can be automated. So it is told
    /// only for long enough to reset the plugin.
    unsafe fn setProcessing(&self, state: TBool) -> tresult {
        self.is_processing.store(state != 0, Relaxed);
        unsafe {
            self.framework.setProcessing(state);
            self.framework.setProcessing(0)
        }
    }

    /// VST3 has no notice for a new tail: hosts ask when they need it.
    unsafe fn getTailSamples(&self) -> uint32 {
        self.link.tail.load(Relaxed)
    }

    forward! { IAudioProcessorTrait:
        canProcessSampleSize(size: int32) -> tresult;
        getLatencySamples() -> uint32;
        setupProcessing(setup: *mut ProcessSetup) -> tresult;
    }
}

impl<V: Variant> IEditControllerTrait for Layer<V> {
    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        self.handler.set_host(unsafe { ComRef::from_raw(handler) }.map(|handler| handler.to_com_ptr()));
        let relay = ComWrapper::new(self.handler.clone());
        unsafe {
            self.framework.setComponentHandler(relay.as_com_ref().map_or(null_mut(), |relay| relay.as_ptr()))
        }
    }

    unsafe fn getParameterInfo(&self, index: int32, info: *mut ParameterInfo) -> tresult {
        // The framework panics at the index just past the last.
        let Some(row) = self.link.params.rows().get(index as usize) else { return kInvalidArgument };
        let result = unsafe { self.framework.getParameterInfo(index, info) };
        if result == kResultOk && row.is_choice() {
            unsafe { (*info).flags |= ParameterInfo_::ParameterFlags_::kIsList };
        }
        result
    }

    /// While the host is processing, it sends the value with a block too, on its sample.
    unsafe fn setParamNormalized(&self, id: ParamID, value: ParamValue) -> tresult {
        if self.is_processing.load(Relaxed) {
            kResultOk
        } else {
            unsafe { self.framework.setParamNormalized(id, value) }
        }
    }

    #[cfg(target_os = "linux")]
    unsafe fn createView(&self, _: FIDString) -> *mut IPlugView {
        let (ui_thread, run_loop) = (self.handler.ui_thread.clone(), self.host_loop().run_loop.clone());
        x11_view::View::create(self.window.clone(), x11_edits::context(self), ui_thread, run_loop)
    }

    #[cfg(not(target_os = "linux"))]
    forward! { IEditControllerTrait:
        createView(name: FIDString) -> *mut IPlugView;
    }

    forward! { IEditControllerTrait:
        setComponentState(state: *mut IBStream) -> tresult;
        setState(state: *mut IBStream) -> tresult;
        getState(state: *mut IBStream) -> tresult;
        getParameterCount() -> int32;
        getParamStringByValue(id: ParamID, value: ParamValue, text: *mut String128) -> tresult;
        getParamValueByString(id: ParamID, text: *mut TChar, value: *mut ParamValue) -> tresult;
        normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
        getParamNormalized(id: ParamID) -> ParamValue;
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
