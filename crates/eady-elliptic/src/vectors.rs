//! Arithmetic on whole vectors. Sums follow one fixed tree, whatever the number of threads.

use eady_grid::internal::{POINTS_PER_TASK, for_each_row, vectorized, worth_threads};

const LANES: usize = 16;

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    if a.len() > POINTS_PER_TASK {
        let ((a0, a1), (b0, b1)) = (a.split_at(a.len() / 2), b.split_at(a.len() / 2));
        let (lower, upper) = if worth_threads(a.len()) {
            rayon::join(|| dot(a0, b0), || dot(a1, b1))
        } else {
            (dot(a0, b0), dot(a1, b1))
        };
        return lower + upper;
    }
    vectorized(
        #[inline(always)]
        || {
            let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
            let mut sums = [0.0; LANES];
            for (a, b) in a.iter().zip(b) {
                for lane in 0..LANES {
                    sums[lane] += a[lane] * b[lane];
                }
            }
            sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
        },
    )
}

pub(crate) fn norm(values: &[f64]) -> f64 {
    dot(values, values).sqrt()
}

/// `target = formula(target, other)` at every point.
pub(crate) fn update(target: &mut [f64], other: &[f64], formula: impl Fn(f64, f64) -> f64 + Sync) {
    for_each_row(
        target,
        POINTS_PER_TASK,
        #[inline(always)]
        |chunk, target| {
            for (target, &other) in target.iter_mut().zip(&other[chunk * POINTS_PER_TASK..]) {
                *target = formula(*target, other);
            }
        },
    );
}
