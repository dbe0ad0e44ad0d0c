//! Single sounds for a scene: clips played back in ever new ways, tones and noises.

use crate::random::Random;
use std::f32::consts::TAU;
use unpan_learned::row::sum;

pub const RATE: f32 = 44_100.0;
/// Samples in every sound: 5.9 s.
pub const LENGTH: usize = 1 << 18;
/// Samples over which a slowly moving control is held.
const STEP: usize = 32;

pub type Mono = Vec<f32>;
/// Mid and side: (R + L) / 2 and (R − L) / 2.
pub type Stereo = [Mono; 2];

pub fn silence() -> Mono {
    vec![0.0; LENGTH]
}

pub fn power(sound: &[f32]) -> f32 {
    let blocks = sound.as_chunks::<64>().0.iter();
    let mut lanes = [0.0; 64];
    blocks.for_each(|block| lanes.iter_mut().zip(block).for_each(|(lane, x)| *lane += x * x));
    sum(&lanes) / sound.len() as f32
}

pub fn add(sum: &mut [f32], sound: &[f32], gain: f32) {
    sum.iter_mut().zip(sound).for_each(|(sum, x)| *sum += gain * x);
}

/// Brings the channels' summed power to 1.
pub fn level(channels: &mut [Mono]) {
    let gain = (channels.iter().map(|channel| power(channel)).sum::<f32>() + 1e-6).sqrt().recip();
    channels.iter_mut().for_each(|channel| channel.iter_mut().for_each(|x| *x *= gain));
}

/// Loops a clip from a random start, with a random tone colour. Each output channel is one of `mixes` of its
/// left and right.
pub fn play_at<const N: usize>(
    clip: &[[i16; 2]],
    mixes: [[f32; 2]; N],
    speed: f32,
    vibrato: bool,
    random: &mut Random,
) -> [Mono; N] {
    let (depth, wobble_hz) = (f32::from(vibrato) * random.between(0.003, 0.025), random.between(4.0, 7.0));
    let (start, colour) = (random.below(clip.len()), Colour::random(random));
    let mut channels = mixes.map(|[left, right]| {
        let needed = (LENGTH as f32 * speed * 1.03) as usize + 4;
        let mut source = Vec::with_capacity(needed);
        for part in std::iter::once(&clip[start..]).chain(std::iter::repeat(clip)) {
            let part = &part[..part.len().min(needed - source.len())];
            source.extend(part.iter().map(|&[l, r]| left * f32::from(l) + right * f32::from(r)));
            if source.len() == needed {
                break;
            }
        }
        let (mut sound, mut place) = (silence(), 0.0f64);
        for (index, block) in sound.chunks_exact_mut(STEP).enumerate() {
            let step = speed * (1.0 + depth * (TAU * wobble_hz * (index * STEP) as f32 / RATE).sin());
            let (source, first) = (&source[place as usize..], place.fract() as f32);
            for (sample, x) in (0u8..).zip(block) {
                *x = interpolate(source, first + f32::from(sample) * step);
            }
            place += f64::from(step) * STEP as f64;
        }
        colour.apply(&mut sound);
        sound
    });
    level(&mut channels);
    channels
}

/// Catmull-Rom, one sample late.
#[inline(always)]
pub fn interpolate(source: &[f32], place: f32) -> f32 {
    let index = place as u16;
    let t = place - f32::from(index);
    let &[a, b, c, d] = source[index.into()..].first_chunk().expect("the source has a margin");
    b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
}

/// A state-variable filter whose low, band and high outputs are mixed at random.
struct Colour {
    tuning: f32,
    gains: [f32; 3],
}

impl Colour {
    fn random(random: &mut Random) -> Self {
        let range = random.between(0.0, 10.0);
        Self {
            tuning: TAU * random.scale(120.0, 3500.0) / RATE,
            gains: [(); 3].map(|()| random.gain(-range, range)),
        }
    }

    fn apply(&self, sound: &mut [f32]) {
        let (mut low, mut band) = (0.0, 0.0);
        for x in sound {
            low += self.tuning * band;
            // The offset keeps the filter clear of denormals in digital silence.
            let high = (*x + 1e-6 - band) - low;
            band += self.tuning * high;
            *x = self.gains[0] * low + self.gains[1] * band + self.gains[2] * high;
        }
    }
}

/// Silences one stretch, as when a player rests.
pub fn rest(channels: &mut [Mono], random: &mut Random) {
    let (middle, reach) = (random.below(LENGTH) as f32, random.between(0.3, 1.6) * RATE);
    for (index, x) in channels.iter_mut().flat_map(|channel| (0i32..).zip(channel)) {
        *x *= (((index as f32 - middle).abs() - reach) / 2000.0).clamp(0.0, 1.0);
    }
}

/// Silences all before some moment, or all after it, as when a player joins in or stops.
pub fn enter(channels: &mut [Mono], random: &mut Random) {
    let (moment, slope) =
        (random.between(0.15, 0.85) * LENGTH as f32, random.pick(&[(3e-3, 3.0), (-5e-4, 1.0)]));
    for (index, x) in channels.iter_mut().flat_map(|channel| (0i32..).zip(channel)) {
        *x *= ((index as f32 - moment) * slope).clamp(0.0, 1.0);
    }
}

/// A plain synthesiser: held or repeated notes with one partial or many.
pub fn tone(random: &mut Random) -> Mono {
    const TABLE: usize = 2048;
    let partials = random.pick(&[(1, 1.0), (4, 1.0), (12, 1.0), (22, 1.0)]);
    let slope = random.between(0.5, 2.0);
    let wave =
        |phase: f32| (1..=partials).map(|n| (TAU * phase * n as f32).sin() / (n as f32).powf(slope)).sum();
    let table: Vec<f32> = (0..TABLE + 4).map(|index| wave(index as f32 / TABLE as f32)).collect();
    let key = random.scale(90.0, if partials == 1 { 6000.0 } else { 900.0 });
    let (length, decay) = ((random.scale(0.15, 7.0) * RATE) as usize, 1.0 - random.scale(0.01, 5.0) / RATE);
    let fade = random.scale(100.0, 6000.0);
    let depth = if random.chance(0.35) { random.between(0.003, 0.03) } else { 0.0 };
    let wobble = TAU * random.between(4.0, 7.0) / RATE;

    let (mut sound, mut phase) = ([silence()], 0.0);
    for note in sound[0].chunks_mut(length) {
        let steady = key * random.scale(0.7, 1.4) * TABLE as f32 / RATE;
        let (mut gain, mut step, length) = (1.0f32, steady, note.len());
        for (index, x) in note.iter_mut().enumerate() {
            if index % STEP == 0 {
                step = steady * (1.0 + depth * (wobble * index as f32).sin());
            }
            phase += step - if phase + step >= TABLE as f32 { TABLE as f32 } else { 0.0 };
            gain = (gain * decay).max(1e-4);
            *x = interpolate(&table, phase) * gain * (index.min(length - index) as f32 / fade).min(1.0);
        }
    }
    level(&mut sound);
    let [sound] = sound;
    sound
}

/// Independent channels of one hiss or rumble.
pub fn noise<const N: usize>(random: &mut Random) -> [Mono; N] {
    let colours = [(); 2].map(|()| Colour::random(random));
    let passes = random.below(3);
    let mut channels = [(); N].map(|()| (0..LENGTH).map(|_| random.normal()).collect::<Mono>());
    for channel in &mut channels {
        colours[..passes].iter().for_each(|colour| colour.apply(channel));
    }
    level(&mut channels);
    channels
}

/// A record's clicks and crackle, each mostly on one groove wall.
pub fn clicks(random: &mut Random) -> Stereo {
    let (count, ring) =
        (random.scale(10.0, 2000.0) as usize, random.pick(&[(0.0, 2.0), (0.6, 1.0), (0.9, 1.0)]));
    let bleed = random.pick(&[(0.0, 2.0), (0.4, 1.0)]);
    let mut sound = [silence(), silence()];
    for _ in 0..count {
        let (start, mut size) = (random.below(LENGTH - 40), random.normal());
        let wall = random.sign() * (1.0 + bleed * random.between(-1.0, 1.0));
        let [mid, side] = &mut sound;
        for (mid, side) in mid[start..].iter_mut().zip(&mut side[start..]).take(40) {
            *mid += size;
            *side += size * wall;
            size *= ring;
        }
    }
    level(&mut sound);
    sound
}
