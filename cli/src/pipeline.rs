//! Streams one input through the engine into its outputs, in time with the input.

use std::ops::Range;

use anyhow::{Context, Result};
use unpan_engine::{Engine, Stems};

use crate::input::{BLOCK_FRAMES, Input};
use crate::output::{Destination, Encoding, Output};
use crate::sound::Sound;

/// What to write, and where.
pub enum Product {
    Mix(Destination),
    /// Left, Center and Right.
    Stems([Destination; 3]),
}

type Block = [Vec<f32>; 2];

pub fn run(mut input: Input, sound: &Sound, product: Product, encoding: Encoding) -> Result<()> {
    let mut engine = Engine::new(input.rate() as f32, &sound.settings).context(input.name().to_owned())?;
    engine.set_tempo(sound.beats_per_minute);
    let latency = engine.latency();
    let tail = if sound.ring_out { engine.tail().saturating_sub(latency) } else { 0 };

    let block = || [vec![0.0; BLOCK_FRAMES], vec![0.0; BLOCK_FRAMES]];
    let (destinations, mut stems) = match product {
        Product::Mix(destination) => (vec![destination], None),
        Product::Stems(destinations) => (destinations.into(), Some([block(), block(), block()])),
    };
    let frames = input.exact_frames().map(|frames| frames + tail as u64);
    let mut outputs = (0..)
        .zip(destinations)
        .map(|(dither_seed, destination)| {
            Output::create(destination, encoding, input.rate(), frames, dither_seed)
        })
        .collect::<Result<Vec<_>>>()?;

    let mut mix = block();
    let mut to_drop = latency;
    let mut advance = |mix: &mut Block, frames: usize| -> Result<()> {
        process(&mut engine, mix, stems.as_mut(), frames);
        let kept = to_drop.min(frames)..frames;
        to_drop -= kept.start;
        let blocks = stems.as_ref().map_or(std::slice::from_ref(&*mix), |stems| stems);
        outputs.iter_mut().zip(blocks).try_for_each(|(output, block)| write(output, block, kept.clone()))
    };

    loop {
        let [left, right] = &mut mix;
        let frames = input.read(left, right)?;
        if frames == 0 {
            break;
        }
        advance(&mut mix, frames)?;
    }
    // Silence pushes out what the engine still holds.
    for start in (0..latency + tail).step_by(BLOCK_FRAMES) {
        mix.iter_mut().for_each(|channel| channel.fill(0.0));
        advance(&mut mix, BLOCK_FRAMES.min(latency + tail - start))?;
    }
    Output::finish_all(outputs)
}

fn process(engine: &mut Engine, mix: &mut Block, stems: Option<&mut [Block; 3]>, frames: usize) {
    fn head(block: &mut Block, frames: usize) -> [&mut [f32]; 2] {
        block.each_mut().map(|channel| &mut channel[..frames])
    }
    let stems = stems.map(|stems| {
        let [left, center, right] = stems.each_mut().map(|stem| head(stem, frames));
        Stems { left, center, right }
    });
    let [left, right] = head(mix, frames);
    engine.process_with(left, right, stems, None);
}

fn write(output: &mut Output, [left, right]: &Block, frames: Range<usize>) -> Result<()> {
    output.write(&left[frames.clone()], &right[frames])
}
