//! The keyboard.

use egui::{Context, Event, Key, Modifiers, ViewportCommand};

use super::{Page, Screen};
use crate::Player;

const SEEK_SECONDS: f64 = 5.0;
pub const SPEED_STEP_PERCENT: f32 = 5.0;

pub fn take(egui: &Context, screen: &mut Screen, player: &mut Player) {
    if egui.text_edit_focused() || egui.memory(|memory| memory.top_modal_layer().is_some()) {
        return;
    }
    // A control that has the focus takes the arrows.
    let has_arrows = egui.memory(|memory| memory.focused().is_none());
    for event in egui.input(|input| input.events.clone()) {
        let Event::Key { key, pressed: true, repeat, modifiers, .. } = event else { continue };
        let is_arrow = matches!(key, Key::ArrowLeft | Key::ArrowRight | Key::ArrowUp | Key::ArrowDown);
        let repeats = is_arrow || matches!(key, Key::Plus | Key::Equals | Key::Minus);
        if (has_arrows || !is_arrow) && (repeats || !repeat) {
            press(egui, key, modifiers, screen, player);
        }
    }
    // Or else it would also press the button that has the focus.
    egui.input_mut(|input| input.events.retain(|event| !matches!(event, Event::Key { key: Key::Space, .. })));
}

fn press(egui: &Context, key: Key, modifiers: Modifiers, screen: &mut Screen, player: &mut Player) {
    let controls = player.controls.clone();
    let transpose = |semitones: f32| controls.edit(|sound| sound.change.semitones += semitones);
    let hasten = |steps: f32| controls.edit(|sound| sound.change.speed_percent += steps * SPEED_STEP_PERCENT);
    let is_full_screen = egui.input(|input| input.viewport().fullscreen == Some(true));
    match (modifiers.command, key) {
        _ if modifiers.alt => {}
        (true, Key::O) => screen.dialogs.open(modifiers.shift),
        (true, Key::E) => screen.export.open(player),
        (true, Key::Q) => egui.send_viewport_cmd(ViewportCommand::Close),
        (true, Key::ArrowLeft) | (false, Key::PageUp) => player.skip_back(),
        (true, Key::ArrowRight) | (false, Key::PageDown) => player.skip_forward(),
        (true, _) => {}
        (_, Key::Space) => player.play_or_pause(),
        (_, Key::ArrowLeft) => player.seek(player.seconds() - SEEK_SECONDS),
        (_, Key::ArrowRight) => player.seek(player.seconds() + SEEK_SECONDS),
        (_, Key::Home) => player.seek(0.0),
        (_, Key::ArrowUp) => transpose(1.0),
        (_, Key::ArrowDown) => transpose(-1.0),
        (_, Key::Plus | Key::Equals) if !player.wish().listens => hasten(1.0),
        (_, Key::Minus) if !player.wish().listens => hasten(-1.0),
        (_, Key::V) => controls.edit(|sound| sound.switch_vocal()),
        (_, Key::A) => player.mark_a(),
        (_, Key::B) => player.mark_b(),
        (_, Key::L) => player.switch_loop(),
        (_, Key::Num1) => screen.page = Page::Mix,
        (_, Key::Num2) => screen.page = Page::Lyrics,
        (_, Key::Num3) => screen.page = Page::Editor,
        (_, Key::F11) => egui.send_viewport_cmd(ViewportCommand::Fullscreen(!is_full_screen)),
        (_, Key::Escape) if is_full_screen => egui.send_viewport_cmd(ViewportCommand::Fullscreen(false)),
        _ => {}
    }
}
