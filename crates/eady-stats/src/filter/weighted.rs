//! Symmetric weights along time, for many series at once.
//!
//! Rows of the input lie far apart, often a power of two, and would evict each other from the cache. So they pass through a
//! tile, in which each vector of columns has its times side by side. Every width of vector gives the same bits.

use eady_compute::native::{Simd, WithSimd, dispatch, fetch_ahead};
use rayon::prelude::*;

/// Columns in the tile: a page of each row.
const TILE: usize = 512;
/// Output rows whose sums stay in registers, and pairs of rows added at once. Between them they reuse each value loaded.
const BLOCK: usize = 8;
const PAIRS: usize = 4;
/// Output rows between two shifts of the tile, and in one task.
const ROWS: usize = 64;
const ROWS_PER_TASK: usize = 8 * ROWS;

/// `weights` run from the centre outwards. `input` has their reach more rows at each end than `output`.
pub(super) fn convolve(weights: &[f64], columns: usize, input: &[f64], output: &mut [f64]) {
    let rows_per_task = ROWS_PER_TASK.max(2 * weights.len());
    output.par_chunks_mut(rows_per_task * columns).enumerate().for_each(|(task, output)| {
        let input = &input[task * rows_per_task * columns..]
            [..output.len() + 2 * (weights.len() - 1) * columns];
        dispatch(Task { weights, columns, input, output });
    });
}

struct Task<'a> {
    weights: &'a [f64],
    columns: usize,
    input: &'a [f64],
    output: &'a mut [f64],
}

impl WithSimd for Task<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { weights, columns, input, output } = self;
        let overlap = 2 * (weights.len() - 1);
        // An odd height spreads the columns over the sets of the cache.
        let height = (overlap + ROWS) | 1;
        let mut tile =
            vec![simd.splat_f64s(0.0); height * TILE.min(columns).div_ceil(S::F64_LANES)];
        for first in (0..columns).step_by(TILE) {
            let span = first..columns.min(first + TILE);
            let mut rows = input.chunks_exact(columns).map(|row| &row[span.clone()]);
            for (index, row) in rows.by_ref().take(overlap).enumerate() {
                gather(simd, row, &mut tile[index..], height);
            }
            for (block, output) in output.chunks_mut(BLOCK * columns).enumerate() {
                let start = block * BLOCK % ROWS;
                if start == 0 && block > 0 {
                    for series in tile.chunks_exact_mut(height) {
                        series.copy_within(ROWS..ROWS + overlap, 0);
                    }
                }
                for (index, row) in rows.by_ref().take(BLOCK).enumerate() {
                    gather(simd, row, &mut tile[start + overlap + index..], height);
                }
                let starts = span.clone().step_by(S::F64_LANES);
                for (series, column) in tile.chunks_exact(height).zip(starts) {
                    for row in 0..BLOCK {
                        fetch_ahead(
                            input,
                            ((block + 1) * BLOCK + overlap + row) * columns + column,
                        );
                    }
                    let sums = filter_block(simd, weights, &series[start..]);
                    scatter(simd, sums, output, column, columns);
                }
            }
        }
    }
}

#[inline(always)]
fn gather<S: Simd>(simd: S, row: &[f64], tile: &mut [S::f64s], height: usize) {
    let (whole, rest) = S::as_simd_f64s(row);
    for (index, values) in whole.iter().enumerate() {
        tile[index * height] = *values;
    }
    if !rest.is_empty() {
        tile[whole.len() * height] = simd.partial_load_f64s(rest);
    }
}

#[inline(always)]
fn scatter<S: Simd>(
    simd: S,
    sums: [S::f64s; BLOCK],
    output: &mut [f64],
    column: usize,
    columns: usize,
) {
    if column + S::F64_LANES <= columns && output.len() == BLOCK * columns {
        for (row, sums) in sums.into_iter().enumerate() {
            S::as_mut_simd_f64s(&mut output[row * columns + column..][..S::F64_LANES]).0[0] = sums;
        }
    } else {
        for (row, sums) in output.chunks_exact_mut(columns).zip(sums) {
            simd.partial_store_f64s(&mut row[column..columns.min(column + S::F64_LANES)], sums);
        }
    }
}

#[inline(always)]
fn filter_block<S: Simd>(simd: S, weights: &[f64], series: &[S::f64s]) -> [S::f64s; BLOCK] {
    let reach = weights.len() - 1;
    let (groups, rest) = weights[1..].as_chunks::<PAIRS>();
    let mut sums = [simd.splat_f64s(weights[0]); BLOCK];
    for (sum, centre) in sums.iter_mut().zip(&series[reach..][..BLOCK]) {
        *sum = simd.mul_f64s(*sum, *centre);
    }
    for (n, group) in groups.iter().enumerate() {
        add_pairs(simd, group, series, [reach, 1 + n * PAIRS], &mut sums);
    }
    for (n, weight) in rest.iter().enumerate() {
        add_pairs(simd, &[*weight], series, [reach, 1 + groups.len() * PAIRS + n], &mut sums);
    }
    sums
}

/// Adds `K` weighted pairs to each sum, from `distance` on to each side of its own time. The time of the first sum is
/// `middle`.
#[inline(always)]
fn add_pairs<S: Simd, const K: usize>(
    simd: S,
    weights: &[f64; K],
    series: &[S::f64s],
    [middle, distance]: [usize; 2],
    sums: &mut [S::f64s; BLOCK],
) {
    let earlier = &series[middle + 1 - distance - K..][..BLOCK + K - 1];
    let later = &series[middle + distance..][..BLOCK + K - 1];
    for k in 0..K {
        let weight = simd.splat_f64s(weights[k]);
        for row in 0..BLOCK {
            let pair = simd.add_f64s(earlier[row + K - 1 - k], later[row + k]);
            sums[row] = simd.add_f64s(sums[row], simd.mul_f64s(weight, pair));
        }
    }
}
