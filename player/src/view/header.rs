//! The top bar: the name, the pages, and where the sound comes from and goes to.

use egui::{Align2, Painter, Rect, Ui, vec2};
use unpan_editor::layout::{Cut, GAP, PADDING, section};
use unpan_editor::theme::{self, Type};
use unpan_editor::widgets::{Button, Icon, Segments, menu, menu_heading, menu_item};

use super::{Page, Screen};
use crate::Player;

const HEIGHT: f32 = 28.0;
const PAGES: [(Page, &str, &str); 3] = [
    (Page::Mix, "mix", "The queue and the four faders. Key: 1"),
    (Page::Lyrics, "lyrics", "The words, as large as they go. Key: 2, and F11 for the whole screen"),
    (Page::Editor, "editor", "Every control: presets, separation by position, and effects. Key: 3"),
];

pub fn show(ui: &mut Ui, rect: Rect, screen: &mut Screen, player: &mut Player) {
    let mut rest = rect.middle(vec2(rect.width(), HEIGHT));
    rest.cut_left(PADDING);
    logo(ui.painter(), rest.cut_left(102.0));
    let (options, chosen) = (PAGES.map(|(_, id, help)| (id, help)), PAGES[screen.page as usize].1);
    let segments = Segments::new("Page", &options, chosen).show(ui, rest.cut_left(186.0));
    if let Some(index) = segments.iter().position(|(_, response)| response.clicked()) {
        screen.page = PAGES[index].0;
    }
    // The rest of the bar is then the editor's.
    if screen.page == Page::Editor {
        return;
    }

    let export =
        Button::new("Export").icon(Icon::Export).help("Writes what you hear, or the stems, to files.");
    if export
        .show(&section(ui, player.song().is_some() && player.export().is_none()), rest.cut_right(88.0))
        .clicked()
    {
        screen.export.open(player);
    }
    rest.cut_right(GAP);
    let listens = player.wish().listens;
    let help = "Plays what a browser or another player plays, without its singer.";
    let switch =
        Button::new("Computer's sound").icon(Icon::Screen).help(help).color(theme::CENTER).lit(listens);
    if switch.show(ui, rest.cut_right(150.0)).clicked() {
        player.listen(!listens);
    }
    rest.cut_right(GAP);
    output(ui, &mut rest, player);
    if let (Some((_, rate)), Some(song)) = (&player.status().playing, player.song())
        && ![0, *rate].contains(&song.details.rate)
    {
        let [from, to] = [song.details.rate, *rate].map(|rate| rate as f32 / 1000.0);
        let text = format!("Converted from {from} kHz to the output's {to} kHz");
        Type::Label.within(
            ui.painter(),
            rest.shrink2(vec2(GAP, 0.0)),
            Align2::RIGHT_CENTER,
            &text,
            theme::FAINT,
        );
    }
}

fn logo(painter: &Painter, mut rect: Rect) {
    for (color, height) in theme::STEMS.into_iter().zip([22.0, 15.0, 8.0]) {
        painter.rect_filled(rect.cut_left(4.0).middle(vec2(4.0, height)), 2.0, color);
        rect.cut_left(3.0);
    }
    Type::Title.at(painter, rect.left_center() + vec2(6.0, 0.0), Align2::LEFT_CENTER, "Unpan", theme::TEXT);
}

fn output(ui: &Ui, rest: &mut Rect, player: &mut Player) {
    let status = player.status().clone();
    let name = status.playing.as_ref().map_or("No sound output", |playing| &playing.0.name);
    let name = if name.chars().count() > 26 {
        name.chars().take(25).chain(['…']).collect()
    } else {
        name.to_owned()
    };
    let mut button = Button::new("Output").text(&name).icon(Icon::Speaker).help("Where the sound goes.");
    if status.trouble.is_some() {
        button = button.prominent().color(theme::WARNING);
    }
    let response = button.show(ui, rest.cut_right(Type::Label.width(ui.painter(), &name).ceil() + 48.0));
    if response.clicked() {
        player.look_for_devices();
    }
    menu(&response, 320.0, |ui| {
        menu_heading(ui, "Output");
        let devices = status.outputs.iter().map(|device| (Some(device.id.clone()), &*device.name));
        egui::ScrollArea::vertical().max_height(480.0).show(ui, |ui| {
            for (id, name) in [(None, "The system's default")].into_iter().chain(devices) {
                if menu_item(ui, name, player.wish().output == id, theme::TEXT).clicked() {
                    player.choose_output(id);
                }
            }
        });
    });
}
