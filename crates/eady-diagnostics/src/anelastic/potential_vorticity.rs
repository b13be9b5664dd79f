//! Ertel's potential vorticity on height levels.

use eady_grid::{Calculus, Field, combine};
use ndarray::Ix3;

use super::reference::ReferenceDensity;
use super::stability::stratification;
use crate::height_levels::{height_levels, upward};
use crate::results::FieldResult;

/// Ertel's potential vorticity in its hydrostatic form, in K m² kg⁻¹ s⁻¹, which is 10⁶ PVU.
///
/// ```math
/// P = \frac{1}{ρ_0} \left( (ζ + f) \frac{∂θ}{∂z} − \frac{∂v}{∂z} \frac{∂θ}{∂x} + \frac{∂u}{∂z} \frac{∂θ}{∂y} \right)
/// ```
///
/// In stable air it has the sign of `f`. Without heating and friction, the equations of [this module](super) conserve
/// it. They also conserve the same expression with the buoyancy in place of `θ`.
///
/// ```
#[doc = include_str!("example_grid.txt")]
/// // A jet in thermal wind balance has less than the f θ_z of the resting air.
/// let u = grid.sample_levels(|_, _, z| 3e-3 * z)?;
/// let theta = grid.sample_levels(|_, y, z| 300.0 + 3e-3 * z - 9e-6 * y)?;
/// let pv = anelastic::ertel_potential_vorticity(&calculus, &u, &zero, &theta, ReferenceDensity::uniform(1.2)?)?;
/// assert!((1e6 * pv[[1, 2, 3]] - 0.2275).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Returns [`DiagnosticError::Grid`](crate::DiagnosticError::Grid) if the fields do not lie on one grid with two or
/// more height levels, or if `calculus` cannot differentiate them.
#[doc(alias = "PV", alias = "Ertel PV")]
pub fn ertel_potential_vorticity(
    calculus: &impl Calculus,
    u: &impl Field<f64, Ix3>,
    v: &impl Field<f64, Ix3>,
    theta: &impl Field<f64, Ix3>,
    density: ReferenceDensity,
) -> FieldResult<f64, Ix3> {
    let levels = height_levels(theta.grid(), "anelastic potential vorticity", 2)?;
    let density: Vec<f64> = levels.values().iter().map(|&z| density.at(z)).collect();
    // ANCHOR: potential_vorticity
    let zeta = calculus.curl(u, v)?;
    let gradient = calculus.gradient(theta)?;
    let fields = [zeta, upward(u)?, upward(v)?, gradient.x, gradient.y, stratification(theta)?];
    let [pv] = combine(
        fields.each_ref().map(Field::view),
        |at, [zeta, u_z, v_z, theta_x, theta_y, theta_z]| {
            let absolute_vorticity = zeta + at.coriolis;
            [(absolute_vorticity * theta_z - v_z * theta_x + u_z * theta_y)
                / density[at.level_index]]
        },
    )?;
    // ANCHOR_END: potential_vorticity
    Ok(pv)
}
