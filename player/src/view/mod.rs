//! The window. It shows the player and passes on what the user does.

mod deck;
mod dialogs;
mod export;
mod header;
mod keys;
mod lyrics;
mod messages;
mod queue;
mod stage;
mod stepper;
mod timeline;

use std::sync::{Arc, Mutex};
use std::time::Duration;

use egui::{
    Align2, Context, FontId, LayerId, Rect, StrokeKind, Ui, Vec2, ViewportBuilder, ViewportCommand, vec2,
};
use unpan_editor::layout::{Cut, GAP};
use unpan_editor::theme;
use unpan_editor::{Part, View};

use crate::{Player, locked};
use dialogs::Dialogs;
use export::ExportPanel;

const TITLE: &str = "Unpan Player";
/// It fits a screen of 1366 × 768 with its title bar and a panel.
const SIZE: Vec2 = vec2(1180.0, 696.0);
/// In a smaller window everything is drawn smaller.
const LEAST_ROOM: Vec2 = vec2(1000.0, 696.0);
const LEAST_SIZE: Vec2 = vec2(620.0, 340.0);
const HEADER_HEIGHT: f32 = 48.0;
const DECK_HEIGHT: f32 = 88.0;
const QUEUE_WIDTH: f32 = 252.0;

#[derive(Clone, Copy, PartialEq)]
enum Page {
    Mix,
    Lyrics,
    Editor,
}

/// What the window keeps from frame to frame.
struct Screen {
    page: Page,
    /// With the player's count of sources when it was made: undo must not lead into another song.
    editor: Option<(u64, View)>,
    dialogs: Dialogs,
    export: ExportPanel,
    timeline: timeline::Timeline,
    /// Empty until the first frame.
    title: String,
}

struct App {
    player: Arc<Mutex<Player>>,
    screen: Screen,
}

/// Returns when the window has closed.
pub fn open(player: Arc<Mutex<Player>>) -> eframe::Result {
    let icon = eframe::icon_data::from_png_bytes(include_bytes!("../../icon.png")).unwrap_or_default();
    let viewport = ViewportBuilder::default()
        .with_title(TITLE)
        .with_app_id("unpan-player")
        .with_icon(icon)
        .with_inner_size(SIZE)
        .with_min_inner_size(LEAST_SIZE);
    let options = eframe::NativeOptions { viewport, centered: true, ..Default::default() };
    let create = |context: &eframe::CreationContext| {
        View::set_up(&context.egui_ctx);
        let dialogs = Dialogs::new(locked(&player).events.clone());
        let (export, timeline) = Default::default();
        let screen =
            Screen { page: Page::Mix, editor: None, dialogs, export, timeline, title: String::new() };
        Ok(Box::new(App { player, screen }) as Box<dyn eframe::App>)
    };
    eframe::run_native(TITLE, options, Box::new(create))
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.screen.show(ui, &mut locked(&self.player));
    }

    /// On macOS, Quit ends the process right after this.
    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        locked(&self.player).shut_down();
    }

    fn clear_color(&self, _: &egui::Visuals) -> [f32; 4] {
        theme::WINDOW.to_normalized_gamma_f32()
    }
}

impl Screen {
    fn show(&mut self, ui: &mut Ui, player: &mut Player) {
        let egui = ui.ctx().clone();
        if self.title.is_empty() {
            fit_screen(&egui);
        }
        fit_zoom(&egui);
        self.take_files(&egui, player);
        keys::take(&egui, self, player);

        let window = egui.content_rect();
        let mut rest = Rect::from_min_size(window.min, window.size().round().max(LEAST_ROOM));
        let deck = rest.cut_bottom(DECK_HEIGHT + GAP).shrink2(vec2(GAP, 0.0)).cut_top(DECK_HEIGHT);
        let whole = rest;
        rest = rest.shrink2(vec2(GAP, 0.0));
        rest.cut_bottom(GAP);
        header::show(ui, rest.cut_top(HEADER_HEIGHT), self, player);
        match self.page {
            Page::Mix => {
                let mut column = rest;
                queue::show(ui, column.cut_left(QUEUE_WIDTH), &mut self.dialogs, player);
                column.cut_left(GAP);
                let stage = column.cut_top((0.29 * column.height()).round());
                stage::show(ui, stage, false, &mut self.dialogs, player);
                column.cut_top(GAP);
                self.editor(player).show_in(ui, column, Part::Stems);
                deck::controls_over_faders(ui, column, player);
            }
            Page::Lyrics => {
                // Without its editor the sound is not analysed, and no band stays soloed.
                self.editor = None;
                stage::show(ui, rest, true, &mut self.dialogs, player);
            }
            Page::Editor => self.editor(player).show_in(ui, whole, Part::Full),
        }
        deck::show(ui, deck, self.page != Page::Mix, &mut self.timeline, player);
        self.export.show(&egui, &mut self.dialogs, player);
        messages::show(&egui, rest, player);
        self.name_window(&egui, player);

        // egui takes the time of one frame off the delay.
        let frame = Duration::from_secs_f32(egui.input(|input| input.predicted_dt));
        egui.request_repaint_after(frame + Duration::from_millis(if player.is_playing() { 40 } else { 150 }));
    }

    fn editor(&mut self, player: &Player) -> &mut View {
        let source = player.source_count();
        self.editor.take_if(|editor| editor.0 != source);
        let create = || {
            let (host, presets) = (Box::new(player.controls.clone()), unpan_controls::user_preset_folder());
            (source, View::new(host, player.feed.clone(), Arc::default(), Default::default(), presets))
        };
        &mut self.editor.get_or_insert_with(create).1
    }

    fn take_files(&mut self, egui: &Context, player: &Player) {
        let mut paths = self.dialogs.take_opened();
        egui.input(|input| paths.extend(input.raw.dropped_files.iter().map(|file| file.path().to_owned())));
        if !paths.is_empty() {
            player.add(paths, player.wish().listens);
        }
        if egui.input(|input| !input.raw.hovered_files.is_empty()) {
            let painter = egui.layer_painter(LayerId::new(egui::Order::Tooltip, egui::Id::unique("drop")));
            let (window, queues) = (egui.content_rect(), player.is_playing() && !player.wish().listens);
            painter.rect_filled(window, 0.0, theme::WINDOW.gamma_multiply(0.9));
            painter.rect_stroke(window.shrink(16.0), 16.0, (2.0, theme::CENTER), StrokeKind::Inside);
            let text = if queues { "Drop to add to the queue" } else { "Drop to play" };
            painter.text(
                window.center(),
                Align2::CENTER_CENTER,
                text,
                FontId::proportional(32.0),
                theme::CENTER,
            );
        }
    }

    fn name_window(&mut self, egui: &Context, player: &Player) {
        let song = player.song().map(|song| song.details.title.replace(char::is_control, " "));
        let title = song.map_or_else(|| TITLE.to_owned(), |song| format!("{song} – {TITLE}"));
        if title != self.title {
            egui.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

/// On a screen too small for the window and its title bar, the system knows best how much room there is.
fn fit_screen(egui: &Context) {
    let screen = egui.input(|input| input.viewport().monitor_size).unwrap_or(Vec2::INFINITY);
    if screen.x < SIZE.x || screen.y < SIZE.y + 64.0 {
        egui.send_viewport_cmd(ViewportCommand::Maximized(true));
    }
}

fn fit_zoom(egui: &Context) {
    let room = egui.content_rect().size() * egui.zoom_factor();
    // In steps, so that dragging the window's edge does not draw the type anew in every frame.
    let zoom = (((room + Vec2::splat(0.5)) / LEAST_ROOM).min_elem() * 50.0).floor() / 50.0;
    egui.set_zoom_factor(zoom.clamp(0.4, 1.0));
}

/// As in 3:07 or 1:02:07.
fn clock(seconds: f64) -> String {
    match seconds as u64 {
        whole @ ..3600 => format!("{}:{:02}", whole / 60, whole % 60),
        whole => format!("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60),
    }
}
