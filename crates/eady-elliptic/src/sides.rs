//! The conditions on the sides of a domain, and their values.

use eady_grid::internal::require;
use eady_grid::{GridError, SolveError};
use ndarray::{ArrayRef, Axis, Dimension};

use crate::Coefficient;
use crate::coefficient::Source;

/// The boundary condition at one end of an axis that is not periodic.
///
/// The *wall* is the outer [edge](eady_grid::Axis::edges) of the outermost cells. On an `Axis::bounded` it passes
/// through their points. On an `Axis::cells`, and for latitude and longitude, it lies half a step beyond them.
///
/// With the normal `n` pointing out of the domain, the flux into the domain through the wall is
///
/// ```math
/// F = \mathbf{n} \cdot K ∇u
/// ```
///
/// The boundary value `g` is zero unless [`SideValues`] gives it.
#[doc(alias("boundary condition", "BC"))]
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Side {
    /// The outermost points are fixed. They take the value `g` if it is given, and otherwise keep the values that the
    /// solution has on entry. The right side is ignored there.
    Dirichlet,
    /// The solution is `u = g` on a wall that lies beyond the outermost points. Those points are unknowns.
    DirichletOnWall,
    /// The flux through the wall is `F = g`.
    Neumann,
    /// The wall has the mixed condition `F + α u = g`. This `α` is multiplied by any
    /// [factor](crate::Equation::with_robin_factor).
    Robin(f64),
}

/// One end of an axis, in the order of its points.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum End {
    /// The end at index 0.
    First,
    /// The end at the last index.
    Last,
}

impl End {
    pub(crate) const BOTH: [Self; 2] = [Self::First, Self::Last];

    pub(crate) fn index(self, len: usize) -> usize {
        self as usize * (len - 1)
    }
}

pub(crate) type SideSources<'a> = [[Option<Source<'a>>; 2]; 3];

/// The boundary values `g` of some [`Side`]s. They belong to a solve and not to its plan, so one plan serves any
/// values.
///
/// ```
/// # use eady_elliptic::*;
/// // u = 1 + 2x, from its value on one wall and F + 3u = 11 on the other.
/// let rod = Equation::new([Axis::cells(4, 1.0)?])?.with_sides(0, Side::DirichletOnWall, Side::Robin(3.0))?;
/// let values = SideValues::new().with_function(0, End::First, |_| 1.0)?.with_function(0, End::Last, |_| 11.0)?;
/// let (solver, mut u) = (Multigrid::plan(&rod, Options::default())?, ndarray::Array1::zeros(4));
/// solver.solve_with_sides(&ndarray::Array1::zeros(4), &values, &mut u, &mut solver.scratch())?;
/// assert!((u[1] - 1.75).abs() < 1e-9);
/// # Ok::<(), SolveError>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct SideValues<'a, const N: usize>(pub(crate) SideSources<'a>);

impl<'a, const N: usize> SideValues<'a, N> {
    /// Makes an empty set, which gives no side a value.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the values on one side by a function of position.
    ///
    /// # Errors
    ///
    /// Fails if `axis` is not below `N`.
    pub fn with_function(
        mut self,
        axis: usize,
        end: End,
        function: impl Fn([f64; N]) -> f64 + Send + Sync + 'a,
    ) -> Result<Self, SolveError> {
        self.0[padded(axis, N)?][end as usize] = Some(Coefficient::of(function).0);
        Ok(self)
    }

    /// Sets the values on one side from an array over all the other axes. This allocates nothing.
    ///
    /// # Errors
    ///
    /// Fails if `axis` is not below `N`, or if `values` does not have `N − 1` axes. Its lengths are checked only in the
    /// solve.
    pub fn with_values<D: Dimension>(
        mut self,
        axis: usize,
        end: End,
        values: &'a ArrayRef<f64, D>,
    ) -> Result<Self, SolveError> {
        let side = &mut self.0[padded(axis, N)?][end as usize];
        let rank = values.ndim();
        require(
            rank + 1 == N,
            "the number of axes of a side's values",
            "one less than that of the equation",
            rank as f64,
        )?;
        *side = Some(Source::Values(values.view().into_dyn().insert_axis(Axis(axis)).into()));
        Ok(self)
    }
}

/// The place among three axes of one among `rank`.
pub(crate) fn padded(axis: usize, rank: usize) -> Result<usize, GridError> {
    require((1..=3).contains(&rank), "the number of axes", "from 1 to 3", rank as f64)?;
    require(axis < rank, "the index of an axis", "below the number of axes", axis as f64)?;
    Ok(axis + 3 - rank)
}
