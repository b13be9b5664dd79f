//! The tendency of the streamfunction that eddies cause by carrying vorticity.

use eady_grid::{Calculus, Field, Solver, combine};
use ndarray::{Ix2, Ix3};

use super::Quantity::{U, V, Vorticity};
use super::{Climate, Volume};
use crate::error::check_complete;
use crate::{FieldResult, absolute_vorticity};

/// The tendency of the streamfunction that the eddies cause at one time, in m² s⁻².
///
/// ```math
/// S = −∇^{−2} \, ∇ \cdot \left( \mathbf{v}'η' + \overline{\mathbf{v}} η' + \mathbf{v}' \overline{η} \right)
/// ```
///
/// `[u, v]` is the eddy wind, `[mean_u, mean_v]` is the time-mean wind, and `η` is the absolute vorticity. Positive
/// values force an anticyclone in the Northern Hemisphere and a cyclone in the Southern. The source is Frisius et al.
/// (1998), equation 16.
///
/// `solver` inverts `∇²` on the grid, and holds `S` at zero on any walls. On a grid without walls, it must be set to
/// remove the mean of its right-hand side.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*; use eady_elliptic::{Direct, Equation, Options}; use std::f64::consts::TAU;
/// # let grid = Grid::periodic([128, 6], [4e6, 3e6])?.with_levels(Levels::pressure(&[3e4])?);
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let solver = Direct::plan(&Equation::on_surface(&grid)?, Options::default().with_mean_removed(true))?;
/// // A mean wind of 20 m/s carries a wave with v′ = ∂ψ′/∂x, so S = −20 v′.
/// let (u, zero) = (grid.sample_levels(|_, _, _| 20.0)?, grid.sample_levels(|_, _, _| 0.0)?);
/// let v = grid.sample_levels(|x, _, _| 5.0 * (TAU * x / 4e6).cos())?;
/// let source = streamfunction_source(&calculus, &solver, [&zero, &v], [&u, &zero])?;
/// assert!((source[[0, 2, 0]] + 100.0).abs() < 0.1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// - [`DiagnosticError::Grid`](crate::DiagnosticError::Grid) if the four fields do not lie on one grid, or if
///   `calculus` cannot differentiate them.
/// - [`DiagnosticError::Missing`](crate::DiagnosticError::Missing) if the divergence of the vorticity flux is missing
///   at any point.
/// - [`DiagnosticError::Solve`](crate::DiagnosticError::Solve) if `solver` does not fit the grid, or if it fails.
#[doc(alias = "streamfunction tendency", alias = "eddy vorticity forcing")]
pub fn streamfunction_source(
    calculus: &impl Calculus,
    solver: &impl Solver<Ix2>,
    [u, v]: [&impl Field<f64, Ix3>; 2],
    [mean_u, mean_v]: [&impl Field<f64, Ix3>; 2],
) -> FieldResult<f64, Ix3> {
    // ANCHOR: streamfunction_source
    // The Coriolis parameter is steady, so η′ = ζ′.
    let zeta = calculus.curl(u, v)?;
    let mean_eta = absolute_vorticity(calculus, mean_u, mean_v)?;
    let fields = [u.view(), v.view(), zeta.view(), mean_u.view(), mean_v.view(), mean_eta.view()];
    let [flux_x, flux_y] = combine(fields, |_, [u, v, zeta, mean_u, mean_v, mean_eta]| {
        [(u + mean_u) * zeta + u * mean_eta, (v + mean_v) * zeta + v * mean_eta]
    })?;
    inverse_laplacian(solver, -calculus.divergence(&flux_x, &flux_y)?)
    // ANCHOR_END: streamfunction_source
}

/// The time mean of the [`streamfunction_source`], in m² s⁻².
///
/// ```math
/// \overline{S} = −∇^{−2} \, ∇ \cdot \overline{\mathbf{v}'ζ'}
/// ```
///
/// The climate must hold the wind and its [vorticity](crate::Quantity::Vorticity) `ζ`.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*; use eady_elliptic::{Direct, Equation, Options}; use std::f64::consts::TAU;
/// # let grid = Grid::periodic([6, 128], [3e6, 4e6])?.with_levels(Levels::pressure(&[3e4])?);
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// # let solver = Direct::plan(&Equation::on_surface(&grid)?, Options::default().with_mean_removed(true))?;
/// let (mut statistics, l) = (EddyStatistics::new(), TAU / 4e6);
/// for sign in [1.0, -1.0] {
///     // v′ζ′ = 20 l sin ly, so S = 20 cos ly.
///     let (u, v) = (grid.sample_levels(|_, y, _| 4.0 * sign * (l * y).cos())?, grid.sample_levels(|_, _, _| 5.0 * sign)?);
///     statistics.push(Snapshot::of_wind(&u, &v).with(Quantity::Vorticity, &vorticity(&calculus, &u, &v)?))?;
/// }
/// assert!((mean_streamfunction_source(&calculus, &solver, &statistics.finish()?)?[[0, 0, 2]] - 20.0).abs() < 0.02);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// - [`DiagnosticError::Absent`](crate::DiagnosticError::Absent) if the climate lacks `u`, `v` or the vorticity.
/// - [`DiagnosticError::Stats`](crate::DiagnosticError::Stats) if the climate has only one time, and so no eddies.
/// - [`DiagnosticError::Grid`](crate::DiagnosticError::Grid) if `calculus` cannot differentiate the fields.
/// - [`DiagnosticError::Missing`](crate::DiagnosticError::Missing) if the divergence of the vorticity flux is missing
///   at any point.
/// - [`DiagnosticError::Solve`](crate::DiagnosticError::Solve) if `solver` does not fit the grid, or if it fails.
pub fn mean_streamfunction_source(
    calculus: &impl Calculus,
    solver: &impl Solver<Ix2>,
    climate: &Climate,
) -> FieldResult<f64, Ix3> {
    let u_zeta = climate.covariance(U, Vorticity)?;
    let v_zeta = climate.covariance(V, Vorticity)?;
    inverse_laplacian(solver, -calculus.divergence(&u_zeta, &v_zeta)?)
}

/// Turns a tendency of vorticity into one of streamfunction, level by level.
fn inverse_laplacian(solver: &impl Solver<Ix2>, tendency: Volume) -> FieldResult<f64, Ix3> {
    check_complete("the flux of vorticity", &tendency)?;
    let mut source = tendency.map(|_| 0.0);
    let mut scratch = solver.scratch();
    for (tendency, mut layer) in
        tendency.values().outer_iter().zip(source.values_mut().outer_iter_mut())
    {
        solver.solve_into(&tendency, &mut layer, &mut scratch)?;
    }
    Ok(source)
}
