//! Puts a sound inside the window, outside it, or all around.

use std::f32::consts::FRAC_PI_4;

use super::Desk;
use crate::sound::{LENGTH, Stereo, add, power};

/// Radians past the window's ends in which no source is put: there, either answer will do.
const MARGIN: f32 = 0.07;

impl Desk<'_> {
    /// An angle in the window: mostly where a mixing engineer would put a source.
    pub fn inside(&mut self) -> f32 {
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

    pub fn add_lead(&mut self, sound: &[f32]) {
        let angle = self.inside();
        pan(&mut self.scene.center, sound, angle, 1.0);
        pan(&mut self.scene.lead, sound, angle, 1.0);
    }

    /// Adds a source outside the window, on this `side` of it if there is room.
    pub fn add_outside(&mut self, side: f32, hard: bool, gain: f32) {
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

    pub fn add_reverb(&mut self, gain: f32) {
        let mut send = self.scene.center[0].clone();
        add(&mut send, &self.scene.rest[0], self.random.pick(&[(1.0, 3.0), (0.3, 1.0), (2.0, 0.5)]));
        let wet = self.studio.rooms.ring(&send, self.random);
        self.add_diffuse(&wet, gain * power(&send).sqrt());
    }

    /// Adds sound that has no one position. A wide window takes its share of it.
    pub fn add_diffuse(&mut self, sound: &Stereo, gain: f32) {
        let share = ((self.aim.half_width - 0.2) / (FRAC_PI_4 - 0.2)).max(0.0);
        for (channel, sound) in sound.iter().enumerate() {
            add(&mut self.scene.center[channel], sound, gain * share);
            add(&mut self.scene.rest[channel], sound, gain * (1.0 - share));
        }
    }
}

/// Adds `sound` at constant power, `angle` radians right of the middle.
pub fn pan([mid, side]: &mut Stereo, sound: &[f32], angle: f32, gain: f32) {
    add(mid, sound, gain * angle.cos());
    add(side, sound, gain * angle.sin());
}
