//! Properties of the horizontal wind alone.

use eady_grid::{Calculus, Field, OwnedField, Real, VelocityGradient, combine};
use ndarray::{ArrayRef, Dimension};

use crate::{DiagnosticError, FieldResult};

/// Relative vorticity `ζ = ∂v/∂x − ∂u/∂y + u tan φ / a`, in s⁻¹.
///
/// Positive anticlockwise seen from above: cyclonic in the north, anticyclonic in the south. Here
/// and below the terms in `tan φ` are absent on a plane. Holton and Hakim, chapter 4.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|_, y| -1e-5 * y), grid.sample(|x, _| 1e-5 * x));
/// assert!((vorticity(&calculus, &u, &v)?[[2, 3]] - 2e-5).abs() < 1e-18);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn vorticity<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
) -> FieldResult<T, D> {
    Ok(calculus.curl(u, v)?)
}

/// Absolute vorticity `ζ + f`, in s⁻¹, with the sign of [`vorticity`]. Holton and Hakim, chapter 4.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|_, y| 3e-5 * y), grid.sample(|_, _| 0.0));
/// assert!((absolute_vorticity(&calculus, &u, &v)?[[2, 3]] - 7e-5).abs() < 1e-18);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn absolute_vorticity<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
) -> FieldResult<T, D> {
    let [absolute] = combine([calculus.curl(u, v)?.view()], |at, [zeta]| [zeta + at.coriolis])?;
    Ok(absolute)
}

/// Horizontal divergence `D = ∂u/∂x + ∂v/∂y − v tan φ / a`, in s⁻¹, positive for outflow.
/// Spensberger (2014), PhD thesis, University of Bergen, appendix A.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|x, _| 1e-5 * x), grid.sample(|_, y| 2e-5 * y));
/// assert!((divergence(&calculus, &u, &v)?[[2, 3]] - 3e-5).abs() < 1e-18);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn divergence<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
) -> FieldResult<T, D> {
    Ok(calculus.divergence(u, v)?)
}

/// Stretching deformation `d₊ = ∂u/∂x − ∂v/∂y − v tan φ / a`, in s⁻¹, positive where air is drawn
/// out along `x`. Spensberger (2014), appendix A.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|x, _| 1e-5 * x), grid.sample(|_, y| -1e-5 * y));
/// assert!((stretching_deformation(&calculus, &u, &v)?[[2, 3]] - 2e-5).abs() < 1e-18);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn stretching_deformation<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
) -> FieldResult<T, D> {
    of_gradient(calculus, u, v, |g| g.stretching())
}

/// Shearing deformation `d× = ∂v/∂x + ∂u/∂y + u tan φ / a`, in s⁻¹, positive where air is drawn
/// out from south-west to north-east. Spensberger (2014), appendix A.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|_, y| 3e-5 * y), grid.sample(|_, _| 0.0));
/// assert!((shearing_deformation(&calculus, &u, &v)?[[2, 3]] - 3e-5).abs() < 1e-18);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn shearing_deformation<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
) -> FieldResult<T, D> {
    of_gradient(calculus, u, v, |g| g.shearing())
}

/// Total deformation `d = √(d₊² + d×²)`, in s⁻¹: never negative, and the same in any axes.
/// Spensberger (2014), appendix A.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|x, y| 3e-5 * x + 4e-5 * y), grid.sample(|_, _| 0.0));
/// assert!((total_deformation(&calculus, &u, &v)?[[2, 3]] - 5e-5).abs() < 1e-18);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn total_deformation<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
) -> FieldResult<T, D> {
    of_gradient(calculus, u, v, |g| deformation_squared(&g).sqrt())
}

/// The axis of dilatation `γ = ½ atan2(d×, d₊)`, in radians from −π/2 to π/2, anticlockwise from
/// the `x` axis. It is 0 where there is no deformation. Spensberger (2014), appendix A.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|_, y| 3e-5 * y), grid.sample(|_, _| 0.0));
/// assert!((dilatation_axis(&calculus, &u, &v)?[[2, 3]].to_degrees() - 45.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn dilatation_axis<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
) -> FieldResult<T, D> {
    // Adding zero turns a stretching of −0 into +0, whose angle is 0 and not π.
    of_gradient(calculus, u, v, |g| T::of(0.5) * g.shearing().atan2(g.stretching() + T::zero()))
}

/// The Okubo–Weiss parameter `W = d² − ζ²`, in s⁻²: positive where strain dominates and negative
/// where rotation does, in either hemisphere. Some authors use `W / 4`.
///
/// Okubo (1970), Deep-Sea Res. 17, 445–454; Weiss (1991), Physica D 48, 273–294.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|_, y| -1e-5 * y), grid.sample(|x, _| 1e-5 * x));
/// assert!((okubo_weiss(&calculus, &u, &v)?[[2, 3]] + 4e-10).abs() < 1e-22);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn okubo_weiss<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
) -> FieldResult<T, D> {
    of_gradient(calculus, u, v, |g| deformation_squared(&g) - g.curl() * g.curl())
}

/// Horizontal advection `−(u ∂s/∂x + v ∂s/∂y)` of a scalar, in its units per second: positive where
/// the wind brings higher values. Holton and Hakim, chapter 2.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|_, _| 0.0), grid.sample(|_, _| 10.0));
/// let temperature = grid.sample(|_, y| 280.0 - 1e-5 * y);
/// assert!((advection(&calculus, &u, &v, &temperature)?[[2, 3]] - 1e-4).abs() < 1e-16);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn advection<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
    scalar: &impl Field<T, D>,
) -> FieldResult<T, D> {
    let slope = calculus.gradient(scalar)?;
    let fields = [u.view(), v.view(), slope.x.view(), slope.y.view()];
    let [advection] = combine(fields, |_, [u, v, s_x, s_y]| [-(u * s_x + v * s_y)])?;
    Ok(advection)
}

/// The three properties of a wind's gradient that do not depend on the axes, each in s⁻¹.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Kinematics<T: Real, D: Dimension> {
    /// See [`vorticity`].
    pub vorticity: OwnedField<T, D>,
    /// See [`divergence`].
    pub divergence: OwnedField<T, D>,
    /// See [`total_deformation`].
    pub total_deformation: OwnedField<T, D>,
}

/// Vorticity, divergence and total deformation in one pass over the wind.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|_, y| 3e-5 * y), grid.sample(|_, _| 0.0));
/// let shear = kinematics(&calculus, &u, &v)?;
/// assert_eq!(shear.total_deformation[[2, 3]], -shear.vorticity[[2, 3]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn kinematics<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
) -> Result<Kinematics<T, D>, DiagnosticError> {
    let [vorticity, divergence, total_deformation] =
        calculus.map_velocity_gradient(u, v, invariants)?;
    Ok(Kinematics { vorticity, divergence, total_deformation })
}

/// [`kinematics`] into `[vorticity, divergence, total deformation]`, without allocating.
pub fn kinematics_into<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
    outputs: [&mut ArrayRef<T, D>; 3],
) -> Result<(), DiagnosticError> {
    Ok(calculus.map_velocity_gradient_into(u, v, outputs, invariants)?)
}

#[inline(always)]
fn invariants<T: Real>(g: VelocityGradient<T>) -> [T; 3] {
    [g.curl(), g.divergence(), deformation_squared(&g).sqrt()]
}

#[inline(always)]
fn deformation_squared<T: Real>(g: &VelocityGradient<T>) -> T {
    g.stretching() * g.stretching() + g.shearing() * g.shearing()
}

fn of_gradient<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
    formula: impl Fn(VelocityGradient<T>) -> T + Sync,
) -> FieldResult<T, D> {
    let [field] = calculus.map_velocity_gradient(u, v, |gradient| [formula(gradient)])?;
    Ok(field)
}
