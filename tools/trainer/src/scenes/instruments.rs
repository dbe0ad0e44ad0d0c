//! The scenes for vocals, drums, bass and other: a singer over a band, or over a finished instrumental.

use std::sync::Arc;

use unpan_fft::{Forward, Planner};
use unpan_learned::Framing;
use unpan_learned::aim::Aim;

use super::tone::{Tone, any_cutoff};
use super::track::{SURVEY, Track};
use super::{Goal, Part, Pool, Scene, Section};
use crate::band::chart::Chart;
use crate::band::{bass, drums, other, solo};
use crate::random::Random;
use crate::studio::corpus::{Corpus, Kind, MID, SIDE};
use crate::studio::production::widen;
use crate::studio::rooms::Rooms;
use crate::studio::singer::Key;
use crate::studio::sound::{RATE, add, enter, level, rest};
use crate::studio::vocals;

const OTHER: usize = 3;
/// For drums, bass and other: the chance that each plays, the range of its tone's tilt, and its weights in the
/// loss, plain and with the treble lifted.
const BAND: [(f32, [f32; 2], [f32; 2]); 3] =
    [(0.9, [-1.2, 1.0], [0.95, 0.25]), (0.87, [-1.5, 1.2], [1.15, 0.0]), (0.96, [-2.0, 1.5], [0.7, 0.1])];

pub struct Tracks {
    solo_share: f32,
    survey: Forward,
    voices: Pool<Track>,
    solos: Pool<Track>,
    /// Drums, bass and other.
    bands: Pool<[Track; 3]>,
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
    let (cutoff, is_bed, has_solo) =
        (any_cutoff(random), random.chance(0.3), random.chance(tracks.solo_share));
    let mut stems: Vec<Stem> = vec![(Vec::new(), Tone::random([-0.7, 2.5], cutoff, random))];
    stems.extend(BAND.map(|(_, tilts, _)| (Vec::new(), Tone::random(tilts, cutoff, random))));
    let is_unaccompanied = !is_bed && random.chance(0.035);
    if is_bed {
        stems[OTHER].0.push((tracks.bed(corpus, rooms, random), 1.0));
    } else if !is_unaccompanied {
        let mut band = tracks.band(corpus, rooms, random);
        if random.chance(0.1) {
            let stem = random.below(3);
            band[stem] = tracks.band(corpus, rooms, random)[stem].clone();
        }
        let mut powers =
            BAND.map(|(chance, ..)| f32::from(random.chance(chance)) * 10f32.powf(0.43 * random.normal()));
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
        for ((stem, track), power) in
            stems[1..].iter_mut().zip(band).zip(powers).filter(|(_, power)| *power > 0.0)
        {
            stem.0.push((track, power / powers.iter().sum::<f32>()));
        }
    }
    let harmony = stems[1..].iter().rev().find_map(|stem| stem.0.first()).map(|(track, _)| track.clone());
    let Tracks { survey, voices, solos, .. } = tracks;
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
    let style = match (has_solo && !is_sung, is_bed) {
        _ if is_unaccompanied => "alone",
        (true, _) => "solo",
        (_, true) => "bed",
        _ => "band",
    };
    let mut scene = mixed(&stems, style, framing, random);
    // Of a finished instrumental, only the sum of the three is known.
    scene.goals.truncate(if is_bed { 1 } else { stems.len() });
    scene.is_karaoke = !is_unaccompanied;
    scene
}

/// Singers keep to the band's key, and so their partials meet.
fn in_key(pool: &Pool<Track>, harmony: Option<&Track>, random: &mut Random) -> Track {
    let fit = |track: &Track| harmony.map_or(0.0, |harmony| harmony.fit(track));
    let candidates =
        (0..random.pick(&[(1, 1.0), (6, 2.0), (16, 2.0)])).map(|_| &pool.0[random.below(pool.0.len())]);
    candidates.max_by(|a, b| fit(a).total_cmp(&fit(b))).expect("one at least").clone()
}

fn mixed(stems: &[Stem], style: &'static str, framing: Framing, random: &mut Random) -> Scene {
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
    for (stem, (tracks, tone)) in stems.iter().enumerate() {
        // Early stereo records put the drums or the bass anywhere.
        let is_panned = is_stereo && stem > 0 && random.chance(0.08);
        let lean = if is_panned { random.between(-1.0, 1.0) } else { lean };
        for (track, power) in tracks {
            let (gain, [mid, side]) =
                ((power / track.power_through(tone)).sqrt(), track.sound.each_ref().map(Arc::clone));
            parts.push(Part { sound: mid, stem, gains: [gain, lean * gain] });
            if is_stereo {
                parts.push(Part {
                    sound: side,
                    stem,
                    gains: [0.0, gain * random.sign() * random.gain(-4.0, 1.0)],
                });
            }
        }
        let power: f32 = tracks.iter().map(|track| track.1).sum();
        let [weight, treble_weight] = if stem == 0 { [2.2, 0.0] } else { BAND[stem - 1].2 };
        // A stem that does not play is easily silenced, which must not outweigh the others.
        let (share, floor) =
            if tracks.is_empty() { (0.3, 3e-3) } else { (1.0, 0.05 * power.min(1.0) + 2e-3) };
        goals.push(Goal { weight: share * weight, treble_weight: share * treble_weight, floor });
    }
    let tones = stems.iter().map(|(_, tone)| tone.gains(framing.size)).collect();
    Scene {
        style,
        sections: vec![Section { start: 0, aim: Aim::default(), parts }],
        tones,
        goals,
        is_karaoke: true,
    }
}

impl Tracks {
    pub fn new(solo_share: f32) -> Self {
        let survey = Planner::default().forward(SURVEY);
        Self { solo_share, survey, voices: Pool::default(), solos: Pool::default(), bands: Pool::default() }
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
