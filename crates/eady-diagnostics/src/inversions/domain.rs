//! What the inversions have in common: finding the walls of a grid, and choosing the fastest solver.

use eady_elliptic::{
    Direct, Equation, LinearOperator, Multigrid, Options, SideValues, SolveError, Solver,
};
use eady_grid::{Grid, GridError, Surface};
use ndarray::{Array, ArrayRef, Dim, Dimension};

use crate::DiagnosticError;

/// Tells whether the first and the last row are walls, and then whether the first and the last column are. A periodic
/// seam is not a wall, and neither is a pole that the rows encircle.
pub(crate) fn walls(grid: &Grid) -> [[bool; 2]; 2] {
    let is_round = |edge: usize| {
        grid.surface() == Surface::Sphere
            && grid.x().is_periodic()
            && grid.y().edges()[edge].cos() < 1e-9
    };
    [
        [0, grid.y().len()].map(|edge| !grid.y().is_periodic() && !is_round(edge)),
        [!grid.x().is_periodic(); 2],
    ]
}

/// Refuses a domain in which the Coriolis parameter is zero or jumps.
pub(crate) fn check_one_hemisphere(
    grid: &Grid,
    operation: &'static str,
) -> Result<(), DiagnosticError> {
    let coriolis = grid.coriolis();
    if !(coriolis.iter().all(|f| *f > 0.0) || coriolis.iter().all(|f| *f < 0.0)) {
        return Err(DiagnosticError::NoRotation);
    }
    if grid.y().is_periodic() && grid.beta_plane().is_some_and(|[_, beta]| beta != 0.0) {
        let needed = "a continuous Coriolis parameter";
        let found = "a beta-plane that is periodic in y".to_owned();
        return Err(GridError::Unsupported { operation, needed, found }.into());
    }
    Ok(())
}

/// The direct solver if the equation separates, and otherwise multigrid.
#[derive(Debug, Clone)]
pub(crate) enum AnySolver<const N: usize> {
    Direct(Box<Direct<N>>),
    Multigrid(Box<Multigrid<N>>),
}

type Shape<const N: usize> = Dim<[usize; N]>;

impl<const N: usize> AnySolver<N>
where
    Shape<N>: Dimension,
{
    pub fn plan(equation: &Equation<'_, N>, options: Options) -> Result<Self, SolveError> {
        match Direct::plan(equation, options) {
            Err(SolveError::Equation(_)) => {
                Ok(Self::Multigrid(Box::new(Multigrid::plan(equation, options)?)))
            }
            direct => Ok(Self::Direct(Box::new(direct?))),
        }
    }

    pub fn apply(
        &self,
        values: &ArrayRef<f64, Shape<N>>,
    ) -> Result<Array<f64, Shape<N>>, SolveError> {
        match self {
            Self::Direct(solver) => solver.apply(values),
            Self::Multigrid(solver) => solver.apply(values),
        }
    }

    /// Solves the equation. On entry, `solution` holds the values on the walls.
    pub fn solve(
        &self,
        rhs: &ArrayRef<f64, Shape<N>>,
        sides: &SideValues<'_, N>,
        solution: &mut ArrayRef<f64, Shape<N>>,
    ) -> Result<(), SolveError> {
        match self {
            Self::Direct(solver) => {
                solver.solve_with_sides(rhs, sides, solution, &mut solver.scratch())
            }
            Self::Multigrid(solver) => {
                solver.solve_with_sides(rhs, sides, solution, &mut solver.scratch())
            }
        }
        .map(drop)
    }
}
