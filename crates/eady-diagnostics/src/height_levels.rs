//! Levels of constant height, which the ground may cut.

use eady_grid::{Field, Grid, GridError, Levels, Order, VerticalCoordinate, vertical_derivative};
use ndarray::{Axis, Ix3, Zip};

use crate::results::FieldResult;

pub(crate) fn is_on_heights(grid: &Grid) -> bool {
    grid.levels().is_some_and(|levels| levels.coordinate() == VerticalCoordinate::Height)
}

/// Returns the height levels of a grid. It refuses any other kind of level, and fewer levels than `needed`.
pub(crate) fn height_levels<'a>(
    grid: &'a Grid,
    operation: &'static str,
    needed: usize,
) -> Result<&'a Levels, GridError> {
    match grid.levels() {
        Some(levels) if is_on_heights(grid) && levels.len() >= needed => Ok(levels),
        Some(levels) if is_on_heights(grid) => {
            let found = levels.len();
            Err(GridError::TooFewPoints { operation, axis: "the level axis", needed, found })
        }
        levels => {
            let found = levels
                .map_or("no levels".to_owned(), |levels| format!("{} levels", levels.coordinate()));
            Err(GridError::Unsupported { operation, needed: "height levels", found })
        }
    }
}

/// Computes `∂/∂z` to second order. The difference is one-sided beside a missing point, so that a mountain does not
/// grow by a level with each derivative.
pub(crate) fn upward(field: &impl Field<f64, Ix3>) -> FieldResult<f64, Ix3> {
    let heights = height_levels(field.grid(), "a derivative with height", 2)?.values();
    let mut derivative = vertical_derivative(field, Order::Second)?;
    let values = field.values();
    Zip::from(derivative.values_mut().lanes_mut(Axis(0))).and(values.lanes(Axis(0))).for_each(
        |mut derivative, column| {
            let from_three = |first: usize, z: f64| {
                let points = [first, first + 1, first + 2].map(|k| [heights[k], column[k]]);
                parabola_slope(points, z)
            };
            for (k, derivative) in derivative.iter_mut().enumerate() {
                if column[k].is_nan() {
                    *derivative = f64::NAN;
                }
                if derivative.is_nan() && k + 2 < heights.len() {
                    *derivative = from_three(k, heights[k]);
                }
                if derivative.is_nan() && k >= 2 {
                    *derivative = from_three(k - 2, heights[k]);
                }
            }
        },
    );
    Ok(derivative)
}

/// Returns the derivative at `z` of the parabola through three points `[z, value]`.
pub(crate) fn parabola_slope([a, b, c]: [[f64; 2]; 3], z: f64) -> f64 {
    let curvature = (secant(b, c) - secant(a, b)) / (c[0] - a[0]);
    secant(a, b) + curvature * (2.0 * z - a[0] - b[0])
}

/// Returns the slope of the line through two points `[z, value]`.
pub(crate) fn secant(a: [f64; 2], b: [f64; 2]) -> f64 {
    (b[1] - a[1]) / (b[0] - a[0])
}
