//! The product of two matrices, in tiles that stay in registers. Nearly all of a network's time goes here.

use fearless_simd::{f32x16, prelude::*};

use super::Prefetch;

pub const LANES: usize = 16;

/// Rows that start `stride` values apart.
#[derive(Clone, Copy)]
pub struct Matrix<'a> {
    pub values: &'a [f32],
    pub stride: usize,
}

#[inline(always)]
pub fn load<S: Simd>(simd: S, values: &[f32], at: usize) -> f32x16<S> {
    f32x16::from_slice(simd, &values[at..at + LANES])
}

#[inline(always)]
pub fn store<S: Simd>(values: &mut [f32], at: usize, vector: f32x16<S>) {
    vector.store_slice(&mut values[at..at + LANES]);
}

/// Gives `finish` each row, column and vector of a · b, or of aᵀ · b if `TRANSPOSED`. That has a multiple of
/// 8 `rows` and of [`LANES`] `columns`, and each value is a sum of `depth` terms. The strides are such multiples too.
#[inline(always)]
pub fn product<S: Simd, const TRANSPOSED: bool>(
    simd: S,
    a: Matrix,
    b: Matrix,
    [rows, columns, depth]: [usize; 3],
    mut next: Prefetch,
    mut finish: impl FnMut(usize, usize, f32x16<S>),
) {
    next.spread(rows / 4 * columns / LANES);
    // Enough sums in flight to hide the latency of a multiply-add, and no more than there are registers.
    let mut column = 0;
    while column < columns {
        if S::f32s::LEN < LANES {
            strip::<S, 4, 1, TRANSPOSED>(simd, a, b, [rows, column, depth], &mut next, &mut finish);
            column += LANES;
        } else {
            let vectors = ((columns - column) / LANES).min(4);
            match vectors {
                1 => strip::<S, 8, 1, TRANSPOSED>(simd, a, b, [rows, column, depth], &mut next, &mut finish),
                2 => strip::<S, 8, 2, TRANSPOSED>(simd, a, b, [rows, column, depth], &mut next, &mut finish),
                3 => strip::<S, 4, 3, TRANSPOSED>(simd, a, b, [rows, column, depth], &mut next, &mut finish),
                _ => strip::<S, 4, 4, TRANSPOSED>(simd, a, b, [rows, column, depth], &mut next, &mut finish),
            }
            column += vectors * LANES;
        }
    }
}

/// `VECTORS` of every row from `column` on, `ROWS` at a time.
#[inline(always)]
#[expect(
    clippy::needless_range_loop,
    reason = "iterators are not inlined into code for another instruction set"
)]
fn strip<S: Simd, const ROWS: usize, const VECTORS: usize, const TRANSPOSED: bool>(
    simd: S,
    a: Matrix,
    b: Matrix,
    [rows, column, depth]: [usize; 3],
    next: &mut Prefetch,
    finish: &mut impl FnMut(usize, usize, f32x16<S>),
) {
    let zero = f32x16::splat(simd, 0.0);
    for first in (0..rows).step_by(ROWS) {
        for _ in 0..ROWS / 4 * VECTORS {
            next.take_turn(simd);
        }
        let (mut sums, mut in_a, mut in_b) = ([[zero; VECTORS]; ROWS], 0, 0);
        // Slices of one length, so that a term needs only one check of each matrix's bounds.
        let (mut own, mut others) = ([a.values; ROWS], [&[][..]; VECTORS]);
        let (across, count) =
            (a.values[first..].as_chunks::<ROWS>().0, (b.values.len() - column) / LANES + 1 - VECTORS);
        for vector in 0..VECTORS {
            others[vector] = &b.values[column + vector * LANES..].as_chunks::<LANES>().0[..count];
        }
        if !TRANSPOSED {
            for row in 0..ROWS {
                own[row] = &a.values[(first + row) * a.stride..][..depth];
            }
        }
        for term in 0..depth {
            let mut vectors = [zero; VECTORS];
            for vector in 0..VECTORS {
                vectors[vector] = load(simd, &others[vector][in_b], 0);
            }
            for row in 0..ROWS {
                let factor = f32x16::splat(simd, if TRANSPOSED { across[in_a][row] } else { own[row][term] });
                for vector in 0..VECTORS {
                    sums[row][vector] = vectors[vector].mul_add(factor, sums[row][vector]);
                }
            }
            (in_a, in_b) = (in_a + a.stride / ROWS, in_b + b.stride / LANES);
        }
        for row in 0..ROWS {
            for vector in 0..VECTORS {
                finish(first + row, column + vector * LANES, sums[row][vector]);
            }
        }
    }
}
