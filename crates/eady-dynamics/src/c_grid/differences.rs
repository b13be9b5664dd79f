//! Derivatives and means at single points, which keep out of the ground. Diagnostics use them.

use super::block::Point;
use super::mesh::{ACROSS, CELL, Mesh, Z};

/// A value at each centre.
pub(crate) type AtCentres<'a> = &'a dyn Fn(Point) -> f64;

impl Mesh {
    /// Zero if none of the faces is open.
    pub fn mean_of_open(&self, axis: usize, faces: &[Point], value: impl Fn(Point) -> f64) -> f64 {
        let open = faces.iter().filter(|&&face| self.is_open(axis, face));
        let (sum, count) =
            open.fold((0.0, 0.0), |(sum, count), &face| (sum + value(face), count + 1.0));
        sum / f64::max(count, 1.0)
    }

    /// The first and the second derivative at `p` of the parabola through it and the two nearest open centres, or of a
    /// line if there is only one.
    pub fn derivatives(&self, value: AtCentres<'_>, axis: usize, p: Point) -> [f64; 2] {
        // A mean of faces reaches one row further, to the end of the halo.
        self.derivatives_within(
            &|q| self.shape.rows(1).contains(&q.j) && self.is_open(CELL, q),
            value,
            axis,
            p,
        )
    }

    /// The same from the centres that are `known`.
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
        let slope = |count: isize| (value(at(count)) - own) / distance(count);
        let [a, b] = match (is_open(-1), is_open(1)) {
            (true, true) => [-1, 1],
            (false, false) => return [0.0; 2],
            (_, is_after) => [1, 2].map(|count| if is_after { count } else { -count }),
        };
        if !is_open(b) {
            return [slope(a), 0.0];
        }
        let near = slope(a);
        let bend = (slope(b) - near) / (distance(b) - distance(a));
        [near - bend * distance(a), 2.0 * bend]
    }

    pub fn derivative(&self, value: AtCentres<'_>, axis: usize, p: Point) -> f64 {
        self.derivatives(value, axis, p)[0]
    }

    /// At the ground under `p`, along the slope in the lowest open cell.
    pub fn at_ground(&self, value: AtCentres<'_>, p: Point) -> f64 {
        let lowest = self.lowest(p);
        let ([slope, bend], height) = (
            self.derivatives(value, Z, lowest),
            self.ground[self.column(p)] - self.layer(lowest.k).centre,
        );
        value(lowest) + height * (slope + 0.5 * height * bend)
    }

    /// The mass-weighted sum over the open places, per area of the channel.
    pub fn total(&self, place: usize, value: impl Fn(Point) -> f64) -> f64 {
        let open = self.shape.points().filter(|&p| self.is_open(place, p));
        open.map(|p| self.mass[place].get(p) * value(p)).sum::<f64>() / self.area()
    }
}
