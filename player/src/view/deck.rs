//! The transport and the song's timeline, and the controls of key, speed and loop.

use egui::{Align2, Color32, Id, Rect, Role, Sense, Shape, Stroke, Ui, WidgetInfo, vec2};
use unpan_editor::layout::{Cut, GAP, PADDING, section};
use unpan_editor::theme::{self, Type};
use unpan_editor::widgets::{Button, Icon, tooltip};
use unpan_stretch::Change;

use super::keys::SPEED_STEP_PERCENT;
use super::stepper::Stepper;
use super::timeline::{LOOP_COLOR, Timeline};
use crate::Player;
use crate::song::Marks;

const GROUP_GAP: f32 = 20.0;
/// As high as the editor's Remove vocal.
const CONTROL_HEIGHT: f32 = 38.0;
/// Names and widths.
const CONTROLS: [(&str, f32); 3] = [("Key", 124.0), ("Speed", 136.0), ("Loop", 136.0)];

/// Without its controls, the timeline has their room.
pub fn show(ui: &mut Ui, rect: Rect, has_controls: bool, timeline: &mut Timeline, player: &mut Player) {
    theme::card(ui.painter(), rect);
    let mut rest = rect.shrink(PADDING);
    transport(ui, rest.cut_left(128.0), player);
    rest.cut_left(PADDING);
    let width: f32 = CONTROLS.iter().map(|control| control.1 + GROUP_GAP).sum();
    let mut right = rest.cut_right(if has_controls { width } else { 4.0 });
    timeline.show(ui, rest, player);
    if has_controls {
        let places = CONTROLS.map(|(name, width)| {
            right.cut_left(GROUP_GAP);
            let mut group = right.cut_left(width);
            Type::Caption.within(ui.painter(), group.cut_top(18.0), Align2::LEFT_CENTER, name, theme::FAINT);
            group.cut_bottom(CONTROL_HEIGHT)
        });
        controls(ui, places, player);
    }
}

/// The controls in the row that the editor's four faders leave free, beside Remove vocal.
pub fn controls_over_faders(ui: &mut Ui, mut faders: Rect, player: &mut Player) {
    let row = faders.cut_top(CONTROL_HEIGHT);
    let places = std::array::from_fn(|index| {
        let (mut place, (name, _)) = (row.column(index + 1, 4, GAP), CONTROLS[index]);
        ui.painter().rect_filled(place, theme::CONTROL_RADIUS + 1.0, theme::CARD);
        place.cut_left(14.0);
        Type::Strong.within(ui.painter(), place, Align2::LEFT_CENTER, name, theme::SOFT);
        place.cut_right((place.width() - 46.0).min(148.0))
    });
    controls(ui, places, player);
}

fn controls(ui: &mut Ui, [key, speed, marks]: [Rect; 3], player: &mut Player) {
    let before = player.controls.get().change;
    let semitones = Stepper {
        name: "Key",
        help: "In semitones. The drums keep their pitch. Keys: up and down. Click the number for the song's own key.",
        text: if before.semitones == 0.0 { "0".into() } else { format!("{:+}", before.semitones).replace('-', "−") },
        range: Change::SEMITONES,
        neutral: 0.0,
        steps: [1.0, 0.1],
    }
    .show(ui, key, before.semitones);
    let speed_percent = Stepper {
        name: "Speed",
        help: "It leaves the key as it is. Keys: + and −. Click the number for the song's own speed.",
        text: format!("{} %", before.speed_percent),
        range: Change::SPEED_PERCENT,
        neutral: 100.0,
        steps: [SPEED_STEP_PERCENT, 1.0],
    }
    .show(&section(ui, !player.wish().listens), speed, before.speed_percent);
    player.controls.edit(|sound| sound.change = Change { semitones, speed_percent });
    loop_buttons(&mut section(ui, player.song().is_some()), marks.shrink(3.0), player);
}

fn transport(ui: &mut Ui, mut rect: Rect, player: &mut Player) {
    let [back, forward] =
        [rect.cut_left(36.0), rect.cut_right(36.0)].map(|side| side.middle(vec2(32.0, 32.0)));
    let previous = Button::new("Previous").only_icon(Icon::SkipBack).flat().help("Key: Page Up");
    if previous.show(&section(ui, player.song().is_some()), back).clicked() {
        player.skip_back();
    }

    let can_play = !player.wish().listens && !player.queue.songs().is_empty();
    let (is_playing, face) = (can_play && player.is_playing(), rect.middle(vec2(50.0, 50.0)));
    let (name, button) = (if is_playing { "Pause" } else { "Play" }, section(ui, can_play));
    let response = button.interact(face, Id::unique("play"), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, can_play, name));
    tooltip(&response, name, "Key: space");
    let (painter, center) = (button.painter(), face.center());
    painter.circle_filled(center, 25.0, if response.hovered() { Color32::WHITE } else { theme::TEXT });
    if response.has_focus() {
        painter.circle_stroke(center, 27.5, (1.0, theme::TEXT));
    }
    if is_playing {
        for side in [-5.0, 5.0] {
            painter.rect_filled(
                Rect::from_center_size(center + vec2(side, 0.0), vec2(5.0, 18.0)),
                1.5,
                theme::WINDOW,
            );
        }
    } else {
        let corners = [vec2(-6.0, -10.0), vec2(11.0, 0.0), vec2(-6.0, 10.0)].map(|corner| center + corner);
        painter.add(Shape::convex_polygon(corners.to_vec(), theme::WINDOW, Stroke::NONE));
    }
    if response.clicked() {
        player.play_or_pause();
    }

    let next = Button::new("Next").only_icon(Icon::SkipForward).flat().help("Key: Page Down");
    if next.show(&section(ui, player.following().is_some()), forward).clicked() {
        player.skip_forward();
    }
}

fn loop_buttons(ui: &mut Ui, rect: Rect, player: &mut Player) {
    let marks = player.song().map(|song| song.marks).unwrap_or_default();
    let mark = |name, text, help, is_set: bool| {
        let button = Button::new(name).text(text).help(help).color(LOOP_COLOR);
        if is_set { button.prominent() } else { button }
    };
    let a = mark("Loop start", "A", "Puts A where the song is. Key: A", marks.a.is_some());
    if a.show(ui, rect.column(0, 4, 3.0)).clicked() {
        player.mark_a();
    }
    let b = mark("Loop end", "B", "Puts B where the song is, and starts the loop. Key: B", marks.b.is_some());
    if b.show(ui, rect.column(1, 4, 3.0)).clicked() {
        player.mark_b();
    }
    let help = "Plays from A to B, again and again. Key: L. Drag in the waveform with Shift to mark a loop.";
    let switch =
        Button::new("Loop").only_icon(Icon::Loop).help(help).color(LOOP_COLOR).lit(marks.looped().is_some());
    if switch.show(ui, rect.column(2, 4, 3.0)).clicked() {
        player.switch_loop();
    }
    let clear = Button::new("Clear the loop").only_icon(Icon::Close).flat();
    if clear.show(&section(ui, marks != Marks::default()), rect.column(3, 4, 3.0)).clicked() {
        player.set_marks(Marks::default());
    }
}
