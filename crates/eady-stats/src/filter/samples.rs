//! Symmetric weights along time, for a record whose times are separate arrays.
//!
//! The arrays pass through a tile in the first-level cache, so that each is read once for all the results.

use eady_compute::native::fetch_ahead;
use eady_compute::{Divisible, Slices, for_each_part, task_count, vectorized};

/// Points whose sums stay in registers.
const BLOCK: usize = 32;
/// Values are fetched this many points before they are needed.
const AHEAD: usize = 2 * BLOCK;

/// Filters consecutive times. `weights` run from the centre outwards, and `samples` has their reach more times at each end than
/// `results`. All the arrays have the same length.
pub fn weighted_sums(weights: &[f64], samples: &[&[f64]], results: Vec<&mut [f64]>) {
    let points = results.iter().map(|values| values.len()).sum();
    for_each_part(Slices(results), task_count(points), &|start, mut results| {
        let len = results.units();
        let mut tile = vec![[0.0; BLOCK]; samples.len()];
        vectorized(
            #[inline(always)]
            || {
                for first in (0..len).step_by(BLOCK) {
                    let count = BLOCK.min(len - first);
                    for (block, sample) in tile.iter_mut().zip(samples) {
                        let values = &sample[start + first..];
                        (0..BLOCK).step_by(8).for_each(|line| fetch_ahead(values, AHEAD + line));
                        match values.first_chunk() {
                            Some(whole) => *block = *whole,
                            None => block[..values.len()].copy_from_slice(values),
                        }
                    }
                    for (result, window) in
                        results.0.iter_mut().zip(tile.windows(2 * weights.len() - 1))
                    {
                        let sums = sum_block(weights, window);
                        match result[first..].first_chunk_mut() {
                            Some(whole) => *whole = sums,
                            None => result[first..].copy_from_slice(&sums[..count]),
                        }
                    }
                }
            },
        );
    });
}

#[inline(always)]
fn sum_block(weights: &[f64], window: &[[f64; BLOCK]]) -> [f64; BLOCK] {
    let (earlier, later) = window.split_at(weights.len() - 1);
    let mut sums = later[0];
    sums.iter_mut().for_each(|sum| *sum *= weights[0]);
    for ((weight, earlier), later) in weights[1..].iter().zip(earlier.iter().rev()).zip(&later[1..])
    {
        for point in 0..BLOCK {
            sums[point] += weight * (earlier[point] + later[point]);
        }
    }
    sums
}
