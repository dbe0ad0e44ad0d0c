//! Plays audio through the engine.

use std::ops::Range;

use unpan_engine::{Engine, Settings, Stem};

use crate::{Audio, RATE, excerpt};

/// The default settings after `change`.
pub fn settings(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings);
    settings
}

/// An engine at [`RATE`].
pub fn engine(settings: &Settings) -> Engine {
    Engine::new(RATE, settings).expect("a supported rate")
}

/// Everything that the engine puts out.
#[derive(Clone, Debug, PartialEq)]
pub struct Outputs {
    pub main: Audio,
    pub left: Audio,
    pub center: Audio,
    pub right: Audio,
}

impl Outputs {
    pub fn all(&self) -> [&Audio; 4] {
        [&self.main, &self.left, &self.center, &self.right]
    }

    pub fn excerpt(&self, range: Range<usize>) -> Self {
        let [main, left, center, right] = self.all().map(|audio| excerpt(audio, range.clone()));
        Self { main, left, center, right }
    }
}

/// Plays `input`, and gives the engine each of `changes` with its sample. The latency stays in.
pub fn play(engine: &mut Engine, input: &Audio, changes: &[(usize, Settings)]) -> Outputs {
    play_in_blocks(engine, input, changes, || usize::MAX)
}

/// Like [`play`], in blocks no longer than `block_length` says each time.
pub fn play_in_blocks(
    engine: &mut Engine,
    input: &Audio,
    changes: &[(usize, Settings)],
    block_length: impl FnMut() -> usize,
) -> Outputs {
    play_with_sidechain(engine, input, &Audio::default(), changes, block_length)
}

/// Like [`play_in_blocks`], with a `sidechain` of any length.
pub fn play_with_sidechain(
    engine: &mut Engine,
    input: &Audio,
    sidechain: &Audio,
    changes: &[(usize, Settings)],
    block_length: impl FnMut() -> usize,
) -> Outputs {
    let (main, [left, center, right]) =
        play_stems(engine, Stem::BY_POSITION, input, sidechain, changes, block_length);
    Outputs { main, left, center, right }
}

/// Like [`play_with_sidechain`]. It gives the main output and any `stems`.
pub fn play_stems<const N: usize>(
    engine: &mut Engine,
    stems: [Stem; N],
    input: &Audio,
    sidechain: &Audio,
    changes: &[(usize, Settings)],
    mut block_length: impl FnMut() -> usize,
) -> (Audio, [Audio; N]) {
    let (mut main, mut outputs) = (input.clone(), stems.map(|_| input.clone()));
    let (mut start, mut changes) = (0, changes.iter().peekable());
    while start < input[0].len() {
        while let Some((_, settings)) = changes.next_if(|(at, _)| *at <= start) {
            engine.set(settings);
        }
        let next_change = changes.peek().map_or(usize::MAX, |(at, _)| *at);
        let end = start.saturating_add(block_length()).min(next_change).min(input[0].len());
        let [left, right] = main.each_mut().map(|channel| &mut channel[start..end]);
        let pieces = outputs.iter_mut().map(|audio| audio.each_mut().map(|channel| &mut channel[start..end]));
        let mut pieces: Vec<_> = stems.into_iter().zip(pieces).collect();
        let sidechain = (start < sidechain[0].len()).then(|| sidechain.each_ref().map(|it| &it[start..]));
        engine.process_stems(left, right, sidechain, &mut pieces, None);
        start = end;
    }
    (main, outputs)
}

/// The outputs at [`RATE`] with the latency taken out, so that they line up with `input`.
pub fn render(settings: &Settings, input: &Audio) -> Outputs {
    render_at(RATE, settings, input)
}

pub fn render_at(rate: f32, settings: &Settings, input: &Audio) -> Outputs {
    render_ducked_at(rate, settings, input, &Audio::default())
}

/// Like [`render`], with a `sidechain`.
pub fn render_ducked(settings: &Settings, input: &Audio, sidechain: &Audio) -> Outputs {
    render_ducked_at(RATE, settings, input, sidechain)
}

pub fn render_ducked_at(rate: f32, settings: &Settings, input: &Audio, sidechain: &Audio) -> Outputs {
    let (main, [left, center, right]) = render_stems(rate, settings, Stem::BY_POSITION, input, sidechain);
    Outputs { main, left, center, right }
}

/// The main output and any `stems`, lined up with `input`.
pub fn render_stems<const N: usize>(
    rate: f32,
    settings: &Settings,
    stems: [Stem; N],
    input: &Audio,
    sidechain: &Audio,
) -> (Audio, [Audio; N]) {
    let mut engine = Engine::new(rate, settings).expect("a supported rate");
    let latency = engine.latency();
    let padded = input.each_ref().map(|channel| [&channel[..], &vec![0.0; latency]].concat());
    let (main, outputs) = play_stems(&mut engine, stems, &padded, sidechain, &[], || usize::MAX);
    (excerpt(&main, latency..), outputs.map(|audio| excerpt(&audio, latency..)))
}
