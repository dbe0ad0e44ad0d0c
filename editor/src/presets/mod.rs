//! The preset bar and its menu.

mod dialog;
mod library;
mod renaming;

use std::path::PathBuf;

use egui::{Align2, Id, Rect, Role, Sense, Ui, WidgetInfo, vec2};
use unpan_controls::params;

use super::edits::{Edits, is_bypass};
use super::layout::{Cut, GAP, section};
use super::theme::{self, Type};
use super::widgets::{Button, Icon, focus_ring, menu, menu_heading, menu_item, tooltip};
use dialog::{Dialog, UserPreset};
use library::{Entry, Library};

const TOOL_SIZE: egui::Vec2 = vec2(24.0, 24.0);

pub struct Presets {
    library: Library,
    dialog: Option<Dialog>,
}

impl Presets {
    pub fn new(folder: Option<PathBuf>) -> Self {
        Self { library: Library::read(folder), dialog: None }
    }

    /// Whether a dialog is open.
    pub fn is_asking(&self) -> bool {
        self.dialog.is_some()
    }

    pub fn show(&mut self, ui: &Ui, mut rect: Rect, edits: &mut Edits) {
        let save = Button::new("Save preset")
            .text("Save")
            .help("Saves these settings as a file that the unpan command takes too.");
        if save.show(ui, rect.cut_right(56.0)).clicked() {
            let name = Some(edits.preset_name()).filter(|name| !self.library.is_factory_name(name));
            self.dialog = Some(Dialog::Name(name.unwrap_or_default()));
        }
        rect.cut_right(GAP);

        ui.painter().rect(
            rect,
            theme::CONTROL_RADIUS,
            theme::CARD,
            (1.0, theme::OUTLINE),
            egui::StrokeKind::Inside,
        );
        if Button::new("Previous preset")
            .only_icon(Icon::Previous)
            .flat()
            .show(ui, rect.cut_left(28.0))
            .clicked()
        {
            self.step(edits, -1);
        }
        if Button::new("Next preset").only_icon(Icon::Next).flat().show(ui, rect.cut_right(28.0)).clicked() {
            self.step(edits, 1);
        }
        self.name_and_menu(ui, rect, edits);
        self.dialog = self.dialog.take().and_then(|dialog| dialog.show(ui.ctx(), &mut self.library, edits));
    }

    fn name_and_menu(&mut self, ui: &Ui, rect: Rect, edits: &mut Edits) {
        let name = edits.preset_name();
        let chosen = self.library.index_of(&name);
        let entry = chosen.map(|index| &self.library.entries[index]);
        let is_changed = entry.and_then(|entry| entry.preset.as_ref().ok()).is_some_and(|preset| {
            params().iter().any(|param| edits.get(param) != preset.values.get(param) && !is_bypass(param))
        });
        let title = entry.map_or(name, title);

        let response = ui.interact(rect, Id::unique("presets"), Sense::click());
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(if is_changed { format!("{title} (edited)") } else { title.clone() }),
            ..WidgetInfo::labeled(Role::ComboBox, true, "Preset")
        });
        if response.hovered() {
            ui.painter().rect_filled(rect, theme::CONTROL_RADIUS, theme::RAISED);
        }
        focus_ring(ui, &response, rect);
        let mark = if is_changed { "  edited" } else { "" };
        let mark_width = Type::Label.width(ui.painter(), mark);
        let room = rect.shrink2(vec2(4.0, 0.0)).with_max_x(rect.right() - 4.0 - mark_width);
        let text = Type::Body.within(ui.painter(), room, Align2::CENTER_CENTER, &title, theme::TEXT);
        Type::Label.at(ui.painter(), text.right_center(), Align2::LEFT_CENTER, mark, theme::FAINT);

        if response.clicked() {
            self.library.refresh();
        }
        let mut picked = None;
        menu(&response, rect.width() + 42.0, |ui| {
            let height = ui.ctx().content_rect().height() - 80.0;
            egui::ScrollArea::vertical()
                .max_height(height)
                .min_scrolled_height(height)
                .show(ui, |ui| picked = self.list(ui, chosen));
        });
        picked.inspect(|index| self.load(*index, edits));
    }

    /// Returns the entry that was clicked.
    fn list(&mut self, ui: &mut Ui, chosen: Option<usize>) -> Option<usize> {
        let mut picked = None;
        for (heading, is_factory) in [("Factory", true), ("Yours", false)] {
            let mut entries = self
                .library
                .entries
                .iter()
                .enumerate()
                .filter(|(_, entry)| entry.is_factory == is_factory)
                .peekable();
            if entries.peek().is_some() {
                menu_heading(ui, heading);
            }
            for (index, entry) in entries {
                let (ink, help) = match &entry.preset {
                    Ok(preset) => (theme::TEXT, &preset.description),
                    Err(error) => (theme::FAINT, error),
                };
                let item = ui.horizontal(|ui| {
                    ui.spacing_mut().item_spacing.x = 0.0;
                    let tools = if is_factory { 0.0 } else { 2.0 * TOOL_SIZE.x };
                    let size = vec2(ui.available_width() - tools, TOOL_SIZE.y);
                    let item =
                        ui.allocate_ui(size, |ui| menu_item(ui, &title(entry), chosen == Some(index), ink));
                    if let Some(dialog) = tools_of(ui, index, entry) {
                        self.dialog = Some(dialog);
                        ui.close();
                    }
                    item.inner
                });
                let item = item.inner;
                tooltip(&item, &title(entry), help);
                picked = picked.or(item.clicked().then_some(index));
            }
        }
        picked
    }

    /// Passes over files that cannot be read, and over namesakes, from which no step would lead on.
    fn step(&mut self, edits: &mut Edits, by: isize) {
        let Library { entries, .. } = &self.library;
        let from = self.library.index_of(&edits.preset_name()).unwrap_or(0) as isize;
        let mut onward =
            (1..=entries.len() as isize).map(|n| (from + by * n).rem_euclid(entries.len() as isize) as usize);
        let can_land = |index: &usize| {
            entries[*index].preset.is_ok() && self.library.index_of(&entries[*index].name) == Some(*index)
        };
        onward.find(can_land).inspect(|index| self.load(*index, edits));
    }

    fn load(&mut self, index: usize, edits: &mut Edits) {
        match &self.library.entries[index].preset {
            Ok(preset) => {
                edits.set_all(&preset.values, |_| true);
                edits.set_preset_name(&preset.name);
                edits.set_way_back(None);
            }
            Err(error) => {
                self.dialog =
                    Some(Dialog::Failed { what: "This preset cannot be read", cause: error.clone() })
            }
        }
    }
}

/// The buttons that rename and delete one of the user's presets. Returns the question that a click raises.
fn tools_of(ui: &mut Ui, index: usize, entry: &Entry) -> Option<Dialog> {
    let preset = UserPreset { path: entry.path.clone()?, name: entry.name.clone() };
    let mut tool = |action: &str, icon: Icon, is_enabled: bool| {
        let (_, rect) = ui.allocate_space(TOOL_SIZE);
        let name = format!("{action} {}", entry.name);
        Button::new(&name)
            .one_of_many(index)
            .only_icon(icon)
            .flat()
            .show(&section(ui, is_enabled), rect)
            .clicked()
    };
    match [tool("Rename", Icon::Pencil, entry.preset.is_ok()), tool("Delete", Icon::Bin, true)] {
        [true, _] => Some(Dialog::Rename { name: preset.name.clone(), preset }),
        [_, true] => Some(Dialog::Delete(preset)),
        _ => None,
    }
}

/// A factory preset's id in words. A user's name stays as it was typed.
fn title(entry: &Entry) -> String {
    if entry.is_factory { super::widgets::words::choice(&entry.name) } else { entry.name.clone() }
}
