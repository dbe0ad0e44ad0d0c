//! Scores weights on sources that training never hears.

use crate::position::scene::{STYLES, Studio, Style};
use crate::position::take::Take;
use crate::random::Random;
use crate::sound::RATE;
use crate::transform::Transform;
use unpan_fft::Planner;
use unpan_learned::Framing;
use unpan_learned::position::estimator::{Estimator, Workings};
use unpan_learned::{FftSize, Latency};

/// The mean signal-to-distortion ratio in dB over `count` fixed scenes of each style: of the lead in songs,
/// and of Center in the others.
pub fn check(
    studio: &Studio,
    latency: Latency,
    weights: &[f32],
    count: usize,
) -> [(Style, f32); STYLES.len()] {
    let framing = Framing::new(FftSize::N4096, latency, RATE);
    let mut transform = Transform::new(framing, &mut Planner::default());
    let mut estimator = Estimator::new(framing, RATE);
    let mut tape = [Workings::new(&estimator.network, framing.bins())];
    STYLES.map(|(style, _)| {
        let mut random = Random::new(style as u64);
        let ratios = std::iter::repeat_with(|| {
            let mut take = Take::new(&studio.scene(style, &mut random), &transform);
            estimator.reset(framing, RATE);
            while take.frames_left(&transform) > 0 {
                take.play(&mut tape, &mut estimator, &mut transform, weights);
            }
            take.ratios()[usize::from(style == Style::Song)]
        });
        // A scene with an empty Center has no ratio.
        (style, ratios.filter(|ratio| ratio.is_finite()).take(count).sum::<f32>() / count as f32)
    })
}
