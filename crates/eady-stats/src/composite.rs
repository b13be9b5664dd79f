//! Events in an index, and the mean of a field around them.

use std::collections::BTreeSet;

use ndarray::{Array, ArrayRef, ArrayRef1, Axis, Dimension, RemoveAxis, Zip};

use crate::error::{check_shape, require};
use crate::significance::two_sided_p_value;
use crate::{Accumulator, RunningMoments, Sampling, StatsError};

/// Finds the local maxima of `index` that exceed `threshold` and lie at least `separation` samples apart. Of two maxima
/// that are closer, the smaller is dropped. The result lists their positions in order of time.
///
/// The ends of a segment, and the neighbours of a missing value, are not maxima. A flat top counts
/// at its first sample.
///
/// ```
/// use eady_stats::{Sampling, find_events};
///
/// let index = ndarray::arr1(&[0.0, 2.0, 1.0, 3.0, 0.0, 0.0, 0.0, 1.5, 0.0]);
/// assert_eq!(find_events(&index, &Sampling::regular(9, 1.0)?, 1.0, 3)?, [3, 7]);
/// # Ok::<(), eady_stats::StatsError>(())
/// ```
///
/// # Errors
///
/// Fails if `index` does not have one value for each time of `sampling`.
#[doc(alias = "find_peaks")]
pub fn find_events(
    index: &ArrayRef1<f64>,
    sampling: &Sampling,
    threshold: f64,
    separation: usize,
) -> Result<Vec<usize>, StatsError> {
    check_shape(&[sampling.count()], index.shape())?;
    let mut events = Vec::new();
    for segment in sampling.segments() {
        let falls_after = |time: usize| {
            (time + 1..segment.end)
                .find(|&later| index[later] != index[time])
                .is_some_and(|later| index[later] < index[time])
        };
        let mut peaks: Vec<usize> = segment
            .clone()
            .skip(1)
            .filter(|&time| {
                index[time] > threshold && index[time] > index[time - 1] && falls_after(time)
            })
            .collect();
        peaks.sort_by(|&a, &b| index[b].total_cmp(&index[a]));
        let mut kept = BTreeSet::new();
        for peak in peaks {
            let reach = separation.saturating_sub(1);
            if kept.range(peak.saturating_sub(reach)..=peak.saturating_add(reach)).next().is_none()
            {
                kept.insert(peak);
            }
        }
        events.extend(kept);
    }
    Ok(events)
}

/// The mean of a field at one lag from a set of events.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Composite<D: Dimension> {
    /// The number of events `M` whose lagged time lies in the same segment as the event.
    pub count: usize,
    /// The mean of the field over those events.
    pub mean: Array<f64, D>,
    /// Student's statistic `t = mean / (s/√M)`, where `s` is the standard deviation over the events.
    pub t: Array<f64, D>,
    /// The two-sided probability of so large a `t` if the true mean is zero and the events are
    /// independent.
    pub p_value: Array<f64, D>,
}

/// The composite of `anomalies` at `lag` samples after the `events`, with its significance.
///
/// ```math
/// \overline{x}(τ) = \frac{1}{M} \sum_{i=1}^{M} x(t_i + τ)
/// ```
///
/// Here `tᵢ` are the times of the `M` events, and `τ` is the lag.
///
/// Frisius, Lunkeit, Fraedrich and James (1998), Q. J. R. Meteorol. Soc. 124, 1019–1043, equation 15.
///
/// ```
/// use eady_stats::{Sampling, lag_composite};
///
/// let anomalies = ndarray::arr2(&[[0.0], [1.0], [0.0], [3.0]]);
/// let composite = lag_composite(&anomalies, &Sampling::regular(4, 1.0)?, &[0, 2], 1)?;
/// assert_eq!((composite.mean[0], composite.t[0]), (2.0, 2.0));
/// // With one degree of freedom, t follows Cauchy's distribution.
/// assert!((composite.p_value[0] - 2.0 * 0.5f64.atan() / std::f64::consts::PI).abs() < 1e-12);
/// # Ok::<(), eady_stats::StatsError>(())
/// ```
///
/// # Errors
///
/// Fails if the first axis of `anomalies` does not match `sampling`, if an event lies beyond the record, or if fewer
/// than two events have their lagged time in their own segment.
#[doc(alias("superposed epoch analysis", "t-test"))]
pub fn lag_composite<D: RemoveAxis<Smaller: 'static>>(
    anomalies: &ArrayRef<f64, D>,
    sampling: &Sampling,
    events: &[usize],
    lag: isize,
) -> Result<Composite<D::Smaller>, StatsError> {
    check_shape(&[sampling.count()], &anomalies.shape()[..anomalies.ndim().min(1)])?;
    let mut moments = RunningMoments::new(anomalies.raw_dim().remove_axis(Axis(0)), 1);
    let mut count = 0;
    for &event in events {
        require(
            event < sampling.count(),
            "the index of an event",
            "below the number of times",
            event as f64,
        )?;
        let same_segment = |time: &usize| {
            sampling
                .segments()
                .iter()
                .any(|segment| segment.contains(time) && segment.contains(&event))
        };
        if let Some(time) = event.checked_add_signed(lag).filter(same_segment) {
            moments.push(&[anomalies.index_axis(Axis(0), time)])?;
            count += 1;
        }
    }
    require(count >= 2, "the number of events at this lag", "at least 2", count as f64)?;
    let moments = moments.finish()?;
    let degrees_of_freedom = (count - 1) as f64;
    let mean = moments.mean(0)?.clone();
    let t = Zip::from(&mean)
        .and(moments.covariance(0, 0)?)
        .map_collect(|mean, variance| mean / (variance / degrees_of_freedom).sqrt());
    let p_value = t.mapv(|t| two_sided_p_value(t, degrees_of_freedom));
    Ok(Composite { count, mean, t, p_value })
}
