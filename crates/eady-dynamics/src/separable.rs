//! The direct solver of layered models, on axes that count cells.

use eady_elliptic::{Axis, Coefficient, Direct, Equation, Options, Side, SolveError};
use eady_grid::Grid;

/// A separable elliptic operator, written as a network of conductances with no flux through the top or the bottom.
#[derive(Debug, Clone)]
pub(crate) struct Separable {
    /// The horizontal conductance of each level, and its factor on each row along `x` and along `y`.
    pub horizontal: Vec<f64>,
    pub by_row: [Vec<f64>; 2],
    /// The conductance of the face after each level, divided by the square of its step.
    pub vertical: Vec<f64>,
    pub sink: f64,
    /// Whether the solution has one value along each wall.
    pub has_even_walls: bool,
}

impl Separable {
    /// Plans the solver for a periodic or channel grid with these steps.
    pub fn plan(&self, grid: &Grid, [dx, dy]: [f64; 2]) -> Result<Direct<3>, SolveError> {
        let [ny, nx] = grid.shape();
        let nz = self.horizontal.len();
        let has_walls = !grid.y().is_periodic();
        let ring = |len: usize| Axis::periodic(len, len as f64);
        let z = if nz > 1 { Axis::cells(nz, nz as f64)? } else { ring(1)? };
        let y = if has_walls { Axis::bounded(ny, (ny - 1) as f64)? } else { ring(ny)? };
        let horizontal = |axis: usize, z: f64, y: f64| {
            self.horizontal[z as usize] * self.by_row[axis][y as usize % ny]
        };
        // So large a conductance makes the solution uniform along the row.
        let tie = |y: f64| {
            if self.has_even_walls && has_walls && [0, ny - 1].contains(&(y as usize)) {
                1e20
            } else {
                1.0
            }
        };
        let mut equation = Equation::new([z, y, ring(nx)?])?
            .with_coefficient_along(
                0,
                Coefficient::of(|[z, _, _]| self.vertical[(z - 0.5) as usize]),
            )?
            .with_coefficient_along(
                1,
                Coefficient::of(|[z, y, _]| horizontal(1, z, y) / (dy * dy)),
            )?
            .with_coefficient_along(
                2,
                Coefficient::of(|[z, y, _]| tie(y) * horizontal(0, z, y) / (dx * dx)),
            )?
            .with_helmholtz(self.sink)?;
        for (axis, has_sides) in [nz > 1, has_walls].into_iter().enumerate() {
            if has_sides {
                equation = equation.with_sides(axis, Side::Neumann, Side::Neumann)?;
            }
        }
        Direct::plan(&equation, Options::default())
    }
}

/// Returns `[dx, dy]` if the grid is a periodic or channel plane with at least 4 columns, and at least 3 rows if it has
/// walls.
pub(crate) fn channel_steps(grid: &Grid) -> Option<[f64; 2]> {
    let (x, y) = (grid.x(), grid.y());
    let has_walls = y.len() >= 3 && y.edges()[0] == y.points()[0];
    let step = |axis: &Axis| axis.spacing().filter(|step| *step > 0.0);
    let fits = grid.beta_plane().is_some()
        && x.is_periodic()
        && x.len() >= 4
        && (y.is_periodic() || has_walls);
    Some([step(x)?, step(y)?]).filter(|_| fits)
}
