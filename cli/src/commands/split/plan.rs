//! Which files to split, and a name for each one's stems that no other input has.

use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::anyhow;

use crate::{console, files};

const STEMS: [&str; 3] = ["left", "center", "right"];
/// What counts as audio in a folder. Opus and WMA are here to be refused aloud, not passed over.
const AUDIO_EXTENSIONS: &[&str] = &[
    "wav", "wave", "bwf", "rf64", "aif", "aiff", "aifc", "flac", "mp3", "ogg", "oga", "m4a", "m4b", "mp4",
    "aac", "opus", "wma",
];

pub struct Job {
    pub input: PathBuf,
    folder: PathBuf,
    name: OsString,
}

impl Job {
    pub fn stem_paths(&self, extension: &str) -> [PathBuf; 3] {
        STEMS.map(|stem| self.folder.join(joined(&self.name, &format!(".{stem}.{extension}"))))
    }

    /// Equal for jobs whose stems could be the same files, on a file system that ignores case too.
    fn key(&self) -> String {
        let folder = files::resolved(&Path::new(".").join(&self.folder));
        folder.join(&self.name).to_string_lossy().to_lowercase()
    }
}

#[derive(Default)]
pub struct Plan {
    pub jobs: Vec<Job>,
    /// Folders that could not be searched.
    pub errors: Vec<anyhow::Error>,
}

impl Plan {
    pub fn new(inputs: &[PathBuf], output: Option<&Path>) -> Self {
        let mut plan = Self::default();
        for input in inputs {
            if files::is_dash(input) {
                let folder = output.unwrap_or(Path::new("")).to_owned();
                plan.jobs.push(Job { input: input.clone(), folder, name: "stdin".into() });
            } else if input.is_dir() {
                let before = (plan.jobs.len(), plan.errors.len());
                plan.add_folder(input, output.unwrap_or(input));
                if before == (plan.jobs.len(), plan.errors.len()) {
                    plan.errors.push(anyhow!("{}: there are no audio files in this folder", input.display()));
                }
            } else {
                plan.add_file(input, output.or(input.parent()).unwrap_or(Path::new("")));
            }
        }
        let mut seen = HashSet::new();
        plan.jobs.retain(|job| seen.insert((files::resolved(&job.input), job.key())));
        plan.make_names_unique();
        plan
    }

    fn add_file(&mut self, input: &Path, output: &Path) {
        let name = input.file_stem().unwrap_or_default().to_owned();
        self.jobs.push(Job { input: input.to_owned(), folder: output.to_owned(), name });
    }

    /// Adds the audio in `folder` and below it. The stems get the same layout under `output`.
    fn add_folder(&mut self, folder: &Path, output: &Path) {
        let mut entries = match fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>) {
            Ok(entries) => entries,
            Err(error) => return self.errors.push(anyhow!("{}: {error}", folder.display())),
        };
        entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        entries.sort_by_key(fs::DirEntry::file_name);
        for entry in entries {
            let path = entry.path();
            // Not through links to folders, which can loop.
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                self.add_folder(&path, &output.join(entry.file_name()));
            } else if is_audio(&path) && !is_earlier_stem(&path) {
                self.add_file(&path, output);
            }
        }
    }

    /// The first input with a name keeps it; the others get -2, -3 and so on.
    fn make_names_unique(&mut self) {
        let mut taken = HashSet::new();
        let twins: Vec<_> = self.jobs.iter_mut().filter(|job| !taken.insert(job.key())).collect();
        for job in twins {
            let name = job.name.clone();
            for number in 2.. {
                job.name = joined(&name, &format!("-{number}"));
                if taken.insert(job.key()) {
                    break;
                }
            }
            let message =
                format!("another input has its name, so its stems are named {}", job.name.display());
            console::warn(job.input.display(), message);
        }
    }
}

fn joined(name: &OsStr, ending: &str) -> OsString {
    [name, OsStr::new(ending)].into_iter().collect()
}

fn is_audio(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| AUDIO_EXTENSIONS.iter().any(|audio| extension.eq_ignore_ascii_case(audio)))
}

/// Whether it is one of a full set of stems, which a second run over a folder must not split again.
fn is_earlier_stem(path: &Path) -> bool {
    let (name, extension) = (path.with_extension(""), path.extension().unwrap_or_default());
    name.extension().is_some_and(|ending| STEMS.iter().any(|stem| ending == *stem))
        && STEMS.iter().all(|stem| name.with_extension(stem).with_added_extension(extension).exists())
}
