//! Synthetic stereo reverbs.

use crate::random::Random;
use crate::studio::sound::{LENGTH, Mono, RATE, Stereo, level, silence};
use unpan_fft::{Complex32, Forward, Inverse, Planner};

type Spectrum = Vec<Complex32>;

pub struct Rooms {
    forward: Forward,
    inverse: Inverse,
    responses: Vec<[Spectrum; 2]>,
}

impl Rooms {
    pub fn new(count: usize, random: &mut Random) -> Self {
        let mut planner = Planner::default();
        let (forward, inverse) = (planner.forward(LENGTH), planner.inverse(LENGTH));
        let mut rooms = Self { forward, inverse, responses: Vec::new() };
        rooms.responses =
            (0..count).map(|_| response(random).map(|channel| rooms.transform(channel))).collect();
        rooms
    }

    /// The first `N` of the mid and side of a random room's answer to `sound`, at a power of 1. The tail
    /// wraps round to the start.
    pub fn ring<const N: usize>(&self, sound: &[f32], random: &mut Random) -> [Mono; N] {
        let dry = self.transform(sound.to_vec());
        let room = &self.responses[random.below(self.responses.len())];
        let mut wet = std::array::from_fn(|channel| {
            let mut product: Spectrum =
                dry.iter().zip(&room[channel]).map(|(a, b)| a * b / LENGTH as f32).collect();
            let mut wet = silence();
            self.inverse.process(&mut product, &mut wet).expect("a product of real signals' spectra");
            wet
        });
        level(&mut wet);
        wet
    }

    fn transform(&self, mut sound: Mono) -> Spectrum {
        let mut spectrum = self.forward.make_output_vec();
        self.forward.process(&mut sound, &mut spectrum).expect("every sound has the plan's length");
        spectrum
    }
}

/// Decaying noise after a gap; some darken as they decay, have early reflections, or are narrow.
fn response(random: &mut Random) -> Stereo {
    let (decay_seconds, gap) = (random.scale(0.35, 3.0), (random.between(0.004, 0.045) * RATE) as usize);
    let damping = if random.chance(0.5) { random.between(1.0, 8.0) } else { 0.0 };
    let reflections = if random.chance(0.4) { 4 + random.below(12) } else { 0 };
    let width = if random.chance(0.3) { random.between(0.6, 1.0) } else { 1.0 };
    let mut response = [1.0, width].map(|gain| {
        let (mut channel, mut low) = (silence(), 0.0);
        for (index, x) in channel[gap..][..(decay_seconds * RATE) as usize].iter_mut().enumerate() {
            let age = index as f32 / RATE / decay_seconds;
            low += (random.normal() - low) / (1.0 + 4.0 * damping * age);
            *x = gain * low * 1e-3f32.powf(age);
        }
        channel
    });
    for _ in 0..reflections {
        let (delay, size) = (gap + random.below(2500), 9.0 * random.normal());
        response[0][delay] += size;
        response[1][delay] += size * random.between(-1.2, 1.2);
    }
    response
}
