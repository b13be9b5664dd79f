//! Functions of temperature and pressure.

use eady_grid::{Field, FieldView, Levels, Outside, Real, combine, interpolate_levels};
use ndarray::{Array, Axis, Dimension, RemoveAxis};

use crate::{DiagnosticError, FieldResult};

/// Computes the potential temperature, in K, from a temperature in K on pressure levels.
///
/// ```math
/// θ = T \left( \frac{p_0}{p} \right)^κ
/// ```
///
/// See Holton and Hakim, chapter 2.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let grid = grid.with_levels(Levels::pressure(&[85e3, 70e3, 50e3])?);
/// let theta = potential_temperature(&grid.sample_levels(|_, _, _| 250.0)?)?;
/// assert!((theta[[2, 0, 0]] - 250.0 * 2f64.powf(2.0 / 7.0)).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if the levels are not pressure levels, or if a temperature is not above 0 K.
#[doc(alias = "theta")]
pub fn potential_temperature<T: Real, D: Dimension>(
    temperature: &impl Field<T, D>,
) -> FieldResult<T, D> {
    let grid = temperature.grid();
    let levels = grid.pressure_levels("potential temperature")?;
    check_kelvin(temperature)?;
    let exner: Vec<T> = exner(grid, levels);
    let [theta] =
        combine([temperature.view()], |at, [temperature]| [temperature / exner[at.level_index]])?;
    Ok(theta)
}

/// Computes the [`potential_temperature`] on any levels, given a field of pressure in Pa.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?;
/// let pressure = grid.sample(|_, _| 50e3);
/// let theta = potential_temperature_at(&grid.sample(|_, _| 250.0), &pressure)?;
/// assert!((theta[[0, 0]] - 250.0 * 2f64.powf(2.0 / 7.0)).abs() < 1e-12);
/// assert!((temperature_at(&theta, &pressure)?[[0, 0]] - 250.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if a temperature is not above 0 K, or if the fields differ in grid or shape.
pub fn potential_temperature_at<T: Real, D: Dimension>(
    temperature: &impl Field<T, D>,
    pressure: &impl Field<T, D>,
) -> FieldResult<T, D> {
    check_kelvin(temperature)?;
    times_exner([temperature.view(), pressure.view()], -1.0)
}

/// Computes the temperature, in K, from the potential temperature. It is the inverse of [`potential_temperature_at`].
///
/// ```math
/// T = θ \left( \frac{p}{p_0} \right)^κ
/// ```
///
/// # Errors
///
/// Fails if the fields differ in grid or shape.
#[doc(alias = "temperature_from_potential_temperature")]
pub fn temperature_at<T: Real, D: Dimension>(
    theta: &impl Field<T, D>,
    pressure: &impl Field<T, D>,
) -> FieldResult<T, D> {
    times_exner([theta.view(), pressure.view()], 1.0)
}

fn times_exner<T: Real, D: Dimension>(
    fields: [FieldView<'_, T, D>; 2],
    power: f64,
) -> FieldResult<T, D> {
    let planet = fields[0].grid().planet();
    let exponent = T::of(power * planet.kappa());
    let reference = T::of(planet.reference_pressure());
    let [result] =
        combine(fields, |_, [value, pressure]| [value * (pressure / reference).powf(exponent)])?;
    Ok(result)
}

/// Computes the density of dry air, in kg m⁻³, from a temperature in K and a pressure in Pa.
///
/// ```math
/// ρ = \frac{p}{R T}
/// ```
///
/// See Holton and Hakim, chapter 1.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?;
/// let sea_level = density(&grid.sample(|_, _| 288.15), &grid.sample(|_, _| 101_325.0))?;
/// assert!((sea_level[[0, 0]] - 1.225f64).abs() < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if a temperature is not above 0 K, or if the fields differ in grid or shape.
pub fn density<T: Real, D: Dimension>(
    temperature: &impl Field<T, D>,
    pressure: &impl Field<T, D>,
) -> FieldResult<T, D> {
    check_kelvin(temperature)?;
    let gas_constant = T::of(temperature.grid().planet().gas_constant());
    let [density] =
        combine([temperature.view(), pressure.view()], |_, [t, p]| [p / (gas_constant * t)])?;
    Ok(density)
}

/// Converts a diabatic tendency of temperature `Q` on pressure levels into one of potential temperature. Both are in K
/// s⁻¹.
///
/// ```math
/// \dot{θ} = Q \left( \frac{p_0}{p} \right)^κ
/// ```
///
/// See Holton and Hakim, chapter 2.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_levels(Levels::pressure(&[50e3])?);
/// let cooling = potential_heating(&grid.sample(|_, _| -1e-5))?;
/// assert!((cooling[[0, 0]] + 1e-5 * 2f64.powf(2.0 / 7.0)).abs() < 1e-19);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if the levels are not pressure levels.
#[doc(alias = "diabatic heating")]
pub fn potential_heating<T: Real, D: Dimension>(heating: &impl Field<T, D>) -> FieldResult<T, D> {
    let exner: Vec<T> = exner(
        heating.grid(),
        heating.grid().pressure_levels("the heating of potential temperature")?,
    );
    let [rate] = combine([heating.view()], |at, [heating]| [heating / exner[at.level_index]])?;
    Ok(rate)
}

/// Computes the vertical velocity, in m s⁻¹ and positive upwards, from `ω` in Pa s⁻¹ and a temperature in K on pressure
/// levels.
///
/// ```math
/// w \approx −\frac{ω R T}{g p}
/// ```
///
/// The formula neglects the motion of the levels themselves, which is a tenth as large on the synoptic scale. See
/// Holton and Hakim, chapter 3.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_levels(Levels::pressure(&[50e3])?);
/// let w = upward_wind(&grid.sample(|_, _| -0.5), &grid.sample(|_, _| 250.0))?;
/// assert!((w[[0, 0]] - 0.07318f64).abs() < 1e-5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if the levels are not pressure levels, if a temperature is not above 0 K, or if the fields differ in grid or
/// shape.
#[doc(alias = "vertical_velocity")]
pub fn upward_wind<T: Real, D: Dimension>(
    omega: &impl Field<T, D>,
    temperature: &impl Field<T, D>,
) -> FieldResult<T, D> {
    omega.grid().pressure_levels("the upward wind from omega")?;
    check_kelvin(temperature)?;
    let scale = T::of(-omega.grid().planet().gas_constant() / omega.grid().planet().gravity());
    let [w] = combine([omega.view(), temperature.view()], |at, [omega, t]| {
        [scale * omega * t / at.level]
    })?;
    Ok(w)
}

/// Computes the thickness, in m, of the layer between the pressures `bottom` and `top`, in Pa, by the hypsometric
/// equation.
///
/// ```math
/// h = \frac{R}{g} \int_{p_\mathrm{top}}^{p_\mathrm{bottom}} T \, d \ln p
/// ```
///
/// The thickness is positive when `top` is the lower pressure. The temperature, in K, is taken as linear in `ln p`
/// between levels. Pass the virtual temperature to include moisture. See Holton and Hakim, chapter 1.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let grid = grid.with_levels(Levels::pressure(&[85e3, 70e3, 50e3])?);
/// let layer = thickness(&grid.sample_levels(|_, _, _| 260.0)?, 80e3, 50e3)?;
/// assert!((layer[[0, 0]] - 3576.9f64).abs() < 0.05);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if the levels are not pressure levels, if `bottom` or `top` lies outside them, or if a temperature is not
/// above 0 K.
#[doc(alias = "thickness_hydrostatic", alias = "hypsometric equation")]
pub fn thickness<T: Real, D: RemoveAxis>(
    temperature: &impl Field<T, D>,
    bottom: f64,
    top: f64,
) -> FieldResult<T, D::Smaller> {
    let grid = temperature.grid();
    let levels = grid.pressure_levels("thickness")?.values();
    check_kelvin(temperature)?;
    check_inside(levels, [bottom, top])?;
    let mut knots: Vec<f64> = levels
        .iter()
        .copied()
        .filter(|p| (p - bottom) * (p - top) < 0.0)
        .chain([bottom, top])
        .collect();
    knots.sort_by(f64::total_cmp);
    knots.dedup();
    let on_knots = interpolate_levels(temperature, &Levels::pressure(&knots)?, Outside::Missing)?
        .into_values();

    let level_axis = Axis(on_knots.ndim() - 3);
    let scale = (grid.planet().gas_constant() / grid.planet().gravity()).copysign(bottom - top);
    let mut thickness = Array::zeros(on_knots.raw_dim().remove_axis(level_axis));
    for (k, layer) in on_knots.axis_iter(level_axis).enumerate() {
        let log_span = (knots[(k + 1).min(knots.len() - 1)] / knots[k.saturating_sub(1)]).ln();
        thickness.scaled_add(T::of(0.5 * scale * log_span), &layer);
    }
    Ok(grid.clone().without_levels().field(thickness)?)
}

/// Computes the thickness, in m, of the layer between two pressures in Pa, from the geopotential height `Z` in m.
///
/// ```math
/// h = Z(p_\mathrm{top}) − Z(p_\mathrm{bottom})
/// ```
///
/// The height is taken as linear in `ln p` between levels.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_levels(Levels::pressure(&[85e3, 70e3, 50e3])?);
/// let height = grid.sample_levels(|_, _, p| 7610.4 * (1e5 / p).ln())?;
/// assert!((thickness_from_height(&height, 80e3, 50e3)?[[0, 0]] - 3576.9).abs() < 0.05);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if the levels are not pressure levels, or if `bottom` and `top` are equal or lie outside the levels.
pub fn thickness_from_height<T: Real, D: RemoveAxis>(
    height: &impl Field<T, D>,
    bottom: f64,
    top: f64,
) -> FieldResult<T, D::Smaller> {
    let grid = height.grid();
    check_inside(grid.pressure_levels("thickness")?.values(), [bottom, top])?;
    let bounds = interpolate_levels(height, &Levels::pressure(&[bottom, top])?, Outside::Missing)?
        .into_values();
    let [lower, upper] = [0, 1].map(|level| bounds.index_axis(Axis(bounds.ndim() - 3), level));
    Ok(grid.clone().without_levels().field(&upper - &lower)?)
}

fn check_inside(levels: &[f64], layer: [f64; 2]) -> Result<(), DiagnosticError> {
    let range = [levels[0], levels[levels.len() - 1]];
    let inside =
        |pressure: f64| pressure > 0.0 && (pressure - range[0]) * (pressure - range[1]) <= 0.0;
    layer
        .into_iter()
        .find(|&pressure| !inside(pressure))
        .map_or(Ok(()), |pressure| Err(DiagnosticError::OutsideLevels { pressure, range }))
}

/// Returns the Exner function `T/θ = (p/p₀)^κ` on each level.
pub(crate) fn exner<T: Real>(grid: &eady_grid::Grid, levels: &Levels) -> Vec<T> {
    let planet = grid.planet();
    levels
        .values()
        .iter()
        .map(|p| T::of((p / planet.reference_pressure()).powf(planet.kappa())))
        .collect()
}

/// Refuses a temperature that is not above zero. This catches degrees Celsius and anomalies, which nearly always hold a
/// negative value.
pub(crate) fn check_kelvin<T: Real, D: Dimension>(
    temperature: &impl Field<T, D>,
) -> Result<(), DiagnosticError> {
    // A pass without a branch is several times quicker, and nearly always enough.
    if !temperature.values().fold(false, |is_cold, &value| is_cold | (value <= T::zero())) {
        return Ok(());
    }
    match temperature.values().iter().find(|&&value| value <= T::zero()) {
        Some(value) => Err(DiagnosticError::NotKelvin(value.widen())),
        None => Ok(()),
    }
}
