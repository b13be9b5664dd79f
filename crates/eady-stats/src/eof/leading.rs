//! The leading eigenpairs of a positive operator that is only ever applied to a few vectors.
//!
//! A basis grows by the residuals of its best approximations, which makes it a block Krylov space.
//! Vectors are rows.

use eady_linalg::{Scalar, hermitian_eigen, product};
use ndarray::{Array1, Array2, ArrayRef2, Axis, s};

use crate::StatsError;

const MAX_PASSES: usize = 500;
/// Vectors followed beyond those wanted, so that the last wanted ones converge as fast as the first.
const SPARE: usize = 6;
/// The blocks after which the basis is cut back to the best three.
const MAX_BLOCKS: usize = 16;

pub(super) struct Leading<T> {
    pub values: Array1<f64>,
    pub vectors: Array2<T>,
    /// The largest `|A v − λ v|`, over the first `λ`.
    pub residual: f64,
}

pub(super) fn length<T: Scalar>(vector: &ndarray::ArrayRef1<T>) -> f64 {
    vector.iter().map(|entry| entry.to_complex().norm_sqr()).sum::<f64>().sqrt()
}

/// `[m, n]` is the inner product of `a[m]` with `b[n]`, conjugate in `a`.
fn inner_products<T: Scalar>(a: &ArrayRef2<T>, b: &ArrayRef2<T>) -> Result<Array2<T>, StatsError> {
    Ok(product(&a.mapv(T::conjugate), &b.t())?)
}

pub(super) fn leading<T: Scalar>(
    size: usize,
    count: usize,
    tolerance: f64,
    apply: impl Fn(&Array2<T>) -> Result<Array2<T>, StatsError>,
) -> Result<Leading<T>, StatsError> {
    let block = (count + SPARE).min(size);
    let mut basis = Array2::zeros([0, size]);
    let mut images = Array2::zeros([0, size]);
    let mut projected = Array2::zeros([0, 0]);
    let mut directions = start(block, size);
    let mut residual = f64::INFINITY;
    for _ in 0..MAX_PASSES {
        let old = basis.nrows();
        let added = orthonormal_to(&basis, directions)?;
        if added.is_empty() {
            break;
        }
        basis.append(Axis(0), added.view()).expect("the lengths agree");
        images.append(Axis(0), apply(&added)?.view()).expect("the lengths agree");
        // Only the lower triangle is needed.
        let mut grown = Array2::zeros([basis.nrows(); 2]);
        grown.slice_mut(s![..old, ..old]).assign(&projected);
        grown.slice_mut(s![old.., ..]).assign(&inner_products(&added, &images)?);
        projected = grown;

        let (values, weights) = hermitian_eigen(&projected)?;
        let best = |count: usize, rows: &Array2<T>| {
            product(&weights.slice(s![.., ..count.min(rows.nrows())]).t(), rows)
        };
        let vectors = best(block, &basis)?;
        let mut errors = best(block, &images)?;
        errors
            .rows_mut()
            .into_iter()
            .zip(vectors.rows())
            .zip(&values)
            .for_each(|((mut error, vector), &value)| error.scaled_add((-value).into(), &vector));
        let sizes: Vec<f64> = errors
            .rows()
            .into_iter()
            .map(|error| length(&error) / values[0].max(f64::MIN_POSITIVE))
            .collect();
        residual = sizes.iter().take(count).copied().fold(0.0, f64::max);
        if residual <= tolerance && vectors.nrows() >= count {
            return Ok(Leading {
                values: values.slice(s![..count]).to_owned(),
                vectors: vectors.slice_move(s![..count, ..]),
                residual,
            });
        }
        directions = errors.select(
            Axis(0),
            &(0..sizes.len()).filter(|&n| sizes[n] > tolerance).collect::<Vec<_>>(),
        );
        if basis.nrows() >= MAX_BLOCKS * block {
            (basis, images) = (best(3 * block, &basis)?, best(3 * block, &images)?);
            projected = Array2::from_diag(&values.slice(s![..3 * block]).mapv(T::from));
        }
    }
    Err(StatsError::NotConverged { residual })
}

/// Vectors with no structure, and the same at every run.
fn start<T: Scalar>(count: usize, size: usize) -> Array2<T> {
    let mut state = 0x2545_f491_4f6c_dd1d_u64;
    Array2::from_shape_simple_fn([count, size], || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        T::from((state >> 11) as f64 / (1u64 << 53) as f64 - 0.5)
    })
}

/// What `directions` add to the span of `basis`, as orthonormal rows.
fn orthonormal_to<T: Scalar>(
    basis: &Array2<T>,
    mut directions: Array2<T>,
) -> Result<Array2<T>, StatsError> {
    // The second round removes what rounding left of the first.
    for least in [1e-12, 0.1] {
        let before: Vec<f64> =
            directions.rows().into_iter().map(|direction| length(&direction)).collect();
        if !basis.is_empty() && !directions.is_empty() {
            directions -= &product(&inner_products(&directions, basis)?.mapv(T::conjugate), basis)?;
        }
        let mut kept = Array2::zeros([0, basis.ncols()]);
        for (mut direction, before) in directions.rows_mut().into_iter().zip(before) {
            for earlier in kept.rows() {
                let overlap = direction
                    .iter()
                    .zip(earlier)
                    .fold(T::zero(), |sum, (&own, &other)| sum + T::conjugate(other) * own);
                direction.scaled_add(overlap * -1.0, &earlier);
            }
            let left = length(&direction);
            if left > least * before {
                kept.push_row(direction.mapv(|entry| entry * left.recip()).view())
                    .expect("the lengths agree");
            }
        }
        directions = kept;
    }
    Ok(directions)
}
