//! The pipeline as another program calls it.

use std::ops::ControlFlow;

use unpan_cli::{Cancelled, Pipeline, Product, Sound, Watcher};
use unpan_engine::{Mode, Settings};
use unpan_media::{Container, Encoding, Notice};

use crate::audio::*;
use crate::sandbox::Sandbox;

struct Recorder {
    fractions: Vec<f32>,
    notices: Vec<Notice>,
    stop_at: f32,
}

impl Watcher for Recorder {
    fn notice(&mut self, notice: Notice) {
        self.notices.push(notice);
    }

    fn progress(&mut self, fraction: Option<f32>) -> ControlFlow<()> {
        self.fractions.extend(fraction);
        if fraction >= Some(self.stop_at) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

#[test]
fn an_export_reports_its_progress_and_a_cancelled_one_leaves_nothing() {
    let sandbox = Sandbox::with_input(&tones(&[440.0], 0.0, 60_000));
    let mut settings = Settings::default();
    settings.mode = Mode::Matrix;
    let pipeline = Pipeline::new(Sound::new(settings), Product::TwoStems, Encoding::new(Container::Wav));
    let export = |stop_at: f32| {
        let mut recorder = Recorder { fractions: Vec::new(), notices: Vec::new(), stop_at };
        let outputs = ["a.wav", "b.wav"].map(|name| sandbox.path(name));
        (pipeline.export(&sandbox.path("in.wav"), &outputs, false, &mut recorder), recorder)
    };
    assert!(export(0.5).0.unwrap_err().is::<Cancelled>());
    assert_eq!(sandbox.names("."), ["in.wav"]);

    let (outcome, recorder) = export(2.0);
    outcome.unwrap();
    assert!(
        recorder.fractions.is_sorted()
            && recorder.fractions[0] < 0.5
            && recorder.fractions.last() == Some(&1.0)
    );
    assert!(recorder.notices[0].text.contains("both channels are the same"));
    assert_eq!(sandbox.audio("b.wav").len(), 60_000);
}
