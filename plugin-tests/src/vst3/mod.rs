//! A small VST3 host, for what pedalboard and DawDreamer cannot be made to do, and for Windows under wine.
//!
//! SAFETY, throughout: the library is Unpan's own build, and each call is as VST3 describes it.

mod callbacks;

use std::io::Cursor;
use std::mem::zeroed;
use std::path::Path;
use std::ptr::null_mut;

use anyhow::{Context, Result, ensure};
use serde_json::{Map, Value, json};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

use crate::{Audio, Wire};
use callbacks::{Host, Stream};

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
}

fn check(result: tresult, what: &str) -> Result<()> {
    ensure!(result == kResultOk, "{what} gave {result}");
    Ok(())
}

fn pointer<I: Interface>(host: &ComWrapper<Host>) -> *mut I {
    host.as_com_ref().map_or(null_mut(), |host| host.as_ptr())
}

impl Vst3 {
    /// Loads "Unpan", or with `stems` "Unpan Stems", from a library, in a host that calls itself `host`.
    pub fn load(library: &Path, stems: bool, host: &str) -> Result<Self> {
        let host = ComWrapper::new(Host { name: host.into(), ..Host::default() });
        unsafe {
            let library = Box::leak(Box::new(libloading::Library::new(std::path::absolute(library)?)?));
            let factory = library.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory")?();
            let factory = ComPtr::from_raw(factory).context("no factory")?;
            let (mut class, mut made) = (zeroed::<PClassInfo>(), null_mut());
            check(factory.getClassInfo(stems.into(), &mut class), "getClassInfo")?;
            factory.createInstance(class.cid.as_ptr(), IComponent::IID.as_ptr().cast(), &mut made);
            let component = ComPtr::<IComponent>::from_raw(made.cast()).context("no component")?;
            check(component.initialize(pointer::<IHostApplication>(&host).cast()), "initialize")?;
            let controller = component.cast::<IEditController>().context("no controller")?;
            controller.setComponentHandler(pointer(&host));
            let wires = vec![Wire::On; component.getBusCount(AUDIO, OUTPUT) as usize];
            Ok(Self {
                wires,
                processor: component.cast().context("no processor")?,
                component,
                controller,
                host,
            })
        }
    }

    /// Each input bus's name, channels, and whether it is on by default.
    pub fn inputs(&self) -> Vec<(String, i32, bool)> {
        let describe = |index| unsafe {
            let mut info = zeroed::<BusInfo>();
            self.component.getBusInfo(AUDIO, INPUT, index, &mut info);
            let name = String::from_utf16_lossy(&info.name).trim_end_matches('\0').to_owned();
            (name, info.channelCount, info.flags != 0)
        };
        (0..unsafe { self.component.getBusCount(AUDIO, INPUT) }).map(describe).collect()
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

    pub fn reset(&self) {
        unsafe {
            self.processor.setProcessing(0);
            self.processor.setProcessing(1);
        }
    }

    /// Loads a state with `settings`, as in `mode=matrix mix=50`. An id that is no parameter's is a field.
    pub fn set_all(&self, settings: &str) -> Result<()> {
        let (mut params, mut fields) = (Map::new(), json!({ "unpan_format": "1" }));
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

    /// Whether the plugin has said, since the last call, that its values changed.
    pub fn take_values_notice(&self) -> bool {
        self.host.restart_flags.take() & RestartFlags_::kParamValuesChanged != 0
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
            view.setFrame(pointer(&self.host));
            Ok(view)
        }
    }

    /// The size that the editor has asked for since the last call.
    pub fn take_wanted_size(&self) -> Option<ViewRect> {
        self.host.wanted_size.take()
    }
}

impl Drop for Vst3 {
    fn drop(&mut self) {
        unsafe {
            self.processor.setProcessing(0);
            self.component.setActive(0);
            self.component.terminate();
        }
    }
}
