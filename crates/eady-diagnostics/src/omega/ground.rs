//! The vertical motion that the ground forces on the lowest level.

use eady_grid::internal::non_negative;
use eady_grid::{Calculus, Field, OwnedField, VectorField, combine};
use ndarray::{Array3, Axis, Ix2, Ix3};

use super::{Boundary, OmegaEquation};
use crate::DiagnosticError;
use crate::error::check_complete;

/// Returns `ω = −ρ g w` from Ekman pumping and from the flow over the orography. Both are zero except on the lowest
/// level.
pub(super) fn forced_motion(
    calculus: &impl Calculus,
    wind: &VectorField<f64, Ix3>,
    temperature: &OwnedField<f64, Ix3>,
    options: &OmegaEquation<'_>,
) -> Result<[Option<Array3<f64>>; 2], DiagnosticError> {
    let grid = temperature.grid();
    let planet = temperature.grid().planet();
    if options.bottom != Boundary::Fixed
        && (options.eddy_viscosity.is_some() || options.orography.is_some())
    {
        return Err(DiagnosticError::Conflict(
            "forcing by the ground needs a fixed lower boundary",
        ));
    }
    let levels = grid.pressure_levels("the omega equation")?;
    let lowest = levels.lowest();
    let (u, v) = (wind.x.layer(lowest)?, wind.y.layer(lowest)?);
    let on_levels = |w: OwnedField<f64, Ix2>| {
        let mut omega = Array3::zeros(temperature.values().raw_dim());
        let weight = planet.gravity() * levels.values()[lowest] / planet.gas_constant();
        // A sector has no gradient at its pole.
        let w = w.into_values().mapv(|w| if w.is_nan() { 0.0 } else { w });
        omega
            .index_axis_mut(Axis(0), lowest)
            .assign(&(w * -weight / temperature.values().index_axis(Axis(0), lowest)));
        omega
    };
    let ekman = options.eddy_viscosity.map(|viscosity| -> Result<_, DiagnosticError> {
        let viscosity = non_negative("the eddy viscosity", viscosity)?;
        let [w] = combine([calculus.curl(&u, &v)?.view()], |at, [zeta]| {
            [zeta * (0.5 * viscosity / at.coriolis.abs()).sqrt() * at.coriolis.signum()]
        })?;
        Ok(on_levels(w))
    });
    let orographic = options.orography.as_ref().map(|height| -> Result<_, DiagnosticError> {
        grid.check_same_horizontally(height.grid())?;
        let flat = grid.clone().without_levels();
        check_complete("the orography", &flat.field(height.values().insert_axis(Axis(0)))?)?;
        let slope = calculus.gradient(&flat.field(height.values())?)?;
        Ok(on_levels(
            flat.field(&u.values() * &slope.x.values() + &v.values() * &slope.y.values())?,
        ))
    });
    Ok([ekman.transpose()?, orographic.transpose()?])
}
