//! The eigenfunctions of the operator along the first of three axes.

use std::ops::Range;

use eady_compute::vectorized;
use ndarray::Array2;

/// Solutions of `K v = μ M v` on the free levels, scaled so that `Vᵀ M V = 1`.
#[derive(Debug, Clone)]
pub(super) struct VerticalModes {
    pub eigenvalues: Vec<f64>,
    /// `Vᵀ` and `V`, with zeros for the fixed levels.
    pub analysis: Array2<f64>,
    pub synthesis: Array2<f64>,
}

impl VerticalModes {
    /// `links` and `mass` cover all levels, and the last link leads back to the first level.
    pub fn new(links: &[f64], mass: &[f64], free: Range<usize>) -> Self {
        let levels = links.len();
        let count = free.len();
        let mut stiffness = Array2::<f64>::zeros([levels; 2]);
        for (k, &link) in links.iter().enumerate() {
            let next = (k + 1) % levels;
            for (entry, sign) in
                [([k, k], 1.0), ([next, next], 1.0), ([k, next], -1.0), ([next, k], -1.0)]
            {
                stiffness[entry] += sign * link;
            }
        }
        let root = |k: usize| mass[free.start + k].sqrt();
        let scaled = Array2::from_shape_fn([count; 2], |(k, l)| {
            stiffness[[free.start + k, free.start + l]] / (root(k) * root(l))
        });
        let (mut eigenvalues, vectors) = jacobi(scaled);
        if count == levels {
            // With no fixed level, constants have the eigenvalue zero, not one near it.
            *eigenvalues.iter_mut().min_by(|a, b| a.total_cmp(b)).expect("there is a level") = 0.0;
        }
        let entry = |(mode, k): (usize, usize)| {
            if free.contains(&k) {
                vectors[[mode, k - free.start]] / root(k - free.start)
            } else {
                0.0
            }
        };
        let analysis = Array2::from_shape_fn([count, levels], entry);
        Self { eigenvalues, synthesis: analysis.t().as_standard_layout().into_owned(), analysis }
    }
}

/// The eigenvalues of a symmetric matrix and its eigenvectors as rows, by cyclic Jacobi rotations.
/// They keep small eigenvalues accurate when the levels differ in scale by many powers of ten.
fn jacobi(mut matrix: Array2<f64>) -> (Vec<f64>, Array2<f64>) {
    let n = matrix.nrows();
    let mut vectors = Array2::eye(n);
    // Convergence is quadratic and takes about ten sweeps.
    for _ in 0..60 {
        let mut rotated = false;
        for (p, q) in (0..n).flat_map(|p| (p + 1..n).map(move |q| (p, q))) {
            let pp = matrix[[p, p]];
            let pq = matrix[[p, q]];
            let qq = matrix[[q, q]];
            if pq.abs() <= f64::EPSILON * pp.abs().sqrt() * qq.abs().sqrt() {
                continue;
            }
            let cotangent = (qq - pp) / (2.0 * pq);
            let tangent = cotangent.signum() / (cotangent.abs() + cotangent.hypot(1.0));
            let cos = tangent.hypot(1.0).recip();
            let rotate = |array: &mut Array2<f64>, a: [usize; 2], b: [usize; 2]| {
                (array[a], array[b]) =
                    (cos * (array[a] - tangent * array[b]), cos * (tangent * array[a] + array[b]));
            };
            (0..n).for_each(|k| rotate(&mut matrix, [p, k], [q, k]));
            (0..n).for_each(|k| rotate(&mut matrix, [k, p], [k, q]));
            (0..n).for_each(|k| rotate(&mut vectors, [p, k], [q, k]));
            (matrix[[p, q]], matrix[[q, p]], rotated) = (0.0, 0.0, true);
        }
        if !rotated {
            break;
        }
    }
    (matrix.diag().to_vec(), vectors)
}

/// Columns held in registers while the levels are summed, for each of two results.
const BLOCK: usize = 16;

/// They pass through the stack, where a vector that straddles two cache lines is slow to store.
#[repr(align(64))]
struct Sums([f64; BLOCK]);

/// Hands `Σ_k matrix[m, k] × row(k)` to `store(m, first column, sums)`, a block at a time.
pub(super) fn combine_rows<'a>(
    matrix: &Array2<f64>,
    columns: usize,
    row: impl Fn(usize) -> &'a [f64],
    gathered: &mut Vec<[f64; BLOCK]>,
    mut store: impl FnMut(usize, usize, &[f64]),
) {
    gathered.resize(matrix.ncols(), [0.0; BLOCK]);
    vectorized(
        #[inline(always)]
        || {
            for first in (0..columns).step_by(BLOCK) {
                let len = BLOCK.min(columns - first);
                for (k, block) in gathered.iter_mut().enumerate() {
                    match row(k)[first..first + len].as_array() {
                        Some(whole) => *block = *whole,
                        None => block[..len].copy_from_slice(&row(k)[first..first + len]),
                    }
                }
                let weights = matrix.as_slice().expect("the layout is standard");
                let levels = gathered.len();
                for (pair, weights) in weights.chunks(2 * levels).enumerate() {
                    let Sums(sums) = &mut Sums([0.0; BLOCK]);
                    let Sums(next_sums) = &mut Sums([0.0; BLOCK]);
                    // A last result that is alone is summed twice.
                    let next_weights = &weights[weights.len() - levels..];
                    for ((weight, next), block) in weights.iter().zip(next_weights).zip(&*gathered)
                    {
                        for column in 0..BLOCK {
                            sums[column] += weight * block[column];
                            next_sums[column] += next * block[column];
                        }
                    }
                    // With a length that is known, the sums go straight from their registers.
                    let mut keep = |m: usize, sums: &[f64; BLOCK]| match len {
                        BLOCK => store(m, first, sums),
                        _ => store(m, first, &sums[..len]),
                    };
                    keep(2 * pair, sums);
                    if weights.len() > levels {
                        keep(2 * pair + 1, next_sums);
                    }
                }
            }
        },
    );
}

/// The working memory of [`combine_rows`].
pub(super) type Gathered = Vec<[f64; BLOCK]>;
