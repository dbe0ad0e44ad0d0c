//! Streams one input through the engine into its outputs, in time with the input.

mod product;
mod sidechain;
pub mod stereo;
mod watcher;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use unpan_engine::{Engine, MatrixIo, Mode, Settings, Stems};
use unpan_media::files::FileId;
use unpan_media::{
    BLOCK_FRAMES, Contents, Destination, Encoding, Input, Notice, Options, Output, Sink, Tags,
};

pub use product::Product;
use sidechain::Sidechain;
use stereo::{Obstacle, StereoCheck};
pub use watcher::{Cancelled, Watcher};

/// What is done to the audio.
pub struct Sound {
    pub settings: Settings,
    pub beats_per_minute: f32,
    pub ring_out: bool,
    pub sidechain: Option<PathBuf>,
}

impl Sound {
    pub fn new(settings: Settings) -> Self {
        Self { settings, beats_per_minute: 120.0, ring_out: false, sidechain: None }
    }
}

/// What is done with every input.
pub struct Pipeline {
    pub sound: Sound,
    pub product: Product,
    pub encoding: Encoding,
    pub reading: Options,
    pub keep_tags: bool,
}

type Block = [Vec<f32>; 2];

fn block() -> Block {
    [vec![0.0; BLOCK_FRAMES], vec![0.0; BLOCK_FRAMES]]
}

impl Pipeline {
    pub fn new(sound: Sound, product: Product, encoding: Encoding) -> Self {
        Self { sound, product, encoding, reading: Options::default(), keep_tags: true }
    }

    /// Writes all `outputs` or none: one for each of the product's endings. The input is never replaced.
    pub fn export(
        &self,
        input: &Path,
        outputs: &[PathBuf],
        replace: bool,
        watcher: &mut dyn Watcher,
    ) -> Result<()> {
        let count = self.product.endings().len();
        ensure!(outputs.len() == count, "it makes {count} files, and has {} names for them", outputs.len());
        let sources = [input].into_iter().chain(self.sound.sidechain.as_deref());
        let protected = sources.filter_map(FileId::of_input).collect();
        let check = |path: &PathBuf| Destination::check(path, replace, &protected);
        let destinations = outputs.iter().map(check).collect::<Result<Vec<_>>>()?;
        self.run(Input::open(input, self.reading)?, destinations.into_iter().enumerate().collect(), watcher)
    }

    /// Each destination comes with its place among the product's outputs.
    pub fn run(
        &self,
        mut input: Input,
        destinations: Vec<(usize, Destination)>,
        watcher: &mut dyn Watcher,
    ) -> Result<()> {
        let (sound, rate) = (&self.sound, input.rate());
        let mut engine = Engine::new(rate as f32, &sound.settings).context(input.name().to_owned())?;
        engine.set_tempo(sound.beats_per_minute);
        let latency = engine.latency();
        let tail = if sound.ring_out { engine.tail().saturating_sub(latency) } else { 0 };
        let open_sidechain = |path: &Path| Sidechain::open(path, rate, self.reading.salvage);
        let mut sidechain = sound.sidechain.as_deref().map(open_sidechain).transpose()?;

        let tags = if self.keep_tags { input.tags() } else { Tags::default() };
        let frames = input.exact_frames().map(|frames| frames + tail as u64);
        let contents = Contents { encoding: self.encoding, rate, frames, tags: &tags };
        let create = |(place, destination)| Ok((place, Output::create(destination, contents, place as u64)?));
        let mut outputs = destinations.into_iter().map(create).collect::<Result<Vec<_>>>()?;
        watcher.notices(input.take_notices());
        outputs.iter_mut().for_each(|(_, output)| watcher.notices(output.take_notices()));

        let mut stems = (self.product != Product::Mix).then(|| [block(), block(), block()]);
        let mut to_drop = latency;
        let mut advance = |mix: &mut Block, frames: usize, watcher: &mut dyn Watcher| -> Result<()> {
            let key = sidechain.as_mut().map(|sidechain| sidechain.next(frames, watcher)).transpose()?;
            process(&mut engine, mix, key, stems.as_mut(), frames);
            let kept = to_drop.min(frames)..frames;
            to_drop -= kept.start;
            let blocks = match &mut stems {
                None => std::slice::from_ref(&*mix),
                Some(stems) if self.product == Product::TwoStems => center_and_sides(stems, frames),
                Some(stems) => stems,
            };
            outputs.iter_mut().try_for_each(|(place, output)| {
                let [left, right] = &blocks[*place];
                output.write(&left[kept.clone()], &right[kept.clone()])
            })
        };

        let (mut mix, mut stereo) = (block(), StereoCheck::default());
        while let [left, right] = &mut mix
            && let frames @ 1.. = watcher.read(&mut input, left, right)?
        {
            stereo.push(&left[..frames], &right[..frames]);
            advance(&mut mix, frames, watcher)?;
        }
        // Silence pushes out what the engine still holds.
        for start in (0..latency + tail).step_by(BLOCK_FRAMES) {
            mix.iter_mut().for_each(|channel| channel.fill(0.0));
            advance(&mut mix, BLOCK_FRAMES.min(latency + tail - start), watcher)?;
        }
        if let Some(obstacle) =
            stereo.obstacle(input.channels(), rate).filter(|&found| hinders(found, &sound.settings))
        {
            watcher.notice(Notice::warning(input.name(), obstacle));
        }
        Sink::commit_all(
            outputs
                .into_iter()
                .map(|(place, output)| self.finish(place, output, watcher))
                .collect::<Result<_>>()?,
        )
    }

    fn finish(&self, place: usize, output: Output, watcher: &mut dyn Watcher) -> Result<Sink> {
        let (sink, clipping) = output.finish()?;
        if clipping.samples > 0 {
            let (samples, over_db) = (clipping.samples, clipping.peak_db());
            // Down to a tenth of a decibel, with a little to spare.
            let lower = |(id, db): (&str, f32)| {
                format!("--set {id}={:.1} avoids that, and so", ((db - over_db) * 10.0 - 0.5).floor() / 10.0)
            };
            let advice = match self.product.fader(place, &self.sound.settings).map(lower) {
                Some(setting) => format!("{setting} does float WAV"),
                None => "float WAV avoids that".to_owned(),
            };
            let text = format!("{samples} samples clipped, by up to {over_db:.2} dB; {advice}");
            watcher.notice(Notice::warning(sink.name(), text));
        }
        Ok(sink)
    }
}

fn hinders(obstacle: Obstacle, settings: &Settings) -> bool {
    let takes_mid_side = settings.mode == Mode::Matrix && settings.matrix_io == MatrixIo::Decode;
    let separates = settings.mode != Mode::Chain && !takes_mid_side;
    separates && (obstacle == Obstacle::Inverted || !settings.separates_voice())
}

fn process(
    engine: &mut Engine,
    mix: &mut Block,
    sidechain: Option<[&[f32]; 2]>,
    stems: Option<&mut [Block; 3]>,
    frames: usize,
) {
    fn head(block: &mut Block, frames: usize) -> [&mut [f32]; 2] {
        block.each_mut().map(|channel| &mut channel[..frames])
    }
    let stems = stems.map(|stems| {
        let [left, center, right] = stems.each_mut().map(|stem| head(stem, frames));
        Stems { left, center, right }
    });
    let [left, right] = head(mix, frames);
    engine.process_with_sidechain(left, right, sidechain, stems, None);
}

/// Adds Left to Right, and leaves it out.
fn center_and_sides(stems: &mut [Block; 3], frames: usize) -> &[Block] {
    let [left, _, right] = stems;
    for (sides, left) in right.iter_mut().zip(left) {
        sides[..frames].iter_mut().zip(left).for_each(|(sides, left)| *sides += *left);
    }
    &stems[1..]
}
