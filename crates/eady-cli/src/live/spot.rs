//! The heat source or the vortex that a click puts in.

use anyhow::{Result, ensure};
use eady_workflow::grid::{Axis, Grid};
use eady_workflow::ndarray::{Array2, Array3};

const DAY: f64 = 86_400.0;

/// A point of the grid.
#[derive(Debug, Clone, Copy)]
pub struct Spot {
    pub level: usize,
    pub row: usize,
    pub column: usize,
}

/// A plane with fewer rows stands for a flow that does not vary along `y`.
const FEWEST_ROWS: usize = 8;

/// The radius of a spot, in m. It is a tenth of the shorter side of a plane, or 800 km on the Earth, and at least three grid steps.
fn radius(grid: &Grid) -> f64 {
    let step = |axis: &Axis| axis.length() / axis.len() as f64;
    let across = if grid.y().len() < FEWEST_ROWS { grid.x() } else { grid.y() };
    let least = 3.0 * step(grid.x()).max(step(across));
    match grid.latitudes() {
        Some(_) => grid.planet().radius() * least.max(0.125),
        None => least.max(0.1 * grid.x().length().min(across.length())),
    }
}

impl Spot {
    /// The distance of every point from the spot, in m.
    fn distances(self, grid: &Grid) -> Array2<f64> {
        let offset = |axis: &Axis, index: usize, centre: usize| {
            let offset = axis.points()[index] - axis.points()[centre];
            let turns = if axis.is_periodic() { (offset / axis.length()).round() } else { 0.0 };
            offset - turns * axis.length()
        };
        Array2::from_shape_fn(grid.shape(), |(row, column)| {
            let along = offset(grid.x(), column, self.column);
            let across = offset(grid.y(), row, self.row);
            if grid.latitudes().is_none() {
                return if grid.y().len() < FEWEST_ROWS {
                    along.abs()
                } else {
                    along.hypot(across)
                };
            }
            let cosines = grid.y().points()[row].cos() * grid.y().points()[self.row].cos();
            let haversine = (0.5 * across).sin().powi(2) + cosines * (0.5 * along).sin().powi(2);
            2.0 * grid.planet().radius() * haversine.sqrt().min(1.0).asin()
        })
    }

    /// A Gaussian that is 1 at the spot. Upwards and downwards it falls to `1/e` over this fraction of the levels.
    fn gaussian(self, grid: &Grid, depth: f64) -> Result<Array3<f64>> {
        let levels = grid.levels().map_or(1, |levels| levels.len());
        let [rows, columns] = grid.shape();
        ensure!(
            self.level < levels && self.row < rows && self.column < columns,
            "that point is not on the grid"
        );
        let horizontal = (-0.5 * (self.distances(grid) / radius(grid)).pow2()).exp();
        Ok(Array3::from_shape_fn([levels, rows, columns], |(level, row, column)| {
            let height = (level as f64 - self.level as f64) / (depth * levels as f64);
            horizontal[[row, column]] * (-height * height).exp()
        }))
    }

    /// A heating in K s⁻¹, for a `peak` in K/day.
    pub fn heating(self, grid: &Grid, peak: f64) -> Result<Array3<f64>> {
        Ok(self.gaussian(grid, 0.3)? * (peak / DAY))
    }

    /// The streamfunction of a vortex whose fastest `wind` blows at one radius. A cyclone has a low in either hemisphere.
    pub fn streamfunction(self, grid: &Grid, wind: f64) -> Result<Array3<f64>> {
        let shape = self.gaussian(grid, 0.7)?;
        let sign = grid.coriolis()[[self.row, self.column]].signum();
        Ok(shape * (-sign * wind * radius(grid) * 0.5f64.exp()))
    }
}
