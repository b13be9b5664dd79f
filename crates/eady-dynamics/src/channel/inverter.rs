//! Solving for the potential whose flux balances a source.
//!
//! Over flat ground and with constant coefficients the direct solver is exact. Otherwise it preconditions conjugate
//! gradients. No first guess is carried over, so a restart does not depend on what came before it.

use eady_elliptic::{Direct, DirectScratch, SolveError};

use super::block::{Block, Point, Shape, dot, each, sweep};
use super::mesh::{CELL, Mesh};
use super::operator::{Force, Operator};
use crate::ModelError;
use crate::separable::Separable;

const MAX_ITERATIONS: usize = 2000;
pub(crate) const STRICT_TOLERANCE: f64 = 1e-12;
/// The direct solver is planned again each time the strain has grown by this.
const STRAIN_PER_PLAN: f64 = 0.1;

#[derive(Debug, Clone)]
pub(crate) struct Inverter {
    /// The source on entry, and the residual afterwards.
    pub source: Block,
    pub iterations: usize,
    /// Whether to go beyond the tolerance, as a diagnosis does.
    pub is_strict: bool,
    separable: Separable,
    direct: Direct<3>,
    scratch: DirectScratch,
    planned_strain: f64,
    search: Option<Search>,
}

/// The memory of conjugate gradients.
#[derive(Debug, Clone)]
struct Search {
    tolerance: f64,
    direction: Block,
    /// The image of the direction, or the preconditioned residual.
    spare: Block,
    /// One where there is air.
    open: Block,
    open_count: f64,
    /// A partial sum for each row, so that the whole does not depend on the threads.
    sums: Block,
}

impl Search {
    fn total(&self) -> f64 {
        self.sums.shape.rows(0).map(|j| self.sums.get(Point::row(j, 0))).sum()
    }
}

impl Inverter {
    /// With no `tolerance`, the separable operator is the one to invert, and otherwise near it.
    pub fn new(
        mesh: &Mesh,
        separable: Separable,
        tolerance: Option<f64>,
    ) -> Result<Self, ModelError> {
        let shape = Shape { nz: separable.horizontal.len() as isize, ..mesh.shape };
        let search = tolerance.map(|tolerance| {
            let is_open = |p: Point| mesh.is_open(CELL, p.on_level(p.k + mesh.shape.nz - shape.nz));
            Search {
                tolerance,
                direction: Block::zeros(shape),
                spare: Block::zeros(shape),
                open: Block::table(shape, |p| f64::from(is_open(p))),
                open_count: shape.points().filter(|&p| is_open(p)).count() as f64,
                sums: Block::zeros(Shape { nx: 2, ..shape.flat() }),
            }
        });
        Ok(Self {
            source: Block::zeros(shape),
            iterations: 0,
            is_strict: false,
            direct: separable.plan(&mesh.grid, mesh.steps_after(0.0))?,
            scratch: DirectScratch::default(),
            planned_strain: 0.0,
            separable,
            search,
        })
    }

    /// Whether one pass of the direct solver is exact.
    pub fn is_direct(&self) -> bool {
        self.search.is_none()
    }

    /// Writes the potential, but not its halo. Without a sink its level is arbitrary.
    pub fn solve(
        &mut self,
        mesh: &Mesh,
        operator: &mut Operator,
        potential: &mut Block,
    ) -> Result<(), ModelError> {
        let strain = (mesh.strain / STRAIN_PER_PLAN).round() * STRAIN_PER_PLAN;
        if strain != self.planned_strain {
            (self.direct, self.planned_strain) =
                (self.separable.plan(&mesh.grid, mesh.steps_after(strain))?, strain);
        }
        let Self {
            source: residual,
            direct,
            scratch,
            iterations,
            search,
            separable,
            is_strict,
            ..
        } = self;
        let Some(search) = search else {
            direct.balance_into(residual.view(), potential.view_mut(), scratch);
            return Ok(());
        };
        let Shape { nz, .. } = residual.shape;
        let (rows, levels) =
            (mesh.shape.rows(0), move |j: isize| (0..nz).map(move |k| Point::row(j, k)));

        // The cells of an even wall share one equation.
        let even_out = |p: Point, row: &mut [f64]| {
            if separable.has_even_walls && mesh.is_wall(p.j) {
                let open = search.open.at(p);
                let mean = dot(row, open) / dot(open, open).max(1.0);
                each!(value = row; open = open => *value = open * mean);
            }
        };
        // What rounding leaves of the sum of a singular problem's source could never be balanced.
        let excess = match operator.sink {
            None => residual.dot(&search.open) / search.open_count,
            Some(_) => 0.0,
        };
        sweep([&mut *residual, &mut *potential, &mut search.direction], rows.clone(), &|j,
                                                                                        [
            residual,
            potential,
            direction,
        ]| {
            for p in levels(j) {
                each!(r = residual.level(p.k); open = search.open.at(p) => *r -= excess * open);
                even_out(p, residual.level(p.k));
                potential.level(p.k).fill(0.0);
                direction.level(p.k).fill(0.0);
            }
        });

        let tolerance =
            if *is_strict { search.tolerance.min(STRICT_TOLERANCE) } else { search.tolerance };
        let (mut first, mut last) = (0.0, f64::INFINITY);
        for count in 0..=MAX_ITERATIONS {
            *iterations = count;
            direct.balance_into(residual.view(), search.spare.view_mut(), scratch);
            // The square of the error in the norm of energy, as the direct solver sees it.
            let size = residual.dot(&search.spare);
            if count == 0 {
                first = size;
            }
            if !size.is_finite() {
                // The state has blown up, which the stepper reports.
                potential.view_mut().fill(f64::NAN);
                return Ok(());
            }
            if size <= tolerance.powi(2) * first || size < f64::MIN_POSITIVE {
                return Ok(());
            }
            let kept = size / std::mem::replace(&mut last, size);
            sweep([&mut search.direction], rows.clone(), &|j, [direction]| {
                for p in levels(j) {
                    each!(d = direction.level(p.k); z = search.spare.at(p), open = search.open.at(p) => *d = open * z + kept * *d);
                }
            });
            mesh.fill_halo(&mut search.direction);
            operator.deflect(mesh, Force::GradientOf(&search.direction));
            sweep([&mut search.spare, &mut search.sums], rows.clone(), &|j, [image, sum]| {
                sum.level(0)[0] = 0.0;
                for p in levels(j) {
                    operator.apply(mesh, &search.direction, p, image.level(p.k));
                    even_out(p, image.level(p.k));
                    sum.level(0)[0] += dot(image.level(p.k), search.direction.at(p));
                }
            });
            let length = size / search.total();
            sweep([&mut *potential, &mut *residual], rows.clone(), &|j, [potential, residual]| {
                for p in levels(j) {
                    each!(
                        x = potential.level(p.k), r = residual.level(p.k); d = search.direction.at(p), image = search.spare.at(p)
                        => (*x, *r) = (*x + length * d, *r - length * image)
                    );
                }
            });
        }
        let residual = (last / first).sqrt();
        Err(SolveError::NotConverged {
            cycles: MAX_ITERATIONS,
            residual,
            tolerance,
            history: vec![1.0, residual],
        }
        .into())
    }
}
