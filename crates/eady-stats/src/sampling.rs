//! When samples were taken.

use std::ops::Range;

use crate::StatsError;
use crate::error::{check_length, positive};

/// Times stored in single precision may miss their place by this fraction of a step.
const SLACK: f64 = 1e-3;

/// Equally spaced times, in one or more unbroken segments, such as winters.
#[derive(Debug, Clone, PartialEq)]
pub struct Sampling {
    interval: f64,
    segments: Vec<Range<usize>>,
}

impl Sampling {
    /// Makes a sampling of `count` consecutive times, `interval` days apart.
    ///
    /// # Errors
    ///
    /// Fails unless `interval` is positive and finite.
    pub fn regular(count: usize, interval: f64) -> Result<Self, StatsError> {
        Ok(Self {
            interval: positive("the sampling interval", interval)?,
            segments: std::iter::once(0..count).collect(),
        })
    }

    /// Finds the sampling of rising times, given in days. The shortest step is the interval. A step of several whole
    /// intervals is a gap, which starts a new segment.
    ///
    /// ```
    /// let sampling = eady_stats::Sampling::from_times(&[0.0, 0.5, 1.0, 365.0, 365.5])?;
    /// assert_eq!((sampling.interval(), sampling.segments()), (0.5, &[0..3, 3..5][..]));
    /// # Ok::<(), eady_stats::StatsError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if there are fewer than two times, if they do not rise, if a step is not a whole number of intervals, or
    /// if fewer than half the steps equal the interval.
    pub fn from_times(times: &[f64]) -> Result<Self, StatsError> {
        check_length("a sampling interval", 2, times.len())?;
        let steps = times
            .windows(2)
            .map(|pair| positive("the step from one time to the next", pair[1] - pair[0]))
            .collect::<Result<Vec<_>, _>>()?;
        let least = steps.iter().copied().fold(f64::INFINITY, f64::min);
        let regular: Vec<f64> =
            steps.iter().copied().filter(|step| *step < least * (1.0 + 2.0 * SLACK)).collect();
        let interval = regular.iter().sum::<f64>() / regular.len() as f64;
        if 2 * regular.len() < steps.len() {
            let index = steps.iter().position(|step| *step == least).unwrap_or(0);
            let mut sorted = steps;
            sorted.sort_by(f64::total_cmp);
            return Err(StatsError::UnevenSteps {
                index,
                step: least,
                interval: sorted[sorted.len() / 2],
            });
        }
        let mut segments = Vec::new();
        let mut start = 0;
        for (index, &step) in steps.iter().enumerate() {
            let count = (step / interval).round();
            if (step / interval - count).abs() > SLACK * (1.0 + count) {
                return Err(StatsError::UnevenSteps { index, step, interval });
            }
            if count > 1.0 {
                segments.push(std::mem::replace(&mut start, index + 1)..index + 1);
            }
        }
        segments.push(start..times.len());
        Ok(Self { interval, segments })
    }

    /// The step between neighbouring times, in days.
    pub fn interval(&self) -> f64 {
        self.interval
    }

    /// The indices of each unbroken run of times.
    pub fn segments(&self) -> &[Range<usize>] {
        &self.segments
    }

    /// The number of times.
    pub fn count(&self) -> usize {
        self.segments.last().map_or(0, |segment| segment.end)
    }

    pub(crate) fn longest(&self) -> usize {
        self.segments.iter().map(Range::len).max().unwrap_or(0)
    }

    pub(crate) fn has_interval(&self, interval: f64) -> bool {
        (self.interval / interval - 1.0).abs() <= SLACK
    }
}
