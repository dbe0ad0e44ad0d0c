//! Pixels, text and PNG.

use std::ops::Range;

use anyhow::Result;
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

pub type Color = [u8; 3];

const WEIGHT: FontWeight = FontWeight::Regular;
const SIZE: RasterHeight = RasterHeight::Size16;

/// Where text lies against its anchor.
#[derive(Clone, Copy)]
pub enum Align {
    Middle,
    End,
}

pub struct Canvas {
    width: usize,
    pixels: Vec<Color>,
}

/// `from`, moved the share `amount` of the way to `to`.
pub fn mix(from: Color, to: Color, amount: f32) -> Color {
    let amount = amount.clamp(0.0, 1.0);
    std::array::from_fn(|i| (f32::from(from[i]) * (1.0 - amount) + f32::from(to[i]) * amount).round() as u8)
}

impl Canvas {
    pub fn new(width: usize, height: usize, background: Color) -> Self {
        Self { width, pixels: vec![background; width * height] }
    }

    /// What lies outside the canvas is left out.
    pub fn blend(&mut self, x: usize, y: usize, color: Color, opacity: f32) {
        if let Some(pixel) = self.pixels.get_mut(y * self.width + x).filter(|_| x < self.width) {
            *pixel = mix(*pixel, color, opacity);
        }
    }

    pub fn fill(&mut self, columns: Range<usize>, rows: Range<usize>, color: Color, opacity: f32) {
        for y in rows {
            columns.clone().for_each(|x| self.blend(x, y, color, opacity));
        }
    }

    /// Writes ASCII text, with its middle at the height `y`.
    pub fn text(&mut self, x: usize, y: usize, align: Align, text: &str, color: Color) {
        let advance = get_raster_width(WEIGHT, SIZE);
        let left = x.saturating_sub(match align {
            Align::Middle => text.len() * advance / 2,
            Align::End => text.len() * advance,
        });
        let top = y.saturating_sub(SIZE.val() / 2);
        for (index, glyph) in text.chars().filter_map(|c| get_raster(c, WEIGHT, SIZE)).enumerate() {
            for (row, inks) in glyph.rows().enumerate() {
                for (column, &ink) in inks.iter().enumerate() {
                    self.blend(left + index * advance + column, top + row, color, f32::from(ink) / 255.0);
                }
            }
        }
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder =
            png::Encoder::new(&mut bytes, self.width as u32, (self.pixels.len() / self.width) as u32);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        writer.finish()?;
        Ok(bytes)
    }
}
