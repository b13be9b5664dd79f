//! Multigrid, accelerated by a Krylov method.

mod coarsening;
mod dense;
mod halving;
mod hierarchy;
mod krylov;
mod level;
mod smoother;
mod strategy;
mod transfer;
mod v_cycle;
mod work;

use eady_grid::{SolveError, SolveReport};
use ndarray::{Array3, ArrayView3, ArrayViewMut3};

use self::hierarchy::Hierarchy;
use self::krylov::{Directions, Iteration};
use self::strategy::Strategy;
use self::work::Work;
use crate::discretization::Problem;
use crate::driver::{Driver, Request, Scratch};
use crate::interface::solver_interface;
use crate::network::Network;
use crate::{Acceleration, Cycle, Equation, Options};

/// The largest condition number for which cycles run in single precision. Up to here, the rounding
/// error in the energy norm is far below the error of the cycle itself.
const SINGLE_PRECISION_LIMIT: f64 = 1e9;

/// A multigrid solver for any [`Equation`], whose cost is proportional to the number of points.
///
/// On each grid it chooses the smoother and the axes to coarsen from the coefficients. It chooses
/// the Krylov method from the kind of equation. The cycles of a well-conditioned problem run in
/// single precision, but the solution and its residual are always in double precision.
///
/// `docs/theory/elliptic.md` explains the method. This crate's source file
/// `src/multigrid/v_cycle.rs` has the cycle in its textbook form.
#[doc(alias = "V-cycle", alias = "semi-coarsening", alias = "conjugate gradients")]
#[derive(Debug, Clone)]
pub struct Multigrid<const N: usize>(Plan);

/// The working memory of [`Multigrid`]. It grows to fit on first use.
#[derive(Debug, Clone, Default)]
pub struct MultigridScratch {
    driver: Scratch,
    directions: Directions,
    single: Work<f32>,
    double: Work<f64>,
}

impl<const N: usize> Multigrid<N> {
    /// Checks and discretizes the equation, and builds the coarser grids.
    ///
    /// # Errors
    ///
    /// Fails on any equation or options that [`Relaxation::plan`](crate::Relaxation::plan) refuses.
    /// It also fails if the options ask for conjugate gradients, and the equation has first
    /// derivatives or a negative `c` or `α`.
    pub fn plan(equation: &Equation<'_, N>, options: Options) -> Result<Self, SolveError> {
        Plan::new(&equation.0, options, &[]).map(Self)
    }

    /// Takes the coefficients and masks of another equation with the same axes.
    ///
    /// The solver keeps its smoothers and the shapes of its coarser grids. If the anisotropy has
    /// changed by more than a factor of a few, plan again instead, because those choices may no
    /// longer converge.
    ///
    /// # Errors
    ///
    /// Fails if the equation has other axes, or as [`plan`](Self::plan) does. After an error the
    /// solver is unchanged.
    pub fn update(&mut self, equation: &Equation<'_, N>) -> Result<(), SolveError> {
        self.0.check_axes(&equation.0)?;
        let strategies = match &self.0.cycles {
            Cycles::Single(hierarchy) => hierarchy.strategies(),
            Cycles::Double(hierarchy) => hierarchy.strategies(),
        };
        self.0 = Plan::new(&equation.0, self.0.driver.options, &strategies)?;
        Ok(())
    }

    /// Takes the coefficients of another equation, but keeps the cycles of the earlier
    /// coefficients.
    ///
    /// This is faster than [`update`](Self::update). The new equation is solved just as exactly,
    /// but it needs more cycles the more it differs from the earlier one.
    ///
    /// # Errors
    ///
    /// Fails if the equation has other axes, if other points are fixed or blocked, or as
    /// [`plan`](Self::plan) does.
    pub fn update_finest(&mut self, equation: &Equation<'_, N>) -> Result<(), SolveError> {
        self.0.check_axes(&equation.0)?;
        let (driver, _) = Driver::new(&equation.0, self.0.driver.options)?;
        if driver.stencil.held != self.0.driver.stencil.held {
            return Err(SolveError::Equation(
                "other points are fixed or blocked, so all grids need an update".to_owned(),
            ));
        }
        self.0.acceleration = acceleration(&driver)?;
        self.0.driver = driver;
        Ok(())
    }

    /// Returns the memory that the plan holds in its large arrays, in bytes.
    pub fn bytes(&self) -> usize {
        self.0.driver.stencil.bytes()
            + match &self.0.cycles {
                Cycles::Single(hierarchy) => hierarchy.bytes(),
                Cycles::Double(hierarchy) => hierarchy.bytes(),
            }
    }
}

/// Runs one V-cycle from zero in its plain and in its streamed form, so that a test can compare
/// them.
///
/// # Panics
///
/// Panics unless `rhs` has the shape of the solver.
pub fn plain_and_streamed_cycles(solver: &Multigrid<3>, rhs: &Array3<f64>) -> [Array3<f64>; 2] {
    match &solver.0.cycles {
        Cycles::Single(hierarchy) => hierarchy.plain_and_streamed(rhs),
        Cycles::Double(hierarchy) => hierarchy.plain_and_streamed(rhs),
    }
}

solver_interface!(Multigrid, MultigridScratch);

#[derive(Debug, Clone)]
pub(crate) struct Plan {
    driver: Driver,
    cycles: Cycles,
    acceleration: Acceleration,
}

#[derive(Debug, Clone)]
enum Cycles {
    Single(Hierarchy<f32>),
    Double(Hierarchy<f64>),
}

impl Plan {
    /// Plans the solver. The finest grids follow the given `strategies`.
    pub fn new(
        problem: &Problem<'_>,
        options: Options,
        strategies: &[Strategy],
    ) -> Result<Self, SolveError> {
        let (driver, mut network) = Driver::new(problem, options)?;
        let acceleration = acceleration(&driver)?;
        network.sinks.iter_mut().for_each(|sink| *sink = sink.max(0.0));
        let (largest, condition) = size_and_condition(&network, driver.regions.is_empty());
        let scale = if largest > 0.0 { largest.recip() } else { 1.0 };
        let cycles = match condition < SINGLE_PRECISION_LIMIT {
            true => Cycles::Single(Hierarchy::new(network, scale, &options, strategies)),
            false => Cycles::Double(Hierarchy::new(network, scale, &options, strategies)),
        };
        Ok(Self { driver, cycles, acceleration })
    }

    fn check_axes(&self, problem: &Problem<'_>) -> Result<(), SolveError> {
        let differ = || SolveError::Equation("an update needs the axes of the plan".to_owned());
        (self.driver.axes == problem.axes).then_some(()).ok_or_else(differ)
    }

    pub fn driver(&self) -> &Driver {
        &self.driver
    }

    fn apply(&self, input: ArrayView3<'_, f64>, output: ArrayViewMut3<'_, f64>) {
        self.driver.apply(input, output);
    }

    fn solve(
        &self,
        request: Request<'_>,
        scratch: &mut MultigridScratch,
    ) -> Result<SolveReport, SolveError> {
        self.solve_to(request, &self.driver.options, scratch)
    }

    /// Solves with other options for the tolerance, the limit on cycles or the treatment of the
    /// mean.
    pub fn solve_to(
        &self,
        request: Request<'_>,
        options: &Options,
        scratch: &mut MultigridScratch,
    ) -> Result<SolveReport, SolveError> {
        let MultigridScratch { driver: own, directions, single, double } = scratch;
        let driver = &self.driver;
        driver.solve(request, options, own, &mut |vectors, progress| {
            let method = (self.acceleration, options.cycle == Some(Cycle::Full));
            match &self.cycles {
                Cycles::Single(hierarchy) => {
                    Iteration { driver, hierarchy, work: single, vectors, progress }
                        .run(method, directions)
                }
                Cycles::Double(hierarchy) => {
                    Iteration { driver, hierarchy, work: double, vectors, progress }
                        .run(method, directions)
                }
            }
        })
    }
}

fn acceleration(driver: &Driver) -> Result<Acceleration, SolveError> {
    match (driver.options.acceleration, driver.is_symmetric && driver.is_definite) {
        (Some(Acceleration::ConjugateGradients), false) => Err(SolveError::Equation(
            "conjugate gradients need an equation without first derivatives, and with no negative c or α".to_owned(),
        )),
        (Some(chosen), _) => Ok(chosen),
        (None, true) => Ok(Acceleration::ConjugateGradients),
        (None, false) => Ok(Acceleration::ConjugateResiduals),
    }
}

/// Returns the largest coefficient, and a high estimate of the condition number.
fn size_and_condition(network: &Network, is_grounded: bool) -> (f64, f64) {
    let mesh = network.mesh;
    let [mut least, mut most, mut sum, mut ground] = [f64::INFINITY, 0.0, 0.0, 0.0];
    for d in mesh.axes() {
        [least, most, sum, ground] = network.links_along(d).fold(
            [least, most, sum, ground],
            |[least, most, sum, ground], (link, is_inner)| {
                let least = if link > 0.0 && link < least { link } else { least };
                [
                    least,
                    if link > most { link } else { most },
                    sum + link,
                    ground + if is_inner { 0.0 } else { link },
                ]
            },
        );
    }
    let longest = mesh.shape.into_iter().max().unwrap_or(1) as f64;
    let weak_ground =
        if is_grounded { sum / (ground + network.sinks.iter().sum::<f64>()) } else { 0.0 };
    let largest = network
        .sinks
        .iter()
        .chain(network.drifts.iter().flatten())
        .fold(most, |most, value| value.abs().max(most));
    let weakest =
        network.sinks.iter().filter(|sink| **sink > 0.0).fold(least, |least, sink| sink.min(least));
    // Single precision also needs room for the inverses of the coefficients.
    (largest, (most / least * longest * longest).max(weak_ground).max(1e-12 * largest / weakest))
}
