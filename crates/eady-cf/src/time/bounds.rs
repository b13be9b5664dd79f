//! The intervals that the steps stand for (CF 7.1).

use super::Records;

impl Records {
    /// Adds the intervals whose starts and ends alternate in `edges`. The result is `None` if some stamp lies outside
    /// its interval, as when times were changed and their bounds left behind.
    pub(crate) fn with_bounds(&self, edges: &Self) -> Option<Self> {
        let mut joined = self.picked(&[]);
        joined.extend(edges).ok()?;
        let pairs = joined.values.as_chunks().0.iter();
        let bounds: Vec<[f64; 2]> =
            pairs.map(|&[a, b]| if a <= b { [a, b] } else { [b, a] }).collect();
        let holds = |(&stamp, &[start, end]): (&f64, &[f64; 2])| {
            (start - slack(start, end)..=end + slack(start, end)).contains(&stamp)
        };
        let fit = bounds.len() == self.len() && self.values.iter().zip(&bounds).all(holds);
        fit.then(|| Self { bounds: Some(bounds), ..self.clone() })
    }

    /// Whether the stamps are the ends of their intervals, as CESM, CICE and FESOM write them.
    pub(crate) fn is_stamped_at_ends(&self) -> bool {
        let cells = || self.values.iter().zip(self.bounds().unwrap_or_default());
        cells().any(|(_, [start, end])| start < end)
            && cells().all(|(stamp, &[start, end])| (stamp - end).abs() <= slack(start, end))
    }

    /// Whether the intervals overlap, as those of a climatology from CDO do.
    pub(crate) fn has_overlapping_intervals(&self) -> bool {
        let overlap = |[a, b]: &[[f64; 2]; 2]| a[1].min(b[1]) - a[0].max(b[0]) > slack(a[0], a[1]);
        self.bounds().unwrap_or_default().array_windows().any(overlap)
    }

    /// Whether every interval has 28 days or more.
    pub(crate) fn has_long_intervals(&self) -> bool {
        let least = self.seconds_per_unit().map_or(f64::INFINITY, |unit| 27.9 * 86_400.0 / unit);
        self.bounds().is_some_and(|bounds| bounds.iter().all(|[start, end]| end - start >= least))
    }

    /// Moves each stamp to the middle of its interval.
    pub(crate) fn centred(&self) -> Option<Self> {
        let mut bounds = self.bounds.clone()?;
        // CAM starts with its initial state, in an interval of no length. Given the length of the
        // next, it keeps the steps evenly spaced.
        if let [first, [start, end], ..] = &mut bounds[..]
            && first[0] == first[1]
        {
            first[0] -= *end - *start;
        }
        let middles = bounds.iter().map(|[start, end]| 0.5 * (start + end)).collect();
        Some(Self { bounds: Some(bounds), ..self.moved_to(middles)? })
    }

    /// Whether all stamps are the first moments of months.
    pub(crate) fn is_stamped_between_months(&self) -> bool {
        self.dates()
            .is_ok_and(|dates| dates.iter().all(|date| date.day == 1 && date.seconds_of_day() == 0))
    }
}

/// How far rounding may put a stamp from the edge of its interval.
fn slack(start: f64, end: f64) -> f64 {
    1e-4 * (end - start) + 1e-12 * end.abs()
}
