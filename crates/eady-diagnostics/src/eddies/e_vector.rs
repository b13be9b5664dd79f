//! The E-vector of Hoskins, James and White (1983), J. Atmos. Sci. 40, 1595–1612.

use eady_grid::{Calculus, Field, VectorField, combine};
use ndarray::{Axis, Ix3};

use super::Quantity::{Temperature, U, V};
use super::transport::d_dp;
use super::{Climate, Volume};
use crate::stability::check_three_levels;
use crate::thermodynamics::exner;
use crate::{FieldResult, VectorResult, potential_temperature};

/// The least static stability for which the form stress has a value, as a fraction of that of isothermal air.
/// The troposphere has about a third.
const LEAST_STABILITY: f64 = 0.05;

/// The horizontal E-vector, in m² s⁻².
///
/// ```math
/// \mathbf{E} = \left( \overline{v'^2} − \overline{u'^2},\; −\overline{u'v'} \right)
/// ```
///
/// It points east where the eddies are elongated from north to south. It points towards the equator where they carry
/// westerly momentum towards the pole. The source is Frisius et al. (1998), equation 10.
///
/// ```
#[doc = include_str!("example_climate.txt")]
/// // u′ = 4 cos, v′ = 6 cos
/// let e = e_vector(&climate)?;
/// assert!((e.x[[1, 2, 3]] - 10.0).abs() < 1e-12 && (e.y[[1, 2, 3]] + 12.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// - [`DiagnosticError::Absent`](crate::DiagnosticError::Absent) if the climate lacks `u` or `v`.
/// - [`DiagnosticError::Stats`](crate::DiagnosticError::Stats) if the climate has only one time, and so no eddies.
#[doc(alias = "E-vector", alias = "Hoskins-James-White", alias = "extended Eliassen-Palm flux")]
pub fn e_vector(climate: &Climate) -> VectorResult<f64, Ix3> {
    // ANCHOR: e_vector
    let uu = climate.covariance(U, U)?;
    let uv = climate.covariance(U, V)?;
    let vv = climate.covariance(V, V)?;
    Ok(VectorField { x: &vv - &uu, y: -&uv })
    // ANCHOR_END: e_vector
}

/// The vertical component of the E-vector on pressure levels, in Pa m s⁻².
///
/// ```math
/// E_p = f \, \frac{\overline{v'θ'}}{∂\overline{θ}/∂p}
/// ```
///
/// Like `ω`, it is negative when it points upwards. It does so where the eddies carry heat towards the pole. It is
/// missing where the mean static stability is below 5% of that of isothermal air. The source is Frisius et al. (1998),
/// equation 10.
///
/// ```
#[doc = include_str!("example_climate.txt")]
/// // v′ = 6 cos, θ′ = 2 cos, ∂θ̄/∂p = −5e-4 K/Pa, f = 1e-4 /s
/// assert!((e_vector_vertical(&climate)?[[1, 2, 3]] + 1.2).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// - [`DiagnosticError::Grid`](crate::DiagnosticError::Grid) if the climate is not on two or more pressure levels.
/// - [`DiagnosticError::Absent`](crate::DiagnosticError::Absent) if the climate lacks `v` or the temperature.
/// - [`DiagnosticError::Stats`](crate::DiagnosticError::Stats) if the climate has only one time, and so no eddies.
/// - [`DiagnosticError::NotKelvin`](crate::DiagnosticError::NotKelvin) if a mean temperature is not above zero.
#[doc(alias = "form stress")]
pub fn e_vector_vertical(climate: &Climate) -> FieldResult<f64, Ix3> {
    climate.grid().pressure_levels("the vertical E-vector")?;
    form_stress(&climate.covariance(V, Temperature)?, &climate.mean(Temperature)?)
}

// ANCHOR: form_stress
/// The form stress `f mean(v′θ′) / (∂θ̄/∂p)`, from the eddy flux of temperature and the mean
/// temperature.
pub(super) fn form_stress(
    heat_flux: &impl Field<f64, Ix3>,
    temperature: &impl Field<f64, Ix3>,
) -> FieldResult<f64, Ix3> {
    let grid = temperature.grid();
    let exner: Vec<f64> = exner(grid, grid.pressure_levels("a vertical flux of wave activity")?);
    let kappa = grid.planet().kappa();
    let theta = potential_temperature(temperature)?;
    let theta_p = d_dp(&theta)?;
    let [stress] =
        combine([heat_flux.view(), theta.view(), theta_p.view()], |at, [v_t, theta, theta_p]| {
            let v_theta = v_t / exner[at.level_index];
            let is_stable = -theta_p > LEAST_STABILITY * kappa * theta / at.level;
            [if is_stable { at.coriolis * v_theta / theta_p } else { f64::NAN }]
        })?;
    Ok(stress)
}
// ANCHOR_END: form_stress

/// The three-dimensional divergence of the E-vector on pressure levels, in m s⁻².
///
/// ```math
/// ∇ \cdot \mathbf{E} + \frac{∂E_p}{∂p}
/// ```
///
/// It is positive where the eddies accelerate the mean flow eastwards. It is missing on a pole, where `E` has no
/// direction.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::channel([8, 5], [4e6, 3e6])?.with_f_plane(1e-4)?.with_levels(Levels::pressure(&[8e4, 6e4, 4e4])?);
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (mut statistics, t) = (EddyStatistics::new(), grid.sample_levels(|_, _, _| 250.0)?);
/// for sign in [1.0, -1.0] {
///     // u′v′ = −2e-5 y: westerly momentum converges everywhere.
///     let (u, v) = (grid.sample_levels(|_, y, _| -4e-6 * y * sign)?, grid.sample_levels(|_, _, _| 5.0 * sign)?);
///     statistics.push(Snapshot::of_wind(&u, &v).with(Quantity::Temperature, &t))?;
/// }
/// assert!((e_vector_divergence(&calculus, &statistics.finish()?)?[[1, 2, 3]] - 2e-5).abs() < 1e-18);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// - [`DiagnosticError::Grid`](crate::DiagnosticError::Grid) if the climate is not on three or more pressure levels, or
///   if `calculus` cannot differentiate the fields.
/// - [`DiagnosticError::Absent`](crate::DiagnosticError::Absent) if the climate lacks `u`, `v` or the temperature.
/// - [`DiagnosticError::Stats`](crate::DiagnosticError::Stats) if the climate has only one time, and so no eddies.
/// - [`DiagnosticError::NotKelvin`](crate::DiagnosticError::NotKelvin) if a mean temperature is not above zero.
pub fn e_vector_divergence(calculus: &impl Calculus, climate: &Climate) -> FieldResult<f64, Ix3> {
    check_three_levels(climate.grid(), "the divergence of the E-vector")?;
    let horizontal = e_vector(climate)?;
    let vertical = e_vector_vertical(climate)?;
    Ok(without_poles(calculus.divergence(&horizontal.x, &horizontal.y)? + d_dp(&vertical)?))
}

/// Makes the rows on the poles missing.
pub(crate) fn without_poles(mut field: Volume) -> Volume {
    let grid = field.grid().clone();
    for row in (0..grid.y().len()).filter(|&row| grid.is_pole(row)) {
        field.values_mut().index_axis_mut(Axis(1), row).fill(f64::NAN);
    }
    field
}
