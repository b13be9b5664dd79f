//! Symmetric weights along time, for many series at once.

use rayon::prelude::*;

use super::vectorized;

/// Columns summed in registers.
const LANES: usize = 32;
/// Columns copied together, so that memory is read in runs of a kilobyte.
const TILE: usize = 4 * LANES;
/// Output rows in one task.
const ROWS: usize = 128;

/// `weights` run from the centre outwards. `input` has their reach more rows at each end than `output`.
pub(super) fn convolve(weights: &[f64], columns: usize, input: &[f64], output: &mut [f64]) {
    let rows_per_task = ROWS.max(2 * weights.len());
    output.par_chunks_mut(rows_per_task * columns).enumerate().for_each_init(
        Vec::new,
        |tile, (task, output)| {
            let input = &input[task * rows_per_task * columns..]
                [..output.len() + 2 * (weights.len() - 1) * columns];
            vectorized(
                #[inline(always)]
                || convolve_rows(weights, columns, input, output, tile),
            );
        },
    );
}

/// Rows of the input lie far apart, often a power of two, and would evict each other from the cache.
/// So a strip of them is first copied side by side.
#[inline(always)]
fn convolve_rows(
    weights: &[f64],
    columns: usize,
    input: &[f64],
    output: &mut [f64],
    tile: &mut Vec<[f64; LANES]>,
) {
    let (rows, reach) = (input.len() / columns, weights.len() - 1);
    tile.resize(rows * TILE / LANES, [0.0; LANES]);
    for first in (0..columns).step_by(TILE) {
        let last = columns.min(first + TILE);
        for (n, row) in input.chunks_exact(columns).enumerate() {
            for (strip, values) in row[first..last].chunks(LANES).enumerate() {
                copy(values, &mut tile[strip * rows + n]);
            }
        }
        for (n, row) in output.chunks_exact_mut(columns).enumerate() {
            for (strip, values) in row[first..last].chunks_mut(LANES).enumerate() {
                let (before, rest) = tile[strip * rows + n..][..2 * reach + 1].split_at(reach);
                let mut sums = [0.0; LANES];
                for lane in 0..LANES {
                    sums[lane] = weights[0] * rest[0][lane];
                }
                for ((weight, earlier), later) in
                    weights[1..].iter().zip(before.iter().rev()).zip(&rest[1..])
                {
                    for lane in 0..LANES {
                        sums[lane] += weight * (earlier[lane] + later[lane]);
                    }
                }
                copy(&sums, values);
            }
        }
    }
}

/// As much as both hold. A whole strip has a fixed size, and so needs no call.
#[inline(always)]
fn copy(from: &[f64], to: &mut [f64]) {
    let len = from.len().min(to.len());
    match (from.first_chunk::<LANES>(), to.first_chunk_mut()) {
        (Some(from), Some(to)) => *to = *from,
        _ => to[..len].copy_from_slice(&from[..len]),
    }
}
