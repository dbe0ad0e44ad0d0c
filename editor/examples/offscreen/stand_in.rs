//! The plugin's part without a host: parameters in memory, and an engine that feeds the editor.

use std::sync::{Arc, Mutex};

use unpan_controls::{Param, Values};
use unpan_editor::{Feed, Host, Lane, Tap};
use unpan_engine::Engine;

#[derive(Clone)]
pub struct Parameters(pub Arc<Mutex<Values>>);

impl Host for Parameters {
    fn value(&self, param: &Param) -> f32 {
        self.0.lock().unwrap().get(param)
    }

    fn set(&self, param: &Param, value: f32) {
        self.0.lock().unwrap().set(param, value);
    }

    /// As in Ardour, the last controls have none by default.
    fn lane(&self, param: &Param) -> Option<Lane> {
        Some(Lane { name: param.name.clone(), is_offered: param.index < 512 })
    }
}

pub struct StandIn {
    pub parameters: Parameters,
    pub feed: Arc<Feed>,
    engine: Engine,
    tap: Tap,
}

impl StandIn {
    pub fn new(sample_rate: f32, values: Values) -> Self {
        let feed = Arc::<Feed>::default();
        let engine = Engine::new(sample_rate, &values.settings()).expect("a usual sample rate");
        let tap = Tap::new(feed.clone(), sample_rate);
        tap.report_latency(&engine);
        Self { parameters: Parameters(Arc::new(Mutex::new(values))), feed, engine, tap }
    }

    /// Processes one block in place, with the parameters as they are now. The sidechain is mono.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], sidechain: Option<&[f32]>) {
        self.engine.set(&self.parameters.0.lock().unwrap().settings());
        self.tap.report_latency(&self.engine);
        self.tap.steer(&mut self.engine);
        self.engine.process_with_sidechain(
            left,
            right,
            sidechain.map(|mono| [mono; 2]),
            None,
            self.tap.probe(),
        );
        self.tap.report_output(&self.engine, &[left, right]);
    }
}
