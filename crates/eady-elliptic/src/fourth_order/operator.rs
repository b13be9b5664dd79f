//! The equation and its sides, to fourth order at the points.
//!
//! With the metric in its coefficients, `J × the left side = Σ K_de u_de + Σ (b_e + Σ_d ∂K_de/∂x_d) u_e − J c u`.

use eady_grid::SolveError;

use super::derivatives::{Derivatives, WIDTH, Weights};
use crate::coefficient::{AT_POINT, Mean, Place, Source, moved};
use crate::discretization::{Problem, Range};
use crate::mesh::{Index, Mesh, others};
use crate::{End, Side};

/// All arrays are in the order of the mesh and over `J`, and are empty for a term that is absent.
#[derive(Debug, Clone)]
pub(super) struct Operator {
    mesh: Mesh,
    derivatives: [Derivatives; 3],
    diagonal: [Vec<f64>; 3],
    /// Twice the cross coefficient, by the axis that it leaves out.
    cross: [Vec<f64>; 3],
    first: [Vec<f64>; 3],
    helmholtz: Vec<f64>,
    pub walls: Vec<Wall>,
    /// The size of the left side for a smooth solution of size one.
    pub rate: f64,
}

/// A boundary condition of the form `value × u + Σ flux_e × u_e = g` on its wall.
#[derive(Debug, Clone)]
pub(super) struct Wall {
    pub axis: usize,
    pub end: End,
    /// For each of its points, the factor of `u` and those of its derivatives.
    factors: Vec<(f64, [f64; 3])>,
}

/// The derivative of the solution along each axis.
pub(super) type Gradient = [Vec<f64>; 3];

impl Operator {
    pub fn new(problem: &Problem<'_>) -> Result<Self, SolveError> {
        check(problem)?;
        let mesh = problem.mesh;
        let derivatives = problem.axes.each_ref().map(Derivatives::new);
        let metric = |index: Index, axes: &[usize]| {
            problem.metric.factor(problem.axes[1].points()[index[1]], axes)
                * problem.map_at(index, AT_POINT, axes)
        };
        let sample = |source: Option<&Source<'_>>,
                      axes: &[usize]|
         -> Result<Vec<f64>, SolveError> {
            let Some(source) = source.filter(|_| axes.iter().all(|&d| mesh.shape[d] > 1)) else {
                return Ok(Vec::new());
            };
            let sampler = problem.sampler(source, Mean::First);
            let value = |index: Index| {
                problem.checked(sampler.at(index, AT_POINT), Range::Finite, index, || {
                    "a coefficient".to_owned()
                })
            };
            mesh.points().map(|(_, index)| Ok(value(index)? * metric(index, axes))).collect()
        };
        let [mut diagonal, mut cross, mut first] = <[Gradient; 3]>::default();
        let mut walls = Vec::new();
        for d in 0..3 {
            diagonal[d] = sample(Some(&problem.diagonal[d]), &[d, d])?;
            cross[d] = sample(problem.cross[d].as_ref(), &others(d))?;
            first[d] = sample(problem.first[d].as_ref(), &[d])?;
            first[d].resize(diagonal[d].len(), 0.0);
        }
        mesh.axes().try_for_each(|d| refuse_jumps(problem, d, &diagonal[d]))?;
        let tensor = |d: usize, e: usize| if d == e { &diagonal[d] } else { &cross[3 - d - e] };
        for (d, e) in mesh
            .axes()
            .flat_map(|d| mesh.axes().map(move |e| (d, e)))
            .filter(|&(d, e)| !tensor(d, e).is_empty())
        {
            derivatives[d].add(1, (mesh, d), tensor(d, e), None, &mut first[e]);
        }
        let robin_factor = problem.sampler(&problem.robin_factor, Mean::First);
        for (axis, end, side) in problem.each_side().filter(|(.., side)| *side != Side::Dirichlet) {
            let on_wall = &derivatives[axis].at_walls[end as usize][0];
            let place = moved(AT_POINT, axis, Place::Wall(end));
            let factors = |index: Index| {
                let area = problem.metric.factor(place[1].on(&problem.axes[1], index[1]), &[axis])
                    * problem.map_at(index, place, &[axis])
                    * problem.outward(axis, end);
                let flux =
                    [0, 1, 2].map(|e| weighted(mesh, axis, on_wall, tensor(axis, e), index) / area);
                match side {
                    Side::Robin(alpha) => (alpha * robin_factor.at(index, place), flux),
                    Side::Neumann => (0.0, flux),
                    _ => (1.0, [0.0; 3]),
                }
            };
            walls.push(Wall { axis, end, factors: mesh.plane(axis, 0).map(factors).collect() });
        }
        let mut helmholtz = sample(problem.helmholtz.as_ref(), &[])?;
        let volumes: Vec<f64> = mesh.points().map(|(_, index)| metric(index, &[])).collect();
        cross.iter_mut().flatten().for_each(|k| *k *= 2.0);
        for values in
            diagonal.iter_mut().chain(&mut cross).chain(&mut first).chain([&mut helmholtz])
        {
            values.iter_mut().zip(&volumes).for_each(|(value, volume)| *value /= volume);
        }
        let rate = mesh
            .axes()
            .map(|d| {
                diagonal[d].iter().fold(0.0, |most, k| k.max(most))
                    / problem.axes[d].length().powi(2)
            })
            .sum();
        Ok(Self { mesh, derivatives, diagonal, cross, first, helmholtz, walls, rate })
    }

    /// Computes the left side at all points, and leaves the gradient of `u` in `gradient`.
    pub fn apply(&self, u: &[f64], gradient: &mut Gradient, out: &mut [f64]) {
        let mesh = self.mesh;
        out.fill(0.0);
        out.iter_mut().zip(u).zip(&self.helmholtz).for_each(|((out, u), c)| *out = -c * u);
        gradient.iter_mut().for_each(Vec::clear);
        for d in mesh.axes() {
            gradient[d].resize(mesh.len(), 0.0);
            self.derivatives[d].add(1, (mesh, d), u, None, &mut gradient[d]);
            self.derivatives[d].add(2, (mesh, d), u, Some(&self.diagonal[d]), out);
            out.iter_mut()
                .zip(&gradient[d])
                .zip(&self.first[d])
                .for_each(|((out, first_derivative), b)| *out += b * first_derivative);
        }
        for (third, cross) in self.cross.iter().enumerate().filter(|(_, cross)| !cross.is_empty()) {
            let [d, e] = others(third);
            self.derivatives[d].add(1, (mesh, d), &gradient[e], Some(cross), out);
        }
    }

    /// The left side of the condition at each point of a wall.
    pub fn on_wall<'a>(
        &'a self,
        wall: &'a Wall,
        u: &'a [f64],
        gradient: &'a Gradient,
    ) -> impl Iterator<Item = f64> + 'a {
        let mesh = self.mesh;
        let n = wall.axis;
        let [value, first_derivative] = &self.derivatives[n].at_walls[wall.end as usize];
        mesh.plane(n, 0).zip(&wall.factors).map(move |(index, (own, flux))| {
            let derivative = |e: usize| {
                if e == n {
                    weighted(mesh, n, first_derivative, u, index)
                } else {
                    weighted(mesh, n, value, &gradient[e], index)
                }
            };
            own * weighted(mesh, n, value, u, index)
                + (0..3).map(|e| flux[e] * derivative(e)).sum::<f64>()
        })
    }
}

/// A sum along the line that starts at `index`. It is zero for an empty array.
fn weighted(mesh: Mesh, axis: usize, weights: &Weights, values: &[f64], index: Index) -> f64 {
    let term = |&(n, weight): &(usize, f64)| {
        values.get(mesh.flat(index) + n * mesh.strides[axis]).map(|value| weight * value)
    };
    weights.iter().filter_map(term).sum()
}

fn check(problem: &Problem<'_>) -> Result<(), SolveError> {
    let is_short = |d: usize| {
        problem.mesh.shape[d] < WIDTH && (problem.mesh.shape[d] > 1 || problem.sides[d].is_some())
    };
    let faults = [
        (problem.has_obstacles(), "a domain without masks"),
        (End::BOTH.into_iter().any(|end| problem.ends_in_pole(1, end)), "a domain without a pole"),
        ((0..3).any(is_short), "six points on each axis"),
    ];
    match faults.into_iter().find(|(is_faulty, _)| *is_faulty) {
        Some((_, needed)) => Err(SolveError::Equation(format!("fourth order needs {needed}"))),
        None => Ok(()),
    }
}

/// A jump is a step of over 5% that is also four times those on either side of it.
fn refuse_jumps(problem: &Problem<'_>, d: usize, k: &[f64]) -> Result<(), SolveError> {
    let mesh = problem.mesh;
    let step = |point: usize| {
        Some(mesh.index(point))
            .filter(|index| mesh.has_face(d, *index))
            .map_or(0.0, |index| (k[mesh.ahead(d, point, index)] - k[point]).abs())
    };
    let is_jump = |&(point, index): &(usize, Index)| {
        let behind = mesh.behind(d, point, index);
        let ahead = mesh.ahead(d, point, index);
        (k[ahead] - k[point]).abs() > 0.05 * k[point].max(k[ahead])
            && step(point) > 4.0 * step(behind).max(step(ahead))
    };
    match mesh.points().find(is_jump) {
        Some((_, index)) => Err(problem
            .refusal("fourth order needs a smooth coefficient, but it jumps".to_owned(), index)),
        None => Ok(()),
    }
}
