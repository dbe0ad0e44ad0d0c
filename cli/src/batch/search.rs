//! Finds the audio and video in a folder, and accounts for every file that it leaves.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::anyhow;

use super::tally::{Outcome, Tally};
use crate::output::Container;
use crate::product::Product;
use crate::{console, files, input};

/// Files with these extensions are taken, and fail aloud if they are no good. Others are judged by their contents.
const MEDIA: &str = "wav wave bwf rf64 w64 aif aiff aifc caf au flac mp1 mp2 mp3 mpa ogg oga opus spx m4a m4b m4p m4r aac \
    alac mka weba wma ac3 eac3 ec3 dts thd mlp ape wv tta tak shn mpc dsf dff amr ra oma aa3 voc \
    mp4 m4v mov qt 3gp 3g2 mkv webm ogv avi wmv asf flv f4v mpg mpeg vob m2ts mts mxf rm rmvb";
/// What lies beside music, and might start like it.
const NOT_MEDIA: &str = "jpg jpeg png heic heif avif cr3 txt lrc srt cue cdg log nfo m3u m3u8 pdf";
const DOWNLOADS: &str = "part crdownload download partial";

pub struct Search<'a> {
    /// The output folder with no links in its path.
    output: Option<PathBuf>,
    tally: &'a Tally,
    /// Each file, and its folder's place below the one that was searched.
    pub found: Vec<(PathBuf, PathBuf)>,
    /// Whether there was audio, taken or not, or a folder that could not be read.
    pub met_anything: bool,
}

impl<'a> Search<'a> {
    pub fn run(folder: &Path, output: Option<&Path>, tally: &'a Tally) -> Self {
        let mut search =
            Self { output: output.map(files::resolved), tally, found: Vec::new(), met_anything: false };
        search.visit(folder, Path::new(""), None);
        search
    }

    /// With an `excuse`, all that the folder holds is passed over.
    fn visit(&mut self, folder: &Path, place: &Path, excuse: Option<Outcome>) {
        let mut entries = match fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>) {
            Ok(entries) => entries,
            Err(_) if excuse.is_some() => return,
            Err(error) => {
                self.met_anything = true;
                return self.tally.fail(&anyhow!("{}: {error}", folder.display()));
            }
        };
        entries.sort_by_key(fs::DirEntry::file_name);
        let paths: Vec<_> = entries.iter().map(fs::DirEntry::path).collect();
        let sources = paths
            .iter()
            .filter(|path| has_extension(path, MEDIA))
            .filter_map(|path| path.file_stem())
            .collect();
        for (entry, path) in entries.iter().zip(&paths) {
            let excuse = excuse.or(is_hidden(&entry.file_name()).then_some(Outcome::Hidden));
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                let is_output = self.output.as_ref().is_some_and(|output| *output == files::resolved(path));
                if is_output {
                    console::note(path.display(), "passed over: it is the output folder");
                }
                self.visit(
                    path,
                    &place.join(entry.file_name()),
                    is_output.then_some(Outcome::EarlierOutput).or(excuse),
                );
            } else if path.is_dir() {
                // Such links can loop.
                if excuse.is_none() {
                    console::note(
                        path.display(),
                        "passed over: it is a link to a folder; name it to have it searched",
                    );
                }
            } else {
                self.consider(path, place, excuse, &sources);
            }
        }
    }

    fn consider(&mut self, path: &Path, place: &Path, excuse: Option<Outcome>, sources: &HashSet<&OsStr>) {
        // Hidden files with the name of a song are mostly the notes that macOS keeps on it.
        let is_media = (has_extension(path, MEDIA) && excuse != Some(Outcome::Hidden))
            || (!has_extension(path, NOT_MEDIA) && input::looks_like_media(path));
        let is_own_leftover =
            path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".unpan-"));
        self.met_anything |= is_media;
        match excuse {
            None if !is_media => self.tally.count(Outcome::NotAudio),
            _ if !is_media || is_own_leftover => {}
            Some(Outcome::Hidden) => {
                self.tally.pass_over(path, Outcome::Hidden, "it is hidden; name it to have it done")
            }
            Some(excuse) => self.tally.count(excuse),
            None if has_extension(path, DOWNLOADS) => {
                self.tally.pass_over(path, Outcome::Unfinished, "it is an unfinished download")
            }
            None if is_earlier_stem(path, sources) => {
                self.tally.pass_over(path, Outcome::EarlierOutput, "it is a stem from an earlier run")
            }
            None => self.found.push((path.to_owned(), place.to_owned())),
        }
    }
}

/// Titles that start with an ellipsis are not meant to be.
fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".") && !name.as_encoded_bytes().starts_with(b"..")
}

fn has_extension(path: &Path, list: &str) -> bool {
    path.extension()
        .is_some_and(|extension| list.split(' ').any(|listed| extension.eq_ignore_ascii_case(listed)))
}

/// Whether it is named like a stem, and lies beside its source or the rest of its set.
fn is_earlier_stem(path: &Path, sources: &HashSet<&OsStr>) -> bool {
    let (name, extension) = (path.with_extension(""), path.extension().unwrap_or_default());
    let is_among = |product: &Product| {
        let mut stems = product.endings().iter().map(|ending| &ending[1..]);
        stems.clone().any(|stem| name.extension() == Some(stem.as_ref()))
            && (name.file_stem().is_some_and(|source| sources.contains(source))
                || stems.all(|stem| name.with_extension(stem).with_added_extension(extension).exists()))
    };
    Container::of(path).is_some() && [Product::ThreeStems, Product::TwoStems].iter().any(is_among)
}
