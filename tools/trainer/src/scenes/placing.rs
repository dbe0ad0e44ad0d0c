//! Sources across the stereo field, and the stem that each belongs to for a given window.

use std::f32::consts::FRAC_PI_4;
use std::sync::Arc;

use unpan_learned::aim::Aim;
use unpan_learned::row::smoothstep;

use super::Part;
use crate::random::Random;
use crate::studio::sound::Mono;
use crate::studio::sources::Source;

pub const CENTER: usize = 0;
const LEFT: usize = 1;
const RIGHT: usize = 2;
/// Radians past the window's ends in which no source is put: there, either answer will do.
pub const MARGIN: f32 = 0.07;
/// The side / mid of the widest source that is still whole at the full source width: −5 dB.
const WIDEST: f32 = 0.55;

pub struct Placed {
    pub source: Source,
    /// Radians right of the middle.
    pub angle: f32,
    pub gain: f32,
    /// Its side / mid before it is panned, with either sign.
    pub width: f32,
}

#[derive(Default)]
pub struct Field {
    pub placed: Vec<Placed>,
    /// Sound that has no one position, with its gains into mid and side.
    pub diffuse: Vec<(Arc<Mono>, [f32; 2])>,
}

impl Field {
    pub fn add_diffuse(&mut self, [mid, side]: [Arc<Mono>; 2], gain: f32) {
        self.diffuse.extend([(mid, [gain, 0.0]), (side, [0.0, gain])]);
    }

    /// A window as users set them, with no source just beside it.
    pub fn any_aim(&self, source_width: f32, random: &mut Random) -> Aim {
        let mut aims = (0..20).map(|_| {
            let on_a_source = self
                .placed
                .get(random.below(self.placed.len().max(1)))
                .map_or(0.0, |placed| placed.angle.tan());
            let (near, anywhere) = (on_a_source + 0.02 * random.normal(), random.between(-1.0, 1.0));
            let (narrow, half) =
                (if random.chance(0.6) { 0.1 } else { random.scale(0.03, 0.22) }, random.scale(0.04, 0.45));
            let (wide, edge, side) = (random.between(0.15, 0.92), random.between(0.05, 1.0), random.sign());
            let [a, b] = random.pick(&[
                ([near - narrow, near + narrow], 6.0),
                ([anywhere - half, anywhere + half], 1.5),
                ([-wide, wide], 1.5),
                ([side * edge, side], 1.5),
            ]);
            Aim::new(a.min(b).max(-1.0), a.max(b).min(1.0), 0.05, source_width)
        });
        let is_clear =
            |aim: &Aim| self.placed.iter().all(|placed| !(1e-4..MARGIN).contains(&beyond(aim, placed.angle)));
        aims.find(is_clear).unwrap_or(Aim::new(-0.1, 0.1, 0.05, source_width))
    }

    pub fn parts(&self, aim: &Aim) -> Vec<Part> {
        let mut parts = Vec::new();
        let mut add = |sound: &Arc<Mono>, stem, gains: [f32; 2], share: f32| {
            if share != 0.0 {
                parts.push(Part { sound: sound.clone(), stem, gains: gains.map(|gain| gain * share) });
            }
        };
        let mut diffuse = self.diffuse.clone();
        for &Placed { ref source, angle, gain, width } in &self.placed {
            let stem = match beyond(aim, angle) {
                ..0.01 => CENTER,
                _ if angle < aim.middle => LEFT,
                _ => RIGHT,
            };
            let (sin, cos) = angle.sin_cos();
            add(&source.dry, stem, [cos, sin], gain);
            // Panned by balance. Of a source that is too wide, only the point lies at its position.
            let own = smoothstep(2.0 - width.abs() / (WIDEST * aim.source_width + 1e-9));
            for (sound, gains, gain) in [
                (&source.spread[0], [cos, sin], gain * width.abs()),
                (&source.spread[1], [sin, cos], gain * width),
            ] {
                add(sound, stem, gains, gain * own);
                diffuse.push((sound.clone(), gains.map(|x| x * gain * (1.0 - own))));
            }
        }
        // A wide window takes its share of what has no position, and the sides take the rest by channel.
        let inside = ((aim.half_width - 0.2) / (FRAC_PI_4 - 0.2)).max(0.0);
        for (sound, [mid, side]) in diffuse.iter().filter(|(_, gains)| *gains != [0.0; 2]) {
            add(sound, CENTER, [*mid, *side], inside);
            add(sound, LEFT, [0.5, -0.5], (1.0 - inside) * (mid - side));
            add(sound, RIGHT, [0.5, 0.5], (1.0 - inside) * (mid + side));
        }
        parts
    }
}

/// Radians by which `angle` lies outside the window.
fn beyond(aim: &Aim, angle: f32) -> f32 {
    (angle - aim.middle).abs() - aim.half_width
}
