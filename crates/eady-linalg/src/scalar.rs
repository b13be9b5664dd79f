//! The two element types. The kernels that the other crates need are compiled once, here. The SVD is slow to
//! compile and inline, and so costs only those who call it.

use std::fmt::Debug;
use std::ops::{AddAssign, Mul, SubAssign};

use ndarray::{Array1, Array2, ArrayView2, LinalgScalar};
use num_complex::Complex64;

use crate::product::product;
use crate::{LinalgError, Svd, backend};

/// The type of a matrix's entries, which is `f64` or `Complex64`. The trait is sealed, so other crates cannot implement
/// it.
pub trait Scalar:
    Kernels
    + LinalgScalar
    + AddAssign
    + SubAssign
    + Mul<f64, Output = Self>
    + From<f64>
    + Debug
    + Send
    + Sync
{
    /// Converts the number to a complex one.
    fn to_complex(self) -> Complex64;

    /// The complex conjugate.
    fn conjugate(self) -> Self;
}

pub trait Kernels: Sized {
    #[doc(hidden)]
    fn hermitian_eigen(
        matrix: ArrayView2<'_, Self>,
    ) -> Result<(Array1<f64>, Array2<Self>), LinalgError>;
    #[doc(hidden)]
    fn svd(matrix: ArrayView2<'_, Self>) -> Result<Svd<Self>, LinalgError>;
    #[doc(hidden)]
    fn product(a: ArrayView2<'_, Self>, b: ArrayView2<'_, Self>) -> Array2<Self>;
}

macro_rules! scalar {
    ($type:ty, $conjugate:expr) => {
        impl Scalar for $type {
            #[inline]
            fn to_complex(self) -> Complex64 {
                self.into()
            }

            #[inline]
            fn conjugate(self) -> Self {
                $conjugate(self)
            }
        }

        impl Kernels for $type {
            fn hermitian_eigen(
                matrix: ArrayView2<'_, Self>,
            ) -> Result<(Array1<f64>, Array2<Self>), LinalgError> {
                backend::hermitian_eigen(matrix)
            }

            #[inline]
            fn svd(matrix: ArrayView2<'_, Self>) -> Result<Svd<Self>, LinalgError> {
                backend::svd(matrix)
            }

            fn product(a: ArrayView2<'_, Self>, b: ArrayView2<'_, Self>) -> Array2<Self> {
                product(a, b)
            }
        }
    };
}

scalar!(f64, std::convert::identity);
scalar!(Complex64, |z: Complex64| z.conj());
