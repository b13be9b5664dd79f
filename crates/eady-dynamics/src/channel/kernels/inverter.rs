//! The elliptic solver, which finds the potential whose flux balances a source.
//!
//! Over flat ground and with constant coefficients the direct solver is exact. Otherwise it preconditions conjugate
//! gradients. No first guess is carried over, so a restart does not depend on what came before it.

use std::ops::ControlFlow;

use eady_elliptic::internal::{DefiniteSystem, Step, conjugate_gradients};
use eady_elliptic::{Direct, DirectScratch, SolveError};

use super::image::Image;
use super::operator::Operator;
use crate::ModelError;
use crate::c_grid::block::{Block, Point, Shape, dot, each, sweep, sweep_with};
use crate::c_grid::mesh::{CELL, Mesh};
use crate::separable::Separable;

const MAX_ITERATIONS: usize = 2000;
pub(crate) const STRICT_TOLERANCE: f64 = 1e-12;
/// The direct solver is planned again each time the strain has grown by this amount.
const STRAIN_PER_PLAN: f64 = 0.1;

#[derive(Debug, Clone)]
pub(crate) struct Inverter {
    /// The source before a solve. An iterative solve leaves its residual here.
    pub source: Block,
    pub iterations: usize,
    /// Whether to solve to at least [`STRICT_TOLERANCE`], as diagnostics do.
    pub is_strict: bool,
    separable: Separable,
    direct: Direct<3>,
    scratch: DirectScratch,
    planned_strain: f64,
    search: Option<Search>,
}

/// The workspace of conjugate gradients.
#[derive(Debug, Clone)]
struct Search {
    tolerance: f64,
    direction: Block,
    /// Either the operator applied to the search direction, or the preconditioned residual.
    spare: Block,
    /// A mask that is 1 where there is air, and 0 in the ground.
    open: Block,
    open_count: f64,
    /// A partial sum for each row, so that the total does not depend on the number of threads.
    sums: Block,
    images: Vec<Image>,
}

impl Search {
    fn is_all_open(&self) -> bool {
        self.open_count == self.open.shape.dim().iter().product::<usize>() as f64
    }

    fn total(&self) -> f64 {
        self.sums.shape.rows(0).map(|j| self.sums.get(Point::row(j, 0))).sum()
    }
}

impl Inverter {
    /// Plans the solver. Without a `tolerance`, the separable operator is the one to invert. With
    /// one, it is the preconditioner.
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
                images: Vec::new(),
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

    /// Tells whether one pass of the direct solver is exact.
    pub fn is_direct(&self) -> bool {
        self.search.is_none()
    }

    /// Solves for the potential, but does not fill its halo. Without a Helmholtz term (`sink`), the
    /// potential has an arbitrary constant.
    pub fn solve(
        &mut self,
        mesh: &Mesh,
        operator: &Operator,
        potential: &mut Block,
    ) -> Result<(), ModelError> {
        let strain = (mesh.strain / STRAIN_PER_PLAN).round() * STRAIN_PER_PLAN;
        if strain != self.planned_strain {
            (self.direct, self.planned_strain) =
                (self.separable.plan(&mesh.grid, mesh.steps_after(strain))?, strain);
        }
        let Some(search) = &mut self.search else {
            self.direct.balance_into(self.source.view(), potential.view_mut(), &mut self.scratch);
            return Ok(());
        };
        let mut system = System {
            mesh,
            operator,
            has_even_walls: self.separable.has_even_walls,
            direct: &self.direct,
            scratch: &mut self.scratch,
            potential,
            residual: &mut self.source,
            tolerance: if self.is_strict {
                search.tolerance.min(STRICT_TOLERANCE)
            } else {
                search.tolerance
            },
            search,
            iterations: 0,
            first_product: 0.0,
        };
        system.start();
        let outcome = conjugate_gradients(&mut system);
        self.iterations = system.iterations;
        Ok(outcome?)
    }
}

/// One solve by conjugate gradients, with the direct solver as the preconditioner.
struct System<'a> {
    mesh: &'a Mesh,
    operator: &'a Operator,
    has_even_walls: bool,
    direct: &'a Direct<3>,
    scratch: &'a mut DirectScratch,
    potential: &'a mut Block,
    residual: &'a mut Block,
    search: &'a mut Search,
    tolerance: f64,
    iterations: usize,
    first_product: f64,
}

/// Returns the levels of a block at row `j`, from the lowest up.
fn levels(shape: Shape, j: isize) -> impl Iterator<Item = Point> {
    (0..shape.nz).map(move |k| Point::row(j, k))
}

/// Replaces a row by its mean. Where the potential is constant along a wall, the cells of that wall
/// have one equation in common.
fn even_out(row: &mut [f64], open: &[f64]) {
    let mean = dot(row, open) / dot(open, open).max(1.0);
    each!(value = row; open = open => *value = open * mean);
}

impl System<'_> {
    /// Turns the source into the residual of a potential of zero.
    fn start(&mut self) {
        let Search { direction, open, open_count, .. } = &mut *self.search;
        let shape = open.shape;
        // The source of a singular problem must sum to zero, so remove what rounding has left of
        // that sum.
        let excess = match self.operator.sink {
            None => self.residual.dot(open) / *open_count,
            Some(_) => 0.0,
        };
        let blocks = [&mut *self.residual, &mut *self.potential, direction];
        sweep(blocks, shape.rows(0), &|j, [residual, potential, direction]| {
            for p in levels(shape, j) {
                each!(r = residual.level(p.k); open = open.at(p) => *r -= excess * open);
                if self.has_even_walls && self.mesh.is_wall(j) {
                    even_out(residual.level(p.k), open.at(p));
                }
            }
            potential.clear();
            direction.clear();
        });
    }
}

impl DefiniteSystem for System<'_> {
    type Outcome = Result<(), SolveError>;

    fn precondition(&mut self) -> ControlFlow<Self::Outcome, f64> {
        self.direct.balance_into(self.residual.view(), self.search.spare.view_mut(), self.scratch);
        // This estimates the square of the error in the energy norm, by way of the preconditioner.
        let Search { spare, sums, .. } = &mut *self.search;
        sweep_with(
            [sums],
            spare.shape.rows(0),
            &mut vec![(); spare.task_count()],
            &|j, (), [sum]| {
                sum.level(0)[0] = self.residual.dot_at(spare, j);
            },
        );
        let product = self.search.total();
        if self.iterations == 0 {
            self.first_product = product;
        }
        if !product.is_finite() {
            // The state has blown up, which the stepper reports.
            self.potential.view_mut().fill(f64::NAN);
            return ControlFlow::Break(Ok(()));
        }
        if product <= self.tolerance.powi(2) * self.first_product || product < f64::MIN_POSITIVE {
            return ControlFlow::Break(Ok(()));
        }
        ControlFlow::Continue(product)
    }

    fn conjugate(&mut self, beta: Option<f64>) {
        let is_all_open = self.search.is_all_open();
        let Search { direction, spare, open, .. } = &mut *self.search;
        let shape = open.shape;
        let beta = beta.unwrap_or(0.0);
        sweep([&mut *direction], shape.rows(0), &|j, [direction]| {
            if is_all_open {
                return each!(d = direction.stored(); z = spare.stored(j) => *d = z + beta * *d);
            }
            for p in levels(shape, j) {
                each!(d = direction.level(p.k); z = spare.at(p), open = open.at(p) => *d = open * z + beta * *d);
            }
        });
        self.mesh.fill_halo(direction);
    }

    fn apply(&mut self) -> f64 {
        let Search { direction, spare, open, sums, images, .. } = &mut *self.search;
        let shape = open.shape;
        images.resize_with(spare.task_count(), || Image::new(shape));
        images.iter_mut().for_each(Image::reset);
        sweep_with([spare, sums], shape.rows(0), images, &|j, workspace, [image, sum]| {
            workspace.write(self.mesh, self.operator, direction, j, image);
            if self.has_even_walls && self.mesh.is_wall(j) {
                levels(shape, j).for_each(|p| even_out(image.level(p.k), open.at(p)));
            }
            sum.level(0)[0] = image.dot(direction, j);
        });
        self.search.total()
    }

    fn advance(&mut self, Step { product, length }: Step) -> ControlFlow<Self::Outcome> {
        let Search { direction, spare, .. } = &*self.search;
        let blocks = [&mut *self.potential, &mut *self.residual];
        sweep(blocks, direction.shape.rows(0), &|j, [potential, residual]| {
            each!(
                x = potential.stored(), r = residual.stored(); d = direction.stored(j), image = spare.stored(j)
                => (*x, *r) = (*x + length * d, *r - length * image)
            );
        });
        if self.iterations == MAX_ITERATIONS {
            let residual = (product / self.first_product).sqrt();
            return ControlFlow::Break(Err(SolveError::NotConverged {
                cycles: MAX_ITERATIONS,
                residual,
                tolerance: self.tolerance,
                history: vec![1.0, residual],
            }));
        }
        self.iterations += 1;
        ControlFlow::Continue(())
    }
}
