#![doc = include_str!("../README.md")]

#[cfg(feature = "approx")]
mod approximate;
mod coefficients;
mod fourier_series;
mod harmonics;
mod kernels;

pub use coefficients::{Coefficients, MAX_TRUNCATION, Symmetry};
pub use eady_grid as grid;
pub use fourier_series::FourierSeries;
pub use harmonics::{HarmonicSolver, Harmonics, HelmholtzParts, Scratch, gaussian_grid};
pub use ndarray;
pub use num_complex::Complex64;

/// The stages of a transform, for the eady models. Not a public interface: it may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::fourier_series::plan_fourier;
    pub use crate::kernels::fft::Fft;
    pub use crate::kernels::layout::Layout;
    pub use crate::kernels::legendre::{Legendre, Part};
    pub use crate::kernels::recurrence::{Coupling, Recurrences};
    pub use crate::kernels::rings::{Kind, Rings};
    pub use crate::kernels::transposition::{from_half, to_strip};
    pub use crate::kernels::waves::{CELL, Cell, GROUP, Strides, cells_of, cells_of_mut};
    pub use crate::kernels::{Point, points_of};
}
