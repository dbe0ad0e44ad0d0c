//! The host's channels for one block, whichever of them it has given.
//!
//! Hosts give the same memory to several channels: to an input and an output, or to all that are off. So a
//! channel is only ever copied from or to, and never borrowed for longer.

use std::ops::Range;
use std::ptr::NonNull;
use std::slice;

use super::{INPUTS, MAX_OUTPUTS};

#[derive(Clone, Copy, Default)]
pub(super) struct Bus {
    /// Left and right, or the one channel of a mono bus and nothing.
    channels: [Option<NonNull<f32>>; 2],
    is_mono: bool,
}

impl Bus {
    /// # Safety
    /// `channels` is null, or leads to `count` pointers.
    pub unsafe fn new(channels: *const *mut f32, count: usize) -> Self {
        let count = if channels.is_null() { 0 } else { count };
        // SAFETY: the index is within the count.
        let channel =
            |index| if index < count { NonNull::new(unsafe { *channels.add(index) }) } else { None };
        Self { channels: [channel(0), channel(1)], is_mono: count == 1 }
    }

    /// The mono bus that lies in one of this one's two channels.
    pub fn narrowed_to(self, channel: usize) -> Self {
        if self.is_mono { self } else { Self { channels: [self.channels[channel], None], is_mono: true } }
    }

    pub fn is_mono(self) -> bool {
        self.is_mono
    }

    /// Whether the two have the same memory for their first channel.
    pub fn starts_with(self, other: Self) -> bool {
        self.channels[0] == other.channels[0]
    }

    fn is_given(&self) -> bool {
        self.channels.iter().any(Option::is_some)
    }
}

#[derive(Default)]
pub struct Wiring {
    inputs: [Bus; INPUTS.len()],
    outputs: [Bus; MAX_OUTPUTS],
    /// The samples that have not been taken yet.
    rest: Range<usize>,
}

// SAFETY: the channels are plain memory, which the host leaves alone during its call.
unsafe impl Send for Wiring {}
// SAFETY: only `&mut self` reaches the channels.
unsafe impl Sync for Wiring {}

impl Wiring {
    /// # Safety
    /// For as long as the result lives, each channel holds `samples` samples, and the outputs may be written.
    pub(super) unsafe fn new(
        inputs: [Bus; INPUTS.len()],
        outputs: [Bus; MAX_OUTPUTS],
        samples: usize,
    ) -> Self {
        // With no channel at all, the host only means to pass parameters on.
        let is_sound = inputs.iter().chain(&outputs).any(Bus::is_given);
        Self { inputs, outputs, rest: 0..if is_sound { samples } else { 0 } }
    }

    /// Whether what is left of the main input is not silent.
    pub fn has_sound(&mut self) -> bool {
        let mut channels = self.inputs[0].channels.into_iter().flatten();
        // SAFETY: `Wiring::new` was promised these samples.
        channels.any(|channel| self.rest.clone().any(|index| unsafe { channel.add(index).read() } != 0.0))
    }

    /// The next `most` samples, or as many as are left.
    #[inline]
    pub fn take(&mut self, most: usize) -> Piece<'_> {
        let (start, length) = (self.rest.start, most.min(self.rest.len()));
        self.rest.start += length;
        Piece { wiring: self, start, length }
    }
}

/// A stretch of the block. Read its inputs before writing its outputs. Buses count from 0, the main one.
pub struct Piece<'a> {
    wiring: &'a mut Wiring,
    start: usize,
    length: usize,
}

impl Piece<'_> {
    pub fn length(&self) -> usize {
        self.length
    }

    pub fn has_input(&self, bus: usize) -> bool {
        self.wiring.inputs[bus].is_given()
    }

    /// A mono input goes to both sides. A channel that is missing is silent.
    #[inline]
    pub fn read(&mut self, bus: usize, sides: &mut [&mut [f32]; 2]) {
        let Bus { channels: [left, right], is_mono } = self.wiring.inputs[bus];
        for (side, channel) in sides.iter_mut().zip([left, if is_mono { left } else { right }]) {
            match channel {
                // SAFETY: `Wiring::new` was promised these samples.
                Some(channel) => side.copy_from_slice(unsafe {
                    slice::from_raw_parts(channel.as_ptr().add(self.start), self.length)
                }),
                None => side.fill(0.0),
            }
        }
    }

    /// A mono output gets the mean of the two sides.
    #[inline]
    pub fn write(&mut self, bus: usize, [left, right]: &[&mut [f32]; 2]) {
        let Bus { channels, is_mono } = self.wiring.outputs[bus];
        for (side, channel) in [left, right].into_iter().zip(channels) {
            let Some(channel) = channel else { continue };
            // SAFETY: `Wiring::new` was promised these samples, and no other borrow of the host's memory lives.
            let channel = unsafe { slice::from_raw_parts_mut(channel.as_ptr().add(self.start), self.length) };
            if is_mono {
                for (sample, (left, right)) in channel.iter_mut().zip(left.iter().zip(right.iter())) {
                    *sample = 0.5 * left + 0.5 * right;
                }
            } else {
                channel.copy_from_slice(side);
            }
        }
    }
}
