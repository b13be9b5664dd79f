//! Derivatives and integrals along the levels.

use eady_compute::for_each_row;
use ndarray::Dimension;

use crate::checks::require;
use crate::differences::stencil::{Basis, Derivative, Stencil};
use crate::field::{Packed, filled};
use crate::{Field, GridError, Order, OwnedField, Real};

/// The derivative of a field with respect to its vertical coordinate, for example per Pa, per m or per unit of σ.
///
/// The formulas hold for unequal steps, and are one-sided at the same order near the ends. With only two levels,
/// [`Order::Second`] gives the same difference on both. That difference is of second order halfway between the levels,
/// and of first order on them.
///
/// ```
/// # use eady_grid::{Grid, Levels, Order, vertical_derivative};
/// let grid = Grid::periodic([3, 2], [1.0, 1.0])?.with_levels(Levels::height(&[0.0, 100.0, 400.0])?);
/// let slope = vertical_derivative(&grid.sample_levels(|_, _, z| z * z)?, Order::Second)?;
/// assert!((slope[[2, 0, 0]] - 800.0).abs() < 1e-10);
/// # Ok::<(), eady_grid::GridError>(())
/// ```
///
/// # Errors
///
/// Fails unless the grid has levels of a known coordinate: at least 2 for second order, and at least 5 for fourth.
#[doc(alias = "first_derivative")]
pub fn vertical_derivative<T: Real, D: Dimension>(
    field: &impl Field<T, D>,
    order: Order,
) -> Result<OwnedField<T, D>, GridError> {
    let grid = field.grid();
    let needed = if order == Order::Second { 2 } else { order.width() };
    let axis = grid.require_levels("a vertical derivative", needed)?.axis();
    let width = order.width().min(axis.len());
    let stencil = |level| Stencil::on(axis, level, width, Derivative::First, Basis::Polynomial);
    let stencils: Vec<Stencil> = (0..axis.len()).map(stencil).collect();
    let packed = Packed::of(field)?;
    let values = packed.slice();
    let layer_len = grid.x().len() * grid.y().len();
    filled(grid, field.values().raw_dim(), |output| {
        for_each_row(
            output,
            layer_len,
            #[inline(always)]
            |layer, out| {
                let level = layer % stencils.len();
                stencils[level].apply_across(
                    level,
                    |other| &values[(layer - level + other) * layer_len..],
                    out,
                );
            },
        );
    })
}

/// The integral over the vertical coordinate from the level with index `from` to every level, by
/// the trapezoidal rule.
///
/// ```
/// # use eady_grid::{Grid, Levels, vertical_integral};
/// let grid = Grid::periodic([3, 2], [1.0, 1.0])?.with_levels(Levels::pressure(&[1e5, 85e3, 5e4])?);
/// let integral = vertical_integral(&grid.sample_levels(|_, _, _| 2.0)?, 0)?;
/// assert_eq!(integral[[2, 0, 0]], -1e5);
/// # Ok::<(), eady_grid::GridError>(())
/// ```
///
/// # Errors
///
/// Fails unless the grid has at least two levels of a known coordinate and `from` is the index of one of them.
#[doc(alias("cumulative_trapezoid", "cumtrapz"))]
pub fn vertical_integral<T: Real, D: Dimension>(
    field: &impl Field<T, D>,
    from: usize,
) -> Result<OwnedField<T, D>, GridError> {
    let grid = field.grid();
    let levels = grid.require_levels("a vertical integral", 2)?.values();
    require(
        from < levels.len(),
        "the index of the starting level",
        "below the number of levels",
        from as f64,
    )?;
    let packed = Packed::of(field)?;
    let values = packed.slice();
    let layer_len = grid.x().len() * grid.y().len();
    let block_len = levels.len() * layer_len;
    filled(grid, field.values().raw_dim(), |output| {
        for_each_row(output, block_len, |block, out: &mut [T]| {
            let values = &values[block * block_len..][..block_len];
            let forwards = (from + 1..levels.len()).map(|to| (to - 1, to));
            for (previous, to) in forwards.chain((0..from).rev().map(|to| (to + 1, to))) {
                let half_step = T::of(0.5 * (levels[to] - levels[previous]));
                for (old, new) in (previous * layer_len..).zip(to * layer_len..).take(layer_len) {
                    out[new] = out[old] + half_step * (values[old] + values[new]);
                }
            }
            for start in from * layer_len..(from + 1) * layer_len {
                if values[start].is_nan() {
                    out[start] = T::nan();
                }
            }
        });
    })
}
