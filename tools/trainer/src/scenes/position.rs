//! The scenes for Center, Left and Right: what each style holds, where, and how loud.

use std::f32::consts::FRAC_PI_4;
use std::sync::Arc;

use unpan_learned::Framing;
use unpan_learned::aim::Aim;

use super::placing::{CENTER, Field, MARGIN, Placed};
use super::tone::{Tone, any_cutoff};
use super::{Goal, Pool, Scene, Section};
use crate::random::Random;
use crate::studio::corpus::{Corpus, Kind, MID, SIDE};
use crate::studio::rooms::Rooms;
use crate::studio::sound::{self, LENGTH, add, power, silence};
use crate::studio::sources::{self, Role, Source};

#[derive(Default)]
pub struct Sources {
    /// By [`Role`].
    single: [Pool<Source>; 4],
    songs: Pool<[Source; 4]>,
}

/// The chance that a source is a new one.
const RENEWAL: f32 = 0.22;

type Style = fn(&mut Desk);

/// With its source width, and how often it is drawn.
const STYLES: [((&str, Style, f32), f32); 9] = [
    (("points", |desk| desk.trio(0.0), 1.0), 6.0),
    (("song", |desk| desk.song(), 1.0), 30.0),
    (("wide", |desk| desk.trio(0.85), 1.0), 24.0),
    (("record", |desk| desk.record(), 1.0), 13.0),
    (("hard", |desk| desk.ensemble(true), 0.0), 3.5),
    (("panned", |desk| desk.ensemble(false), 0.0), 5.0),
    (("room", |desk| desk.room(), 0.0), 6.0),
    (("bed", |desk| desk.voice_over_bed(), 0.0), 8.0),
    (("shellac", |desk| desk.shellac(), 0.0), 4.5),
];

pub fn draw(
    sources: &mut Sources,
    corpus: &Corpus,
    rooms: &Rooms,
    framing: Framing,
    random: &mut Random,
) -> Scene {
    let (mut style, fill, mut source_width) = random.pick(&STYLES);
    let mut desk = Desk { sources, corpus, rooms, random, field: Field::default() };
    fill(&mut desk);
    if desk.random.chance(0.15) {
        let (hiss, gain) = (sound::noise(desk.random), desk.random.gain(-55.0, -25.0));
        desk.field.add_diffuse(hiss.map(Arc::new), gain);
    }
    let (field, may_roam) = (desk.field, !["bed", "shellac"].contains(&style));
    if source_width > 0.0 && random.chance(0.1) {
        (style, source_width) = ("between", random.between(-0.25, 1.0).max(0.0));
    }
    let mut aims = vec![(0, Aim::new(-0.1, 0.1, 0.05, source_width))];
    if may_roam && random.chance(if source_width > 0.0 { 0.33 } else { 0.2 }) {
        (style, aims[0].1) = ("moved", field.any_aim(source_width, random));
        if random.chance(0.3) {
            aims.push((LENGTH / 4 + random.below(LENGTH / 2), field.any_aim(source_width, random)));
        }
    }
    let sections: Vec<Section> =
        aims.into_iter().map(|(start, aim)| Section { start, aim, parts: field.parts(&aim) }).collect();

    let mut powers = [0.0; 3];
    for part in &sections[0].parts {
        powers[part.stem] += power(&part.sound) * (part.gains[0].powi(2) + part.gains[1].powi(2));
    }
    let (mix, sides) = (powers.iter().sum::<f32>(), if source_width > 0.0 { 0.5 } else { 0.1 });
    let goals = (0..3).map(|stem| {
        let weight = if stem == CENTER { 1.0 } else { sides };
        // A stem that has next to nothing is easily silenced, which must not outweigh the others.
        let weight = if powers[stem] < 3e-3 * mix { 0.4 * weight } else { weight };
        Goal { weight, treble_weight: 0.12 * weight, floor: 2e-3 * powers[stem] + 6e-4 * mix + 1e-6 }
    });
    let tone = Tone::random([-1.0, 1.5], any_cutoff(random), random).gains(framing.size);
    Scene { style, sections, tones: vec![tone; 3], goals: goals.collect(), is_karaoke: false }
}

/// Mixes one scene.
struct Desk<'a> {
    sources: &'a mut Sources,
    corpus: &'a Corpus,
    rooms: &'a Rooms,
    random: &'a mut Random,
    field: Field,
}

impl Desk<'_> {
    /// Adds a source that no other part of the scene plays. `side` is −1, 0 or 1, and `wide` the chance that it
    /// is more than a point.
    fn add(&mut self, role: Role, side: f32, gain: f32, wide: f32) {
        let random = &mut *self.random;
        let source = loop {
            let source = self.sources.single[role as usize]
                .draw(RENEWAL, random, |random| sources::record(role, self.corpus, self.rooms, random));
            if !self.field.placed.iter().any(|placed| Arc::ptr_eq(&placed.source.dry, &source.dry)) {
                break source.clone();
            }
        };
        self.place(source, side, gain, wide);
    }

    fn place(&mut self, source: Source, side: f32, gain: f32, wide: f32) {
        let random = &mut *self.random;
        let (inside, outside) = (random.between(-0.09, 0.09), random.between(0.1 + MARGIN, FRAC_PI_4));
        let angle = match side {
            0.0 => random.pick(&[(0.0, 3.0), (inside, 1.0)]),
            _ => side * random.pick(&[(outside, 8.0), (FRAC_PI_4, 1.0)]),
        };
        let [least, most] = match source.role {
            Role::Voice => [-26.0, -7.0],
            Role::Instrument => [-15.0, -5.0],
            Role::Drums => [-20.0, -6.0],
            Role::Bass => [-38.0, -7.0],
        };
        let width = f32::from(random.chance(wide)) * random.sign() * random.gain(least, most);
        self.field.placed.push(Placed { source, angle, gain, width });
    }

    fn any_role(&mut self) -> Role {
        self.random.pick(&[
            (Role::Voice, 3.0),
            (Role::Instrument, 4.0),
            (Role::Drums, 2.0),
            (Role::Bass, 1.5),
        ])
    }

    /// Anything anywhere, about as loud on each side as in the middle.
    fn trio(&mut self, wide: f32) {
        for side in [-1.0, 0.0, 1.0] {
            let count = self.random.pick(&[(0, 0.4), (1, 7.0), (2, 2.0), (3, 0.6)]);
            for _ in 0..count {
                let (role, gain) = (self.any_role(), self.random.gain(-4.0, 3.0) / (count as f32).sqrt());
                self.add(role, side, gain, wide);
            }
        }
    }

    /// Three stems of one song, in any order across the field.
    fn song(&mut self) {
        if !self.corpus.has_band() {
            return self.trio(0.85);
        }
        let mut stems = self
            .sources
            .songs
            .draw(0.3, self.random, |random| sources::song(self.corpus, self.rooms, random))
            .to_vec();
        for side in [-1.0, 0.0, 1.0] {
            let (source, gain) =
                (stems.swap_remove(self.random.below(stems.len())), self.random.gain(-3.0, 3.0));
            self.place(source, side, gain, 0.95);
        }
    }

    /// The singer, drums and bass in the middle, and softer instruments around them.
    fn record(&mut self) {
        for (role, chance) in
            [(Role::Voice, 0.8), (Role::Drums, 0.85), (Role::Bass, 0.85), (Role::Instrument, 0.6)]
        {
            if self.random.chance(chance) {
                let gain = self.random.gain(-8.0, 0.0);
                self.add(role, 0.0, gain, 0.9);
            }
        }
        for side in [-1.0, 1.0] {
            for chance in [0.7, 0.25] {
                if self.random.chance(chance) {
                    let role =
                        self.random.pick(&[(Role::Instrument, 6.0), (Role::Voice, 1.0), (Role::Drums, 0.3)]);
                    let gain = self.random.gain(-14.0, -1.0);
                    self.add(role, side, gain, 0.6);
                }
            }
        }
    }

    fn add_lead(&mut self) {
        let role = self.random.pick(&[(Role::Voice, 6.0), (Role::Instrument, 1.0)]);
        self.add(role, 0.0, 1.0, 0.0);
    }

    /// Points across the field, or `hard` left and right as on an early stereo record.
    fn ensemble(&mut self, hard: bool) {
        self.add_lead();
        let count = self.random.pick(&if hard {
            [(1, 1.0), (2, 6.0), (3, 1.0), (4, 1.0)]
        } else {
            [(2, 2.0), (3, 3.0), (4, 4.0), (5, 1.0)]
        });
        let (overall, mut side) =
            (self.random.gain(-4.0, 4.0) * (2.0 / count as f32).sqrt().min(1.0), self.random.sign());
        for _ in 0..count {
            let role = self.random.pick(&[
                (Role::Instrument, 7.0),
                (Role::Drums, 1.5),
                (Role::Bass, 0.7),
                (Role::Voice, 0.8),
            ]);
            let gain = overall * self.random.gain(-4.0, 3.0);
            self.add(role, side, gain, 0.05);
            if let Some(last) = self.field.placed.last_mut().filter(|_| hard) {
                last.angle = side
                    * if self.random.chance(0.85) { FRAC_PI_4 } else { self.random.between(0.65, FRAC_PI_4) };
            }
            side *= if self.random.chance(0.9) { -1.0 } else { 1.0 };
        }
    }

    fn room(&mut self) {
        self.ensemble(false);
        let mut send = silence();
        self.field
            .placed
            .iter()
            .for_each(|placed| add(&mut send, &placed.source.dry, placed.gain * placed.angle.cos()));
        let (wet, gain) = (self.rooms.ring(&send, self.random), self.random.gain(-14.0, -2.0));
        self.field.add_diffuse(wet.map(Arc::new), gain * power(&send).sqrt());
    }

    fn voice_over_bed(&mut self) {
        self.add_lead();
        let random = &mut *self.random;
        let bed =
            self.corpus.draw(Kind::Bed, random).play([MID, SIDE], random.scale(0.8, 1.25), false, random);
        self.field.add_diffuse(bed.map(Arc::new), random.gain(-6.0, 4.0));
    }

    /// A mono record with a stereo pickup's noise.
    fn shellac(&mut self) {
        for (role, chance) in
            [(Role::Instrument, 1.0), (Role::Voice, 0.85), (Role::Drums, 0.2), (Role::Bass, 0.2)]
        {
            if self.random.chance(chance) {
                let gain = self.random.gain(-6.0, 0.0);
                self.add(role, 0.0, gain, 0.0);
            }
        }
        self.field.placed.iter_mut().for_each(|placed| placed.angle = 0.0);
        let clean = if self.random.chance(0.15) { self.random.gain(-35.0, -5.0) } else { 1.0 };
        for (noise, low, high) in
            [(sound::noise(self.random), -28.0, -8.0), (sound::clicks(self.random), -24.0, -6.0)]
        {
            let gain = clean * self.random.gain(low, high);
            self.field.add_diffuse(noise.map(Arc::new), gain);
        }
    }
}
