//! Develops the stems' fields into a glowing image.

use egui::{Color32, ColorImage, Context, TextureHandle, TextureId, TextureOptions};
use unpan_analysis::Field;

use super::stems::{COLUMNS, ROWS, Stems};

/// Columns beyond hard left and hard right, so that a streak there keeps its width.
const MARGIN: usize = 3;
const WIDTH: usize = COLUMNS + 2 * MARGIN;
/// From the brightest cell down to black, in factors of two.
const RANGE_OCTAVES: f32 = 10.0;
/// Quiet passages are brightened, but not the noise under this weight.
const FAINTEST_PEAK: f32 = 1e-3;
/// How much of the brightest cell's weight is remembered from one frame of audio to the next.
const PEAK_KEPT: f32 = 0.993;
/// Each cell glows up and down its column, which joins an instrument's partials into one streak. This is
/// how much of the glow reaches the next row, and how strong it starts.
const GLOW_KEPT: f32 = 0.93;
const GLOW: f32 = 0.02;

/// Left, Center and Right at one frequency.
type Row = [[f32; WIDTH]; 3];

#[derive(Default)]
pub struct Picture {
    texture: Option<TextureHandle>,
    /// What the texture shows: the count of frames, and the colours.
    shown: (u64, [Color32; 3]),
    peak: f32,
    /// From the lowest frequency up.
    rows: Vec<Row>,
}

impl Picture {
    /// The position at the image's right edge; the left edge is at its negative.
    pub const EXTENT: f32 = 100.0 * WIDTH as f32 / (COLUMNS - 1) as f32;

    /// The image, to be added to a dark background, with the highest frequency at the top.
    pub fn texture(&mut self, egui: &Context, stems: &Stems, colors: [Color32; 3]) -> TextureId {
        if let Some(texture) = self.texture.as_ref().filter(|_| self.shown == (stems.frames, colors)) {
            return texture.id();
        }
        self.peak *= PEAK_KEPT.powf(stems.frames.abs_diff(self.shown.0) as f32);
        self.shown = (stems.frames, colors);
        let image = self.develop(&stems.fields, colors);
        if let Some(texture) = &mut self.texture {
            texture.set(image, TextureOptions::LINEAR);
            return texture.id();
        }
        self.texture.insert(egui.load_texture("field", image, TextureOptions::LINEAR)).id()
    }

    fn develop(&mut self, fields: &[Field; 3], colors: [Color32; 3]) -> ColorImage {
        self.rows.resize(ROWS, [[0.0; WIDTH]; 3]);
        for (stem, field) in fields.iter().enumerate() {
            self.rows.iter_mut().zip(field.rows()).for_each(|(row, cells)| soften(cells, &mut row[stem]));
        }
        let peaks = add_glow(self.rows.iter_mut());
        add_glow(self.rows.iter_mut().rev());
        self.peak = peaks.into_iter().fold(self.peak, f32::max);

        let exposure = self.peak.max(FAINTEST_PEAK).recip();
        let mut pixels = vec![Color32::TRANSPARENT; WIDTH * ROWS];
        for (pixels, row) in pixels.chunks_exact_mut(WIDTH).zip(self.rows.iter().rev()) {
            color_row(pixels, row, exposure, colors);
        }
        ColorImage::new([WIDTH, ROWS], pixels)
    }
}

/// Spreads each cell over its two neighbours.
fn soften(cells: &[f32], out: &mut [f32; WIDTH]) {
    let mut padded = [0.0; WIDTH + 2];
    padded[MARGIN + 1..][..COLUMNS].copy_from_slice(cells);
    for (x, out) in out.iter_mut().enumerate() {
        *out = 0.25 * (padded[x] + padded[x + 2]) + 0.5 * padded[x + 1];
    }
}

/// Lets each row glow into those that follow. Returns the highest cell of each stem in each column.
fn add_glow<'a>(rows: impl Iterator<Item = &'a mut Row>) -> [f32; 3 * WIDTH] {
    let (mut glows, mut peaks) = ([0.0; 3 * WIDTH], [0.0; 3 * WIDTH]);
    for row in rows {
        for ((cell, glow), peak) in row.as_flattened_mut().iter_mut().zip(&mut glows).zip(&mut peaks) {
            *peak = cell.max(*peak);
            (*cell, *glow) = (*cell + *glow, GLOW_KEPT * *glow + GLOW * *cell);
        }
    }
    peaks
}

fn color_row(pixels: &mut [Color32], [left, center, right]: &Row, exposure: f32, colors: [Color32; 3]) {
    let colors = colors.map(|color| color.to_array().map(f32::from));
    for (x, pixel) in pixels.iter_mut().enumerate().take(WIDTH) {
        let total = left[x] + center[x] + right[x] + 1e-30;
        let level = (1.0 + rough_log2(total * exposure) / RANGE_OCTAVES).clamp(0.0, 1.0);
        // Squared, so that the stem with the most sets the colour: an even mix of blue and amber is grey.
        let [l, c, r] = [left[x], center[x], right[x]].map(|weight| (weight / total + 1e-6).powi(2));
        let scale = (l + c + r).recip();
        let mixed = |i: usize| scale * (l * colors[0][i] + c * colors[1][i] + r * colors[2][i]);
        let brightness = (1.6 * level * level).min(1.0);
        // The strongest cells burn out towards white, as far as their stem is opaque.
        let burn = (level - 0.78).max(0.0) * 3.2;
        let white = mixed(3);
        // Faint ones are more saturated, as an ember is, since a plain dark amber would be brown.
        let hue = |c: usize| mixed(c) * egui::lerp(mixed(c) / white..=1.0, 0.3 + 0.7 * brightness);
        let channel = |c: usize| (brightness * egui::lerp(hue(c)..=white, burn)) as u8;
        *pixel = Color32::from_rgb_additive(channel(0), channel(1), channel(2));
    }
}

/// Within 0.09 of log₂, from the bits of the float.
fn rough_log2(x: f32) -> f32 {
    x.to_bits() as i32 as f32 / (1 << 23) as f32 - 127.0
}
