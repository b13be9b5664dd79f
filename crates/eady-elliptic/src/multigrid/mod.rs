//! Geometric multigrid, accelerated by conjugate gradients.

mod cycle;
mod smoother;
mod strategy;
mod transfer;

use eady_grid::{SolveError, SolveReport, Solver};
use ndarray::{ArrayRef, Dim, Dimension};

use self::cycle::{Level, Workspace, v_cycle};
use crate::driver::{Driver, Goal, Vectors, operator_of_driver};
use crate::vectors::{dot, norm, update};
use crate::{Equation, Options};

/// Multigrid for any [`Equation`], in time proportional to the number of points.
///
/// Each level measures the anisotropy of its operator, and from it chooses the axes to coarsen and
/// whether to relax points or lines. One symmetric V-cycle preconditions each step of conjugate
/// gradients. See `docs/theory/elliptic.md`.
#[derive(Debug, Clone)]
pub struct Multigrid<const N: usize> {
    driver: Driver,
    levels: Vec<Level>,
    /// Tells this plan's scratch from another's.
    shapes: Vec<[usize; 3]>,
}

/// Working memory of [`Multigrid`].
#[derive(Debug, Clone)]
pub struct MultigridScratch {
    shapes: Vec<[usize; 3]>,
    vectors: Vectors,
    krylov: Krylov,
}

#[derive(Debug, Clone)]
struct Krylov {
    workspaces: Vec<Workspace>,
    direction: Vec<f64>,
}

impl<const N: usize> Multigrid<N> {
    /// Checks the equation and builds the coarse levels.
    pub fn plan(equation: &Equation<N>, options: Options) -> Result<Self, SolveError> {
        let driver = Driver::new(equation, options)?;
        let levels = cycle::build(&driver.network, equation.axes());
        let shapes =
            cycle::networks(&driver.network, &levels).map(|network| network.shape).collect();
        Ok(Self { driver, levels, shapes })
    }

    fn conjugate_gradients(
        &self,
        x: &mut [f64],
        r: &mut [f64],
        goal: Goal,
        work: &mut Krylov,
    ) -> usize {
        let (network, direction) = (&self.driver.network, &mut work.direction);
        let mut previous = f64::INFINITY;
        direction.fill(0.0);
        for cycle in 1..=goal.cycles {
            v_cycle(network, r, &self.levels, &mut work.workspaces);
            let estimate = &mut work.workspaces[0].solution;
            let alignment = dot(r, estimate);
            let carried = alignment / std::mem::replace(&mut previous, alignment);
            update(direction, estimate, |direction, estimate| estimate + carried * direction);

            let response = estimate;
            network.residual(None, direction, response);
            let step = -alignment / dot(direction, response);
            if !(step > 0.0 && step.is_finite()) {
                return cycle;
            }
            update(x, direction, |x, direction| x + step * direction);
            update(r, response, |r, response| r + step * response);
            if norm(r) <= goal.norm {
                return cycle;
            }
        }
        goal.cycles
    }
}

operator_of_driver!(Multigrid);

impl<const N: usize> Solver<Dim<[usize; N]>> for Multigrid<N>
where
    Dim<[usize; N]>: Dimension,
{
    type Scratch = MultigridScratch;

    fn scratch(&self) -> MultigridScratch {
        let network = &self.driver.network;
        let krylov = Krylov {
            workspaces: cycle::workspaces(network, &self.levels),
            direction: vec![0.0; network.len()],
        };
        MultigridScratch { shapes: self.shapes.clone(), vectors: self.driver.vectors(), krylov }
    }

    fn solve_into(
        &self,
        rhs: &ArrayRef<f64, Dim<[usize; N]>>,
        solution: &mut ArrayRef<f64, Dim<[usize; N]>>,
        scratch: &mut MultigridScratch,
    ) -> Result<SolveReport, SolveError> {
        if scratch.shapes != self.shapes {
            *scratch = self.scratch();
        }
        let MultigridScratch { vectors, krylov, .. } = scratch;
        self.driver.solve(rhs, solution, vectors, |x, r, goal| {
            self.conjugate_gradients(x, r, goal, krylov)
        })
    }
}
