//! Vertical motion from the continuity equation.

use eady_grid::{Calculus, Field, Real, vertical_integral};
use ndarray::{Axis, Dimension};

use crate::FieldResult;

/// The levels on which [`kinematic_omega`] is zero.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Closure {
    /// `ω` is zero on the highest level.
    Top,
    /// `ω` is zero on both the highest and the lowest level, because a constant is subtracted from the divergence of
    /// each column. One missing value then spoils its whole column. See O'Brien (1970), J. Appl. Meteorol. 9, 197–203.
    #[doc(alias = "OBrien correction")]
    TopAndBottom,
}

/// Computes the vertical motion from the continuity equation, in Pa s⁻¹ and positive downwards.
///
/// ```math
/// ω(p) = −\int_{p_\mathrm{top}}^{p} ∇ \cdot \mathbf{v} \, dp'
/// ```
///
/// The integral runs down from `ω = 0` on the highest level, so that levels below the ground spoil nothing above them.
/// Errors in the divergence accumulate downwards. See Holton and Hakim, chapter 3.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// # let grid = grid.with_levels(Levels::pressure(&[85e3, 70e3, 50e3])?);
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// // Convergence above 850 hPa pushes air down through it.
/// let (u, v) = (grid.sample_levels(|x, _, _| -1e-5 * x)?, grid.sample_levels(|_, _, _| 0.0)?);
/// assert!((kinematic_omega(&calculus, &u, &v, Closure::Top)?[[0, 2, 3]] - 0.35).abs() < 1e-13);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if the wind is not on at least two pressure levels, the fields differ in grid or shape, or `calculus` was made
/// for another grid.
pub fn kinematic_omega<T: Real, D: Dimension>(
    calculus: &impl Calculus,
    u: &impl Field<T, D>,
    v: &impl Field<T, D>,
    closure: Closure,
) -> FieldResult<T, D> {
    let levels = u.grid().pressure_levels("kinematic omega")?;
    let pressures = levels.values();
    let [top, bottom] = [levels.highest(), levels.lowest()];
    let mut omega = vertical_integral(&calculus.divergence(u, v)?.map(T::neg), top)?;
    if closure == Closure::TopAndBottom {
        let mut values = omega.values_mut();
        let level_axis = Axis(values.ndim() - 3);
        let depth = pressures[bottom] - pressures[top];
        for mut column in values.lanes_mut(level_axis) {
            let excess = column[bottom];
            column
                .iter_mut()
                .zip(pressures)
                .for_each(|(omega, p)| *omega -= excess * T::of((p - pressures[top]) / depth));
        }
    }
    Ok(omega)
}
