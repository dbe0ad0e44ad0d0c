//! What outlasts the app: the queue, the devices, and each song's sound and loop.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};
use unpan_controls::Values;
use unpan_stretch::Change;

use crate::events::{Event, Events};
use crate::song::Marks;
use crate::sound::Sound;

const FORMAT: u32 = 1;

/// `unpan/player.json` in the system's folder for settings.
pub fn default_file() -> Option<PathBuf> {
    Some(dirs::config_dir()?.join("unpan").join("player.json"))
}

/// A path, as text if it is valid Unicode.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Name {
    Text(String),
    Raw(OsString),
}

impl Name {
    pub fn of(path: &Path) -> Self {
        path.to_str().map_or_else(|| Self::Raw(path.into()), |text| Self::Text(text.to_owned()))
    }

    pub fn path(&self) -> &Path {
        match self {
            Self::Text(text) => text.as_ref(),
            Self::Raw(raw) => raw.as_ref(),
        }
    }
}

/// Where the user left off.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Session {
    pub queue: Vec<Name>,
    pub song: Option<Name>,
    pub seconds: f64,
    pub output: Option<String>,
    pub input: Option<String>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Entry {
    song: Name,
    /// The parameters that are not at their default, as a preset writes them.
    settings: BTreeMap<String, String>,
    semitones: f32,
    speed_percent: f32,
    #[serde(rename = "loop")]
    marks: Marks,
}

#[derive(Default, Serialize, Deserialize)]
struct File {
    format: u32,
    #[serde(default)]
    session: Session,
    #[serde(default)]
    songs: Vec<Entry>,
}

impl File {
    /// `None` if a later version of the app wrote it.
    fn read(path: &Path) -> Result<Option<Self>> {
        let bytes = match std::fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Some(Self::default())),
            bytes => bytes?,
        };
        let json: serde_json::Value = serde_json::from_slice(&bytes)?;
        if json["format"].as_u64().is_some_and(|format| format > FORMAT.into()) {
            return Ok(None);
        }
        Ok(Some(serde_json::from_value(json)?))
    }

    /// Whole or not at all. Songs that another window has saved meanwhile stay.
    fn update(path: &Path, session: Session, changed: Vec<Entry>) -> Result<()> {
        let Some(Self { mut songs, .. }) = Self::read(path)? else { bail!("a newer Unpan Player uses it") };
        songs.retain(|old| changed.iter().all(|new| new.song != old.song));
        songs.extend(changed);
        let folder = path.parent().context("it has no folder")?;
        std::fs::create_dir_all(folder)?;
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(&serde_json::to_vec_pretty(&Self { format: FORMAT, session, songs })?)?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        Ok(())
    }
}

pub struct Store {
    path: Option<PathBuf>,
    saved: File,
    /// The songs changed since the app started.
    changed: Vec<Entry>,
    is_behind: bool,
    writer: Option<JoinHandle<Result<()>>>,
    has_complained: bool,
    events: Events,
}

impl Store {
    /// A damaged file is put aside, and a newer version's is left alone.
    pub fn open(mut path: Option<PathBuf>, events: Events) -> Self {
        let warn = |text| _ = events.send(Event::Warning(text));
        let saved = match path.clone().map(|path| (File::read(&path), path)) {
            None => None,
            Some((Ok(Some(file)), _)) => Some(file),
            Some((Ok(None), file)) => {
                warn(format!(
                    "{} is from a newer Unpan Player, so nothing is remembered this time.",
                    file.display()
                ));
                path = None;
                None
            }
            Some((Err(error), file)) => {
                let aside = file.with_added_extension("damaged");
                let is_aside = error.is::<serde_json::Error>() && std::fs::rename(&file, &aside).is_ok();
                let fate =
                    if is_aside { format!(" It is kept as {}.", aside.display()) } else { String::new() };
                warn(format!("Cannot read {}: {error:#}.{fate}", file.display()));
                None
            }
        };
        let saved = saved.unwrap_or_default();
        Self {
            path,
            saved,
            changed: Vec::new(),
            is_behind: false,
            writer: None,
            has_complained: false,
            events,
        }
    }

    pub fn session(&self) -> &Session {
        &self.saved.session
    }

    pub fn was_changed(&self, song: &Path) -> bool {
        self.changed.iter().any(|entry| entry.song.path() == song)
    }

    pub fn recall(&self, song: &Path) -> Option<(Sound, Marks)> {
        let entry = self.changed.iter().chain(&self.saved.songs).find(|entry| entry.song.path() == song)?;
        let mut values = Values::default();
        // A setting that cannot be read stays at its default.
        entry.settings.iter().for_each(|(id, text)| _ = values.set_text(id, text));
        let change = Change { semitones: entry.semitones, speed_percent: entry.speed_percent }.clamped();
        Some((Sound { values, change }, entry.marks))
    }

    pub fn remember(&mut self, song: &Path, sound: &Sound, marks: Marks) {
        let settings =
            sound.values.changed().map(|(param, value)| (param.id.clone(), param.format(value))).collect();
        let Change { semitones, speed_percent } = sound.change;
        self.changed.retain(|entry| entry.song.path() != song);
        self.changed.push(Entry { song: Name::of(song), settings, semitones, speed_percent, marks });
        self.is_behind = true;
    }

    /// Writes what is new, on a thread. While the last write still runs, it does nothing.
    pub fn save(&mut self, session: Session) {
        if self.writer.as_ref().is_some_and(|writer| !writer.is_finished()) {
            return;
        }
        self.wait();
        if let Some(path) = self.path.clone().filter(|_| self.is_behind || session != self.saved.session) {
            (self.saved.session, self.is_behind) = (session.clone(), false);
            let changed = self.changed.clone();
            self.writer = Some(std::thread::spawn(move || {
                File::update(&path, session, changed)
                    .with_context(|| format!("Cannot save {}", path.display()))
            }));
        }
    }

    /// Until the last write is done.
    pub fn wait(&mut self) {
        if let Some(Ok(Err(error))) = self.writer.take().map(JoinHandle::join) {
            self.is_behind = true;
            if !std::mem::replace(&mut self.has_complained, true) {
                _ = self.events.send(Event::Warning(format!("{error:#}")));
            }
        }
    }
}
