//! The two-dimensional equation for the pressure on a lid.

use eady_elliptic::{Axis, Coefficient, Equation, Multigrid, Options, Side, Solver};
use ndarray::Array2;

use super::cells::Cells;
use super::operators::{Scalar, column_sum};
use super::vector::{Vector, divergence};
use crate::ModelError;
use crate::c_grid::mesh::{X, Y};
use crate::terms::Terms;

impl Cells<'_> {
    /// `∇·∫ρ₀ v dz`, the mass that a wind takes out of each column. Given an acceleration, it
    /// returns the rate of change of that divergence.
    pub fn column_divergence(&self, wind: &Vector) -> Scalar {
        column_sum(&divergence(&self.mass_flux(wind)))
    }

    /// The [column divergence](Self::column_divergence) of the sum of some terms.
    pub fn column_divergence_of(&self, terms: &Terms<Vector>) -> Scalar {
        terms.iter().fold(self.zeros(), |sum, (_, term)| sum + self.column_divergence(term))
    }

    /// Solves `∇·(M ∇π) − c π = source`, where `M` is the mass of a column. No flux crosses a wall.
    pub fn solve_for_lid_pressure(
        &self,
        c: &Scalar,
        source: &Scalar,
    ) -> Result<Scalar, ModelError> {
        let surface = |values: ndarray::Array3<f64>| values.index_axis_move(ndarray::Axis(0), 0);
        let [_, ny, nx] = self.mesh.shape.dim();
        let [dx, dy] = [self.mesh.steps[X], self.mesh.steps[Y]];
        let along_x = column_sum(&self.face_mass.x) / (dx * dx);
        let along_y =
            column_sum(&self.face_mass.y) / self.row_spacing.map(|gap| (gap * dy).powi(2));
        let along_x = surface(self.values(&along_x));
        let along_y = surface(self.values(&along_y));

        // The axes count cells from zero, so the face after cell `i` lies at `i + ½`.
        let at = |values: &Array2<f64>, [y, x]: [f64; 2]| {
            let index =
                |place: f64, count: usize| (place.floor() as isize).rem_euclid(count as isize);
            values[[index(y, ny) as usize, index(x, nx) as usize]]
        };
        let x_axis = Axis::periodic(nx, nx as f64)?;
        let equation = match self.mesh.is_periodic {
            true => Equation::new([Axis::periodic(ny, ny as f64)?, x_axis])?,
            false => Equation::new([Axis::cells(ny, ny as f64)?.shifted(-0.5)?, x_axis])?
                .with_sides(0, Side::Neumann, Side::Neumann)?,
        };
        let equation = equation
            .with_coefficient_along(0, Coefficient::of(|place| at(&along_y, place)))?
            .with_coefficient_along(1, Coefficient::of(|place| at(&along_x, place)))?
            .with_helmholtz(surface(self.values(c)))?;
        // Without `c` the sources must sum to zero, which they do but for rounding.
        let solver = Multigrid::plan(&equation, Options::default().with_mean_removed(true))?;
        let (pressure, _) = solver.solve(&surface(self.values(source)))?;
        Ok(self.sample_within(|p| pressure[self.mesh.column(p)]))
    }
}
