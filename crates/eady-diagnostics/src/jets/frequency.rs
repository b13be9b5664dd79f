//! The density and the frequency of jet axes, as fields.

use eady_grid::internal::index_at;
use eady_grid::{FieldView, Grid, OwnedField};
use eady_stats::{Accumulator, Resumable, StatsError};
use ndarray::{Array2, Ix2};

use super::JetAxis;
use crate::geometry::{distance, wrapped_index};
use crate::{DiagnosticError, FieldResult};

/// Computes the length of jet axis in each cell divided by the area of the cell, in m⁻¹.
///
/// At any resolution, the area integral of this density is the total length of the axes. A series of these fields, or
/// of their monthly means, is suitable for EOF analysis.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::channel([40, 61], [8000e3, 6000e3])?;
/// # let u = grid.sample(|_, y| 40.0 * (-((y - 2730e3) / 600e3).powi(2)).exp());
/// # let axes = JetDetector::new().detect(&u, &grid.sample(|_, _| 0.0))?;
/// // One zonal jet, in rows 100 km apart.
/// assert!((jet_density(&grid, &axes)?[[27, 5]] - 1e-5).abs() < 1e-17);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if an axis leaves the grid or was found on a coarser grid, or if the grid is too large.
pub fn jet_density(grid: &Grid, axes: &[JetAxis]) -> FieldResult<f64, Ix2> {
    grid.check_size()?;
    let mut lengths = Array2::zeros(grid.shape());
    let sides = [grid.x(), grid.y()];
    for pair in axes.iter().flat_map(|axis| axis.positions.windows(2)) {
        let [from, to] =
            [pair[0], pair[1]].map(|position| [0, 1].map(|d| index_at(sides[d], position[d])));
        if !(0..2).all(|d| (to[d] - from[d]).abs() <= 1.0 + 1e-6) {
            return Err(DiagnosticError::Inconsistent("a jet axis was found on a coarser grid"));
        }
        // A segment crosses one edge along each axis at most.
        let [a, b] = [0, 1].map(|d| {
            ((from[d].min(to[d]).round() + 0.5 - from[d]) / (to[d] - from[d])).clamp(0.0, 1.0)
        });
        let length = distance(grid, pair[0], pair[1]);
        for part in
            [0.0, a.min(b), a.max(b), 1.0].windows(2).filter(|part| part[1] - part[0] > 1e-9)
        {
            let cell = [0, 1].map(|d| {
                wrapped_index(
                    sides[d],
                    (from[d] + 0.5 * (part[0] + part[1]) * (to[d] - from[d])).round() as i64,
                )
            });
            let [Some(i), Some(j)] = cell else {
                return Err(DiagnosticError::Inconsistent("a jet axis leaves the grid"));
            };
            lengths[[j, i]] += length * (part[1] - part[0]);
        }
    }
    Ok(grid.clone().without_levels().field(lengths / grid.cell_areas())?)
}

/// Accumulates the [`jet_density`] over many times. Each point counts only the times at which it is not missing.
#[derive(Debug, Clone)]
pub struct JetFrequency {
    grid: Grid,
    density: Array2<f64>,
    visits: Array2<f64>,
    counts: Array2<f64>,
}

/// The result of a [`JetFrequency`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct JetClimate {
    /// The mean of [`jet_density`], in m⁻¹.
    pub density: OwnedField<f64, Ix2>,
    /// The fraction of the times at which an axis crosses each cell. It grows with the size of the cells.
    pub frequency: OwnedField<f64, Ix2>,
}

impl JetFrequency {
    /// Creates an accumulator for axes that are found on this grid.
    pub fn new(grid: &Grid) -> Self {
        let zeros = Array2::zeros(grid.shape());
        Self {
            grid: grid.clone().without_levels(),
            density: zeros.clone(),
            visits: zeros.clone(),
            counts: zeros,
        }
    }
}

impl Accumulator for JetFrequency {
    type Sample<'a> = FieldView<'a, f64, Ix2>;
    type Output = JetClimate;
    type Error = DiagnosticError;

    fn push(&mut self, density: Self::Sample<'_>) -> Result<(), DiagnosticError> {
        let density = density.grid().field(density.values())?;
        let part = |of: fn(f64) -> f64| density.values().mapv(of);
        self.merge(Self {
            grid: density.grid().clone().without_levels(),
            density: part(|density| density.max(0.0)),
            visits: part(|density| f64::from(density > 0.0)),
            counts: part(|density| f64::from(!density.is_nan())),
        })
    }

    fn merge(&mut self, other: Self) -> Result<(), DiagnosticError> {
        self.grid.check_same(&other.grid)?;
        self.density += &other.density;
        self.visits += &other.visits;
        self.counts += &other.counts;
        Ok(())
    }

    fn finish(self) -> Result<JetClimate, DiagnosticError> {
        if self.counts.sum() == 0.0 {
            return Err(DiagnosticError::NoTimes);
        }
        let mean = |sum: Array2<f64>| self.grid.field(sum / &self.counts);
        Ok(JetClimate { density: mean(self.density)?, frequency: mean(self.visits)? })
    }
}

impl Resumable for JetFrequency {
    fn save(&self, numbers: &mut Vec<f64>) {
        [&self.density, &self.visits, &self.counts].iter().for_each(|sum| sum.save(numbers));
    }

    fn restore(&mut self, numbers: &mut &[f64]) -> Result<(), StatsError> {
        [&mut self.density, &mut self.visits, &mut self.counts]
            .into_iter()
            .try_for_each(|sum| sum.restore(numbers))
    }
}
