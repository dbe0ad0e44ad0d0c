//! Loading a plugin, activating it, and its state.

use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::{Context, Result, bail};
use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::latency::PluginLatency;
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_extensions::tail::PluginTail;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use clack_host::process::StartedPluginAudioProcessor;

use crate::callbacks::{Host, Requests, Thread, take};
use crate::{Audio, HostParam, MAX_OUTPUTS, Wire};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Stereo,
    Mono,
    MonoToStereo,
}

impl Layout {
    pub const ALL: [Self; 3] = [Self::Stereo, Self::Mono, Self::MonoToStereo];

    /// The main input's and the main output's channels.
    pub fn channels(self) -> (u32, u32) {
        match self {
            Self::Stereo => (2, 2),
            Self::Mono => (1, 1),
            Self::MonoToStereo => (1, 2),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setup {
    pub sample_rate: f64,
    /// The longest block announced. This host lets longer ones through.
    pub max_block: u32,
    pub layout: Layout,
    pub offline: bool,
}

impl Default for Setup {
    fn default() -> Self {
        Self { sample_rate: 48_000.0, max_block: 1024, layout: Layout::Stereo, offline: false }
    }
}

/// One loaded plugin.
pub struct Instance {
    /// Beats a minute, sent with each block.
    pub tempo: Option<f64>,
    /// Whether the plugin gets the same memory for its input and its main output.
    pub in_place: bool,
    /// For each output port.
    pub wires: [Wire; MAX_OUTPUTS],
    /// No channels, one or two, as long as the input that is played.
    pub sidechain: Audio,
    pub(crate) params: Vec<HostParam>,
    pub(crate) active: Option<Active>,
    pub(crate) plugin: PluginInstance<Host>,
}

pub(crate) struct Active {
    pub setup: Setup,
    pub processor: StartedPluginAudioProcessor<Host>,
    /// The channels of each output port.
    pub outputs: Vec<u32>,
}

impl Instance {
    /// Loads the plugin called `name` from the bundle or library at `path`, and so runs its code.
    pub fn load(path: &Path, name: &str) -> Result<Self> {
        Self::load_as(path, name, "unpan-host")
    }

    /// The same, in a host that calls itself `host`.
    pub fn load_as(path: &Path, name: &str, host: &str) -> Result<Self> {
        let cannot_load = || format!("cannot load {}", path.display());
        let path = std::path::absolute(path).with_context(cannot_load)?;
        // SAFETY: a library can do anything when it loads. Callers name Unpan's own build.
        let entry = unsafe { PluginEntry::load(&path) }.with_context(cannot_load)?;
        let id = (entry.get_plugin_factory().with_context(cannot_load)?.plugin_descriptors())
            .find(|plugin| plugin.name().is_some_and(|found| found.to_bytes() == name.as_bytes()))
            .and_then(|plugin| plugin.id())
            .with_context(|| format!("{} has no plugin called {name:?}", path.display()))?;
        let info = HostInfo::new(host, "Unpan", "", env!("CARGO_PKG_VERSION"))?;
        let plugin =
            PluginInstance::new(|_| Requests::default(), |shared| Thread(shared), &entry, id, &info)?;
        let mut instance = Self {
            tempo: None,
            in_place: false,
            wires: [Wire::On; MAX_OUTPUTS],
            sidechain: Vec::new(),
            params: Vec::new(),
            active: None,
            plugin,
        };
        instance.params = instance.list_params()?;
        Ok(instance)
    }

    /// Starts the plugin afresh, stopping it first if need be.
    pub fn activate(&mut self, setup: Setup) -> Result<()> {
        self.deactivate();
        self.select_layout(setup.layout)?;
        self.set_offline(setup.offline)?;
        let outputs = self.ports(false).into_iter().map(|(.., channels)| channels).collect();
        let configuration = PluginAudioConfiguration {
            sample_rate: setup.sample_rate,
            min_frames_count: 1,
            max_frames_count: setup.max_block,
        };
        let stopped = self.plugin.activate(|shared, _| Thread(shared), configuration)?;
        let Ok(processor) = stopped.start_processing() else { bail!("the plugin does not start") };
        self.active = Some(Active { setup, processor, outputs });
        self.serve_requests()
    }

    /// Hosts may also do so while the plugin runs, as a bounce starts or ends.
    pub fn set_offline(&mut self, is_offline: bool) -> Result<()> {
        let mode = if is_offline { RenderMode::Offline } else { RenderMode::Realtime };
        Ok(self.extension::<PluginRender>().set(&self.plugin.plugin_handle(), mode)?)
    }

    pub fn deactivate(&mut self) {
        if let Some(active) = self.active.take() {
            self.plugin.deactivate(active.processor.stop_processing());
        }
    }

    /// Does what the plugin has asked for, as a host's main thread would between two blocks.
    pub fn serve_requests(&mut self) -> Result<()> {
        if self.plugin.access_shared_handler(|requests| take(&requests.callback)) {
            self.plugin.call_on_main_thread_callback();
        }
        match &self.active {
            Some(active) if self.plugin.access_shared_handler(|requests| take(&requests.restart)) => {
                self.activate(active.setup)
            }
            _ => Ok(()),
        }
    }

    pub fn reset(&mut self) {
        if let Some(active) = &mut self.active {
            active.processor.reset();
        }
    }

    /// In samples.
    pub fn latency(&mut self) -> usize {
        self.extension::<PluginLatency>().get(&self.plugin.plugin_handle()) as usize
    }

    /// How often the plugin has said that its latency changed.
    pub fn latency_notices(&self) -> u32 {
        self.plugin.access_shared_handler(|requests| requests.latency_notices.load(Relaxed))
    }

    /// How often it has said that its tail changed.
    pub fn tail_notices(&self) -> u32 {
        self.plugin.access_shared_handler(|requests| requests.tail_notices.load(Relaxed))
    }

    /// How often it has asked to be restarted.
    pub fn restarts(&self) -> u32 {
        self.plugin.access_shared_handler(|requests| requests.restarts.load(Relaxed))
    }

    /// In samples.
    pub fn tail(&mut self) -> Result<usize> {
        let tail = self.extension::<PluginTail>();
        let active = self.active.as_mut().context("the plugin is not active")?;
        Ok(tail.get(&active.processor.plugin_handle()).to_raw() as usize)
    }

    pub fn save_state(&mut self) -> Result<Vec<u8>> {
        let mut state = Vec::new();
        self.extension::<PluginState>().save(&self.plugin.plugin_handle(), &mut state)?;
        Ok(state)
    }

    pub fn load_state(&mut self, mut state: &[u8]) -> Result<()> {
        Ok(self.extension::<PluginState>().load(&self.plugin.plugin_handle(), &mut state)?)
    }

    /// Each input's or each output's id, name and channels.
    pub fn ports(&mut self, is_input: bool) -> Vec<(u32, String, u32)> {
        let (ports, plugin) = (self.extension::<PluginAudioPorts>(), self.plugin.plugin_handle());
        let describe = |index| {
            let mut buffer = AudioPortInfoBuffer::new();
            let port = ports.get(&plugin, index, is_input, &mut buffer)?;
            Some((port.id.get(), String::from_utf8_lossy(port.name).into_owned(), port.channel_count))
        };
        (0..ports.count(&plugin, is_input)).filter_map(describe).collect()
    }

    fn select_layout(&mut self, layout: Layout) -> Result<()> {
        let (configs, plugin) = (self.extension::<PluginAudioPortsConfig>(), self.plugin.plugin_handle());
        let id_if_wanted = |index| {
            let mut buffer = AudioPortsConfigBuffer::new();
            let config = configs.get(&plugin, index, &mut buffer)?;
            let channels = (config.main_input?.channel_count, config.main_output?.channel_count);
            (channels == layout.channels()).then_some(config.id)
        };
        let id = (0..configs.count(&plugin)).find_map(id_if_wanted);
        Ok(configs.select(&plugin, id.with_context(|| format!("the plugin has no {layout:?} layout"))?)?)
    }

    pub(crate) fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> E {
        self.plugin.plugin_shared_handle().get_extension().expect("Unpan has every extension used here")
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        self.deactivate();
    }
}
