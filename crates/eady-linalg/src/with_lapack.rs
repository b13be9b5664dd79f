//! Decompositions by LAPACK.

use ndarray::{Array1, Array2, ArrayView2, ShapeBuilder};
use ndarray_linalg::{Eig, Eigh, JobSvd, Lapack, SVDDC, UPLO};
use num_complex::Complex64;

use crate::{LinalgError, Scalar, Svd};

/// Given a row-major Hermitian matrix, `ndarray-linalg` returns conjugated eigenvectors.
fn column_major<T: Scalar>(matrix: ArrayView2<'_, T>) -> Array2<T> {
    Array2::from_shape_fn(matrix.raw_dim().f(), |index| matrix[index])
}

/// Eigenvalues in rising order.
pub(crate) fn hermitian_eigen<T: Scalar + Lapack<Real = f64>>(
    matrix: ArrayView2<'_, T>,
) -> Result<(Array1<f64>, Array2<T>), LinalgError> {
    column_major(matrix).eigh(UPLO::Lower).map_err(|_| LinalgError::NotConverged)
}

pub(crate) fn eigen(
    matrix: ArrayView2<'_, Complex64>,
) -> Result<(Array1<Complex64>, Array2<Complex64>), LinalgError> {
    column_major(matrix).eig().map_err(|_| LinalgError::NotConverged)
}

pub(crate) fn svd<T: Scalar + Lapack<Real = f64>>(
    matrix: ArrayView2<'_, T>,
) -> Result<Svd<T>, LinalgError> {
    match column_major(matrix).svddc(JobSvd::Some) {
        Ok((Some(u), s, Some(adjoint))) => Ok(Svd { u, s, v: adjoint.t().mapv(Scalar::conjugate) }),
        _ => Err(LinalgError::NotConverged),
    }
}
