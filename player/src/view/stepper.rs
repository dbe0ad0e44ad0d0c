//! A number between a minus and a plus.

use std::ops::RangeInclusive;

use egui::{Align2, FontId, Id, Rect, Sense, Ui, WidgetInfo};
use unpan_editor::layout::Cut;
use unpan_editor::theme::{self, Type};
use unpan_editor::widgets::{Button, Icon, focus_ring, steps, tooltip};

pub struct Stepper<'a> {
    pub name: &'a str,
    pub help: &'a str,
    pub text: String,
    pub range: RangeInclusive<f32>,
    pub neutral: f32,
    /// Plain, and with Shift.
    pub steps: [f32; 2],
}

impl Stepper<'_> {
    /// Returns the value, as the user has left it.
    pub fn show(self, ui: &Ui, mut rect: Rect, value: f32) -> f32 {
        rect = rect.shrink(3.0);
        theme::well(ui.painter(), rect);
        let mut count = 0.0;
        for (word, icon, place, sign) in
            [("down", Icon::Minus, rect.cut_left(30.0), -1.0), ("up", Icon::Plus, rect.cut_right(30.0), 1.0)]
        {
            let name = format!("{} {word}", self.name);
            if Button::new(&name).only_icon(icon).help("With Shift, in fine steps.").show(ui, place).clicked()
            {
                count += sign;
            }
        }

        let response = ui.interact(rect, Id::unique(("stepper", self.name)), Sense::click());
        response.widget_info(|| WidgetInfo::slider(ui.is_enabled(), value.into(), self.name));
        tooltip(&response, self.name, self.help);
        focus_ring(ui, &response, rect);
        let color = if value == self.neutral { theme::TEXT } else { theme::CENTER };
        ui.painter().text(
            rect.center(),
            Align2::CENTER_CENTER,
            &self.text,
            FontId { size: 16.0, ..Type::Title.font() },
            color,
        );

        // A touchpad turns the wheel by parts of a step.
        let is_fine = ui.input(|input| input.modifiers.shift);
        let turned = steps(ui, &response) * if is_fine { 10.0 } else { 1.0 };
        count += ui.data_mut(|data| {
            let part = data.get_temp_mut_or_default::<f32>(response.id);
            let whole = (*part + turned).round();
            *part += turned - whole;
            whole
        });
        if response.clicked() {
            self.neutral
        } else if count == 0.0 {
            value
        } else {
            let stepped = value + count * self.steps[usize::from(is_fine)];
            ((10.0 * stepped).round() / 10.0).clamp(*self.range.start(), *self.range.end())
        }
    }
}
