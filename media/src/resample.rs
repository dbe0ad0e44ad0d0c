//! Changes the rate of a stereo stream, and keeps its timing and its duration.

use anyhow::Result;
use rubato::audioadapter_buffers::direct::SequentialSliceOfSlices;
use rubato::{Fft, FixedSync, Resampler as _, WindowFunction};

/// The least length of the filter, which passes all up to about 98 % of the lower rate's band.
const MIN_CHUNK_FRAMES: usize = 1024;

pub struct Resampler {
    filter: Fft<f32>,
    rates: [u64; 2],
    waiting: [Vec<f32>; 2],
    chunk: [Vec<f32>; 2],
    to_drop: usize,
    frames_in: u64,
    frames_out: u64,
}

impl Resampler {
    pub fn new(from_rate: u32, to_rate: u32) -> Result<Self> {
        let (from, to) = (from_rate as usize, to_rate as usize);
        // An even number of the rates' common periods, so that the filter's delay is whole at both.
        let period = from / greatest_common_divisor(from, to);
        let chunk = (MIN_CHUNK_FRAMES * from.div_ceil(to)).next_multiple_of(2 * period);
        let filter =
            Fft::new_custom(from, to, chunk, 1, 2, WindowFunction::BlackmanHarris2, FixedSync::Both)?;
        Ok(Self {
            rates: [from_rate, to_rate].map(u64::from),
            waiting: Default::default(),
            chunk: [(); 2].map(|()| vec![0.0; filter.output_frames_max()]),
            to_drop: filter.output_delay(),
            frames_in: 0,
            frames_out: 0,
            filter,
        })
    }

    /// Appends to `output` what is ready.
    pub fn push(&mut self, input: [&[f32]; 2], output: &mut [Vec<f32>; 2]) -> Result<()> {
        self.frames_in += input[0].len() as u64;
        self.waiting.iter_mut().zip(input).for_each(|(waiting, input)| waiting.extend_from_slice(input));
        self.drain(output, u64::MAX)
    }

    /// Appends the rest.
    pub fn finish(&mut self, output: &mut [Vec<f32>; 2]) -> Result<()> {
        let [from, to] = self.rates;
        let total = ((self.frames_in * to + from / 2) / from).max(1);
        while self.frames_out < total {
            self.waiting.iter_mut().for_each(|waiting| waiting.resize(self.filter.input_frames_next(), 0.0));
            self.drain(output, total)?;
        }
        Ok(())
    }

    fn drain(&mut self, output: &mut [Vec<f32>; 2], total: u64) -> Result<()> {
        let (needed, given) = (self.filter.input_frames_next(), self.filter.output_frames_next());
        while self.waiting[0].len() >= needed {
            let (input, mut chunk) =
                (self.waiting.each_ref().map(Vec::as_slice), self.chunk.each_mut().map(Vec::as_mut_slice));
            let input = SequentialSliceOfSlices::new(&input, 2, needed)?;
            self.filter.process_into_buffer(
                &input,
                &mut SequentialSliceOfSlices::new_mut(&mut chunk, 2, given)?,
                None,
            )?;
            self.waiting.iter_mut().for_each(|waiting| drop(waiting.drain(..needed)));

            let start = self.to_drop.min(given);
            let count = ((given - start) as u64).min(total - self.frames_out) as usize;
            output
                .iter_mut()
                .zip(&self.chunk)
                .for_each(|(output, chunk)| output.extend_from_slice(&chunk[start..][..count]));
            (self.to_drop, self.frames_out) = (self.to_drop - start, self.frames_out + count as u64);
        }
        Ok(())
    }
}

fn greatest_common_divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
