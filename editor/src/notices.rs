//! What the user should know about the sound, said over the large display.

use egui::{Align2, Color32, Id, Rect, Role, Sense, StrokeKind, Ui, WidgetInfo, vec2};
use unpan_engine::{EffectType, Mode, SlotSettings};

use super::edits::Edits;
use super::layout::Cut;
use super::live::Live;
use super::theme::{self, Type};
use super::widgets::Button;
use super::{modes, output, param, stem};

const HEIGHT: f32 = 28.0;

/// A stack that grows up from the lower left corner of its room.
struct Notices<'a> {
    ui: &'a Ui,
    room: Rect,
    /// It gets a frame while only a part of the output is heard.
    display: Rect,
}

/// For the full editor. `soloed` is the slot and the equaliser band that plays alone. Returns whether the user
/// ends that.
pub fn show(ui: &Ui, display: Rect, edits: &mut Edits, live: &Live, soloed: Option<(usize, usize)>) -> bool {
    let settings = edits.settings();
    let mut notices = Notices { ui, room: display.shrink2(vec2(48.0, 32.0)), display };
    if !notices.add_common(edits, live) {
        return false;
    }
    let mut ends_solo = false;
    if let Some((slot, band)) = soloed {
        notices.frame(theme::NEUTRAL);
        let text = format!("You hear only the region of FX{} band {}.", slot + 1, band + 1);
        ends_solo = notices.add(&text, theme::NEUTRAL, Some("End solo"));
    }
    let is_on_an_instrument =
        |slot: &SlotSettings| slot.effect != EffectType::Off && slot.instrument.is_some();
    if !settings.separates_voice() {
        if let Some(slot) = settings.slots.iter().position(is_on_an_instrument) {
            notices.offer_voice(&format!("FX{} acts on a stem that only Voice has.", slot + 1), edits);
        } else if settings.mode != Mode::Chain && live.spread.is_mono() {
            notices.offer_voice("This is mono, so position cannot split it.", edits);
        }
    }
    ends_solo
}

/// For the four faders, which do not show all that the full editor can set.
pub fn show_on_stems(ui: &Ui, display: Rect, room: Rect, edits: &mut Edits, live: &Live) {
    let mut notices = Notices { ui, room, display };
    if !notices.add_common(edits, live) {
        return;
    }
    let sides = stem::side_controls();
    if !edits.settings().separates_voice() {
        notices.offer_voice("These faders need the Voice mode.", edits);
    } else if !edits.is_at_default(&sides)
        && notices.add("Left, Right or Sides changes the band too.", theme::CENTER, Some("Reset them"))
    {
        edits.reset(&sides);
    }
}

impl Notices<'_> {
    /// Returns false if nothing else matters.
    fn add_common(&mut self, edits: &mut Edits, live: &Live) -> bool {
        let settings = edits.settings();
        if settings.bypass {
            self.add("Bypassed: you hear the input.", theme::WARNING, None);
            return false;
        }
        if let Some((what, color)) = output::heard_alone(settings.listen) {
            self.frame(color);
            if self.add(&format!("You hear only {what}."), color, Some("Back to the output")) {
                edits.reset(&[param("listen")]);
            }
        }
        if settings.duck.depth_db > 0.0 && live.is_playing() && live.ducking.never_had_sidechain() {
            self.add("No sidechain arrives. The Ducking tab tells how to route one.", theme::CENTER, None);
        }
        true
    }

    fn offer_voice(&mut self, reason: &str, edits: &mut Edits) {
        if self.add(reason, theme::CENTER, Some("Use Voice")) {
            modes::choose(edits, modes::VOICE);
        }
    }

    fn frame(&self, color: Color32) {
        self.ui.painter().rect_stroke(self.display, theme::CARD_RADIUS, (2.0, color), StrokeKind::Inside);
    }

    /// Returns whether its button was clicked.
    fn add(&mut self, text: &str, color: Color32, button: Option<&str>) -> bool {
        let painter = self.ui.painter();
        let text_width = Type::Label.width(painter, text).ceil() + 22.0;
        let button_width = button.map_or(0.0, |name| Type::Label.width(painter, name).ceil() + 24.0);
        let mut rect = self.room.cut_bottom(HEIGHT).cut_left(text_width + button_width);
        self.room.cut_bottom(4.0);
        let face = theme::CARD.lerp_to_gamma(color, 0.12);
        painter.rect(rect, theme::CARD_RADIUS, face, (1.0, color.gamma_multiply(0.6)), StrokeKind::Inside);

        let words = rect.cut_left(text_width);
        Type::Label.at(painter, words.center(), Align2::CENTER_CENTER, text, theme::TEXT);
        // A click on it must not reach the display under it.
        let response = self.ui.interact(words, Id::unique(("notice", text)), Sense::CLICK);
        response.widget_info(|| WidgetInfo::labeled(Role::Status, true, text));
        let place = rect.shrink2(vec2(2.0, 4.0)).translate(vec2(-2.0, 0.0));
        button.is_some_and(|name| Button::new(name).prominent().color(color).show(self.ui, place).clicked())
    }
}
