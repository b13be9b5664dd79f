//! The result of an EOF analysis.

use eady_linalg::{Scalar, product};
use ndarray::{Array1, Array2, ArrayRef1, ArrayRef2, Axis};
use num_complex::Complex64;

use super::leading::length;
use crate::error::{check_shape, positive};
use crate::{Sampling, StatsError};

/// Whether a pattern or its time series carries the amplitude of the mode. Their product is the same either way.
#[doc(alias("eofscaling", "pcscaling"))]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scaling {
    /// Each pattern has length 1, and the variance of its series is the eigenvalue.
    UnitPatterns,
    /// Each series has variance 1, and the length of its pattern is the square root of the eigenvalue.
    UnitVariance,
}

/// The real or complex modes of an EOF analysis. The weighted anomaly is a sum over the modes of a principal component
/// `P` times a pattern `E`:
///
/// ```math
/// w(x) \, X'(t, x) = \sum_n P_n(t) \, E_n(x)
/// ```
///
/// For complex modes it is the real part of that sum.
///
/// Patterns are orthogonal in the weighted space, and components are uncorrelated. The largest entry
/// of each pattern is real and positive, so the result does not depend on the run or on the order of
/// the times. Variances divide by `N − 1`.
#[derive(Debug, Clone)]
pub struct Eofs<T> {
    /// `[mode, point]`, of unit length, with zero at dropped points.
    pub(super) patterns: Array2<T>,
    /// `[time, mode]`.
    pub(super) components: Array2<T>,
    pub(super) eigenvalues: Array1<f64>,
    pub(super) total_variance: f64,
    pub(super) residual: f64,
    pub(super) means: Array1<f64>,
    pub(super) weights: Array1<f64>,
}

impl<T: Scalar> Eofs<T> {
    /// The spatial patterns, as `[mode, point]`. They include the weights, and dropped points are NaN.
    #[doc(alias("loadings", "eigenvectors"))]
    pub fn patterns(&self, scaling: Scaling) -> Array2<T> {
        self.with_gaps(&self.patterns * &self.sizes(scaling).insert_axis(Axis(1)))
    }

    /// The principal components, which are the time series of the modes, as `[time, mode]`.
    #[doc(alias("pcs", "scores", "principal components"))]
    pub fn components(&self, scaling: Scaling) -> Array2<T> {
        &self.components / &self.sizes(scaling)
    }

    /// The variance of each mode, in falling order.
    pub fn eigenvalues(&self) -> &Array1<f64> {
        &self.eigenvalues
    }

    /// The total variance of the weighted data, including that of the modes that were not computed.
    #[doc(alias = "totalAnomalyVariance")]
    pub fn total_variance(&self) -> f64 {
        self.total_variance
    }

    /// The fraction of the total variance that each mode explains.
    #[doc(alias("varianceFraction", "explained_variance_ratio"))]
    pub fn variance_fractions(&self) -> Array1<f64> {
        &self.eigenvalues / self.total_variance
    }

    /// The time mean that was removed from each point.
    pub fn means(&self) -> &Array1<f64> {
        &self.means
    }

    /// The largest residual `|C v − λ v| / λ₁` among the modes, where `C` is the covariance matrix.
    pub fn residual(&self) -> f64 {
        self.residual
    }

    /// The sampling error of each eigenvalue for `N` independent samples, by North's rule of thumb.
    ///
    /// ```math
    /// δλ = λ \sqrt{2/N}
    /// ```
    ///
    /// Modes whose eigenvalues are closer than this are mixed. North, Bell, Cahalan and Moeng (1982), Mon. Weather Rev.
    /// 110, 699–706.
    ///
    /// # Errors
    ///
    /// Fails unless `sample_size` is positive and finite.
    #[doc(alias = "northTest")]
    pub fn north_errors(&self, sample_size: f64) -> Result<Array1<f64>, StatsError> {
        Ok(&self.eigenvalues * (2.0 / positive("the sample size", sample_size)?).sqrt())
    }

    /// The effective sample size of each mode in a serially correlated record of `N` times, for use in
    /// [`north_errors`](Self::north_errors).
    ///
    /// ```math
    /// N_\mathrm{eff} = N \, \frac{1 − |r|^2}{1 + |r|^2}
    /// ```
    ///
    /// Here `r` is the lag-one correlation of the mode's component. A complex component has two numbers for each time,
    /// so its sample size is doubled, up to `N`. Bretherton et al. (1999), J. Climate 12, 1990–2009.
    ///
    /// # Errors
    ///
    /// Fails if `sampling` does not have as many times as the analysed data.
    pub fn effective_sample_sizes(&self, sampling: &Sampling) -> Result<Array1<f64>, StatsError> {
        let parts = (size_of::<T>() / size_of::<f64>()) as f64;
        Ok(self.lag_one_correlations(sampling)?.mapv(|correlation| {
            let squared = correlation.norm_sqr();
            sampling.count() as f64 * (parts * (1.0 - squared) / (1.0 + squared)).min(1.0)
        }))
    }

    /// The period of each complex component `z`, in days. It is the time in which the phase advances by 2π.
    ///
    /// ```math
    /// T = \frac{2π \, Δt}{\arg \sum_t z(t + Δt) \, z^*(t)}
    /// ```
    ///
    /// The result has no meaning for real components.
    ///
    /// ```
    /// # use eady_stats::*; use std::f64::consts::TAU;
    /// let wave = ndarray::Array2::from_shape_fn([96, 5], |(n, i)| (i as f64 - TAU * n as f64 / 12.0).cos());
    /// let sampling = Sampling::regular(96, 0.5)?;
    /// let eofs = EofAnalysis::new(1).fit_complex(&wave, &Hilbert::new(&sampling, Padding::None)?)?;
    /// assert!((eofs.periods(&sampling)?[0] - 6.0).abs() < 1e-9);
    /// # Ok::<(), StatsError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if `sampling` does not have as many times as the analysed data.
    pub fn periods(&self, sampling: &Sampling) -> Result<Array1<f64>, StatsError> {
        let two_pi_interval = std::f64::consts::TAU * sampling.interval();
        Ok(self
            .lag_one_correlations(sampling)?
            .mapv(|correlation| two_pi_interval / correlation.arg()))
    }

    fn lag_one_correlations(&self, sampling: &Sampling) -> Result<Array1<Complex64>, StatsError> {
        check_shape(&[self.components.nrows()], &[sampling.count()])?;
        Ok(self.components.map_axis(Axis(0), |series| {
            let times = sampling.segments().iter().flat_map(|segment| segment.clone().skip(1));
            let lagged: Complex64 =
                times.map(|time| (series[time] * series[time - 1].conjugate()).to_complex()).sum();
            lagged / length(&series).powi(2)
        }))
    }

    /// Rebuilds the data, as `[time, point]`, from components scaled as [`UnitPatterns`](Scaling::UnitPatterns). The
    /// weights are divided out and the mean is restored. If there are fewer columns than modes, the first modes are
    /// used. Points of weight zero are NaN.
    ///
    /// # Errors
    ///
    /// Fails if `components` has more columns than there are modes.
    #[doc(alias("reconstructedField", "inverse_transform"))]
    pub fn reconstruct(&self, components: &ArrayRef2<T>) -> Result<Array2<f64>, StatsError> {
        let used = components.ncols().min(self.patterns.nrows());
        check_shape(&[components.nrows(), used], components.shape())?;
        let anomalies = product(components, &self.patterns.slice(ndarray::s![..used, ..]))?
            .mapv(|value| value.to_complex().re);
        Ok(anomalies / self.weights.mapv(|weight| if weight > 0.0 { weight } else { f64::NAN })
            + &self.means)
    }

    pub(super) fn with_gaps(&self, mut maps: Array2<T>) -> Array2<T> {
        let dropped =
            maps.columns_mut().into_iter().zip(&self.means).filter(|(_, mean)| mean.is_nan());
        dropped.for_each(|(mut column, _)| column.fill(T::one() * f64::NAN));
        maps
    }

    fn sizes(&self, scaling: Scaling) -> Array1<T> {
        self.eigenvalues
            .mapv(|value| if scaling == Scaling::UnitVariance { value.sqrt() } else { 1.0 }.into())
    }
}

impl Eofs<f64> {
    /// Projects other data at the same points onto the patterns, after removing the mean of the analysed data. The
    /// resulting components are scaled as [`UnitPatterns`](Scaling::UnitPatterns). They are NaN at any time at which a
    /// point in use is missing.
    ///
    /// # Errors
    ///
    /// Fails if `data` does not have one column for each analysed point.
    #[doc(alias("projectField", "pseudo-PCs"))]
    pub fn project(&self, data: &ArrayRef2<f64>) -> Result<Array2<f64>, StatsError> {
        check_shape(&[data.nrows(), self.means.len()], data.shape())?;
        let anomaly = |(time, point): (usize, usize)| match self.means[point] {
            dropped if dropped.is_nan() => 0.0,
            mean => (data[[time, point]] - mean) * self.weights[point],
        };
        Ok(product(&Array2::from_shape_fn(data.raw_dim(), anomaly), &self.patterns.t())?)
    }

    /// Regresses a field at the same times on each standardized component, giving maps as `[mode, point]`. A map is the
    /// anomaly, in the field's own units, that accompanies one standard deviation of the component.
    ///
    /// # Errors
    ///
    /// Fails if `field` does not have one row for each analysed time.
    #[doc(alias = "eofsAsCovariance")]
    pub fn regression_maps(&self, field: &ArrayRef2<f64>) -> Result<Array2<f64>, StatsError> {
        check_shape(&[self.components.nrows(), field.ncols()], field.shape())?;
        // The components have no mean but for rounding, which a field with a large mean would magnify.
        let components = self.components(Scaling::UnitVariance);
        let times = field.nrows() as f64;
        let leak =
            &components.sum_axis(Axis(0)).insert_axis(Axis(1)) * &(field.sum_axis(Axis(0)) / times);
        Ok((product(&components.t(), field)? - leak) / (times - 1.0))
    }
}

/// A mode is `|P(t)| |E(x)| cos(arg P(t) + arg E(x))`. The temporal phase rises with time, so a wave
/// travels towards falling spatial phase.
impl Eofs<Complex64> {
    /// The spatial amplitude `|E|`, as `[mode, point]`.
    pub fn spatial_amplitudes(&self, scaling: Scaling) -> Array2<f64> {
        self.patterns(scaling).mapv(Complex64::norm)
    }

    /// The spatial phase `arg E`, as `[mode, point]`, in radians from −π to π.
    pub fn spatial_phases(&self) -> Array2<f64> {
        self.patterns(Scaling::UnitPatterns).mapv(Complex64::arg)
    }

    /// The temporal amplitude `|P|`, as `[time, mode]`.
    pub fn temporal_amplitudes(&self, scaling: Scaling) -> Array2<f64> {
        self.components(scaling).mapv(Complex64::norm)
    }

    /// The temporal phase `arg P`, as `[time, mode]`, in radians from −π to π.
    pub fn temporal_phases(&self) -> Array2<f64> {
        self.components.mapv(Complex64::arg)
    }
}

/// The factor of size one that makes the largest entry real and positive. Of entries that are equal
/// but for rounding, the first counts.
pub(super) fn orientation<T: Scalar>(vector: &ArrayRef1<T>) -> T {
    let size = |entry: &T| entry.to_complex().norm();
    let largest = vector.iter().map(size).fold(0.0, f64::max);
    vector
        .iter()
        .find(|entry| size(entry) >= largest * (1.0 - 1e-6))
        .map_or(T::one(), |entry| entry.conjugate() * size(entry).recip())
}
