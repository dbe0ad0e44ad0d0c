//! Runs the pipeline over one input or many.

mod job;
mod naming;
mod plan;
mod search;
mod tally;

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::{Result, bail, ensure};
use indicatif::ProgressBar;
use unpan_cli::{Pipeline, Product};
use unpan_media::files::{self, FileId};
use unpan_media::{Destination, Fingerprint, Input, NoAudio, Options, remove_leftovers};

use crate::args::{FileOptions, SoundOptions};
use crate::console::{self, FileProgress};
use crate::sound;
use job::Job;
use plan::Plan;
use tally::{Outcome, Tally};

pub struct Batch<'a> {
    pipeline: Pipeline,
    options: &'a FileOptions,
}

impl<'a> Batch<'a> {
    /// `named` is the output file, if the user named one.
    pub fn new(
        product: Product,
        sound: &SoundOptions,
        options: &'a FileOptions,
        named: Option<&Path>,
    ) -> Result<Self> {
        let keep_video = options.keep_video || named.is_some_and(|path| options.encoding.is_video(path));
        ensure!(
            !options.keep_video || sound.speed == 100.0,
            "--keep-video cannot go with --speed, since the picture is copied as it is"
        );
        let pipeline = Pipeline {
            sound: sound::from_options(sound, product)?,
            encoding: options.encoding.encoding(named, keep_video)?,
            reading: options.reading.for_input(),
            keep_tags: !options.no_tags,
            no_clip: options.no_clip,
            keep_video,
            sign: named.is_none(),
            product,
        };
        Ok(Self { pipeline, options })
    }

    pub fn run_into_file(&self, input: &Path, output: &Path) -> Result<ExitCode> {
        let inputs = self.check_sidechain(&[input])?;
        if self.options.skip_existing {
            files::resolved(output).parent().into_iter().for_each(remove_leftovers);
        }
        if self.options.skip_existing && !files::is_dash(output) && output.is_file() {
            ensure!(
                Fingerprint::in_output(output)
                    .is_none_or(|source| Fingerprint::of_input(input) == Some(source)),
                "{}: it exists already, but was made of another input",
                output.display()
            );
            console::note(output.display(), "it exists already, and is left as it is");
        } else {
            let destination = Destination::check(output, self.options.force, &inputs)?;
            self.run(Input::open(input, self.pipeline.reading)?, vec![(0, destination)])?;
        }
        Ok(ExitCode::SUCCESS)
    }

    /// With no `folder`, outputs go beside their inputs.
    pub fn run_into_folder(&self, inputs: &[PathBuf], folder: Option<&Path>) -> Result<ExitCode> {
        if let Some(folder) = folder {
            ensure!(folder.is_dir() || !folder.exists(), "{}: it is not a folder", folder.display());
        }
        let tally = Tally::default();
        let Plan { jobs, spared } =
            Plan::new(inputs, folder, &self.pipeline, self.options.skip_existing, &tally);
        if self.options.skip_existing {
            jobs.iter()
                .map(Job::folder)
                .collect::<HashSet<_>>()
                .iter()
                .for_each(|folder| remove_leftovers(folder));
        }
        let mut protected = self.check_sidechain(&jobs.iter().map(|job| &*job.input).collect::<Vec<_>>())?;
        protected.extend(spared.iter().filter_map(|path| FileId::of_input(path)));

        let overall = (jobs.len() > 1).then(|| console::batch_progress(jobs.len()));
        overall.iter().for_each(ProgressBar::tick);
        let next = AtomicUsize::new(0);
        let work = || {
            while let Some(job) = jobs.get(next.fetch_add(1, Ordering::Relaxed)) {
                // Readers turn their panics into errors. Any other must not stop the rest either.
                let outcome = panic::catch_unwind(AssertUnwindSafe(|| self.run_job(job, &protected)));
                match outcome
                    .unwrap_or_else(|_| bail!("{}: Unpan met a fault of its own", job.input.display()))
                {
                    Ok(outcome) => tally.count(outcome),
                    Err(error) if job.is_from_folder && error.is::<NoAudio>() => {
                        tally.pass_over(&job.input, Outcome::NotAudio, "it has no audio track");
                    }
                    Err(error) => tally.fail(&error),
                }
                overall.iter().for_each(|bar| bar.inc(1));
            }
        };
        let workers =
            self.options.jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        thread::scope(|scope| {
            for _ in 1..workers.min(jobs.len()) {
                scope.spawn(work);
            }
            work();
        });
        drop(overall);
        if inputs.len() > 1 || self.options.skip_existing || inputs.iter().any(|input| input.is_dir()) {
            console::say(&tally);
        }
        Ok(if tally.has_failures() { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }

    fn run(&self, input: Input, destinations: Vec<(usize, Destination)>) -> Result<()> {
        let mut progress = FileProgress::new(&input);
        self.pipeline.run(input, destinations, &mut progress)
    }

    /// Finds a sidechain's faults once for all inputs. Returns it and them, which nothing may replace.
    fn check_sidechain(&self, inputs: &[&Path]) -> Result<HashSet<FileId>> {
        let sidechain = self.pipeline.sound.sidechain.as_deref();
        match sidechain {
            Some(path) if files::is_dash(path) && inputs.iter().copied().any(files::is_dash) => {
                bail!("the input and --sidechain cannot both be standard input")
            }
            Some(path) if inputs.len() > 1 => {
                drop(Input::open(path, Options { track: None, ..self.pipeline.reading })?);
                ensure!(path.is_file(), "--sidechain is read again for each input, so it must be a file");
            }
            _ => {}
        }
        Ok(inputs.iter().copied().chain(sidechain).filter_map(FileId::of_input).collect())
    }

    fn run_job(&self, job: &Job, protected: &HashSet<FileId>) -> Result<Outcome> {
        let mut paths: Vec<_> = job.outputs().enumerate().collect();
        let is_own_input = |path: &Path| FileId::of_output(path) == FileId::of_input(&job.input);
        paths.retain(|(_, path)| !(self.options.skip_existing && path.is_file()) || is_own_input(path));
        if paths.is_empty() {
            return Ok(Outcome::Existed);
        }
        let input = Input::open(&job.input, self.pipeline.reading)?;
        let check = |(place, path): &(usize, PathBuf)| {
            Ok((*place, Destination::check(path, self.options.force, protected)?))
        };
        self.run(input, paths.iter().map(check).collect::<Result<_>>()?)?;
        console::print(
            paths.iter().map(|(_, path)| console::printable(path.display()) + "\n").collect::<String>(),
        )?;
        Ok(Outcome::Done)
    }
}
