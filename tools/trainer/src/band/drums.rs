//! The drums' stem.

use super::chart::Chart;
use super::kit;
use crate::random::Random;
use crate::studio::corpus::{Corpus, Kind, MID, SIDE};
use crate::studio::production::{filter, peak, reverberate, ripple, squash};
use crate::studio::rooms::Rooms;
use crate::studio::sound::{LENGTH, Stereo, add, level, silence};

pub fn play(chart: &Chart, corpus: &Corpus, rooms: &Rooms, random: &mut Random) -> Stereo {
    let mut mix = if random.chance(0.14) { recorded(corpus, random) } else { struck(chart, corpus, random) };
    if random.chance(0.3) {
        boom(&mut mix, rooms, random);
    }
    if random.chance(0.6) {
        let wet = if random.chance(0.25) { [-14.0, -6.0] } else { [-28.0, -14.0] };
        reverberate(&mut mix, rooms, wet, random);
    }
    ripple(&mut mix[0], [50.0, 8000.0], 2, random);
    level(&mut mix);
    if random.chance(0.7) {
        squash(&mut mix, random);
    }
    mix
}

/// What far microphones hear: a room whose lows nobody has cut.
fn boom(mix: &mut Stereo, rooms: &Rooms, random: &mut Random) {
    level(mix);
    let (mut wet, gain) = (rooms.ring::<2>(&mix[0], random), random.gain(-20.0, -6.0));
    let (hertz, width) = (random.scale(150.0, 3000.0), random.between(0.1, 1.0));
    for ((sum, wet), share) in mix.iter_mut().zip(&mut wet).zip([1.0, width]) {
        filter(wet, hertz, [1.0, 0.0]);
        add(sum, wet, share * gain);
    }
}

fn recorded(corpus: &Corpus, random: &mut Random) -> Stereo {
    let mut mix = corpus.draw(Kind::Drums, random).play([MID, SIDE], random.scale(0.85, 1.2), false, random);
    peak(&mut mix[0], random.between(45.0, 90.0), 0.8, random.between(0.0, 8.0));
    mix
}

fn struck(chart: &Chart, corpus: &Corpus, random: &mut Random) -> Stereo {
    let (mut mix, mut kit) = ([silence(), silence()], Vec::<(Kind, usize, Vec<Stereo>)>::new());
    let left_out = random.pick(&[
        (None, 20.0),
        (Some(Kind::Kick), 1.0),
        (Some(Kind::Snare), 1.0),
        (Some(Kind::Hat), 1.0),
    ]);
    let hits = chart.hits.iter().filter(|hit| chart.has(hit.beat) && Some(hit.drum) != left_out);
    for (index, hit) in hits.clone().enumerate() {
        let which = if matches!(hit.drum, Kind::Tom | Kind::Crash) { random.below(2) } else { 0 };
        let place = kit.iter().position(|drum| (drum.0, drum.1) == (hit.drum, which)).unwrap_or_else(|| {
            kit.push((hit.drum, which, kit::drum(hit.drum, corpus, chart.is_electronic, random)));
            kit.len() - 1
        });
        let (layers, time) = (&kit[place].2, chart.time(hit.beat, random));
        let shaken = hit.strength - if chart.is_electronic { 0.0 } else { random.between(0.0, 0.35) };
        let sound = &layers[((shaken.max(0.0) * layers.len() as f32) as usize).min(layers.len() - 1)];
        // A hi-hat rings until it is next struck.
        let is_hat = |drum| matches!(drum, Kind::Hat | Kind::OpenHat);
        let next = hits.clone().skip(index + 1).find(|next| is_hat(hit.drum) && is_hat(next.drum));
        let length = next.map_or(LENGTH, |next| ((next.beat - hit.beat) * chart.beat) as usize + 800);
        for (channel, sound) in mix.iter_mut().zip(sound) {
            let heard = sound[..length.min(sound.len())].get((-time) as usize..).unwrap_or_default();
            add(&mut channel[(time as usize).min(LENGTH)..], heard, hit.strength.powf(1.5));
        }
    }
    mix
}
