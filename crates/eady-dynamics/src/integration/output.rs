//! A field of a model with the names under which it is written.

use eady_grid::OwnedField;
use ndarray::{ArrayD, Dimension};

/// The part of a model's grid on which a field lies.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Placement {
    /// The field lies on every level, as `[level, y, x]`.
    Levels,
    /// The field lies on one surface, such as the ground, as `[y, x]`.
    Surface,
    /// The field lies at this pressure in Pa, as `[y, x]`. The pressure need not be a level of the
    /// grid.
    AtPressure(f64),
}

/// A field of a model, with the names and units of the CF conventions.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct OutputField {
    /// The name of the field's variable in a file, such as `u`.
    pub name: &'static str,
    /// The units of the field, such as `m s-1`.
    pub units: &'static str,
    /// A description of the field in words.
    pub long_name: &'static str,
    /// The CF standard name of the field, or an empty string if there is none.
    pub standard_name: &'static str,
    /// The part of the grid on which the field lies.
    pub placement: Placement,
    /// The values of the field. They are NaN in the ground.
    pub values: ArrayD<f64>,
}

impl OutputField {
    /// Names a field. The four texts are its name, its units, its long name and its standard name.
    pub fn new<D: Dimension>(
        [name, units, long_name, standard_name]: [&'static str; 4],
        placement: Placement,
        field: OwnedField<f64, D>,
    ) -> Self {
        let values = field.into_values().into_dyn();
        Self { name, units, long_name, standard_name, placement, values }
    }
}
