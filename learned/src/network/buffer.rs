//! Values that start on a cache line, so that no vector of a tensor straddles two.

use std::ops::{Deref, DerefMut};

/// Values in a cache line.
const LINE: usize = 16;

pub struct Buffer {
    values: Vec<f32>,
    start: usize,
}

impl Buffer {
    pub fn zeros(length: usize) -> Self {
        let mut values = vec![0.0; length + LINE];
        let start = values.as_ptr().align_offset(LINE * size_of::<f32>()).min(LINE);
        values.truncate(start + length);
        Self { values, start }
    }
}

impl Clone for Buffer {
    fn clone(&self) -> Self {
        let mut copy = Self::zeros(self.len());
        copy.copy_from_slice(self);
        copy
    }
}

impl Deref for Buffer {
    type Target = [f32];

    #[inline(always)]
    fn deref(&self) -> &[f32] {
        &self.values[self.start..]
    }
}

impl DerefMut for Buffer {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.values[self.start..]
    }
}
