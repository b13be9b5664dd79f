//! The checks that the two-level and the layered model make of their grids and states.

use eady_grid::{Grid, GridError};

use crate::ModelError;

/// Returns `[f₀, β]`, and refuses any grid but a plane with `f₀ ≠ 0`. The error names the `model`.
pub(crate) fn rotating_plane(grid: &Grid, model: &str) -> Result<[f64; 2], ModelError> {
    grid.beta_plane().filter(|[f0, _]| *f0 != 0.0).ok_or_else(|| {
        ModelError::Setting(format!(
            "the {model} model needs an f- or beta-plane with f0 other than 0"
        ))
    })
}

pub(crate) fn check_shape(expected: &[usize], found: &[usize]) -> Result<(), GridError> {
    if found == expected {
        return Ok(());
    }
    Err(GridError::Shape { expected: expected.to_vec(), found: found.to_vec() })
}
