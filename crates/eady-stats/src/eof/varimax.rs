//! Rotating modes towards patterns that are each large in few places.

use eady_linalg::product;
use ndarray::{Array1, Array2, Axis, Zip, s};
use num_complex::Complex64;

use super::modes::orientation;
use super::{Eofs, Scaling};
use crate::StatsError;

const MAX_ITERATIONS: usize = 10_000;

/// Rotated modes. They span the same anomalies as the modes they came from.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Rotated {
    /// The patterns, as `[mode, point]`. They include the weights and are scaled for components of unit variance. They
    /// are not orthogonal.
    pub patterns: Array2<f64>,
    /// The components, as `[time, mode]`. They are uncorrelated and have unit variance.
    pub components: Array2<f64>,
    /// The fraction of the total variance that each mode explains, in falling order.
    pub variance_fractions: Array1<f64>,
}

impl Eofs<f64> {
    /// Rotates all the modes so as to maximize the variance of the squared patterns. Each point is first normalized by
    /// the variance that the modes explain there. Kaiser (1958), Psychometrika 23, 187–200.
    ///
    /// # Errors
    ///
    /// Fails if the rotation has not converged after 10 000 sweeps.
    #[doc(alias("REOF", "rotated EOF", "EOFRotator"))]
    pub fn varimax(&self) -> Result<Rotated, StatsError> {
        let loadings = &self.patterns.t() * &self.eigenvalues.sqrt();
        let explained = loadings.map_axis(Axis(1), |point| point.dot(&point).sqrt());
        // A point that the modes leave at rounding has no direction to normalize.
        let least = 1e-10 * explained.fold(0.0, |most, size| size.max(most));
        let used: Vec<usize> =
            (0..explained.len()).filter(|&point| explained[point] > least).collect();
        let rotation = best_rotation(
            &(loadings.select(Axis(0), &used)
                / explained.select(Axis(0), &used).insert_axis(Axis(1))),
        )?;

        let mut patterns = product(&loadings, &rotation)?.reversed_axes();
        let mut components = product(&self.components(Scaling::UnitVariance), &rotation)?;
        for (mut pattern, mut component) in
            patterns.rows_mut().into_iter().zip(components.columns_mut())
        {
            let sign = orientation(&pattern);
            pattern *= sign;
            component *= sign;
        }
        let fractions =
            patterns.map_axis(Axis(1), |pattern| pattern.dot(&pattern) / self.total_variance);
        let mut order: Vec<usize> = (0..fractions.len()).collect();
        order.sort_by(|&a, &b| fractions[b].total_cmp(&fractions[a]));
        Ok(Rotated {
            patterns: self.with_gaps(patterns.select(Axis(0), &order)),
            components: components.select(Axis(1), &order),
            variance_fractions: fractions.select(Axis(0), &order),
        })
    }
}

/// Rotates one pair of modes at a time by the angle that is best for that pair. Unlike a gradient method, this cannot
/// stall where the criterion is least.
fn best_rotation(loadings: &Array2<f64>) -> Result<Array2<f64>, StatsError> {
    let (points, modes) = loadings.dim();
    let mut rotated = loadings.t().as_standard_layout().into_owned();
    let mut rotation = Array2::eye(modes);
    let mut largest = 0.0;
    for _ in 0..MAX_ITERATIONS {
        largest = 0.0;
        for (a, b) in (0..modes).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let squares = rotated
                .row(a)
                .into_iter()
                .zip(rotated.row(b))
                .map(|(&x, &y)| Complex64::new(x, y).powi(2));
            let (sum, sum_of_squares) = squares
                .fold((Complex64::ZERO, Complex64::ZERO), |(sum, squares), z| {
                    (sum + z, squares + z * z)
                });
            let pull = (sum_of_squares - sum * sum / points as f64) / points as f64;
            let (sin, cos) = (0.25 * pull.arg()).sin_cos();
            largest = (pull.norm() * sin.abs()).max(largest);
            for rows in [&mut rotated, &mut rotation] {
                let (first, second) = rows.multi_slice_mut((s![a, ..], s![b, ..]));
                Zip::from(first)
                    .and(second)
                    .for_each(|x, y| (*x, *y) = (cos * *x + sin * *y, cos * *y - sin * *x));
            }
        }
        if largest < 1e-13 {
            return Ok(rotation.reversed_axes());
        }
    }
    Err(StatsError::NotConverged { residual: largest })
}
