//! Takes an input through the engine and the stretcher, and gives each output's sound in time with the input.

use anyhow::{Context, Result};
use unpan_engine::{Engine, MatrixIo, Mode, Settings, Stem};
use unpan_media::{BLOCK_FRAMES, Input, Notice};
use unpan_stretch::Change;

use super::block::{Block, add, block, head, part};
use super::sidechain::Sidechain;
use super::stereo::{Obstacle, StereoCheck};
use super::stretcher::Stretcher;
use super::{Pipeline, Watcher};

/// Takes the next piece of an output, which it knows by its place among the product's.
pub type Receiver<'a> = dyn FnMut(usize, [&[f32]; 2]) -> Result<()> + 'a;

pub struct Renderer<'a> {
    pipeline: &'a Pipeline,
    engine: Engine,
    sidechain: Option<Sidechain>,
    /// The frames that ring out past the input's end.
    tail: usize,
    /// What is left of the engine's latency.
    to_drop: usize,
    /// The input goes into the first.
    outputs: Vec<Block>,
    stems: Vec<(Stem, Block)>,
    stretcher: Option<Stretcher>,
}

impl<'a> Renderer<'a> {
    pub fn new(pipeline: &'a Pipeline, input: &Input) -> Result<Self> {
        let (sound, product, rate) = (&pipeline.sound, pipeline.product, input.rate());
        let mut engine = Engine::new(rate as f32, &sound.settings).context(input.name().to_owned())?;
        engine.set_tempo(sound.beats_per_minute);
        let drums = (0..product.endings().len()).map(|place| product.drums_in(place, &sound.settings));
        let stretcher = (sound.change() != Change::NONE).then(|| Stretcher::new(rate, sound.change(), drums));
        let mut stems = product.stems().concat();
        if stretcher.as_ref().is_some_and(Stretcher::wants_drums) {
            stems.push(Stem::Drums);
        }
        let sidechain =
            sound.sidechain.as_deref().map(|path| Sidechain::open(path, rate, pipeline.reading.salvage));
        Ok(Self {
            pipeline,
            sidechain: sidechain.transpose()?,
            tail: if sound.ring_out { engine.tail().saturating_sub(engine.latency()) } else { 0 },
            to_drop: engine.latency(),
            outputs: vec![block(); product.endings().len()],
            stems: stems.into_iter().map(|stem| (stem, block())).collect(),
            stretcher,
            engine,
        })
    }

    /// The length of each output, for an input of this length.
    pub fn frames(&self, input_frames: u64) -> u64 {
        self.pipeline.sound.change().frames(input_frames + self.tail as u64)
    }

    pub fn run(
        mut self,
        input: &mut Input,
        watcher: &mut dyn Watcher,
        receiver: &mut Receiver,
    ) -> Result<()> {
        let mut stereo = StereoCheck::default();
        while let [left, right] = &mut self.outputs[0]
            && let frames @ 1.. = watcher.read(input, left, right)?
        {
            stereo.push(&left[..frames], &right[..frames]);
            self.advance(frames, watcher, receiver)?;
        }
        // Silence pushes out what the engine still holds.
        let rest = self.engine.latency() + self.tail;
        for start in (0..rest).step_by(BLOCK_FRAMES) {
            self.outputs[0].iter_mut().for_each(|channel| channel.fill(0.0));
            self.advance(BLOCK_FRAMES.min(rest - start), watcher, receiver)?;
        }
        self.stretcher.iter_mut().try_for_each(|stretcher| stretcher.finish(receiver))?;
        let obstacle = stereo.obstacle(input.channels(), input.rate());
        if let Some(obstacle) = obstacle.filter(|&found| hinders(found, &self.pipeline.sound.settings)) {
            watcher.notice(Notice::warning(input.name(), obstacle));
        }
        Ok(())
    }

    fn advance(&mut self, frames: usize, watcher: &mut dyn Watcher, receiver: &mut Receiver) -> Result<()> {
        let key = self.sidechain.as_mut().map(|sidechain| sidechain.next(frames, watcher)).transpose()?;
        let mut stems: Vec<_> =
            self.stems.iter_mut().map(|(stem, block)| (*stem, head(block, frames))).collect();
        let [left, right] = head(&mut self.outputs[0], frames);
        self.engine.process_stems(left, right, key, &mut stems, None);

        let stem = |wanted: Stem| self.stems.iter().find(|(stem, _)| *stem == wanted).map(|(_, block)| block);
        for (output, stems) in self.outputs.iter_mut().zip(self.pipeline.product.stems()) {
            output.iter_mut().for_each(|channel| channel[..frames].fill(0.0));
            for block in stems.iter().filter_map(|&wanted| stem(wanted)) {
                add(head(output, frames), part(block, 0..frames), [1.0; 2]);
            }
        }
        let kept = self.to_drop.min(frames)..frames;
        self.to_drop -= kept.start;
        if let Some(stretcher) = &mut self.stretcher {
            return stretcher.push(&mut self.outputs, stem(Stem::Drums), kept, receiver);
        }
        self.outputs
            .iter()
            .enumerate()
            .try_for_each(|(place, output)| receiver(place, part(output, kept.clone())))
    }
}

fn hinders(obstacle: Obstacle, settings: &Settings) -> bool {
    let takes_mid_side = settings.mode == Mode::Matrix && settings.matrix_io == MatrixIo::Decode;
    let separates = settings.mode != Mode::Chain && !takes_mid_side;
    separates && (obstacle == Obstacle::Inverted || !settings.separates_voice())
}
