//! Measures of static and baroclinic stability. Vertical derivatives are of second order. With only two levels, the
//! derivative is the difference between them.

use eady_grid::{
    Field, Grid, GridError, Order, Real, VerticalCoordinate, area_mean, combine,
    vertical_derivative,
};
use ndarray::{Axis, Dimension, Ix3, Zip};

use crate::thermodynamics::{check_kelvin, exner};
use crate::{DiagnosticError, FieldResult, potential_temperature};

/// The largest growth rate of Eady's problem, in units of `f (∂U/∂z) / N`.
pub(crate) const EADY_FACTOR: f64 = 0.309_817;

/// Computes the static stability, in m² s⁻² Pa⁻², from a temperature in K on pressure levels.
///
/// ```math
/// σ = −\frac{R T}{p} \frac{∂ \ln θ}{∂p}
/// ```
///
/// `σ` is positive where the air is stable. See van Delden, equation 9.15.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let grid = grid.with_levels(Levels::pressure(&[51e3, 50e3, 49e3])?);
/// // Isothermal air has σ = κ R T / p².
/// let sigma = static_stability(&grid.sample_levels(|_, _, _| 250.0)?)?;
/// assert!((sigma[[1, 0, 0]] / 8.2014e-6 - 1.0f64).abs() < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if there are not at least two pressure levels, or if a temperature is not above 0 K.
pub fn static_stability<T: Real, D: Dimension>(
    temperature: &impl Field<T, D>,
) -> FieldResult<T, D> {
    let derivative =
        vertical_derivative(&potential_temperature(temperature)?.map(T::ln), Order::Second)?;
    let gas_constant = T::of(temperature.grid().planet().gas_constant());
    let [sigma] = combine([temperature.view(), derivative.view()], |at, [t, derivative]| {
        [-gas_constant * t / at.level * derivative]
    })?;
    Ok(sigma)
}

/// Computes the square of the buoyancy frequency, in s⁻², from a potential temperature in K on height or pressure
/// levels.
///
/// ```math
/// N^2 = g \frac{∂ \ln θ}{∂z}
/// ```
///
/// `N²` is negative where the air is unstable. On pressure levels the derivative is `∂/∂z = −ρ g ∂/∂p`. See Holton and
/// Hakim, chapter 2.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let grid = grid.with_levels(Levels::height(&[0.0, 800.0, 2000.0])?);
/// let theta = grid.sample_levels(|_, _, z| 290.0 * (-1e-6 * z).exp())?;
/// assert!((buoyancy_frequency_squared(&theta)?[[1, 0, 0]] + 9.80665e-6).abs() < 1e-16);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if there are not at least two height or pressure levels, or if a temperature is not above 0 K.
#[doc(alias = "brunt_vaisala_frequency_squared", alias = "N2")]
pub fn buoyancy_frequency_squared<T: Real, D: Dimension>(
    theta: &impl Field<T, D>,
) -> FieldResult<T, D> {
    check_kelvin(theta)?;
    let gravity = T::of(theta.grid().planet().gravity());
    Ok(upward_derivative(&theta.view().map(T::ln), theta)?.map(|derivative| gravity * derivative))
}

/// Computes the buoyancy frequency `N`, in s⁻¹, which is also called the Brunt–Väisälä frequency.
///
/// It is the square root of [`buoyancy_frequency_squared`], and is missing where that is negative.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let grid = grid.with_levels(Levels::height(&[0.0, 800.0, 2000.0])?);
/// let theta = grid.sample_levels(|_, _, z| 290.0 * (1e-4 * z / 9.80665).exp())?;
/// assert!((buoyancy_frequency(&theta)?[[1, 0, 0]] - 0.01).abs() < 1e-13);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails for the same reasons as [`buoyancy_frequency_squared`].
#[doc(alias = "brunt_vaisala_frequency", alias = "Brunt-Vaisala", alias = "Brunt-Väisälä")]
pub fn buoyancy_frequency<T: Real, D: Dimension>(theta: &impl Field<T, D>) -> FieldResult<T, D> {
    Ok(buoyancy_frequency_squared(theta)?.map(T::sqrt))
}

/// Computes the maximum Eady growth rate, in s⁻¹, on height or pressure levels.
///
/// ```math
/// σ_E = 0.3098 \, \frac{|f|}{N} \left| \frac{∂\mathbf{v}}{∂z} \right|
/// ```
///
/// The rate is positive in both hemispheres, and is missing where `N² ≤ 0`. If there are only two levels, both get the
/// rate of the layer between them. The theory is that of Eady (1949), Tellus 1, 33–52. For its use as a diagnostic, see
/// Lindzen and Farrell (1980), J. Atmos. Sci. 37, 1648–1654.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let grid = grid.with_levels(Levels::height(&[0.0, 800.0, 2000.0])?);
/// let theta = grid.sample_levels(|_, _, z| 290.0 * (1e-4 * z / 9.80665).exp())?;
/// let (u, v) = (grid.sample_levels(|_, _, z| 3e-3 * z)?, grid.sample_levels(|_, _, _| 0.0)?);
/// let per_day = eady_growth_rate(&u, &v, &theta)?[[1, 0, 0]] * 86_400.0;
/// assert!((per_day - 0.803).abs() < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if there are not at least two height or pressure levels, if a temperature is not above 0 K, or if the fields
/// differ in grid or shape.
#[doc(alias = "EGR", alias = "baroclinicity")]
pub fn eady_growth_rate<T: Real, D: Dimension>(
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
    theta: &impl Field<T, D>,
) -> FieldResult<T, D> {
    let u_z = upward_derivative(u, theta)?;
    let v_z = upward_derivative(v, theta)?;
    let n2 = buoyancy_frequency_squared(theta)?;
    let [rate] = combine([u_z.view(), v_z.view(), n2.view()], |at, [u_z, v_z, n2]| {
        let rate = T::of(EADY_FACTOR) * at.coriolis.abs() * ((u_z * u_z + v_z * v_z) / n2).sqrt();
        [if n2 > T::zero() { rate } else { T::nan() }]
    })?;
    Ok(rate)
}

/// Computes `∂/∂z`, directly on height levels and through hydrostatic balance on pressure levels.
fn upward_derivative<T: Real, D: Dimension>(
    field: &impl Field<T, D>,
    theta: &impl Field<T, D>,
) -> FieldResult<T, D> {
    let grid = theta.grid();
    let derivative = vertical_derivative(field, Order::Second)?;
    if grid.levels().is_some_and(|levels| levels.coordinate() == VerticalCoordinate::Height) {
        return Ok(derivative);
    }
    let levels = grid.pressure_levels("a derivative with height, without height levels,")?;
    let exner: Vec<T> = exner(grid, levels);
    let scale = T::of(grid.planet().gravity() / grid.planet().gas_constant());
    if let &[first, second] = levels.values() {
        // The difference belongs to the layer, so its thickness comes from the hypsometric equation.
        let pressure = T::of((second - first) / (second / first).ln());
        let theta = theta.values();
        let mut upward = derivative;
        grid.check_same(upward.grid())?;
        if theta.shape() != upward.values().shape() {
            let [expected, found] = [theta.shape(), upward.values().shape()].map(<[_]>::to_vec);
            return Err(GridError::Shape { expected, found }.into());
        }
        let along = Axis(theta.ndim() - 3);
        Zip::from(upward.values_mut().lanes_mut(along)).and(theta.lanes(along)).for_each(
            |mut derivative, theta| {
                let temperature = T::of(0.5) * (theta[0] * exner[0] + theta[1] * exner[1]);
                derivative.mapv_inplace(|derivative| -scale * pressure / temperature * derivative);
            },
        );
        return Ok(upward);
    }
    let [upward] = combine([derivative.view(), theta.view()], |at, [derivative, theta]| {
        [-scale * at.level / (theta * exner[at.level_index]) * derivative]
    })?;
    Ok(upward)
}

/// Refuses fewer than three levels, on which a second vertical derivative would vanish.
pub(crate) fn check_three_levels(grid: &Grid, operation: &'static str) -> Result<(), GridError> {
    match grid.pressure_levels(operation)?.len() {
        3.. => Ok(()),
        found => {
            Err(GridError::TooFewPoints { operation, axis: "the level axis", needed: 3, found })
        }
    }
}

/// Returns the area mean of the [`static_stability`] on each level.
pub(crate) fn mean_stability(
    temperature: &impl Field<f64, Ix3>,
) -> Result<Vec<f64>, DiagnosticError> {
    Ok(area_mean(&static_stability(temperature)?)?.to_vec())
}

/// Refuses a stability that is not positive on one of the levels `checked`.
pub(crate) fn check_stable(
    grid: &Grid,
    stability: &[f64],
    mut checked: std::ops::Range<usize>,
) -> Result<(), DiagnosticError> {
    let levels = grid.pressure_levels("static stability")?.values();
    match checked.find(|&k| stability[k] <= 0.0) {
        Some(k) => Err(DiagnosticError::Unstable { pressure: levels[k], stability: stability[k] }),
        None => Ok(()),
    }
}

/// Refuses a profile that does not have one finite value for each level.
pub(crate) fn check_profile(grid: &Grid, stability: &[f64]) -> Result<(), GridError> {
    let levels = grid.pressure_levels("static stability")?.len();
    if stability.len() != levels {
        return Err(GridError::Shape { expected: vec![levels], found: vec![stability.len()] });
    }
    stability
        .iter()
        .try_for_each(|&sigma| eady_grid::internal::finite("the static stability", sigma).map(drop))
}
