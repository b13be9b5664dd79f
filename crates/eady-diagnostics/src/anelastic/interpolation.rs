//! From levels that follow the terrain to levels of constant height.

use eady_grid::{Field, GridError, Levels};
use ndarray::{Array3, Axis, Ix2, Ix3, Zip};

use crate::error::DiagnosticError;
use crate::height_levels::{height_levels, parabola_slope, secant};
use crate::results::FieldResult;

/// Interpolates a field to `heights`, from levels whose points have the given `altitude`, in m.
///
/// The interpolant is a piecewise cubic with a continuous slope, so that the result can be differentiated. It does not
/// overshoot where a column is monotonic, so an inversion makes no unstable layer. Between the `ground` and the lowest
/// point of a column it is a straight line. The result is missing in the ground and above the highest point.
///
/// ```
/// # use eady_diagnostics::anelastic::interpolate_to_heights; use eady_grid::*;
/// let grid = Grid::bounded([3, 2], [2e5, 1e5])?.with_levels(Levels::new(VerticalCoordinate::Unknown, &[1.0, 2.0, 3.0])?);
/// let ground = grid.clone().without_levels().sample(|x, _| 4e-3 * x);
/// let altitude = grid.sample_levels(|x, _, k| 4e-3 * x + 1000.0 * k - 500.0)?;
/// let theta = altitude.map(|z| 290.0 + 4e-3 * z);
/// let level = interpolate_to_heights(&theta, &altitude, &ground, &Levels::height(&[500.0])?)?;
/// // The ground lies at 0, 400 and 800 m.
/// assert!((level[[0, 0, 1]] - 292.0).abs() < 1e-12 && level[[0, 0, 2]].is_nan());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// - [`DiagnosticError::Grid`] if `heights` are not height levels, if the field has fewer than three levels, or if
///   `altitude` or `ground` does not lie on the grid of the field.
/// - [`DiagnosticError::Inconsistent`] if the altitude is not strictly monotonic in every column.
#[doc(alias = "Hermite")]
pub fn interpolate_to_heights(
    field: &impl Field<f64, Ix3>,
    altitude: &impl Field<f64, Ix3>,
    ground: &impl Field<f64, Ix2>,
    heights: &Levels,
) -> FieldResult<f64, Ix3> {
    let operation = "interpolation to heights";
    let target = field.grid().clone().with_levels(heights.clone());
    height_levels(&target, operation, 1)?;
    field.grid().check_same(altitude.grid())?;
    target.check_same_horizontally(ground.grid())?;
    let values = field.grid().field(field.values())?.into_values();
    if values.shape() != altitude.values().shape() {
        let expected = values.shape().to_vec();
        return Err(GridError::Shape { expected, found: altitude.values().shape().to_vec() }.into());
    }
    let (found, rows, columns) = values.dim();
    if found < 3 {
        let axis = "the level axis";
        return Err(GridError::TooFewPoints { operation, axis, needed: 3, found }.into());
    }

    let mut result = Array3::zeros([heights.len(), rows, columns]);
    let mut points = Vec::with_capacity(found);
    let mut is_folded = false;
    Zip::from(result.lanes_mut(Axis(0)))
        .and(values.lanes(Axis(0)))
        .and(altitude.values().lanes(Axis(0)))
        .and(target.clone().without_levels().field(ground.values())?.values())
        .for_each(|mut result, values, altitudes, &ground| {
            points.clear();
            points.extend(altitudes.iter().zip(&values).map(|(&z, &value)| [z, value]));
            if points[0][0] > points[1][0] {
                points.reverse();
            }
            is_folded |= points.windows(2).any(|pair| pair[0][0] >= pair[1][0]);
            for (result, &z) in result.iter_mut().zip(heights.values()) {
                *result = if z >= ground { in_column(&points, z) } else { f64::NAN };
            }
        });
    if is_folded {
        return Err(DiagnosticError::Inconsistent(
            "the altitude does not rise or fall steadily in every column",
        ));
    }
    Ok(target.field(result)?)
}

/// The value at `z` of Hermite's cubic through the points `[z, value]`, which are in order of height.
fn in_column(points: &[[f64; 2]], z: f64) -> f64 {
    let Some(above) = points.iter().position(|point| point[0] >= z) else { return f64::NAN };
    let [top, at_top] = points[above];
    if z == top {
        return at_top;
    }
    if above == 0 {
        return at_top + limited_slope(points, 0) * (z - top);
    }
    let [bottom, at_bottom] = points[above - 1];
    let mean_slope = secant(points[above - 1], points[above]);
    let lower_excess = limited_slope(points, above - 1) - mean_slope;
    let upper_excess = limited_slope(points, above) - mean_slope;
    let t = (z - bottom) / (top - bottom);
    let excess = (1.0 - t) * ((1.0 - t) * lower_excess - t * upper_excess);
    at_bottom + (z - bottom) * (mean_slope + excess)
}

/// The slope at point `k` of a parabola through three points, limited to keep a monotonic column monotonic.
/// A cubic is monotonic if the slopes at its ends are from 0 to 3 times its secant.
fn limited_slope(points: &[[f64; 2]], k: usize) -> f64 {
    let first = k.saturating_sub(1).min(points.len() - 3);
    let [a, b, c] = [points[first], points[first + 1], points[first + 2]];
    let slope = parabola_slope([a, b, c], points[k][0]);
    let lower = secant(a, b);
    let upper = secant(b, c);
    if slope.is_nan() || lower * upper < 0.0 {
        return slope;
    }
    let adjacent_secant = match k - first {
        0 => lower,
        2 => upper,
        _ if lower.abs() < upper.abs() => lower,
        _ => upper,
    };
    slope.max((3.0 * adjacent_secant).min(0.0)).min((3.0 * adjacent_secant).max(0.0))
}
