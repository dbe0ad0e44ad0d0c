//! The large display: the lyrics, or else what plays, or else how to begin.

use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, FontId, Rect, Role, StrokeKind, Ui, UiBuilder, vec2};
use unpan_editor::layout::{Cut, GAP, PADDING};
use unpan_editor::theme::{self, Type};
use unpan_editor::widgets::{Button, Icon, describe, menu, menu_item};

use super::dialogs::Dialogs;
use super::lyrics;
use crate::Player;
use crate::lyrics::Lyrics;

/// `is_alone` if it has the page to itself.
pub fn show(ui: &mut Ui, rect: Rect, is_alone: bool, dialogs: &mut Dialogs, player: &mut Player) {
    ui.painter().rect(rect, theme::CARD_RADIUS, theme::WELL, (1.0, theme::OUTLINE), StrokeKind::Inside);
    let mut inside = ui.new_child(UiBuilder::new().max_rect(rect.shrink2(vec2(24.0, 1.0))));
    inside.shrink_clip_rect(rect.shrink(1.0));
    let (ui, room) = (&mut inside, rect.shrink2(vec2(24.0, 1.0)));
    let size = (0.085 * rect.height()).clamp(27.0, 0.045 * rect.width().max(600.0)).round();
    match player.song() {
        Some(_) => song(ui, room, size, is_alone, player),
        None if player.wish().listens => listening(ui, room, size, player),
        None => return welcome(ui, room, size, dialogs, player),
    }
    if is_alone {
        let button = Button::new("Remove vocal").icon(Icon::NoMicrophone).color(theme::CENTER).help("Key: V");
        let place = Align2::LEFT_BOTTOM.align_size_within_rect(vec2(124.0, 28.0), rect.shrink(PADDING));
        if button.lit(player.controls.get().removes_vocal()).show(ui, place).clicked() {
            player.controls.edit(|sound| sound.switch_vocal());
        }
    }
}

fn song(ui: &mut Ui, room: Rect, size: f32, is_alone: bool, player: &mut Player) {
    let Some(song) = player.song() else { return };
    match &song.details.lyrics {
        Some(Lyrics::Timed(lines)) => {
            if let Some(seconds) =
                lyrics::timed(ui, room, size, lines, player.seconds(), player.source_count())
            {
                player.seek(seconds);
            }
        }
        Some(Lyrics::Plain(text)) => lyrics::plain(ui, (0.6 * size).round(), text),
        None => {
            let below = match song.details.artist.as_str() {
                _ if player.queue.is_unreadable(&song.path) => "This file cannot be played.",
                _ if is_alone => "No lyrics. Put an .lrc file of the same name beside the song.",
                artist => artist,
            };
            headline(ui, room, size, &song.details.title, below, 0.0);
        }
    }
}

/// Two lines in the middle. Returns the room for controls of `height` under them.
fn headline(ui: &Ui, room: Rect, size: f32, text: &str, below: &str, height: f32) -> Rect {
    let (painter, below_height) = (ui.painter(), if below.is_empty() { 0.0 } else { 26.0 });
    let controls_height = if height > 0.0 { height + PADDING } else { 0.0 };
    let mut rest = room.middle(vec2(room.width(), (1.3 * size).round() + below_height + controls_height));
    let mut job = LayoutJob::simple_singleline(
        text.replace(char::is_control, " "),
        FontId::proportional(size),
        theme::TEXT,
    );
    job.wrap = TextWrapping::truncate_at_width(room.width());
    let (line, place) = (painter.layout_job(job), rest.cut_top((1.3 * size).round()));
    painter.galley(place.middle(line.size()).min, line, Color32::PLACEHOLDER);
    describe(ui, place, Role::Heading, text);
    Type::Body.within(painter, rest.cut_top(below_height), Align2::CENTER_CENTER, below, theme::SOFT);
    rest.cut_bottom(height)
}

fn welcome(ui: &Ui, room: Rect, size: f32, dialogs: &mut Dialogs, player: &mut Player) {
    let below = "Take the singer out, change the key, slow it down.";
    let row = headline(ui, room, size, "Drop a song, a video or a folder here", below, 34.0)
        .middle(vec2(420.0, 34.0));
    if Button::new("Open songs")
        .icon(Icon::Folder)
        .color(theme::CENTER)
        .prominent()
        .show(ui, row.column(0, 2, GAP))
        .clicked()
    {
        dialogs.open(false);
    }
    if Button::new("Use the computer's sound").icon(Icon::Screen).show(ui, row.column(1, 2, GAP)).clicked() {
        player.listen(true);
    }
}

fn listening(ui: &Ui, room: Rect, size: f32, player: &mut Player) {
    const TITLE: &str = "The computer's sound";
    let Some(inputs) = player.status().inputs.clone() else {
        headline(
            ui,
            room,
            size,
            TITLE,
            "Play something in a browser or another player, and it comes out through Unpan.",
            0.0,
        );
        return;
    };
    let below = "Send the other program's sound to a virtual cable, and pick that cable here.";
    let place = headline(ui, room, size, TITLE, below, 30.0).middle(vec2(360.0, 30.0));
    let chosen = inputs.iter().find(|input| Some(&input.id) == player.wish().input.as_ref());
    let text = chosen.map_or("Pick an input", |input| &input.name);
    let response =
        Button::new("Input").text(text).icon(Icon::Down).color(theme::CENTER).prominent().show(ui, place);
    if response.clicked() {
        player.look_for_devices();
    }
    menu(&response, place.width() - 14.0, |ui| {
        for input in &inputs {
            if menu_item(ui, &input.name, Some(input) == chosen, theme::TEXT).clicked() {
                player.choose_input(input.id.clone());
            }
        }
        if inputs.is_empty() {
            menu_item(ui, "There is no input", false, theme::FAINT);
        }
    });
}
