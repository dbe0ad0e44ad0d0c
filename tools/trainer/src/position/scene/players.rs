//! Draws the sound of each part.

use super::{Desk, Style};
use crate::position::corpus::Kind;
use crate::sound::{self, Mono, Stereo, add};

const MONO: [[f32; 2]; 1] = [[0.5, 0.5]];
const MID_SIDE: [[f32; 2]; 2] = [[0.5, 0.5], [-0.5, 0.5]];

impl Desk<'_> {
    pub fn mono(&mut self, kind: Kind) -> Mono {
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

    pub fn stereo(&mut self, kind: Kind) -> Stereo {
        let width = self.random.scale(0.75, 1.4);
        let mixes = [MID_SIDE[0], MID_SIDE[1].map(|gain| gain * width)];
        sound::play(self.studio.corpus.draw(kind, self.random), mixes, false, self.random)
    }

    pub fn voice(&mut self) -> Mono {
        let singing = if self.scene.style == Style::Song { 5.0 } else { 1.3 };
        let kind = self.random.pick(&[(Kind::Singing, singing), (Kind::Speech, 1.0)]);
        self.mono(kind)
    }

    pub fn melody(&mut self) -> Mono {
        if self.scene.style != Style::Song && self.random.chance(0.08) {
            let [noise] = sound::noise(self.random);
            noise
        } else if self.random.chance(0.35) {
            sound::tone(self.random)
        } else {
            self.mono(Kind::Instrument)
        }
    }

    pub fn instrument(&mut self) -> Mono {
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
}
