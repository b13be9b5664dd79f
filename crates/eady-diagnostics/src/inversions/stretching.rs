//! The quasi-geostrophic operator `∇²Z + f² ∂/∂p (σ⁻¹ ∂Z/∂p)`, with the temperature given on the highest and the lowest
//! level.

use eady_elliptic::{End, Equation, Options, Side, SideValues};
use eady_grid::Grid;
use ndarray::{Array2, Array3, ArrayRef3, ArrayView2, Axis, s};

use super::{AnySolver, Volume, walls};
use crate::DiagnosticError;
use crate::stability::{check_profile, check_stable};

#[derive(Debug, Clone)]
pub(super) struct Stretching {
    pub grid: Grid,
    solver: AnySolver<3>,
    /// `−f² R/(g σ p)`, which is the vertical flux `f² σ⁻¹ ∂Z/∂p` for a temperature of 1 K, by level, row and column.
    flux_per_kelvin: Array3<f64>,
    /// `Δp` of each level, signed like the steps.
    thicknesses: Vec<f64>,
}

/// The temperatures on the first and the last level, in K.
pub(super) type Lids<'a> = [ArrayView2<'a, f64>; 2];

impl Stretching {
    /// Plans the operator. `coriolis` holds `f` at each point of a level.
    pub fn new(
        grid: &Grid,
        stability: &[f64],
        coriolis: &Array2<f64>,
        operation: &'static str,
    ) -> Result<Self, DiagnosticError> {
        let levels = grid.pressure_levels(operation)?;
        check_profile(grid, stability)?;
        check_stable(grid, stability, 0..levels.len())?;
        levels.values().iter().try_for_each(|&pressure| {
            eady_grid::internal::positive("the pressure of a level", pressure).map(drop)
        })?;
        let by_level = |values: &[f64]| {
            ndarray::aview1(values).insert_axis(Axis(1)).insert_axis(Axis(2)).to_owned()
        };
        let vertical = coriolis.pow2().insert_axis(Axis(0)) / by_level(stability);
        let mut equation = Equation::on_levels(grid)?
            .with_coefficient_along(0, &vertical)?
            .with_sides(0, Side::Neumann, Side::Neumann)?;
        if walls(grid)[1] == [true; 2] {
            equation = equation.with_sides(1, Side::Dirichlet, Side::Dirichlet)?;
        }
        // Without walls the callers take out the mean of each level, and only rounding is left.
        let solver = AnySolver::plan(&equation, Options::default().with_mean_removed(true))?;
        let flux_per_kelvin = &vertical / by_level(levels.values())
            * (-grid.planet().gas_constant() / grid.planet().gravity());
        let thicknesses =
            levels.axis().edges().windows(2).map(|edges| edges[1] - edges[0]).collect();
        Ok(Self { grid: grid.clone(), solver, flux_per_kelvin, thicknesses })
    }

    pub fn is_closed(&self) -> bool {
        walls(&self.grid) == [[false; 2]; 2]
    }

    fn last(&self) -> usize {
        self.thicknesses.len() - 1
    }

    /// Returns the fluxes into the domain through the first and the last level.
    fn boundary_fluxes(&self, lids: Lids<'_>) -> [Array2<f64>; 2] {
        [(0, -1.0), (1, 1.0)].map(|(end, outward)| {
            &self.flux_per_kelvin.index_axis(Axis(0), end * self.last())
                * &lids[end]
                * (outward * self.thicknesses[0].signum())
        })
    }

    /// Applies the operator to a height in m. The result is zero on the walls.
    pub fn apply(
        &self,
        height: &ArrayRef3<f64>,
        lids: Lids<'_>,
    ) -> Result<Array3<f64>, DiagnosticError> {
        let mut result = self.solver.apply(height)?;
        let [rows, columns] = self.interior();
        for (level, flux) in [0, self.last()].into_iter().zip(self.boundary_fluxes(lids)) {
            let inside = s![rows.clone(), columns.clone()];
            result
                .index_axis_mut(Axis(0), level)
                .slice_mut(inside)
                .scaled_add(self.thicknesses[level].abs().recip(), &flux.slice(inside));
        }
        Ok(result)
    }

    /// Computes the vertical part of the operator for a height that is in hydrostatic balance with this temperature.
    pub fn of_temperature(&self, temperature: &ArrayRef3<f64>) -> Array3<f64> {
        let flux = &self.flux_per_kelvin * &temperature.view();
        let mut result = Array3::zeros(temperature.raw_dim());
        for (level, mut out) in result.outer_iter_mut().enumerate() {
            let [before, after] = [level.saturating_sub(1), self.last().min(level + 1)]
                .map(|k| flux.index_axis(Axis(0), k));
            out.assign(&((&after - &before) * (0.5 / self.thicknesses[level])));
        }
        result
    }

    /// Returns the ranges of the rows and the columns that are not walls.
    fn interior(&self) -> [std::ops::Range<usize>; 2] {
        let walls = walls(&self.grid);
        let shape = self.grid.shape();
        [0, 1].map(|d| usize::from(walls[d][0])..shape[d] - usize::from(walls[d][1]))
    }

    /// Solves for the height, in m. Only the values of `sides` on the walls are read.
    pub fn invert(
        &self,
        source: &ArrayRef3<f64>,
        lids: Lids<'_>,
        sides: Option<&ArrayRef3<f64>>,
    ) -> Result<Volume, DiagnosticError> {
        let mut height = sides.map_or_else(|| Array3::zeros(source.raw_dim()), ArrayRef3::to_owned);
        let [rows, columns] = self.interior();
        height.slice_mut(s![.., rows, columns]).fill(0.0);
        let [first, last] = self.boundary_fluxes(lids);
        let boundary_fluxes = SideValues::new().with_values(0, End::First, &first)?.with_values(
            0,
            End::Last,
            &last,
        )?;
        self.solver.solve(source, &boundary_fluxes, &mut height)?;
        Ok(self.grid.field(height)?)
    }
}
