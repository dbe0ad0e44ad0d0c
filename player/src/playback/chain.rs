//! The engine, then key and speed, at the rate of the source.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::sync::Arc;

use unpan_cli::drums_in_mix;
use unpan_editor::{Feed, Tap};
use unpan_engine::{Engine, Stem, Timing, UnsupportedRate};
use unpan_stretch::{Frame, Part, Piece, Stretch};

use super::Block;
use crate::sound::Sound;

/// Sound, and each frame's place in the song in seconds.
#[derive(Default)]
pub struct Rendered {
    pub samples: Block,
    pub seconds: Vec<f64>,
}

/// Finds the place in the song of a frame that was fed, across the jumps of a loop.
#[derive(Default)]
struct Places {
    fed: u64,
    /// From which fed frame on the song's frames are how many ahead.
    jumps: VecDeque<(f64, f64)>,
}

impl Places {
    fn add(&mut self, start: u64, frames: usize) {
        let lead = start as f64 - self.fed as f64;
        if self.jumps.back().is_none_or(|jump| jump.1 != lead) {
            self.jumps.push_back((self.fed as f64, lead));
        }
        self.fed += frames as u64;
    }

    fn in_song(&mut self, fed: f64) -> f64 {
        while self.jumps.get(1).is_some_and(|jump| jump.0 <= fed) {
            self.jumps.pop_front();
        }
        (fed + self.jumps.front().map_or(0.0, |jump| jump.1)).max(0.0)
    }
}

pub struct Chain {
    pub rate: u32,
    pub frame: Frame,
    engine: Engine,
    stretch: Stretch,
    tap: Tap,
    sound: Sound,
    /// How much of the drums' stem goes past the change of key: now, and by the sound.
    drums_gain: [f32; 2],
    places: Places,
    /// The engine's first frames, which are not heard.
    unheard: u64,
}

impl Chain {
    pub fn new(rate: u32, frame: Frame, feed: Arc<Feed>) -> Result<Self, UnsupportedRate> {
        let sound = Sound::default();
        let mut engine = Engine::new(rate as f32, &sound.values.settings())?;
        engine.set_timing(Timing::Output);
        Ok(Self {
            rate,
            frame,
            engine,
            stretch: Stretch::new(rate as f32, frame, &[Part::Pitched, Part::Drums]),
            tap: Tap::new(feed, rate as f32),
            sound,
            drums_gain: [0.0; 2],
            places: Places::default(),
            unheard: 0,
        })
    }

    /// Forgets all sound. The first `run_up` frames only bring the separation up to speed.
    pub fn restart(&mut self, sound: Sound, run_up: u64) {
        self.engine.reset();
        self.stretch.reset();
        self.set(sound);
        self.drums_gain[0] = self.drums_gain[1];
        (self.places, self.unheard) = (Places::default(), run_up + self.engine.latency() as u64);
    }

    pub fn follow(&mut self, sound: Sound) {
        if sound != self.sound {
            self.set(sound);
        }
    }

    fn set(&mut self, sound: Sound) {
        let settings = sound.values.settings();
        self.engine.set(&settings);
        self.tap.report_latency(&self.engine);
        self.stretch.set(sound.change);
        self.drums_gain[1] = if sound.change.semitones == 0.0 { 0.0 } else { drums_in_mix(&settings) };
        self.sound = sound;
    }

    /// Takes the block that starts at frame `start` of the song.
    pub fn process(&mut self, [mut left, mut right]: Block, start: u64) -> Rendered {
        let frames = left.len();
        let first = self.unheard.saturating_sub(self.places.fed).min(frames as u64) as usize;
        self.places.add(start, frames);
        let mut drums = [vec![0.0; frames], vec![0.0; frames]];
        let stems = &mut [(Stem::Drums, drums.each_mut().map(Vec::as_mut_slice))];
        self.tap.steer(&mut self.engine);
        let probe = if first < frames { self.tap.probe() } else { None };
        self.engine.process_stems(&mut left, &mut right, None, stems, probe);
        self.tap.report_output(&self.engine, &[&mut left[first..], &mut right[first..]]);

        let [from, to] = self.drums_gain;
        for (mix, drums) in [&mut left, &mut right].into_iter().zip(&mut drums) {
            for (i, (mix, drums)) in mix.iter_mut().zip(drums).enumerate() {
                *drums *= from + (to - from) * i as f32 / frames as f32;
                *mix -= *drums;
            }
        }
        self.drums_gain[0] = to;
        let parts = [[&left[first..], &right[first..]], [&drums[0][first..], &drums[1][first..]]];
        self.gather(|stretch, sink| stretch.push(&parts, sink))
    }

    /// Pushes out what the engine still holds.
    pub fn drain(&mut self) -> Rendered {
        let end = self.places.fed as f64 + self.places.jumps.back().map_or(0.0, |jump| jump.1);
        let silence = vec![0.0; self.engine.latency()];
        self.process([silence.clone(), silence], end as u64)
    }

    /// The rest, after [`Chain::drain`].
    pub fn finish(&mut self) -> Rendered {
        self.gather(|stretch, sink| stretch.finish(sink))
    }

    fn gather(&mut self, run: impl FnOnce(&mut Stretch, &mut Sink) -> Result<(), Infallible>) -> Rendered {
        let (mut rendered, places, rate) = (Rendered::default(), &mut self.places, f64::from(self.rate));
        let first = self.unheard as f64 - self.engine.latency() as f64;
        let Ok(()) = run(&mut self.stretch, &mut |piece| {
            for (channel, output) in rendered.samples.iter_mut().enumerate() {
                let [pitched, drums] = [0, 1].map(|part| piece.part(part)[channel]);
                output.extend(pitched.iter().zip(drums).map(|(pitched, drums)| pitched + drums));
            }
            let fed = (0..piece.frames).map(|i| first + piece.place + i as f64 * piece.speed);
            rendered.seconds.extend(fed.map(|fed| places.in_song(fed) / rate));
            Ok(())
        });
        rendered
    }
}

type Sink<'a> = dyn FnMut(Piece) -> Result<(), Infallible> + 'a;
