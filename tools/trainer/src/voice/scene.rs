//! Songs: a vocal track over an accompaniment. Tracks are costly to make, so each serves a few songs, with
//! other partners, tone colours and levels.

use std::rc::Rc;

use unpan_fft::{Forward, Planner};
use unpan_learned::Framing;

use super::corpus::Corpus;
use super::{band, vocals};
use crate::random::Random;
use crate::rooms::Rooms;
use crate::sound::{RATE, Stereo};

/// Tracks of each kind at hand, and the chance that a song brings a new one.
const POOL: usize = 128;
const RENEWAL: f32 = 0.4;
/// The frame in which a track's spectrum is measured.
const SURVEY: usize = 8192;
/// Thirds of a semitone.
const PITCH_CLASSES: usize = 36;

pub struct Track {
    pub sound: Stereo,
    /// The mean power in each bin of [`SURVEY`].
    spectrum: Vec<f32>,
    /// How much each pitch class sounds, less the mean, at a length of 1.
    chroma: [f32; PITCH_CLASSES],
}

impl Track {
    pub fn new(sound: Stereo, forward: &Forward) -> Self {
        let (mut spectrum, mut bins) = (vec![0.0; SURVEY / 2 + 1], forward.make_output_vec());
        let window: Vec<f32> =
            (0..SURVEY).map(|i| 1.0 - (2.0 * i as f32 / SURVEY as f32 - 1.0).powi(2)).collect();
        let scale = 2.0 / (window.iter().map(|w| w * w).sum::<f32>() * sound[0].len() as f32);
        for frame in sound.iter().flat_map(|channel| channel.chunks_exact(SURVEY)) {
            let mut frame: Vec<f32> = frame.iter().zip(&window).map(|(x, w)| x * w).collect();
            forward.process(&mut frame, &mut bins).expect("the plan's length");
            spectrum.iter_mut().zip(&bins).for_each(|(power, bin)| *power += scale * bin.norm_sqr());
        }
        let mut chroma = [0.0; PITCH_CLASSES];
        for bin in 40..300 {
            let around = spectrum[bin - 6..=bin + 6].iter().map(|power| power.sqrt()).sum::<f32>() / 13.0;
            let class = ((bin as f32).log2().fract() * PITCH_CLASSES as f32) as usize;
            chroma[class] += spectrum[bin].sqrt() - around;
        }
        let length = chroma.iter().map(|x| x * x).sum::<f32>().sqrt() + 1e-12;
        Self { sound, spectrum, chroma: chroma.map(|x| x / length) }
    }
}

/// A smooth equaliser: its level in dB at each octave from 30 Hz up.
#[derive(Clone, Copy, Default)]
struct Tone([f32; 11]);

impl Tone {
    fn random(tilts: [f32; 2], random: &mut Random) -> Self {
        let (tilt, ripple) = (random.between(tilts[0], tilts[1]), random.between(0.0, 3.0));
        Self(std::array::from_fn(|octave| tilt * (octave as f32).clamp(2.0, 8.0) + ripple * random.normal()))
    }

    /// The gain of each bin of a frame of `size`, which is 0 over `cutoff` Hz.
    fn gains(&self, size: usize, cutoff: f32) -> Vec<f32> {
        let knots = self.0.map(|db| 10f32.powf(db / 20.0));
        let gain = |bin: usize| {
            let hertz = bin as f32 * RATE / size as f32;
            let octave = unpan_learned::row::log2(hertz / 30.0 + 1e-3).clamp(0.0, 9.99);
            let (below, above) = (knots[octave as usize], knots[octave as usize + 1]);
            if hertz < cutoff { below + octave.fract() * (above - below) } else { 0.0 }
        };
        (0..=size / 2).map(gain).collect()
    }
}

/// A track as it stands in a song.
pub struct Part {
    pub track: Rc<Track>,
    /// For each bin.
    pub gains: Vec<f32>,
    /// The output's side, from the track's mid and side.
    pub side: [f32; 2],
    pub power: f32,
}

impl Part {
    fn new(track: Rc<Track>, tone: Tone, cutoff: f32, power: f32, side: [f32; 2], size: usize) -> Self {
        let toned: f32 = tone.gains(SURVEY, cutoff).iter().zip(&track.spectrum).map(|(g, p)| g * g * p).sum();
        let scale = (power / (toned + 1e-6)).sqrt();
        Self { track, gains: tone.gains(size, cutoff).iter().map(|gain| gain * scale).collect(), side, power }
    }
}

pub struct Scene {
    pub voice: Part,
    pub band: Part,
}

impl Scene {
    /// Both tracks as they are, at these powers.
    pub fn plain(tracks: [Rc<Track>; 2], voice_power: f32, framing: Framing) -> Self {
        let [voice, band] = tracks;
        let part = |track, power| Part::new(track, Tone::default(), RATE, power, [0.0, 1.0], framing.size);
        Self { voice: part(voice, voice_power), band: part(band, 1.0) }
    }
}

pub fn survey() -> Forward {
    Planner::default().forward(SURVEY)
}

pub struct Studio {
    corpus: Corpus,
    rooms: Rooms,
    survey: Forward,
    /// Vocal tracks and accompaniments.
    pools: [Vec<Rc<Track>>; 2],
}

impl Studio {
    pub fn new(corpus: Corpus, random: &mut Random) -> Self {
        Self { corpus, rooms: Rooms::new(64, random), survey: survey(), pools: Default::default() }
    }

    /// A new vocal track for 0, and an accompaniment for 1.
    pub fn record(&self, kind: usize, random: &mut Random) -> Rc<Track> {
        Rc::new(Track::new(
            [vocals::render, band::render][kind](&self.corpus, &self.rooms, random),
            &self.survey,
        ))
    }

    pub fn scene(&mut self, framing: Framing, random: &mut Random) -> Scene {
        for kind in 0..2 {
            let is_full = self.pools[kind].len() == POOL;
            if !is_full || random.chance(RENEWAL) {
                let track = self.record(kind, random);
                self.pools[kind].drain(..usize::from(is_full));
                self.pools[kind].push(track);
            }
        }
        let [voices, bands] = &self.pools;
        let voice = voices[random.below(voices.len())].clone();
        // Singers keep to the band's key, and so their partials meet.
        let fit = |band: &Rc<Track>| band.chroma.iter().zip(&voice.chroma).map(|(a, b)| a * b).sum::<f32>();
        let candidates = (0..random.pick(&[(1, 1.0), (12, 3.0)])).map(|_| &bands[random.below(bands.len())]);
        let band = candidates.max_by(|a, b| fit(a).total_cmp(&fit(b))).expect("one at least").clone();

        let gain = random.pick(&[([-9.0, 2.0], 90.0), ([2.0, 25.0], 6.0), ([-120.0, -120.0], 4.0)]);
        let [voice_side, band_side] = match random.between(0.0, 1.0) {
            ..0.15 => [[0.0; 2]; 2],
            ..0.17 => [[random.sign(), 0.0]; 2],
            _ => [[0.0, random.sign()], [0.0, random.sign()]],
        };
        // Codecs and low sample rates.
        let cutoff =
            random.pick(&[(RATE, 6.0), (16_000.0, 3.0), (11_000.0, 0.4), (5500.0, 0.3), (2750.0, 0.1)]);
        let (power, size) = (random.gain(gain[0], gain[1]).powi(2), framing.size);
        let (bright, any) = (Tone::random([-0.7, 2.5], random), Tone::random([-1.2, 1.8], random));
        Scene {
            voice: Part::new(voice, bright, cutoff, power, voice_side, size),
            band: Part::new(band, any, cutoff, 1.0, band_side, size),
        }
    }
}
