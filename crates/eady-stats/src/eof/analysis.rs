//! The settings of an EOF analysis, and its fit to data.

use eady_linalg::Scalar;
use ndarray::{Array1, Array2, ArrayRef1, ArrayRef2};
use num_complex::Complex64;

use super::anomalies::{Analytic, Matrix, centre, is_constant};
use super::leading::{leading, length};
use super::modes::orientation;
use super::{Eofs, Gaps};
use crate::error::{check_length, check_shape, positive, require};
use crate::{Hilbert, StatsError};

/// A mode with less than this fraction of the first one's variance is rounding error.
const NEGLIGIBLE: f64 = 1e-13;

/// The settings of an analysis into empirical orthogonal functions (EOFs), also known as principal component analysis.
/// The data have the shape `[time, point]`.
///
/// The time mean is removed and each point is multiplied by its weight. The leading modes are found
/// by block Krylov iteration, which forms no covariance matrix and checks its residual.
///
/// ```
/// use eady_stats::{EofAnalysis, Scaling};
///
/// // Two uncorrelated series of equal variance, at 0° and 60°N, weighted by √cos φ.
/// let data = ndarray::array![[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]];
/// let eofs = EofAnalysis::new(2).with_weights(&ndarray::arr1(&[1.0, 0.5f64.sqrt()])).fit(&data)?;
/// assert!((eofs.variance_fractions()[0] - 2.0 / 3.0).abs() < 1e-14);
/// assert!((eofs.patterns(Scaling::UnitPatterns)[[0, 0]] - 1.0).abs() < 1e-14);
/// # Ok::<(), eady_stats::StatsError>(())
/// ```
#[doc(alias("PCA", "principal component analysis", "empirical orthogonal functions", "Eof"))]
#[derive(Debug, Clone)]
pub struct EofAnalysis {
    modes: usize,
    weights: Option<Array1<f64>>,
    gaps: Gaps,
    tolerance: f64,
}

impl EofAnalysis {
    /// Makes an analysis that finds the first `modes` modes.
    pub fn new(modes: usize) -> Self {
        Self { modes, weights: None, gaps: Gaps::Refuse, tolerance: 1e-12 }
    }

    /// Sets a weight for each point, which must not be negative. The weight multiplies the data, so to weight the
    /// variance by area, pass the square root of the area.
    #[must_use]
    pub fn with_weights(self, weights: &ArrayRef1<f64>) -> Self {
        Self { weights: Some(weights.to_owned()), ..self }
    }

    /// Sets the rule for points that are missing at some times. By default they are an error.
    #[must_use]
    pub fn with_gaps(self, gaps: Gaps) -> Self {
        Self { gaps, ..self }
    }

    /// Sets the limit on the residual `|C v − λ v| / λ₁` of each mode, where `C` is the covariance matrix. The default
    /// is 10⁻¹².
    ///
    /// The error of a pattern is about the tolerance divided by the relative gap between eigenvalues. The error of an
    /// eigenvalue is about the square of the tolerance divided by that gap.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Computes the EOFs, working on a copy of the data.
    ///
    /// # Errors
    ///
    /// Fails if there are fewer than two times, if a setting is out of range, if the weights do not match the points,
    /// or if more modes are asked for than the rank of the data allows. It also fails on missing values that [`Gaps`]
    /// does not allow, on anomalies whose sum of squares is outside 10⁻¹⁴⁰ to 10¹⁴⁰, and if the iteration does not
    /// converge.
    pub fn fit(&self, data: &ArrayRef2<f64>) -> Result<Eofs<f64>, StatsError> {
        self.fit_owned(data.to_owned())
    }

    /// Computes the EOFs as [`fit`](Self::fit) does, but consumes the data instead of copying them.
    ///
    /// # Errors
    ///
    /// Fails as [`fit`](Self::fit) does.
    pub fn fit_owned(&self, mut data: Array2<f64>) -> Result<Eofs<f64>, StatsError> {
        let (means, weights, squares) = self.prepare(&mut data)?;
        self.decompose(&data, means, weights, squares)
    }

    /// Computes the complex EOFs, which show a travelling wave as a single mode. They are the EOFs of the analytic
    /// signal
    ///
    /// ```math
    /// Z = X + i H(X)
    /// ```
    ///
    /// where `H` is the Hilbert transform in time. The method works on a copy of the data. Barnett (1983), Mon. Weather
    /// Rev. 111, 756–773.
    ///
    /// ```
    /// use eady_stats::{EofAnalysis, Hilbert, Padding, Sampling};
    ///
    /// // cos(kx − ωt) travels towards rising x.
    /// let (k, omega) = (0.3, std::f64::consts::TAU / 16.0);
    /// let data = ndarray::Array2::from_shape_fn([64, 9], |(t, x)| (k * x as f64 - omega * t as f64).cos());
    /// let eofs = EofAnalysis::new(1).fit_complex(&data, &Hilbert::new(&Sampling::regular(64, 1.0)?, Padding::None)?)?;
    /// let (space, time) = (eofs.spatial_phases(), eofs.temporal_phases());
    /// assert!((space[[0, 1]] - space[[0, 0]] + k).abs() < 1e-10 && (time[[1, 0]] - time[[0, 0]] - omega).abs() < 1e-10);
    /// # Ok::<(), eady_stats::StatsError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails as [`fit`](Self::fit) does, or if `hilbert` was planned for another number of times.
    #[doc(alias("CEOF", "Hilbert EOF", "HilbertEOF", "complex PCA"))]
    pub fn fit_complex(
        &self,
        data: &ArrayRef2<f64>,
        hilbert: &Hilbert,
    ) -> Result<Eofs<Complex64>, StatsError> {
        self.fit_complex_owned(data.to_owned(), hilbert)
    }

    /// Computes the complex EOFs as [`fit_complex`](Self::fit_complex) does, but consumes the data instead of copying
    /// them.
    ///
    /// # Errors
    ///
    /// Fails as [`fit_complex`](Self::fit_complex) does.
    pub fn fit_complex_owned(
        &self,
        mut data: Array2<f64>,
        hilbert: &Hilbert,
    ) -> Result<Eofs<Complex64>, StatsError> {
        check_shape(&[hilbert.count()], &[data.nrows()])?;
        let (means, weights, squares) = self.prepare(&mut data)?;
        let analytic = Analytic { real: &data, hilbert };
        self.decompose(&analytic, means, weights, squares + analytic.imaginary_squares())
    }

    /// Checks and centres the data. Returns the means, the weights and the sum of squares.
    fn prepare(
        &self,
        data: &mut Array2<f64>,
    ) -> Result<(Array1<f64>, Array1<f64>, f64), StatsError> {
        let (times, points) = data.dim();
        check_length("an EOF", 2, times)?;
        positive("the number of modes", self.modes as f64)?;
        positive("the tolerance", self.tolerance)?;
        let weights = self.weights.clone().unwrap_or_else(|| Array1::ones(points));
        let (means, squares) = centre(data, &weights, self.gaps)?;
        let counted = means
            .iter()
            .zip(&weights)
            .filter(|(mean, weight)| !mean.is_nan() && **weight > 0.0)
            .count();
        let rank = if is_constant(&means, &weights, squares / times as f64) {
            0
        } else {
            counted.min(times - 1)
        };
        if self.modes > rank {
            return Err(StatsError::Rank { modes: self.modes, rank });
        }
        require(
            (1e-140..1e140).contains(&squares),
            "the sum of the squared anomalies",
            "from 1e-140 to 1e140",
            squares,
        )?;
        Ok((means, weights, squares))
    }

    fn decompose<T: Scalar>(
        &self,
        matrix: &impl Matrix<T>,
        means: Array1<f64>,
        weights: Array1<f64>,
        squares: f64,
    ) -> Result<Eofs<T>, StatsError> {
        let [times, points] = matrix.shape();
        // Iterating on the shorter side keeps the basis small.
        let found = match times < points {
            true => leading(times, self.modes, self.tolerance, |series| {
                matrix.times(&matrix.adjoint_times(series)?)
            })?,
            false => leading(points, self.modes, self.tolerance, |patterns| {
                matrix.adjoint_times(&matrix.times(patterns)?)
            })?,
        };
        if let Some(rank) =
            found.values.iter().position(|value| *value <= NEGLIGIBLE * found.values[0])
        {
            return Err(StatsError::Rank { modes: self.modes, rank });
        }
        let mut vectors =
            if times < points { matrix.adjoint_times(&found.vectors)? } else { found.vectors };
        for mut vector in vectors.rows_mut() {
            let factor = orientation(&vector) * length(&vector).recip();
            vector.mapv_inplace(|entry| entry * factor);
        }
        let degrees_of_freedom = (times - 1) as f64;
        Ok(Eofs {
            components: matrix.times(&vectors)?.reversed_axes(),
            patterns: vectors.mapv(T::conjugate),
            eigenvalues: found.values / degrees_of_freedom,
            total_variance: squares / degrees_of_freedom,
            residual: found.residual,
            means,
            weights,
        })
    }
}
