//! A second input that steers the ducking, brought to the first one's rate.

use std::path::Path;

use anyhow::Result;
use unpan_media::{BLOCK_FRAMES, Input, Options, Resampler};

use super::Watcher;

pub struct Sidechain {
    /// `None` once it has ended.
    input: Option<Input>,
    resampler: Option<Resampler>,
    block: [Vec<f32>; 2],
    ready: [Vec<f32>; 2],
    given: usize,
}

impl Sidechain {
    pub fn open(path: &Path, rate: u32, salvage: bool) -> Result<Self> {
        let input = Input::open(path, Options { salvage, track: None })?;
        let resampler = (input.rate() != rate).then(|| Resampler::new(input.rate(), rate)).transpose()?;
        // Short enough that the lowest rate, raised to the highest, still takes little memory.
        let block_frames = (BLOCK_FRAMES * input.rate() as usize / rate as usize).clamp(64, BLOCK_FRAMES);
        let block = [(); 2].map(|()| vec![0.0; block_frames]);
        Ok(Self { input: Some(input), resampler, block, ready: Default::default(), given: 0 })
    }

    /// The next `frames`, which are silence after its end.
    pub fn next(&mut self, frames: usize, watcher: &mut dyn Watcher) -> Result<[&[f32]; 2]> {
        self.ready.iter_mut().for_each(|channel| drop(channel.drain(..self.given)));
        while let Some(input) = self.input.as_mut().filter(|_| self.ready[0].len() < frames) {
            let [left, right] = &mut self.block;
            let count = input.read(left, right)?;
            watcher.notices(input.take_notices());
            let block = [&left[..count], &right[..count]];
            match &mut self.resampler {
                Some(resampler) if count == 0 => resampler.finish(&mut self.ready)?,
                Some(resampler) => resampler.push(block, &mut self.ready)?,
                None => {
                    self.ready.iter_mut().zip(block).for_each(|(ready, block)| ready.extend_from_slice(block))
                }
            }
            self.input.take_if(|_| count == 0);
        }
        self.ready.iter_mut().for_each(|channel| channel.resize(channel.len().max(frames), 0.0));
        self.given = frames;
        Ok(self.ready.each_ref().map(|channel| &channel[..frames]))
    }
}
