//! The system's file dialogs. Each waits on a thread, so that the window goes on.

use std::path::{Path, PathBuf};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use rfd::FileDialog;

use crate::events::{Event, Events};

/// Nobody cancels a dialog as fast as this, so there was none.
const NO_DIALOG: Duration = Duration::from_millis(250);

type Pending = Option<JoinHandle<Vec<PathBuf>>>;

pub struct Dialogs {
    events: Events,
    opening: Pending,
    choosing_folder: Pending,
}

impl Dialogs {
    pub fn new(events: Events) -> Self {
        Self { events, opening: None, choosing_folder: None }
    }

    pub fn open(&mut self, wants_folders: bool) {
        ask(&mut self.opening, &self.events, move || {
            let dialog = FileDialog::new();
            if wants_folders {
                dialog.set_title("Add a folder").pick_folders()
            } else {
                dialog.set_title("Add songs").pick_files()
            }
        });
    }

    pub fn take_opened(&mut self) -> Vec<PathBuf> {
        answer(&mut self.opening)
    }

    pub fn choose_folder(&mut self, start: &Path) {
        let start = start.to_owned();
        ask(&mut self.choosing_folder, &self.events, || {
            FileDialog::new()
                .set_title("Export to")
                .set_directory(start)
                .pick_folder()
                .map(|folder| vec![folder])
        });
    }

    pub fn take_folder(&mut self) -> Option<PathBuf> {
        answer(&mut self.choosing_folder).pop()
    }
}

fn ask(
    pending: &mut Pending,
    events: &Events,
    dialog: impl FnOnce() -> Option<Vec<PathBuf>> + Send + 'static,
) {
    let events = events.clone();
    pending.get_or_insert_with(|| {
        std::thread::spawn(move || {
            let (start, paths) = (Instant::now(), dialog());
            if paths.is_none() && start.elapsed() < NO_DIALOG {
                let text = "This desktop has no file dialog. Install xdg-desktop-portal or zenity, or drop songs on the window.";
                _ = events.send(Event::Warning(text.into()));
            }
            paths.unwrap_or_default()
        })
    });
}

fn answer(pending: &mut Pending) -> Vec<PathBuf> {
    pending.take_if(|thread| thread.is_finished()).and_then(|thread| thread.join().ok()).unwrap_or_default()
}
