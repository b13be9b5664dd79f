//! Frontogenesis and Q-vectors, which describe how the wind changes horizontal gradients.

use eady_grid::{Calculus, Field, OwnedField, Place, Real, combine};
use ndarray::Dimension;

use crate::stability::{check_profile, check_stable};
use crate::{DiagnosticError, FieldResult, VectorResult};

/// Computes the frontogenesis by the horizontal wind, in K m⁻¹ s⁻¹, from a potential temperature in K.
///
/// ```math
/// \frac{D |∇θ|}{Dt} = −\frac{u_x θ_x^2 + (v_x + u_y) θ_x θ_y + v_y θ_y^2}{|∇θ|}
/// ```
///
/// Subscripts denote derivatives. The result is positive where the gradient sharpens, and zero where there is no
/// gradient. See Petterssen (1936), Geofys. Publ. 11(6).
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|x, _| 2e-5 * x), grid.sample(|_, y| -2e-5 * y));
/// let theta = grid.sample(|_, y| 300.0 - 1e-5 * y);
/// assert!((frontogenesis(&calculus, &u, &v, &theta)?[[2, 3]] - 2e-10).abs() < 1e-21);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if the fields differ in grid or shape, or `calculus` was made for another grid.
#[doc(alias = "Petterssen", alias = "frontogenesis function")]
pub fn frontogenesis<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
    theta: &impl Field<T, D>,
) -> FieldResult<T, D> {
    let [rate] =
        map_gradient_tendency(calculus, u, v, theta, |_, [theta_x, theta_y], [rate_x, rate_y]| {
            let magnitude = (theta_x * theta_x + theta_y * theta_y).sqrt();
            [(theta_x * rate_x + theta_y * rate_y)
                / if magnitude == T::zero() { T::one() } else { magnitude }]
        })?;
    Ok(rate)
}

/// Computes the Q-vector on pressure levels, in m² kg⁻¹ s⁻¹.
///
/// ```math
/// \mathbf{Q} = −\frac{R}{p} \left( u_x T_x + v_x T_y, \; u_y T_x + v_y T_y \right)
/// ```
///
/// Subscripts denote derivatives. With the geostrophic wind, `Q` converges where air rises, and points to the warm side
/// of a sharpening front. This definition has no factor 2 and is not divided by the static stability;
/// [`q_vector_over_stability`] is divided by it.
///
/// See Hoskins, Draghici and Davies (1978), Q. J. R. Meteorol. Soc. 104, 31–38. Van Delden's equation 9.32 leaves out
/// the factor `R/p`.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let grid = grid.with_levels(Levels::pressure(&[70e3])?).with_planet(Planet::EARTH.with_gas_constant(287.0)?);
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// // At 700 hPa, with R = 287:
/// let (u, v) = (grid.sample(|x, _| 1e-5 * x), grid.sample(|_, y| -1e-5 * y));
/// let q = q_vector(&calculus, &u, &v, &grid.sample(|_, y| 270.0 - 1e-5 * y))?;
/// assert!((q.y[[2, 3]] + 4.1e-13).abs() < 1e-24);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if the levels are not pressure levels, the fields differ in grid or shape, or `calculus` was made for another
/// grid.
#[doc(alias = "Q-vector")]
pub fn q_vector<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
    temperature: &impl Field<T, D>,
) -> VectorResult<T, D> {
    temperature.grid().pressure_levels("the Q-vector")?;
    let gas_constant = T::of(temperature.grid().planet().gas_constant());
    let q = map_gradient_tendency(calculus, u, v, temperature, |at, _, rate| {
        rate.map(|rate| gas_constant / at.level * rate)
    })?;
    Ok(q.into())
}

/// Computes `Q/σ`, in Pa m⁻¹ s⁻¹, which is the [`q_vector`] divided by a static stability `σ` given for each level.
///
/// This is the Q-vector of Bluestein (1992), *Synoptic-Dynamic Meteorology in Midlatitudes*, volume 1.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let grid = grid.with_levels(Levels::pressure(&[70e3])?).with_planet(Planet::EARTH.with_gas_constant(287.0)?);
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|x, _| 1e-5 * x), grid.sample(|_, y| -1e-5 * y));
/// let q = q_vector_over_stability(&calculus, &u, &v, &grid.sample(|_, y| 270.0 - 1e-5 * y), &[2e-6])?;
/// assert!((q.y[[2, 3]] + 2.05e-7).abs() < 1e-18);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if [`q_vector`] does, or unless `stability` has one finite, positive value for each level.
pub fn q_vector_over_stability<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
    temperature: &impl Field<T, D>,
    stability: &[f64],
) -> VectorResult<T, D> {
    let grid = temperature.grid();
    check_profile(grid, stability)?;
    check_stable(grid, stability, 0..stability.len())?;
    let q = q_vector(calculus, u, v, temperature)?;
    Ok(combine([q.x.view(), q.y.view()], |at, q| q.map(|q| q / T::of(stability[at.level_index])))?
        .into())
}

/// Evaluates `formula(place, ∇s, D∇s/Dt)` at each point, for a scalar `s` that the wind advects.
pub(crate) fn map_gradient_tendency<T: Real, D: Dimension, const M: usize>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
    scalar: &impl Field<T, D>,
    formula: impl Fn(Place<T>, [T; 2], [T; 2]) -> [T; M] + Sync,
) -> Result<[OwnedField<T, D>; M], DiagnosticError> {
    let [u_x, u_y, v_x, v_y] =
        calculus.map_velocity_gradient(u, v, |g| [g.u_x, g.u_y, g.v_x, g.v_y])?;
    let gradient = calculus.gradient(scalar)?;
    Ok(combine(
        [&u_x, &u_y, &v_x, &v_y, &gradient.x, &gradient.y].map(Field::view),
        |at, [u_x, u_y, v_x, v_y, s_x, s_y]| {
            formula(at, [s_x, s_y], [-(u_x * s_x + v_x * s_y), -(u_y * s_x + v_y * s_y)])
        },
    )?)
}

/// Computes the [`q_vector`] of the geostrophic wind, in m² kg⁻¹ s⁻¹, from the geopotential height in m.
///
/// The result is missing where `f = 0`. The geostrophic wind is singular on the equator, which would spoil a calculus
/// that couples all points. Such a calculus therefore differentiates `f` times the wind, and the variation of `f` is
/// added analytically.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?.with_levels(Levels::pressure(&[7e4])?);
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// // The confluence u = 1e-5 x, v = −1e-5 y, with colder air to the north.
/// let (height, temperature) = (grid.sample(|x, y| -1e-9 * x * y / 9.80665), grid.sample(|_, y| 280.0 - 1e-5 * y));
/// assert!((geostrophic_q_vector(&calculus, &height, &temperature)?.y[[2, 3]] + 4.1e-13).abs() < 1e-16);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if [`geostrophic_wind`](crate::geostrophic_wind) or [`q_vector`] does.
pub fn geostrophic_q_vector<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    height: &impl Field<T, D>,
    temperature: &impl Field<T, D>,
) -> VectorResult<T, D> {
    let wind = crate::geostrophic_wind(calculus, height)?;
    if calculus.is_local() {
        return q_vector(calculus, &wind.x, &wind.y, temperature);
    }
    let planet = *height.grid().planet();
    let height_gradient = calculus.gradient(height)?;
    let temperature_gradient = calculus.gradient(temperature)?;
    let gravity = T::of(planet.gravity());
    let gas_constant = T::of(planet.gas_constant());
    let of_f_times_wind = q_vector(
        calculus,
        &height_gradient.y.map(|z_y| -gravity * z_y),
        &height_gradient.x.map(|z_x| gravity * z_x),
        temperature,
    )?;
    let fields = [
        &of_f_times_wind.x,
        &of_f_times_wind.y,
        &wind.x,
        &wind.y,
        &temperature_gradient.x,
        &temperature_gradient.y,
    ]
    .map(Field::view);
    let q = combine(fields, |at, [q_x, q_y, u, v, t_x, t_y]| {
        let f = if u.is_nan() { T::nan() } else { at.coriolis };
        let advection = gas_constant / at.level * (u * t_x + v * t_y);
        [(q_x + at.beta_x * advection) / f, (q_y + at.beta * advection) / f]
    })?;
    Ok(q.into())
}
