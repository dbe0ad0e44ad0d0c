//! The life of one plugin instance: activation, and the process callback.

use std::marker::PhantomData;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug::prelude::*;
use unpan_editor::Tap;
use unpan_engine::{Engine, Settings, Timing};

use crate::hosting::Link;
use crate::restart::OwnRestarts;
use crate::routing::Routing;
use crate::window::Window;
use crate::{Variant, identity, state};

pub struct Unpan<V> {
    pub(crate) link: Arc<Link>,
    /// The parameters, as of the last [`crate::UnpanParams::update`].
    settings: Settings,
    /// There from the first activation on.
    stream: Option<Stream>,
    variant: PhantomData<V>,
}

/// What depends on the sample rate.
struct Stream {
    link: Arc<Link>,
    config: BufferConfig,
    engine: Engine,
    routing: Routing,
    tap: Tap,
    restarts: OwnRestarts,
    /// The latency that the host has been told of, or has been asked to restart for.
    latency: usize,
    tempo: Option<f64>,
}

impl<V: Variant> Default for Unpan<V> {
    fn default() -> Self {
        let link = Link::take_offered::<V>();
        Self { settings: link.params.first_settings(), link, stream: None, variant: PhantomData }
    }
}

impl<V: Variant> Plugin for Unpan<V> {
    const NAME: &'static str = V::NAME;
    const VENDOR: &'static str = "Unpan";
    const URL: &'static str = if let Some(url) = identity::URL { url } else { "" };
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    /// The buses are [`crate::hosting`]'s, so the framework's buffers have a length but no channels.
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[];
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    type Editor = Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.link.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Window> {
        Some(Window::new(self.link.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        state::filter(state);
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.link.params.update(&mut self.settings);
        let resumed = self.stream.take().and_then(|stream| stream.resume(config));
        self.stream = resumed.or_else(|| Stream::new(self, config));
        let Some(stream) = &mut self.stream else { return false };
        stream.set(&self.settings);
        stream.latency = stream.engine.latency();
        self.link.latency.store(stream.latency as u32, Relaxed);
        if context.plugin_api() == PluginApi::Vst3 {
            context.set_latency_samples(stream.latency as u32);
        }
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
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(stream) = &mut self.stream else { return ProcessStatus::Error("not activated") };
        stream.follow_tempo(context.transport().tempo);
        let is_timed_by_output = self.link.params.editor.is_timed_by_output();
        stream.engine.set_timing(if is_timed_by_output { Timing::Output } else { Timing::Input });
        // A loaded state arrives this way too: the framework does not reactivate for it.
        if self.link.params.update(&mut self.settings) {
            stream.set(&self.settings);
            stream.announce_latency(context);
        }
        stream.play(buffer.samples());
        ProcessStatus::Tail(self.link.tail.load(Relaxed))
    }
}

impl Stream {
    fn new<V: Variant>(plugin: &Unpan<V>, config: &BufferConfig) -> Option<Self> {
        let engine = Engine::new(config.sample_rate, &plugin.settings);
        let engine = engine.inspect_err(|error| nice_error!("{error}")).ok()?;
        Some(Self {
            link: plugin.link.clone(),
            config: *config,
            routing: Routing::new(V::STEMS),
            tap: Tap::new(plugin.link.feed.clone(), config.sample_rate),
            restarts: OwnRestarts::default(),
            latency: engine.latency(),
            tempo: None,
            engine,
        })
    }

    /// Itself, if the host is only restarting as it was asked to.
    fn resume(mut self, config: &BufferConfig) -> Option<Self> {
        (self.config == *config && self.restarts.claim_activation()).then_some(self)
    }

    fn set(&mut self, settings: &Settings) {
        self.engine.set(settings);
        self.tap.report_latency(&self.engine);
        self.report_tail();
    }

    fn report_tail(&self) {
        // The largest value would mean an endless tail.
        self.link.tail.store(self.engine.tail().min(i32::MAX as usize - 1) as u32, Relaxed);
    }

    #[inline]
    fn play(&mut self, samples: usize) {
        self.tap.steer(&mut self.engine);
        self.link
            .with_wiring(|wiring| self.routing.process(&mut self.engine, wiring, samples, &mut self.tap));
        self.restarts.advance(samples);
    }

    /// Keeps the last tempo while the host gives none, or nonsense.
    #[inline]
    fn follow_tempo(&mut self, tempo: Option<f64>) {
        if let Some(beats_per_minute) = tempo.filter(|tempo| tempo.is_finite() && *tempo > 0.0)
            && tempo != self.tempo
        {
            self.tempo = tempo;
            self.engine.set_tempo(beats_per_minute as f32);
            self.report_tail();
        }
    }

    fn announce_latency<P: Plugin>(&mut self, context: &impl ProcessContext<P>) {
        if self.engine.latency() == self.latency {
            return;
        }
        self.latency = self.engine.latency();
        if context.plugin_api() == PluginApi::Clap {
            // CLAP lets the latency change only during activation.
            context.request_restart();
            self.link.with_wiring(|wiring| {
                if wiring.has_sound() {
                    self.restarts.expect(self.config.sample_rate);
                }
            });
        } else {
            // Some VST3 hosts, Ardour for one, only read the figure again and do not reactivate.
            context.set_latency_samples(self.latency as u32);
        }
    }
}
