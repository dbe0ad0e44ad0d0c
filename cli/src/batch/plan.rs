//! Which files to work on.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use unpan_cli::Pipeline;
use unpan_media::files;

use super::job::Job;
use super::tally::{Outcome, Tally};
use super::{naming, search};

#[derive(Default)]
pub struct Plan {
    pub jobs: Vec<Job>,
    /// Files that were taken for earlier outputs, but may be the user's own.
    pub spared: Vec<PathBuf>,
}

impl Plan {
    pub fn new(
        inputs: &[PathBuf],
        output: Option<&Path>,
        pipeline: &Pipeline,
        resuming: bool,
        tally: &Tally,
    ) -> Self {
        let mut plan = Self::default();
        for input in inputs {
            if files::is_dash(input) || !input.is_dir() {
                plan.jobs.push(Job::new(
                    input,
                    output.or(input.parent()).unwrap_or(Path::new("")),
                    false,
                    pipeline,
                ));
                continue;
            }
            for file in search::inputs_in(input, output, tally) {
                let place =
                    file.parent().and_then(|folder| folder.strip_prefix(input).ok()).unwrap_or(Path::new(""));
                plan.jobs.push(Job::new(&file, &output.unwrap_or(input).join(place), true, pipeline));
            }
        }
        let mut seen = HashSet::new();
        plan.jobs.retain(|job| seen.insert((files::resolved(&job.input), job.key())));
        plan.spare_outputs_in_place(tally);
        naming::make_unique(&mut plan.jobs, resuming);
        plan
    }

    /// When outputs go among the inputs, song.mp3 beside song.flac is what an earlier run made of it.
    fn spare_outputs_in_place(&mut self, tally: &Tally) {
        let is_in_place = |job: &Job| {
            job.is_from_folder
                && job.outputs().any(|output| files::resolved(&job.input) == files::resolved(&output))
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
}
