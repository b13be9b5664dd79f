//! Putting a running statistic aside, and taking it up again.

use ndarray::{Array, Dimension};

use crate::StatsError;
use crate::error::{check_shape, require};

/// A running statistic whose state can be saved as plain numbers. A statistic restored from them continues bit for bit.
///
/// The numbers do not include the settings. Restore them into a statistic that was made in the same way and has seen a
/// sample of the same kind. Later releases read the same numbers.
///
/// ```
/// use eady_stats::{Accumulator, Resumable, RunningMoments};
///
/// let [mut first, mut second] = [(); 2].map(|()| RunningMoments::new(ndarray::Ix1(1), 1));
/// first.push(&[ndarray::arr1(&[3.0]).view()])?;
/// let mut numbers = Vec::new();
/// first.save(&mut numbers);
/// second.restore(&mut &numbers[..])?;
/// assert_eq!(second.finish()?.mean(0)?[0], 3.0);
/// # Ok::<(), eady_stats::StatsError>(())
/// ```
pub trait Resumable {
    /// Appends the state to `numbers`.
    fn save(&self, numbers: &mut Vec<f64>);

    /// Reads the state from the start of `numbers`, and advances the slice past what it has read.
    ///
    /// # Errors
    ///
    /// Fails if the numbers run out or do not fit this statistic. The statistic must not be used after that.
    fn restore(&mut self, numbers: &mut &[f64]) -> Result<(), StatsError>;
}

impl Resumable for usize {
    fn save(&self, numbers: &mut Vec<f64>) {
        numbers.push(*self as f64);
    }

    fn restore(&mut self, numbers: &mut &[f64]) -> Result<(), StatsError> {
        let count = numbers.split_off_first().copied().unwrap_or(f64::NAN);
        *self = require(
            count >= 0.0 && count.fract() == 0.0,
            "a saved count",
            "a whole number",
            count,
        )? as usize;
        Ok(())
    }
}

impl<D: Dimension> Resumable for Array<f64, D> {
    fn save(&self, numbers: &mut Vec<f64>) {
        numbers.extend(self.iter());
    }

    fn restore(&mut self, numbers: &mut &[f64]) -> Result<(), StatsError> {
        check_shape(&[self.len()], &[numbers.len().min(self.len())])?;
        self.iter_mut().zip(*numbers).for_each(|(value, saved)| *value = *saved);
        *numbers = &numbers[self.len()..];
        Ok(())
    }
}
