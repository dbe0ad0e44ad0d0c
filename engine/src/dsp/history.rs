//! The recent input, from which the frames and the dry paths are read.

/// The last samples of a two-channel signal.
pub struct History {
    channels: [Vec<f32>; 2],
    /// Where the next sample goes.
    end: usize,
    silent_for: usize,
}

impl History {
    pub fn new(min_length: usize) -> Self {
        let channel = vec![0.0; min_length.next_power_of_two()];
        Self { channels: [channel.clone(), channel], end: 0, silent_for: usize::MAX }
    }

    pub fn clear(&mut self) {
        if self.silent_for < self.channels[0].len() {
            self.channels.iter_mut().for_each(|channel| channel.fill(0.0));
        }
        self.silent_for = usize::MAX;
    }

    /// How many of the newest samples are zero in both channels.
    pub fn silent_for(&self) -> usize {
        self.silent_for
    }

    #[inline(always)]
    pub fn push(&mut self, signal: [&[f32]; 2]) {
        let (count, length) = (signal[0].len(), self.channels[0].len());
        let zeros = trailing_zeros(signal[0]).min(trailing_zeros(signal[1]));
        let holds_only_zeros = self.silent_for >= length;
        self.silent_for = if zeros == count { self.silent_for.saturating_add(count) } else { zeros };
        if holds_only_zeros && zeros == count {
            return;
        }
        for (channel, samples) in self.channels.iter_mut().zip(signal) {
            let (head, wrapped) = samples.split_at(count.min(length - self.end));
            channel[self.end..][..head.len()].copy_from_slice(head);
            if !wrapped.is_empty() {
                channel[..wrapped.len()].copy_from_slice(wrapped);
            }
        }
        self.end = (self.end + count) & (length - 1);
    }

    /// The `count` samples that end `age` samples before the newest does, in two pieces.
    pub fn pieces(&self, channel: usize, age: usize, count: usize) -> [&[f32]; 2] {
        let samples = &self.channels[channel];
        let start = self.end.wrapping_sub(age + count) & (samples.len() - 1);
        let head = count.min(samples.len() - start);
        [&samples[start..][..head], &samples[..count - head]]
    }

    /// Fills `output` with the samples that end `age` samples before the newest does.
    #[inline(always)]
    pub fn read(&self, channel: usize, age: usize, output: &mut [f32]) {
        let [head, wrapped] = self.pieces(channel, age, output.len());
        output[..head.len()].copy_from_slice(head);
        if !wrapped.is_empty() {
            output[head.len()..].copy_from_slice(wrapped);
        }
    }
}

#[inline(always)]
fn trailing_zeros(samples: &[f32]) -> usize {
    if samples.last().is_some_and(|last| *last != 0.0) {
        return 0;
    }
    // The fold vectorises; the search, which only a block in which the sound ends needs, does not.
    if samples.iter().fold(0, |bits, sample| bits | sample.to_bits()) == 0 {
        return samples.len();
    }
    samples.iter().rev().take_while(|sample| **sample == 0.0).count()
}
