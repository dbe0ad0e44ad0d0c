//! The small editor.

use egui::{Rect, Ui};

use crate::edits::Edits;
use crate::field::FieldView;
use crate::layout::{Cut, GAP};
use crate::live::Live;
use crate::{mixer, shortcuts};

pub fn window(ui: &mut Ui, rect: Rect, edits: &mut Edits, live: &mut Live, field: &mut FieldView) {
    stems(ui, rect.shrink(GAP), edits, live, field);
}

pub fn stems(ui: &mut Ui, mut rect: Rect, edits: &mut Edits, live: &mut Live, field: &mut FieldView) {
    let mut column = rect.cut_right(324.0);
    rect.cut_right(GAP);
    field.show(ui, rect, edits, live);
    shortcuts::show(ui, column.cut_top(66.0), edits);
    column.cut_top(GAP);
    mixer::show(ui, column, edits, live);
}
