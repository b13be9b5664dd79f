//! Damping that is specified by its effect on the shortest waves.

use eady_grid::GridError;
use eady_grid::internal::non_negative;

/// Converts an e-folding `time` into a rate. An infinite time means no damping.
pub(crate) fn grid_scale_rate(time: f64) -> Result<f64, GridError> {
    non_negative("the inverse of the time of grid-scale damping", time.recip())
}

/// Returns the `ν` for which `−ν ∇⁴` damps a wave three grid steps long, along the finer axis, at `rate`.
pub(crate) fn grid_scale_hyperviscosity([dx, dy]: [f64; 2], rate: f64) -> f64 {
    rate * (3.0 * dx.min(dy) / std::f64::consts::TAU).powi(4)
}
