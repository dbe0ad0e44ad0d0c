//! The picture: a histogram of positions with the sources marked, over a map of position and frequency.

use std::ops::Range;

use unpan_analysis::{Analyzer, Field, Source};

use super::canvas::{Align, Canvas, Color, mix};

const WIDTH: usize = 1100;
const HEIGHT: usize = 760;
const COLUMNS: Range<usize> = 64..1065;
const HISTOGRAM_ROWS: Range<usize> = 36..150;
const FIELD_ROWS: Range<usize> = 158..706;
/// Room beyond ±100, so that a hard-panned source is not lost in the frame.
const REACH: f32 = 103.0;
/// From the brightest cell down to black.
const RANGE_DB: f32 = 48.0;

const PAGE: Color = [0x0e, 0x10, 0x16];
const WELL: Color = [0x07, 0x09, 0x0d];
const TEXT: Color = [0xe9, 0xec, 0xf3];
const LABEL: Color = [0xa3, 0xab, 0xbd];
const LEFT: Color = [0x3f, 0xb9, 0xff];
const CENTER: Color = [0xff, 0xb3, 0x40];
const RIGHT: Color = [0xff, 0x5f, 0x9e];

pub fn draw(analyzer: &Analyzer, sources: &[Source]) -> Canvas {
    let mut canvas = Canvas::new(WIDTH, HEIGHT, PAGE);
    draw_field(&mut canvas, analyzer.field());
    draw_histogram(&mut canvas, &analyzer.histogram().smoothed(), sources);
    draw_axes(&mut canvas);
    canvas
}

fn x_of(position: f32) -> usize {
    COLUMNS.start + ((position / REACH + 1.0) / 2.0 * (COLUMNS.len() - 1) as f32).round() as usize
}

fn position_at(x: usize) -> f32 {
    ((x - COLUMNS.start) as f32 / (COLUMNS.len() - 1) as f32 * 2.0 - 1.0) * REACH
}

fn hue(position: f32) -> Color {
    mix(CENTER, if position < 0.0 { LEFT } else { RIGHT }, (position.abs() - 8.0) / 22.0)
}

/// The value at a fractional index among `count`, fading to nothing beyond the ends.
fn interpolate(count: usize, place: f32, value: impl Fn(usize) -> f32) -> f32 {
    let at = |index: f32| if (0.0..count as f32).contains(&index) { value(index as usize) } else { 0.0 };
    let (below, part) = (place.floor(), place - place.floor());
    at(below) * (1.0 - part) + at(below + 1.0) * part
}

/// From values that run from hard left to hard right.
fn at_position(values: &[f32], position: f32) -> f32 {
    let place = (position + 100.0) / 200.0 * (values.len() - 1) as f32;
    interpolate(values.len(), place, |index| values[index])
}

fn draw_field(canvas: &mut Canvas, field: &Field) {
    let rows: Vec<&[f32]> = field.rows().collect();
    let loudest = rows.iter().copied().flatten().copied().fold(f32::MIN_POSITIVE, f32::max);
    let brightness = |power: &f32| (1.0 + 10.0 * (power / loudest).log10() / RANGE_DB).max(0.0);
    let rows: Vec<Vec<f32>> = rows.iter().map(|row| row.iter().map(brightness).collect()).collect();
    for y in FIELD_ROWS {
        let place = (FIELD_ROWS.end - 1 - y) as f32 / (FIELD_ROWS.len() - 1) as f32 * (rows.len() - 1) as f32;
        for x in COLUMNS {
            let position = position_at(x);
            let level = interpolate(rows.len(), place, |row| at_position(&rows[row], position));
            let color = mix(mix(WELL, hue(position), (level / 0.8).powi(2)), TEXT, (level - 0.8) / 0.25);
            canvas.blend(x, y, color, 1.0);
        }
    }
}

fn draw_histogram(canvas: &mut Canvas, weights: &[f32], sources: &[Source]) {
    canvas.fill(COLUMNS, HISTOGRAM_ROWS, WELL, 1.0);
    for source in sources {
        // One pixel in from each side, to part windows that touch.
        let window = x_of(source.mask_left) + 1..x_of(source.mask_right);
        canvas.fill(window, HISTOGRAM_ROWS, hue(source.position), 0.12);
        let label = format!("{}", source.position.round() + 0.0);
        canvas.text(x_of(source.position), HISTOGRAM_ROWS.start - 12, Align::Middle, &label, TEXT);
    }
    let highest = weights.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
    for x in COLUMNS {
        let position = position_at(x);
        // The root keeps a quiet source in sight beside a loud one.
        let height = (at_position(weights, position) / highest).sqrt() * (HISTOGRAM_ROWS.len() - 6) as f32;
        for (above, y) in HISTOGRAM_ROWS.rev().enumerate() {
            canvas.blend(x, y, hue(position), 0.85 * (height - above as f32).min(1.0));
        }
    }
}

fn draw_axes(canvas: &mut Canvas) {
    for position in (-100..=100).step_by(20) {
        let x = x_of(position as f32);
        canvas.fill(x..x + 1, FIELD_ROWS, TEXT, 0.08);
        canvas.text(x, FIELD_ROWS.end + 14, Align::Middle, &position.to_string(), LABEL);
    }
    for (position, caption, color) in
        [(-100.0, "left", LEFT), (0.0, "position", LABEL), (100.0, "right", RIGHT)]
    {
        canvas.text(x_of(position), FIELD_ROWS.end + 36, Align::Middle, caption, color);
    }
    for hz in Field::MARKED_HZ {
        let y = FIELD_ROWS.end - (Field::height_of(hz) * FIELD_ROWS.len() as f32) as usize;
        canvas.fill(COLUMNS, y..y + 1, TEXT, 0.08);
        let label = if hz < 1000.0 { format!("{hz} Hz") } else { format!("{} kHz", hz / 1000.0) };
        canvas.text(COLUMNS.start - 8, y, Align::End, &label, LABEL);
    }
    canvas.text(COLUMNS.start - 8, HISTOGRAM_ROWS.start - 12, Align::End, "sources", LABEL);
}
