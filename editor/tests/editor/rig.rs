//! An open editor, with a host that records its gestures and checks that they are well formed.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use egui::{Event, Key, Modifiers, MouseWheelUnit, Pos2, Rect, TouchPhase, Vec2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};
use tempfile::TempDir;
use unpan_controls::{Param, Values, find};
use unpan_editor::{Host, Lane, Layout, Memory, Part, Session, View};
use unpan_testkit::{Audio, RATE};

use crate::stand_in::{Parameters, StandIn};

const FRAME_SECONDS: f32 = 0.05;

#[derive(Default)]
pub struct Record {
    pub open: BTreeSet<String>,
    /// The id of each gesture that has ended.
    ended: Vec<String>,
    /// While this is `Some`, values wait here, as they do for a host's next block.
    pub held_back: Option<Vec<(usize, f32)>>,
}

struct Recorder(Parameters, Arc<Mutex<Record>>);

impl Host for Recorder {
    fn value(&self, param: &Param) -> f32 {
        self.0.value(param)
    }

    fn lane(&self, param: &Param) -> Option<Lane> {
        self.0.lane(param)
    }

    fn begin_gesture(&self, param: &Param) {
        assert!(self.1.lock().unwrap().open.insert(param.id.clone()), "{} began twice", param.id);
    }

    fn set(&self, param: &Param, value: f32) {
        let mut record = self.1.lock().unwrap();
        assert!(record.open.contains(&param.id), "{} was set outside a gesture", param.id);
        assert_eq!(value, param.constrain(value), "{} was set out of range", param.id);
        match &mut record.held_back {
            Some(waiting) => waiting.push((param.index, value)),
            None => self.0.set(param, value),
        }
    }

    fn end_gesture(&self, param: &Param) {
        let mut record = self.1.lock().unwrap();
        assert!(record.open.remove(&param.id), "{} ended without beginning", param.id);
        record.ended.push(param.id.clone());
    }
}

pub struct Rig {
    pub harness: Harness<'static, Option<View>>,
    pub plugin: StandIn,
    pub record: Arc<Mutex<Record>>,
    pub folder: TempDir,
    pub memory: Arc<Memory>,
}

impl Rig {
    /// `settings` are `id=value` pairs with spaces between them.
    pub fn new(settings: &str) -> Self {
        Self::sized(settings, Layout::Full.default_size())
    }

    pub fn sized(settings: &str, size: Vec2) -> Self {
        Self::showing(Layout::Full, None, settings, size)
    }

    pub fn remix(settings: &str, size: Vec2) -> Self {
        Self::showing(Layout::Remix, None, &format!("target=voice {settings}"), size)
    }

    /// With a `part`, as an app shows it.
    pub fn showing(layout: Layout, part: Option<Part>, settings: &str, size: Vec2) -> Self {
        let show = move |ui: &mut egui::Ui, view: &mut Option<View>| match (view, part) {
            (Some(view), Some(part)) => view.show_in(ui, ui.ctx().content_rect(), part),
            (Some(view), None) => view.show(ui),
            (None, _) => {}
        };
        let builder =
            Harness::builder().with_size(size).with_step_dt(FRAME_SECONDS).with_context_setup(View::set_up);
        let mut rig = Self {
            harness: builder.build_ui_state(show, None),
            plugin: StandIn::new(RATE, Values::default()),
            record: Arc::default(),
            folder: TempDir::new().unwrap(),
            memory: Memory::new(layout).into(),
        };
        rig.automate(settings);
        rig.open(Session::default());
        rig
    }

    pub fn open(&mut self, session: Session) {
        let host = Box::new(Recorder(self.plugin.parameters.clone(), self.record.clone()));
        let folder = Some(self.folder.path().join("presets"));
        *self.harness.state_mut() =
            Some(View::new(host, self.plugin.feed.clone(), self.memory.clone(), session, folder));
        self.harness.run_steps(2);
    }

    pub fn close(&mut self) -> Session {
        self.harness.state_mut().take().unwrap().close()
    }

    /// Moves parameters as the host's automation does.
    pub fn automate(&mut self, settings: &str) {
        for (id, text) in settings.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
            self.plugin.parameters.0.lock().unwrap().set_text(id, text).unwrap();
        }
        self.harness.step();
    }

    /// Returns the output.
    pub fn play(&mut self, audio: &Audio) -> Audio {
        self.play_with_sidechain(audio, &[])
    }

    pub fn play_with_sidechain(&mut self, audio: &Audio, sidechain: &[f32]) -> Audio {
        let [mut left, mut right] = audio.clone();
        let mut sidechain = sidechain.chunks(12_000);
        for (left, right) in left.chunks_mut(12_000).zip(right.chunks_mut(12_000)) {
            self.plugin.process(left, right, sidechain.next());
            self.harness.step();
        }
        [left, right]
    }

    /// The figure in the name of the one display that starts with `start`.
    pub fn figure(&self, start: &str) -> f32 {
        let mut labels =
            self.harness.root().children_recursive().filter_map(|node| node.accesskit_node().label());
        let figure = |label: String| {
            label.strip_prefix(start)?.trim_end_matches(['d', 'B', '%']).trim().replace('−', "-").parse().ok()
        };
        labels.find_map(figure).expect(start)
    }

    pub fn wait(&mut self, seconds: f32) {
        self.harness.run_steps((seconds / FRAME_SECONDS).ceil() as usize);
    }

    pub fn values(&self) -> Values {
        self.plugin.parameters.0.lock().unwrap().clone()
    }

    pub fn value(&self, id: &str) -> f32 {
        self.values().get(find(id).unwrap())
    }

    /// The parameters that are not at their default, in the form that [`Rig::new`] takes.
    pub fn changed(&self) -> String {
        let pair =
            |(param, value): (&Param, f32)| format!("{}={}", param.id, param.format(value).replace(' ', ""));
        self.values().changed().map(pair).collect::<Vec<_>>().join(" ")
    }

    /// The ids of the gestures since the last call. None may still be open.
    pub fn gestures(&self) -> Vec<String> {
        let mut record = self.record.lock().unwrap();
        assert!(record.open.is_empty(), "{:?} still open", record.open);
        std::mem::take(&mut record.ended)
    }

    pub fn node<'a>(&'a self, name: &'a str) -> Node<'a> {
        // A tooltip repeats its control's name.
        let mut found = self.harness.get_all_by_label(name);
        found.rfind(|node| node.accesskit_node().role() != egui::Role::Label).expect(name)
    }

    /// The names and places of all that has a name.
    pub fn controls(&self) -> Vec<(String, Rect)> {
        let nodes = self.harness.root().children_recursive();
        nodes.filter_map(|node| Some((node.accesskit_node().label()?, node.rect()))).collect()
    }

    pub fn assert_nothing_is_clipped_or_covered(&self, least_count: usize) {
        // These lie on something else by design.
        let is_overlay = |name: &str| {
            name.ends_with("edge")
                || name.to_lowercase().ends_with("window")
                || name.starts_with("Type ")
                || ["Resize", "EQ graph", "EQ display"].contains(&name)
        };
        let window = self.harness.ctx.content_rect();
        let controls: Vec<_> = self.controls().into_iter().filter(|(name, _)| !is_overlay(name)).collect();
        assert!(controls.len() >= least_count, "{controls:?}");
        for (index, (name, rect)) in controls.iter().enumerate() {
            assert!(window.contains_rect(*rect) && rect.size().min_elem() >= 16.0, "{name} is at {rect}");
            let covering = controls[..index].iter().find(|(_, other)| other.shrink(0.5).intersects(*rect));
            assert!(covering.is_none(), "{name} lies on {covering:?}");
        }
    }

    pub fn shows(&self, name: &str) -> bool {
        self.harness.query_all_by_label(name).next().is_some()
    }

    pub fn is_greyed(&self, name: &str) -> bool {
        self.node(name).accesskit_node().is_disabled()
    }

    pub fn rect(&self, name: &str) -> Rect {
        self.node(name).rect()
    }

    pub fn click(&mut self, name: &str) {
        self.click_at(self.rect(name).center());
    }

    pub fn clicks(&mut self, names: &[&str]) {
        names.iter().for_each(|name| self.click(name));
    }

    pub fn click_at(&mut self, point: Pos2) {
        self.press(point);
        self.release(point);
        // Long enough that the next click is not the second of two.
        self.wait(0.35);
    }

    pub fn right_click(&mut self, name: &str) {
        self.node(name).click_secondary();
        self.wait(0.35);
    }

    pub fn is_lit(&self, name: &str) -> bool {
        self.node(name).accesskit_node().toggled() == Some(egui::accesskit::Toggled::True)
    }

    pub fn double_click(&mut self, name: &str) {
        self.double_click_at(self.rect(name).center());
    }

    pub fn double_click_at(&mut self, point: Pos2) {
        self.press(point);
        self.harness.drop_at(point);
        self.click_at(point);
    }

    pub fn press(&mut self, point: Pos2) {
        self.harness.hover_at(point);
        self.harness.drag_at(point);
        self.harness.step();
    }

    pub fn glide(&mut self, from: Pos2, by: Vec2) {
        (1..=4).for_each(|step| self.harness.hover_at(from + by * step as f32 / 4.0));
        self.harness.step();
    }

    pub fn release(&mut self, point: Pos2) {
        self.harness.drop_at(point);
        self.harness.step();
    }

    pub fn drag(&mut self, name: &str, by: Vec2) {
        let from = self.rect(name).center();
        self.press(from);
        self.glide(from, by);
        self.release(from + by);
    }

    pub fn scroll(&mut self, name: &str, lines: f32) {
        self.node(name).hover();
        self.harness.event(Event::MouseWheel {
            unit: MouseWheelUnit::Line,
            delta: vec2(0.0, lines),
            modifiers: Modifiers::NONE,
            phase: TouchPhase::Move,
            source: egui::MouseWheelSource::Unknown,
        });
        self.harness.step();
    }

    pub fn type_then(&mut self, text: &str, key: Key) {
        self.harness.event(Event::Text(text.to_owned()));
        self.harness.key_press(key);
        self.harness.run_steps(3);
    }
}
