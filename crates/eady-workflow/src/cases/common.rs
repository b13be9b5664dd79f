//! What the cases of all models share.

use eady_grid::{Field, OwnedField};
use ndarray::{ArrayRef, Axis, Dimension, Ix2, Ix3};

use crate::error::{Result, fault};

pub type Volume = OwnedField<f64, Ix3>;
pub type Layer = OwnedField<f64, Ix2>;

/// Turns something that is absent into an error.
pub trait Required<T> {
    fn required(self, reason: &str) -> Result<T>;
}

impl<T> Required<T> for Option<T> {
    fn required(self, reason: &str) -> Result<T> {
        self.ok_or_else(|| fault!(Unsuitable, "{reason}"))
    }
}

/// One level of a field, on a grid without levels.
pub fn level(field: &impl Field<f64, Ix3>, index: usize) -> Result<Layer> {
    let grid = field.grid().clone().without_levels();
    Ok(grid.field(field.values().index_axis(Axis(0), index).to_owned())?)
}

/// The least and the largest of the values that are not missing.
pub fn extremes<D: Dimension>(values: &ArrayRef<f64, D>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| {
        [value.min(low), value.max(high)]
    })
}
