//! Random mixes whose true Center is known.

use crate::corpus::{Corpus, Kind};
use crate::random::Random;
use crate::rooms::Rooms;
use crate::sound::{self, LENGTH, Mono, Stereo, add, power, silence};
use std::f32::consts::FRAC_PI_4;
use unpan_engine::adaptive::aim::Aim;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    /// An early stereo record: instruments hard left and right.
    Hard,
    /// Instruments across the field.
    Panned,
    /// The same with reverb.
    Room,
    /// A voice over a finished stereo instrumental.
    Bed,
    /// A mono record with a stereo pickup's noise.
    Shellac,
    /// A voice with drums, bass and more behind it, all in the center.
    Song,
}

/// With how often each is drawn.
pub const STYLES: [(Style, f32); 6] = [
    (Style::Hard, 13.0),
    (Style::Panned, 21.0),
    (Style::Room, 20.0),
    (Style::Bed, 20.0),
    (Style::Shellac, 8.0),
    (Style::Song, 18.0),
];

/// Radians past the window's ends in which no source is put: there, either answer will do.
const MARGIN: f32 = 0.07;
const MONO: [[f32; 2]; 1] = [[0.5, 0.5]];
const MID_SIDE: [[f32; 2]; 2] = [[0.5, 0.5], [-0.5, 0.5]];

pub struct Scene {
    pub style: Style,
    /// The mask window's ends, as positions.
    pub window: [f32; 2],
    /// What belongs in the window, and what does not.
    pub center: Stereo,
    pub rest: Stereo,
    /// The part of `center` that karaoke takes out.
    pub lead: Stereo,
}

impl Scene {
    pub fn aim(&self) -> Aim {
        Aim::new(self.window[0] / 100.0, self.window[1] / 100.0, 0.05)
    }
}

pub struct Studio {
    pub corpus: Corpus,
    pub rooms: Rooms,
    /// Whether to move the window and the lead about; if not, both stay at the default.
    pub roaming: bool,
}

impl Studio {
    pub fn scene(&self, style: Style, random: &mut Random) -> Scene {
        let moved = match style {
            Style::Hard | Style::Panned | Style::Room => 0.22,
            _ => 0.0,
        };
        let window = if self.roaming && random.chance(moved) {
            any_window(random)
        } else if self.roaming && random.chance(0.12) {
            let half = random.scale(3.0, 20.0);
            [-half, half]
        } else {
            [-10.0, 10.0]
        };
        let electronic = self.roaming && random.chance(0.05);
        let stereo = || [silence(), silence()];
        let scene = Scene { style, window, center: stereo(), rest: stereo(), lead: stereo() };
        let mut desk = Desk { studio: self, aim: scene.aim(), electronic, scene, random };
        match style {
            Style::Hard | Style::Panned | Style::Room => desk.ensemble(),
            Style::Bed => desk.voice_over_bed(),
            Style::Shellac => desk.shellac(),
            Style::Song => desk.song(),
        }
        desk.scene
    }
}

fn any_window(random: &mut Random) -> [f32; 2] {
    let (middle, half) = (random.between(-100.0, 100.0), random.scale(4.0, 45.0));
    let (wide, edge) = (random.between(15.0, 92.0), random.between(5.0, 100.0));
    let [left, right] =
        random.pick(&[([middle - half, middle + half], 4.0), ([-wide, wide], 3.0), ([edge, 100.0], 3.0)]);
    let [left, right] = if random.chance(0.5) { [left, right] } else { [-right, -left] };
    [left.max(-100.0), right.min(100.0)]
}

/// Mixes one scene.
struct Desk<'a> {
    studio: &'a Studio,
    scene: Scene,
    aim: Aim,
    /// Whether every part is played by a synthesiser.
    electronic: bool,
    random: &'a mut Random,
}

impl Desk<'_> {
    fn ensemble(&mut self) {
        if !self.random.chance(0.03) {
            let lead = if self.random.chance(0.85) { self.voice() } else { self.melody() };
            self.add_lead(&lead);
        }
        let wide = self.aim.half_width > 0.2;
        if self.random.chance(if wide { 0.7 } else { 0.12 }) {
            let (sound, angle, gain) = (self.instrument(), self.inside(), self.random.gain(-10.0, 1.0));
            pan(&mut self.scene.center, &sound, angle, gain);
        }

        let hard = self.scene.style == Style::Hard;
        let count = self.random.pick(&if hard {
            [(1, 1.0), (2, 6.0), (3, 1.0), (4, 1.0)]
        } else {
            [(2, 2.0), (3, 3.0), (4, 4.0), (5, 1.0)]
        });
        let overall = self.random.gain(-5.0, 5.0) * (2.0 / count as f32).sqrt().min(1.0);
        let mut side = self.random.sign();
        for _ in 0..count {
            let gain = overall * self.random.gain(-4.0, 3.0);
            self.add_outside(side, hard, gain);
            side *= if self.random.chance(0.9) { -1.0 } else { 1.0 };
        }
        if self.scene.style == Style::Room {
            let gain = self.random.gain(-12.0, -1.5);
            self.add_reverb(gain);
        } else if self.random.chance(0.15) {
            let gain = self.random.gain(-35.0, -14.0);
            self.add_reverb(gain);
        }
        if self.random.chance(0.15) {
            let (hiss, gain) = (sound::noise(self.random), self.random.gain(-55.0, -22.0));
            self.add_diffuse(&hiss, gain);
        }
    }

    fn voice_over_bed(&mut self) {
        let voice = self.voice();
        self.add_lead(&voice);
        let (bed, gain) = (self.stereo(Kind::Bed), self.random.gain(-6.0, 5.0));
        self.add_diffuse(&bed, gain);
        if self.random.chance(0.15) {
            let (wet, gain) = (self.studio.rooms.ring(&voice, self.random), self.random.gain(-22.0, -8.0));
            self.add_diffuse(&wet, gain);
        }
    }

    fn shellac(&mut self) {
        if self.random.chance(0.85) {
            let voice = self.voice();
            self.add_lead(&voice);
        }
        let band = match self.random.pick(&[(0, 6.0), (1, 3.0), (2, 0.5)]) {
            0 => self.instrument(),
            1 => self.mono(Kind::Bed),
            _ => self.melody(),
        };
        let gain = self.random.gain(-5.0, 3.0);
        add(&mut self.scene.center[0], &band, gain);
        let clean = if self.random.chance(0.15) { self.random.gain(-35.0, -5.0) } else { 1.0 };
        let loudness = clean * power(&self.scene.center[0]).sqrt();
        for (noise, low, high) in
            [(sound::noise(self.random), -28.0, -8.0), (sound::clicks(self.random), -24.0, -6.0)]
        {
            let gain = loudness * self.random.gain(low, high);
            self.add_diffuse(&noise, gain);
        }
    }

    fn song(&mut self) {
        // With only drums behind it, whatever has a pitch is the lead.
        let sparse = self.random.chance(0.2);
        let lead = if sparse && self.random.chance(0.6) { self.melody() } else { self.voice() };
        if self.random.chance(0.96) {
            self.add_lead(&lead);
        }
        let overall = self.random.gain(-6.0, 7.0);
        let parts = [
            (Kind::Drums, if sparse { 0.65 } else { 0.92 }, 2.0),
            (Kind::Bass, 0.75, 0.0),
            (Kind::Instrument, 0.5, -2.0),
        ];
        for (kind, chance, loudest) in parts.into_iter().take(if sparse { 1 } else { 3 }) {
            if self.random.chance(chance) {
                let ([mid, side], gain) =
                    (self.stereo(kind), overall * self.random.gain(loudest - 9.0, loudest));
                add(&mut self.scene.center[0], &mid, gain);
                // Only a narrow part can be said to be in the center.
                let width =
                    (0.03 / (power(&side) + 1e-9)).sqrt().min(1.0) * self.random.between(-1.0, 1.0).max(0.0);
                add(&mut self.scene.rest[1], &side, gain * width);
            }
        }
        if sparse {
            return;
        }
        for side in [-1.0, 1.0] {
            if self.random.chance(0.4) {
                let gain = overall * self.random.gain(-14.0, -3.0);
                self.add_outside(side, false, gain);
            }
        }
        if self.random.chance(0.7) {
            let kind = self.random.pick(&[(Kind::Bed, 1.0), (Kind::Instrument, 1.0)]);
            let (backing, gain) = (self.stereo(kind), overall * self.random.gain(-14.0, -1.0));
            if power(&backing[1]) > 0.03 {
                self.add_diffuse(&backing, gain);
            }
        }
        if self.random.chance(0.5) {
            let (wet, gain) = (self.studio.rooms.ring(&lead, self.random), self.random.gain(-26.0, -10.0));
            self.add_diffuse(&wet, gain);
        }
    }

    fn mono(&mut self, kind: Kind) -> Mono {
        if self.electronic && matches!(kind, Kind::Singing | Kind::Speech | Kind::Instrument) {
            return sound::tone(self.random);
        }
        let vibrato = matches!(kind, Kind::Singing | Kind::Instrument) && self.random.chance(0.12);
        let clip = self.studio.corpus.draw(kind, self.random);
        let [mut sound] = sound::play(clip, MONO, vibrato, self.random);
        // The room that it was recorded in, which is panned along with it.
        if kind != Kind::Bed && self.random.chance(0.18) {
            let [wet] = self.studio.rooms.ring(&sound, self.random);
            add(&mut sound, &wet, self.random.gain(-22.0, -5.0));
        }
        if self.random.chance(0.15) {
            sound::rest(&mut sound, self.random);
        }
        sound
    }

    fn stereo(&mut self, kind: Kind) -> Stereo {
        let width = self.random.scale(0.75, 1.4);
        let mixes = [MID_SIDE[0], MID_SIDE[1].map(|gain| gain * width)];
        sound::play(self.studio.corpus.draw(kind, self.random), mixes, false, self.random)
    }

    fn voice(&mut self) -> Mono {
        let singing = if self.scene.style == Style::Song { 5.0 } else { 1.3 };
        let kind = self.random.pick(&[(Kind::Singing, singing), (Kind::Speech, 1.0)]);
        self.mono(kind)
    }

    fn melody(&mut self) -> Mono {
        if self.scene.style != Style::Song && self.random.chance(0.08) {
            let [noise] = sound::noise(self.random);
            noise
        } else if self.random.chance(0.35) {
            sound::tone(self.random)
        } else {
            self.mono(Kind::Instrument)
        }
    }

    fn instrument(&mut self) -> Mono {
        let kinds = [
            (Kind::Instrument, 68.0),
            (Kind::Drums, 15.0),
            (Kind::Bass, 4.0),
            (Kind::Singing, 5.0),
            (Kind::Speech, 2.0),
            (Kind::Bed, 6.0),
        ];
        if self.random.chance(0.025) {
            sound::tone(self.random)
        } else if self.random.chance(0.01) {
            let [noise] = sound::noise(self.random);
            noise
        } else {
            let kind = self.random.pick(&kinds);
            self.mono(kind)
        }
    }

    /// An angle in the window: mostly where a mixing engineer would put a source.
    fn inside(&mut self) -> f32 {
        let [left, right] = self.scene.window.map(|position| (position / 100.0).atan());
        let anywhere = self.random.between(left, right);
        let has =
            |position: f32| f32::from(self.scene.window[0] <= position && position <= self.scene.window[1]);
        let usual = self.scene.window == [-10.0, 10.0];
        self.random.pick(&[
            (self.aim.middle, if usual { 5.0 } else { 0.5 }),
            (anywhere, f32::from(self.studio.roaming)),
            (0.0, has(0.0)),
            (-FRAC_PI_4, has(-100.0)),
            (FRAC_PI_4, has(100.0)),
        ])
    }

    fn add_lead(&mut self, sound: &[f32]) {
        let angle = self.inside();
        pan(&mut self.scene.center, sound, angle, 1.0);
        pan(&mut self.scene.lead, sound, angle, 1.0);
    }

    /// Adds a source outside the window, on this `side` of it if there is room.
    fn add_outside(&mut self, side: f32, hard: bool, gain: f32) {
        let nearest = |side: f32| side * self.aim.middle + self.aim.half_width + MARGIN;
        let Some(side) = [side, -side].into_iter().find(|&side| nearest(side) < FRAC_PI_4) else { return };
        let nearest = nearest(side);
        let (angle, sound) = if nearest < 0.0 && self.random.chance(0.4) {
            (0.0, self.voice())
        } else if hard && self.random.chance(0.85) || self.random.chance(0.06) {
            (side * FRAC_PI_4, self.instrument())
        } else {
            let nearest = if hard { nearest.max(0.65) } else { nearest };
            (side * self.random.between(nearest, FRAC_PI_4), self.instrument())
        };
        if hard || self.aim.half_width > 0.2 || self.random.chance(0.93) {
            return pan(&mut self.scene.rest, &sound, angle, gain);
        }
        // Spaced microphones: the far one hears it later.
        let delay = self.random.scale(2.0, 500.0) as usize;
        let (near, far) = ((FRAC_PI_4 - angle.abs()).cos(), (FRAC_PI_4 - angle.abs()).sin());
        pan(&mut self.scene.rest, &sound, FRAC_PI_4.copysign(angle), gain * near);
        let late = [&sound[LENGTH - delay..], &sound[..LENGTH - delay]].concat();
        pan(&mut self.scene.rest, &late, -FRAC_PI_4.copysign(angle), gain * far);
    }

    fn add_reverb(&mut self, gain: f32) {
        let mut send = self.scene.center[0].clone();
        add(&mut send, &self.scene.rest[0], self.random.pick(&[(1.0, 3.0), (0.3, 1.0), (2.0, 0.5)]));
        let wet = self.studio.rooms.ring(&send, self.random);
        self.add_diffuse(&wet, gain * power(&send).sqrt());
    }

    /// Adds sound that has no one position. A wide window takes its share of it.
    fn add_diffuse(&mut self, sound: &Stereo, gain: f32) {
        let share = ((self.aim.half_width - 0.2) / (FRAC_PI_4 - 0.2)).max(0.0);
        for (channel, sound) in sound.iter().enumerate() {
            add(&mut self.scene.center[channel], sound, gain * share);
            add(&mut self.scene.rest[channel], sound, gain * (1.0 - share));
        }
    }
}

/// Adds `sound` at constant power, `angle` radians right of the middle.
fn pan([mid, side]: &mut Stereo, sound: &[f32], angle: f32, gain: f32) {
    add(mid, sound, gain * angle.cos());
    add(side, sound, gain * angle.sin());
}
