//! Gives each input's outputs a name that no other input has.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::time::SystemTime;

use unpan_media::Fingerprint;

use super::job::Job;
use crate::console;

/// The first input with a name keeps it; the others get -2, -3 and so on. When `resuming`, an input first gets the
/// name that it had before, and never one whose files were made of another.
pub fn make_unique(jobs: &mut [Job], resuming: bool) {
    let mut rivals = HashMap::<_, usize>::new();
    jobs.iter().for_each(|job| *rivals.entry(job.key()).or_default() += 1);
    let (mut taken, mut numbers) = (HashSet::new(), vec![None; jobs.len()]);
    for (job, number) in jobs.iter().zip(&mut numbers).filter(|_| resuming) {
        // An interrupted run leaves holes among the numbers, but no more than it had inputs of this name.
        let (rivals, mut source) = (rivals[&job.key()], None);
        let made = (1..).map(|number| (number, earlier(&job.numbered(number))));
        *number = made
            .take_while(|(number, earlier)| *number <= rivals || *earlier != Earlier::Nothing)
            .find_map(|(number, earlier)| {
                let Earlier::MadeOf(other) = earlier else { return None };
                let is_own = *source.get_or_insert_with(|| Fingerprint::of_input(&job.input)) == Some(other);
                (is_own && taken.insert(job.numbered(number).key())).then_some(number)
            });
    }
    let mut claim = |job: &Job, number: usize| {
        let (named, is_alone) = (job.numbered(number), rivals[&job.key()] == 1 && number == 1);
        let is_free = !resuming
            || match earlier(&named) {
                Earlier::Nothing => true,
                Earlier::MadeOf(_) => false,
                // A file cannot have been made of an input that came after it.
                Earlier::Unsigned(made) => is_alone || arrival(&job.input) <= made,
            };
        is_free && taken.insert(named.key())
    };
    let was_named: Vec<_> = numbers.iter().map(Option::is_some).collect();
    for (job, number) in jobs.iter().zip(&mut numbers) {
        *number = number.or_else(|| claim(job, 1).then_some(1));
    }
    let mut last_numbers = HashMap::new();
    for ((job, number), was_named) in jobs.iter_mut().zip(numbers).zip(was_named) {
        let number = number.unwrap_or_else(|| {
            let last = last_numbers.entry(job.key()).or_insert(2);
            while !claim(job, *last) {
                *last += 1;
            }
            *last
        });
        *job = job.numbered(number);
        if number > 1 && !was_named {
            let message =
                format!("another input has its name, so its output is named {}", job.name.display());
            console::warn(job.input.display(), message);
        }
    }
}

/// What lies under a job's names already.
#[derive(PartialEq)]
enum Earlier {
    Nothing,
    MadeOf(Fingerprint),
    /// With the time at which it was written.
    Unsigned(Option<SystemTime>),
}

fn earlier(job: &Job) -> Earlier {
    match job.outputs().find(|path| path.is_file()) {
        None => Earlier::Nothing,
        Some(path) => Fingerprint::in_output(&path).map_or_else(
            || Earlier::Unsigned(path.metadata().and_then(|file| file.modified()).ok()),
            Earlier::MadeOf,
        ),
    }
}

/// A copy may keep the date of its last change, but not that of its making.
fn arrival(path: &Path) -> Option<SystemTime> {
    let file = path.metadata().ok()?;
    file.modified().ok().max(file.created().ok())
}
