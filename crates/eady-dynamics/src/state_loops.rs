//! The arithmetic of steppers on the stored numbers of large states, in vector instructions and on threads.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use eady_compute::{for_each_part, task_count, vectorized};

/// Sets `values` to `own × values + factor × other`.
pub(crate) fn combine(values: &mut [f64], own: f64, factor: f64, other: &[f64]) {
    for_each_part(values, task_count(other.len()), &|first, values| {
        vectorized(
            #[inline(always)]
            || {
                for (value, other) in values.iter_mut().zip(&other[first..]) {
                    *value = own * *value + factor * other;
                }
            },
        );
    });
}

/// Does [`StateVector::leap`](crate::StateVector::leap) in one pass, with the same rounding.
pub(crate) fn leap(levels: [&mut [f64]; 2], mean: &[f64], filter: f64) {
    for_each_part(levels, task_count(mean.len()), &|first, [present, earlier]| {
        vectorized(
            #[inline(always)]
            || {
                for ((present, earlier), mean) in
                    present.iter_mut().zip(earlier).zip(&mean[first..])
                {
                    *earlier = 2.0 * mean - *earlier;
                    *present = (1.0 - 2.0 * filter) * *present + 2.0 * filter * mean;
                }
            },
        );
    });
}

/// Tells whether every value is smaller in magnitude than `limit`. A NaN is not.
pub(crate) fn is_within(values: &[f64], limit: f64) -> bool {
    let all_within = AtomicBool::new(true);
    for_each_part(values, task_count(values.len()), &|_, values| {
        all_within.fetch_and(is_row_within(values, limit), Relaxed);
    });
    all_within.into_inner()
}

/// Does what [`is_within`] does, on this thread alone.
pub(crate) fn is_row_within(values: &[f64], limit: f64) -> bool {
    let mark = |marks: u64, value: &f64| marks | if value.abs() < limit { 0 } else { u64::MAX };
    vectorized(
        #[inline(always)]
        || values.iter().fold(0, mark) == 0,
    )
}
