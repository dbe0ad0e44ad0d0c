//! The SOAP optimiser (Vyas and others, 2024): Adam in the eigenbasis of each layer's gradients.

use fearless_simd::{Level, dispatch};
use unpan_learned::network::Prefetch;
use unpan_learned::network::product::{self, LANES};

use super::network_gradient::{add_product, transpose};

/// How much of each running mean is kept at a step.
const MOMENTUM: f32 = 0.95;
const VARIANCE: f32 = 0.99;
/// Steps between updates of the bases.
const REFRESH: i32 = 30;

/// Both of its sizes are multiples of [`LANES`].
#[derive(Clone)]
struct Matrix {
    columns: usize,
    values: Vec<f32>,
}

impl Matrix {
    fn zero(rows: usize, columns: usize) -> Self {
        Self { columns, values: vec![0.0; rows * columns] }
    }

    fn identity(size: usize) -> Self {
        Self {
            columns: size,
            values: (0..size * size).map(|index| f32::from(index % (size + 1) == 0)).collect(),
        }
    }

    fn rows(&self) -> std::slice::ChunksExact<'_, f32> {
        self.values.chunks_exact(self.columns)
    }

    fn view(&self) -> product::Matrix<'_> {
        product::Matrix { values: &self.values, stride: self.columns }
    }

    fn transposed(&self) -> Self {
        let (rows, mut transposed) = (self.rows().len(), Self::zero(self.columns, self.rows().len()));
        dispatch!(Level::new(), simd => transpose(simd, &mut transposed.values, self.view(), [rows, self.columns]));
        transposed
    }

    fn times(&self, other: &Self) -> Self {
        let sizes = [self.rows().len(), other.columns, self.columns];
        let mut product = Self::zero(sizes[0], sizes[1]);
        dispatch!(Level::new(), simd => add_product::<_, false>(simd, &mut product.values, sizes[1], self.view(), other.view(), sizes, Prefetch::default()));
        product
    }

    fn with_rows_in(&self, order: &[usize]) -> Self {
        let values = order
            .iter()
            .flat_map(|row| &self.values[row * self.columns..][..self.columns])
            .copied()
            .collect();
        Self { columns: self.columns, values }
    }

    fn blend(&mut self, new: &Self, keep: f32) {
        self.values
            .iter_mut()
            .zip(&new.values)
            .for_each(|(old, new)| *old = keep * *old + (1.0 - keep) * new);
    }
}

/// In an order that vectorises.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest), mut lanes) = (a.as_chunks::<8>(), b.as_chunks::<8>(), [0.0; 8]);
    for (a, b) in a.iter().zip(b) {
        lanes.iter_mut().zip(a.iter().zip(b)).for_each(|(lane, (a, b))| *lane += a * b);
    }
    lanes.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}

/// The covariance of the gradient along one axis of a layer, and its eigenvectors as rows.
struct Axis {
    covariance: Matrix,
    basis: Matrix,
}

impl Axis {
    /// One step of subspace iteration. Returns the order that the old vectors were put in.
    fn refresh(&mut self) -> Vec<usize> {
        let widen = |matrix: &Matrix| -> Vec<Vec<f64>> {
            matrix.rows().map(|row| row.iter().map(|&x| x.into()).collect()).collect()
        };
        let (old, grown) = (widen(&self.basis), widen(&self.basis.times(&self.covariance)));
        let eigenvalues: Vec<f64> = old.iter().zip(&grown).map(|(a, b)| dot(a, b)).collect();
        let mut order: Vec<usize> = (0..old.len()).collect();
        order.sort_by(|&a, &b| eigenvalues[b].total_cmp(&eigenvalues[a]));

        // The shift keeps directions with no gradient at all from vanishing.
        let shift = 1e-6 * eigenvalues[order[0]] + 1e-30;
        let mut basis: Vec<Vec<f64>> = Vec::new();
        for &index in &order {
            let mut vector: Vec<f64> =
                grown[index].iter().zip(&old[index]).map(|(a, b)| a + shift * b).collect();
            for earlier in &basis {
                let overlap = dot(&vector, earlier);
                vector.iter_mut().zip(earlier).for_each(|(x, earlier)| *x -= overlap * earlier);
            }
            let length = dot(&vector, &vector).sqrt();
            basis.push(vector.iter().map(|x| x / length).collect());
        }
        self.basis.values =
            basis.iter().flatten().map(|&x| if x.abs() < 1e-9 { 0.0 } else { x as f32 }).collect();
        order
    }
}

/// Optimises one matrix of weights.
pub struct Soap {
    axes: [Axis; 2],
    momentum: Matrix,
    /// In the eigenbasis.
    variance: Matrix,
    steps: i32,
    /// Of the weights, without the padding.
    columns: usize,
}

impl Soap {
    pub fn new(rows: usize, own_columns: usize) -> Self {
        let [rows, columns] = [rows, own_columns].map(|size| size.next_multiple_of(LANES));
        let axes = [rows, columns]
            .map(|size| Axis { covariance: Matrix::zero(size, size), basis: Matrix::identity(size) });
        Self {
            axes,
            momentum: Matrix::zero(rows, columns),
            variance: Matrix::zero(rows, columns),
            steps: 0,
            columns: own_columns,
        }
    }

    pub fn step(&mut self, weights: &mut [f32], gradient: &[f32], rate: f32, decay: f32) {
        self.steps += 1;
        let (rows, mut gradient) =
            (gradient.chunks(self.columns), Matrix::zero(self.momentum.rows().len(), self.momentum.columns));
        gradient
            .values
            .chunks_mut(gradient.columns)
            .zip(rows)
            .for_each(|(padded, row)| padded[..row.len()].copy_from_slice(row));
        self.momentum.blend(&gradient, MOMENTUM);
        let [left, right] = &mut self.axes;
        let right_inverse = right.basis.transposed();
        let [mut squares, mut update] =
            [&gradient, &self.momentum].map(|x| left.basis.times(x).times(&right_inverse));
        squares.values.iter_mut().for_each(|x| *x *= *x);
        self.variance.blend(&squares, VARIANCE);

        let unbias = (1.0 - VARIANCE.powi(self.steps)).sqrt() / (1.0 - MOMENTUM.powi(self.steps));
        for (update, variance) in update.values.iter_mut().zip(&self.variance.values) {
            *update = (unbias * *update / (variance.sqrt() + 1e-9)).clamp(-3.0, 3.0);
        }
        let update = left.basis.transposed().times(&update).times(&right.basis);
        for (weights, update) in weights.chunks_mut(self.columns).zip(update.rows()) {
            weights
                .iter_mut()
                .zip(update)
                .for_each(|(weight, update)| *weight -= rate * (update + decay * *weight));
        }

        let transposed = gradient.transposed();
        left.covariance.blend(&gradient.times(&transposed), VARIANCE);
        right.covariance.blend(&transposed.times(&gradient), VARIANCE);
        if self.steps < 10 || self.steps % REFRESH == 0 {
            let by_rows = self.variance.with_rows_in(&left.refresh());
            self.variance = by_rows.transposed().with_rows_in(&right.refresh()).transposed();
        }
    }
}
