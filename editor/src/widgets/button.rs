//! Buttons and switches.

use egui::{Align2, Color32, Id, Rect, Response, Role, Sense, StrokeKind, Ui, WidgetInfo, lerp, pos2, vec2};
use unpan_controls::Param;

use super::{Icon, control_menu, focus_ring, tooltip};
use crate::edits::Edits;
use crate::layout::Cut;
use crate::theme::{self, Type};

const ICON_WIDTH: f32 = 14.0;

#[derive(Clone, Copy, PartialEq)]
enum Look {
    Raised,
    /// No face until the pointer comes.
    Flat,
    /// In its colour even while it is off.
    Prominent,
}

pub struct Button<'a> {
    /// For screen readers and the tooltip.
    name: &'a str,
    /// Tells buttons of the same name apart.
    index: usize,
    help: &'a str,
    text: &'a str,
    icon: Option<Icon>,
    look: Look,
    color: Color32,
    /// For a button that stays on.
    is_on: Option<bool>,
}

impl<'a> Button<'a> {
    pub fn new(name: &'a str) -> Self {
        Self {
            name,
            index: 0,
            help: "",
            text: name,
            icon: None,
            look: Look::Raised,
            color: theme::NEUTRAL,
            is_on: None,
        }
    }

    pub fn one_of_many(self, index: usize) -> Self {
        Self { index, ..self }
    }

    pub fn help(self, help: &'a str) -> Self {
        Self { help, ..self }
    }

    pub fn text(self, text: &'a str) -> Self {
        Self { text, ..self }
    }

    pub fn icon(self, icon: Icon) -> Self {
        Self { icon: Some(icon), ..self }
    }

    pub fn only_icon(self, icon: Icon) -> Self {
        self.icon(icon).text("")
    }

    pub fn flat(self) -> Self {
        Self { look: Look::Flat, ..self }
    }

    pub fn prominent(self) -> Self {
        Self { look: Look::Prominent, ..self }
    }

    pub fn color(self, color: Color32) -> Self {
        Self { color, ..self }
    }

    pub fn lit(self, is_on: bool) -> Self {
        Self { is_on: Some(is_on), ..self }
    }

    /// Shows and flips a switch parameter.
    pub fn toggle(self, ui: &Ui, rect: Rect, edits: &mut Edits, param: &'static Param) {
        let (is_on, name) = (edits.is_on(param), edits.name(param));
        let response = Button { name: &name, ..self }.help(param.help).lit(is_on).show(ui, rect);
        if response.clicked() {
            edits.set(param, f32::from(!is_on));
        }
        control_menu(&response, edits, &[param]);
    }

    pub fn show(self, ui: &Ui, rect: Rect) -> Response {
        let response = ui.interact(rect, Id::unique(("button", self.name, self.index)), Sense::click());
        response.widget_info(|| WidgetInfo {
            selected: self.is_on,
            current_text_value: (self.text != self.name).then(|| self.text.to_owned()),
            ..WidgetInfo::labeled(Role::Button, ui.is_enabled(), self.name)
        });
        if !self.help.is_empty() || self.text != self.name {
            tooltip(&response, self.name, self.help);
        }

        let hover = if response.hovered() { 1.0 } else { 0.0 };
        let (face, ink) = match (self.look, self.is_on == Some(true)) {
            (Look::Flat, true) => (theme::RAISED.gamma_multiply(hover), self.color),
            (Look::Flat, false) => {
                (theme::RAISED.gamma_multiply(hover), theme::SOFT.lerp_to_gamma(theme::TEXT, hover))
            }
            (_, true) => (self.color.lerp_to_gamma(Color32::WHITE, 0.15 * hover), theme::WINDOW),
            (Look::Prominent, false) => {
                (theme::CARD.lerp_to_gamma(self.color, 0.16 + 0.1 * hover), self.color)
            }
            (Look::Raised, false) => (
                theme::RAISED.lerp_to_gamma(theme::HOVERED, hover),
                theme::SOFT.lerp_to_gamma(theme::TEXT, 0.5 + 0.5 * hover),
            ),
        };
        let painter = ui.painter();
        let outline =
            if self.look == Look::Prominent { self.color.gamma_multiply(0.3) } else { Color32::TRANSPARENT };
        painter.rect(rect, theme::CONTROL_RADIUS, face, (1.0, outline), StrokeKind::Inside);
        focus_ring(ui, &response, rect);

        let style = if rect.height() > 32.0 { Type::Strong } else { Type::Label };
        let icon_width =
            self.icon.map_or(0.0, |_| if self.text.is_empty() { ICON_WIDTH } else { ICON_WIDTH + 7.0 });
        let left = rect.center().x - (icon_width + style.width(painter, self.text)) / 2.0;
        self.icon.inspect(|icon| icon.paint(painter, pos2(left + ICON_WIDTH / 2.0, rect.center().y), ink));
        style.at(painter, pos2(left + icon_width, rect.center().y), Align2::LEFT_CENTER, self.text, ink);
        response
    }
}

/// Whether the pointer holds a control down. Outside the window, its release may go unseen.
pub fn is_pressed(control: &Response) -> bool {
    control.is_pointer_button_down_on()
        && control.ctx.input(|input| input.pointer.primary_down() && input.pointer.has_pointer())
}

/// A sliding switch with its label to the right, at the left of `rect`.
pub fn switch(
    ui: &Ui,
    mut rect: Rect,
    edits: &mut Edits,
    param: &'static Param,
    label: &str,
    color: Color32,
) {
    let width = 34.0 + Type::Label.width(ui.painter(), label).ceil();
    let mut rest = rect.cut_left(width);
    let response = ui.interact(rest, Id::unique(("switch", param.index)), Sense::click());
    if response.clicked() {
        edits.set(param, f32::from(!edits.is_on(param)));
    }
    let is_on = edits.is_on(param);
    response.widget_info(|| WidgetInfo::selected(Role::Switch, ui.is_enabled(), is_on, &param.name));
    tooltip(&response, &param.name, param.help);
    control_menu(&response, edits, &[param]);
    focus_ring(ui, &response, rest);

    let track = rest.cut_left(26.0).middle(vec2(26.0, 14.0));
    let travel = ui.ctx().animate_bool_responsive(response.id, is_on);
    let painter = ui.painter();
    painter.rect_filled(track, 7.0, theme::HOVERED.lerp_to_gamma(color, travel));
    let thumb = pos2(lerp(track.left() + 7.0..=track.right() - 7.0, travel), track.center().y);
    painter.circle_filled(thumb, 5.0, theme::SOFT.lerp_to_gamma(theme::WINDOW, travel));
    let ink = if is_on || response.hovered() { theme::TEXT } else { theme::SOFT };
    Type::Label.at(painter, rest.right_center(), Align2::RIGHT_CENTER, label, ink);
}
