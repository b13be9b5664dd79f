//! When a solver stops, and the choices that multigrid otherwise makes for itself.

use eady_grid::GridError;
use eady_grid::internal::positive;

/// The options of a solver: when it stops, what it does with a singular problem, and how multigrid works.
///
/// The relative residual is the Euclidean norm of the cells' imbalances, divided by the same norm for a first guess of
/// zero at the unknowns. By default it must fall to 10⁻¹⁰. If rounding of the solution sets a higher floor, and that
/// floor is below 10⁻³, reaching the floor is enough.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Options {
    pub(crate) tolerance: f64,
    /// Whether the floor of rounding excuses a higher residual.
    pub(crate) accepts_floor: bool,
    pub(crate) max_cycles: Option<usize>,
    pub(crate) remove_mean: bool,
    pub(crate) cycle: Option<Cycle>,
    pub(crate) smoother: Option<Smoother>,
    pub(crate) acceleration: Option<Acceleration>,
}

/// The order in which multigrid visits its grids.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cycle {
    /// The V-cycle, which goes once down to the coarsest grid and once back up.
    V,
    /// The W-cycle, which goes twice from each grid to a coarser one that has at most a third of its points.
    W,
    /// Full multigrid: the first cycle starts on the coarsest grid, and adds a V-cycle on each finer one. For a smooth
    /// solution that leaves about the truncation error. Later cycles are V-cycles.
    #[doc(alias = "FMG")]
    Full,
}

/// The smoother of multigrid, named after the unknowns that one step of relaxation solves for together.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Smoother {
    /// Each point is relaxed alone. With semi-coarsening this copes with any anisotropy that is about the same
    /// everywhere.
    #[doc(alias = "Jacobi")]
    Points,
    /// Whole lines are relaxed, along the last axis or along the first of three. In two dimensions this copes with any
    /// anisotropy.
    Lines,
    /// Whole planes of the first and the last axis are relaxed, by a multigrid cycle of their own. In three dimensions
    /// this copes with any anisotropy.
    Planes,
}

/// The Krylov method that multigrid cycles precondition.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Acceleration {
    /// Plain cycles, which may diverge on rough coefficients.
    None,
    /// The conjugate gradient method, for equations that have no first derivatives and have `c ≥ 0` and `α ≥ 0`.
    #[doc(alias("CG", "PCG"))]
    ConjugateGradients,
    /// The generalized conjugate residual method, for any equation. It keeps two fields for each of up to 20 cycles.
    #[doc(alias = "GCR")]
    ConjugateResiduals,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerance: 1e-10,
            accepts_floor: true,
            max_cycles: None,
            remove_mean: false,
            cycle: None,
            smoother: None,
            acceleration: None,
        }
    }
}

impl Options {
    /// Sets the relative residual to reach. Not reaching it is then an error, even if rounding is the cause.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, accepts_floor: false, ..self }
    }

    /// Sets the number of cycles after which the solver gives up. The default is 100, or 100 000 sweeps for
    /// [`Relaxation`](crate::Relaxation).
    #[must_use]
    pub fn with_max_cycles(self, max_cycles: usize) -> Self {
        Self { max_cycles: Some(max_cycles), ..self }
    }

    /// Sets how to treat a singular problem whose sources do not balance.
    ///
    /// In a region where nothing sets the level of `u`, the sources must balance, and the solver returns the solution
    /// whose mean is zero. By default an imbalance is an error. If `remove_mean` is true, a constant is instead
    /// subtracted from the right side in that region, and is [reported](eady_grid::SolveReport::removed_mean).
    #[doc(alias("compatibility condition", "null space"))]
    #[must_use]
    pub fn with_mean_removed(self, remove_mean: bool) -> Self {
        Self { remove_mean, ..self }
    }

    /// Sets the multigrid cycle. The default is the V-cycle.
    #[must_use]
    pub fn with_cycle(self, cycle: Cycle) -> Self {
        Self { cycle: Some(cycle), ..self }
    }

    /// Sets the smoother for every grid that has the axes for it. The default is the cheapest smoother that works.
    #[must_use]
    pub fn with_smoother(self, smoother: Smoother) -> Self {
        Self { smoother: Some(smoother), ..self }
    }

    /// Sets the Krylov method. The default is conjugate gradients where they apply, and conjugate residuals elsewhere.
    #[must_use]
    pub fn with_acceleration(self, acceleration: Acceleration) -> Self {
        Self { acceleration: Some(acceleration), ..self }
    }

    pub(crate) fn check(&self) -> Result<(), GridError> {
        positive("the tolerance", self.tolerance)?;
        positive("the limit on cycles", self.max_cycles.unwrap_or(1) as f64).map(drop)
    }
}
