//! The fields of one time.

use std::fmt;

use eady_grid::{Field, FieldView};
use ndarray::Ix3;

use crate::DiagnosticError;

/// The physical quantity that a field of a [`Snapshot`] holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quantity {
    /// Eastward wind `u`, in m s⁻¹.
    U,
    /// Northward wind `v`, in m s⁻¹.
    V,
    /// The rate of change of the vertical coordinate: `ω` in Pa s⁻¹, `σ̇` in s⁻¹, or `w` in m s⁻¹.
    VerticalMotion,
    /// Temperature `T`, in K.
    Temperature,
    /// Geopotential height `Z`, in m.
    Height,
    /// Specific humidity `q`, in kg kg⁻¹.
    Humidity,
    /// Relative vorticity `ζ`, in s⁻¹.
    Vorticity,
    /// Surface pressure `p_s`, in Pa. A climate repeats it on every level.
    SurfacePressure,
    /// Any other scalar, under a name of your own.
    Other(&'static str),
    /// The total buoyancy `b`, which includes the resting stratification, in m s⁻².
    Buoyancy,
    /// The kinematic pressure `φ = p′/ρ₀` on height levels, in m² s⁻².
    KinematicPressure,
}

impl Quantity {
    pub(super) const WIND: [Self; 3] = [Self::U, Self::V, Self::VerticalMotion];
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::U => "eastward wind",
            Self::V => "northward wind",
            Self::VerticalMotion => "vertical motion",
            Self::Temperature => "temperature",
            Self::Height => "geopotential height",
            Self::Humidity => "specific humidity",
            Self::Vorticity => "vorticity",
            Self::SurfacePressure => "surface pressure",
            Self::Other(name) => name,
            Self::Buoyancy => "buoyancy",
            Self::KinematicPressure => "pressure over density",
        })
    }
}

/// The fields of one time, borrowed from the caller.
///
/// They must all lie on one grid, with the axes `[level, y, x]`. The surface pressure has a single layer.
#[derive(Debug, Clone, Default)]
pub struct Snapshot<'a> {
    pub(super) fields: Vec<(Quantity, FieldView<'a, f64, Ix3>)>,
}

impl<'a> Snapshot<'a> {
    /// Creates a snapshot that has no fields.
    pub fn new() -> Self {
        Self::default()
    }

    /// Creates a snapshot of the eastward wind `u` and the northward wind `v`.
    pub fn of_wind(u: &'a impl Field<f64, Ix3>, v: &'a impl Field<f64, Ix3>) -> Self {
        Self::new().with(Quantity::U, u).with(Quantity::V, v)
    }

    /// Adds a field. It replaces any earlier field of the same quantity.
    #[must_use]
    pub fn with(mut self, quantity: Quantity, field: &'a impl Field<f64, Ix3>) -> Self {
        self.fields.retain(|(other, _)| *other != quantity);
        self.fields.push((quantity, field.view()));
        self
    }

    pub(super) fn get(
        &self,
        quantity: Quantity,
    ) -> Result<&FieldView<'a, f64, Ix3>, DiagnosticError> {
        let found = self.fields.iter().find(|(other, _)| *other == quantity);
        found.map(|(_, field)| field).ok_or(DiagnosticError::Absent(quantity))
    }
}
