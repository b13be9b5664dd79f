//! The left-hand side of the omega equation, and its inverse.

use eady_elliptic::{Equation, Side, SideValues};
use eady_grid::Grid;
use ndarray::{Array3, ArrayRef3, Ix3, s};

use super::{Boundary, OmegaEquation};
use crate::inversions::{AnySolver, check_one_hemisphere, walls};
use crate::{DiagnosticError, FieldResult};

pub(super) struct Inversion {
    grid: Grid,
    /// Whether the first and the last point of each axis are fixed.
    fixed: [[bool; 2]; 3],
    solver: AnySolver<3>,
}

impl Inversion {
    /// Plans the solver. The stability is broadcast to the shape of the grid.
    pub fn plan(
        grid: &Grid,
        stability: &ArrayRef3<f64>,
        options: &OmegaEquation<'_>,
    ) -> Result<Self, DiagnosticError> {
        let levels = grid.pressure_levels("the omega equation")?;
        check_one_hemisphere(grid, "the omega equation")?;
        let vertical = if levels.starts_at_top() {
            [options.top, options.bottom]
        } else {
            [options.bottom, options.top]
        };
        let [rows, columns] =
            walls(grid).map(|ends| ends.map(|is_wall| is_wall && options.sides == Boundary::Fixed));
        let fixed = [vertical.map(|boundary| boundary == Boundary::Fixed), rows, columns];
        let free_levels = usize::from(fixed[0][0])..levels.len() - usize::from(fixed[0][1]);
        if let Some(((k, j, i), &stability)) = stability
            .indexed_iter()
            .find(|((k, ..), sigma)| free_levels.contains(k) && **sigma <= 0.0)
        {
            return Err(match options.stability.is_profile() {
                true => DiagnosticError::Unstable { pressure: levels.values()[k], stability },
                false => DiagnosticError::NotElliptic {
                    kind: "statically",
                    place: grid.describe_point([k, j, i]),
                },
            });
        }

        let mut equation = Equation::on_levels(grid)?
            .with_coefficient(stability)?
            .with_coefficient_along(0, grid.coriolis().pow2())?;
        for (d, axis) in [levels.axis(), grid.y(), grid.x()].into_iter().enumerate() {
            if !axis.is_periodic() {
                let [first, last] =
                    fixed[d].map(|fixed| if fixed { Side::Dirichlet } else { Side::Neumann });
                equation = equation.with_sides(d, first, last)?;
            }
        }
        // The solver must not remove a mean from the forcing, because the caller would never be told.
        let solver = AnySolver::plan(&equation, options.solver.with_mean_removed(false))?;
        Ok(Self { grid: grid.clone(), fixed, solver })
    }

    /// Solves for `ω`. Only the fixed points of `boundary_values` are read.
    pub fn solve(
        &self,
        forcing: &ArrayRef3<f64>,
        boundary_values: Option<&ArrayRef3<f64>>,
    ) -> FieldResult<f64, Ix3> {
        let mut omega =
            boundary_values.map_or_else(|| Array3::zeros(forcing.raw_dim()), ArrayRef3::to_owned);
        if boundary_values.is_some() {
            let [k, j, i] = [0, 1, 2].map(|d| {
                usize::from(self.fixed[d][0])..omega.shape()[d] - usize::from(self.fixed[d][1])
            });
            omega.slice_mut(s![k, j, i]).fill(0.0);
            crate::error::check_complete("the boundary value", &self.grid.field(omega.view())?)?;
        }
        self.solver.solve(forcing, &SideValues::new(), &mut omega)?;
        Ok(self.grid.field(omega)?)
    }
}
