//! Energy over pan position and log frequency.

use crate::{Bin, fade};

/// A grid of energy. Columns run from position −100 to 100, with one on each end; rows split
/// [`Field::LOWEST_HZ`] to [`Field::HIGHEST_HZ`] into equal intervals of pitch, the lowest first. So pink
/// noise fills all rows alike.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    columns: usize,
    rows: usize,
    bin_hz: f32,
    cells: Vec<f32>,
}

impl Field {
    pub const LOWEST_HZ: f32 = 20.0;
    pub const HIGHEST_HZ: f32 = 20_000.0;
    /// Where a picture draws its grid lines.
    pub const MARKED_HZ: [f32; 8] = [50.0, 100.0, 200.0, 500.0, 1e3, 2e3, 5e3, 1e4];

    /// An empty grid, of at least two columns and one row, for bins that lie `bin_hz` apart.
    pub fn new(columns: usize, rows: usize, bin_hz: f32) -> Self {
        let (columns, rows) = (columns.max(2), rows.max(1));
        Self { columns, rows, bin_hz, cells: vec![0.0; columns * rows] }
    }

    /// How far up the grid a frequency lies: 0 at the bottom, 1 at the top.
    pub fn height_of(frequency_hz: f32) -> f32 {
        (frequency_hz / Self::LOWEST_HZ).ln() / (Self::HIGHEST_HZ / Self::LOWEST_HZ).ln()
    }

    /// The inverse of [`Field::height_of`].
    pub fn frequency_at(height: f32) -> f32 {
        Self::LOWEST_HZ * (Self::HIGHEST_HZ / Self::LOWEST_HZ).powf(height)
    }

    /// Spreads the bin's power over the cells that it covers. A low bin covers many rows.
    pub fn add(&mut self, bin: &Bin) {
        let row_at = |hz: f32| Self::height_of(hz.max(1.0)) * self.rows as f32;
        let center = row_at(bin.frequency_hz);
        // A triangle that reaches the next bin or the next row, whichever is further, leaves no gaps.
        let reach = (row_at(bin.frequency_hz + self.bin_hz) - center).max(1.0);
        let (column, to_next) = bin.between(self.columns);
        let rows = (center - reach) as usize..((center + reach).ceil() as usize).min(self.rows);
        for row in rows {
            let nearness = (1.0 - (row as f32 + 0.5 - center).abs() / reach).max(0.0);
            let power = bin.power * nearness / reach;
            let cell = row * self.columns + column;
            self.cells[cell] += power * (1.0 - to_next);
            self.cells[cell + 1] += power * to_next;
        }
    }

    /// Scales all that was added so far by `factor`.
    pub fn fade(&mut self, factor: f32) {
        fade(&mut self.cells, factor);
    }

    /// The rows, from the lowest frequency up.
    pub fn rows(&self) -> std::slice::ChunksExact<'_, f32> {
        self.cells.chunks_exact(self.columns)
    }
}
