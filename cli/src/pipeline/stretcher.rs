//! Changes the key and the speed of all outputs together. The drums are taken out of each, stretched beside them at
//! their own pitch, and put back.

use std::ops::Range;

use anyhow::Result;
use unpan_stretch::{Change, Frame, Part, Piece, Stretch};

use super::block::{Block, add, head, part};
use super::render::Receiver;

/// How the drums lie in an output.
#[derive(Clone, Copy, PartialEq)]
pub enum Drums {
    /// With this gain in each channel, which may be 0.
    Among([f32; 2]),
    Alone,
}

pub struct Stretcher {
    stretch: Stretch,
    mixer: Mixer,
}

struct Mixer {
    /// Of the drums in each output.
    gains: Vec<[f32; 2]>,
    sum: Block,
}

impl Stretcher {
    pub fn new(rate: u32, change: Change, outputs: impl Iterator<Item = Drums>) -> Self {
        let (mut parts, gains): (Vec<_>, Vec<_>) = outputs
            .map(|drums| match drums {
                _ if change.semitones == 0.0 => (Part::Pitched, [0.0; 2]),
                Drums::Among(gains) => (Part::Pitched, gains),
                Drums::Alone => (Part::Drums, [0.0; 2]),
            })
            .unzip();
        let mixer = Mixer { gains, sum: Block::default() };
        parts.extend(mixer.has_drums().then_some(Part::Drums));
        let mut stretch = Stretch::new(rate as f32, Frame::Long, &parts);
        stretch.set(change);
        Self { stretch, mixer }
    }

    /// Whether `push` needs the Drums stem.
    pub fn wants_drums(&self) -> bool {
        self.mixer.has_drums()
    }

    /// It spoils `outputs`.
    pub fn push(
        &mut self,
        outputs: &mut [Block],
        drums: Option<&Block>,
        frames: Range<usize>,
        receiver: &mut Receiver,
    ) -> Result<()> {
        let drums = drums.filter(|_| self.wants_drums());
        if let Some(drums) = drums {
            for (output, gains) in outputs.iter_mut().zip(&self.mixer.gains) {
                add(head(output, frames.end), part(drums, 0..frames.end), gains.map(|gain| -gain));
            }
        }
        let parts: Vec<_> = outputs.iter().chain(drums).map(|block| part(block, frames.clone())).collect();
        self.stretch.push(&parts, |piece| self.mixer.pass_on(piece, receiver))
    }

    pub fn finish(&mut self, receiver: &mut Receiver) -> Result<()> {
        self.stretch.finish(|piece| self.mixer.pass_on(piece, receiver))
    }
}

impl Mixer {
    fn has_drums(&self) -> bool {
        self.gains.iter().any(|gains| *gains != [0.0; 2])
    }

    fn pass_on(&mut self, piece: Piece, receiver: &mut Receiver) -> Result<()> {
        self.gains.iter().enumerate().try_for_each(|(place, &gains)| {
            if gains == [0.0; 2] {
                return receiver(place, piece.part(place));
            }
            self.sum.iter_mut().zip(piece.part(place)).for_each(|(sum, pitched)| pitched.clone_into(sum));
            let frames = self.sum[0].len();
            add(head(&mut self.sum, frames), piece.part(self.gains.len()), gains);
            receiver(place, part(&self.sum, 0..frames))
        })
    }
}

#[cfg(test)]
mod tests {
    use std::f32::consts::TAU;

    use super::*;

    const RATE: u32 = 16_000;
    const FRAMES: usize = 16_000;

    fn phase(hz: f32, n: usize) -> f32 {
        TAU * (hz * n as f32 / RATE as f32).fract()
    }

    /// In the middle half.
    fn amplitude(signal: &[f32], hz: f32) -> f32 {
        let along = |wave: fn(f32) -> f32| {
            (FRAMES / 4..FRAMES * 3 / 4).map(|n| signal[n] * wave(phase(hz, n))).sum::<f32>()
        };
        along(f32::sin).hypot(along(f32::cos)) * 4.0 / FRAMES as f32
    }

    #[test]
    fn the_drums_keep_their_pitch_in_a_mix_and_alone() {
        let tone = |hz: f32| -> Block { [(); 2].map(|()| (0..FRAMES).map(|n| phase(hz, n).sin()).collect()) };
        let (mut mix, drums) = (tone(1000.0), tone(200.0));
        add(head(&mut mix, FRAMES), part(&drums, 0..FRAMES), [0.5; 2]);
        let octave_up = Change { semitones: 12.0, speed_percent: 100.0 };
        let mut stretcher =
            Stretcher::new(RATE, octave_up, [Drums::Among([0.5; 2]), Drums::Alone].into_iter());
        let mut heard = [Vec::new(), Vec::new()];
        let mut receiver = |place: usize, [left, _]: [&[f32]; 2]| {
            heard[place].extend_from_slice(left);
            Ok(())
        };
        stretcher.push(&mut [mix, drums.clone()], Some(&drums), 0..FRAMES, &mut receiver).unwrap();
        stretcher.finish(&mut receiver).unwrap();
        for (place, hz, expected) in [(0, 2000.0, 1.0), (0, 200.0, 0.5), (0, 400.0, 0.0), (1, 200.0, 1.0)] {
            assert!((amplitude(&heard[place], hz) - expected).abs() < 0.03, "{hz} Hz in output {place}");
        }
    }
}
