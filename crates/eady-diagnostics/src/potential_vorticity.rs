//! Potential vorticity. Vertical derivatives are of second order.

use eady_grid::{
    Calculus, Field, FieldView, Order, OwnedField, Real, area_departure, area_mean, combine,
    vertical_derivative,
};
use ndarray::{Axis, Dimension, RemoveAxis, Zip};

use crate::stability::{check_stable, check_three_levels};
use crate::surfaces::derivative_between_levels;
use crate::{DiagnosticError, FieldResult, static_stability};

/// Computes Ertel's potential vorticity in hydrostatic form on pressure levels, in K m² kg⁻¹ s⁻¹ (10⁶ PVU).
///
/// ```math
/// P = −g \left( (ζ + f) \frac{∂θ}{∂p} + \frac{∂u}{∂p} \frac{∂θ}{∂y} − \frac{∂v}{∂p} \frac{∂θ}{∂x} \right)
/// ```
///
/// In stable air `P` has the sign of `f`. See Hoskins, McIntyre and Robertson (1985), Q. J. R. Meteorol. Soc. 111,
/// 877–946.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let grid = grid.with_levels(Levels::pressure(&[85e3, 70e3, 50e3])?);
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let rest = grid.sample_levels(|_, _, _| 0.0)?;
/// let theta = grid.sample_levels(|_, _, p| 340.0 - 5e-4 * p)?;
/// let pvu = 1e6 * ertel_potential_vorticity(&calculus, &rest, &rest, &theta)?[[1, 2, 3]];
/// assert!((pvu - 0.490_332_5).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if there are not at least two pressure levels, the fields differ in grid or shape, or `calculus` was made for
/// another grid.
#[doc(alias = "PV", alias = "EPV", alias = "potential_vorticity_baroclinic")]
pub fn ertel_potential_vorticity<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
    theta: &impl Field<T, D>,
) -> FieldResult<T, D> {
    theta.grid().pressure_levels("Ertel potential vorticity")?;
    ertel(calculus, [u.view(), v.view(), theta.view()], &|field| {
        Ok(vertical_derivative(field, Order::Second)?)
    })
}

/// Computes [`ertel_potential_vorticity`] on any levels, such as hybrid ones, given the `pressure` of each point in Pa.
///
/// The formula is the same, with the horizontal derivatives taken along the levels. The terms that arise from the slope
/// of the levels cancel.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?.with_levels(Levels::sigma(&[0.9, 0.7, 0.4])?);
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (rest, pressure) = (grid.sample_levels(|_, _, _| 0.0)?, grid.sample_levels(|x, _, sigma| sigma * (1e5 - 0.02 * x))?);
/// let pv = ertel_potential_vorticity_on_levels(&calculus, &rest, &rest, &pressure.map(|p| 340.0 - 5e-4 * p), &pressure)?;
/// assert!((1e6 * pv[[1, 2, 3]] - 0.490_332_5).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if there are fewer than two levels, the fields differ in grid or shape, or `calculus` was made for another
/// grid.
pub fn ertel_potential_vorticity_on_levels<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
    theta: &impl Field<T, D>,
    pressure: &impl Field<T, D>,
) -> FieldResult<T, D> {
    ertel(calculus, [u.view(), v.view(), theta.view()], &|field| {
        derivative_between_levels(field, pressure)
    })
}

type PressureDerivative<'a, T, D> = &'a dyn Fn(&FieldView<'_, T, D>) -> FieldResult<T, D>;

fn ertel<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    [u, v, theta]: [FieldView<'_, T, D>; 3],
    d_dp: PressureDerivative<'_, T, D>,
) -> FieldResult<T, D> {
    let gravity = T::of(theta.grid().planet().gravity());
    let zeta = calculus.curl(&u, &v)?;
    let gradient = calculus.gradient(&theta)?;
    let u_p = d_dp(&u)?;
    let v_p = d_dp(&v)?;
    let theta_p = d_dp(&theta)?;
    let fields = [&zeta, &u_p, &v_p, &gradient.x, &gradient.y, &theta_p].map(Field::view);
    let [pv] = combine(fields, |at, [zeta, u_p, v_p, theta_x, theta_y, theta_p]| {
        [-gravity * ((zeta + at.coriolis) * theta_p + u_p * theta_y - v_p * theta_x)]
    })?;
    Ok(pv)
}

/// Computes the quasi-geostrophic potential vorticity, in s⁻¹, from the geopotential height `Z` in m and the
/// temperature `T` in K.
///
/// ```math
/// q = \frac{g}{f_0} ∇^2 Z + f − f_0 \frac{∂}{∂p} \left( \frac{R T'}{σ p} \right)
/// ```
///
/// `T′` is the temperature anomaly from the area mean of its level, `σ(p)` is the area mean of the
/// [`static_stability`], and `f₀` is the reference Coriolis parameter in s⁻¹. Cyclones are anomalies of `q` with the
/// sign of `f`. See Holton and Hakim, chapter 6, with `∂Φ′/∂p = −R T′/p`.
///
/// Summed over a column, the vertical difference leaves only the values at the two ends, as an
/// [inversion](crate::PvInversion) requires. It is of first order on the two levels at each end, and where the spacing
/// jumps.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let grid = grid.with_levels(Levels::pressure(&[85e3, 70e3, 50e3])?);
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let trough = grid.sample_levels(|x, _, _| 1e-10 * x * x)?;
/// let temperature = grid.sample_levels(|_, _, _| 250.0)?;
/// let q = qg_potential_vorticity(&calculus, &trough, &temperature, 1e-4)?;
/// assert!((q[[1, 2, 3]] - (1e-4 + 2e-6 * 9.80665)).abs() < 1e-15);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if there are fewer than three pressure levels, if `f0` is zero or not finite, if a temperature is not above 0
/// K, or if `σ` is not positive on some level. It also fails if the fields differ in grid or shape, or `calculus` was
/// made for another grid.
#[doc(alias = "QGPV", alias = "PV", alias = "pseudo-potential vorticity")]
// ANCHOR: qg_potential_vorticity
pub fn qg_potential_vorticity<T: Real, D: RemoveAxis<Smaller: RemoveAxis>>(
    calculus: &impl Calculus,
    height: &impl Field<T, D>,
    temperature: &impl Field<T, D>,
    f0: f64,
) -> FieldResult<T, D> {
    let grid = temperature.grid();
    check_three_levels(grid, "QG potential vorticity")?;
    let levels = grid.pressure_levels("QG potential vorticity")?.len();
    if eady_grid::internal::finite("f0", f0)? == 0.0 {
        return Err(DiagnosticError::NoRotation);
    }
    let stability: Vec<f64> =
        area_mean(&static_stability(temperature)?)?.iter().map(|sigma| sigma.widen()).collect();
    stability.chunks(levels).try_for_each(|profile| check_stable(grid, profile, 0..levels))?;

    let gravity = T::of(grid.planet().gravity());
    let gas_constant = T::of(grid.planet().gas_constant());
    let f0 = T::of(f0);
    let [displacement] = combine([area_departure(temperature)?.view()], |at, [anomaly]| {
        [gas_constant * anomaly / (T::of(stability[at.layer]) * at.level)]
    })?;
    let laplacian = calculus.laplacian(height)?;
    let stretching = centred_d_dp(&displacement)?;
    let [q] = combine([laplacian.view(), stretching.view()], |at, [laplacian, stretching]| {
        [gravity / f0 * laplacian + at.coriolis - f0 * stretching]
    })?;
    Ok(q)
}
// ANCHOR_END: qg_potential_vorticity

/// Computes `∂/∂p` as the difference between the levels on either side, or between an outermost level and the next.
fn centred_d_dp<T: Real, D: RemoveAxis>(field: &OwnedField<T, D>) -> FieldResult<T, D> {
    let pressures = field.grid().pressure_levels("QG potential vorticity")?.values();
    let values = field.values();
    let levels = Axis(values.ndim() - 3);
    let mut derivative = field.clone();
    for (k, out) in derivative.values_mut().axis_iter_mut(levels).enumerate() {
        let [a, b] = [k.saturating_sub(1), (k + 1).min(pressures.len() - 1)];
        let depth = T::of(pressures[b] - pressures[a]);
        Zip::from(out)
            .and(values.index_axis(levels, a))
            .and(values.index_axis(levels, b))
            .for_each(|out, &a, &b| *out = (b - a) / depth);
    }
    Ok(derivative)
}
