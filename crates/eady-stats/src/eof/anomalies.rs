//! The data as a matrix: centred, weighted, and for complex EOFs made analytic without being stored so.

use eady_compute::{for_each_part, task_count};
use eady_linalg::{Scalar, product};
use ndarray::{Array1, Array2, ArrayRef2, Axis, Zip, s};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::error::{check_shape, require};
use crate::hilbert::Buffers;
use crate::{Hilbert, StatsError};

/// How to treat a point that is missing at some times but not at all of them. A point that is always missing is left
/// out of the analysis, and is missing in the patterns.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Gaps {
    /// Return an error that names the point.
    #[default]
    Refuse,
    /// Leave the point out.
    DropPoint,
    /// Fill the gaps with the point's mean, which understates its variance.
    FillWithMean,
}

/// Removes the time mean and applies the weights, in place. Dropped points become zero, and have a
/// missing mean. Returns the means and the sum of squares.
pub(super) fn centre(
    data: &mut Array2<f64>,
    weights: &Array1<f64>,
    gaps: Gaps,
) -> Result<(Array1<f64>, f64), StatsError> {
    check_shape(&[data.ncols()], weights.shape())?;
    weights.iter().try_for_each(|&weight| {
        require(weight >= 0.0, "a weight", "finite and not negative", weight).map(drop)
    })?;
    if !data.is_standard_layout() && !data.t().is_standard_layout() {
        *data = data.as_standard_layout().into_owned();
    }
    let mut means = sums_in_time(data) / data.nrows() as f64;
    for (point, mean) in means.iter_mut().enumerate().filter(|(_, mean)| !mean.is_finite()) {
        let mut series = data.column_mut(point);
        let (sum, count) = series
            .iter()
            .filter(|value| value.is_finite())
            .fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
        if count > 0.0 && gaps == Gaps::Refuse {
            return Err(StatsError::Gap {
                time: series.iter().position(|value| !value.is_finite()).unwrap_or(0),
                point,
            });
        }
        *mean = if gaps == Gaps::FillWithMean { sum / count } else { f64::NAN };
        series.mapv_inplace(|value| {
            if mean.is_nan() {
                0.0
            } else if value.is_finite() {
                value
            } else {
                *mean
            }
        });
    }
    if means.iter().all(|mean| mean.is_nan()) {
        return Err(StatsError::AllMissing);
    }
    let offsets = means.mapv(|mean| if mean.is_nan() { 0.0 } else { mean });
    let centre_row = |mut row: ndarray::ArrayViewMut1<'_, f64>| {
        Zip::from(&mut row)
            .and(&offsets)
            .and(weights)
            .for_each(|value, offset, weight| *value = (*value - offset) * weight);
        row.dot(&row)
    };
    let mut rows: Vec<_> = data.rows_mut().into_iter().collect();
    let squares: Vec<f64> = rows.par_iter_mut().map(|row| centre_row(row.view_mut())).collect();
    Ok((means, squares.iter().sum()))
}

/// The sum of each column. Threads share the columns.
fn sums_in_time(data: &Array2<f64>) -> Array1<f64> {
    let mut sums = vec![0.0; data.ncols()];
    for_each_part(&mut sums[..], task_count(data.len()), &|first, sums| {
        let columns = data.slice(s![.., first..first + sums.len()]);
        sums.iter_mut().zip(columns.sum_axis(Axis(0))).for_each(|(sum, found)| *sum = found);
    });
    sums.into()
}

/// Whether the total variance of weighted anomalies is only the rounding of their means, as it is for constant data.
pub(super) fn is_constant(means: &Array1<f64>, weights: &Array1<f64>, variance: f64) -> bool {
    let roundings = means.iter().zip(weights).map(|(mean, weight)| (1e-13 * mean * weight).powi(2));
    variance <= roundings.filter(|square| !square.is_nan()).sum()
}

/// A matrix `Z` of times by points, seen through its products with vectors, which are rows.
pub(super) trait Matrix<T: Scalar> {
    fn shape(&self) -> [usize; 2];

    /// `Z v` for each pattern `v`.
    fn times(&self, patterns: &ArrayRef2<T>) -> Result<Array2<T>, StatsError>;

    /// `Zᴴ u` for each series `u`.
    fn adjoint_times(&self, series: &ArrayRef2<T>) -> Result<Array2<T>, StatsError>;
}

impl Matrix<f64> for Array2<f64> {
    fn shape(&self) -> [usize; 2] {
        self.dim().into()
    }

    fn times(&self, patterns: &ArrayRef2<f64>) -> Result<Array2<f64>, StatsError> {
        Ok(product(self, &patterns.t())?.reversed_axes())
    }

    fn adjoint_times(&self, series: &ArrayRef2<f64>) -> Result<Array2<f64>, StatsError> {
        Ok(product(series, self)?)
    }
}

/// `Z = (1 + iH) X`. Applying `H` to a few series is far cheaper than storing it for all.
pub(super) struct Analytic<'a> {
    pub real: &'a Array2<f64>,
    pub hilbert: &'a Hilbert,
}

impl Analytic<'_> {
    /// The sum of the squares of `H X`.
    pub fn imaginary_squares(&self) -> f64 {
        const COLUMNS: usize = 32;
        let (times, points) = self.real.dim();
        let block = |buffers: &mut Buffers, first: usize| {
            // Two real series share one complex transform.
            let mut series = vec![Complex64::ZERO; COLUMNS / 2 * times];
            for (time, row) in self
                .real
                .slice(s![.., first..points.min(first + COLUMNS)])
                .rows()
                .into_iter()
                .enumerate()
            {
                for pair in 0..row.len().div_ceil(2) {
                    series[pair * times + time] = Complex64::new(
                        row[2 * pair],
                        row.get(2 * pair + 1).copied().unwrap_or(0.0),
                    );
                }
            }
            series
                .chunks_mut(times)
                .for_each(|series| self.hilbert.transform(series, false, buffers));
            series.iter().map(Complex64::norm_sqr).sum()
        };
        (0..points)
            .into_par_iter()
            .step_by(COLUMNS)
            .map_init(Buffers::default, block)
            .collect::<Vec<f64>>()
            .iter()
            .sum()
    }

    /// `(1 + iH) u`, or its adjoint, for each series.
    fn make_analytic(&self, series: &mut Array2<Complex64>, adjoint: bool) {
        let mut buffers = Buffers::default();
        let factor = if adjoint { -Complex64::I } else { Complex64::I };
        for mut series in series.rows_mut() {
            let mut transformed = series.to_vec();
            self.hilbert.transform(&mut transformed, adjoint, &mut buffers);
            series
                .iter_mut()
                .zip(transformed)
                .for_each(|(value, transformed)| *value += factor * transformed);
        }
    }
}

/// A real linear map of complex rows, in one pass for both parts.
fn by_parts(
    rows: &ArrayRef2<Complex64>,
    map: impl Fn(&ArrayRef2<f64>) -> Result<Array2<f64>, StatsError>,
) -> Result<Array2<Complex64>, StatsError> {
    let (count, len) = rows.dim();
    let parts = map(&Array2::from_shape_fn([2 * count, len], |(m, n)| {
        if m < count { rows[[m, n]].re } else { rows[[m - count, n]].im }
    }))?;
    Ok(Array2::from_shape_fn([count, parts.ncols()], |(m, n)| {
        Complex64::new(parts[[m, n]], parts[[m + count, n]])
    }))
}

impl Matrix<Complex64> for Analytic<'_> {
    fn shape(&self) -> [usize; 2] {
        self.real.dim().into()
    }

    fn times(&self, patterns: &ArrayRef2<Complex64>) -> Result<Array2<Complex64>, StatsError> {
        let mut series = by_parts(patterns, |parts| self.real.times(parts))?;
        self.make_analytic(&mut series, false);
        Ok(series)
    }

    fn adjoint_times(
        &self,
        series: &ArrayRef2<Complex64>,
    ) -> Result<Array2<Complex64>, StatsError> {
        let mut series = series.to_owned();
        self.make_analytic(&mut series, true);
        by_parts(&series, |parts| self.real.adjoint_times(parts))
    }
}
