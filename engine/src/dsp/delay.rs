//! A whole-sample delay for keeping parallel paths in time.

/// Delays one channel by a fixed number of samples.
pub struct Delay {
    buffer: Vec<f32>,
    length: usize,
    position: usize,
}

impl Delay {
    /// A delay of zero that can grow to `max_length` samples.
    pub fn new(max_length: usize) -> Self {
        Self { buffer: vec![0.0; max_length], length: 0, position: 0 }
    }

    /// Forgets what it holds, and from now on delays by `length` samples.
    pub fn reset(&mut self, length: usize) {
        self.length = length.min(self.buffer.len());
        self.position = 0;
        self.buffer[..self.length].fill(0.0);
    }

    /// The samples on their way through. Delays that run in step hold them in the same order.
    pub fn held_mut(&mut self) -> &mut [f32] {
        &mut self.buffer[..self.length]
    }

    pub fn process(&mut self, mut samples: &mut [f32]) {
        while self.length > 0 && !samples.is_empty() {
            let count = samples.len().min(self.length - self.position);
            let (head, rest) = samples.split_at_mut(count);
            head.swap_with_slice(&mut self.buffer[self.position..][..count]);
            self.position = (self.position + count) % self.length;
            samples = rest;
        }
    }
}
