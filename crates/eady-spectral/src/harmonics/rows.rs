//! The kinds of global grid, and the Gaussian rows on which their Legendre sums are taken.

use std::f64::consts::{FRAC_PI_2, PI};

use eady_grid::internal::require;
use eady_grid::{Grid, GridError, gaussian_latitudes};

use crate::MAX_TRUNCATION;
use crate::kernels::resampling::Nodes;

/// Interpolation between rows costs the square of their number.
const MAX_REGULAR_ROWS: usize = 3001;

/// Makes the usual Gaussian grid of a truncation. Its rows run from north to south, and its columns start at Greenwich.
///
/// It is the smallest grid on which the product of two fields is free of aliasing and whose number of columns
/// transforms quickly.
///
/// ```
/// assert_eq!(eady_spectral::gaussian_grid(42)?.shape(), [64, 128]);
/// # Ok::<(), eady_grid::GridError>(())
/// ```
///
/// # Errors
///
/// Fails if the truncation exceeds [`MAX_TRUNCATION`].
#[doc(alias = "quadratic grid")]
pub fn gaussian_grid(truncation: usize) -> Result<Grid, GridError> {
    require(truncation <= MAX_TRUNCATION, "the truncation", "at most 1500", truncation as f64)?;
    let is_quick = |columns: &usize| {
        [2, 3, 5].iter().fold(*columns, |rest, factor| {
            std::iter::successors(Some(rest), |rest| (rest % factor == 0).then(|| rest / factor))
                .last()
                .unwrap_or(rest)
        }) == 1
    };
    let columns =
        ((3 * truncation + 1).next_multiple_of(4)..).step_by(4).find(is_quick).unwrap_or(4);
    let latitudes: Vec<f64> = gaussian_latitudes(columns / 2)?.0.into_iter().rev().collect();
    Grid::lat_lon(
        &latitudes,
        &(0..columns).map(|i| 360.0 * i as f64 / columns as f64).collect::<Vec<_>>(),
    )
}

/// The rows of a global grid.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Rows {
    Gaussian,
    /// Equal steps, the outer rows lying 0, 1 or 2 half steps from the poles.
    Regular {
        margin: usize,
    },
}

impl Rows {
    pub fn of(grid: &Grid) -> Result<Self, GridError> {
        let count = grid.y().len();
        let latitudes = grid.y().points();
        let fits = |margin: &usize| {
            let step = PI / (count - 1 + margin) as f64;
            let [first, last] =
                [latitudes[0], -latitudes[count - 1]].map(|end| end * latitudes[0].signum());
            let is_in_place =
                |end: f64| (FRAC_PI_2 - end - 0.5 * step * *margin as f64).abs() < 0.02 * step;
            grid.y().spacing().is_some() && count > 2 && is_in_place(first) && is_in_place(last)
        };
        let rows = if grid.is_gaussian() {
            Some(Self::Gaussian)
        } else {
            (0..3).find(fits).map(|margin| Self::Regular { margin })
        };
        let rows = rows.filter(|_| grid.latitudes().is_some() && grid.x().is_periodic()).ok_or_else(|| GridError::Unsupported {
            operation: "a spherical harmonic transform",
            needed: "the whole globe, in Gaussian or equal steps that mirror about the equator",
            found: format!("the regional or uneven coverage of a {grid}; use finite differences and the elliptic solvers there"),
        })?;
        let is_small = rows == Self::Gaussian || count <= MAX_REGULAR_ROWS;
        require(is_small, "the number of equally spaced rows", "at most 3001", count as f64)?;
        Ok(rows)
    }

    /// The highest degree that `count` rows tell apart.
    pub fn highest_degree(self, count: usize) -> usize {
        count - if self == (Self::Regular { margin: 0 }) { 2 } else { 1 }
    }

    pub fn nodes(self, count: usize) -> Result<Nodes, GridError> {
        let Self::Regular { margin } = self else {
            let (latitudes, weights) = gaussian(count)?;
            let weights = latitudes
                .iter()
                .zip(weights)
                .map(|(latitude, weight)| latitude.cos() * weight.sqrt())
                .collect();
            return Ok(Nodes { latitudes, weights, has_poles: false });
        };
        let step = PI / (count - 1 + margin) as f64;
        let latitudes: Vec<f64> =
            (0..count).map(|row| 0.5 * step * (count as f64 - 1.0 - 2.0 * row as f64)).collect();
        let weight = |(row, latitude): (usize, &f64)| match margin {
            0 if row == 0 || row == count - 1 => 0.5,
            _ => latitude.cos().powi(margin as i32),
        };
        Ok(Nodes {
            weights: latitudes.iter().enumerate().map(weight).collect(),
            latitudes,
            has_poles: margin == 0,
        })
    }
}

/// Latitudes in radians from north to south, and their weights.
pub(super) fn gaussian(count: usize) -> Result<(Vec<f64>, Vec<f64>), GridError> {
    let (latitudes, weights) = gaussian_latitudes(count)?;
    Ok((latitudes.iter().rev().map(|latitude| latitude.to_radians()).collect(), weights))
}
