//! The public operations, which check their matrices and order their results.

use ndarray::{Array1, Array2, ArrayRef2, Axis};
use num_complex::Complex64;

use crate::{LinalgError, Scalar, Svd, backend, balance};

/// The eigenvalues of a symmetric or Hermitian matrix in falling order, and its orthonormal
/// eigenvectors as columns. Only the lower triangle is used.
///
/// # Errors
///
/// Fails if the matrix is empty or not square, if any entry is not finite, or if the iteration does not converge.
#[doc(alias = "eigh")]
pub fn hermitian_eigen<T: Scalar>(
    matrix: &ArrayRef2<T>,
) -> Result<(Array1<f64>, Array2<T>), LinalgError> {
    check(matrix, true)?;
    let (mut values, mut vectors) = T::hermitian_eigen(matrix.view())?;
    values.invert_axis(Axis(0));
    vectors.invert_axis(Axis(1));
    Ok((values.as_standard_layout().into_owned(), vectors.as_standard_layout().into_owned()))
}

/// The eigenvalues of any square matrix by falling real part, and its right eigenvectors as columns
/// of unit length. The matrix is balanced first, so its variables may differ widely in scale.
///
/// ```
/// let (values, _) = eady_linalg::eigen(&ndarray::array![[0.0, 4e9], [-1e-9, 0.0]])?;
/// assert!((values[0].im.abs() - 2.0).abs() < 1e-14);
/// # Ok::<(), eady_linalg::LinalgError>(())
/// ```
///
/// # Errors
///
/// Fails if the matrix is empty or not square, if any entry is not finite, or if the iteration does not converge.
#[doc(alias = "eig")]
pub fn eigen<T: Scalar>(
    matrix: &ArrayRef2<T>,
) -> Result<(Array1<Complex64>, Array2<Complex64>), LinalgError> {
    check(matrix, true)?;
    let mut balanced = matrix.mapv(T::to_complex);
    let scales = balance::balance(&mut balanced);
    let (values, mut vectors) = backend::eigen(balanced.view())?;
    for mut vector in vectors.columns_mut() {
        vector.iter_mut().zip(&scales).for_each(|(entry, scale)| *entry *= scale);
        let length = vector.fold(0.0, |length: f64, entry| length.hypot(entry.norm()));
        vector.mapv_inplace(|entry| entry / length);
    }
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[b].re.total_cmp(&values[a].re));
    Ok((values.select(Axis(0), &order), vectors.select(Axis(1), &order)))
}

/// The thin singular value decomposition of a matrix.
///
/// # Errors
///
/// Fails if the matrix is empty, if any entry is not finite, or if the iteration does not converge.
pub fn svd<T: Scalar>(matrix: &ArrayRef2<T>) -> Result<Svd<T>, LinalgError> {
    check(matrix, false)?;
    T::svd(matrix.view())
}

/// The matrix product `A B`. A large product runs on threads, and the result does not depend on their number.
/// Transposed views cost nothing.
///
/// # Errors
///
/// Fails unless `b` has one row for each column of `a`.
#[doc(alias("matmul", "gemm", "dot"))]
pub fn product<T: Scalar>(a: &ArrayRef2<T>, b: &ArrayRef2<T>) -> Result<Array2<T>, LinalgError> {
    if a.ncols() != b.nrows() {
        return Err(LinalgError::Shape {
            shape: b.dim().into(),
            requirement: "have a row for each column of the one before it",
        });
    }
    Ok(T::product(a.view(), b.view()))
}

fn check<T: Scalar>(matrix: &ArrayRef2<T>, square: bool) -> Result<(), LinalgError> {
    if matrix.is_empty() || (square && !matrix.is_square()) {
        return Err(LinalgError::Shape {
            shape: matrix.dim().into(),
            requirement: if matrix.is_empty() { "not be empty" } else { "be square" },
        });
    }
    matrix
        .indexed_iter()
        .find(|(_, entry)| !entry.to_complex().is_finite())
        .map_or(Ok(()), |(index, _)| Err(LinalgError::NotFinite(index.into())))
}
