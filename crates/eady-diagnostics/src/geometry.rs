//! Distances and positions on a grid.

use std::f64::consts::TAU;

use eady_grid::{Axis, Grid, Surface};

/// Returns the periodic image of `point` that is nearest to `other`. On a bounded axis it returns `point`.
pub(crate) fn nearest_image(axis: &Axis, point: f64, other: f64) -> f64 {
    if axis.is_periodic() {
        point - axis.length() * ((point - other) / axis.length()).round()
    } else {
        point
    }
}

/// Returns the distance, in m, between two positions in the grid's coordinates. On a map projection they must be near
/// each other.
pub(crate) fn distance(grid: &Grid, [x, y]: [f64; 2], [other_x, other_y]: [f64; 2]) -> f64 {
    if grid.surface() != Surface::Sphere {
        return (x - other_x).hypot(y - other_y)
            / grid.map_factor_at([0.5 * (x + other_x), 0.5 * (y + other_y)]);
    }
    let haversine = |angle: f64| (0.5 * (angle % TAU)).sin().powi(2);
    let sum = haversine(y - other_y) + y.cos() * other_y.cos() * haversine(x - other_x);
    2.0 * grid.planet().radius() * sum.sqrt().min(1.0).asin()
}

/// Wraps an index round a periodic axis. On a bounded axis it returns `None` for an index beyond the ends.
pub(crate) fn wrapped_index(axis: &Axis, index: i64) -> Option<usize> {
    let len = axis.len() as i64;
    (axis.is_periodic() || (0..len).contains(&index)).then(|| index.rem_euclid(len) as usize)
}

/// Returns 1 if the coordinate increases with the index, and otherwise −1.
pub(crate) fn direction(axis: &Axis) -> f64 {
    axis.steps().next().map_or(1.0, f64::signum)
}
