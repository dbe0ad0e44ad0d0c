//! Decodes a song a few seconds ahead, on a thread of its own, and goes round its loop.

use std::collections::VecDeque;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use anyhow::Result;
use unpan_media::{Input, Level};

use super::{Block, fade, fade_frames};
use crate::events::{Event, Events};
use crate::locked;
use crate::song::{self, Details};

const CHUNK_FRAMES: usize = 1024;
const AHEAD_SECONDS: usize = 4;

pub struct Chunk {
    pub samples: Block,
    pub rate: u32,
    /// Its place in the song, in frames.
    pub start: u64,
    /// Where the chunk before it ended. That is another place only where the loop goes round.
    follows: u64,
}

impl Chunk {
    fn end(&self) -> u64 {
        self.start + self.samples[0].len() as u64
    }
}

pub enum Next {
    Chunk(Chunk),
    NotYet,
    End,
}

#[derive(Default)]
struct State {
    chunks: VecDeque<Chunk>,
    has_ended: bool,
    /// These two are in seconds.
    seek: Option<f64>,
    new_loop: Option<Option<Range<f64>>>,
    is_closed: bool,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

pub struct Reader(Arc<Shared>);

impl Reader {
    /// Returns at once. What the file holds, or why it cannot be read, comes as an event.
    pub fn open(path: PathBuf, events: Events) -> Self {
        let reader = Self(Arc::default());
        let shared = reader.0.clone();
        std::thread::spawn(move || match song::open(&path) {
            Ok(mut input) => {
                _ = events.send(Event::Opened(path.clone(), Details::of(&path, &mut input)));
                Decoder::new(input).serve(&shared, &path, &events);
            }
            Err(error) => _ = events.send(Event::Unreadable(path, format!("{error:#}"))),
        });
        reader
    }

    pub fn seek(&self, seconds: f64) {
        self.tell(|state| {
            state.chunks.clear();
            (state.seek, state.has_ended) = (Some(seconds), false);
        });
    }

    pub fn set_loop(&self, seconds: Option<Range<f64>>) {
        self.tell(|state| state.new_loop = Some(seconds));
    }

    /// Waits a moment at most.
    pub fn next(&self) -> Next {
        let waiting = |state: &mut State| state.chunks.is_empty() && !state.has_ended;
        let waited =
            self.0.changed.wait_timeout_while(locked(&self.0.state), Duration::from_millis(10), waiting);
        let mut state = waited.unwrap_or_else(PoisonError::into_inner).0;
        self.0.changed.notify_all();
        match state.chunks.pop_front() {
            Some(chunk) => Next::Chunk(chunk),
            None if state.has_ended => Next::End,
            None => Next::NotYet,
        }
    }

    fn tell(&self, change: impl FnOnce(&mut State)) {
        change(&mut locked(&self.0.state));
        self.0.changed.notify_all();
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        self.tell(|state| state.is_closed = true);
    }
}

struct Decoder {
    input: Input,
    /// Where the next chunk follows on, in frames.
    place: u64,
    looped: Option<Range<u64>>,
    /// What would have sounded next, had there been no jump.
    fading_out: Block,
}

impl Decoder {
    fn new(input: Input) -> Self {
        Self { input, place: 0, looped: None, fading_out: Block::default() }
    }

    fn serve(mut self, shared: &Shared, path: &Path, events: &Events) {
        crate::priority::raise();
        let ahead = AHEAD_SECONDS * self.input.rate() as usize / CHUNK_FRAMES;
        let can_read = |state: &State| !state.has_ended && state.chunks.len() < ahead;
        loop {
            let idle = |state: &mut State| !state.is_closed && state.new_loop.is_none() && !can_read(state);
            let mut state = shared
                .changed
                .wait_while(locked(&shared.state), idle)
                .unwrap_or_else(PoisonError::into_inner);
            if state.is_closed {
                return;
            }
            self.take_orders(&mut state);
            if !can_read(&state) {
                continue;
            }
            drop(state);

            let read = self.next_chunk();
            for notice in
                self.input.take_notices().into_iter().filter(|notice| notice.level == Level::Warning)
            {
                _ = events.send(Event::Warning(format!("{}: {}", song::name(path), notice.text)));
            }
            let mut state = locked(&shared.state);
            match read {
                _ if state.seek.is_some() => {}
                Ok(Some(chunk)) => state.chunks.push_back(chunk),
                Ok(None) => state.has_ended = true,
                Err(error) => {
                    _ = events.send(Event::Warning(format!("Cannot play on in {error:#}")));
                    state.has_ended = true;
                }
            }
            shared.changed.notify_all();
        }
    }

    fn take_orders(&mut self, state: &mut State) {
        let rate = f64::from(self.input.rate());
        let frame = |seconds: f64| (seconds * rate).round() as u64;
        if let Some(seconds) = state.seek.take() {
            (self.place, self.fading_out) = (frame(seconds), Block::default());
        }
        let Some(seconds) = state.new_loop.take() else { return };
        self.looped = seconds.map(|seconds| frame(seconds.start)..frame(seconds.end));
        // What was read for the old loop is read again.
        let end = self.looped.as_ref().map_or(u64::MAX, |looped| looped.end);
        let outdated =
            state.chunks.iter().position(|chunk| chunk.start != chunk.follows || chunk.end() > end);
        if let Some(first) = outdated.and_then(|index| state.chunks.drain(index..).next()) {
            (self.place, self.fading_out) = (first.follows, first.samples);
        }
        state.has_ended = false;
    }

    fn next_chunk(&mut self) -> Result<Option<Chunk>> {
        let (follows, fade_frames) = (self.place, fade_frames(self.input.rate()));
        let left = self.looped.as_ref().map_or(u64::MAX, |looped| looped.end.saturating_sub(follows));
        let (mut start, mut samples) = (follows, self.read(follows, left)?);
        if let Some(looped) = self.looped.clone().filter(|_| samples[0].is_empty()) {
            self.fading_out = self.read(follows, fade_frames as u64)?;
            self.fading_out.iter_mut().for_each(|channel| channel.resize(fade_frames, 0.0));
            (start, samples) = (looped.start, self.read(looped.start, looped.end - looped.start)?);
        }
        for (new, old) in samples.iter_mut().zip(std::mem::take(&mut self.fading_out)) {
            let frames = fade_frames.min(new.len()).min(old.len());
            (0..frames).for_each(|i| new[i] = old[i] + (new[i] - old[i]) * fade(i, frames));
        }
        let chunk = Chunk { samples, rate: self.input.rate(), start, follows };
        self.place = chunk.end();
        Ok((chunk.end() > start).then_some(chunk))
    }

    /// A whole chunk, unless `most` frames or the file end sooner.
    fn read(&mut self, start: u64, most: u64) -> Result<Block> {
        if self.input.position() != start {
            self.input.seek(start)?;
        }
        let length = most.min(CHUNK_FRAMES as u64) as usize;
        let ([mut left, mut right], mut filled) = ([vec![0.0; length], vec![0.0; length]], 0);
        while filled < length
            && let frames @ 1.. = self.input.read(&mut left[filled..], &mut right[filled..])?
        {
            filled += frames;
        }
        left.truncate(filled);
        right.truncate(filled);
        Ok([left, right])
    }
}
