//! The panel that asks what to export, how and where.

use std::path::PathBuf;

use egui::{Align2, Context, Frame, Id, Key, Modal, Rect, Ui, vec2};
use unpan_cli::Product;
use unpan_editor::layout::{Cut, GAP};
use unpan_editor::theme::{self, Type};
use unpan_editor::widgets::{Button, Icon};
use unpan_media::{Container, Video};

use super::dialogs::Dialogs;
use crate::Player;
use crate::export::{Format, Order};

const PRODUCTS: [(Product, &str); 3] = [
    (Product::Mix, "What you hear"),
    (Product::TwoStems, "Vocals and band"),
    (Product::FourStems, "Four stems"),
];
const FORMATS: [(Format, &str); 3] = [
    (Format::Sound(Container::Mp3), "MP3"),
    (Format::Sound(Container::Flac), "FLAC"),
    (Format::Sound(Container::Wav), "WAV"),
];

#[derive(Default)]
pub struct ExportPanel {
    /// The song that it is open for.
    song: Option<PathBuf>,
    /// What it comes back as, if it is a video.
    video: Option<Format>,
    /// Places in the two lists.
    product: usize,
    format: usize,
    /// `None` is the song's own.
    folder: Option<PathBuf>,
}

impl ExportPanel {
    pub fn open(&mut self, player: &Player) {
        self.song = player.song().filter(|_| player.export().is_none()).map(|song| song.path.clone());
        self.video = self.song.as_deref().and_then(Video::extension_for).map(Format::Video);
    }

    pub fn show(&mut self, egui: &Context, dialogs: &mut Dialogs, player: &mut Player) {
        self.folder = dialogs.take_folder().or(self.folder.take());
        // It closes when the next song begins.
        let Some(song) = self.song.take().filter(|path| player.song().is_some_and(|song| song.path == *path))
        else {
            return;
        };
        let folder = self.folder.clone().or(song.parent().map(Into::into)).unwrap_or_default();
        let product = PRODUCTS[self.product].0;
        // The picture is copied, so it cannot change its speed.
        let keeps_time = player.controls.get().change.speed_percent == 100.0;
        let video =
            self.video.filter(|_| product == Product::Mix && keeps_time).map(|video| (video, "Video"));
        let (formats, format_names): (Vec<_>, Vec<_>) = FORMATS.into_iter().chain(video).unzip();
        self.format %= formats.len();
        let order = Order { product, format: formats[self.format], folder };
        let frame = Frame::popup(&egui.global_style()).inner_margin(20.0);
        let modal = Modal::new(Id::unique("export")).frame(frame).show(egui, |ui| {
            let (_, mut rest) = ui.allocate_space(vec2(440.0, 306.0));
            Type::Title.within(ui.painter(), rest.cut_top(24.0), Align2::LEFT_CENTER, "Export", theme::TEXT);
            choice(ui, row(ui, &mut rest, "What"), &PRODUCTS.map(|option| option.1), &mut self.product);
            choice(ui, row(ui, &mut rest, "As"), &format_names, &mut self.format);
            let mut place = row(ui, &mut rest, "Into");
            if Button::new("Change").icon(Icon::Folder).show(ui, place.cut_right(92.0)).clicked() {
                dialogs.choose_folder(&order.folder);
            }
            place.cut_right(GAP);
            Type::Body.within(
                ui.painter(),
                place,
                Align2::LEFT_CENTER,
                &order.folder.to_string_lossy(),
                theme::TEXT,
            );

            let names: Vec<_> = order
                .outputs(&song)
                .iter()
                .filter_map(|path| path.file_name())
                .map(|name| name.to_string_lossy().into_owned())
                .collect();
            let more = if names.len() > 1 { format!(" and {} more", names.len() - 1) } else { String::new() };
            rest.cut_top(6.0);
            Type::Label.within(
                ui.painter(),
                rest.cut_top(18.0),
                Align2::LEFT_CENTER,
                &format!("{}{more}", names[0]),
                theme::SOFT,
            );

            let mut buttons = rest.cut_bottom(34.0);
            let start = Button::new("Start the export")
                .text("Export")
                .color(theme::CENTER)
                .lit(true)
                .show(ui, buttons.cut_right(104.0));
            buttons.cut_right(GAP);
            let cancel = Button::new("Cancel").show(ui, buttons.cut_right(92.0));
            let is_entered = ui.input(|input| input.key_pressed(Key::Enter))
                && ui.memory(|memory| memory.focused().is_none());
            (start.clicked() || is_entered, cancel.clicked())
        });
        match modal.inner {
            (true, _) => player.start_export(order),
            (_, is_cancelled) => self.song = Some(song).filter(|_| !is_cancelled && !modal.should_close()),
        }
    }
}

/// Writes a caption, and returns the room under it.
fn row(ui: &Ui, rest: &mut Rect, caption: &str) -> Rect {
    rest.cut_top(14.0);
    Type::Caption.within(ui.painter(), rest.cut_top(20.0), Align2::LEFT_CENTER, caption, theme::FAINT);
    rest.cut_top(32.0)
}

fn choice(ui: &Ui, rect: Rect, names: &[&str], chosen: &mut usize) {
    for (index, name) in names.iter().enumerate() {
        if Button::new(name).lit(index == *chosen).show(ui, rect.column(index, names.len(), 4.0)).clicked() {
            *chosen = index;
        }
    }
}
