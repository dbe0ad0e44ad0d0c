//! Writes an input's outputs, and sees to it that they do not clip, or says that they do.

use std::path::Path;

use anyhow::{Result, ensure};
use unpan_media::{
    BLOCK_FRAMES, Clipping, Container, Contents, Destination, Film, Fingerprint, Input, Notice, Options,
    Output, Sink, Tags,
};

use super::render::Receiver;
use super::spool::Spool;
use super::{Cancelled, Pipeline, Watcher};

/// Leaves room for the dither of 16 bits.
const CEILING: f32 = 1.0 - 3.0 / 32_768.0;
/// 0.1 dB under full scale. A lossy codec's peaks move a little with the level.
const LOSSY_CEILING: f32 = 0.988;
/// A lossy codec raises peaks by less than 6 dB, and mostly by less than 1.5 dB.
const SAFE_LOSSY_PEAK: f32 = 0.5;
const LIKELY_LOSSY_PEAK: f32 = 0.84;
const MAX_ATTEMPTS: usize = 6;

pub struct Delivery<'a> {
    pub pipeline: &'a Pipeline,
    /// Each comes with its place among the product's outputs.
    pub destinations: &'a [(usize, Destination)],
    pub rate: u32,
    pub tags: Tags,
    pub film: Option<Film>,
    pub source: Option<Fingerprint>,
}

impl Delivery<'_> {
    /// Makes the files, which have yet to get their names, of what `play` gives.
    pub fn write(
        &self,
        frames: Option<u64>,
        watcher: &mut dyn Watcher,
        play: impl FnOnce(&mut dyn Watcher, &mut Receiver) -> Result<()>,
    ) -> Result<Vec<(Sink, Clipping)>> {
        let mut outputs = Vec::new();
        for (place, destination) in self.destinations {
            let tags = self.pipeline.product.stem_name(*place).map(|stem| self.tags.of_stem(&stem));
            let contents = Contents {
                encoding: self.pipeline.encoding,
                rate: self.rate,
                frames,
                tags: tags.as_ref().unwrap_or(&self.tags),
                film: self.film.as_ref(),
                source: self.source,
            };
            outputs.push((*place, Output::create(destination, contents, *place as u64)?));
        }
        play(watcher, &mut |place, [left, right]| {
            let output = outputs.iter_mut().find(|(other, _)| *other == place);
            output.map_or(Ok(()), |(_, output)| output.write(left, right))
        })?;
        outputs.into_iter().map(|(_, output)| output.finish()).collect()
    }

    /// A lossy codec makes peaks of its own, so such files are read back, and made again if they clip.
    pub fn write_unclipped(
        &self,
        mut spool: Spool,
        name: &str,
        watcher: &mut dyn Watcher,
    ) -> Result<Vec<(Sink, Clipping)>> {
        let is_lossy = self.film.is_some() || self.pipeline.encoding.container == Container::Mp3;
        let can_read_back = self.destinations.iter().all(|(_, destination)| destination.file().is_some());
        let ceiling = match (is_lossy, can_read_back) {
            (true, true) => LOSSY_CEILING,
            (true, false) => LIKELY_LOSSY_PEAK,
            (false, _) if spool.peak <= 1.0 => 1.0,
            (false, _) => CEILING,
        };
        let (mut gain, mut attempts) = ((ceiling / spool.peak).min(1.0), 1);
        loop {
            let files = self.write(Some(spool.frames), watcher, |watcher, receiver| {
                spool.play(gain, watcher, receiver)
            })?;
            let mut peak = files.iter().map(|(_, clipping)| clipping.peak).fold(0.0, f32::max);
            if is_lossy && gain * spool.peak > SAFE_LOSSY_PEAK {
                for path in files.iter().filter_map(|(sink, _)| sink.unfinished_file()) {
                    peak = peak.max(decoded_peak(path, watcher)?);
                }
            }
            if peak > 1.0 && can_read_back && attempts < MAX_ATTEMPTS {
                gain *= LOSSY_CEILING.powi(attempts as i32) / peak;
                attempts += 1;
                continue;
            }
            if gain < 1.0 {
                watcher.notice(Notice::note(
                    name,
                    format!("turned down by {:.2} dB, so that it does not clip", -decibels(gain)),
                ));
            }
            if peak > 1.0 {
                watcher.notice(Notice::warning(
                    name,
                    format!("its codec still lifts peaks {:.2} dB too high", decibels(peak)),
                ));
            }
            return Ok(files);
        }
    }

    /// Gives the files their names.
    pub fn commit(&self, files: Vec<(Sink, Clipping)>, watcher: &mut dyn Watcher) -> Result<()> {
        let mut sinks = Vec::new();
        for ((mut sink, clipping), (place, _)) in files.into_iter().zip(self.destinations) {
            watcher.notices(sink.take_notices());
            if clipping.samples > 0 && !self.pipeline.no_clip {
                watcher.notice(Notice::warning(sink.name(), self.advice(*place, clipping)));
            }
            sinks.push(sink);
        }
        Sink::commit_all(sinks)
    }

    fn advice(&self, place: usize, Clipping { samples, peak }: Clipping) -> String {
        let over_db = decibels(peak);
        // Down to a tenth of a decibel, with a little to spare.
        let lower = |(id, db): (&str, f32)| {
            format!(", and so does --set {id}={:.1}", ((db - over_db) * 10.0 - 0.5).floor() / 10.0)
        };
        let setting = self.pipeline.product.fader(place, &self.pipeline.sound.settings).map(lower);
        format!(
            "{samples} samples clipped, by up to {over_db:.2} dB; --no-clip avoids that{}",
            setting.unwrap_or_default()
        )
    }
}

fn decibels(gain: f32) -> f32 {
    20.0 * gain.log10()
}

fn decoded_peak(path: &Path, watcher: &mut dyn Watcher) -> Result<f32> {
    let (mut input, mut peak) = (Input::open(path, Options::default())?, 0f32);
    let (mut left, mut right) = (vec![0.0; BLOCK_FRAMES], vec![0.0; BLOCK_FRAMES]);
    while let frames @ 1.. = input.read(&mut left, &mut right)? {
        peak =
            left[..frames].iter().chain(&right[..frames]).fold(peak, |peak, sample| peak.max(sample.abs()));
        ensure!(watcher.progress(Some(1.0)).is_continue(), Cancelled);
    }
    Ok(peak)
}
