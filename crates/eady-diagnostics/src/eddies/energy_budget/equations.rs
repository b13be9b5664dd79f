//! The terms of the budget of eddy kinetic energy `K = (u′² + v′²)/2`, as formulas.
//!
//! The letters are those of equation 11 of Frisius et al. (1998). `mean(…)` is a time mean, and `ω` and `p` stand for
//! the vertical motion and the vertical coordinate of any levels. `docs/theory/eddies.md` derives the formulas.

use eady_grid::{Calculus, Field, combine};
use ndarray::Ix3;

use crate::FieldResult;
use crate::eddies::Quantity::{self, U, V, VerticalMotion};
use crate::eddies::transport::{advection_by_mean_flow, d_dp, divergence_3d};
use crate::eddies::{Climate, Volume};

/// The three-dimensional divergence `δ = ∇·v + ∂ω/∂p`, which does not vanish on sigma levels.
pub(super) const DIVERGENCE: Quantity = Quantity::Other("three-dimensional divergence");
/// The eastward component of the pressure gradient `G = ∇Φ + R T ∇ln p_s`.
pub(super) const PRESSURE_GRADIENT_X: Quantity = Quantity::Other("eastward pressure gradient");
/// The northward component of the pressure gradient.
pub(super) const PRESSURE_GRADIENT_Y: Quantity = Quantity::Other("northward pressure gradient");
/// The kinetic energy of the whole wind, `k = (u² + v²)/2`.
pub(super) const ENERGY: Quantity = Quantity::Other("kinetic energy");
/// The product `k δ`. A climate gathers no covariance of two scalars, so that of `k` and `δ` comes from this mean.
pub(super) const ENERGY_TIMES_DIVERGENCE: Quantity =
    Quantity::Other("kinetic energy times divergence");

// ANCHOR: terms
/// `A = −v̄·∇K̄ − ω̄ ∂K̄/∂p`, the advection by the mean flow.
pub(super) fn mean_advection(
    calculus: &impl Calculus,
    climate: &Climate,
    eddy_energy: &Volume,
) -> FieldResult<f64, Ix3> {
    advection_by_mean_flow(calculus, climate, eddy_energy)
}

/// `B = −∇·mean(v′K) − ∂mean(ω′K)/∂p + mean(δ′K)`, the advection by the eddies.
pub(super) fn eddy_advection(calculus: &impl Calculus, climate: &Climate) -> FieldResult<f64, Ix3> {
    let flux_by = |wind| third_moment(climate, wind, &climate.covariance(wind, ENERGY)?);
    let flux = [flux_by(U)?, flux_by(V)?, flux_by(VerticalMotion)?];
    let delta_k = &climate.mean(ENERGY_TIMES_DIVERGENCE)?
        - &climate.mean(ENERGY)? * &climate.mean(DIVERGENCE)?;
    Ok(-divergence_3d(calculus, &flux)? + third_moment(climate, DIVERGENCE, &delta_k)?)
}

/// `mean(s′K) = mean(s′k′) − ū mean(s′u′) − v̄ mean(s′v′)` for any quantity `s`, given
/// `s_k = mean(s′k′)`.
fn third_moment(
    climate: &Climate,
    s: Quantity,
    s_k: &impl Field<f64, Ix3>,
) -> FieldResult<f64, Ix3> {
    Ok(&s_k.view()
        - &climate.mean(U)? * &climate.covariance(s, U)?
        - &climate.mean(V)? * &climate.covariance(s, V)?)
}

/// `C`, the shear production: minus each eddy stress times the gradient of the mean wind that goes
/// with it.
pub(super) fn shear_production(
    calculus: &impl Calculus,
    climate: &Climate,
) -> FieldResult<f64, Ix3> {
    let u = climate.mean(U)?;
    let v = climate.mean(V)?;
    // On the sphere u_x and v_x include the metric terms, which give the terms of C in tan φ.
    let [u_x, u_y_plus_v_x, v_y] =
        calculus.map_velocity_gradient(&u, &v, |g| [g.u_x, g.u_y + g.v_x, g.v_y])?;
    Ok(-(&climate.covariance(U, U)? * u_x
        + &climate.covariance(U, V)? * u_y_plus_v_x
        + &climate.covariance(V, V)? * v_y
        + &climate.covariance(VerticalMotion, U)? * d_dp(&u)?
        + &climate.covariance(VerticalMotion, V)? * d_dp(&v)?))
}

/// `D = −mean(v′·G′)`, the work of the pressure gradient force.
pub(super) fn pressure_work(climate: &Climate) -> FieldResult<f64, Ix3> {
    Ok(-(&climate.covariance(U, PRESSURE_GRADIENT_X)?
        + &climate.covariance(V, PRESSURE_GRADIENT_Y)?))
}

/// `E = −2 r K̄`, the dissipation by Rayleigh friction, which has one rate `r` for each level.
pub(super) fn dissipation(eddy_energy: &Volume, r: &[f64]) -> FieldResult<f64, Ix3> {
    let [dissipation] =
        combine([eddy_energy.view()], |at, [energy]| [-2.0 * r[at.level_index] * energy])?;
    Ok(dissipation)
}
// ANCHOR_END: terms
