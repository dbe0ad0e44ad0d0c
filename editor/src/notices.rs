//! What the user should know about the sound, said over the large display.

use egui::{Align2, Color32, Id, Rect, Role, Sense, StrokeKind, Ui, WidgetInfo, vec2};
use unpan_engine::Mode;

use super::edits::Edits;
use super::layout::Cut;
use super::live::Live;
use super::theme::{self, Type};
use super::widgets::Button;
use super::{modes, output, param};

const HEIGHT: f32 = 28.0;

/// A stack that grows up from the display's lower left corner.
struct Notices<'a> {
    ui: &'a Ui,
    room: Rect,
}

/// `soloed` is the slot and the equaliser band that plays alone. Returns whether the user ends that.
pub fn show(ui: &Ui, display: Rect, edits: &mut Edits, live: &Live, soloed: Option<(usize, usize)>) -> bool {
    let settings = edits.settings();
    let mut notices = Notices { ui, room: display.shrink2(vec2(48.0, 32.0)) };
    if settings.bypass {
        notices.add("Bypassed: you hear the input.", theme::WARNING, None);
        return false;
    }
    let frame = |color: Color32| {
        ui.painter().rect_stroke(display, theme::CARD_RADIUS, (2.0, color), StrokeKind::Inside)
    };
    if let Some((what, color)) = output::heard_alone(settings.listen) {
        frame(color);
        if notices.add(&format!("You hear only {what}."), color, Some("Back to the output")) {
            edits.reset(&[param("listen")]);
        }
    }
    let mut ends_solo = false;
    if let Some((slot, band)) = soloed {
        frame(theme::NEUTRAL);
        let text = format!("You hear only the region of FX{} band {}.", slot + 1, band + 1);
        ends_solo = notices.add(&text, theme::NEUTRAL, Some("End solo"));
    }
    if settings.duck.depth_db > 0.0 && live.is_playing() && live.ducking.never_had_sidechain() {
        notices.add("No sidechain arrives. The Ducking tab tells how to route one.", theme::CENTER, None);
    }
    let goes_by_position = !settings.separates_voice() && settings.mode != Mode::Chain;
    if goes_by_position
        && live.spread.is_mono()
        && notices.add("This is mono, so position cannot split it.", theme::CENTER, Some("Use Voice"))
    {
        modes::choose(edits, modes::VOICE);
    }
    ends_solo
}

impl Notices<'_> {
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
