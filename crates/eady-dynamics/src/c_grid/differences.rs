//! Derivatives and means at single points, for diagnostics. Their stencils never reach into the
//! ground.

use super::block::Point;
use super::mesh::{ACROSS, CELL, Mesh, Z};

/// A function that gives a value at the centre of each cell.
pub(crate) type AtCentres<'a> = &'a dyn Fn(Point) -> f64;

impl Mesh {
    /// Returns the mean of `value` over those of `faces` that are open, or zero if none is.
    pub fn mean_of_open(&self, axis: usize, faces: &[Point], value: impl Fn(Point) -> f64) -> f64 {
        let open = faces.iter().filter(|&&face| self.is_open(axis, face));
        let (sum, count) =
            open.fold((0.0, 0.0), |(sum, count), &face| (sum + value(face), count + 1.0));
        sum / f64::max(count, 1.0)
    }

    /// Returns the first and the second derivative at `p`. They come from the parabola through `p`
    /// and the two nearest open centres, or from a straight line if there is only one such centre.
    pub fn derivatives(&self, value: AtCentres<'_>, axis: usize, p: Point) -> [f64; 2] {
        // A mean of faces reaches one row further, to the end of the halo.
        self.derivatives_within(
            &|q| self.shape.rows(1).contains(&q.j) && self.is_open(CELL, q),
            value,
            axis,
            p,
        )
    }

    /// Returns the [derivatives](Self::derivatives) at `p`, using only the centres for which
    /// `known` is true.
    pub fn derivatives_within(
        &self,
        known: &dyn Fn(Point) -> bool,
        value: AtCentres<'_>,
        axis: usize,
        p: Point,
    ) -> [f64; 2] {
        let at = |count: isize| p + ACROSS[axis] * count;
        let is_open = |count: isize| known(at(count));
        let distance = |count: isize| match axis {
            Z => self.layer(at(count).k).centre - self.layer(p.k).centre,
            _ => count as f64 * self.steps[axis],
        };
        let own = value(p);
        let gradient = |count: isize| (value(at(count)) - own) / distance(count);
        let [a, b] = match (is_open(-1), is_open(1)) {
            (true, true) => [-1, 1],
            (false, false) => return [0.0; 2],
            (_, is_after) => [1, 2].map(|count| if is_after { count } else { -count }),
        };
        if !is_open(b) {
            return [gradient(a), 0.0];
        }
        let near = gradient(a);
        let half_curvature = (gradient(b) - near) / (distance(b) - distance(a));
        [near - half_curvature * distance(a), 2.0 * half_curvature]
    }

    pub fn derivative(&self, value: AtCentres<'_>, axis: usize, p: Point) -> f64 {
        self.derivatives(value, axis, p)[0]
    }

    /// Extrapolates `value` to the ground under `p`, with its vertical derivatives in the lowest
    /// open cell.
    pub fn at_ground(&self, value: AtCentres<'_>, p: Point) -> f64 {
        let lowest = self.lowest(p);
        let [gradient, curvature] = self.derivatives(value, Z, lowest);
        let height = self.ground[self.column(p)] - self.layer(lowest.k).centre;
        value(lowest) + height * (gradient + 0.5 * height * curvature)
    }

    /// Returns the mass-weighted sum of `value` over the open places, per unit area of the channel.
    pub fn total(&self, place: usize, value: impl Fn(Point) -> f64) -> f64 {
        let open = self.shape.points().filter(|&p| self.is_open(place, p));
        open.map(|p| self.mass[place].get(p) * value(p)).sum::<f64>() / self.area()
    }
}
