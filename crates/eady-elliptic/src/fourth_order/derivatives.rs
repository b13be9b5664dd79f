//! Derivatives and extrapolation of fourth order along one axis, one-sided near its ends.

use eady_grid::Axis;

use crate::End;
use crate::coefficient::Place;
use crate::mesh::Mesh;

/// The points that a one-sided second derivative needs.
pub(super) const WIDTH: usize = 6;

/// Points of an axis, and their weights.
pub(super) type Weights = Vec<(usize, f64)>;

#[derive(Debug, Clone)]
pub(super) struct Derivatives {
    /// The weights at the points, indexed by the order of the derivative minus one, and then by the point.
    at_points: [Vec<Weights>; 2],
    /// The weights of the value and of the first derivative, on the wall at each end.
    pub at_walls: [[Weights; 2]; 2],
}

/// The weights of the value and of two derivatives, from the polynomial through points at these distances.
fn lagrange(nodes: &[(usize, f64)]) -> [Weights; 3] {
    let taylor = |n: usize| {
        let others = nodes.iter().enumerate().filter(|(m, _)| *m != n);
        others.fold([1.0, 0.0, 0.0], |[a, b, c], (_, &(_, other))| {
            [-other * a, a - other * b, 2.0 * b - other * c]
                .map(|value| value / (nodes[n].1 - other))
        })
    };
    [0, 1, 2].map(|order| (0..nodes.len()).map(|n| (nodes[n].0, taylor(n)[order])).collect())
}

impl Derivatives {
    pub fn new(axis: &Axis) -> Self {
        let count = axis.len();
        let points = axis.points();
        let window = |first: usize, width: usize, origin: f64| {
            lagrange(
                &(first..count.min(first + width))
                    .map(|n| (n, points[n] - origin))
                    .collect::<Vec<_>>(),
            )
        };
        let at_point = |i: usize| match axis.spacing().filter(|_| axis.is_periodic()) {
            Some(step) => lagrange(
                &(0..5)
                    .map(|n| ((i + 2 * count + n - 2) % count, (n as f64 - 2.0) * step))
                    .collect::<Vec<_>>(),
            ),
            None if (2..count.saturating_sub(2)).contains(&i) => window(i - 2, 5, points[i]),
            None => window(if i < 2 { 0 } else { count.saturating_sub(WIDTH) }, WIDTH, points[i]),
        };
        let (first, second) =
            (0..count).map(at_point).map(|[_, first, second]| (first, second)).unzip();
        let at_wall = |end: End| {
            let [value, first_derivative, _] = window(
                end as usize * count.saturating_sub(WIDTH),
                WIDTH,
                Place::Wall(end).on(axis, 0),
            );
            [value, first_derivative]
        };
        Self { at_points: [first, second], at_walls: End::BOTH.map(at_wall) }
    }

    /// Adds the derivative of `values` along the axis `d`, times `factors` if there are any.
    pub fn add(
        &self,
        order: usize,
        (mesh, d): (Mesh, usize),
        values: &[f64],
        factors: Option<&[f64]>,
        sums: &mut [f64],
    ) {
        let weights = &self.at_points[order - 1];
        let stride = mesh.strides[d];
        eady_compute::for_each_row(sums, mesh.shape[2], |row, sums| {
            let start = row * mesh.shape[2];
            let index = mesh.index(start)[d];
            for (i, sum) in sums.iter_mut().enumerate() {
                let point = start + i;
                let index = if d == 2 { i } else { index };
                let line = &values[point - index * stride..];
                let derivative: f64 = weights[index]
                    .iter()
                    .map(|&(n, weight)| weight * (line[n * stride] - values[point]))
                    .sum();
                *sum += factors.map_or(1.0, |factors| factors[point]) * derivative;
            }
        });
    }
}
