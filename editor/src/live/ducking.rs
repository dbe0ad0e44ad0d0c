//! The sidechain's level and the dip that it causes, over the last moments.

use std::collections::VecDeque;

use unpan_engine::{Settings, Stem};

use super::{STOPPED_SECONDS, TRACE_SECONDS};

/// Under this level, in dBFS, nothing arrives: hosts send silence when no track is routed.
const SILENCE_DB: f32 = -100.0;
/// A pause in a voice-over is shorter than this, in seconds.
const ABSENT_SECONDS: f64 = 10.0;
/// How long audio must run before a sidechain is missed, in seconds.
const PATIENCE_SECONDS: f64 = 2.0;

#[derive(Clone, Copy)]
pub struct Reading {
    /// In seconds.
    pub time: f64,
    pub sidechain_db: f32,
    /// How far Center is down, from 0 up.
    pub dip_db: f32,
    /// And how far the whole mix is.
    pub mix_dip_db: f32,
}

#[derive(Default)]
pub struct Ducking {
    pub trace: VecDeque<Reading>,
    time: f64,
    last_heard: Option<f64>,
}

impl Ducking {
    /// A `dip_db` under 0 says that no audio has come since the last frame.
    pub fn update(&mut self, reading: Reading) {
        self.time = reading.time;
        if reading.dip_db >= 0.0 {
            self.trace.push_back(reading);
        }
        if reading.sidechain_db > SILENCE_DB {
            self.last_heard = Some(reading.time);
        }
        self.trace.retain(|old| reading.time - old.time < TRACE_SECONDS);
    }

    /// `None` once the host has stopped.
    pub fn latest(&self) -> Option<&Reading> {
        self.trace.back().filter(|reading| self.time - reading.time < STOPPED_SECONDS)
    }

    pub fn dip_db(&self) -> f32 {
        self.latest().map_or(0.0, |reading| reading.dip_db)
    }

    /// Of all but Center.
    pub fn sides_dip_db(&self, settings: &Settings) -> f32 {
        self.dip_db() * settings.duck.sides_percent / 100.0
    }

    pub fn dip_db_of(&self, stem: Stem, settings: &Settings) -> f32 {
        if stem == Stem::Center { self.dip_db() } else { self.sides_dip_db(settings) }
    }

    pub fn has_sidechain(&self) -> bool {
        self.last_heard.is_some_and(|time| self.time - time < ABSENT_SECONDS)
    }

    /// Whether audio has run for a while, and the sidechain has not sounded since the window opened.
    pub fn never_had_sidechain(&self) -> bool {
        self.last_heard.is_none()
            && self.trace.front().is_some_and(|oldest| self.time - oldest.time > PATIENCE_SECONDS)
    }

    pub fn is_moving(&self) -> bool {
        self.last_heard.is_some_and(|time| self.time - time < TRACE_SECONDS)
    }
}
