//! The palette and the type.

use std::sync::Arc;

use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align2, Color32, Context, FontData, FontDefinitions, FontFamily, FontId, Galley, Margin, Mesh, Painter,
    Pos2, Rect, Shadow, Stroke, StrokeKind, TextFormat, TextStyle, Theme, vec2,
};

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

// Surfaces, from the deepest up.
pub const WELL: Color32 = rgb(0x07090d);
pub const WINDOW: Color32 = rgb(0x0e1016);
pub const CARD: Color32 = rgb(0x181b23);
pub const RAISED: Color32 = rgb(0x252935);
pub const HOVERED: Color32 = rgb(0x323746);
pub const OUTLINE: Color32 = rgb(0x232733);
pub const GRID: Color32 = Color32::from_rgba_premultiplied(12, 13, 17, 17);

pub const TEXT: Color32 = rgb(0xe9ecf3);
pub const SOFT: Color32 = rgb(0xa3abbd);
pub const FAINT: Color32 = rgb(0x788196);

pub const LEFT: Color32 = rgb(0x3fb9ff);
pub const CENTER: Color32 = rgb(0xffb340);
pub const RIGHT: Color32 = rgb(0xff5f9e);
pub const STEMS: [Color32; 3] = [LEFT, CENTER, RIGHT];
pub const SIDES: Color32 = rgb(0x9d8fff);
pub const DRUMS: Color32 = rgb(0xff6f8e);
pub const BASS: Color32 = rgb(0x7d8dff);
pub const OTHER: Color32 = rgb(0x35dcc0);
/// Sound that belongs to no stem.
pub const NEUTRAL: Color32 = rgb(0xb4c4e0);
pub const MID: Color32 = rgb(0xc3e05a);
pub const SIDE: Color32 = rgb(0xe97bf5);
pub const MID_SIDE: Color32 = rgb(0x6fe08a);
pub const WARNING: Color32 = rgb(0xff5c54);

pub const CARD_RADIUS: f32 = 8.0;
pub const CONTROL_RADIUS: f32 = 5.0;

const STRONG_FAMILY: &str = "strong";

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    /// Scales and axes.
    Tiny,
    /// Spaced capitals over a group.
    Caption,
    Label,
    Body,
    Strong,
    Title,
}

impl Type {
    pub fn font(self) -> FontId {
        let strong = || FontFamily::Name(STRONG_FAMILY.into());
        match self {
            Self::Tiny => FontId::proportional(10.0),
            Self::Caption => FontId::new(10.0, strong()),
            Self::Label => FontId::proportional(11.5),
            Self::Body => FontId::proportional(12.5),
            Self::Strong => FontId::new(13.0, strong()),
            Self::Title => FontId::new(18.0, strong()),
        }
    }

    /// One line, which ends in an ellipsis if it is wider than `max_width`.
    pub fn line(self, painter: &Painter, text: &str, max_width: f32) -> Arc<Galley> {
        let mut format = TextFormat::simple(self.font(), Color32::PLACEHOLDER);
        let mut text = text.replace(char::is_control, " ");
        if self == Self::Caption {
            (text, format.extra_letter_spacing) = (text.to_uppercase(), 0.9);
        }
        let mut job = LayoutJob::single_section(text, format);
        job.wrap = TextWrapping::truncate_at_width(max_width);
        painter.layout_job(job)
    }

    pub fn width(self, painter: &Painter, text: &str) -> f32 {
        self.line(painter, text, f32::INFINITY).size().x
    }

    /// Returns where the text went.
    pub fn at(self, painter: &Painter, point: Pos2, anchor: Align2, text: &str, color: Color32) -> Rect {
        let line = self.line(painter, text, f32::INFINITY);
        let rect = anchor.anchor_size(point, line.size());
        painter.galley(rect.min, line, color);
        rect
    }

    /// Returns where the text went.
    pub fn within(self, painter: &Painter, rect: Rect, align: Align2, text: &str, color: Color32) -> Rect {
        let line = self.line(painter, text, rect.width());
        let rect = align.align_size_within_rect(line.size(), rect);
        painter.galley(rect.min, line, color);
        rect
    }
}

pub fn card(painter: &Painter, rect: Rect) {
    painter.rect(rect, CARD_RADIUS, CARD, Stroke::new(1.0, OUTLINE), StrokeKind::Inside);
}

/// The dark ground of a display.
pub fn well(painter: &Painter, rect: Rect) {
    painter.rect_filled(rect, CONTROL_RADIUS + 1.0, WELL);
}

/// Fills the area between a curve that runs from left to right and the level line at `base`.
pub fn fill_to(painter: &Painter, curve: &[Pos2], base: f32, color_at: impl Fn(Pos2) -> Color32) {
    let mut mesh = Mesh::default();
    for (index, point) in (0..).zip(curve) {
        for corner in [*point, Pos2::new(point.x, base)] {
            mesh.colored_vertex(corner, color_at(corner));
        }
        if index > 0 {
            mesh.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
            mesh.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
        }
    }
    painter.add(mesh);
}

/// Latin, Greek and Cyrillic. An app may add fallbacks to each family.
pub fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::empty();
    let mut add =
        |name: &str, file| fonts.font_data.insert(name.into(), Arc::new(FontData::from_static(file)));
    add("medium", include_bytes!("../fonts/Inter-Medium.otf"));
    add("semibold", include_bytes!("../fonts/Inter-SemiBold.otf"));
    fonts.families.insert(FontFamily::Proportional, vec!["medium".into()]);
    fonts.families.insert(FontFamily::Monospace, vec!["medium".into()]);
    fonts.families.insert(FontFamily::Name(STRONG_FAMILY.into()), vec!["semibold".into(), "medium".into()]);
    fonts
}

pub(crate) fn install(egui: &Context) {
    egui.set_fonts(fonts());
    egui.set_theme(Theme::Dark);
    egui.style_mut_of(Theme::Dark, |style| {
        style.text_styles.insert(TextStyle::Body, Type::Body.font());
        style.spacing.item_spacing = vec2(8.0, 4.0);
        style.spacing.menu_margin = Margin::same(6);
        style.spacing.tooltip_width = 280.0;
        style.interaction.tooltip_delay = 0.6;
        style.interaction.selectable_labels = false;
        // Handles lie close together, so a near miss must not count as a hit.
        style.interaction.interact_radius = 0.0;

        let visuals = &mut style.visuals;
        visuals.override_text_color = Some(TEXT);
        visuals.disabled_alpha = 0.32;
        visuals.extreme_bg_color = WELL;
        visuals.window_fill = rgb(0x1e222c);
        visuals.window_stroke = Stroke::new(1.0, HOVERED);
        visuals.menu_corner_radius = CARD_RADIUS.into();
        visuals.popup_shadow =
            Shadow { offset: [0, 6], blur: 22, spread: 0, color: Color32::from_black_alpha(150) };
        visuals.selection.bg_fill = CENTER.gamma_multiply(0.35);
        visuals.selection.stroke = Stroke::new(1.0, CENTER);
        visuals.text_cursor.stroke = Stroke::new(1.5, CENTER);
    });
}
