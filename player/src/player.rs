//! What the app does, with no window: the queue, the transport, the loop, and what is remembered.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use unpan_editor::Feed;

use crate::devices::{Devices, NO_OUTPUT, Status, Wish};
use crate::events::{Event, Events, Messages};
use crate::export::{Export, Order};
use crate::playback::{Playback, Ports};
use crate::queue::{Queue, find_songs};
use crate::song::{Marks, Song};
use crate::sound::{Controls, Overrides, Sound};
use crate::store::{Name, Session, Store};

/// Later in a song than this, "previous" goes back to its start.
const RESTART_SECONDS: f64 = 3.0;
const SAVE_INTERVAL: Duration = Duration::from_millis(500);
/// The place in a song that plays is saved in such steps, to spare the disk.
const SAVED_PLACE_SECONDS: f64 = 10.0;

pub struct Player {
    pub queue: Queue,
    pub controls: Controls,
    pub feed: Arc<Feed>,
    pub messages: Messages,
    pub events: Events,
    received: Receiver<Event>,
    playback: Playback,
    /// There is none while the computer's sound plays.
    song: Option<Song>,
    /// The song, and the place in it, that the computer's sound has interrupted.
    parked: Option<(PathBuf, f64)>,
    /// Counts songs and sources, so that the editor can start afresh with each.
    source_count: u64,
    /// The sound with which the moments after a pause were rendered.
    paused_with: Option<Sound>,
    overrides: Overrides,
    store: Store,
    last_saved: Instant,
    wish: Wish,
    devices: Option<Devices>,
    status: Status,
    export: Option<Export>,
}

impl Player {
    /// Goes on where `file` says that the user left off, paused.
    pub fn new(overrides: Overrides, file: Option<PathBuf>) -> Self {
        let (events, received) = channel();
        let (controls, feed, store) =
            (Controls::default(), Arc::<Feed>::default(), Store::open(file, events.clone()));
        let session = store.session().clone();
        controls.edit(|sound| *sound = overrides.applied_to(Sound::default()));
        let mut player = Self {
            queue: Queue::default(),
            playback: Playback::start(controls.clone(), feed.clone(), events.clone()),
            controls,
            feed,
            messages: Messages::default(),
            events,
            received,
            song: None,
            parked: session.song.map(|song| (song.path().into(), session.seconds.max(0.0))),
            source_count: 0,
            paused_with: None,
            overrides,
            store,
            last_saved: Instant::now(),
            wish: Wish { output: session.output, input: session.input, listens: false },
            devices: None,
            status: Status::default(),
            export: None,
        };
        player.queue.append(session.queue.iter().map(|song| song.path().into()).collect());
        player.playback.set_paused(true);
        player
    }

    /// Loads the song that was left off, paused.
    pub fn resume(&mut self) {
        self.playback.set_paused(true);
        if let Some((path, seconds)) = self.parked.take() {
            self.load(path, seconds);
        }
    }

    /// Starts to use the computer's devices.
    pub fn connect(&mut self) {
        self.devices = Some(Devices::start(self.wish.clone(), self.ports().clone(), self.events.clone()));
    }

    pub fn ports(&self) -> &Ports {
        &self.playback.ports
    }

    pub fn song(&self) -> Option<&Song> {
        self.song.as_ref()
    }

    pub fn source_count(&self) -> u64 {
        self.source_count
    }

    /// Adds songs, videos and folders to the queue. The first plays if nothing does, or with `play_now`.
    pub fn add(&self, paths: Vec<PathBuf>, play_now: bool) {
        find_songs(paths, play_now, self.events.clone());
    }

    pub fn play(&mut self, path: PathBuf) {
        self.load(path, 0.0);
        self.playback.set_paused(false);
    }

    fn load(&mut self, path: PathBuf, seconds: f64) {
        let last = self.controls.get();
        // A new song keeps what was set for no song, and from another only that the vocal is out.
        let fresh = match &self.song {
            None if !self.wish.listens => last,
            _ if last.removes_vocal() => Sound::karaoke(),
            _ => Sound::default(),
        };
        self.unload();
        let recalled = self.store.recall(&path);
        let is_carried_over = recalled.is_none()
            && self.overrides.applied_to(fresh.clone()) != self.overrides.applied_to(Sound::default());
        let (mut sound, marks) = recalled.unwrap_or((fresh, Marks::default()));
        if !self.store.was_changed(&path) {
            sound = self.overrides.applied_to(sound);
        }
        if is_carried_over {
            self.store.remember(&path, &sound, marks);
        }
        self.controls.edit(|now| *now = sound.clone());
        self.playback.play_song(path.clone(), seconds, marks.looped());
        self.paused_with = Some(sound.clone());
        (self.song, self.parked) = (Some(Song::new(path, sound, marks)), None);
    }

    fn unload(&mut self) {
        self.remember_song();
        self.playback.stop();
        self.set_wish(|wish| wish.listens = false);
        (self.song, self.source_count) = (None, self.source_count + 1);
    }

    /// Ends the song or the computer's sound, and leaves nothing of its settings.
    fn eject(&mut self) {
        self.unload();
        self.playback.set_paused(true);
        self.controls.edit(|sound| *sound = self.overrides.applied_to(Sound::default()));
    }

    pub fn remove(&mut self, path: &Path) {
        if self.song.as_ref().is_some_and(|song| song.path == path) {
            match self.queue.after(path).cloned() {
                Some(next) => self.load(next, 0.0),
                None => self.eject(),
            }
        }
        self.parked.take_if(|parked| parked.0 == path);
        self.queue.remove(path);
    }

    pub fn clear_queue(&mut self) {
        if self.song.is_some() {
            self.eject();
        }
        (self.queue, self.parked) = (Queue::default(), None);
    }

    pub fn is_playing(&self) -> bool {
        !self.playback.is_paused()
    }

    pub fn play_or_pause(&mut self) {
        let sound = self.controls.get();
        match &self.song {
            _ if self.wish.listens => {}
            None => self.queue.songs().first().cloned().into_iter().for_each(|first| self.play(first)),
            Some(song) if self.queue.is_unreadable(&song.path) => self.play(song.path.clone()),
            Some(_) if self.is_playing() => {
                self.playback.set_paused(true);
                self.paused_with = Some(sound);
            }
            Some(_) => {
                // Or else a singer who was removed during the pause would be heard for a moment.
                if self.paused_with.take() != Some(sound) {
                    self.playback.seek(self.seconds());
                }
                self.playback.set_paused(false);
            }
        }
    }

    pub fn following(&self) -> Option<&PathBuf> {
        self.queue.after(&self.song.as_ref()?.path)
    }

    pub fn skip_forward(&mut self) {
        if let Some(next) = self.following().cloned() {
            self.load(next, 0.0);
        }
    }

    pub fn skip_back(&mut self) {
        match self.song.as_ref().and_then(|song| self.queue.before(&song.path)) {
            Some(previous) if self.seconds() < RESTART_SECONDS => self.load(previous.clone(), 0.0),
            _ => self.seek(0.0),
        }
    }

    /// The place in the song.
    pub fn seconds(&self) -> f64 {
        self.playback.seconds()
    }

    /// Going past the end of the loop switches the loop off.
    pub fn seek(&mut self, seconds: f64) {
        let Some(song) = &mut self.song else { return };
        let seconds = seconds.min(song.seconds().unwrap_or(f64::MAX)).max(0.0);
        if song.marks.looped().is_some_and(|looped| seconds >= looped.end) {
            song.marks.is_on = false;
            self.playback.set_loop(None);
        }
        self.playback.seek(seconds);
        // A pause may now hold sound of any settings since.
        self.paused_with = None;
    }

    pub fn set_marks(&mut self, marks: Marks) {
        let Some(song) = &mut self.song else { return };
        song.marks = marks;
        self.playback.set_loop(marks.looped());
        if let Some(looped) = marks.looped().filter(|looped| self.seconds() >= looped.end) {
            self.seek(looped.start);
        }
    }

    /// Puts A where the song is. If B lies before that, B goes.
    pub fn mark_a(&mut self) {
        let Some(song) = &self.song else { return };
        let marks = Marks { a: Some(self.seconds()), ..song.marks };
        self.set_marks(if marks.span().is_some() { marks } else { Marks { b: None, is_on: false, ..marks } });
    }

    /// Puts B where the song is, and starts the loop.
    pub fn mark_b(&mut self) {
        let Some(song) = &self.song else { return };
        let marks = Marks { b: Some(self.seconds()), is_on: true, ..song.marks };
        if let Some(looped) = marks.looped() {
            self.set_marks(marks);
            self.seek(looped.start);
        }
    }

    /// With no B, the loop goes to the end of the song.
    pub fn switch_loop(&mut self) {
        let Some(song) = &self.song else { return };
        let is_on = song.marks.looped().is_none();
        self.set_marks(Marks { b: song.marks.b.or(song.seconds()), is_on, ..song.marks });
    }

    pub fn wish(&self) -> &Wish {
        &self.wish
    }

    pub fn status(&self) -> &Status {
        &self.status
    }

    /// Takes a device's id, or `None` for the system's default.
    pub fn choose_output(&mut self, id: Option<String>) {
        self.set_wish(|wish| wish.output = id);
    }

    /// For where the app cannot make an output of its own.
    pub fn choose_input(&mut self, id: String) {
        self.set_wish(|wish| wish.input = Some(id));
    }

    /// Has the lists of devices brought up to date.
    pub fn look_for_devices(&self) {
        self.devices.iter().for_each(|devices| devices.follow(self.wish.clone()));
    }

    fn set_wish(&mut self, change: impl FnOnce(&mut Wish)) {
        let before = self.wish.clone();
        change(&mut self.wish);
        if self.wish != before {
            self.look_for_devices();
        }
    }

    /// Switches between the computer's sound and the song.
    pub fn listen(&mut self, listens: bool) {
        if listens == self.wish.listens {
            return;
        }
        if let Some(song) = &self.song {
            self.parked = Some((song.path.clone(), self.seconds()));
        }
        self.eject();
        if !listens {
            return self.resume();
        }
        self.controls.edit(|sound| {
            *sound = self.overrides.applied_to(Sound::karaoke());
            sound.choose("latency", "low");
            sound.change.speed_percent = 100.0;
        });
        self.set_wish(|wish| wish.listens = true);
        self.playback.play_input();
        self.playback.set_paused(false);
    }

    pub fn export(&self) -> Option<&Export> {
        self.export.as_ref()
    }

    /// One runs at a time.
    pub fn start_export(&mut self, order: Order) {
        if let (Some(song), None) = (&self.song, &self.export) {
            self.export =
                Some(Export::start(song.path.clone(), self.controls.get(), order, self.events.clone()));
        }
    }

    /// For some 40 times a second, with or without a window.
    pub fn tick(&mut self) {
        while let Ok(event) = self.received.try_recv() {
            self.take(event);
        }
        if let Some(song) = self.song.as_ref().filter(|_| self.is_playing()) {
            match song.marks.looped() {
                // The loop was set when the song had been rendered past B already.
                Some(looped) if self.seconds() > looped.end + 0.02 => self.seek(looped.start),
                Some(looped) if self.playback.has_ended() && looped.start < self.seconds() => {
                    self.seek(looped.start)
                }
                _ if self.playback.has_ended() => self.go_on(),
                _ => {}
            }
        }
        self.export.take_if(|export| export.is_finished());
        self.messages.expire();
        if self.last_saved.elapsed() >= SAVE_INTERVAL {
            self.save();
        }
    }

    fn take(&mut self, event: Event) {
        match event {
            Event::Found { songs, play_now } => {
                let first = songs.first().cloned();
                self.queue.append(songs);
                match first {
                    Some(first) if play_now || !self.is_playing() => self.play(first),
                    None if self.song.is_none() && !self.wish.listens => self.resume(),
                    _ => {}
                }
            }
            Event::Opened(path, details) => {
                self.queue.set_readable(&path, true);
                if let Some(song) = self.song.as_mut().filter(|song| song.path == path) {
                    song.details = details;
                }
            }
            Event::Unreadable(path, reason) => {
                // The folder makes the message long, and the queue shows it.
                let file = path.file_name().unwrap_or_default().to_string_lossy();
                let reason = reason.replace(&*path.to_string_lossy(), &format!("“{file}”"));
                self.messages.add(format!("Cannot play {reason}"), true);
                self.queue.set_readable(&path, false);
                if self.is_playing() && self.song.as_ref().is_some_and(|song| song.path == path) {
                    self.go_on();
                }
            }
            Event::Devices(status) => {
                if status.playing.is_some() {
                    self.messages.dismiss(NO_OUTPUT);
                }
                self.status = status;
            }
            Event::ListeningEnded(reason) => {
                self.messages.add(reason, true);
                self.listen(false);
            }
            Event::Note(text) => self.messages.add(text, false),
            Event::Warning(text) => self.messages.add(text, true),
        }
    }

    /// After the last song, it waits at that one's start.
    fn go_on(&mut self) {
        if self.following().is_some() {
            self.skip_forward();
        } else {
            self.playback.set_paused(true);
            self.seek(0.0);
        }
    }

    fn remember_song(&mut self) {
        let Some(song) = &mut self.song else { return };
        let now = (self.controls.get(), song.marks);
        if now != song.known {
            self.store.remember(&song.path, &now.0, now.1);
            song.known = now;
        }
    }

    fn save(&mut self) {
        self.remember_song();
        let past_step = if self.is_playing() { self.seconds() % SAVED_PLACE_SECONDS } else { 0.0 };
        let loaded = self.song.as_ref().map(|song| (song.path.clone(), (self.seconds() - past_step).floor()));
        let (song, seconds) = loaded.or(self.parked.clone()).unzip();
        self.store.save(Session {
            queue: self.queue.songs().iter().map(|song| Name::of(song)).collect(),
            song: song.as_deref().map(Name::of),
            seconds: seconds.unwrap_or(0.0),
            output: self.wish.output.clone(),
            input: self.wish.input.clone(),
        });
        self.last_saved = Instant::now();
    }

    /// Saves, ends any export, and gives the computer its output back.
    pub fn shut_down(&mut self) {
        self.playback.set_paused(true);
        self.store.wait();
        self.save();
        self.devices.take().into_iter().for_each(Devices::stop);
        self.export.take().into_iter().for_each(Export::abandon);
        self.store.wait();
    }
}
