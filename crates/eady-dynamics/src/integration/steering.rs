//! Changing the fields of a running model, and forcing it.

#![allow(clippy::missing_errors_doc, reason = "it is not a public interface")]

use eady_grid::internal::finite;
use eady_grid::{Grid, GridError};
use ndarray::{Array3, ArrayView3};

use crate::error::ModelError;

/// The name of the forcing that every model with a temperature takes, in K s⁻¹.
pub const HEATING: &str = "heating";

/// How values on a model's grid enter its state. Every array has the shape `[level, y, x]` of that grid.
pub trait Steering<S> {
    /// Returns the names of the output fields that can be changed.
    fn adjustable_fields(&self) -> &'static [&'static str];

    /// Adds to `sum` what changes one of those fields of `state` by `change`.
    fn add_change(
        &mut self,
        name: &str,
        change: ArrayView3<'_, f64>,
        state: &S,
        sum: &mut S,
    ) -> Result<(), ModelError>;

    /// Adds to `sum` the wind of a streamfunction in m² s⁻¹, with the mass field that balances it.
    fn add_balanced_flow(
        &mut self,
        streamfunction: ArrayView3<'_, f64>,
        sum: &mut S,
    ) -> Result<(), ModelError>;

    /// Replaces the last `heating`, in K s⁻¹. The model either keeps it, or adds its effect to a steady `tendency`.
    fn heat(
        &mut self,
        heating: Option<ArrayView3<'_, f64>>,
        tendency: &mut S,
    ) -> Result<(), ModelError>;

    /// Returns the perturbation of the geopotential, if the model has other equations that can start from it.
    fn balanced_part(&mut self, _time: f64, _state: &S) -> Result<Option<Array3<f64>>, ModelError> {
        Ok(None)
    }

    /// Returns the state that has this [`balanced_part`](Self::balanced_part).
    fn with_balanced_part(
        &mut self,
        _geopotential: ArrayView3<'_, f64>,
    ) -> Result<Option<S>, ModelError> {
        Ok(None)
    }
}

pub(crate) fn check_finite(values: ArrayView3<'_, f64>) -> Result<(), GridError> {
    values.iter().try_for_each(|&value| finite("a change of a field", value).map(drop))
}

/// Returns the shape `[level, y, x]` of a grid, which has one level if it names none.
pub(crate) fn volume_of(grid: &Grid) -> [usize; 3] {
    [grid.levels().map_or(1, |levels| levels.len()), grid.y().len(), grid.x().len()]
}
