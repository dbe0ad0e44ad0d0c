//! The songs to play, in order.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::events::{Event, Events};
use crate::song;

#[derive(Default)]
pub struct Queue {
    songs: Vec<PathBuf>,
    unreadable: HashSet<PathBuf>,
}

impl Queue {
    pub fn songs(&self) -> &[PathBuf] {
        &self.songs
    }

    pub fn index_of(&self, song: &Path) -> Option<usize> {
        self.songs.iter().position(|other| other == song)
    }

    pub fn is_unreadable(&self, song: &Path) -> bool {
        self.unreadable.contains(song)
    }

    pub(crate) fn set_readable(&mut self, song: &Path, is_readable: bool) {
        if is_readable {
            self.unreadable.remove(song)
        } else {
            self.unreadable.insert(song.into())
        };
    }

    /// Each song is in it once, so one that comes again moves to the end.
    pub(crate) fn append(&mut self, mut songs: Vec<PathBuf>) {
        let mut new = HashSet::new();
        songs.retain(|song| new.insert(song.clone()));
        self.songs.retain(|song| !new.contains(song));
        self.unreadable.retain(|song| !new.contains(song));
        self.songs.extend(songs);
    }

    pub(crate) fn remove(&mut self, song: &Path) {
        self.songs.retain(|other| other != song);
    }

    pub fn shift(&mut self, from: usize, to: usize) {
        if from.max(to) < self.songs.len() {
            let song = self.songs.remove(from);
            self.songs.insert(to, song);
        }
    }

    /// The nearest that is not known to be unreadable.
    pub fn after(&self, song: &Path) -> Option<&PathBuf> {
        self.songs[self.index_of(song)? + 1..].iter().find(|song| !self.is_unreadable(song))
    }

    pub fn before(&self, song: &Path) -> Option<&PathBuf> {
        self.songs[..self.index_of(song)?].iter().rfind(|song| !self.is_unreadable(song))
    }
}

/// Searches the folders among `paths`, on a thread, since one may be large or far away.
pub(crate) fn find_songs(paths: Vec<PathBuf>, play_now: bool, events: Events) {
    std::thread::spawn(move || {
        let mut songs = Vec::new();
        for path in paths {
            let path = std::path::absolute(&path).unwrap_or(path);
            let is_lyrics = path
                .extension()
                .is_some_and(|end| end.eq_ignore_ascii_case("lrc") || end.eq_ignore_ascii_case("cdg"));
            if path.is_dir() {
                let found = unpan_media::search::media_in(&path);
                if found.is_empty() {
                    _ = events.send(Event::Warning(format!(
                        "There are no songs or videos in “{}”.",
                        song::name(&path)
                    )));
                }
                songs.extend(found);
            } else if !is_lyrics {
                songs.push(path);
            }
        }
        _ = events.send(Event::Found { songs, play_now });
    });
}
