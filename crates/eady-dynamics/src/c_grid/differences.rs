//! Derivatives and means at single points, for diagnostics. Their stencils never reach into the
//! ground.

use super::block::{Point, UP};
use super::mesh::{ACROSS, CELL, Mesh, Z};

/// A function that gives a value at the centre of each cell.
pub(crate) type AtCentres<'a> = &'a dyn Fn(Point) -> f64;

/// Returns the first and the second derivative of the parabola that has these mean gradients over these distances.
#[inline]
fn parabola([near, far]: [f64; 2], distances: [f64; 2]) -> [f64; 2] {
    let half_curvature = (far - near) / (distances[1] - distances[0]);
    [near - half_curvature * distances[0], 2.0 * half_curvature]
}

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
    #[inline]
    pub fn derivatives(
        &self,
        value: &(impl Fn(Point) -> f64 + ?Sized),
        axis: usize,
        p: Point,
    ) -> [f64; 2] {
        let is_among_open = self.is_inside(p)
            && match axis {
                Z => (1..self.shape.nz - 1).contains(&p.k) && self.is_whole(p - UP),
                _ => self.is_whole(p),
            };
        if !is_among_open {
            return self.derivatives_near_edges(&|q| value(q), axis, p);
        }
        let own = value(p);
        let distances = [-1, 1].map(|count| self.distance(axis, p, count));
        let before = (value(p - ACROSS[axis]) - own) / distances[0];
        let after = (value(p + ACROSS[axis]) - own) / distances[1];
        parabola([before, after], distances)
    }

    #[inline]
    fn is_inside(&self, p: Point) -> bool {
        self.shape.rows(0).contains(&p.j) && (0..self.shape.nz).contains(&p.k)
    }

    /// Returns the distance from `p` to the centre that lies `count` cells further along an axis.
    #[inline]
    fn distance(&self, axis: usize, p: Point, count: isize) -> f64 {
        match axis {
            Z => self.layer(p.k + count).centre - self.layer(p.k).centre,
            _ => count as f64 * self.steps[axis],
        }
    }

    fn derivatives_near_edges(&self, value: AtCentres<'_>, axis: usize, p: Point) -> [f64; 2] {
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
        let distance = |count: isize| self.distance(axis, p, count);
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
        parabola([gradient(a), gradient(b)], [distance(a), distance(b)])
    }

    #[inline]
    pub fn derivative(
        &self,
        value: &(impl Fn(Point) -> f64 + ?Sized),
        axis: usize,
        p: Point,
    ) -> f64 {
        if axis != Z && self.is_inside(p) && self.is_whole(p) {
            return 0.5
                * self.per_steps[axis]
                * (value(p + ACROSS[axis]) - value(p - ACROSS[axis]));
        }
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
        let mut sum = 0.0;
        for (k, j) in (0..self.shape.nz).flat_map(|k| self.shape.rows(0).map(move |j| (k, j))) {
            let open =
                (0..).zip(self.mass[place].at(Point::row(j, k))).filter(|(_, mass)| **mass > 0.0);
            sum += open.map(|(i, mass)| mass * value(Point { i, j, k })).sum::<f64>();
        }
        sum / self.area()
    }
}
