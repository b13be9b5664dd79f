//! Several variables in one analysis.

use ndarray::{Array1, Array2, ArrayRef2, ArrayView1, ArrayView2, Axis, concatenate, s};

use crate::StatsError;
use crate::error::{check_shape, positive};

/// Several variables placed side by side for one EOF analysis. Their weights give each variable the same total
/// variance, whatever its units.
///
/// ```
/// use eady_stats::{EofAnalysis, Scaling, Stack};
/// use ndarray::{arr1, array};
///
/// let (height, wind) = (array![[900.0, 0.0], [-900.0, 0.0]], array![[-2.0], [2.0]]);
/// let stack = Stack::new(&[(height.view(), arr1(&[1.0, 1.0]).view()), (wind.view(), arr1(&[1.0]).view())])?;
/// let patterns = EofAnalysis::new(1).with_weights(stack.weights()).fit(stack.data())?.patterns(Scaling::UnitPatterns);
/// let parts = stack.split(&patterns)?;
/// assert!((parts[0][[0, 0]] + parts[1][[0, 0]]).abs() < 1e-14);
/// # Ok::<(), eady_stats::StatsError>(())
/// ```
#[doc(alias("MultivariateEof", "combined EOF"))]
#[derive(Debug, Clone)]
pub struct Stack {
    data: Array2<f64>,
    weights: Array1<f64>,
    widths: Vec<usize>,
}

impl Stack {
    /// Stacks the variables. Each is given by its data, as `[time, point]`, and the weights of its points.
    ///
    /// # Errors
    ///
    /// Fails if there are no variables, if they differ in their number of times, if a variable's weights do not match
    /// its points, or if a variable has no variance.
    pub fn new(
        variables: &[(ArrayView2<'_, f64>, ArrayView1<'_, f64>)],
    ) -> Result<Self, StatsError> {
        let times = variables.first().ok_or(StatsError::AllMissing)?.0.nrows();
        let mut weights = Vec::new();
        for (data, own) in variables {
            check_shape(&[times, own.len()], data.shape())?;
            let variances = data
                .columns()
                .into_iter()
                .zip(own)
                .map(|(series, weight)| weight * weight * variance(series));
            let total = positive(
                "the variance of a variable",
                variances.filter(|variance| !variance.is_nan()).sum(),
            )?;
            weights.extend(own.iter().map(|weight| weight / total.sqrt()));
        }
        let views: Vec<_> = variables.iter().map(|(data, _)| data.view()).collect();
        let data = concatenate(Axis(1), &views).expect("the times agree");
        Ok(Self {
            data,
            weights: weights.into(),
            widths: views.iter().map(|view| view.ncols()).collect(),
        })
    }

    /// The data of all the variables side by side, as `[time, point]`.
    pub fn data(&self) -> &Array2<f64> {
        &self.data
    }

    /// The weight of each point.
    pub fn weights(&self) -> &Array1<f64> {
        &self.weights
    }

    /// Splits maps over all the stacked points into one view for each variable.
    ///
    /// # Errors
    ///
    /// Fails if `maps` does not have one column for each stacked point.
    pub fn split<'a, T>(
        &self,
        maps: &'a ArrayRef2<T>,
    ) -> Result<Vec<ArrayView2<'a, T>>, StatsError> {
        check_shape(&[maps.nrows(), self.weights.len()], maps.shape())?;
        let part = |end: &mut usize, width: &usize| {
            *end += width;
            Some(maps.slice(s![.., *end - width..*end]))
        };
        Ok(self.widths.iter().scan(0, part).collect())
    }
}

/// The variance of the values that are not missing.
fn variance(series: ArrayView1<'_, f64>) -> f64 {
    let valid = || series.iter().filter(|value| value.is_finite());
    let count = valid().count() as f64;
    let sum = valid().sum::<f64>();
    valid().map(|value| (value - sum / count).powi(2)).sum::<f64>() / (count - 1.0)
}
