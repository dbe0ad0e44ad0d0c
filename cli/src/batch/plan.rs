//! Which files to work on, and a name for each one's outputs that no other input has.

use std::collections::{HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use unpan_media::files;

use super::search;
use super::tally::{Outcome, Tally};
use crate::console;

pub struct Job {
    pub input: PathBuf,
    pub is_from_folder: bool,
    folder: PathBuf,
    name: OsString,
}

impl Job {
    fn new(input: &Path, folder: &Path, is_from_folder: bool) -> Self {
        let name =
            if files::is_dash(input) { "stdin".as_ref() } else { input.file_stem().unwrap_or_default() };
        Self { input: input.to_owned(), is_from_folder, folder: folder.to_owned(), name: name.to_owned() }
    }

    pub fn output(&self, ending: &str) -> PathBuf {
        self.folder.join(joined(&self.name, ending))
    }

    /// Equal for jobs whose outputs could be the same files, on a file system that ignores case too.
    fn key(&self) -> String {
        let folder = files::resolved(&Path::new(".").join(&self.folder));
        folder.join(&self.name).to_string_lossy().to_lowercase()
    }
}

#[derive(Default)]
pub struct Plan {
    pub jobs: Vec<Job>,
    /// Files that were taken for earlier outputs, but may be the user's own.
    pub spared: Vec<PathBuf>,
}

impl Plan {
    /// `endings` follow an input's name in its outputs' names.
    pub fn new(inputs: &[PathBuf], output: Option<&Path>, endings: &[String], tally: &Tally) -> Self {
        let mut plan = Self::default();
        for input in inputs {
            if files::is_dash(input) || !input.is_dir() {
                plan.jobs.push(Job::new(input, output.or(input.parent()).unwrap_or(Path::new("")), false));
                continue;
            }
            for file in search::inputs_in(input, output, tally) {
                let place =
                    file.parent().and_then(|folder| folder.strip_prefix(input).ok()).unwrap_or(Path::new(""));
                plan.jobs.push(Job::new(&file, &output.unwrap_or(input).join(place), true));
            }
        }
        let mut seen = HashSet::new();
        plan.jobs.retain(|job| seen.insert((files::resolved(&job.input), job.key())));
        if let [ending] = endings {
            plan.spare_outputs_in_place(ending, tally);
        }
        plan.make_names_unique();
        plan
    }

    /// When outputs go among the inputs, song.mp3 beside song.flac is what an earlier run made of it.
    fn spare_outputs_in_place(&mut self, ending: &str, tally: &Tally) {
        let is_in_place = |job: &Job| {
            job.is_from_folder && files::resolved(&job.input) == files::resolved(&job.output(ending))
        };
        let (in_place, others): (Vec<_>, Vec<_>) = self.jobs.iter().partition(|job| is_in_place(job));
        if in_place.is_empty() {
            return;
        }
        let (sources, mut earlier) =
            (others.iter().map(|job| job.key()).collect::<HashSet<_>>(), HashSet::new());
        for job in in_place {
            let key = job.key();
            let unnumbered = key.trim_end_matches(char::is_numeric).strip_suffix('-');
            if sources.contains(&key) || unnumbered.is_some_and(|key| sources.contains(key)) {
                tally.pass_over(
                    &job.input,
                    Outcome::EarlierOutput,
                    "it has the name of another input's output",
                );
                earlier.insert(job.input.clone());
            }
        }
        self.jobs.retain(|job| !earlier.contains(&job.input));
        self.spared.extend(earlier);
    }

    /// The first input with a name keeps it; the others get -2, -3 and so on.
    fn make_names_unique(&mut self) {
        let (mut taken, mut last_numbers) = (HashSet::new(), HashMap::new());
        let twins: Vec<_> = self.jobs.iter_mut().filter(|job| !taken.insert(job.key())).collect();
        for job in twins {
            let (name, number) = (job.name.clone(), last_numbers.entry(job.key()).or_insert(1));
            while !taken.insert(job.key()) {
                *number += 1;
                job.name = joined(&name, &format!("-{number}"));
            }
            let message =
                format!("another input has its name, so its output is named {}", job.name.display());
            console::warn(job.input.display(), message);
        }
    }
}

fn joined(name: &OsStr, ending: &str) -> OsString {
    [name, OsStr::new(ending)].into_iter().collect()
}
