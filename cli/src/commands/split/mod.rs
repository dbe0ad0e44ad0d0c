//! `unpan split`

mod plan;

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::{Result, ensure};
use indicatif::ProgressBar;

use crate::args::Split;
use crate::console;
use crate::files::{self, FileId};
use crate::input::Input;
use crate::output::{Destination, Encoding};
use crate::pipeline::{self, Product};
use crate::sound::Sound;
use plan::{Job, Plan};

pub fn run(args: &Split) -> Result<ExitCode> {
    let sound = Sound::new(&args.sound)?;
    let encoding = Encoding::new(&args.files, None)?;
    if let Some(folder) = &args.output {
        ensure!(
            !files::is_dash(folder),
            "three stems cannot share standard output; `unpan render` writes there"
        );
        ensure!(folder.is_dir() || !folder.exists(), "{}: it is not a folder", folder.display());
    }
    let Plan { jobs, errors } = Plan::new(&args.inputs, args.output.as_deref());
    errors.iter().for_each(console::error);
    let inputs = jobs.iter().filter_map(|job| FileId::of_input(&job.input)).collect();

    let overall = (jobs.len() > 1).then(|| console::batch_progress(jobs.len()));
    overall.iter().for_each(ProgressBar::tick);
    let (next, failures) = (AtomicUsize::new(0), AtomicUsize::new(errors.len()));
    let work = || {
        while let Some(job) = jobs.get(next.fetch_add(1, Ordering::Relaxed)) {
            if let Err(error) = split(job, args, &sound, encoding, &inputs) {
                console::error(&error);
                failures.fetch_add(1, Ordering::Relaxed);
            }
            overall.iter().for_each(|bar| bar.inc(1));
        }
    };
    let workers = args.jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    thread::scope(|scope| {
        for _ in 1..workers.min(jobs.len()) {
            scope.spawn(work);
        }
        work();
    });
    Ok(if failures.into_inner() == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn split(job: &Job, args: &Split, sound: &Sound, encoding: Encoding, inputs: &HashSet<FileId>) -> Result<()> {
    let input = Input::open(&job.input, args.files.salvage)?;
    let paths = job.stem_paths(encoding.container.extension());
    let [left, center, right] =
        paths.each_ref().map(|path| Destination::check(path, args.files.force, inputs));
    pipeline::run(input, sound, Product::Stems([left?, center?, right?]), encoding)?;
    console::print(paths.map(|path| console::printable(path.display()) + "\n").concat())?;
    Ok(())
}
