//! Poisson's and Helmholtz's equation on the globe.

use eady_grid::internal::non_negative;
use eady_grid::{GridError, LinearOperator, SolveError, SolveReport, Solver};
use ndarray::{Array2, ArrayRef2, Ix2, Zip};

use super::{Harmonics, Scratch};
use crate::Coefficients;

/// A mean below this fraction of the right side's size is rounding error.
const COMPATIBLE: f64 = 1e-10;

/// A spectral solver for Poisson's or Helmholtz's equation on the globe:
///
/// ```math
/// ∇^2 u − c \, u = f
/// ```
///
/// The solution is exact for the part of `f` within the truncation. The reported residual measures the rest of `f`.
///
/// ```
/// # use eady_spectral::*; use eady_grid::Solver;
/// let grid = gaussian_grid(10)?;
/// let exact = grid.sample(|lon, lat| lat.cos() * lon.sin()).into_values();
/// let (found, report) = Harmonics::new(&grid)?.solver(0.0)?.solve(&(&exact * -2.0 / grid.planet().radius().powi(2)))?;
/// assert!((found - exact).iter().all(|error| error.abs() < 1e-14) && report.residual < 1e-14);
/// # Ok::<(), eady_grid::SolveError>(())
/// ```
#[doc(alias("Poisson", "Helmholtz"))]
#[derive(Debug, Clone)]
pub struct HarmonicSolver {
    harmonics: Harmonics,
    helmholtz: f64,
    removes_mean: bool,
    blank: Coefficients,
}

impl Harmonics {
    /// Makes a solver with the constant Helmholtz coefficient `c`, in m⁻². With `c = 0` the solution has a mean of
    /// zero.
    ///
    /// # Errors
    ///
    /// Fails if the coefficient is negative or not finite.
    pub fn solver(&self, helmholtz: f64) -> Result<HarmonicSolver, GridError> {
        let helmholtz = non_negative("the Helmholtz coefficient", helmholtz)?;
        Ok(HarmonicSolver {
            harmonics: self.clone(),
            helmholtz,
            removes_mean: false,
            blank: self.zeros(1)?,
        })
    }
}

impl HarmonicSolver {
    /// Sets how Poisson's equation treats a right side whose mean is not zero. If `removes_mean` is true, the mean is
    /// subtracted and reported. By default it is an error.
    #[must_use]
    pub fn with_mean_removed(self, removes_mean: bool) -> Self {
        Self { removes_mean, ..self }
    }

    fn symbol(&self, degree: usize) -> f64 {
        self.harmonics.eigenvalue(degree) - self.helmholtz
    }
}

impl LinearOperator<Ix2> for HarmonicSolver {
    fn shape(&self) -> Ix2 {
        ndarray::Dim(self.harmonics.grid.shape())
    }

    fn apply_into(
        &self,
        input: &ArrayRef2<f64>,
        output: &mut ArrayRef2<f64>,
    ) -> Result<(), SolveError> {
        let mut coefficients = self.blank.clone();
        let mut scratch = Scratch::default();
        self.harmonics.analyse_into(input, &mut coefficients, &mut scratch)?;
        coefficients.scale_by_degree(|degree| self.symbol(degree));
        Ok(self.harmonics.synthesize_into(&coefficients, output, &mut scratch)?)
    }
}

impl Solver<Ix2> for HarmonicSolver {
    type Scratch = Scratch;

    fn scratch(&self) -> Scratch {
        Scratch::default()
    }

    fn solve_into(
        &self,
        rhs: &ArrayRef2<f64>,
        solution: &mut ArrayRef2<f64>,
        scratch: &mut Scratch,
    ) -> Result<SolveReport, SolveError> {
        let mut coefficients = self.blank.clone();
        let mut resolved = Array2::zeros(self.shape());
        self.harmonics.analyse_into(rhs, &mut coefficients, scratch)?;
        self.harmonics.synthesize_into(&coefficients, &mut resolved, scratch)?;
        let squares = rhs.fold(0.0, |sum, value| sum + value * value);
        let mean = if self.helmholtz == 0.0 { coefficients.get(0, 0, 0)?.re } else { 0.0 };
        if !self.removes_mean && mean.abs() > COMPATIBLE * (squares / rhs.len() as f64).sqrt() {
            return Err(SolveError::Incompatible { mean, region: None });
        }
        coefficients.scale_by_degree(|degree| {
            if self.symbol(degree) == 0.0 { 0.0 } else { self.symbol(degree).recip() }
        });
        self.harmonics.synthesize_into(&coefficients, solution, scratch)?;

        let mut report = SolveReport::default();
        let left_out = Zip::from(rhs)
            .and(&resolved)
            .fold(0.0, |sum, rhs, resolved| sum + (rhs - resolved).powi(2));
        (report.cycles, report.removed_mean) = (1, mean);
        report.residual = if squares > 0.0 { (left_out / squares).sqrt() } else { 0.0 };
        Ok(report)
    }
}
