//! What a singer sings over: a band that is played here, or a finished instrumental.

use unpan_fft::Forward;

use super::Pool;
use super::tone::Tone;
use super::track::Track;
use crate::band::chart::Chart;
use crate::band::{bass, drums, other};
use crate::random::Random;
use crate::studio::corpus::{Corpus, Kind, MID, SIDE};
use crate::studio::production::widen;
use crate::studio::rooms::Rooms;
use crate::studio::sound::{RATE, add, enter, level, rest};

/// That drums, bass and other play in a band.
const CHANCES: [f32; 3] = [0.9, 0.87, 0.96];

#[derive(Clone, Copy, PartialEq)]
pub enum Backing {
    None,
    Band,
    /// A finished instrumental, all in the last stem.
    Bed,
    /// One that an estimator took apart, mixed anew.
    Split,
}

impl Backing {
    /// A share of `splits` takes the place of beds and bands alike.
    pub fn any(splits: f32, random: &mut Random) -> Self {
        let beds = (0.3 - 0.6 * splits).max(0.05);
        random.pick(&[
            (Self::Split, splits),
            (Self::Bed, beds),
            (Self::None, 0.025),
            (Self::Band, 0.975 - splits - beds),
        ])
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::None => "alone",
            Self::Band => "band",
            Self::Bed => "bed",
            Self::Split => "split",
        }
    }
}

/// Drums, bass and other, each with its power.
type Stems = [(Track, f32); 3];

pub struct Backings {
    survey: Forward,
    bands: Pool<[Track; 3]>,
    splits: Pool<Stems>,
}

impl Backings {
    pub fn new(survey: Forward) -> Self {
        Self { survey, bands: Pool::default(), splits: Pool::default() }
    }

    /// Those of drums, bass and other that play, with powers that add up to 1.
    pub fn draw(
        &mut self,
        backing: Backing,
        corpus: &Corpus,
        rooms: &Rooms,
        random: &mut Random,
    ) -> [Option<(Track, f32)>; 3] {
        let stems = match backing {
            Backing::None => return [None, None, None],
            Backing::Bed => return [None, None, Some((self.bed(corpus, rooms, random), 1.0))],
            Backing::Band => self.mixed_band(corpus, rooms, random),
            Backing::Split => self.remixed_split(corpus, random),
        };
        let sum: f32 = stems.iter().map(|(_, power)| power).sum();
        stems.map(|(track, power)| (power > 1e-3 * sum).then_some((track, power / sum)))
    }

    fn mixed_band(&mut self, corpus: &Corpus, rooms: &Rooms, random: &mut Random) -> Stems {
        let mut band = self.band(corpus, rooms, random);
        if random.chance(0.1) {
            let stem = random.below(3);
            band[stem] = self.band(corpus, rooms, random)[stem].clone();
        }
        let mut powers =
            CHANCES.map(|chance| f32::from(random.chance(chance)) * 10f32.powf(0.43 * random.normal()));
        if random.chance(0.25) {
            // A bass that is felt more than heard, under all else.
            powers[1] *= random.gain(-7.0, -2.0).powi(2);
        }
        if random.chance(0.05) {
            // An intro, in which the lowest sound is no bass.
            powers[..2].fill(0.0);
        }
        if powers == [0.0; 3] {
            powers[random.below(3)] = 1.0;
        }
        [0, 1, 2].map(|stem| (band[stem].clone(), powers[stem]))
    }

    fn band(&mut self, corpus: &Corpus, rooms: &Rooms, random: &mut Random) -> [Track; 3] {
        let record = |random: &mut Random| {
            let chart = Chart::new(corpus, random);
            let stems = [
                drums::play(&chart, corpus, rooms, random),
                bass::play(&chart, corpus, rooms, random),
                other::play(&chart, corpus, rooms, random),
            ];
            stems.map(|mut stem| {
                if random.chance(0.12) {
                    let [mid, side] = &mut stem;
                    widen(side, mid, random.gain(-18.0, -5.0), random);
                }
                if random.chance(0.12) {
                    rest(&mut stem, random);
                } else if random.chance(0.08) {
                    enter(&mut stem, random);
                }
                Track::new(stem, &self.survey)
            })
        };
        self.bands.draw(0.7, random, record).clone()
    }

    /// The estimator that split it had an easier task: no singer, and the balance that its makers chose.
    fn remixed_split(&mut self, corpus: &Corpus, random: &mut Random) -> Stems {
        let mut stems = self.split(corpus, random);
        if random.chance(0.4) {
            let stem = random.pick(&[(0, 2.0), (1, 1.0), (2, 1.0)]);
            stems[stem] = self.splits.any(random)[stem].clone();
        }
        stems.map(|(track, power)| (track, power * random.gain(-5.0, 5.0).powi(2)))
    }

    fn split(&mut self, corpus: &Corpus, random: &mut Random) -> Stems {
        let play = |random: &mut Random| {
            let stems = corpus.draw(Kind::Split, random).play_thirds(random.scale(0.84, 1.19), random);
            stems.map(|(sound, power)| (Track::new(sound, &self.survey), power))
        };
        self.splits.draw(0.85, random, play).clone()
    }

    /// By chance with a part of a band over it.
    fn bed(&mut self, corpus: &Corpus, rooms: &Rooms, random: &mut Random) -> Track {
        let mut bed =
            corpus.draw(Kind::Bed, random).play([MID, SIDE], random.scale(0.78, 1.25), false, random);
        if random.chance(0.3) {
            let (part, gain) =
                (&self.band(corpus, rooms, random)[2 * random.below(2)], random.gain(-9.0, 0.0));
            let gain = gain / part.power_through(&Tone { levels: [0.0; 11], cutoff: RATE }).sqrt();
            bed.iter_mut().zip(&part.sound).for_each(|(sum, sound)| add(sum, sound, gain));
            level(&mut bed);
        }
        Track::new(bed, &self.survey)
    }
}
