//! The whole window, frame by frame.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use egui::{Context, Event, Key, Modifiers, Rect, Ui, Vec2, vec2};

use super::edits::Edits;
use super::field::FieldView;
use super::layout::{Cut, GAP};
use super::live::{Live, Watched};
use super::mixer::Mixer;
use super::presets::Presets;
use super::rack::{self, Rack};
use super::remix::Remix;
use super::resizer::Resizer;
use super::{Feed, Host, Layout, Memory, Session, header, modes, notices, output, shortcuts, theme, widgets};

const MODES_HEIGHT: f32 = 66.0;
const COLUMN_WIDTH: f32 = 324.0;
/// The gap between frames while something moves, and while nothing does.
const BUSY_FRAME: Duration = Duration::from_millis(16);
const IDLE_FRAME: Duration = Duration::from_millis(100);
/// A drag whose pointer has been gone this long, in seconds, was let go where the window could not see it.
const LOST_POINTER_SECONDS: f64 = 1.0;

/// What an app can show in a rectangle of its own window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The four faders over the picture, and Remove vocal. It needs 520 × 300 points.
    Stems,
    /// The whole editor, less what belongs to a plugin's window. It needs 1000 × 600 points.
    Full,
}

/// The editor while it is open.
pub struct View {
    edits: Edits,
    live: Live,
    presets: Presets,
    field: FieldView,
    mixer: Mixer,
    rack: Rack,
    remix: Remix,
    resizer: Resizer,
    pointer_last_seen: f64,
}

impl View {
    /// Gives a new context the editor's type, colours and habits.
    pub fn set_up(egui: &Context) {
        theme::install(egui);
        egui.options_mut(|options| {
            options.zoom_with_keyboard = false;
            options.input_options.max_click_dist = 3.0;
        });
    }

    /// The user's presets are kept in `preset_folder`.
    pub fn new(
        host: Box<dyn Host>,
        feed: Arc<Feed>,
        memory: Arc<Memory>,
        session: Session,
        preset_folder: Option<PathBuf>,
    ) -> Self {
        Self {
            edits: Edits::new(host, memory, session),
            live: Live::new(feed),
            presets: Presets::new(preset_folder),
            field: FieldView::default(),
            mixer: Mixer::default(),
            rack: Rack::default(),
            remix: Remix::default(),
            resizer: Resizer::default(),
            pointer_last_seen: 0.0,
        }
    }

    /// Ends any gesture, and hands back what the next opening starts from.
    pub fn close(mut self) -> Session {
        self.edits.close()
    }

    /// In points, while the user is resizing or zooming.
    pub fn wished_size(&self) -> Option<Vec2> {
        self.resizer.wish()
    }

    /// One frame, in all of a plugin's window.
    pub fn show(&mut self, ui: &mut Ui) {
        let (window, layout) = (ui.ctx().content_rect(), self.edits.memory().layout());
        ui.set_clip_rect(window);
        ui.painter().rect_filled(window, 0.0, theme::WINDOW);
        let rect = Rect::from_min_size(window.min, window.size().round().max(layout.min_size()));
        self.begin_frame(ui, layout);
        match layout {
            Layout::Full => self.lay_out(ui, rect, true),
            Layout::Remix => self.remix.window(ui, rect, &mut self.edits, &mut self.live),
        }
        self.resizer.show(ui, window, self.edits.memory());
        self.end_frame(ui);
    }

    /// One frame, in a part of an app's window. It drops the space bar's events, so read those first.
    pub fn show_in(&mut self, ui: &mut Ui, rect: Rect, part: Part) {
        self.begin_frame(ui, if part == Part::Full { Layout::Full } else { Layout::Remix });
        match part {
            Part::Full => self.lay_out(ui, rect, false),
            Part::Stems => self.remix.stems(ui, rect, &mut self.edits, &self.live),
        }
        self.end_frame(ui);
    }

    fn begin_frame(&mut self, ui: &Ui, layout: Layout) {
        let time = ui.input(|input| input.time);
        self.edits.begin_frame(time, ui.input(|input| input.pointer.any_pressed()));
        let mut watched = Watched { slot: None, large_eq: false };
        if layout == Layout::Full {
            watched.large_eq = *self.edits.large_eq();
            watched.slot = self.rack.watched_slot(&self.edits, watched.large_eq);
        } else {
            self.rack.end_solo();
            self.live.solo_band(None);
        }
        self.live.update(time, &self.edits.settings(), watched);
        self.let_go_of_lost_drag(ui.ctx(), time);
        if !ui.ctx().text_edit_focused() {
            // The space bar is the host's, even while a button has the focus.
            ui.input_mut(|input| {
                input.events.retain(|event| !matches!(event, Event::Key { key: Key::Space, .. }))
            });
            self.take_history_keys(ui.ctx());
        }

        widgets::hush_tooltips(ui.ctx(), self.edits.is_changing() || ui.ctx().text_edit_focused());
    }

    fn end_frame(&mut self, ui: &Ui) {
        widgets::floating_field(ui, &mut self.edits);
        self.edits.end_frame(ui.ctx().dragged_id().is_some());
        // egui takes the time of one frame off the delay, which would leave none.
        let frame = Duration::from_secs_f32(ui.input(|input| input.predicted_dt));
        ui.ctx().request_repaint_after(frame + if self.live.is_moving() { BUSY_FRAME } else { IDLE_FRAME });
    }

    fn lay_out(&mut self, ui: &mut Ui, mut rest: Rect, is_window: bool) {
        let Self { edits, live, presets, field, mixer, rack, .. } = self;
        let rack_height = (0.31 * rest.height()).clamp(230.0, 340.0).round();
        rest = rest.shrink2(vec2(GAP, 0.0));
        rest.cut_bottom(GAP);
        header::show(ui, rest.cut_top(header::BAR_HEIGHT), edits, presets, is_window);

        let mut column = rest.cut_right(COLUMN_WIDTH);
        rest.cut_right(GAP);
        let [top, column_top] = [&mut rest, &mut column].map(|side| side.cut_top(MODES_HEIGHT));
        let [bottom, column_bottom] = [&mut rest, &mut column].map(|side| side.cut_bottom(rack_height));
        let [mut middle, column_middle] = [rest, column].map(|side| side.shrink2(vec2(0.0, GAP)));
        mixer.make_room(ui, &mut middle, edits);

        modes::show(ui, top, edits, live);
        shortcuts::show(ui, column_top, edits);
        if *edits.large_eq() {
            rack.show_large_eq(ui, middle, edits, live);
        } else {
            field.show(ui, middle, edits, live);
        }
        rack::large_eq_button(ui, middle, edits);
        mixer.show(ui, column_middle, edits, live);
        rack.show(ui, bottom, edits, live);
        output::show(ui, column_bottom, edits, live);

        let soloed = rack.take_soloed_band();
        live.solo_band(soloed);
        if notices::show(ui, middle, edits, live, soloed) {
            rack.end_solo();
        }
    }

    fn take_history_keys(&mut self, egui: &Context) {
        if egui.dragged_id().is_some() || self.presets.is_asking() {
            return;
        }
        let presses = |modifiers, key| egui.input_mut(|input| input.count_and_consume_key(modifiers, key));
        // First, since a shortcut without Shift also matches the key with it.
        let redos =
            presses(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z) + presses(Modifiers::COMMAND, Key::Y);
        (0..presses(Modifiers::COMMAND, Key::Z)).for_each(|_| self.edits.undo());
        (0..redos).for_each(|_| self.edits.redo());
    }

    /// A loss of focus says nothing: some window managers take it back at every click.
    fn let_go_of_lost_drag(&mut self, egui: &Context, time: f64) {
        if egui.input(|input| input.pointer.has_pointer()) {
            self.pointer_last_seen = time;
        }
        if time - self.pointer_last_seen > LOST_POINTER_SECONDS {
            egui.stop_dragging();
        }
    }
}
