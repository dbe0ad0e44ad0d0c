//! A piece of stereo sound.

use std::ops::Range;

use unpan_media::BLOCK_FRAMES;

pub type Block = [Vec<f32>; 2];

pub fn block() -> Block {
    [vec![0.0; BLOCK_FRAMES], vec![0.0; BLOCK_FRAMES]]
}

pub fn part(block: &Block, frames: Range<usize>) -> [&[f32]; 2] {
    block.each_ref().map(|channel| &channel[frames.clone()])
}

pub fn head(block: &mut Block, frames: usize) -> [&mut [f32]; 2] {
    block.each_mut().map(|channel| &mut channel[..frames])
}

pub fn add(sum: [&mut [f32]; 2], signal: [&[f32]; 2], gains: [f32; 2]) {
    for ((sum, signal), gain) in sum.into_iter().zip(signal).zip(gains).filter(|(_, gain)| *gain != 0.0) {
        sum.iter_mut().zip(signal).for_each(|(sum, sample)| *sum += gain * sample);
    }
}
