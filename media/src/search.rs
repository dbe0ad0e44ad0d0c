//! Finds the audio and video in a folder, and accounts for every file that it leaves.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::{files, input};

/// Files with these extensions are taken, and fail aloud if they are no good. Others are judged by their contents.
const AUDIO: &str = "wav wave bwf rf64 w64 aif aiff aifc caf au flac mp1 mp2 mp3 mpa ogg oga opus spx m4a m4b m4p m4r aac \
    alac mka weba wma ac3 eac3 ec3 dts thd mlp ape wv tta tak shn mpc dsf dff amr ra oma aa3 voc";
const VIDEO: &str =
    "mp4 m4v mov qt 3gp 3g2 mkv webm ogv avi wmv asf flv f4v mpg mpeg vob m2ts mts mxf rm rmvb";
/// What lies beside music, and might start like it.
const NOT_MEDIA: &str = "jpg jpeg png heic heif avif cr3 txt lrc srt cue cdg log nfo m3u m3u8 pdf";
const DOWNLOADS: &str = "part crdownload download partial";

pub enum Finding {
    Media,
    NotMedia,
    /// A named pipe or a device, which could keep its reader waiting for ever.
    Special,
    /// Audio or video that is hidden, or in a hidden folder.
    Hidden,
    UnfinishedDownload,
    /// It is not followed, since such links can loop.
    LinkToFolder,
    OutputFolder,
    InOutputFolder,
    UnreadableFolder(io::Error),
}

#[derive(Clone, Copy, PartialEq)]
enum Excuse {
    Hidden,
    InOutputFolder,
}

/// The audio and video in a folder and its subfolders, in the order of their names.
pub fn media_in(folder: &Path) -> Vec<PathBuf> {
    let found = survey(folder, None).into_iter();
    found.filter_map(|(path, finding)| matches!(finding, Finding::Media).then_some(path)).collect()
}

/// What lies in a folder and its subfolders, in the order of its names.
pub fn survey(folder: &Path, output_folder: Option<&Path>) -> Vec<(PathBuf, Finding)> {
    let mut search = Search { output: output_folder.map(files::resolved), found: Vec::new() };
    search.visit(folder, None);
    search.found
}

pub fn is_named_like_media(path: &Path) -> bool {
    is_named_like_audio(path) || has_extension(path, VIDEO)
}

pub(crate) fn is_named_like_audio(path: &Path) -> bool {
    has_extension(path, AUDIO)
}

struct Search {
    /// The output folder with no links in its path.
    output: Option<PathBuf>,
    found: Vec<(PathBuf, Finding)>,
}

impl Search {
    /// With an `excuse`, all that the folder holds is passed over.
    fn visit(&mut self, folder: &Path, excuse: Option<Excuse>) {
        let mut entries = match fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>) {
            Ok(entries) => entries,
            Err(_) if excuse.is_some() => return,
            Err(error) => return self.found.push((folder.to_owned(), Finding::UnreadableFolder(error))),
        };
        entries.sort_by_key(fs::DirEntry::file_name);
        for entry in entries {
            let (path, excuse) =
                (entry.path(), excuse.or(is_hidden(&entry.file_name()).then_some(Excuse::Hidden)));
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                let is_output = self.output.as_ref().is_some_and(|output| *output == files::resolved(&path));
                if is_output {
                    self.found.push((path.clone(), Finding::OutputFolder));
                }
                self.visit(&path, is_output.then_some(Excuse::InOutputFolder).or(excuse));
            } else if let Some(finding) = judge(&path, excuse) {
                self.found.push((path, finding));
            }
        }
    }
}

/// `None` for what is not worth a word.
fn judge(path: &Path, excuse: Option<Excuse>) -> Option<Finding> {
    if path.is_dir() {
        return excuse.is_none().then_some(Finding::LinkToFolder);
    }
    if path.exists() && !path.is_file() {
        return excuse.is_none().then_some(Finding::Special);
    }
    // Hidden files with the name of a song are mostly the notes that macOS keeps on it.
    let is_media = (is_named_like_media(path) && excuse != Some(Excuse::Hidden))
        || (!has_extension(path, NOT_MEDIA) && input::looks_like_media(path));
    let is_own_leftover =
        path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".unpan-"));
    Some(match excuse {
        None if !is_media => Finding::NotMedia,
        _ if !is_media || is_own_leftover => return None,
        Some(Excuse::Hidden) => Finding::Hidden,
        Some(Excuse::InOutputFolder) => Finding::InOutputFolder,
        None if has_extension(path, DOWNLOADS) => Finding::UnfinishedDownload,
        None => Finding::Media,
    })
}

/// Titles that start with an ellipsis are not meant to be.
fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".") && !name.as_encoded_bytes().starts_with(b"..")
}

fn has_extension(path: &Path, list: &str) -> bool {
    path.extension()
        .is_some_and(|extension| list.split(' ').any(|listed| extension.eq_ignore_ascii_case(listed)))
}
