//! The questions that saving, loading, renaming and deleting a preset can raise.

use std::io::{self, ErrorKind};
use std::path::PathBuf;

use egui::{Align2, Context, Frame, Id, Key, Modal, RichText, TextEdit, Ui, vec2};
use unpan_controls::Preset;

use super::library::Library;
use crate::edits::Edits;
use crate::layout::{Cut, GAP, section};
use crate::theme::{self, Type};
use crate::widgets::Button;
use crate::{output, param};

const MAX_NAME_CHARS: usize = 64;

/// It goes by its file, since two can have the same name.
pub struct UserPreset {
    pub path: PathBuf,
    pub name: String,
}

pub enum Dialog {
    /// The name so far.
    Name(String),
    /// The name of the preset that exists.
    Overwrite(String),
    NotSaved {
        name: String,
        cause: String,
    },
    Rename {
        preset: UserPreset,
        /// The new name so far.
        name: String,
    },
    Delete(UserPreset),
    Failed {
        what: &'static str,
        cause: String,
    },
}

impl Dialog {
    /// Returns the dialog of the next frame.
    pub fn show(self, egui: &Context, library: &mut Library, edits: &mut Edits) -> Option<Self> {
        let frame = Frame::popup(&egui.global_style()).inner_margin(20.0);
        let modal = Modal::new(Id::unique("dialog")).frame(frame).show(egui, |ui| {
            ui.set_width(360.0);
            ui.spacing_mut().item_spacing.y = 12.0;
            self.contents(ui, library, edits)
        });
        if modal.should_close() { None } else { modal.inner }
    }

    fn contents(self, ui: &mut Ui, library: &mut Library, edits: &mut Edits) -> Option<Self> {
        match self {
            Self::Name(mut name) => {
                heading(ui, "Save a preset");
                let entered = name_field(ui, &mut name);
                let is_taken = library.is_factory_name(name.trim());
                let place =
                    library.folder.as_ref().map(|folder| format!("It goes into {}", folder.display()));
                remark(
                    ui,
                    if is_taken {
                        "A factory preset has this name."
                    } else {
                        place.as_deref().unwrap_or_default()
                    },
                );
                if let Some((what, _)) = output::heard_alone(edits.settings().listen) {
                    remark(ui, &format!("You hear only {what} now. The preset will play the whole output."));
                }
                let is_usable = !is_taken && !name.trim().is_empty();
                let confirmed = buttons(ui, "Save", is_usable)? || (entered && is_usable);
                if confirmed {
                    save(name.trim().to_owned(), false, library, edits)
                } else {
                    Some(Self::Name(name))
                }
            }
            Self::Overwrite(name) => {
                heading(ui, "Replace this preset?");
                remark(ui, &format!("“{name}” exists already. Its settings will be lost."));
                match buttons(ui, "Replace", true) {
                    Some(true) => save(name, true, library, edits),
                    Some(false) => Some(Self::Overwrite(name)),
                    None => Some(Self::Name(name)),
                }
            }
            Self::NotSaved { name, cause } => {
                heading(ui, "The preset was not saved");
                remark(ui, &cause);
                Some(if buttons(ui, "Try again", true)? {
                    Self::Name(name)
                } else {
                    Self::NotSaved { name, cause }
                })
            }
            Self::Rename { preset, mut name } => {
                heading(ui, "Rename this preset");
                let entered = name_field(ui, &mut name);
                let is_taken = library.is_taken(name.trim(), &preset.path);
                let before = format!("It is now called “{}”.", preset.name);
                remark(ui, if is_taken { "Another preset has this name." } else { &before });
                let is_usable = !is_taken && !name.trim().is_empty();
                if buttons(ui, "Rename", is_usable)? || (entered && is_usable) {
                    let outcome = library.rename(&preset.path, name.trim());
                    follow(outcome, "The preset was not renamed", edits, [&preset.name, name.trim()])
                } else {
                    Some(Self::Rename { preset, name })
                }
            }
            Self::Delete(preset) => {
                heading(ui, "Delete this preset?");
                remark(
                    ui,
                    &format!("“{}” will be gone for good. What you hear stays as it is.", preset.name),
                );
                if buttons(ui, "Delete", true)? {
                    follow(
                        library.delete(&preset.path),
                        "The preset was not deleted",
                        edits,
                        [&preset.name, ""],
                    )
                } else {
                    Some(Self::Delete(preset))
                }
            }
            Self::Failed { what, cause } => {
                heading(ui, what);
                remark(ui, &cause);
                let (_, mut row) = ui.allocate_space(vec2(ui.available_width(), 28.0));
                (!Button::new("Close").show(ui, row.cut_right(88.0)).clicked())
                    .then_some(Self::Failed { what, cause })
            }
        }
    }
}

/// Returns whether Enter was pressed in it.
fn name_field(ui: &mut Ui, name: &mut String) -> bool {
    let field = TextEdit::singleline(name).hint_text("Name").char_limit(MAX_NAME_CHARS);
    let field = field.margin(vec2(8.0, 6.0)).desired_width(f32::INFINITY).align(Align2::LEFT_CENTER);
    let field = ui.add(field).accessible_name("Preset name");
    let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    if ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    entered
}

/// After a preset has lost its `old` name: the bar follows, or the user hears `what` went wrong.
fn follow(
    outcome: io::Result<()>,
    what: &'static str,
    edits: &mut Edits,
    [old, new]: [&str; 2],
) -> Option<Dialog> {
    if outcome.is_ok() && edits.preset_name() == old {
        edits.set_preset_name(new);
    }
    outcome.err().map(|error| Dialog::Failed { what, cause: error.to_string() })
}

fn save(name: String, overwrite: bool, library: &mut Library, edits: &mut Edits) -> Option<Dialog> {
    let mut values = edits.values().clone();
    // They are ways of listening, and no part of the sound.
    ["bypass", "listen"].map(param).into_iter().for_each(|param| values.set(param, param.default));
    match library.save(Preset { name: name.clone(), values, ..Preset::default() }, overwrite) {
        Ok(()) => {
            edits.set_preset_name(&name);
            None
        }
        Err(error) if error.kind() == ErrorKind::AlreadyExists && !overwrite => Some(Dialog::Overwrite(name)),
        Err(error) => Some(Dialog::NotSaved { name, cause: error.to_string() }),
    }
}

fn heading(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).font(Type::Strong.font()).size(15.0));
}

fn remark(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).color(theme::SOFT));
}

/// `None` for Cancel, or else whether the other button was clicked.
fn buttons(ui: &mut Ui, action: &str, is_enabled: bool) -> Option<bool> {
    let (_, mut row) = ui.allocate_space(vec2(ui.available_width(), 28.0));
    let button = Button::new(action).prominent().color(if action == "Delete" {
        theme::WARNING
    } else {
        theme::CENTER
    });
    let confirmed = button.show(&section(ui, is_enabled), row.cut_right(88.0)).clicked();
    row.cut_right(GAP);
    (!Button::new("Cancel").show(ui, row.cut_right(88.0)).clicked()).then_some(confirmed)
}
