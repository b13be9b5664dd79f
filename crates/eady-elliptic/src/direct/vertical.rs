//! The eigenfunctions of the operator along the first of three axes.

use std::ops::Range;

use eady_compute::{MulAdd, vectorized_with_mul_add};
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

/// The columns, and the results, whose sums are held in registers while the levels pass. They fill twelve registers of AVX2.
const BLOCK: usize = 16;
const RESULTS: usize = 3;
/// The blocks that are gathered at once. With all their levels, they stay in the first-level cache.
const PANEL: usize = 3;

/// Some columns of one row. A vector that straddles two cache lines would be slow.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub(super) struct Panel([[f64; BLOCK]; PANEL]);

const ZEROS: Panel = Panel([[0.0; BLOCK]; PANEL]);

/// Hands `Σ_k matrix[m, k] × row(k)` to `store(m, first column, sums)`, some columns at a time.
pub(super) fn combine_rows<'a>(
    matrix: &Array2<f64>,
    columns: usize,
    row: impl Fn(usize) -> &'a [f64],
    gathered: &mut Vec<Panel>,
    mut store: impl FnMut(usize, usize, &[f64]),
) {
    let levels = matrix.ncols();
    let weights = matrix.as_slice().expect("the layout is standard");
    gathered.resize(levels, ZEROS);
    let mut sums = [ZEROS; RESULTS];
    for first in (0..columns).step_by(PANEL * BLOCK) {
        let len = (PANEL * BLOCK).min(columns - first);
        for (k, Panel(panel)) in gathered.iter_mut().enumerate() {
            panel.as_flattened_mut()[..len].copy_from_slice(&row(k)[first..first + len]);
        }
        for (m, weights) in (0..).step_by(RESULTS).zip(weights.chunks(RESULTS * levels)) {
            multiply(weights, gathered, len.div_ceil(BLOCK), &mut sums);
            for (n, Panel(sums)) in sums[..weights.len() / levels].iter().enumerate() {
                store(m + n, first, &sums.as_flattened()[..len]);
            }
        }
    }
}

/// Multiplies the first `blocks` of the rows by a matrix of up to [`RESULTS`] rows.
#[inline(never)]
fn multiply(weights: &[f64], rows: &[Panel], blocks: usize, sums: &mut [Panel; RESULTS]) {
    vectorized_with_mul_add(
        #[inline(always)]
        |mul_add| {
            // The last of too few results is summed again.
            let of = |n: usize| &weights[(n * rows.len()).min(weights.len() - rows.len())..];
            let weights = [of(0), of(1), of(2)];
            for block in 0..blocks.min(PANEL) {
                [sums[0].0[block], sums[1].0[block], sums[2].0[block]] =
                    multiply_block(mul_add, weights, rows, block);
            }
        },
    );
}

#[inline(always)]
fn multiply_block(
    mul_add: MulAdd,
    [a, b, c]: [&[f64]; RESULTS],
    rows: &[Panel],
    block: usize,
) -> [[f64; BLOCK]; RESULTS] {
    let mut sums = [[0.0; BLOCK]; RESULTS];
    for (((&a, &b), &c), Panel(row)) in a.iter().zip(b).zip(c).zip(rows) {
        for (column, &value) in row[block].iter().enumerate() {
            sums[0][column] = mul_add.of(a, value, sums[0][column]);
            sums[1][column] = mul_add.of(b, value, sums[1][column]);
            sums[2][column] = mul_add.of(c, value, sums[2][column]);
        }
    }
    sums
}
