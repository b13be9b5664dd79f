//! Properties of the horizontal wind alone.

use eady_grid::{Calculus, Field, OwnedField, Real, VelocityGradient, combine};
use ndarray::{ArrayRef, Dimension};

use crate::{DiagnosticError, FieldResult};

/// Computes the relative vorticity, in s⁻¹.
///
/// ```math
/// ζ = \frac{∂v}{∂x} − \frac{∂u}{∂y} + \frac{u \tan φ}{a}
/// ```
///
/// Vorticity is positive for anticlockwise rotation seen from above, which is cyclonic in the Northern Hemisphere and
/// anticyclonic in the Southern. The term in `tan φ` is absent on a plane. See Holton and Hakim, chapter 4.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|_, y| -1e-5 * y), grid.sample(|x, _| 1e-5 * x));
/// assert!((vorticity(&calculus, &u, &v)?[[2, 3]] - 2e-5).abs() < 1e-18);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if `u` and `v` differ in grid or shape, or if `calculus` was made for another grid.
#[doc(alias = "relative vorticity", alias = "curl", alias = "zeta")]
pub fn vorticity<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
) -> FieldResult<T, D> {
    Ok(calculus.curl(u, v)?)
}

/// Computes the absolute vorticity, in s⁻¹, with the sign convention of [`vorticity`].
///
/// ```math
/// η = ζ + f
/// ```
///
/// See Holton and Hakim, chapter 4.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|_, y| 3e-5 * y), grid.sample(|_, _| 0.0));
/// assert!((absolute_vorticity(&calculus, &u, &v)?[[2, 3]] - 7e-5).abs() < 1e-18);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if `u` and `v` differ in grid or shape, or if `calculus` was made for another grid.
pub fn absolute_vorticity<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
) -> FieldResult<T, D> {
    let [absolute] = combine([calculus.curl(u, v)?.view()], |at, [zeta]| [zeta + at.coriolis])?;
    Ok(absolute)
}

/// Computes the horizontal divergence, in s⁻¹, which is positive where the air spreads out.
///
/// ```math
/// D = \frac{∂u}{∂x} + \frac{∂v}{∂y} − \frac{v \tan φ}{a}
/// ```
///
/// The term in `tan φ` is absent on a plane. See Spensberger (2014), PhD thesis, University of Bergen, appendix A.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|x, _| 1e-5 * x), grid.sample(|_, y| 2e-5 * y));
/// assert!((divergence(&calculus, &u, &v)?[[2, 3]] - 3e-5).abs() < 1e-18);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if `u` and `v` differ in grid or shape, or if `calculus` was made for another grid.
#[doc(alias = "convergence")]
pub fn divergence<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
) -> FieldResult<T, D> {
    Ok(calculus.divergence(u, v)?)
}

/// Computes the stretching deformation, in s⁻¹, which is positive where the air is stretched along `x`.
///
/// ```math
/// d_+ = \frac{∂u}{∂x} − \frac{∂v}{∂y} − \frac{v \tan φ}{a}
/// ```
///
/// The term in `tan φ` is absent on a plane. See Spensberger (2014), appendix A.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|x, _| 1e-5 * x), grid.sample(|_, y| -1e-5 * y));
/// assert!((stretching_deformation(&calculus, &u, &v)?[[2, 3]] - 2e-5).abs() < 1e-18);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if `u` and `v` differ in grid or shape, or if `calculus` was made for another grid.
pub fn stretching_deformation<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
) -> FieldResult<T, D> {
    of_gradient(calculus, u, v, |g| g.stretching())
}

/// Computes the shearing deformation, in s⁻¹, which is positive where the air is stretched from south-west to
/// north-east.
///
/// ```math
/// d_× = \frac{∂v}{∂x} + \frac{∂u}{∂y} + \frac{u \tan φ}{a}
/// ```
///
/// The term in `tan φ` is absent on a plane. See Spensberger (2014), appendix A.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|_, y| 3e-5 * y), grid.sample(|_, _| 0.0));
/// assert!((shearing_deformation(&calculus, &u, &v)?[[2, 3]] - 3e-5).abs() < 1e-18);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if `u` and `v` differ in grid or shape, or if `calculus` was made for another grid.
pub fn shearing_deformation<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
) -> FieldResult<T, D> {
    of_gradient(calculus, u, v, |g| g.shearing())
}

/// Computes the total deformation, in s⁻¹, from the [stretching](stretching_deformation) and the
/// [shearing](shearing_deformation) deformation.
///
/// ```math
/// d = \sqrt{d_+^2 + d_×^2}
/// ```
///
/// It is never negative, and does not depend on the orientation of the axes. See Spensberger (2014), appendix A.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|x, y| 3e-5 * x + 4e-5 * y), grid.sample(|_, _| 0.0));
/// assert!((total_deformation(&calculus, &u, &v)?[[2, 3]] - 5e-5).abs() < 1e-18);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if `u` and `v` differ in grid or shape, or if `calculus` was made for another grid.
#[doc(alias = "strain rate")]
pub fn total_deformation<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
) -> FieldResult<T, D> {
    of_gradient(calculus, u, v, |g| deformation_squared(&g).sqrt())
}

/// Computes the direction of the axis of dilatation, in radians anticlockwise from the `x` axis.
///
/// ```math
/// γ = \tfrac{1}{2} \, \mathrm{atan2}(d_×, d_+)
/// ```
///
/// The angle lies from −π/2 to π/2, and is 0 where there is no deformation. See Spensberger (2014), appendix A.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|_, y| 3e-5 * y), grid.sample(|_, _| 0.0));
/// assert!((dilatation_axis(&calculus, &u, &v)?[[2, 3]].to_degrees() - 45.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if `u` and `v` differ in grid or shape, or if `calculus` was made for another grid.
#[doc(alias = "axis of dilatation")]
pub fn dilatation_axis<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
) -> FieldResult<T, D> {
    // Adding zero turns a stretching of −0 into +0, whose angle is 0 and not π.
    of_gradient(calculus, u, v, |g| T::of(0.5) * g.shearing().atan2(g.stretching() + T::zero()))
}

/// Computes the Okubo–Weiss parameter, in s⁻², from the [`total_deformation`] `d` and the [`vorticity`] `ζ`.
///
/// ```math
/// W = d^2 − ζ^2
/// ```
///
/// In either hemisphere, `W` is positive where strain dominates and negative where rotation does. Some authors use
/// `W / 4`. See Okubo (1970), Deep-Sea Res. 17, 445–454, and Weiss (1991), Physica D 48, 273–294.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|_, y| -1e-5 * y), grid.sample(|x, _| 1e-5 * x));
/// assert!((okubo_weiss(&calculus, &u, &v)?[[2, 3]] + 4e-10).abs() < 1e-22);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if `u` and `v` differ in grid or shape, or if `calculus` was made for another grid.
pub fn okubo_weiss<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
) -> FieldResult<T, D> {
    of_gradient(calculus, u, v, |g| deformation_squared(&g) - g.curl() * g.curl())
}

/// Computes the horizontal advection of a scalar `s`, in the units of `s` per second.
///
/// ```math
/// −\mathbf{v} \cdot ∇s = −u \frac{∂s}{∂x} − v \frac{∂s}{∂y}
/// ```
///
/// Advection is positive where the wind brings higher values. See Holton and Hakim, chapter 2.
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
///
/// # Errors
///
/// Fails if the fields differ in grid or shape, or `calculus` was made for another grid.
#[doc(alias = "temperature advection", alias = "vorticity advection")]
pub fn advection<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
    scalar: &impl Field<T, D>,
) -> FieldResult<T, D> {
    let gradient = calculus.gradient(scalar)?;
    let fields = [u.view(), v.view(), gradient.x.view(), gradient.y.view()];
    let [advection] = combine(fields, |_, [u, v, s_x, s_y]| [-(u * s_x + v * s_y)])?;
    Ok(advection)
}

/// The three invariants of the velocity gradient, which do not depend on the orientation of the axes.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Kinematics<T: Real, D: Dimension> {
    /// The relative [`vorticity`], in s⁻¹.
    pub vorticity: OwnedField<T, D>,
    /// The horizontal [`divergence`], in s⁻¹.
    pub divergence: OwnedField<T, D>,
    /// The [`total_deformation`], in s⁻¹.
    pub total_deformation: OwnedField<T, D>,
}

/// Computes the vorticity, the divergence and the total deformation in one pass over the wind.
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
///
/// # Errors
///
/// Fails if `u` and `v` differ in grid or shape, or if `calculus` was made for another grid.
pub fn kinematics<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
) -> Result<Kinematics<T, D>, DiagnosticError> {
    let [vorticity, divergence, total_deformation] =
        calculus.map_velocity_gradient(u, v, invariants)?;
    Ok(Kinematics { vorticity, divergence, total_deformation })
}

/// Writes the results of [`kinematics`] into `[vorticity, divergence, total deformation]`, without allocating.
///
/// # Errors
///
/// Fails if [`kinematics`] would, or if an output does not have the shape of the wind.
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
