//! Takes an input through the engine and the stretcher, and gives each output's sound in time with the input.

use std::ops::Range;

use anyhow::{Context, Result};
use unpan_engine::{Engine, MatrixIo, Mode, Settings, Stem};
use unpan_media::{BLOCK_FRAMES, Input, Notice};
use unpan_stretch::{Change, Frame, Part, Piece, Stretch};

use super::sidechain::Sidechain;
use super::stereo::{Obstacle, StereoCheck};
use super::{Pipeline, Watcher};

/// Takes the next piece of an output, which it knows by its place among the product's.
pub type Receiver<'a> = dyn FnMut(usize, [&[f32]; 2]) -> Result<()> + 'a;

type Block = [Vec<f32>; 2];

fn block() -> Block {
    [vec![0.0; BLOCK_FRAMES], vec![0.0; BLOCK_FRAMES]]
}

fn part(block: &Block, frames: Range<usize>) -> [&[f32]; 2] {
    block.each_ref().map(|channel| &channel[frames.clone()])
}

fn head(block: &mut Block, frames: usize) -> [&mut [f32]; 2] {
    block.each_mut().map(|channel| &mut channel[..frames])
}

fn add(sum: [&mut [f32]; 2], signal: [&[f32]; 2], gains: [f32; 2]) {
    for ((sum, signal), gain) in sum.into_iter().zip(signal).zip(gains).filter(|(_, gain)| *gain != 0.0) {
        sum.iter_mut().zip(signal).for_each(|(sum, sample)| *sum += gain * sample);
    }
}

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
        let stretcher = (sound.change() != Change::NONE).then(|| Stretcher::new(pipeline, rate));
        let mut stems = product.stems().concat();
        if stretcher.as_ref().is_some_and(|stretcher| !stretcher.drum_gains.is_empty())
            && !stems.contains(&Stem::Drums)
        {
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
        if let Some(Stretcher { stretch, drum_gains, sum }) = &mut self.stretcher {
            stretch.finish(|piece| pass_on(piece, self.outputs.len(), drum_gains, sum, receiver))?;
        }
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
        let Some(Stretcher { stretch, drum_gains, sum }) = &mut self.stretcher else {
            let mut outputs = self.outputs.iter().enumerate();
            return outputs.try_for_each(|(place, output)| receiver(place, part(output, kept.clone())));
        };
        let drums = stem(Stem::Drums).filter(|_| !drum_gains.is_empty());
        for ((output, gains), drums) in self.outputs.iter_mut().zip(&*drum_gains).zip(drums.iter().cycle()) {
            add(head(output, frames), part(drums, 0..frames), gains.map(|gain| -gain));
        }
        let parts: Vec<_> = self.outputs.iter().chain(drums).map(|block| part(block, kept.clone())).collect();
        stretch.push(&parts, |piece| pass_on(piece, self.outputs.len(), drum_gains, sum, receiver))
    }
}

/// The drums are taken out of each output, stretched beside them at their own pitch, and put back.
struct Stretcher {
    stretch: Stretch,
    /// For each output, or for none.
    drum_gains: Vec<[f32; 2]>,
    sum: Block,
}

impl Stretcher {
    fn new(Pipeline { sound, product, .. }: &Pipeline, rate: u32) -> Self {
        let mut parts = vec![Part::Pitched; product.endings().len()];
        let mut drum_gains: Vec<_> =
            (0..parts.len()).map(|place| product.drums_in(place, &sound.settings)).collect();
        if sound.transpose == 0.0 || drum_gains.iter().all(|gains| *gains == [0.0; 2]) {
            drum_gains.clear();
        } else {
            parts.push(Part::Drums);
        }
        let mut stretch = Stretch::new(rate as f32, Frame::Long, &parts);
        stretch.set(sound.change());
        Self { stretch, drum_gains, sum: Block::default() }
    }
}

fn pass_on(
    piece: Piece,
    outputs: usize,
    drum_gains: &[[f32; 2]],
    sum: &mut Block,
    receiver: &mut Receiver,
) -> Result<()> {
    (0..outputs).try_for_each(|place| {
        let Some(&gains) = drum_gains.get(place) else { return receiver(place, piece.part(place)) };
        sum.iter_mut().zip(piece.part(place)).for_each(|(sum, pitched)| pitched.clone_into(sum));
        let frames = sum[0].len();
        add(head(sum, frames), piece.part(outputs), gains);
        receiver(place, part(sum, 0..frames))
    })
}

fn hinders(obstacle: Obstacle, settings: &Settings) -> bool {
    let takes_mid_side = settings.mode == Mode::Matrix && settings.matrix_io == MatrixIo::Decode;
    let separates = settings.mode != Mode::Chain && !takes_mid_side;
    separates && (obstacle == Obstacle::Inverted || !settings.separates_voice())
}
