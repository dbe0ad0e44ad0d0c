//! Random mixes whose true stems are known.

mod backing;
mod instruments;
mod placing;
mod position;
mod tone;
mod track;

use std::f32::consts::FRAC_1_SQRT_2;
use std::sync::Arc;

use unpan_learned::Framing;
use unpan_learned::aim::Aim;
use unpan_learned::model::Model;

use crate::random::Random;
use crate::studio::corpus::{Corpus, Kind};
use crate::studio::rooms::Rooms;
use crate::studio::sound::{Mono, Stereo, add};

/// A sound as it stands in one stem.
#[derive(Clone)]
pub struct Part {
    pub sound: Arc<Mono>,
    pub stem: usize,
    /// Into mid and side.
    pub gains: [f32; 2],
}

/// What holds from one sample on.
#[derive(Clone)]
pub struct Section {
    pub start: usize,
    pub aim: Aim,
    pub parts: Vec<Part>,
}

impl Section {
    /// Adds the sound from `position` on to each stem's left and right, which have the energy of its mid and side.
    pub fn add_to(&self, tracks: &mut [Stereo], position: usize) {
        for part in &self.parts {
            let [mid, side] = part.gains.map(|gain| gain * FRAC_1_SQRT_2);
            for (channel, gain) in tracks[part.stem].iter_mut().zip([mid - side, mid + side]) {
                add(channel, &part.sound[position..], gain);
            }
        }
    }
}

/// What a stem's error counts in the loss.
#[derive(Clone, Copy)]
pub struct Goal {
    pub weight: f32,
    /// The same with the treble lifted, which energy alone does not hear.
    pub treble_weight: f32,
    /// The power of an error that is small enough.
    pub floor: f32,
}

#[derive(Clone)]
pub struct Scene {
    pub style: &'static str,
    pub sections: Vec<Section>,
    /// Each stem's gain in each bin.
    pub tones: Vec<Vec<f32>>,
    /// For the first stems, or all: those that are known.
    pub goals: Vec<Goal>,
    /// Whether all but the first stem is also judged by its loudness. It then has a power of about 1.
    pub is_karaoke: bool,
}

impl Scene {
    pub fn section(&self, position: usize) -> &Section {
        self.sections.iter().rfind(|section| section.start <= position).unwrap_or(&self.sections[0])
    }
}

/// Tracks are costly to make, so each serves a few scenes, with other partners, tone colours and levels.
struct Pool<T>(Vec<T>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Pool<T> {
    const SIZE: usize = 40;

    /// By the chance of `renewal`, or while the pool is small, it is a new one.
    fn draw(&mut self, renewal: f32, random: &mut Random, record: impl FnOnce(&mut Random) -> T) -> &T {
        if self.0.len() < Self::SIZE / 4 || random.chance(renewal) {
            self.0.drain(..usize::from(self.0.len() == Self::SIZE));
            self.0.push(record(random));
            return &self.0[self.0.len() - 1];
        }
        self.any(random)
    }

    /// One of those that were drawn before.
    fn any(&self, random: &mut Random) -> &T {
        &self.0[random.below(self.0.len())]
    }
}

/// Of the scenes by instrument.
#[derive(Clone, Copy)]
pub struct Shares {
    /// With a lead instrument.
    pub solos: f32,
    /// Whose band is a finished instrumental, taken apart by an estimator.
    pub splits: f32,
}

/// The scenes that suit a model.
pub struct Scenes<'a> {
    corpus: &'a Corpus,
    rooms: Rooms,
    pools: Pools,
}

enum Pools {
    Position(Box<position::Sources>),
    Instruments(instruments::Tracks),
}

impl<'a> Scenes<'a> {
    pub fn new(corpus: &'a Corpus, model: &Model, shares: Shares, random: &mut Random) -> Self {
        let pools = if model.config.is_aimed() {
            Pools::Position(Default::default())
        } else {
            Pools::Instruments(instruments::Tracks::new(shares))
        };
        Self { corpus, rooms: Rooms::new(64, random), pools }
    }

    pub fn draw(&mut self, framing: Framing, random: &mut Random) -> Scene {
        match &mut self.pools {
            Pools::Position(sources) => position::draw(sources, self.corpus, &self.rooms, framing, random),
            Pools::Instruments(tracks) => {
                instruments::draw(tracks, self.corpus, &self.rooms, framing, random)
            }
        }
    }
}

/// Whether there are scenes for `model` in `corpus`.
pub fn suit(corpus: &Corpus, model: &Model, shares: Shares) -> Result<(), String> {
    match &model.config.stems[..] {
        _ if model.config.is_aimed() => Ok(()),
        stems if stems != ["vocals", "drums", "bass", "other"] => {
            Err(format!("no scene has the stems {}", stems.join(", ")))
        }
        _ if shares.splits > 0.0 && !corpus.has(Kind::Split) => {
            Err("--splits needs the files that split.py writes".into())
        }
        _ if corpus.has_band() => Ok(()),
        _ => Err("the corpus has no band: run prepare.py with --extra too".into()),
    }
}
