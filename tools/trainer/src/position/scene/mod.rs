//! Random mixes whose true Center is known.

mod placing;
mod players;
mod styles;

use crate::position::corpus::Corpus;
use crate::random::Random;
use crate::rooms::Rooms;
use crate::sound::{Stereo, silence};
use unpan_learned::position::aim::Aim;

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
