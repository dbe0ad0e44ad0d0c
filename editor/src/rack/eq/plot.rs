//! An equaliser graph's axes, and the curves on them.

use std::mem;

use egui::{Align2, Id, Painter, Pos2, Rect, Role, Sense, Ui, WidgetInfo, pos2, remap};
use unpan_analysis::Field;
use unpan_engine::EqBand;

use super::band::response_db;
use crate::rack::graph;
use crate::theme::{self, Type};
use crate::widgets::words;

/// The graph reaches this much further than its range, which leaves room for a handle at the range's end.
const HEADROOM: f32 = 7.0 / 6.0;
const CURVE_POINTS: usize = 401;

#[derive(Clone, Copy)]
pub struct Plot {
    pub rect: Rect,
    /// The gain at the top edge.
    edge_db: f32,
}

impl Plot {
    pub fn new(rect: Rect, range_db: f32) -> Self {
        Self { rect, edge_db: HEADROOM * range_db }
    }

    pub fn x(self, hz: f32) -> f32 {
        graph::x_of(self.rect, hz)
    }

    pub fn hz(self, x: f32) -> f32 {
        graph::hz_at(self.rect, x)
    }

    pub fn y(self, db: f32) -> f32 {
        remap(db, self.edge_db..=-self.edge_db, self.rect.y_range())
    }

    pub fn db(self, y: f32) -> f32 {
        remap(y, self.rect.y_range(), self.edge_db..=-self.edge_db)
    }

    /// Lies under the handles. Returns whether the pointer is on it, and where it was double-clicked.
    pub fn background(self, ui: &Ui, name: &str) -> (bool, Option<Pos2>) {
        let response = ui.interact(self.rect, Id::unique(name), Sense::CLICK);
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, name));
        let is_clicked = response.clicked();
        // The first click of two may have been for a button or a menu that has gone since.
        let had_last_click = ui.input(|input| input.pointer.any_click())
            && ui.data_mut(|data| mem::replace(data.get_temp_mut_or_default(response.id), is_clicked));
        (
            response.hovered(),
            response.interact_pointer_pos().filter(|_| had_last_click && response.double_clicked()),
        )
    }

    pub fn shows(self, db: f32) -> bool {
        db.abs() <= self.edge_db
    }

    /// A line for each gain, with a label that ends at `label_x`.
    pub fn gain_grid(self, painter: &Painter, gains_db: &[f32], label_x: f32) {
        for db in gains_db {
            let y = painter.round_to_pixel_center(self.y(*db));
            painter.hline(self.rect.x_range(), y, (1.0, theme::GRID));
            let text = if *db == 0.0 { "0".to_owned() } else { words::with_minus(&format!("{db:+}")) };
            Type::Tiny.at(painter, pos2(label_x, y), Align2::RIGHT_CENTER, &text, theme::FAINT);
        }
    }
}

/// A response, which is worked out again only when its bands change.
#[derive(Default)]
pub struct Curve {
    bands: Vec<EqBand>,
    sample_rate: f32,
    /// The way across in 0…1, and the gain in dB.
    gains: Vec<(f32, f32)>,
}

impl Curve {
    pub fn points(&mut self, plot: Plot, bands: &[EqBand], sample_rate: f32) -> Vec<Pos2> {
        if self.bands != bands || self.sample_rate != sample_rate {
            // With each band's own frequency, so that a narrow peak keeps its height as it moves.
            let even = (0..CURVE_POINTS).map(|point| point as f32 / (CURVE_POINTS - 1) as f32);
            let places = even.chain(bands.iter().map(|band| Field::height_of(band.freq_hz)));
            self.gains = places
                .map(|across| (across, response_db(bands, Field::frequency_at(across), sample_rate)))
                .collect();
            self.gains.sort_by(|a, b| a.0.total_cmp(&b.0));
            self.gains.dedup_by(|a, b| a.0 - b.0 < 1e-4);
            (self.bands, self.sample_rate) = (bands.to_vec(), sample_rate);
        }
        let point = |(across, db): &(f32, f32)| {
            pos2(
                egui::lerp(plot.rect.x_range(), *across),
                plot.y(db.clamp(-2.0 * plot.edge_db, 2.0 * plot.edge_db)),
            )
        };
        self.gains.iter().map(point).collect()
    }
}
