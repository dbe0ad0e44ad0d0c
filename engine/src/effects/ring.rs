//! The memory of the delay and the reverb.

use super::math::lerp;

/// The recent past of one channel. Clearing it costs nothing, however long it is.
pub struct Ring {
    buffer: Vec<f32>,
    /// Where the next sample goes.
    head: usize,
    /// How many samples count. Older ones read as zero.
    filled: usize,
}

impl Ring {
    pub fn new(capacity: usize) -> Self {
        Self { buffer: vec![0.0; capacity], head: 0, filled: 0 }
    }

    pub fn clear(&mut self) {
        (self.head, self.filled) = (0, 0);
    }

    pub fn write(&mut self, samples: &[f32]) {
        let room = self.buffer.len() - self.head;
        if samples.len() < room {
            self.buffer[self.head..][..samples.len()].copy_from_slice(samples);
            self.head += samples.len();
        } else {
            let (before, after) = samples.split_at(room);
            self.buffer[self.head..].copy_from_slice(before);
            self.buffer[..after.len()].copy_from_slice(after);
            self.head = after.len();
        }
        self.filled = (self.filled + samples.len()).min(self.buffer.len());
    }

    /// Reads on from the sample written `age` samples ago. `age` lies between `output.len()` and the capacity.
    pub fn read(&self, age: usize, mut output: &mut [f32]) {
        if age > self.filled {
            let (unwritten, rest) = output.split_at_mut((age - self.filled).min(output.len()));
            unwritten.fill(0.0);
            output = rest;
        }
        let age = age.min(self.filled);
        let start = if age <= self.head { self.head - age } else { self.head + self.buffer.len() - age };
        if let Some(samples) = self.buffer.get(start..start + output.len()) {
            output.copy_from_slice(samples);
        } else {
            let (before, after) = output.split_at_mut(self.buffer.len() - start);
            before.copy_from_slice(&self.buffer[start..]);
            after.copy_from_slice(&self.buffer[..after.len()]);
        }
    }

    /// Reads at two ages and crossfades from the first to the second by `weights`.
    pub fn read_between(
        &self,
        [from, to]: [usize; 2],
        weights: &[f32],
        spare: &mut [f32],
        output: &mut [f32],
    ) {
        self.read(to, output);
        if from != to {
            self.read(from, &mut spare[..output.len()]);
            for ((output, old), weight) in output.iter_mut().zip(&*spare).zip(weights) {
                *output = lerp(*old, *output, *weight);
            }
        }
    }
}
