//! Writes what is heard, or the stems, with the command's own pipeline.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::thread::JoinHandle;

use anyhow::Result;
use unpan_cli::{Cancelled, Pipeline, Product, Watcher};
use unpan_controls::params;
use unpan_media::{Container, Encoding, Level, Notice};

use crate::events::{Event, Events};
use crate::song;
use crate::sound::Sound;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Sound(Container),
    /// The song's own picture, with the new sound, in a file of this extension.
    Video(&'static str),
}

impl Format {
    fn extension(self) -> &'static str {
        match self {
            Self::Sound(container) => container.extension(),
            Self::Video(extension) => extension,
        }
    }
}

#[derive(Clone)]
pub struct Order {
    pub product: Product,
    pub format: Format,
    pub folder: PathBuf,
}

impl Order {
    /// Names that no file has yet.
    pub fn outputs(&self, song: &Path) -> Vec<PathBuf> {
        let named = |number: u32| {
            let mark = match (self.product == Product::Mix, number) {
                (true, 1) => " (Unpan)".to_owned(),
                (true, _) => format!(" (Unpan {number})"),
                (false, 1) => String::new(),
                (false, _) => format!(" ({number})"),
            };
            let path = |ending: &&str| {
                let mut name = song.file_stem().unwrap_or_default().to_owned();
                name.push(format!("{mark}{ending}.{}", self.format.extension()));
                self.folder.join(name)
            };
            self.product.endings().iter().map(path).collect::<Vec<_>>()
        };
        (1..).map(named).find(|paths| !paths.iter().any(|path| path.exists())).unwrap_or_default()
    }

    fn pipeline(&self, mut sound: Sound) -> Pipeline {
        if self.product != Product::Mix {
            // Stems come after their faders, and a silent one is of no use.
            sound.use_stems();
            let is_strip = |id: &str| {
                !id.starts_with("fx") && ["_gain", "_mute", "_solo"].iter().any(|end| id.ends_with(end))
            };
            params()
                .iter()
                .filter(|param| is_strip(&param.id))
                .for_each(|param| sound.values.set(param, param.default));
        }
        let (transpose, speed) = (sound.change.semitones, sound.change.speed_percent);
        let sound = unpan_cli::Sound { transpose, speed, ..unpan_cli::Sound::new(sound.values.settings()) };
        let encoding = Encoding::new(if let Format::Sound(container) = self.format {
            container
        } else {
            Container::Wav
        });
        let keep_video = matches!(self.format, Format::Video(_));
        let mut pipeline =
            Pipeline { no_clip: true, keep_video, ..Pipeline::new(sound, self.product, encoding) };
        pipeline.reading.salvage = true;
        pipeline
    }
}

#[derive(Default)]
struct Progress {
    per_mille: AtomicU32,
    is_cancelled: AtomicBool,
}

struct Reporter {
    progress: Arc<Progress>,
    events: Events,
}

impl Watcher for Reporter {
    fn notice(&mut self, notice: Notice) {
        let text = format!("{}: {}", song::name(notice.subject.as_ref()), notice.text);
        _ = self.events.send(if notice.level == Level::Warning {
            Event::Warning(text)
        } else {
            Event::Note(text)
        });
    }

    fn progress(&mut self, fraction: Option<f32>) -> ControlFlow<()> {
        self.progress.per_mille.store((1000.0 * fraction.unwrap_or(0.0)) as u32, Relaxed);
        if self.progress.is_cancelled.load(Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

/// An export that runs. How it ends comes as an event.
pub struct Export {
    pub name: String,
    progress: Arc<Progress>,
    thread: JoinHandle<()>,
}

impl Export {
    pub(crate) fn start(song: PathBuf, sound: Sound, order: Order, events: Events) -> Self {
        let (name, progress) = (song::name(&song), Arc::<Progress>::default());
        let mut reporter = Reporter { progress: progress.clone(), events };
        let thread = std::thread::spawn(move || {
            let outputs = order.outputs(&song);
            let result = order.pipeline(sound).export(&song, &outputs, false, &mut reporter);
            _ = reporter.events.send(outcome(result, &outputs, &order.folder));
        });
        Self { name, progress, thread }
    }

    pub fn fraction(&self) -> f32 {
        self.progress.per_mille.load(Relaxed) as f32 / 1000.0
    }

    /// It leaves no file.
    pub fn cancel(&self) {
        self.progress.is_cancelled.store(true, Relaxed);
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.thread.is_finished()
    }

    /// Cancels it, and waits until it has cleared up.
    pub(crate) fn abandon(self) {
        self.cancel();
        _ = self.thread.join();
    }
}

fn outcome(result: Result<()>, outputs: &[PathBuf], folder: &Path) -> Event {
    match (result, outputs) {
        (Ok(()), [output]) => Event::Note(format!("Exported {}", output.display())),
        (Ok(()), _) => Event::Note(format!("Exported {} stems to {}", outputs.len(), folder.display())),
        (Err(error), _) if error.is::<Cancelled>() => Event::Note("The export was cancelled.".into()),
        (Err(error), _) => Event::Warning(format!("Cannot export: {error:#}")),
    }
}
