//! The life of one plugin instance: activation, and the process callback.

use std::marker::PhantomData;
use std::sync::Arc;

use nice_plug::prelude::*;
use unpan_engine::{Engine, Settings};

use crate::editor::{Feed, Tap, Window};
use crate::restart::OwnRestarts;
use crate::routing::Routing;
use crate::{UnpanParams, Variant, state};

pub struct Unpan<V> {
    pub(crate) params: Arc<UnpanParams>,
    /// The parameters, as of the last [`UnpanParams::update`].
    settings: Settings,
    /// There from the first activation on.
    stream: Option<Stream>,
    feed: Arc<Feed>,
    variant: PhantomData<V>,
}

/// What depends on the sample rate and the channel layout.
struct Stream {
    layout: AudioIOLayout,
    config: BufferConfig,
    engine: Engine,
    routing: Routing,
    tap: Tap,
    restarts: OwnRestarts,
    /// The latency that the host has been told of, or has been asked to restart for.
    latency: usize,
    tail: usize,
    tempo: Option<f64>,
}

impl<V> Default for Unpan<V> {
    fn default() -> Self {
        Self {
            params: Arc::default(),
            settings: Settings::default(),
            stream: None,
            feed: Arc::default(),
            variant: PhantomData,
        }
    }
}

impl<V: Variant> Plugin for Unpan<V> {
    const NAME: &'static str = V::NAME;
    const VENDOR: &'static str = "Unpan";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = V::LAYOUTS;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    type Editor = Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Window> {
        Some(Window::new(self.params.clone(), self.feed.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        state::filter(state);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.params.update(&mut self.settings);
        let resumed = self.stream.take().and_then(|stream| stream.resume(layout, config));
        self.stream = resumed.or_else(|| Stream::new(layout, config, &self.settings, &self.feed));
        let Some(stream) = &mut self.stream else { return false };
        stream.set(&self.settings);
        stream.latency = stream.engine.latency();
        context.set_latency_samples(stream.latency as u32);
        true
    }

    fn reset(&mut self) {
        if let Some(stream) = &mut self.stream
            && !stream.restarts.claim_reset()
        {
            stream.engine.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(stream) = &mut self.stream else { return ProcessStatus::Error("not activated") };
        stream.follow_tempo(context.transport().tempo);
        // A loaded state arrives this way too: the framework does not reactivate for it.
        if self.params.update(&mut self.settings) {
            stream.set(&self.settings);
            stream.announce_latency(buffer, context);
        }
        stream.tap.steer(&mut stream.engine);
        stream.routing.process(&mut stream.engine, buffer, aux.outputs, stream.tap.probe());
        stream.tap.report_output(&stream.engine, buffer.as_slice_immutable());
        stream.restarts.advance(buffer.samples());
        // The largest value would mean an endless tail.
        ProcessStatus::Tail(stream.tail.min(i32::MAX as usize - 1) as u32)
    }
}

impl Stream {
    fn new(
        layout: &AudioIOLayout,
        config: &BufferConfig,
        settings: &Settings,
        feed: &Arc<Feed>,
    ) -> Option<Self> {
        let engine = Engine::new(config.sample_rate, settings).inspect_err(|e| nice_error!("{e}")).ok()?;
        Some(Self {
            layout: *layout,
            config: *config,
            routing: Routing::new(layout),
            tap: Tap::new(feed.clone(), config.sample_rate),
            restarts: OwnRestarts::default(),
            latency: engine.latency(),
            tail: engine.tail(),
            tempo: None,
            engine,
        })
    }

    /// Itself, if the host is only restarting as it was asked to.
    fn resume(mut self, layout: &AudioIOLayout, config: &BufferConfig) -> Option<Self> {
        (self.layout == *layout && self.config == *config && self.restarts.claim_activation()).then_some(self)
    }

    fn set(&mut self, settings: &Settings) {
        self.engine.set(settings);
        self.tap.report_latency(&self.engine);
        self.tail = self.engine.tail();
    }

    /// Keeps the last tempo while the host gives none, or nonsense.
    #[inline]
    fn follow_tempo(&mut self, tempo: Option<f64>) {
        if let Some(beats_per_minute) = tempo.filter(|tempo| tempo.is_finite() && *tempo > 0.0)
            && tempo != self.tempo
        {
            self.tempo = tempo;
            self.engine.set_tempo(beats_per_minute as f32);
            self.tail = self.engine.tail();
        }
    }

    fn announce_latency<P: Plugin>(&mut self, input: &Buffer, context: &impl ProcessContext<P>) {
        if self.engine.latency() == self.latency {
            return;
        }
        self.latency = self.engine.latency();
        if context.plugin_api() == PluginApi::Clap {
            // CLAP lets the latency change only during activation.
            context.request_restart();
            if input.as_slice_immutable().iter().any(|channel| channel.iter().any(|sample| *sample != 0.0)) {
                self.restarts.expect(self.config.sample_rate);
            }
        } else {
            // Some VST3 hosts, Ardour for one, only read the figure again and do not reactivate.
            context.set_latency_samples(self.latency as u32);
        }
    }
}
