//! Geostrophic balance on pressure levels.

use eady_grid::{Calculus, Field, Grid, Real, VerticalCoordinate, combine};
use ndarray::Dimension;

use crate::{DiagnosticError, VectorResult};

/// The geostrophic wind `(u_g, v_g) = (g/f) (−∂Z/∂y, ∂Z/∂x)`, in m s⁻¹, of the geopotential height
/// `Z` in m of a pressure level.
///
/// `f` is the local Coriolis parameter, also on a beta-plane. The result is missing on the equator.
/// Holton and Hakim, chapter 3.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let wind = geostrophic_wind(&calculus, &grid.sample(|_, y| 5500.0 - 1e-4 * y))?;
/// assert!((wind.x[[2, 3]] - 9.80665).abs() < 1e-10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
    let slope = calculus.gradient(height)?;
    let wind = combine([slope.x.view(), slope.y.view()], |at, [z_x, z_y]| {
        let scale = if at.coriolis == T::zero() { T::nan() } else { gravity / at.coriolis };
        [-scale * z_y, scale * z_x]
    })?;
    Ok(wind.into())
}

/// The ageostrophic wind `(u − u_g, v − v_g)`, in m s⁻¹. See [`geostrophic_wind`].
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

/// The thermal wind `(g/f) (−∂h/∂y, ∂h/∂x)`, in m s⁻¹, of a layer of [`thickness`](crate::thickness)
/// `h` in m.
///
/// It is the geostrophic wind at the top minus that at the bottom, and has the cold air on its left
/// in the north. Holton and Hakim, chapter 3; van Delden, equation 9.23, integrated over the layer.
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
