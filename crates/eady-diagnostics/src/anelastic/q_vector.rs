//! The Q-vector on height levels.

use eady_grid::{Calculus, Field, combine};
use ndarray::Ix3;

use crate::error::DiagnosticError;
use crate::fronts::map_gradient_tendency;
use crate::height_levels::height_levels;
use crate::results::VectorResult;

/// The Q-vector, in s⁻³: the rate at which the horizontal wind changes the buoyancy gradient `∇b`.
///
/// ```math
/// \mathbf{Q} = −\left( \frac{∂\mathbf{v}}{∂x} \cdot ∇b,\; \frac{∂\mathbf{v}}{∂y} \cdot ∇b \right)
/// ```
///
/// With the geostrophic wind, `N² ∇²w + f² ∂²w/∂z² = 2 ∇·Q` on a Boussinesq f-plane, so `Q` converges where air rises.
/// It points the same way as the [Q-vector of pressure levels](crate::q_vector).
///
/// ```
#[doc = include_str!("example_grid.txt")]
/// // The wind converges on a front, which has its warm side to the south.
/// let (v, b) = (grid.sample_levels(|_, y, _| -1e-5 * y)?, grid.sample_levels(|_, y, _| -3e-7 * y)?);
/// assert!((anelastic::q_vector(&calculus, &zero, &v, &b)?.y[[1, 2, 3]] + 3e-12).abs() < 1e-24);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Returns [`DiagnosticError::Grid`] if the fields do not lie on one grid with height levels, or if `calculus` cannot
/// differentiate them.
#[doc(alias = "Q-vector")]
pub fn q_vector(
    calculus: &impl Calculus,
    u: &impl Field<f64, Ix3>,
    v: &impl Field<f64, Ix3>,
    buoyancy: &impl Field<f64, Ix3>,
) -> VectorResult<f64, Ix3> {
    height_levels(buoyancy.grid(), "the anelastic Q-vector", 1)?;
    Ok(map_gradient_tendency(calculus, u, v, buoyancy, |_, _, rate| rate)?.into())
}

/// The [`q_vector`] of the geostrophic wind `k×∇φ/f`, in s⁻³. It is missing where `f = 0`.
///
/// The kinematic pressure `φ = p′/ρ₀`, in m² s⁻², must include the pressure of any basic flow.
///
/// ```
#[doc = include_str!("example_grid.txt")]
/// // The wind v = 10 sin kx turns the isotherms.
/// let k = std::f64::consts::TAU / 4e6;
/// let (phi, b) = (grid.sample_levels(|x, _, _| -1e-3 / k * (k * x).cos())?, grid.sample_levels(|_, y, _| -3e-7 * y)?);
/// let q = anelastic::geostrophic_q_vector(&calculus, &phi, &b)?;
/// assert!((q.x[[1, 2, 0]] / (10.0 * k * 3e-7) - 1.0).abs() < 4e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// - [`DiagnosticError::NoRotation`] if `f` is zero everywhere.
/// - [`DiagnosticError::Grid`] if the fields do not lie on one grid with height levels, or if `calculus` cannot
///   differentiate them.
pub fn geostrophic_q_vector(
    calculus: &impl Calculus,
    phi: &impl Field<f64, Ix3>,
    buoyancy: &impl Field<f64, Ix3>,
) -> VectorResult<f64, Ix3> {
    if phi.grid().coriolis().iter().all(|&f| f == 0.0) {
        return Err(DiagnosticError::NoRotation);
    }
    // The wind is singular on the equator, so we differentiate f times the wind, and add the terms in ∇f afterwards.
    let pressure_gradient = calculus.gradient(phi)?;
    let f_u = -pressure_gradient.y;
    let f_v = pressure_gradient.x;
    let f_q = q_vector(calculus, &f_u, &f_v, buoyancy)?;
    let gradient = calculus.gradient(buoyancy)?;
    let f_advection = f_u * gradient.x + f_v * gradient.y;
    let q = combine([f_q.x.view(), f_q.y.view(), f_advection.view()], |at, [x, y, advection]| {
        let f = if at.coriolis == 0.0 { f64::NAN } else { at.coriolis };
        [(x + at.beta_x * advection / f) / f, (y + at.beta * advection / f) / f]
    })?;
    Ok(q.into())
}
