//! Weighted means of a record that is seen once.

use eady_compute::vectorized;
use ndarray::{Array, ArrayView, Dimension, arr0};

use crate::error::{check_length, check_shape, positive};
use crate::{Accumulator, Resumable, StatsError};

/// Gathers the weighted mean of a field, in memory that does not grow with the record.
///
/// ```math
/// \overline{x} = \frac{\sum_t w_t x_t}{\sum_t w_t}
/// ```
///
/// A sample is a positive weight, such as the length of its interval, and a field. Missing values are left out of both sums, so
/// the mean is missing only at points that never have a value. The first sample sets the shape.
///
/// ```
/// use eady_stats::{Accumulator, RunningMean};
/// use ndarray::arr1;
///
/// let mut mean = RunningMean::new();
/// mean.push((31.0, arr1(&[1.0, f64::NAN]).view()))?;
/// mean.push((28.0, arr1(&[60.0, 5.0]).view()))?;
/// assert_eq!(mean.finish()?, arr1(&[29.0, 5.0]));
/// # Ok::<(), eady_stats::StatsError>(())
/// ```
#[doc(alias("timmean", "nanmean", "average"))]
#[derive(Debug, Clone)]
pub struct RunningMean<D: Dimension> {
    /// The weighted sums and the sums of the weights.
    sums: Option<[Array<f64, D>; 2]>,
    /// The weights of the samples that were complete, which belong to every point.
    common_weight: f64,
}

const STANDARD: &str = "the layout is standard";

impl<D: Dimension> Default for RunningMean<D> {
    fn default() -> Self {
        Self::new()
    }
}

impl<D: Dimension> RunningMean<D> {
    /// Starts a mean that has seen no sample.
    pub fn new() -> Self {
        Self { sums: None, common_weight: 0.0 }
    }

    fn sums_for(&mut self, shape: D) -> Result<&mut [Array<f64, D>; 2], StatsError> {
        let sums = self.sums.get_or_insert_with(|| [(); 2].map(|()| Array::zeros(shape.clone())));
        check_shape(sums[0].shape(), shape.slice())?;
        Ok(sums)
    }

    /// Pushes a sample whose values `supply` hands over in their order, piece by piece. After an error the mean is of no use.
    #[doc(hidden)]
    pub fn push_pieces<E: From<StatsError>>(
        &mut self,
        weight: f64,
        shape: D,
        supply: impl FnOnce(&mut dyn FnMut(&[f64])) -> Result<(), E>,
    ) -> Result<(), E> {
        positive("the weight of a sample", weight)?;
        let [sums, weights] =
            self.sums_for(shape)?.each_mut().map(|all| all.as_slice_mut().expect(STANDARD));
        let mut count = 0;
        let mut is_complete = true;
        supply(&mut |values| {
            let start = count.min(sums.len());
            count += values.len();
            let is_whole = vectorized(
                #[inline(always)]
                || add_weighted(&mut sums[start..], values, weight),
            );
            if is_complete && !is_whole {
                is_complete = false;
                weights[..start].iter_mut().for_each(|total| *total += weight);
            }
            if !is_complete {
                for (total, value) in weights[start..].iter_mut().zip(values) {
                    *total += if value.is_nan() { 0.0 } else { weight };
                }
            }
        })?;
        check_shape(&[sums.len()], &[count])?;
        if is_complete {
            self.common_weight += weight;
        }
        Ok(())
    }
}

/// Adds the values that are not missing, and tells whether that was all of them.
#[inline(always)]
fn add_weighted(sums: &mut [f64], values: &[f64], weight: f64) -> bool {
    let mut missing = 0;
    for (sum, &value) in sums.iter_mut().zip(values) {
        // Selecting, and not branching, lets the loop be vectorized.
        *sum += if value.is_nan() { 0.0 } else { weight * value };
        missing += usize::from(value.is_nan());
    }
    missing == 0
}

impl<D: Dimension + 'static> Accumulator for RunningMean<D> {
    type Sample<'a> = (f64, ArrayView<'a, f64, D>);
    type Output = Array<f64, D>;
    type Error = StatsError;

    fn push(&mut self, (weight, field): Self::Sample<'_>) -> Result<(), StatsError> {
        let values = field.as_standard_layout();
        self.push_pieces(weight, field.raw_dim(), |take| {
            take(values.as_slice().expect(STANDARD));
            Ok(())
        })
    }

    fn merge(&mut self, other: Self) -> Result<(), StatsError> {
        let Some([more_sums, more_weights]) = other.sums else { return Ok(()) };
        let [sums, weights] = self.sums_for(more_sums.raw_dim())?;
        *sums += &more_sums;
        *weights += &more_weights;
        self.common_weight += other.common_weight;
        Ok(())
    }

    fn finish(self) -> Result<Array<f64, D>, StatsError> {
        check_length("a mean", 1, usize::from(self.sums.is_some()))?;
        let [sums, weights] = self.sums.expect("there was a sample");
        Ok(sums / (weights + self.common_weight))
    }
}

impl<D: Dimension> Resumable for RunningMean<D> {
    fn save(&self, numbers: &mut Vec<f64>) {
        usize::from(self.sums.is_some()).save(numbers);
        let Some(sums) = &self.sums else { return };
        sums[0].ndim().save(numbers);
        sums[0].shape().iter().for_each(|len| len.save(numbers));
        sums.iter().for_each(|values| values.save(numbers));
        arr0(self.common_weight).save(numbers);
    }

    fn restore(&mut self, numbers: &mut &[f64]) -> Result<(), StatsError> {
        let mut next_count = || {
            let mut count = 0usize;
            count.restore(numbers).map(|()| count)
        };
        *self = Self::new();
        if next_count()? == 0 {
            return Ok(());
        }
        let axes = next_count()?;
        check_shape(&[D::NDIM.unwrap_or(axes.min(64))], &[axes])?;
        let mut shape = D::zeros(axes);
        for len in shape.slice_mut() {
            *len = next_count()?;
        }
        let size = shape.size_checked().filter(|size| *size <= numbers.len() / 2);
        size.ok_or_else(|| StatsError::Restore("the numbers of a mean run out".to_owned()))?;
        self.sums_for(shape)?.iter_mut().try_for_each(|values| values.restore(numbers))?;
        let mut common_weight = arr0(0.0);
        common_weight.restore(numbers)?;
        self.common_weight = common_weight.into_scalar();
        Ok(())
    }
}
