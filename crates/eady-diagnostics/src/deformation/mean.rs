//! Means and composites of deformation.

use eady_grid::{Field, OwnedField, combine};
use eady_stats::{Accumulator, Resumable, StatsError};
use ndarray::Ix3;

use super::Deformation;
use crate::DiagnosticError;

/// Averages deformation over time, by its components. Axes at 89° and −89° thus have a mean of 90°, and equal strains
/// at right angles cancel.
///
/// To make a composite, push the times of its events. If the events have a direction of their own, first rotate each
/// with [`Deformation::relative_to`]. A point that is missing at any time is missing in the mean.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([3, 2], [1e5, 1e5])?.with_levels(Levels::pressure(&[5e4])?);
/// let mut mean = DeformationStatistics::new();
/// for degrees in [60.0, -60.0f64] {
///     let (sin, cos) = (2.0 * degrees.to_radians()).sin_cos();
///     mean.push(&[grid.sample_levels(|_, _, _| 4e-5 * cos)?, grid.sample_levels(|_, _, _| 4e-5 * sin)?].into())?;
/// }
/// let mean = mean.finish()?;
/// assert!((mean.tensor.axis()?[[0, 1, 1]].to_degrees() - 90.0).abs() < 1e-12);
/// assert!((mean.size[[0, 1, 1]] - 4e-5).abs() < 1e-19 && (mean.steadiness[[0, 1, 1]] - 0.5).abs() < 1e-14);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct DeformationStatistics {
    /// The sums of `d₊`, `d×` and `d`.
    sums: Option<[OwnedField<f64, Ix3>; 3]>,
    count: usize,
}

/// The result of a [`DeformationStatistics`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct MeanDeformation {
    /// The mean of the components, in s⁻¹. Its axis is the mean axis, with each time weighted by its size.
    pub tensor: Deformation<f64, Ix3>,
    /// The mean of the total deformation `d`, in s⁻¹.
    pub size: OwnedField<f64, Ix3>,
    /// The size of `tensor` divided by `size`. It is 1 if the axis never turns, and 0 if the axis has no preferred
    /// direction.
    pub steadiness: OwnedField<f64, Ix3>,
}

impl DeformationStatistics {
    /// Creates statistics that hold no times yet.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Accumulator for DeformationStatistics {
    type Sample<'a> = &'a Deformation<f64, Ix3>;
    type Output = MeanDeformation;
    type Error = DiagnosticError;

    /// Adds one time.
    ///
    /// # Errors
    ///
    /// Returns [`DiagnosticError::Grid`] if the components differ in grid or shape from each other, or from those of
    /// earlier times.
    fn push(&mut self, sample: Self::Sample<'_>) -> Result<(), DiagnosticError> {
        self.merge(Self {
            sums: Some([sample.stretching.clone(), sample.shearing.clone(), sample.size()?]),
            count: 1,
        })
    }

    fn merge(&mut self, other: Self) -> Result<(), DiagnosticError> {
        if let Some((own, others)) = self.sums.as_ref().zip(other.sums.as_ref()) {
            let fields =
                [&own[0], &own[1], &own[2], &others[0], &others[1], &others[2]].map(Field::view);
            self.sums = Some(combine(fields, |_, [a, b, c, x, y, z]| [a + x, b + y, c + z])?);
        }
        self.sums = self.sums.take().or(other.sums);
        self.count += other.count;
        Ok(())
    }

    /// Returns the means of all the times so far.
    ///
    /// # Errors
    ///
    /// Returns [`DiagnosticError::NoTimes`] if no time was pushed.
    fn finish(self) -> Result<MeanDeformation, DiagnosticError> {
        let sums = self.sums.ok_or(DiagnosticError::NoTimes)?;
        let count = self.count as f64;
        let [stretching, shearing, size, steadiness] =
            combine(sums.each_ref().map(Field::view), |_, [d_plus, d_cross, size]| {
                [d_plus / count, d_cross / count, size / count, d_plus.hypot(d_cross) / size]
            })?;
        Ok(MeanDeformation { tensor: Deformation { stretching, shearing }, size, steadiness })
    }
}

impl Resumable for DeformationStatistics {
    fn save(&self, numbers: &mut Vec<f64>) {
        self.count.save(numbers);
        self.sums.iter().flatten().for_each(|sum| numbers.extend(sum.values()));
    }

    fn restore(&mut self, numbers: &mut &[f64]) -> Result<(), StatsError> {
        self.count.restore(numbers)?;
        if self.count == 0 {
            self.sums = None;
            return Ok(());
        }
        for sum in self.sums.as_mut().ok_or_else(crate::error::unshaped)? {
            let mut values = sum.values().to_owned();
            values.restore(numbers)?;
            sum.values_mut().assign(&values);
        }
        Ok(())
    }
}
