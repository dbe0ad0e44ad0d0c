//! Holds the outputs' sound in a temporary file, until its peak is known.

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Read, Seek, Write};

use anyhow::{Context, Result, ensure};

use super::render::Receiver;
use super::{Cancelled, Watcher};

const FAILED: &str = "--no-clip cannot hold the sound in a temporary file";
const BUFFER_BYTES: usize = 1 << 17;

/// Each piece is its output's place, its length, and its two channels.
pub struct Spool {
    file: BufWriter<File>,
    pub peak: f32,
    pub frames: u64,
}

impl Spool {
    pub fn new() -> Result<Self> {
        let file = BufWriter::with_capacity(BUFFER_BYTES, tempfile::tempfile().context(FAILED)?);
        Ok(Self { file, peak: 0.0, frames: 0 })
    }

    pub fn push(&mut self, place: usize, channels: [&[f32]; 2]) -> Result<()> {
        let mut words = vec![(place as u32).to_ne_bytes(), (channels[0].len() as u32).to_ne_bytes()];
        for channel in channels {
            self.peak = channel.iter().fold(self.peak, |peak, sample| peak.max(sample.abs()));
            words.extend(channel.iter().map(|sample| sample.to_ne_bytes()));
        }
        self.frames += if place == 0 { channels[0].len() as u64 } else { 0 };
        self.file.write_all(words.as_flattened()).context(FAILED)
    }

    pub fn play(&mut self, gain: f32, watcher: &mut dyn Watcher, receiver: &mut Receiver) -> Result<()> {
        self.file.rewind().context(FAILED)?;
        let (mut file, mut played) = (BufReader::with_capacity(BUFFER_BYTES, self.file.get_ref()), 0);
        while !file.fill_buf().context(FAILED)?.is_empty() {
            let mut header = [[0; 4]; 2];
            file.read_exact(header.as_flattened_mut()).context(FAILED)?;
            let [place, frames] = header.map(|word| u32::from_ne_bytes(word) as usize);
            let mut words = vec![[0; 4]; 2 * frames];
            file.read_exact(words.as_flattened_mut()).context(FAILED)?;
            let samples: Vec<_> = words.into_iter().map(|word| gain * f32::from_ne_bytes(word)).collect();
            receiver(place, [&samples[..frames], &samples[frames..]])?;
            played += if place == 0 { frames } else { 0 };
            ensure!(
                watcher.progress(Some(played as f32 / self.frames.max(1) as f32)).is_continue(),
                Cancelled
            );
        }
        Ok(())
    }
}
