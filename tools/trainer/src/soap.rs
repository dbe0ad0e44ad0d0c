//! The SOAP optimiser (Vyas and others, 2024): Adam in the eigenbasis of each layer's gradients.

/// How much of each running mean is kept at a step.
const MOMENTUM: f32 = 0.95;
const VARIANCE: f32 = 0.99;
/// Steps between updates of the bases.
const REFRESH: i32 = 10;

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

    fn transposed(&self) -> Self {
        let values = (0..self.columns).flat_map(|column| self.rows().map(move |row| row[column])).collect();
        Self { columns: self.rows().len(), values }
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = Self::zero(self.rows().len(), other.columns);
        for (sums, row) in product.values.chunks_exact_mut(other.columns).zip(self.rows()) {
            for (weight, other) in row.iter().zip(other.rows()) {
                crate::sound::add(sums, other, *weight);
            }
        }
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

/// The covariance of the gradient along one axis of a layer, and its eigenvectors as rows.
struct Axis {
    covariance: Matrix,
    basis: Matrix,
}

impl Axis {
    /// One step of subspace iteration. Returns the order that the old vectors were put in.
    fn refresh(&mut self) -> Vec<usize> {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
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
}

impl Soap {
    pub fn new(rows: usize, columns: usize) -> Self {
        let axes = [rows, columns]
            .map(|size| Axis { covariance: Matrix::zero(size, size), basis: Matrix::identity(size) });
        Self { axes, momentum: Matrix::zero(rows, columns), variance: Matrix::zero(rows, columns), steps: 0 }
    }

    pub fn step(&mut self, weights: &mut [f32], gradient: &[f32], rate: f32, decay: f32) {
        self.steps += 1;
        let gradient = Matrix { columns: self.momentum.columns, values: gradient.to_vec() };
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
        for (weight, update) in weights.iter_mut().zip(&update.values) {
            *weight -= rate * (update + decay * *weight);
        }

        let transposed = gradient.transposed();
        left.covariance.blend(&gradient.times(&transposed), VARIANCE);
        right.covariance.blend(&transposed.times(&gradient), VARIANCE);
        if self.steps < REFRESH || self.steps % REFRESH == 0 {
            let by_rows = self.variance.with_rows_in(&left.refresh());
            self.variance = by_rows.transposed().with_rows_in(&right.refresh()).transposed();
        }
    }
}
