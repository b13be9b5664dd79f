//! The protrusion of mountains through isentropes.

use eady_grid::internal::positive;
use eady_grid::{Field, GridError, combine};
use ndarray::{Array2, Axis, Ix2, Ix3, Zip};

use crate::FieldResult;
use crate::geometry::distance;

/// Interpolates a field to the ground, from any levels on which the `height` of each point is known.
///
/// Both `height` and `ground` are in m. The field is taken as linear in height between the two levels around the
/// ground. If the levels below the ground are missing or absent, it is extrapolated from the lowest two. The result is
/// missing where the ground lies above all the levels.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_levels(Levels::height(&[500.0, 900.0, 3000.0])?);
/// let (theta, height) = (grid.sample_levels(|_, _, z| 290.0 + 4e-3 * z)?, grid.sample_levels(|_, _, z| z)?);
/// assert!((ground_value(&theta, &height, &grid.sample(|_, _| 250.0))?[[2, 3]] - 291.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if the fields are on different grids, or if there are fewer than two levels.
pub fn ground_value(
    field: &impl Field<f64, Ix3>,
    height: &impl Field<f64, Ix3>,
    ground: &impl Field<f64, Ix2>,
) -> FieldResult<f64, Ix2> {
    let [height] =
        combine([field.view(), height.view()], |_, [value, height]| [height + 0.0 * value])?;
    let grid = field.grid();
    grid.check_same_horizontally(ground.grid())?;
    let count = grid.levels().map_or(1, |levels| levels.len());
    if count < 2 {
        return Err(GridError::TooFewPoints {
            operation: "a value at the ground",
            axis: "the level axis",
            needed: 2,
            found: count,
        }
        .into());
    }
    let values = field.values();
    let heights = height.values();
    let mut column = Vec::new();
    let result = Zip::from(values.lanes(Axis(0)))
        .and(heights.lanes(Axis(0)))
        .and(ground.grid().field(ground.values())?.values())
        .map_collect(|values, heights, &goal| {
            column.clear();
            column.extend(
                heights
                    .iter()
                    .copied()
                    .zip(values.iter().copied())
                    .filter(|(height, _)| height.is_finite()),
            );
            column.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            let upper = column.partition_point(|(height, _)| *height < goal).max(1);
            column.get(upper).map_or(f64::NAN, |&(top, above)| {
                let (base, below) = column[upper - 1];
                below + (goal - base) / (top - base) * (above - below)
            })
        });
    Ok(grid.clone().without_levels().field(result)?)
}

/// Computes how far each point of the ground protrudes through the isentropes, in K.
///
/// An isentrope is blocked if it meets the ground on both sides of a point. This function therefore finds the minimum
/// of `θ` on the lower ground within `reach` metres on each side, along `y`. The protrusion is `θ` at the point minus
/// the greater of those two minima. It is 0 where air can pass over the mountain along the isentropes. On straight
/// flanks it equals
///
/// ```math
/// h \frac{∂θ}{∂z} − \left| l \frac{∂θ}{∂y} \right|
/// ```
///
/// which is the numerator of the [`isentropic_slope_number`](crate::isentropic_slope_number) minus its denominator. The
/// method follows Spensberger (2014), figure 2.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// let grid = Grid::bounded([3, 41], [800e3, 4000e3])?;
/// let ridge = |y: f64| (2000.0 - 4e-3 * (y - 2000e3).abs()).max(0.0);
/// let theta = grid.sample(|_, y| 310.0 - 1e-5 * y + 4e-3 * ridge(y));
/// let protrusion = isentropic_protrusion(&theta, &grid.sample(|_, y| ridge(y)), 1500e3)?;
/// assert!((protrusion[[20, 1]] - 3.0).abs() < 1e-12 && protrusion[[23, 1]] == 0.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if the fields are on different grids, or unless `reach` is positive and finite.
pub fn isentropic_protrusion(
    ground_theta: &impl Field<f64, Ix2>,
    ground: &impl Field<f64, Ix2>,
    reach: f64,
) -> FieldResult<f64, Ix2> {
    let grid = ground.grid().clone().without_levels();
    grid.check_same_horizontally(ground_theta.grid())?;
    positive("the reach", reach)?;
    let theta = grid.field(ground_theta.values())?.into_values();
    let terrain = grid.field(ground.values())?.into_values();
    let values = Array2::from_shape_fn(grid.shape(), |(j, i)| {
        let position = |j: usize| [grid.x().points()[i], grid.y().points()[j]];
        let lowest = |rows: &mut dyn Iterator<Item = usize>| {
            let near =
                rows.take_while(|&other| distance(&grid, position(j), position(other)) <= reach);
            near.filter(|&other| terrain[[other, i]] < terrain[[j, i]])
                .map(|other| theta[[other, i]])
                .fold(theta[[j, i]], f64::min)
        };
        theta[[j, i]] - lowest(&mut (0..j).rev()).max(lowest(&mut (j + 1..grid.y().len())))
            + 0.0 * terrain[[j, i]]
    });
    Ok(grid.field(values)?)
}
