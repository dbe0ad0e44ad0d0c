//! The stem of all that is neither voice, drums nor bass: some parts, placed and mixed.

use super::chart::Chart;
use super::parts::{Part, any_part, takes};
use crate::random::Random;
use crate::studio::corpus::{Corpus, Kind, MID, SIDE};
use crate::studio::production::{filter, peak, place, produce, pump, reverberate};
use crate::studio::rooms::Rooms;
use crate::studio::sound::{Stereo, add, level, noise, silence};

pub fn play(chart: &Chart, corpus: &Corpus, rooms: &Rooms, random: &mut Random) -> Stereo {
    let mut mix = [silence(), silence()];
    for _ in 0..random.pick(&[(1, 3.0), (2, 4.0), (3, 2.5), (4, 0.6)]) {
        let (part, gain, mut own) = (any_part(chart, random), random.gain(-8.0, 0.0), [silence(), silence()]);
        if let Part::Recorded(kind) = part {
            own = corpus.draw(kind, random).play([MID, SIDE], random.scale(0.8, 1.25), false, random);
            if kind == Kind::Texture {
                let hertz = random.scale(140.0, 300.0);
                (0..4).for_each(|pass| filter(&mut own[pass % 2], hertz, [0.0, 1.0]));
            }
        } else if random.chance(if part == Part::PowerChords { 0.65 } else { 0.25 }) {
            // Played twice, once on each side.
            let width = random.between(0.5, 1.2).min(1.0);
            for (take, side) in takes(part, 2, chart, corpus, random).iter().zip([-width, width]) {
                place(&mut own, take, side, 0, 1.0);
            }
        } else {
            let position = if random.chance(0.35) { 0.0 } else { random.between(-1.0, 1.0) };
            produce(&mut own, &takes(part, 1, chart, corpus, random)[0], position, 1.0, random);
        }
        if random.chance(0.1) {
            // One channel is inverted, as by a widener or a second microphone.
            own.swap(0, 1);
        }
        level(&mut own);
        mix.iter_mut().zip(&own).for_each(|(sum, own)| add(sum, own, gain));
    }
    if random.chance(0.6) {
        // Warm and muddy mixes are the hard ones: their guitars and keys lie where the bass's harmonics do.
        let (hertz, db) = (random.scale(90.0, 260.0), random.between(3.0, 15.0));
        mix.iter_mut().for_each(|channel| peak(channel, hertz, 0.6, db));
    }
    if random.chance(0.5) {
        let hertz = random.scale(60.0, 200.0);
        mix.iter_mut().for_each(|channel| filter(channel, hertz, [0.0, 1.0]));
    }
    if random.chance(0.75) {
        reverberate(&mut mix, rooms, [-22.0, -3.0], random);
    }
    if random.chance(0.24) {
        // Amplifiers and tape hiss. However loud, steady noise is no cymbal.
        level(&mut mix);
        let [least, most] = random.pick(&[([-48.0, -18.0], 4.0), ([-12.0, 10.0], 1.0)]);
        let (gain, width) = (random.gain(least, most), random.pick(&[(1.0, 1.0), (0.0, 1.0)]));
        for ((sum, hiss), share) in mix.iter_mut().zip(noise::<2>(random)).zip([1.0, width]) {
            add(sum, &hiss, share * gain);
        }
    }
    if chart.is_electronic && random.chance(0.3) {
        pump(&mut mix, &chart.kicks(random), random);
    }
    mix
}
