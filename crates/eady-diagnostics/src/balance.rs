//! Geostrophic balance on pressure levels.

use eady_grid::{Calculus, Field, Grid, Real, VerticalCoordinate, combine};
use ndarray::Dimension;

use crate::{DiagnosticError, VectorResult};

/// Computes the geostrophic wind, in m s⁻¹, from the geopotential height `Z` of a pressure level, in m.
///
/// ```math
/// (u_g, v_g) = \frac{g}{f} \left( −\frac{∂Z}{∂y}, \frac{∂Z}{∂x} \right)
/// ```
///
/// `f` is the local Coriolis parameter, even on a beta-plane. The result is missing on the equator. See Holton and
/// Hakim, chapter 3.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let wind = geostrophic_wind(&calculus, &grid.sample(|_, y| 5500.0 - 1e-4 * y))?;
/// assert!((wind.x[[2, 3]] - 9.80665).abs() < 1e-10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if the levels are known not to be pressure levels, if `f` is zero everywhere, or if `calculus` was made for
/// another grid.
pub fn geostrophic_wind<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    height: &impl Field<T, D>,
) -> VectorResult<T, D> {
    let grid = height.grid();
    check_isobaric(grid, "the geostrophic wind")?;
    if grid.beta_plane() == Some([0.0; 2])
        || grid.planet().rotation_rate() == 0.0 && grid.beta_plane().is_none()
    {
        return Err(DiagnosticError::NoRotation);
    }
    let gravity = T::of(grid.planet().gravity());
    let gradient = calculus.gradient(height)?;
    let wind = combine([gradient.x.view(), gradient.y.view()], |at, [z_x, z_y]| {
        let scale = if at.coriolis == T::zero() { T::nan() } else { gravity / at.coriolis };
        [-scale * z_y, scale * z_x]
    })?;
    Ok(wind.into())
}

/// Computes the ageostrophic wind, in m s⁻¹, which is the wind minus the [`geostrophic_wind`].
///
/// ```math
/// (u_a, v_a) = (u − u_g, v − v_g)
/// ```
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|_, _| 10.0), grid.sample(|_, _| 2.0));
/// let wind = ageostrophic_wind(&calculus, &u, &v, &grid.sample(|_, y| 5500.0 - 1e-4 * y))?;
/// assert!((wind.x[[2, 3]] - 0.19335).abs() < 1e-10 && wind.y[[2, 3]] == 2.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if [`geostrophic_wind`] does, or if the fields differ in grid or shape.
pub fn ageostrophic_wind<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
    height: &impl Field<T, D>,
) -> VectorResult<T, D> {
    let balanced = geostrophic_wind(calculus, height)?;
    let fields = [u.view(), v.view(), balanced.x.view(), balanced.y.view()];
    Ok(combine(fields, |_, [u, v, u_g, v_g]| [u - u_g, v - v_g])?.into())
}

/// Computes the thermal wind, in m s⁻¹, of a layer whose [`thickness`](crate::thickness) is `h`, in m.
///
/// ```math
/// (u_T, v_T) = \frac{g}{f} \left( −\frac{∂h}{∂y}, \frac{∂h}{∂x} \right)
/// ```
///
/// The thermal wind is the geostrophic wind at the top of the layer minus that at the bottom. In the Northern
/// Hemisphere it has the cold air on its left. See Holton and Hakim, chapter 3, or equation 9.23 of van Delden
/// integrated over the layer.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let grid = grid.with_levels(Levels::pressure(&[85e3, 70e3, 50e3])?);
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let temperature = grid.sample_levels(|_, y, _| 270.0 - 1e-5 * y)?;
/// let shear = thermal_wind(&calculus, &thickness(&temperature, 85e3, 50e3)?)?;
/// let exact = grid.planet().gas_constant() * 1e-5 / 1e-4 * (85.0f64 / 50.0).ln();
/// assert!((shear.x[[2, 3]] - exact).abs() < 1e-10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails for the same reasons as [`geostrophic_wind`].
pub fn thermal_wind<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    thickness: &impl Field<T, D>,
) -> VectorResult<T, D> {
    geostrophic_wind(calculus, thickness)
}

/// Refuses levels that are known not to be isobaric.
fn check_isobaric(grid: &Grid, operation: &'static str) -> Result<(), DiagnosticError> {
    if grid.levels().is_some_and(|levels| levels.coordinate() != VerticalCoordinate::Unknown) {
        grid.pressure_levels(operation)?;
    }
    Ok(())
}
