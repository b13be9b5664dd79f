//! Maximum covariance analysis of two fields.

use eady_linalg::product;
use ndarray::{Array1, Array2, ArrayRef1, ArrayRef2, Axis};

use super::Gaps;
use super::anomalies::{Matrix, centre, is_constant};
use super::leading::{leading, length};
use super::modes::orientation;
use crate::StatsError;
use crate::error::{check_length, check_shape, positive, require};

/// The residual to which the modes are found, relative to the first.
const TOLERANCE: f64 = 1e-12;
/// A mode with less than this fraction of the first one's squared covariance is rounding error.
const NEGLIGIBLE: f64 = 1e-13;
/// The rows of a matrix product that are formed at once.
const BLOCK: usize = 256;

/// The settings of a maximum covariance analysis (MCA). It finds the pairs of patterns, one in each of two fields, whose time
/// series covary most.
///
/// The patterns are the singular vectors of the cross-covariance matrix of the weighted anomalies `X` and `Y`, which have the shape
/// `[time, point]`:
///
/// ```math
/// \mathsf{C} = \frac{X^T Y}{N − 1} = \sum_n σ_n \, \mathbf{u}_n \mathbf{v}_n^T
/// ```
///
/// They are found by iteration, without forming `C`. Bretherton, Smith and Wallace (1992), J. Climate 5, 541–560.
///
/// ```
/// use eady_stats::MaximumCovariance;
///
/// // Only the first series is in both fields.
/// let left = ndarray::array![[2.0, 5.0], [2.0, -5.0], [-2.0, 5.0], [-2.0, -5.0]];
/// let right = ndarray::array![[-3.0], [-3.0], [3.0], [3.0]];
/// let modes = MaximumCovariance::new(1).fit([left, right])?;
/// assert!((modes.covariances[0] - 8.0).abs() < 1e-12);
/// assert!((modes.patterns[0][[0, 0]] - 1.0).abs() < 1e-12 && (modes.patterns[1][[0, 0]] + 1.0).abs() < 1e-12);
/// # Ok::<(), eady_stats::StatsError>(())
/// ```
#[doc(alias("MCA", "SVD analysis"))]
#[derive(Debug, Clone)]
pub struct MaximumCovariance {
    modes: usize,
    weights: Option<[Array1<f64>; 2]>,
    gaps: Gaps,
}

/// The result of a [`MaximumCovariance`] analysis. Each pair holds the left field's part, and then the right one's.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CoupledModes {
    /// The singular vectors `u` and `v`, as `[mode, point]`. They have length 1 and include the weights, and dropped points are
    /// NaN. The largest entry of each left pattern is positive.
    pub patterns: [Array2<f64>; 2],
    /// The expansion coefficients `X u` and `Y v`, as `[time, mode]`.
    pub components: [Array2<f64>; 2],
    /// The covariance `σ` of each mode's two components, in falling order. It is positive.
    pub covariances: Array1<f64>,
    /// The correlation of each mode's two components.
    pub correlations: Array1<f64>,
    /// `σ²` of each mode over the sum for all modes, including those that were not computed.
    pub squared_covariance_fractions: Array1<f64>,
}

impl MaximumCovariance {
    /// Makes an analysis that finds the first `modes` modes.
    pub fn new(modes: usize) -> Self {
        Self { modes, weights: None, gaps: Gaps::Refuse }
    }

    /// Sets a weight for each point of each field, as [`EofAnalysis::with_weights`](super::EofAnalysis::with_weights) does.
    #[must_use]
    pub fn with_weights(self, left: &ArrayRef1<f64>, right: &ArrayRef1<f64>) -> Self {
        Self { weights: Some([left.to_owned(), right.to_owned()]), ..self }
    }

    /// Sets the rule for points that are missing at some times. By default they are an error.
    #[must_use]
    pub fn with_gaps(self, gaps: Gaps) -> Self {
        Self { gaps, ..self }
    }

    /// Computes the modes of two fields at the same times. It consumes the arrays, so that it need not copy them.
    ///
    /// # Errors
    ///
    /// Fails if the fields differ in their times or have fewer than two, if a weight is negative or the weights do not match the
    /// points, or if the fields have fewer modes in common than are asked for. It also fails on missing values that [`Gaps`] does
    /// not allow, on anomalies whose sum of squares is outside 10⁻⁷⁰ to 10⁷⁰, and if the iteration does not
    /// converge.
    pub fn fit(&self, fields: [Array2<f64>; 2]) -> Result<CoupledModes, StatsError> {
        let [mut x, mut y] = fields;
        check_shape(&[x.nrows(), y.ncols()], y.shape())?;
        check_length("a covariance", 2, x.nrows())?;
        positive("the number of modes", self.modes as f64)?;
        let means = [self.prepare(0, &mut x)?, self.prepare(1, &mut y)?];
        let rank = (x.nrows() - 1).min(x.ncols()).min(y.ncols());
        let squared_norm = squared_norm_of_product(&x, &y)?;
        // Fields that have nothing in common leave only the rounding of their products.
        let rounding = 1e-26 * x.pow2().sum() * y.pow2().sum();
        if self.modes > rank || squared_norm <= rounding {
            let rank = if squared_norm <= rounding { 0 } else { rank };
            return Err(StatsError::Rank { modes: self.modes, rank });
        }

        // The left patterns are the eigenvectors of C Cᵀ, and Cᵀ turns them into the right ones.
        let to_right = |left: &Array2<f64>| y.adjoint_times(&x.times(left)?);
        let to_left = |right: &Array2<f64>| x.adjoint_times(&y.times(right)?);
        let found = leading(x.ncols(), self.modes, TOLERANCE, |left| to_left(&to_right(left)?))?;
        let is_negligible = |value: &f64| *value <= NEGLIGIBLE * found.values[0];
        if let Some(rank) = found.values.iter().position(is_negligible) {
            return Err(StatsError::Rank { modes: self.modes, rank });
        }
        let mut left = found.vectors;
        for mut pattern in left.rows_mut() {
            pattern *= orientation(&pattern) / length(&pattern);
        }
        let mut right = to_right(&left)?;
        for mut pattern in right.rows_mut() {
            pattern /= length(&pattern);
        }

        let components = [x.times(&left)?.reversed_axes(), y.times(&right)?.reversed_axes()];
        let products = (&components[0] * &components[1]).sum_axis(Axis(0));
        let squares = components.each_ref().map(|series| series.pow2().sum_axis(Axis(0)));
        let with_gaps = |patterns: Array2<f64>, means: &Array1<f64>| {
            patterns + means.mapv(|mean| if mean.is_nan() { f64::NAN } else { 0.0 })
        };
        Ok(CoupledModes {
            patterns: [with_gaps(left, &means[0]), with_gaps(right, &means[1])],
            covariances: &products / (x.nrows() - 1) as f64,
            correlations: &products / (&squares[0] * &squares[1]).sqrt(),
            squared_covariance_fractions: products.pow2() / squared_norm,
            components,
        })
    }

    /// Turns one of the two fields into its weighted anomalies, and returns its time means.
    fn prepare(&self, side: usize, data: &mut Array2<f64>) -> Result<Array1<f64>, StatsError> {
        let weights = match &self.weights {
            Some(weights) => weights[side].clone(),
            None => Array1::ones(data.ncols()),
        };
        let (means, squares) = centre(data, &weights, self.gaps)?;
        if is_constant(&means, &weights, squares / data.nrows() as f64) {
            return Err(StatsError::Rank { modes: self.modes, rank: 0 });
        }
        let is_in_range = (1e-70..1e70).contains(&squares);
        require(is_in_range, "the sum of the squared anomalies", "from 1e-70 to 1e70", squares)?;
        Ok(means)
    }
}

/// The sum of the squares of `Xᵀ Y`. It is also that of `X Xᵀ` times `Y Yᵀ`, which is cheaper if there are few times.
fn squared_norm_of_product(x: &ArrayRef2<f64>, y: &ArrayRef2<f64>) -> Result<f64, StatsError> {
    let mut sum = 0.0;
    if x.nrows() * (x.ncols() + y.ncols()) < x.ncols() * y.ncols() {
        for (of_x, of_y) in
            x.axis_chunks_iter(Axis(0), BLOCK).zip(y.axis_chunks_iter(Axis(0), BLOCK))
        {
            sum += (product(&of_x, &x.t())? * product(&of_y, &y.t())?).sum();
        }
    } else {
        for points in x.axis_chunks_iter(Axis(1), BLOCK) {
            sum += product(&points.t(), y)?.pow2().sum();
        }
    }
    Ok(sum)
}
