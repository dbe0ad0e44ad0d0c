//! Counts what became of each file.

use std::fmt;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::console;

#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Done,
    Failed,
    Existed,
    EarlierOutput,
    Hidden,
    Unfinished,
    NotAudio,
}

const PASSED_OVER: [(Outcome, &str); 5] = [
    (Outcome::Existed, "done before"),
    (Outcome::EarlierOutput, "from an earlier run"),
    (Outcome::Hidden, "hidden"),
    (Outcome::Unfinished, "still downloading"),
    (Outcome::NotAudio, "with no audio"),
];

#[derive(Default)]
pub struct Tally([AtomicUsize; 2 + PASSED_OVER.len()]);

impl Tally {
    pub fn count(&self, outcome: Outcome) {
        self.0[outcome as usize].fetch_add(1, Ordering::Relaxed);
    }

    pub fn fail(&self, error: &anyhow::Error) {
        console::error(error);
        self.count(Outcome::Failed);
    }

    pub fn pass_over(&self, path: &Path, outcome: Outcome, why: &str) {
        console::note(path.display(), format_args!("passed over: {why}"));
        self.count(outcome);
    }

    pub fn has_failures(&self) -> bool {
        self.total(Outcome::Failed) > 0
    }

    fn total(&self, outcome: Outcome) -> usize {
        self.0[outcome as usize].load(Ordering::Relaxed)
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let passed = PASSED_OVER.map(|(outcome, words)| (self.total(outcome), words));
        let total: usize = passed.iter().map(|(count, _)| count).sum();
        write!(
            f,
            "{} done, {} failed, {total} passed over",
            self.total(Outcome::Done),
            self.total(Outcome::Failed)
        )?;
        let reasons: Vec<_> = passed
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, words)| format!("{count} {words}"))
            .collect();
        if reasons.is_empty() { Ok(()) } else { write!(f, " ({})", reasons.join(", ")) }
    }
}
