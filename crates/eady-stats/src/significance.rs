//! Probabilities of test statistics, and which of many to trust.

use ndarray::{Array, ArrayRef, Dimension};
use statrs::function::beta::checked_beta_reg;

use crate::StatsError;
use crate::error::require;

/// The probability that Student's `t` is at least this far from zero, or NaN if there are no degrees of freedom.
pub(crate) fn two_sided_p_value(t: f64, degrees_of_freedom: f64) -> f64 {
    let x = degrees_of_freedom / (degrees_of_freedom + t * t);
    checked_beta_reg(0.5 * degrees_of_freedom, 0.5, x).unwrap_or(f64::NAN)
}

/// Marks the points of a map that are significant when the false discovery rate is held at `rate`.
///
/// A test at the 5% level marks one point in twenty by chance, so almost any map has some. This procedure instead limits the
/// expected fraction of false ones among the marked points to the rate `q`. With the `N` p-values in rising order, it marks
/// those up to
///
/// ```math
/// p^* = \max \left\{ p_{(i)} : p_{(i)} \le \frac{i}{N} q \right\}
/// ```
///
/// A missing p-value is no test, so it is neither counted nor marked. The limit also holds if neighbouring points are positively
/// correlated. Benjamini and Hochberg (1995), J. R. Stat. Soc. B 57, 289–300.
///
/// ```
/// // At the 5% level, three of these four would pass on their own.
/// let p_values = ndarray::arr1(&[0.045, 0.001, 0.6, 0.02]);
/// let marked = eady_stats::significant(&p_values, 0.05)?;
/// assert_eq!(marked.to_vec(), [false, true, false, true]);
/// # Ok::<(), eady_stats::StatsError>(())
/// ```
///
/// # Errors
///
/// Fails unless the rate lies between 0 and 1, or if a p-value that is not missing lies outside that range.
#[doc(alias("false discovery rate", "FDR", "Benjamini-Hochberg", "field significance"))]
pub fn significant<D: Dimension>(
    p_values: &ArrayRef<f64, D>,
    rate: f64,
) -> Result<Array<bool, D>, StatsError> {
    require(rate > 0.0 && rate < 1.0, "the false discovery rate", "between 0 and 1", rate)?;
    let mut sorted: Vec<f64> = p_values.iter().copied().filter(|p| !p.is_nan()).collect();
    for &p in &sorted {
        require((0.0..=1.0).contains(&p), "a p-value", "from 0 to 1", p)?;
    }
    sorted.sort_by(f64::total_cmp);
    let tests = sorted.len() as f64;
    let passes = |(index, p): &(usize, &f64)| **p <= (index + 1) as f64 / tests * rate;
    let threshold = sorted.iter().enumerate().rfind(passes).map(|(_, p)| *p);
    Ok(p_values.mapv(|p| threshold.is_some_and(|threshold| p <= threshold)))
}
