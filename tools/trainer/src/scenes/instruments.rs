//! The scenes for vocals, drums, bass and other: a singer over a band, or over a finished instrumental.

use std::sync::Arc;

use unpan_fft::{Forward, Planner};
use unpan_learned::Framing;
use unpan_learned::aim::Aim;

use super::backing::{Backing, Backings};
use super::tone::{Tone, any_cutoff};
use super::track::{SURVEY, Track};
use super::{Goal, Part, Pool, Scene, Section, Shares};
use crate::band::solo;
use crate::random::Random;
use crate::studio::corpus::Corpus;
use crate::studio::rooms::Rooms;
use crate::studio::singer::Key;
use crate::studio::vocals;

const OTHER: usize = 3;
/// For drums, bass and other: the range of its tone's tilt, and its weights in the loss, plain and with the treble
/// lifted.
const BAND: [([f32; 2], [f32; 2]); 3] =
    [([-1.2, 1.0], [0.95, 0.25]), ([-1.5, 1.2], [1.3, 0.0]), ([-2.0, 1.5], [0.7, 0.1])];
/// Of a stem's power: an error that is small enough, and the one that a split's stem has of itself.
const ENOUGH: f32 = 0.05;
const SPLIT_ERROR: f32 = 0.1;

pub struct Tracks {
    shares: Shares,
    survey: Forward,
    voices: Pool<Track>,
    solos: Pool<Track>,
    backings: Backings,
}

/// A stem's tracks with their powers, and its tone.
type Stem = (Vec<(Track, f32)>, Tone);

pub fn draw(
    tracks: &mut Tracks,
    corpus: &Corpus,
    rooms: &Rooms,
    framing: Framing,
    random: &mut Random,
) -> Scene {
    let Tracks { shares, survey, voices, solos, backings } = tracks;
    let (cutoff, has_solo) = (any_cutoff(random), random.chance(shares.solos));
    let mut stems: Vec<Stem> = vec![(Vec::new(), Tone::random([-0.7, 2.5], cutoff, random))];
    stems.extend(BAND.map(|(tilts, _)| (Vec::new(), Tone::random(tilts, cutoff, random))));
    let backing = Backing::any(shares.splits, random);
    for (stem, track) in stems[1..].iter_mut().zip(backings.draw(backing, corpus, rooms, random)) {
        stem.0.extend(track);
    }
    let is_unaccompanied = backing == Backing::None;
    let harmony = stems[1..].iter().rev().find_map(|stem| stem.0.first()).map(|(track, _)| track.clone());
    if has_solo {
        solos.draw(0.6, random, |random| Track::new(solo::play(corpus, rooms, random), survey));
        stems[OTHER].0.push((in_key(solos, harmony.as_ref(), random), random.gain(-9.0, 0.0).powi(2)));
    }
    let is_sung = if has_solo { random.chance(0.5) } else { is_unaccompanied || random.chance(0.97) };
    if is_sung {
        voices.draw(0.45, random, |random| {
            Track::new(vocals::render(corpus, rooms, Key::any(random), random), survey)
        });
        let [least, most] = random.pick(&[([-9.0, 2.0], 94.0), ([2.0, 25.0], 6.0)]);
        stems[0].0.push((in_key(voices, harmony.as_ref(), random), random.gain(least, most).powi(2)));
    }
    let mut scene = mixed(&stems, backing, framing, random);
    if has_solo && !is_sung && !is_unaccompanied {
        scene.style = "solo";
    }
    scene
}

/// Singers keep to the band's key, and so their partials meet.
fn in_key(pool: &Pool<Track>, harmony: Option<&Track>, random: &mut Random) -> Track {
    let fit = |track: &Track| harmony.map_or(0.0, |harmony| harmony.fit(track));
    let candidates = (0..random.pick(&[(1, 1.0), (6, 2.0), (16, 2.0)])).map(|_| pool.any(random));
    candidates.max_by(|a, b| fit(a).total_cmp(&fit(b))).expect("one at least").clone()
}

fn mixed(stems: &[Stem], backing: Backing, framing: Framing, random: &mut Random) -> Scene {
    // Mono, on one side, stereo, or stereo with one channel louder.
    let askew = random.between(-0.4, 0.4);
    let (lean, is_stereo) = random.pick(&[
        ((0.0, false), 12.0),
        ((-1.0, false), 1.5),
        ((1.0, false), 1.5),
        ((0.0, true), 73.0),
        ((askew, true), 12.0),
    ]);
    let (mut parts, mut goals) = (Vec::new(), Vec::new());
    // A split's stems each hold a little of the others, which a place of their own would give away.
    let shared_width = (backing == Backing::Split).then(|| any_width(random));
    for (stem, (tracks, tone)) in stems.iter().enumerate() {
        // Early stereo records put the drums or the bass anywhere.
        let is_panned = is_stereo && stem > 0 && shared_width.is_none() && random.chance(0.08);
        let lean = if is_panned { random.between(-1.0, 1.0) } else { lean };
        for (track, power) in tracks {
            let (gain, [mid, side]) =
                ((power / track.power_through(tone)).sqrt(), track.sound.each_ref().map(Arc::clone));
            parts.push(Part { sound: mid, stem, gains: [gain, lean * gain] });
            if is_stereo {
                let width = shared_width.unwrap_or_else(|| any_width(random));
                parts.push(Part { sound: side, stem, gains: [0.0, gain * width] });
            }
        }
        let power: f32 = tracks.iter().map(|track| track.1).sum();
        let [weight, treble_weight] = if stem == 0 { [2.2, 0.0] } else { BAND[stem - 1].1 };
        let enough = if stem > 0 && backing == Backing::Split { ENOUGH + SPLIT_ERROR } else { ENOUGH };
        // A stem that does not play is easily silenced, which must not outweigh the others.
        let (share, floor) =
            if tracks.is_empty() { (0.3, 3e-3) } else { (1.0, enough * power.min(1.0) + 2e-3) };
        goals.push(Goal { weight: share * weight, treble_weight: share * treble_weight, floor });
    }
    // Of a bed, only the sum of the three is known.
    goals.truncate(if backing == Backing::Bed { 1 } else { stems.len() });
    let tones = stems.iter().map(|(_, tone)| tone.gains(framing.size)).collect();
    Scene {
        style: backing.name(),
        sections: vec![Section { start: 0, aim: Aim::default(), parts }],
        tones,
        goals,
        is_karaoke: backing != Backing::None,
    }
}

/// The gain of a track's side.
fn any_width(random: &mut Random) -> f32 {
    random.sign() * random.gain(-4.0, 1.0)
}

impl Tracks {
    pub fn new(shares: Shares) -> Self {
        let survey = Planner::default().forward(SURVEY);
        let backings = Backings::new(survey.clone());
        Self { shares, survey, voices: Pool::default(), solos: Pool::default(), backings }
    }
}
