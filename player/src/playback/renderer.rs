//! The thread that stays a little ahead of the device.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering::{AcqRel, Relaxed, Release};
use std::sync::mpsc::{Receiver, TryRecvError};
use std::time::Duration;

use anyhow::Result;
use rtrb::Consumer;
use unpan_editor::Feed;
use unpan_stretch::Frame;

use super::chain::Chain;
use super::delivery::Delivery;
use super::drift::Drift;
use super::outlet::Signals;
use super::reader::{Next, Reader};
use super::{Block, Cue, FADE_SECONDS};
use crate::events::{Event, Events};
use crate::sound::{Controls, Sound};

/// How much of the song before a new place the separation hears first.
const RUN_UP_SECONDS: f64 = 1.5;
/// How far a song is rendered ahead, in seconds: at first, and at most after dropouts. Moves are heard so much later.
const SONG_LEAD: Range<f64> = 0.15..0.6;
/// The same for what is kept in hand of the computer's sound.
const LIVE_LEAD: Range<f64> = 0.008..0.15;
/// A longer backlog of the computer's sound, in seconds, is dropped, and a shorter one slips away.
const LIVE_BACKLOG: f64 = 0.02;
const DRIFT_CHECK_SECONDS: f64 = 2.0;

pub enum Source {
    Nothing,
    Song(Reader),
    Live,
}

pub enum Command {
    Play(Source, Cue),
    Seek(Cue),
    Loop(Option<Range<f64>>),
    Output(Box<Delivery>),
    Input(Consumer<[f32; 2]>, u32),
    Quit,
}

#[derive(PartialEq)]
enum Stage {
    Cued,
    Running,
    Done,
}

pub struct Renderer {
    signals: Arc<Signals>,
    controls: Controls,
    feed: Arc<Feed>,
    events: Events,
    source: Source,
    input: Option<(Consumer<[f32; 2]>, u32)>,
    output: Option<Delivery>,
    chain: Option<Chain>,
    cue: Cue,
    stage: Stage,
    /// The dropouts before this source began.
    old_dropouts: u32,
    frames_since_check: usize,
    untouched: Sound,
}

impl Renderer {
    pub(super) fn new(signals: Arc<Signals>, controls: Controls, feed: Arc<Feed>, events: Events) -> Self {
        Self {
            signals,
            controls,
            feed,
            events,
            source: Source::Nothing,
            input: None,
            output: None,
            chain: None,
            cue: Cue::default(),
            stage: Stage::Done,
            old_dropouts: 0,
            frames_since_check: 0,
            untouched: Sound::default(),
        }
    }

    pub fn run(mut self, commands: Receiver<Command>) {
        crate::priority::raise();
        loop {
            match commands.try_recv() {
                Ok(Command::Quit) | Err(TryRecvError::Disconnected) => return,
                Ok(command) => self.obey(command),
                Err(TryRecvError::Empty) => match self.step() {
                    Ok(true) => {}
                    Ok(false) => {
                        let rests = self.stage == Stage::Done || self.signals.is_paused.load(Relaxed);
                        std::thread::park_timeout(Duration::from_millis(if rests { 200 } else { 8 }));
                    }
                    Err(error) => {
                        _ = self.events.send(Event::Warning(format!("Cannot play this: {error:#}")));
                        self.end();
                    }
                },
            }
        }
    }

    fn obey(&mut self, command: Command) {
        match command {
            Command::Play(source, cue) => {
                (self.source, self.old_dropouts) = (source, self.signals.dropouts.load(Relaxed));
                self.go_to(cue);
            }
            Command::Seek(cue) => self.go_to(cue),
            Command::Loop(seconds) => {
                if let Source::Song(reader) = &self.source {
                    reader.set_loop(seconds);
                }
            }
            Command::Output(output) => {
                self.output = Some(*output);
                // What the old device had not played is rendered again.
                self.signals.rendered_take.store(0, Release);
                self.go_to(Cue { seconds: self.cue.heard(&self.signals), ..self.cue });
            }
            Command::Input(ring, rate) => {
                self.input = Some((ring, rate));
                if let Source::Live = self.source {
                    self.stage = Stage::Cued;
                }
            }
            Command::Quit => {}
        }
    }

    fn go_to(&mut self, cue: Cue) {
        if let Source::Song(reader) = &self.source {
            reader.seek((cue.seconds - RUN_UP_SECONDS).max(0.0));
        }
        self.cue = cue;
        self.stage = if let Source::Nothing = self.source { Stage::Done } else { Stage::Cued };
    }

    /// Returns whether there may be more to do at once.
    fn step(&mut self) -> Result<bool> {
        let Some(output) = self.output.as_ref().filter(|_| self.stage != Stage::Done) else {
            return Ok(false);
        };
        let Source::Song(reader) = &self.source else { return self.step_live() };
        let lead = output.frames(self.lead(SONG_LEAD));
        self.signals.cushion.store(lead * 3 / 4, Relaxed);
        if output.waiting() >= lead {
            return Ok(false);
        }
        match reader.next() {
            Next::Chunk(chunk) => self.render(chunk.samples, chunk.rate, chunk.start)?,
            Next::NotYet => {}
            Next::End => {
                if let (Stage::Running, Some(chain), Some(output)) =
                    (&self.stage, &mut self.chain, &mut self.output)
                {
                    [Some(chain.drain()), Some(chain.finish()), None]
                        .into_iter()
                        .try_for_each(|rest| output.send(rest))?;
                }
                self.end();
            }
        }
        Ok(true)
    }

    fn end(&mut self) {
        self.stage = Stage::Done;
        self.signals.rendered_take.store(self.cue.take, Release);
    }

    /// Each dropout makes it half as long again.
    fn lead(&self, range: Range<f64>) -> f64 {
        let dropouts = self.signals.dropouts.load(Relaxed) - self.old_dropouts;
        (range.start * 1.5f64.powf(dropouts.into())).min(range.end)
    }

    fn step_live(&mut self) -> Result<bool> {
        let Some((ring, rate)) = self.input.as_mut().filter(|input| !input.0.is_empty()) else {
            return Ok(false);
        };
        let (left, right): (Vec<_>, Vec<_>) =
            std::iter::from_fn(|| ring.pop().ok()).take(1024).map(|[left, right]| (left, right)).unzip();
        self.frames_since_check += left.len();
        let (rate, lead) = (*rate, self.lead(LIVE_LEAD) + FADE_SECONDS);
        if let Some(output) = &self.output {
            // Before any sound, which would else start with nothing in hand. A device asks for about 10 ms at a time.
            self.signals.cushion.store(output.frames(lead + 0.01), Relaxed);
        }
        self.render([left, right], rate, 0)?;

        let Some(output) = &mut self.output else { return Ok(false) };
        let (signals, wanted) = (&self.signals, output.frames(lead));
        if self.frames_since_check as f64 > DRIFT_CHECK_SECONDS * f64::from(rate) {
            self.frames_since_check = 0;
            let lowest = signals.lowest.swap(usize::MAX, Relaxed).min(output.waiting());
            let excess = lowest as i64 - wanted as i64;
            if excess > output.frames(LIVE_BACKLOG) as i64 {
                // Unless the player has just begun a take of its own.
                if signals.take.compare_exchange(output.take, output.take + 1, AcqRel, Relaxed).is_ok() {
                    output.take += 1;
                    self.cue.take = output.take;
                }
            } else if let Some(drift) = &mut output.drift {
                drift.steer(excess, wanted as i64 / 4);
            }
        }
        Ok(true)
    }

    fn render(&mut self, samples: Block, rate: u32, start: u64) -> Result<()> {
        let Some(output) = &mut self.output else { return Ok(()) };
        let (is_live, mut sound) = (matches!(self.source, Source::Live), self.controls.get());
        let frame = if is_live { Frame::Short } else { Frame::Long };
        if is_live {
            sound.choose("latency", "low");
            sound.change.speed_percent = 100.0;
        }
        let chain = match &mut self.chain {
            Some(chain) if (chain.rate, chain.frame) == (rate, frame) => chain,
            other => other.insert(Chain::new(rate, frame, self.feed.clone())?),
        };
        output.limits = sound != self.untouched;
        if self.stage == Stage::Cued {
            let first = (self.cue.seconds * f64::from(rate)).round() as u64;
            chain.restart(sound, first.saturating_sub(start));
            output.restart(self.cue.take, rate, first == 0 && !is_live)?;
            output.drift = is_live.then(Drift::default);
            self.signals.lowest.store(usize::MAX, Relaxed);
            (self.stage, self.frames_since_check) = (Stage::Running, 0);
        } else {
            chain.follow(sound);
        }
        output.send(Some(chain.process(samples, start)))
    }
}
