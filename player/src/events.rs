//! What the app's threads tell the player, and what the player tells the user.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use crate::devices::Status;
use crate::song::Details;

pub type Events = std::sync::mpsc::Sender<Event>;

pub enum Event {
    /// The songs in what was dropped, chosen or named.
    Found {
        songs: Vec<PathBuf>,
        play_now: bool,
    },
    Opened(PathBuf, Details),
    Unreadable(PathBuf, String),
    Devices(Status),
    /// The computer's sound cannot be had, or no longer, for this reason.
    ListeningEnded(String),
    Note(String),
    Warning(String),
}

pub struct Message {
    pub text: String,
    pub is_warning: bool,
    shown: Instant,
}

/// The newest few, each for a while.
#[derive(Default)]
pub struct Messages(Vec<Message>);

impl Messages {
    const MOST: usize = 3;

    /// It goes to the terminal too, where it stays.
    pub fn add(&mut self, text: String, is_warning: bool) {
        // Unlike `eprintln!`, this does not panic once the terminal is gone.
        _ = std::io::Write::write_all(&mut std::io::stderr(), format!("{text}\n").as_bytes());
        self.0.retain(|message| message.text != text);
        self.0.push(Message { text, is_warning, shown: Instant::now() });
        self.0.drain(..self.0.len().saturating_sub(Self::MOST));
    }

    pub fn all(&self) -> &[Message] {
        &self.0
    }

    /// Takes away those that hold `text`.
    pub fn dismiss(&mut self, text: &str) {
        self.0.retain(|message| !message.text.contains(text));
    }

    pub(crate) fn expire(&mut self) {
        let lifetime = |message: &Message| Duration::from_secs(if message.is_warning { 30 } else { 10 });
        self.0.retain(|message| message.shown.elapsed() < lifetime(message));
    }
}
