//! Scores in words, and the closing check on sound that training never hears.

use std::collections::BTreeMap;
use std::path::Path;

use hound::{SampleFormat, WavSpec, WavWriter};
use unpan_fft::Planner;
use unpan_learned::model::Model;
use unpan_learned::{FftSize, Framing};

use super::take::{Player, Score, Take};
use crate::options::Options;
use crate::random::Random;
use crate::scenes::{Scene, Scenes, Shares};
use crate::studio::corpus::Corpus;
use crate::studio::sound::{RATE, silence};

/// A stem is scored where it is within 15 dB of the mix.
const HEARD: f32 = 0.0316;
/// About a second.
const RUN: usize = 42;

/// Sums and counts, by style of scene and by figure.
#[derive(Default)]
pub struct Tally(BTreeMap<(&'static str, usize, String), [f32; 2]>);

impl Tally {
    /// Counts the runs of one scene as one.
    pub fn add(&mut self, style: &'static str, scene: &Scene, model: &Model, scores: &[Score]) {
        let sum = |part: &dyn Fn(&Score) -> f32| scores.iter().map(part).sum::<f32>();
        let mut note = |place: usize, name: &str, value: f32| {
            let [sum, count] = self.0.entry((style, place, name.into())).or_default();
            (*sum, *count) = (*sum + value, *count + 1.0);
        };
        note(0, "loss", sum(&|score| score.loss as f32) / scores.len() as f32);
        let mix = sum(&|score| score.energies.iter().map(|energies| energies[0]).sum());
        for (stem, name) in model.config.stems.iter().enumerate().take(scene.goals.len()) {
            let [truth, error] = [0, 1].map(|part| sum(&|score| score.energies[stem][part]) + 1e-9);
            if truth > HEARD * mix {
                note(1 + stem, name, (10.0 * (truth / error).log10()).min(40.0));
            } else if stem == 0 && truth < 1e-6 * mix {
                note(10, "intact", (10.0 * (mix / error).log10()).min(40.0));
            }
        }
        if scene.is_karaoke {
            let percent = 100.0 / sum(&|score| score.loudness.clean);
            note(11, "% too loud", percent * sum(&|score| score.loudness.over));
            note(12, "% too soft", percent * sum(&|score| score.loudness.under));
        }
    }

    /// A line for each style.
    pub fn words(&self) -> String {
        let entries: Vec<_> = self.0.iter().collect();
        let lines = entries.chunk_by(|a, b| a.0.0 == b.0.0).map(|figures| {
            let words =
                figures.iter().map(|((_, _, name), [sum, count])| format!("  {name} {:.2}", sum / count));
            format!("{:10}{}\n", figures[0].0.0, words.collect::<String>())
        });
        lines.collect()
    }
}

/// The mean signal-to-distortion ratios of fixed scenes, with the bias that the weights ship with. Only true stems
/// count, so none is a split.
pub fn run(corpus: &Corpus, model: &Model, options: &Options) -> Result<String, String> {
    let (mut random, mut planner, mut tally) = (Random::new(0), Planner::default(), Tally::default());
    let (mut scenes, framing) = (
        Scenes::new(corpus, model, Shares { splits: 0.0, ..options.shares }, &mut random),
        Framing::new(FftSize::N4096, options.latency, RATE),
    );
    let mut player = Player::new(model, RUN, &mut planner);
    for index in 0..options.scenes {
        let mut take = Take::new(
            model,
            scenes.draw(framing, &mut random),
            (framing, model.config.lag(framing)),
            0,
            &mut planner,
        );
        let scores = [(); 6].map(|()| player.play(&mut take, model, model.config.resting_bias));
        // The first second is played but not scored.
        tally.add(take.scene.style, &take.scene, model, &scores[1..]);
        if let Some(folder) = &options.examples {
            let folder = folder.join(format!("{}-{index}", take.scene.style));
            write_stems(&folder, &take.scene, model)
                .map_err(|error| format!("{}: {error}", folder.display()))?;
        }
    }
    Ok(tally.words())
}

fn write_stems(folder: &Path, scene: &Scene, model: &Model) -> hound::Result<()> {
    let mut tracks = vec![[silence(), silence()]; model.config.stems.len()];
    scene.section(0).add_to(&mut tracks, 0);
    std::fs::create_dir_all(folder)?;
    for ([left, right], name) in tracks.iter().zip(&model.config.stems) {
        let spec = WavSpec {
            channels: 2,
            sample_rate: RATE as u32,
            bits_per_sample: 32,
            sample_format: SampleFormat::Float,
        };
        let mut writer = WavWriter::create(folder.join(name).with_extension("wav"), spec)?;
        left.iter().zip(right).flat_map(<[&f32; 2]>::from).try_for_each(|x| writer.write_sample(0.05 * x))?;
        writer.finalize()?;
    }
    Ok(())
}
