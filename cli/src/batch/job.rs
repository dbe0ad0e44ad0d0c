//! One input, and the names of its outputs.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use unpan_cli::Pipeline;
use unpan_media::{Video, files};

#[derive(Clone)]
pub struct Job {
    pub input: PathBuf,
    pub is_from_folder: bool,
    folder: PathBuf,
    pub name: OsString,
    endings: &'static [&'static str],
    extension: &'static str,
}

impl Job {
    pub fn new(input: &Path, folder: &Path, is_from_folder: bool, pipeline: &Pipeline) -> Self {
        let name =
            if files::is_dash(input) { "stdin".as_ref() } else { input.file_stem().unwrap_or_default() };
        let video = pipeline.keep_video.then(|| Video::extension_for(input)).flatten();
        Self {
            input: input.to_owned(),
            is_from_folder,
            folder: folder.to_owned(),
            name: name.to_owned(),
            endings: pipeline.product.endings(),
            extension: video.unwrap_or(pipeline.encoding.container.extension()),
        }
    }

    pub fn outputs(&self) -> impl Iterator<Item = PathBuf> {
        self.endings
            .iter()
            .map(|ending| self.folder.join(joined(&self.name, &format!("{ending}.{}", self.extension))))
    }

    /// The same job under its name with this number, which counts from 1.
    pub fn numbered(&self, number: usize) -> Self {
        let ending = if number > 1 { format!("-{number}") } else { String::new() };
        Self { name: joined(&self.name, &ending), ..self.clone() }
    }

    pub fn folder(&self) -> PathBuf {
        files::resolved(&Path::new(".").join(&self.folder))
    }

    /// Equal for jobs whose outputs could be the same files, on a file system that ignores case too.
    pub fn key(&self) -> String {
        let mut key = self.extension.to_owned();
        for chunk in self.folder().join(&self.name).as_os_str().as_encoded_bytes().utf8_chunks() {
            key += &chunk.valid().to_lowercase();
            // No name holds a zero.
            key.extend(chunk.invalid().iter().flat_map(|&byte| ['\0', byte.into()]));
        }
        key
    }
}

fn joined(name: &OsStr, ending: &str) -> OsString {
    [name, OsStr::new(ending)].into_iter().collect()
}
