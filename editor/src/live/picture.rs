//! Develops the stems' fields into a glowing image.

use std::array::from_fn;

use egui::{Color32, ColorImage, Context, TextureHandle, TextureId, TextureOptions};

use super::stems::{COLUMNS, LAYERS, Layer, ROWS};

/// Columns beyond hard left and hard right, so that a streak there keeps its width.
const MARGIN: usize = 3;
const FULL_WIDTH: usize = COLUMNS + 2 * MARGIN;
/// The position at an image's right edge; the left edge is at its negative.
pub const EXTENT: f32 = 100.0 * FULL_WIDTH as f32 / (COLUMNS - 1) as f32;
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

/// All stems in one image.
pub type MixPicture = Picture<LAYERS, FULL_WIDTH>;
/// One stem, in a narrower one.
pub type StemPicture = Picture<1, { FULL_WIDTH / 3 }>;

/// Something for each of `N` layers in each of `WIDTH` columns.
type Row<T, const N: usize, const WIDTH: usize> = [[T; WIDTH]; N];

#[derive(Default)]
pub struct Picture<const N: usize, const WIDTH: usize> {
    texture: Option<TextureHandle>,
    /// What the texture shows: the count of frames, and the colours.
    frames: u64,
    colors: Option<Row<Color32, N, WIDTH>>,
    /// The weight of the brightest cell of late.
    pub peak: f32,
    /// From the lowest frequency up.
    rows: Vec<Row<f32, N, WIDTH>>,
}

impl<const N: usize, const WIDTH: usize> Picture<N, WIDTH> {
    /// The image, to be added to a dark background, with the highest frequency at the top. `color_at` takes a
    /// layer's index and a position. `frames` counts the layers' changes.
    pub fn texture(
        &mut self,
        egui: &Context,
        layers: &[Layer; N],
        frames: u64,
        color_at: impl Fn(usize, f32) -> Color32,
    ) -> TextureId {
        let position = |x: usize| EXTENT * ((2 * x + 1) as f32 / WIDTH as f32 - 1.0);
        let colors = from_fn(|layer| from_fn(|x| color_at(layer, position(x))));
        if let Some(texture) =
            self.texture.as_ref().filter(|_| (self.frames, self.colors) == (frames, Some(colors)))
        {
            return texture.id();
        }
        self.peak *= PEAK_KEPT.powf(frames.abs_diff(self.frames) as f32);
        (self.frames, self.colors) = (frames, Some(colors));
        let image = self.develop(layers, &colors);
        if let Some(texture) = &mut self.texture {
            texture.set(image, TextureOptions::LINEAR);
            return texture.id();
        }
        self.texture.insert(egui.load_texture("field", image, TextureOptions::LINEAR)).id()
    }

    fn develop(&mut self, layers: &[Layer; N], colors: &Row<Color32, N, WIDTH>) -> ColorImage {
        self.rows.resize(ROWS, [[0.0; WIDTH]; N]);
        for (index, layer) in layers.iter().enumerate() {
            self.rows
                .iter_mut()
                .zip(layer.field.rows())
                .for_each(|(row, cells)| soften(cells, &mut row[index]));
        }
        let peaks = Self::add_glow(self.rows.iter_mut());
        Self::add_glow(self.rows.iter_mut().rev());
        self.peak = peaks.into_iter().flatten().fold(self.peak, f32::max);

        let exposure = self.peak.max(FAINTEST_PEAK).recip();
        let colors = colors.map(|colors| from_fn(|channel| colors.map(|color| f32::from(color[channel]))));
        let mut pixels = vec![Color32::TRANSPARENT; WIDTH * ROWS];
        for (pixels, row) in pixels.chunks_exact_mut(WIDTH).zip(self.rows.iter().rev()) {
            Self::color_row(pixels, row, exposure, &colors);
        }
        ColorImage::new([WIDTH, ROWS], pixels)
    }

    /// Lets each row glow into those that follow. Returns the highest cell of each layer in each column.
    fn add_glow<'a>(rows: impl Iterator<Item = &'a mut Row<f32, N, WIDTH>>) -> Row<f32, N, WIDTH> {
        let (mut glows, mut peaks) = ([[0.0; WIDTH]; N], [[0.0; WIDTH]; N]);
        for row in rows {
            let cells = row.as_flattened_mut().iter_mut().zip(glows.as_flattened_mut());
            for ((cell, glow), peak) in cells.zip(peaks.as_flattened_mut()) {
                *peak = cell.max(*peak);
                (*cell, *glow) = (*cell + *glow, GLOW_KEPT * *glow + GLOW * *cell);
            }
        }
        peaks
    }

    /// `colors` holds each layer's red, green, blue and alpha. Plain loops, so that the columns vectorise.
    fn color_row(
        pixels: &mut [Color32],
        row: &Row<f32, N, WIDTH>,
        exposure: f32,
        colors: &[Row<f32, 4, WIDTH>; N],
    ) {
        for (x, pixel) in pixels.iter_mut().enumerate().take(WIDTH) {
            let mut total = 1e-30f32;
            for cells in row {
                total += cells[x];
            }
            let level = (1.0 + rough_log2(total * exposure) / RANGE_OCTAVES).clamp(0.0, 1.0);
            let (mut sum, mut weights, per_total) = ([0.0; 4], 0.0f32, total.recip());
            for (cells, colors) in row.iter().zip(colors) {
                // The stem with the most sets the colour: an even mix of blue and amber is grey.
                let weight = (cells[x] * per_total + 1e-6).powi(3);
                weights += weight;
                for (sum, channel) in sum.iter_mut().zip(colors) {
                    *sum += weight * channel[x];
                }
            }
            let per_weight = weights.recip();
            let mixed = |channel: usize| sum[channel] * per_weight;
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
}

/// Spreads each cell over its two neighbours, and gathers as many cells into a column as the width asks.
fn soften<const WIDTH: usize>(cells: &[f32], out: &mut [f32; WIDTH]) {
    let mut padded = [0.0; FULL_WIDTH + 2];
    padded[MARGIN + 1..][..COLUMNS].copy_from_slice(cells);
    let step = FULL_WIDTH / WIDTH;
    for (column, out) in out.iter_mut().enumerate() {
        *out = 0.0;
        for x in step * column..step * (column + 1) {
            *out += 0.25 * (padded[x] + padded[x + 2]) + 0.5 * padded[x + 1];
        }
    }
    // A mono stem would be a hairline in a narrow picture.
    for _ in 1..step {
        let sharp = *out;
        for (out, [before, cell, after]) in out[1..].iter_mut().zip(sharp.array_windows()) {
            *out = 0.2 * (before + after) + 0.6 * cell;
        }
    }
}

/// Within 0.09 of log₂, from the bits of the float.
fn rough_log2(x: f32) -> f32 {
    x.to_bits() as i32 as f32 / (1 << 23) as f32 - 127.0
}
