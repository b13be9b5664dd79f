//! Filtering a record that is seen once, one time at a time.

use std::collections::VecDeque;

use ndarray::{Array, ArrayRef, Dimension};

use super::samples::weighted_sums;
use crate::error::check_shape;
use crate::{Resumable, StatsError};

const STANDARD: &str = "the layout is standard";

/// A [`Filter`](crate::Filter) that holds only the times under its weights.
///
/// ```
/// use eady_stats::Filter;
///
/// let mut stream = Filter::trenberth().stream(&eady_stats::Sampling::regular(20, 0.5)?)?;
/// for time in 0..20 {
///     let filtered = stream.push(&ndarray::arr1(&[288.0]))?;
///     assert_eq!(filtered.is_some(), time >= 14);
///     assert!(filtered.is_none_or(|field| field[0].abs() < 1e-12));
/// }
/// # Ok::<(), eady_stats::StatsError>(())
/// ```
#[derive(Debug, Clone)]
pub struct FilterStream<D: Dimension> {
    weights: Vec<f64>,
    window: VecDeque<Array<f64, D>>,
}

impl<D: Dimension> FilterStream<D> {
    pub(super) fn new(weights: Vec<f64>) -> Self {
        Self { weights, window: VecDeque::new() }
    }

    /// The weights, from the centre outwards.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The number of times by which results lag behind the samples.
    pub fn delay(&self) -> usize {
        self.weights.len() - 1
    }

    /// Takes the next sample, and returns the filtered field of [`delay`](Self::delay) times earlier. It returns `None`
    /// until there are enough samples on both sides of that time.
    ///
    /// # Errors
    ///
    /// Fails if the sample differs in shape from the earlier ones.
    pub fn push(&mut self, sample: &ArrayRef<f64, D>) -> Result<Option<Array<f64, D>>, StatsError> {
        self.window
            .front()
            .map_or(Ok(()), |earlier| check_shape(earlier.shape(), sample.shape()))?;
        self.window.push_back(sample.as_standard_layout().into_owned());
        let centre = self.delay();
        if self.window.len() <= 2 * centre {
            return Ok(None);
        }
        let samples: Vec<&[f64]> =
            self.window.iter().map(|sample| sample.as_slice().expect(STANDARD)).collect();
        let mut sum = Array::zeros(sample.raw_dim());
        weighted_sums(&self.weights, &samples, vec![sum.as_slice_mut().expect(STANDARD)]);
        self.window.pop_front();
        Ok(Some(sum))
    }

    /// Forgets the times so far. Call it at a gap in the record.
    pub fn restart(&mut self) {
        self.window.clear();
    }
}

impl<D: Dimension> Resumable for FilterStream<D> {
    fn save(&self, numbers: &mut Vec<f64>) {
        self.window.len().save(numbers);
        self.window.iter().for_each(|sample| sample.save(numbers));
    }

    fn restore(&mut self, numbers: &mut &[f64]) -> Result<(), StatsError> {
        let mut count = 0usize;
        let sample = self.window.pop_front();
        count.restore(numbers)?;
        let most = if sample.is_some() { 2 * self.delay() } else { 0 };
        check_shape(&[count.min(most)], &[count])?;
        self.window = std::iter::repeat_n(sample, count).flatten().collect();
        self.window.iter_mut().try_for_each(|sample| sample.restore(numbers))
    }
}
