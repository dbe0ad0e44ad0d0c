//! From the chain to the outlet: the device's rate, and a ceiling.

use std::collections::VecDeque;

use anyhow::Result;
use rtrb::Producer;
use unpan_media::Resampler;

use super::Block;
use super::chain::Rendered;
use super::drift::Drift;
use super::limiter::Limiter;
use super::outlet::Frame;

/// Changes the rate, and keeps each frame's place in the song.
struct Converter {
    resampler: Resampler,
    seconds: VecDeque<f64>,
    /// Input frames to an output frame, and how many are to be passed.
    step: f64,
    behind: f64,
}

impl Converter {
    /// `None` asks for the rest.
    fn convert(&mut self, input: Option<Rendered>) -> Result<Rendered> {
        let mut samples = Block::default();
        match input {
            Some(Rendered { samples: [left, right], seconds }) => {
                self.seconds.extend(seconds);
                self.resampler.push([&left, &right], &mut samples)?;
            }
            None => self.resampler.finish(&mut samples)?,
        }
        let next = |_| {
            while self.behind >= 1.0 && self.seconds.len() > 1 {
                self.seconds.pop_front();
                self.behind -= 1.0;
            }
            self.behind += self.step;
            self.seconds.front().copied().unwrap_or_default()
        };
        Ok(Rendered { seconds: (0..samples[0].len()).map(next).collect(), samples })
    }
}

pub struct Delivery {
    ring: Producer<Frame>,
    pub rate: u32,
    pub take: u32,
    pub drift: Option<Drift>,
    /// Keeps what the sound has made louder from clipping.
    pub limits: bool,
    converter: Option<Converter>,
    limiter: Limiter,
    is_first: bool,
}

impl Delivery {
    pub(super) fn new(ring: Producer<Frame>, rate: u32) -> Self {
        Self {
            ring,
            rate,
            take: 0,
            drift: None,
            limits: false,
            converter: None,
            limiter: Limiter::new(rate),
            is_first: false,
        }
    }

    pub fn restart(&mut self, take: u32, source_rate: u32, is_song_start: bool) -> Result<()> {
        (self.take, self.is_first, self.converter) = (take, is_song_start, None);
        self.limiter = Limiter::new(self.rate);
        if source_rate != self.rate {
            let (resampler, step) =
                (Resampler::new(source_rate, self.rate)?, f64::from(source_rate) / f64::from(self.rate));
            self.converter = Some(Converter { resampler, seconds: VecDeque::new(), step, behind: 0.0 });
        }
        Ok(())
    }

    /// Frames that the outlet has not yet played.
    pub fn waiting(&self) -> usize {
        self.ring.buffer().capacity() - self.ring.slots()
    }

    pub fn frames(&self, seconds: f64) -> usize {
        (seconds * f64::from(self.rate)) as usize
    }

    /// `None` ends the song.
    pub fn send(&mut self, rendered: Option<Rendered>) -> Result<()> {
        let Rendered { samples: [left, right], seconds } = match &mut self.converter {
            Some(converter) => converter.convert(rendered)?,
            None => rendered.unwrap_or_default(),
        };
        for ((left, right), seconds) in left.into_iter().zip(right).zip(seconds) {
            let samples = self.limiter.pass([left, right], self.limits);
            let mut push = |samples| {
                let is_first = std::mem::take(&mut self.is_first);
                _ = self.ring.push(Frame { samples, seconds, take: self.take, is_first });
            };
            match &mut self.drift {
                Some(drift) => drift.pass(samples, push),
                None => push(samples),
            }
        }
        Ok(())
    }
}
