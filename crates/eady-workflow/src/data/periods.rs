//! The times of a record, in words.

use eady_cf::Records;

use crate::simulation::schedule::DAY;

/// The first and the last step.
pub(crate) fn span(records: &Records) -> String {
    format!("{} to {}", records.label(0), records.label(records.len().saturating_sub(1)))
}

/// The date of a step, or its period if it stands for more than a month.
pub(crate) fn when(records: &Records, step: usize) -> String {
    let seconds = records
        .bounds()
        .zip(records.seconds_per_unit().ok())
        .and_then(|(bounds, unit)| bounds.get(step).map(|[start, end]| (end - start) * unit));
    match records.interval(step).filter(|_| seconds.is_some_and(|seconds| seconds > 32.0 * DAY)) {
        Some([start, end]) => format!("{start} to {end}"),
        None => records.label(step),
    }
}

/// The first and the last day.
pub(crate) fn period(records: &Records) -> String {
    let day = |step: usize| {
        let label = records.label(step);
        match records.dates() {
            Ok(_) => label.split([' ', 'T']).next().unwrap_or_default().to_owned(),
            Err(_) => label,
        }
    };
    let [first, last] = [0, records.len().saturating_sub(1)].map(day);
    if first == last { first } else { format!("{first} to {last}") }
}
