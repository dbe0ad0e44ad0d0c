//! Paints egui's triangles as a graphics card would, so that a screenshot needs no display.

use std::collections::HashMap;
use std::fs::File;
use std::path::Path;

use egui::epaint::{ClippedPrimitive, Primitive, Vertex};
use egui::{Color32, ColorImage, ImageData, Pos2, Rect, TextureId, TexturesDelta, Vec2, pos2};

/// Red, green, blue and alpha in 0…1, premultiplied and in gamma space, as egui blends them.
type Color = [f32; 4];

#[derive(Default)]
pub struct Textures(HashMap<TextureId, ColorImage>);

impl Textures {
    pub fn update(&mut self, delta: &mut TexturesDelta) {
        for (id, changes) in &delta.set {
            for change in changes {
                let ImageData::Color(patch) = &change.image;
                let (Some([x, y]), Some(image)) = (change.pos, self.0.get_mut(id)) else {
                    self.0.insert(*id, ColorImage::clone(patch));
                    continue;
                };
                let width = image.width();
                for (row, pixels) in patch.pixels.chunks(patch.width()).enumerate() {
                    image.pixels[(y + row) * width + x..][..pixels.len()].copy_from_slice(pixels);
                }
            }
        }
        delta.clear();
    }
}

pub struct Canvas {
    size: [usize; 2],
    pixels: Vec<[f32; 3]>,
}

impl Canvas {
    /// `size` is in points, and `scale` in pixels a point.
    pub fn paint(size: Vec2, scale: f32, primitives: &[ClippedPrimitive], textures: &Textures) -> Self {
        let size = (size * scale).round();
        let mut canvas = Self {
            size: [size.x as usize, size.y as usize],
            pixels: vec![[0.0; 3]; (size.x * size.y) as usize],
        };
        for ClippedPrimitive { clip_rect, primitive } in primitives {
            let Primitive::Mesh(mesh) = primitive else { continue };
            let clip = (*clip_rect * scale).intersect(Rect::from_min_size(Pos2::ZERO, size));
            for corners in mesh.triangles() {
                let corners = corners.map(|index| mesh.vertices[index as usize]);
                let corners = corners.map(|corner| Vertex { pos: corner.pos * scale, ..corner });
                canvas.triangle(corners, clip, &textures.0[&mesh.texture_id]);
            }
        }
        canvas
    }

    pub fn save(&self, path: &Path) -> Result<(), png::EncodingError> {
        let mut encoder = png::Encoder::new(File::create(path)?, self.size[0] as u32, self.size[1] as u32);
        encoder.set_color(png::ColorType::Rgb);
        let bytes: Vec<u8> =
            self.pixels.as_flattened().iter().map(|value| (value * 255.0).round() as u8).collect();
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&bytes)?;
        writer.finish()
    }

    fn triangle(&mut self, corners: [Vertex; 3], clip: Rect, texture: &ColorImage) {
        let [a, b, c] = corners.map(|corner| corner.pos);
        let cross = |from: Pos2, to: Pos2, [x, y]: [f64; 2]| {
            let [from_x, from_y, to_x, to_y] = [from.x, from.y, to.x, to.y].map(f64::from);
            (to_x - from_x) * (y - from_y) - (to_y - from_y) * (x - from_x)
        };
        let area = cross(a, b, [c.x.into(), c.y.into()]);
        let bounds = Rect::from_points(&[a, b, c]).intersect(clip);
        let colors = corners.map(|corner| unit(corner.color));
        let plain = (corners[0].uv == corners[1].uv).then(|| sample(texture, corners[0].uv));
        for y in bounds.top() as usize..bounds.bottom().ceil() as usize {
            for x in bounds.left() as usize..bounds.right().ceil() as usize {
                // Just off the center, so that no pixel lies on an edge that two triangles share.
                let point = [x as f64 + 0.500_013, y as f64 + 0.500_031];
                let [u, v, w] = [cross(b, c, point), cross(c, a, point), cross(a, b, point)]
                    .map(|part| (part / area) as f32);
                if !(u >= 0.0 && v >= 0.0 && w >= 0.0) {
                    continue;
                }
                let uv = || corners[0].uv * u + (corners[1].uv * v).to_vec2() + (corners[2].uv * w).to_vec2();
                let texel = plain.unwrap_or_else(|| sample(texture, uv()));
                let source = |i: usize| texel[i] * (u * colors[0][i] + v * colors[1][i] + w * colors[2][i]);
                let pixel = &mut self.pixels[y * self.size[0] + x];
                let kept = 1.0 - source(3);
                *pixel = [0, 1, 2].map(|i| (source(i) + kept * pixel[i]).min(1.0));
            }
        }
    }
}

fn unit(color: Color32) -> Color {
    color.to_array().map(|byte| f32::from(byte) / 255.0)
}

/// Bilinear, and held at the edges.
fn sample(texture: &ColorImage, uv: Pos2) -> Color {
    let [width, height] = texture.size;
    let point = pos2(uv.x * width as f32 - 0.5, uv.y * height as f32 - 0.5).max(Pos2::ZERO);
    let texel = |(right, down): (usize, usize)| {
        unit(texture[((point.x as usize + right).min(width - 1), (point.y as usize + down).min(height - 1))])
    };
    let [a, b, c, d] = [(0, 0), (1, 0), (0, 1), (1, 1)].map(texel);
    let across = |left: f32, right: f32| egui::lerp(left..=right, point.x.fract());
    [0, 1, 2, 3].map(|i| egui::lerp(across(a[i], b[i])..=across(c[i], d[i]), point.y.fract()))
}
