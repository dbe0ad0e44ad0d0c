//! Turns what the user does into the host's gestures and into steps to undo.
//!
//! Controls only call [`Edits::set`]. The first call opens a gesture, and the first frame that ends with no
//! drag going on closes it, so no control can leave one open.

use std::mem;
use std::sync::Arc;

use unpan_controls::{Param, Values, params};
use unpan_engine::{Mode, Settings, Stem};

use super::session::{EqView, History, Side, Step, WayBack};
use super::{Host, Lane, Memory, Session, stem};

/// How long the wheel or an arrow key keeps its gesture open for the next step, in seconds.
const NUDGE_SECONDS: f64 = 0.4;
/// How long a value is shown while the host has not taken it, in seconds.
const ECHO_SECONDS: f64 = 0.5;

/// A value on its way through the host.
struct Sent {
    param: &'static Param,
    value: f32,
    time: f64,
}

pub struct Edits {
    host: Box<dyn Host>,
    memory: Arc<Memory>,
    session: Session,
    values: Values,
    /// What `values` come to.
    settings: Settings,
    time: f64,
    sent: Vec<Sent>,
    /// The parameters with an open gesture, and their values before it.
    open: Step,
    nudging_until: Option<f64>,
}

impl Edits {
    pub fn new(host: Box<dyn Host>, memory: Arc<Memory>, session: Session) -> Self {
        let values = Values::from_fn(|param| host.value(param));
        let (sent, open) = Default::default();
        let settings = values.settings();
        Self { host, memory, session, values, settings, time: 0.0, sent, open, nudging_until: None }
    }

    /// Reads the host's values. `time` is in seconds.
    pub fn begin_frame(&mut self, time: f64, pointer_pressed: bool) {
        self.time = time;
        if pointer_pressed {
            self.stop_nudging();
        }
        self.values = Values::from_fn(|param| self.host.value(param));
        let is_open = |param: &Param| self.open.values.iter().any(|(open, _)| open.index == param.index);
        self.sent.retain(|sent| {
            let has_arrived = self.values.get(sent.param) == sent.value;
            is_open(sent.param) || (!has_arrived && time < sent.time + ECHO_SECONDS)
        });
        self.sent.iter().for_each(|sent| self.values.set(sent.param, sent.value));
        self.settings = self.values.settings();
    }

    pub fn end_frame(&mut self, dragging: bool) {
        if !dragging && self.nudging_until.is_none_or(|end| self.time >= end) {
            self.commit();
        }
    }

    /// Ends every gesture, for the window is closing.
    pub fn close(&mut self) -> Session {
        self.commit();
        mem::take(&mut self.session)
    }

    pub fn get(&self, param: &Param) -> f32 {
        self.values.get(param)
    }

    pub fn lane(&self, param: &Param) -> Option<Lane> {
        self.host.lane(param)
    }

    /// What the host calls it, or else the editor.
    pub fn name(&self, param: &Param) -> String {
        let own = || param.name.replace("Center", stem::name(Stem::Center, &self.settings));
        self.lane(param).map_or_else(own, |lane| lane.name)
    }

    /// Whether it does anything, given the other settings.
    pub fn acts(&self, param: &Param) -> bool {
        param.acts(&self.settings)
    }

    pub fn is_at_default(&self, params: &[&Param]) -> bool {
        params.iter().all(|param| self.get(param) == param.default)
    }

    pub fn is_on(&self, param: &Param) -> bool {
        self.get(param) > 0.5
    }

    /// The value before the present drag.
    pub fn origin(&self, param: &Param) -> f32 {
        let open = self.open.values.iter().find(|(open, _)| open.index == param.index);
        open.map_or_else(|| self.get(param), |(_, origin)| *origin)
    }

    pub fn values(&self) -> &Values {
        &self.values
    }

    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// Whether the user is moving a value.
    pub fn is_changing(&self) -> bool {
        !self.open.values.is_empty()
    }

    /// Opens the gesture without moving the value, which a host in touch mode needs to hold its automation.
    pub fn touch(&mut self, param: &'static Param) {
        if !self.open.values.iter().any(|(open, _)| open.index == param.index) {
            self.open.values.push((param, self.get(param)));
            self.host.begin_gesture(param);
        }
    }

    pub fn set(&mut self, param: &'static Param, value: f32) {
        let value = param.constrain(value);
        if value != self.get(param) {
            self.touch(param);
            self.host.set(param, value);
            self.values.set(param, value);
            param.apply(&mut self.settings, value);
            self.sent.retain(|sent| sent.param.index != param.index);
            self.sent.push(Sent { param, value, time: self.time });
        }
    }

    /// Sets a choice by its id.
    pub fn choose(&mut self, param: &'static Param, id: &str) {
        self.set(param, param.parse(id).expect("the editor names only choices of the table"));
    }

    pub fn reset(&mut self, params: &[&'static Param]) {
        params.iter().for_each(|param| self.set(param, param.default));
    }

    /// Like [`Edits::set`], but steps in quick succession make one gesture.
    pub fn nudge(&mut self, param: &'static Param, value: f32) {
        self.nudging_until = Some(self.time + NUDGE_SECONDS);
        self.set(param, value);
    }

    /// Sets the parameters that `include` picks. Bypass is the host's, so it never belongs to a preset.
    pub fn set_all(&mut self, values: &Values, include: impl Fn(&Param) -> bool) {
        for param in params().iter().filter(|param| !is_bypass(param) && include(param)) {
            self.set(param, values.get(param));
        }
    }

    pub fn preset_name(&self) -> String {
        self.memory.get().preset.clone()
    }

    pub fn set_preset_name(&mut self, name: &str) {
        let before = mem::replace(&mut self.memory.get().preset, name.to_owned());
        if before != name {
            self.open.preset.get_or_insert(before);
        }
    }

    pub(crate) fn history(&self) -> &History {
        &self.session.history
    }

    pub fn memory(&self) -> &Memory {
        &self.memory
    }

    pub(crate) fn eq_view(&mut self) -> &mut EqView {
        &mut self.session.eq_view
    }

    /// Whether the equaliser takes the large display in the present mode.
    pub fn large_eq(&mut self) -> &mut bool {
        &mut self.session.eq_view.is_large[usize::from(self.settings.mode == Mode::Chain)]
    }

    pub(crate) fn way_back(&self) -> Option<&WayBack> {
        self.session.way_back.as_ref()
    }

    /// It is undone with the edit that it belongs to.
    pub(crate) fn set_way_back(&mut self, way_back: Option<WayBack>) {
        let before = mem::replace(&mut self.session.way_back, way_back);
        self.open.way_back.get_or_insert(before);
    }

    pub fn undo(&mut self) {
        self.commit();
        if let Some(step) = self.session.history.undo.pop_back() {
            let way_back = self.take(step);
            self.session.history.redo.push_back(way_back);
        }
    }

    pub fn redo(&mut self) {
        self.commit();
        if let Some(step) = self.session.history.redo.pop_back() {
            let way_back = self.take(step);
            self.session.history.undo.push_back(way_back);
        }
    }

    pub fn is_on_b(&self) -> bool {
        self.session.is_on_b
    }

    /// Goes from A to B or back. Each has its own history.
    pub fn switch_sides(&mut self) {
        self.commit();
        let leaving = Side { history: mem::take(&mut self.session.history), ..self.copy_of_this_side() };
        if let Some(coming) = self.session.parked.replace(leaving) {
            self.set_all(&coming.values, |_| true);
            self.set_preset_name(&coming.preset);
            self.end_gestures();
            (self.session.history, self.session.way_back) = (coming.history, coming.way_back);
        }
        self.session.is_on_b ^= true;
    }

    /// Overwrites the side that is not heard. Undo on that side brings back what it held.
    pub fn copy_to_other_side(&mut self) {
        let mut copy = self.copy_of_this_side();
        if let Some(Side { values, preset, history, way_back }) = self.session.parked.take() {
            let differs = |param: &&Param| !is_bypass(param) && values.get(param) != self.get(param);
            let values = params().iter().filter(differs).map(|param| (param, values.get(param))).collect();
            copy.history = history;
            copy.history.record(Step {
                values,
                preset: (preset != copy.preset).then_some(preset),
                way_back: Some(way_back),
            });
        }
        self.session.parked = Some(copy);
    }

    fn copy_of_this_side(&self) -> Side {
        Side {
            values: self.values.clone(),
            preset: self.preset_name(),
            history: History::default(),
            way_back: self.way_back().cloned(),
        }
    }

    fn take(&mut self, step: Step) -> Step {
        step.values.into_iter().for_each(|(param, value)| self.set(param, value));
        step.preset.inspect(|name| self.set_preset_name(name));
        step.way_back.into_iter().for_each(|way_back| self.set_way_back(way_back));
        self.end_gestures()
    }

    fn stop_nudging(&mut self) {
        if self.nudging_until.is_some() {
            self.commit();
        }
    }

    fn commit(&mut self) {
        let way_back = self.end_gestures();
        self.session.history.record(way_back);
    }

    fn end_gestures(&mut self) -> Step {
        self.nudging_until = None;
        let mut step = mem::take(&mut self.open);
        step.values.iter().for_each(|(param, _)| self.host.end_gesture(param));
        step.values.retain(|(param, before)| *before != self.get(param) && !is_bypass(param));
        step
    }
}

pub fn is_bypass(param: &Param) -> bool {
    param.id == "bypass"
}
