//! Streams one input through the engine into its outputs, in time with the input.

mod block;
mod delivery;
mod product;
mod render;
mod sidechain;
mod spool;
pub mod stereo;
mod stretcher;
mod watcher;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use unpan_engine::Settings;
use unpan_media::files::FileId;
use unpan_media::{Destination, Encoding, Film, Fingerprint, Input, Options, Tags, Video, companions};
use unpan_stretch::Change;

use delivery::Delivery;
pub use product::{Product, drums_in_mix};
use render::Renderer;
use spool::Spool;
pub use watcher::{Cancelled, Watcher};

/// What is done to the audio.
pub struct Sound {
    pub settings: Settings,
    pub beats_per_minute: f32,
    pub ring_out: bool,
    pub sidechain: Option<PathBuf>,
    /// In semitones.
    pub transpose: f32,
    /// In percent.
    pub speed: f32,
}

impl Sound {
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            beats_per_minute: 120.0,
            ring_out: false,
            sidechain: None,
            transpose: 0.0,
            speed: 100.0,
        }
    }

    fn change(&self) -> Change {
        Change { semitones: self.transpose, speed_percent: self.speed }.clamped()
    }
}

/// What is done with every input.
pub struct Pipeline {
    pub sound: Sound,
    pub product: Product,
    pub encoding: Encoding,
    pub reading: Options,
    /// Tags, and the lyrics that lie beside the input.
    pub keep_tags: bool,
    /// Turns all outputs down alike, just enough that none clips.
    pub no_clip: bool,
    /// An output that is named like a video gets the input's picture.
    pub keep_video: bool,
    /// Outputs carry their input's [`Fingerprint`].
    pub sign: bool,
}

impl Pipeline {
    pub fn new(sound: Sound, product: Product, encoding: Encoding) -> Self {
        Self {
            sound,
            product,
            encoding,
            reading: Options::default(),
            keep_tags: true,
            no_clip: false,
            keep_video: false,
            sign: false,
        }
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
        let renderer = Renderer::new(self, &input)?;
        let Change { semitones, speed_percent } = self.sound.change();
        let is_video = |(_, destination): &(usize, Destination)| Video::of(destination.path()).is_some();
        let is_video = self.keep_video && destinations.iter().any(is_video);
        ensure!(
            !is_video || speed_percent == 100.0,
            "{}: a video cannot change its --speed, since its picture is copied as it is",
            input.name()
        );
        let film = is_video.then(|| Film::of(&input, self.keep_tags)).transpose()?;
        let mut tags = if self.keep_tags { input.tags() } else { Tags::default() };
        tags.follow(semitones, speed_percent / 100.0);
        let source = input.path().filter(|_| self.sign).and_then(Fingerprint::of_input);
        let delivery =
            Delivery { pipeline: self, destinations: &destinations, rate: input.rate(), tags, film, source };
        watcher.notices(input.take_notices());

        let files = if self.no_clip {
            let mut spool = Spool::new()?;
            renderer.run(&mut input, watcher, &mut |place, piece| spool.push(place, piece))?;
            delivery.write_unclipped(spool, input.name(), watcher)?
        } else {
            let frames = input.exact_frames().map(|frames| renderer.frames(frames));
            delivery
                .write(frames, watcher, |watcher, receiver| renderer.run(&mut input, watcher, receiver))?
        };
        delivery.commit(files, watcher)?;
        if let Some(song) = input.path().filter(|_| self.keep_tags) {
            for (_, destination) in &destinations {
                watcher.notices(companions::copy(song, destination, speed_percent / 100.0));
            }
        }
        Ok(())
    }
}
