//! What the user should know, and a running export, in the upper right corner.

use egui::{Align2, Area, Color32, Context, Frame, Id, Label, Order, Rect, Ui, vec2};
use unpan_editor::layout::{Cut, GAP, PADDING};
use unpan_editor::theme::{self, Type};
use unpan_editor::widgets::{Button, Icon};

use crate::Player;
use crate::export::Export;

const WIDTH: f32 = 400.0;

pub fn show(egui: &Context, room: Rect, player: &mut Player) {
    if player.messages.all().is_empty() && player.export().is_none() {
        return;
    }
    let mut dismissed = None;
    let area = Area::new(Id::unique("messages")).order(Order::Foreground).pivot(Align2::RIGHT_TOP);
    area.fixed_pos(room.right_top() + vec2(-GAP, GAP)).show(egui, |ui| {
        ui.spacing_mut().item_spacing.y = GAP;
        if let Some(export) = player.export() {
            toast(ui, theme::CENTER, |ui| progress(ui, export));
        }
        for (index, message) in player.messages.all().iter().enumerate() {
            let rect = toast(ui, if message.is_warning { theme::WARNING } else { theme::NEUTRAL }, |ui| {
                ui.scope(|ui| {
                    ui.set_max_width(WIDTH - 24.0);
                    ui.add(Label::new(&message.text).wrap());
                });
            });
            let place = Rect::from_min_size(rect.right_top() + vec2(-32.0, 9.0), vec2(24.0, 24.0));
            if Button::new("Dismiss")
                .one_of_many(index)
                .only_icon(Icon::Close)
                .flat()
                .show(ui, place)
                .clicked()
            {
                dismissed = Some(message.text.clone());
            }
        }
    });
    dismissed.inspect(|text| player.messages.dismiss(text));
}

fn toast(ui: &mut Ui, color: Color32, contents: impl FnOnce(&mut Ui)) -> Rect {
    let frame = Frame::popup(ui.style()).inner_margin(PADDING).fill(theme::CARD.lerp_to_gamma(color, 0.1));
    let shown = frame.stroke((1.0, color.gamma_multiply(0.6))).show(ui, |ui| {
        ui.set_width(WIDTH);
        contents(ui);
    });
    shown.response.rect
}

fn progress(ui: &mut Ui, export: &Export) {
    let (_, mut rect) = ui.allocate_space(vec2(WIDTH, 30.0));
    if Button::new("Cancel the export").text("Cancel").show(ui, rect.cut_right(68.0)).clicked() {
        export.cancel();
    }
    rect.cut_right(PADDING);
    let (painter, mut words) = (ui.painter(), rect.cut_top(18.0));
    let percent = format!("{:.0} %", 100.0 * export.fraction());
    Type::Label.within(painter, words.cut_right(44.0), Align2::RIGHT_CENTER, &percent, theme::SOFT);
    Type::Body.within(
        painter,
        words,
        Align2::LEFT_CENTER,
        &format!("Exporting {}", export.name),
        theme::TEXT,
    );
    let mut track = rect.cut_bottom(5.0);
    painter.rect_filled(track, 2.5, theme::WELL);
    painter.rect_filled(track.cut_left(track.width() * export.fraction().min(1.0)), 2.5, theme::CENTER);
}
