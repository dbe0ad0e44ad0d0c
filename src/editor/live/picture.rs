//! Develops the stems' fields into a glowing image.

use egui::{Color32, ColorImage, Context, TextureHandle, TextureId, TextureOptions};
use unpan_analysis::Field;

use super::stems::{COLUMNS, ROWS, Stems};

/// Columns beyond hard left and hard right, into which a streak there can glow.
const MARGIN: usize = 8;
const WIDTH: usize = COLUMNS + 2 * MARGIN;
/// From the brightest cell down to black, in factors of two of power: 48 dB.
const RANGE_OCTAVES: f32 = 16.0;
/// Quiet passages are brightened, but not the noise under this power.
const FAINTEST_PEAK: f32 = 1e-5;
/// How much of the brightest cell's power is remembered from one image to the next.
const PEAK_KEPT: f32 = 0.99;
const GLOW: f32 = 0.04;

type Row = [f32; WIDTH];

#[derive(Default)]
pub struct Picture {
    texture: Option<TextureHandle>,
    /// What the texture shows: the count of frames, and the colours.
    shown: (u64, [Color32; 3]),
    peak: f32,
}

impl Picture {
    /// The position at the image's right edge; the left edge is at its negative.
    pub const EXTENT: f32 = 100.0 * WIDTH as f32 / (COLUMNS - 1) as f32;

    /// The image, to be added to a dark background, with the highest frequency at the top.
    pub fn texture(&mut self, egui: &Context, stems: &Stems, colors: [Color32; 3]) -> TextureId {
        if let Some(texture) = self.texture.as_ref().filter(|_| self.shown == (stems.frames, colors)) {
            return texture.id();
        }
        self.shown = (stems.frames, colors);
        let image = self.develop(&stems.fields, colors);
        if let Some(texture) = &mut self.texture {
            texture.set(image, TextureOptions::LINEAR);
            return texture.id();
        }
        self.texture.insert(egui.load_texture("field", image, TextureOptions::LINEAR)).id()
    }

    fn develop(&mut self, fields: &[Field; 3], colors: [Color32; 3]) -> ColorImage {
        let exposure = self.peak.max(FAINTEST_PEAK).recip();
        self.peak *= PEAK_KEPT;
        let mut pixels = vec![Color32::TRANSPARENT; WIDTH * ROWS];
        let [left, center, right] = fields.each_ref().map(Field::rows);
        let rows = pixels.chunks_exact_mut(WIDTH).rev().zip(left.zip(center).zip(right));
        for (row, (pixels, ((left, center), right))) in rows.enumerate() {
            // Music falls off towards the top, and spreads over more positions there: 3 dB an octave back.
            let tilt = Field::frequency_at(row as f32 / ROWS as f32).min(8000.0) / 1000.0;
            let stems = [left, center, right].map(|cells| softened(cells, tilt));
            self.peak = stems.iter().flatten().fold(self.peak, |peak, power| peak.max(*power));
            color_row(pixels, &stems, exposure, colors);
        }
        ColorImage::new([WIDTH, ROWS], pixels)
    }
}

/// A sharp core and a faint, wide glow.
fn softened(cells: &[f32], gain: f32) -> Row {
    let mut row = [0.0; WIDTH];
    row[MARGIN..MARGIN + COLUMNS].copy_from_slice(cells);
    let core = blurred(&row, 1);
    let glow = blurred(&blurred(&core, 2), 3);
    std::array::from_fn(|x| gain * (core[x] + GLOW * glow[x]))
}

fn blurred(row: &Row, reach: usize) -> Row {
    let mut out = [0.0; WIDTH];
    for (((out, before), here), after) in
        out[reach..].iter_mut().zip(row).zip(&row[reach..]).zip(&row[2 * reach..])
    {
        *out = 0.25 * (before + after) + 0.5 * here;
    }
    out
}

fn color_row(pixels: &mut [Color32], [left, center, right]: &[Row; 3], exposure: f32, colors: [Color32; 3]) {
    let colors = colors.map(|color| color.to_array().map(f32::from));
    for (x, pixel) in pixels.iter_mut().enumerate().take(WIDTH) {
        let total = left[x] + center[x] + right[x] + 1e-30;
        let level = (1.0 + rough_log2(total * exposure) / RANGE_OCTAVES).clamp(0.0, 1.0);
        let mixed =
            |c: usize| (left[x] * colors[0][c] + center[x] * colors[1][c] + right[x] * colors[2][c]) / total;
        let brightness = (1.35 * level * level).min(1.0);
        // The strongest cells burn out towards white, as far as their stem is opaque.
        let burn = (level - 0.8).max(0.0) * 3.0;
        let white = mixed(3);
        let channel = |c: usize| (brightness * (mixed(c) + burn * (white - mixed(c)))) as u8;
        *pixel = Color32::from_rgb_additive(channel(0), channel(1), channel(2));
    }
}

/// Within 0.09 of log₂, from the bits of the float.
fn rough_log2(x: f32) -> f32 {
    x.to_bits() as i32 as f32 / (1 << 23) as f32 - 127.0
}
