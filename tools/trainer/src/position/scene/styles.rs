//! What each style of scene holds, and how loud.

use super::placing::pan;
use super::{Desk, Style};
use crate::position::corpus::Kind;
use crate::sound::{self, add, power};

impl Desk<'_> {
    pub fn ensemble(&mut self) {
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

    pub fn voice_over_bed(&mut self) {
        let voice = self.voice();
        self.add_lead(&voice);
        let (bed, gain) = (self.stereo(Kind::Bed), self.random.gain(-6.0, 5.0));
        self.add_diffuse(&bed, gain);
        if self.random.chance(0.15) {
            let (wet, gain) = (self.studio.rooms.ring(&voice, self.random), self.random.gain(-22.0, -8.0));
            self.add_diffuse(&wet, gain);
        }
    }

    pub fn shellac(&mut self) {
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

    pub fn song(&mut self) {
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
}
