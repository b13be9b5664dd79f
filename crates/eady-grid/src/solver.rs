//! Linear operators and their inverses, however they are computed.

use ndarray::{Array, ArrayRef, Dimension};

use crate::GridError;

/// A linear map between arrays of one shape.
pub trait LinearOperator<D: Dimension> {
    /// The shape of the operator's argument and of its result.
    fn shape(&self) -> D;

    /// Applies the operator to `input` and writes the result into `output`.
    ///
    /// # Errors
    ///
    /// Fails if either array does not have the operator's [`shape`](Self::shape). A spectral operator also fails on
    /// values that are not finite.
    fn apply_into(
        &self,
        input: &ArrayRef<f64, D>,
        output: &mut ArrayRef<f64, D>,
    ) -> Result<(), SolveError>;

    /// Applies the operator to `input` and returns the result.
    ///
    /// # Errors
    ///
    /// Fails as [`apply_into`](Self::apply_into) does.
    fn apply(&self, input: &ArrayRef<f64, D>) -> Result<Array<f64, D>, SolveError> {
        let mut output = Array::zeros(self.shape());
        self.apply_into(input, &mut output)?;
        Ok(output)
    }
}

/// A plan for inverting a [`LinearOperator`]. It is made once, never changes, and can be shared between threads.
pub trait Solver<D: Dimension>: LinearOperator<D> + Send + Sync {
    /// Working memory for one solve at a time.
    type Scratch: Send;

    /// Allocates the working memory for [`solve_into`](Self::solve_into).
    fn scratch(&self) -> Self::Scratch;

    /// Solves for the right side `rhs`. On entry `solution` holds the first guess, and the values
    /// on Dirichlet sides, which are kept.
    ///
    /// # Errors
    ///
    /// Fails if an array has the wrong shape or holds a value that is not finite, if a singular problem has no solution
    /// for this right side, or if the iteration does not converge.
    fn solve_into(
        &self,
        rhs: &ArrayRef<f64, D>,
        solution: &mut ArrayRef<f64, D>,
        scratch: &mut Self::Scratch,
    ) -> Result<SolveReport, SolveError>;

    /// Solves for `rhs`, with zero on Dirichlet sides.
    ///
    /// # Errors
    ///
    /// Fails as [`solve_into`](Self::solve_into) does.
    fn solve(&self, rhs: &ArrayRef<f64, D>) -> Result<(Array<f64, D>, SolveReport), SolveError> {
        let mut solution = Array::zeros(self.shape());
        let report = self.solve_into(rhs, &mut solution, &mut self.scratch())?;
        Ok((solution, report))
    }
}

/// How a successful solve went.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct SolveReport {
    /// The number of multigrid cycles, or of passes of a direct method.
    pub cycles: usize,
    /// The norm of the residual divided by the norm of the right side.
    pub residual: f64,
    /// The constant that was subtracted from the right side of a singular problem to make it solvable. If the domain
    /// has several separate regions, this is the largest of their constants.
    pub removed_mean: f64,
}

/// A linear problem could not be set up or solved.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// A shape, an axis or a setting is wrong.
    #[error(transparent)]
    Grid(#[from] GridError),
    /// An input holds NaN or an infinity.
    #[error("{what} is {value} at index {index:?}; a solver needs every value")]
    NotFinite {
        /// The name of the input.
        what: &'static str,
        /// The index of the first value that is not finite.
        index: Vec<usize>,
        /// The value at that index.
        value: f64,
    },
    /// The equation is not of a kind that the solver takes.
    #[error("{0}")]
    Equation(String),
    /// A singular problem has no solution for this right side.
    #[error(
        "nothing sets the level of the solution{}, so the right side must balance what flows through the walls, but its mean is off by {mean:e}",
        region.as_ref().map_or(String::new(), |index| format!(" in the region that holds index {index:?}"))
    )]
    Incompatible {
        /// The constant that would have to be taken from the right side.
        mean: f64,
        /// A point of the region concerned, unless that is the whole domain.
        region: Option<Vec<usize>>,
    },
    /// The cycles ran out, or stalled, before the tolerance was met.
    #[error(
        "the solver did not converge: relative residual {residual:.2e} after {cycles} cycle(s), tolerance {tolerance:e}; history {}",
        abridged(history)
    )]
    NotConverged {
        /// The cycles used.
        cycles: usize,
        /// The relative residual reached.
        residual: f64,
        /// The relative residual asked for.
        tolerance: f64,
        /// The relative residual after each cycle.
        history: Vec<f64>,
    },
}

/// Lists the residuals, or only the first four and the last four of a long history.
fn abridged(history: &[f64]) -> String {
    let mut entries: Vec<String> =
        history.iter().map(|residual| format!("{residual:.1e}")).collect();
    if entries.len() > 9 {
        entries.splice(4..entries.len() - 4, ["...".to_owned()]);
    }
    entries.join(", ")
}
