//! A small VST3 host, for what pedalboard and DawDreamer cannot be made to do, and for Windows under wine.
//!
//! SAFETY, throughout: the library is Unpan's own build, and each call is as VST3 describes it.

mod callbacks;
mod frame;

use std::ffi::CStr;
use std::io::Cursor;
use std::mem::zeroed;
use std::path::Path;
use std::ptr::null_mut;

use anyhow::{Context, Result, ensure};
use serde_json::{Map, Value, json};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper, Interface};

use crate::{Audio, Wire};
pub use callbacks::{Call, Heard};
use callbacks::{Host, Stream};
use frame::Frame;

const AUDIO: MediaType = MediaTypes_::kAudio as _;
const INPUT: BusDirection = BusDirections_::kInput as _;
const OUTPUT: BusDirection = BusDirections_::kOutput as _;
const BLOCK: usize = 512;

/// One loaded plugin, at 48 kHz.
pub struct Vst3 {
    /// For each output bus.
    pub wires: Vec<Wire>,
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    controller: ComPtr<IEditController>,
    host: ComWrapper<Host>,
    frame: ComWrapper<Frame>,
}

/// Where a Linux host offers its run loop. The editor's frame has it in any case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunLoop {
    OnlyInTheFrame,
    InTheFactorysContext,
    InTheComponentsContext,
}

/// A parameter, as the host lists it.
pub struct Vst3Param {
    pub id: ParamID,
    pub name: String,
    pub is_list: bool,
}

fn check(result: tresult, what: &str) -> Result<()> {
    ensure!(result == kResultOk, "{what} gave {result}");
    Ok(())
}

fn pointer<I: Interface>(object: &ComWrapper<impl Class>) -> *mut I {
    object.as_com_ref().map_or(null_mut(), |object| object.as_ptr())
}

/// Besides the host's own.
fn references_to(object: *mut FUnknown) -> u32 {
    unsafe {
        ((*(*object).vtbl).addRef)(object);
        ((*(*object).vtbl).release)(object) - 1
    }
}

fn text(letters: &[TChar]) -> String {
    String::from_utf16_lossy(letters).trim_end_matches('\0').to_owned()
}

impl Vst3 {
    /// Loads the plugin called `name` from a library, in a host that calls itself `host`.
    pub fn load(library: &Path, name: &str, host: &str) -> Result<Self> {
        Self::load_with(library, name, host, RunLoop::OnlyInTheFrame)
    }

    pub fn load_with(library: &Path, name: &str, host: &str, run_loop: RunLoop) -> Result<Self> {
        let (host, frame) = (ComWrapper::new(Host::new(host)), ComWrapper::new(Frame::default()));
        let context = |place| if run_loop == place { pointer(&frame) } else { pointer(&host) };
        unsafe {
            let library = Box::leak(Box::new(libloading::Library::new(std::path::absolute(library)?)?));
            let factory = library.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory")?();
            let factory = ComPtr::from_raw(factory).context("no factory")?;
            let factory = factory.cast::<IPluginFactory3>().context("an old factory")?;
            factory.setHostContext(context(RunLoop::InTheFactorysContext));
            let class = (0..factory.countClasses()).find_map(|index| {
                let mut class = zeroed::<PClassInfo>();
                factory.getClassInfo(index, &mut class);
                (CStr::from_ptr(class.name.as_ptr()).to_bytes() == name.as_bytes()).then_some(class.cid)
            });
            let (class, mut made) =
                (class.with_context(|| format!("no plugin is called {name:?}"))?, null_mut());
            factory.createInstance(class.as_ptr(), IComponent::IID.as_ptr().cast(), &mut made);
            let component = ComPtr::<IComponent>::from_raw(made.cast()).context("no component")?;
            check(component.initialize(context(RunLoop::InTheComponentsContext)), "initialize")?;
            let controller = component.cast::<IEditController>().context("no controller")?;
            controller.setComponentHandler(pointer(&host));
            let wires = vec![Wire::On; component.getBusCount(AUDIO, OUTPUT) as usize];
            let processor = component.cast().context("no processor")?;
            Ok(Self { wires, processor, component, controller, host, frame })
        }
    }

    /// Stops the plugin for good, and returns how many references to the host it still holds.
    pub fn terminate(&self) -> u32 {
        self.stop();
        unsafe {
            self.component.setActive(0);
            self.component.terminate();
        }
        references_to(pointer(&self.host)) + references_to(pointer(&self.frame))
    }

    /// Asks for one after another, until the plugin refuses.
    pub fn params(&self) -> Vec<Vst3Param> {
        let describe = |index| unsafe {
            let mut info = zeroed::<ParameterInfo>();
            let is_listed = self.controller.getParameterInfo(index, &mut info) == kResultOk;
            let is_list = info.flags & ParameterInfo_::ParameterFlags_::kIsList != 0;
            is_listed.then(|| Vst3Param { id: info.id, name: text(&info.title), is_list })
        };
        (0..).map_while(describe).collect()
    }

    /// As a host's own knob does, beside what it sends with the sound. `travel` is from 0 to 1.
    pub fn show_value(&self, id: ParamID, travel: f64) -> f64 {
        unsafe {
            self.controller.setParamNormalized(id, travel);
            self.controller.getParamNormalized(id)
        }
    }

    /// Each input or output bus's name, channels, and whether it is on by default.
    pub fn buses(&self, is_input: bool) -> Vec<(String, i32, bool)> {
        let side = if is_input { INPUT } else { OUTPUT };
        let describe = |index| unsafe {
            let mut info = zeroed::<BusInfo>();
            self.component.getBusInfo(AUDIO, side, index, &mut info);
            (text(&info.name), info.channelCount, info.flags != 0)
        };
        (0..unsafe { self.component.getBusCount(AUDIO, side) }).map(describe).collect()
    }

    pub fn arrange(&self, inputs: &[SpeakerArrangement], outputs: &[SpeakerArrangement]) -> Result<()> {
        let [inputs, outputs] = [inputs, outputs].map(|side| (side.as_ptr().cast_mut(), side.len() as int32));
        let result = unsafe { self.processor.setBusArrangements(inputs.0, inputs.1, outputs.0, outputs.1) };
        check(result, "setBusArrangements")
    }

    pub fn switch_sidechain(&self, is_on: bool) -> Result<()> {
        check(unsafe { self.component.activateBus(AUDIO, INPUT, 1, is_on.into()) }, "activateBus")
    }

    pub fn start(&self) -> Result<()> {
        unsafe {
            let mut setup =
                ProcessSetup { maxSamplesPerBlock: BLOCK as int32, sampleRate: 48_000.0, ..zeroed() };
            check(self.processor.setupProcessing(&mut setup), "setupProcessing")?;
            check(self.component.setActive(1), "setActive")?;
            check(self.processor.setProcessing(1), "setProcessing")
        }
    }

    pub fn stop(&self) {
        unsafe { self.processor.setProcessing(0) };
    }

    pub fn reset(&self) {
        self.stop();
        unsafe { self.processor.setProcessing(1) };
    }

    /// Loads a state with `settings`, as in `mode=matrix mix=50`. An id that is no parameter's is a field.
    pub fn set_all(&self, settings: &str) -> Result<()> {
        let (mut params, mut fields) = (Map::new(), json!({ "unpan_format": "2" }));
        for (id, value) in settings.split_whitespace().filter_map(|setting| setting.split_once('=')) {
            match unpan_controls::find(id) {
                Ok(_) => drop(params.insert(id.into(), json!({ "string": value }))),
                Err(_) => fields[id] = value.into(),
            }
        }
        let state = json!({ "params": params, "fields": fields }).to_string();
        self.stream(state.into(), |component, stream| unsafe { component.setState(stream) }).map(drop)
    }

    pub fn state(&self) -> Result<Value> {
        let state = self.stream(Vec::new(), |component, stream| unsafe { component.getState(stream) })?;
        Ok(serde_json::from_slice(&state)?)
    }

    fn stream(
        &self,
        bytes: Vec<u8>,
        call: fn(&ComPtr<IComponent>, *mut IBStream) -> tresult,
    ) -> Result<Vec<u8>> {
        let stream = ComWrapper::new(Stream(Cursor::new(bytes).into()));
        check(call(&self.component, stream.as_com_ref().context("no stream")?.as_ptr()), "the state")?;
        Ok(stream.0.take().into_inner())
    }

    /// What the component handler has heard since the last call.
    pub fn take_calls(&self) -> Vec<Heard> {
        self.host.calls.lock().unwrap().drain(..).collect()
    }

    /// Waits up to `milliseconds` for the plugin to want the UI thread, and lends it this one.
    #[cfg(target_os = "linux")]
    pub fn turn_run_loop(&self, milliseconds: i32) {
        self.frame.turn(milliseconds);
    }

    pub fn run_loop_handlers(&self) -> usize {
        self.frame.watched.lock().unwrap().len()
    }

    /// In samples.
    pub fn latency(&self) -> usize {
        unsafe { self.processor.getLatencySamples() as usize }
    }

    /// In samples.
    pub fn tail(&self) -> usize {
        unsafe { self.processor.getTailSamples() as usize }
    }

    /// Plays the input buses, and returns two channels for each output bus. What was not written is NaN.
    pub fn play(&self, inputs: &[&[Vec<f32>]]) -> Result<Audio> {
        let length = inputs[0][0].len();
        let mut output = vec![vec![f32::NAN; length]; 2 * self.wires.len()];
        let bus = |(wire, channels): (&Wire, &mut [*mut f32])| {
            let (channels, count) = wire.apply(channels);
            let __field0 = AudioBusBuffers__type0 { channelBuffers32: channels };
            AudioBusBuffers { numChannels: count as int32, silenceFlags: 0, __field0 }
        };
        for start in (0..length).step_by(BLOCK) {
            let source = |bus: &&[Vec<f32>]| bus.iter().map(|all| all[start..].as_ptr().cast_mut()).collect();
            let mut sources: Vec<Vec<_>> = inputs.iter().map(source).collect();
            let mut sinks: Vec<_> = output.iter_mut().map(|all| all[start..].as_mut_ptr()).collect();
            let mut sources: Vec<_> = sources.iter_mut().map(|channels| bus((&Wire::On, channels))).collect();
            let mut sinks: Vec<_> = self.wires.iter().zip(sinks.chunks_mut(2)).map(bus).collect();
            let mut data = ProcessData {
                numSamples: BLOCK.min(length - start) as int32,
                numInputs: sources.len() as int32,
                numOutputs: Wire::count(&self.wires) as int32,
                inputs: sources.as_mut_ptr(),
                outputs: sinks.as_mut_ptr(),
                ..unsafe { zeroed() }
            };
            check(unsafe { self.processor.process(&mut data) }, "process")?;
        }
        Ok(output)
    }

    /// The editor, not yet attached to a window.
    pub fn view(&self) -> Result<ComPtr<IPlugView>> {
        unsafe {
            let view =
                ComPtr::from_raw(self.controller.createView(ViewType::kEditor)).context("no editor")?;
            view.setFrame(pointer(&self.frame));
            Ok(view)
        }
    }

    /// The size that the editor has asked for since the last call.
    pub fn take_wanted_size(&self) -> Option<ViewRect> {
        self.frame.wanted_size.lock().unwrap().take()
    }
}

impl Drop for Vst3 {
    fn drop(&mut self) {
        self.terminate();
    }
}
