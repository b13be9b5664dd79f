//! The result of a singular value decomposition.

use ndarray::{Array1, Array2};

/// A thin singular value decomposition, with as many singular values as the shorter side of the matrix `A` is long.
///
/// ```math
/// A = U \, \mathrm{diag}(s) \, V^H
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Svd<T> {
    /// The left singular vectors, as orthonormal columns.
    pub u: Array2<T>,
    /// The singular values, in falling order.
    pub s: Array1<f64>,
    /// The right singular vectors, as orthonormal columns.
    pub v: Array2<T>,
}
