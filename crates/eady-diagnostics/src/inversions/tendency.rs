//! The quasi-geostrophic height tendency equation.

use eady_grid::{Calculus, Field, FieldView, Real, area_departure};
use ndarray::{Array2, Array3, Axis, Ix3};

use super::stretching::Stretching;
use super::{Volume, check_one_hemisphere};
use crate::error::check_complete;
use crate::stability::{check_three_levels, mean_stability};
use crate::{DiagnosticError, FieldResult, absolute_vorticity, advection, geostrophic_wind};

/// The tendency of geopotential height that each process causes, in m s⁻¹.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct HeightTendency {
    /// The sum of the parts.
    pub total: Volume,
    /// The tendency from vorticity advection. The height falls where the wind brings cyclonic vorticity.
    pub vorticity_advection: Volume,
    /// The tendency from temperature advection. The height rises above warm advection and falls below it.
    pub temperature_advection: Volume,
    /// The tendency from diabatic heating. The height rises above the heating and falls below it.
    pub heating: Volume,
}

/// Solves the quasi-geostrophic equation for the tendency `χ = ∂Z/∂t` of geopotential height.
///
/// ```math
/// \begin{aligned}
/// ∇^2 χ + f^2 \frac{∂}{∂p} \left( \frac{1}{σ} \frac{∂χ}{∂p} \right)
///   &= −\frac{f}{g} \mathbf{v}_g \cdot ∇(ζ_g + f) − f^2 \frac{∂}{∂p} \left( \frac{R W}{g σ p} \right) \\
/// W &= H − \mathbf{v}_g \cdot ∇T
/// \end{aligned}
/// ```
///
/// The inputs are the height `Z` in m, the temperature `T` in K and any heating `H` in K s⁻¹, all on pressure levels.
/// `f` is the local Coriolis parameter, and `σ` is the area mean of the [`static_stability`](crate::static_stability).
///
/// On the highest and the lowest level `ω = 0`, so that `∂χ/∂p = −R W/(g p)` there. On any walls `χ = 0`. See Holton
/// and Hakim, chapter 6.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// let grid = Grid::channel([48, 25], [6e6, 3e6])?.with_beta_plane(1e-4, 1.6e-11)?;
/// let grid = grid.with_levels(Levels::pressure(&[1e5, 7e4, 4e4])?);
/// let k = std::f64::consts::TAU / 6e6;
/// let height = grid.sample_levels(|x, y, _| (k * x).sin() * (k * y).sin())?;
/// let temperature = grid.sample_levels(|_, _, _| 250.0)?;
///
/// // A weak Rossby wave moves west at β/(k² + l²).
/// let tendency = height_tendency(&FiniteDifference::second_order(&grid)?, &height, &temperature, None)?;
/// assert!((tendency.total[[1, 12, 0]] / (k * 1.6e-11 / (2.0 * k * k)) - 1.0).abs() < 0.02);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails unless the fields and `calculus` share a grid in one hemisphere, with at least three pressure levels. It also
/// fails if a value is missing, if a temperature is not above 0 K, if the mean stratification is not stable, or if the
/// solver fails.
#[doc(alias = "geopotential tendency", alias = "QG tendency equation")]
pub fn height_tendency<T: Real>(
    calculus: &impl Calculus,
    height: &impl Field<T, Ix3>,
    temperature: &impl Field<T, Ix3>,
    heating: Option<FieldView<'_, T, Ix3>>,
) -> Result<HeightTendency, DiagnosticError> {
    let height = height.view().map(T::widen);
    let temperature = temperature.view().map(T::widen);
    let grid = height.grid();
    let heating = heating.map_or_else(|| height.map(|_| 0.0), |heating| heating.map(T::widen));
    grid.check_same(temperature.grid()).and(grid.check_same(heating.grid()))?;
    for (name, field) in
        [("the height", &height), ("the temperature", &temperature), ("the heating", &heating)]
    {
        check_complete(name, field)?;
    }
    check_one_hemisphere(grid, "the height tendency")?;
    check_three_levels(grid, "the height tendency")?;
    let operator = Stretching::new(
        grid,
        &mean_stability(&temperature)?,
        &grid.coriolis(),
        "the height tendency",
    )?;
    let wind = geostrophic_wind(calculus, &height)?;
    let vorticity_tendency =
        advection(calculus, &wind.x, &wind.y, &absolute_vorticity(calculus, &wind.x, &wind.y)?)?;
    solve(
        &operator,
        vorticity_tendency,
        [advection(calculus, &wind.x, &wind.y, &temperature)?, heating],
    )
}

fn solve(
    operator: &Stretching,
    vorticity_tendency: Volume,
    warmings: [Volume; 2],
) -> Result<HeightTendency, DiagnosticError> {
    let grid = &operator.grid;
    let solvable =
        |field: Volume| if operator.is_closed() { area_departure(&field) } else { Ok(field) };
    let source =
        solvable(vorticity_tendency)?.into_values() * (grid.coriolis() / grid.planet().gravity());
    let no_warming = Array2::zeros(grid.shape());
    let vorticity_advection = operator.invert(&source, [no_warming.view(); 2], None)?;
    let of_warming = |warming: Volume| -> FieldResult<f64, Ix3> {
        let warming: Array3<f64> = solvable(warming)?.into_values();
        let lids = [0, warming.len_of(Axis(0)) - 1].map(|level| warming.index_axis(Axis(0), level));
        operator.invert(&operator.of_temperature(&warming), lids, None)
    };
    let [temperature_advection, heating] = warmings.map(of_warming);
    let temperature_advection = temperature_advection?;
    let heating = heating?;
    let total = grid.field(
        &vorticity_advection.values() + &temperature_advection.values() + heating.values(),
    )?;
    Ok(HeightTendency { total, vorticity_advection, temperature_advection, heating })
}
