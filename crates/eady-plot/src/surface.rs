//! A horizontal field as it is drawn: on rising axes in degrees or km, closed across the seam in `x`.

use eady_grid::{Field, GridError, Real};
use ndarray::{Array2, Ix2};

use crate::canvas::Point;

#[derive(Debug, Clone)]
pub(crate) struct Surface {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub values: Array2<f64>,
}

/// The point before a coordinate, and the share of the way to the next.
pub(crate) type Bracket = (usize, f64);

impl Surface {
    pub fn new<T: Real>(field: &impl Field<T, Ix2>) -> Result<Self, GridError> {
        let grid = field.grid();
        let values = grid.field(field.values())?.into_values();
        let unit = if grid.latitudes().is_some() { 1f64.to_degrees() } else { 1e-3 };
        // A periodic `y` is left open: fields there often hold a basic slope, such as βy.
        let axes = [(grid.y(), false), (grid.x(), grid.x().is_periodic())];
        let [(rows, y), (columns, x)] = axes.map(|(axis, is_closed)| {
            let mut order: Vec<usize> = (0..axis.len()).collect();
            order.sort_by(|&a, &b| axis.points()[a].total_cmp(&axis.points()[b]));
            let mut places: Vec<f64> =
                order.iter().map(|&index| axis.points()[index] * unit).collect();
            if is_closed {
                order.push(order[0]);
                places.push(places[0] + axis.length() * unit);
            }
            (order, places)
        });
        // Infinities count as missing, and so does what is too large to subtract.
        let usable = |value: f64| if value.abs() < 1e300 { value } else { f64::NAN };
        Ok(Self {
            values: Array2::from_shape_fn([y.len(), x.len()], |(j, i)| {
                usable(values[[rows[j], columns[i]]].widen())
            }),
            x,
            y,
        })
    }

    /// The values that are not missing, in rising order.
    pub fn sorted(&self) -> Vec<f64> {
        let mut sorted: Vec<f64> =
            self.values.iter().copied().filter(|value| !value.is_nan()).collect();
        sorted.sort_unstable_by(f64::total_cmp);
        sorted
    }

    pub fn at(&self, [x, y]: Point) -> f64 {
        self.between(bracket(&self.y, y), bracket(&self.x, x))
    }

    /// Bilinear interpolation. A missing point blanks only the places nearest to it.
    pub fn between(&self, (row, north): Bracket, (column, east): Bracket) -> f64 {
        if self.values[[row + usize::from(north > 0.5), column + usize::from(east > 0.5)]].is_nan()
        {
            return f64::NAN;
        }
        let (mut sum, mut total) = (0.0, 0.0);
        for (j, i, weight) in [
            (0, 0, (1.0 - north) * (1.0 - east)),
            (0, 1, (1.0 - north) * east),
            (1, 0, north * (1.0 - east)),
            (1, 1, north * east),
        ] {
            let value = self.values[[row + j, column + i]];
            if !value.is_nan() {
                (sum, total) = (sum + weight * value, total + weight);
            }
        }
        sum / total
    }
}

pub(crate) fn bracket(points: &[f64], at: f64) -> Bracket {
    let index = points.partition_point(|point| *point <= at).clamp(1, points.len() - 1) - 1;
    (index, ((at - points[index]) / (points[index + 1] - points[index])).clamp(0.0, 1.0))
}
