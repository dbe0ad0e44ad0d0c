//! Keeps tags true of a stem, and of a song in another key or at another speed.

use super::{Tags, lrc};

/// ID3 frames that hold times: lyrics, chapters and events.
const TIMED_FRAMES: &[&str] = &["SYLT", "CHAP", "CTOC", "ETCO"];
/// Where DJ programs keep cue points, beat grids and the key.
const PRIVATE_FRAMES: &[&str] = &["GEOB", "PRIV"];
const PRIVATE_FIELDS: &[&str] = &["SERATO", "TRAKTOR", "CUEPOINTS", "BEATGRID", "MARKERS"];
const TIMED_FIELDS: &[&str] = &["CHAPTER", "LOOP", "TIME_REFERENCE"];

impl Tags {
    /// The same, with a title that says which stem it is. With no title, players show the file's name, which says so.
    pub fn of_stem(&self, stem: &str) -> Self {
        let mut tags = self.clone();
        tags.fields
            .iter_mut()
            .filter(|(name, _)| name == "TITLE")
            .for_each(|(_, title)| *title = format!("{title} ({stem})"));
        tags
    }

    /// `speed` is 1 for no change. Lyrics and the tempo follow it; what else it or the key makes false is dropped.
    pub fn follow(&mut self, semitones: f32, speed: f32) {
        if semitones != 0.0 {
            self.fields.retain(|(name, _)| !["KEY", "INITIALKEY"].contains(&name.as_str()));
        }
        if speed == 1.0 {
            return;
        }
        self.fields.extend(self.timed_lyrics_field());
        self.id3_frames.retain(|frame| ![TIMED_FRAMES, PRIVATE_FRAMES].concat().contains(&frame.id_str()));
        self.fields.retain(|(name, _)| {
            !TIMED_FIELDS.iter().chain(PRIVATE_FIELDS).any(|start| name.starts_with(start))
        });
        self.wav_chunks.clear();
        for (name, text) in &mut self.fields {
            if name.ends_with("LYRICS") {
                *text = String::from_utf8_lossy(&lrc::retimed(text.as_bytes(), speed)).into_owned();
            } else if let ("BPM", Ok(tempo)) = (name.as_str(), text.parse::<f32>()) {
                *text = format!("{:.*}", if text.contains('.') { 2 } else { 0 }, tempo * speed);
            }
        }
    }
}
