//! The list of songs. A click plays one, and a drag moves it.

use std::path::Path;

use egui::{Align2, Rect, Response, Role, ScrollArea, Sense, Ui, UiBuilder, WidgetInfo, vec2};
use unpan_editor::layout::{Cut, GAP, PADDING};
use unpan_editor::theme::{self, Type};
use unpan_editor::widgets::{Button, Icon, focus_ring, tooltip};

use super::dialogs::Dialogs;
use crate::{Player, song};

const ROW_HEIGHT: f32 = 32.0;

pub fn show(ui: &mut Ui, rect: Rect, dialogs: &mut Dialogs, player: &mut Player) {
    theme::card(ui.painter(), rect);
    let mut rest = rect.shrink(GAP);
    let mut top = rest.cut_top(26.0);
    top.cut_left(PADDING - 4.0);
    let count = player.queue.songs().len();
    let heading = if count > 1 { format!("Queue · {count}") } else { "Queue".to_owned() };
    Type::Caption.within(ui.painter(), top, Align2::LEFT_CENTER, &heading, theme::FAINT);
    let clear =
        Button::new("Clear the queue").text("Clear").flat().help("Each song's settings stay remembered.");
    if count > 0 && clear.show(ui, top.cut_right(48.0)).clicked() {
        return player.clear_queue();
    }

    let bottom = rest.cut_bottom(30.0);
    for (index, (name, icon)) in
        [("Add songs", Icon::Plus), ("Add a folder", Icon::Folder)].into_iter().enumerate()
    {
        if Button::new(name).icon(icon).show(ui, bottom.column(index, 2, 6.0)).clicked() {
            dialogs.open(index == 1);
        }
    }
    let list = rest.shrink2(vec2(0.0, 6.0));
    if count == 0 {
        Type::Body.within(ui.painter(), list, Align2::CENTER_CENTER, "No songs yet", theme::FAINT);
    } else {
        rows(&mut ui.new_child(UiBuilder::new().max_rect(list)), player);
    }
}

fn rows(ui: &mut Ui, player: &mut Player) {
    ui.spacing_mut().item_spacing.y = 0.0;
    let mut area = ScrollArea::vertical().auto_shrink(false);
    // A new song comes into view.
    let seen = ui.data_mut(|data| {
        std::mem::replace(data.get_temp_mut_or_default(egui::Id::unique("queue")), player.source_count())
    });
    if seen != player.source_count()
        && let Some(index) = player.song().and_then(|song| player.queue.index_of(&song.path))
        && !ui.rect_contains_pointer(ui.max_rect())
    {
        area = area.vertical_scroll_offset(
            ((index as f32 + 0.5) * ROW_HEIGHT - ui.max_rect().height() / 2.0).max(0.0),
        );
    }
    area.show_rows(ui, ROW_HEIGHT, player.queue.songs().len(), |ui, range| {
        for (index, path) in range.clone().zip(player.queue.songs()[range].to_vec()) {
            let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
            let response = row(ui, rect, index, &path, player);
            if response.clicked() {
                player.play(path);
            } else if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
                let target =
                    (index as f32 + ((pointer.y - rect.top()) / ROW_HEIGHT).floor()).max(0.0) as usize;
                player.queue.shift(index, target.min(player.queue.songs().len().saturating_sub(1)));
            }
        }
    });
}

fn row(ui: &Ui, rect: Rect, index: usize, path: &Path, player: &mut Player) -> Response {
    let (painter, name) = (ui.painter(), song::name(path));
    let is_loaded = player.song().is_some_and(|song| song.path == path);
    let is_unreadable = player.queue.is_unreadable(path);
    let response = ui.interact(rect, egui::Id::unique(("song", path)), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::selected(Role::ListItem, true, is_loaded, &name));
    tooltip(
        &response,
        &name,
        &format!("{}{}", if is_unreadable { "It cannot be played.\n" } else { "" }, path.display()),
    );
    let is_pointed_at = response.contains_pointer() || response.dragged();
    if is_loaded || is_pointed_at {
        let face = if is_loaded { theme::CARD.lerp_to_gamma(theme::CENTER, 0.13) } else { theme::RAISED };
        painter.rect_filled(rect.shrink2(vec2(0.0, 1.0)), theme::CONTROL_RADIUS, face);
    }
    focus_ring(ui, &response, rect.shrink(1.0));

    let (mut rest, ink) = (rect, if is_loaded { theme::CENTER } else { theme::TEXT });
    let number = rest.cut_left(34.0).center();
    if is_unreadable {
        Type::Strong.at(painter, number, Align2::CENTER_CENTER, "!", theme::WARNING);
    } else if is_loaded {
        Icon::Speaker.paint(painter, number, ink);
    } else {
        Type::Label.at(painter, number, Align2::CENTER_CENTER, &(index + 1).to_string(), theme::FAINT);
    }
    let end = rest.cut_right(if is_pointed_at { 34.0 } else { 8.0 });
    Type::Body.within(
        painter,
        rest,
        Align2::LEFT_CENTER,
        &name,
        if is_unreadable { theme::FAINT } else { ink },
    );
    let remove = Button::new("Take out of the queue").one_of_many(index).only_icon(Icon::Close).flat();
    if is_pointed_at && remove.show(ui, end.middle(vec2(22.0, 22.0))).clicked() {
        player.remove(path);
    }
    response
}
