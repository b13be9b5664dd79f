//! How far a run lies from theory.

use ndarray::{ArrayRef, Dimension};

pub fn root_mean_square<D: Dimension>(values: &ArrayRef<f64, D>) -> f64 {
    let (sum, count) = values
        .iter()
        .filter(|value| !value.is_nan())
        .fold((0.0, 0.0), |(sum, count), value| (sum + value * value, count + 1.0));
    f64::sqrt(sum / count)
}

/// The root mean square of a difference over that of the reference, unless that is zero.
pub fn relative_error<D: Dimension>(
    found: &ArrayRef<f64, D>,
    reference: &ArrayRef<f64, D>,
) -> Option<f64> {
    Some(root_mean_square(&(found - reference)) / root_mean_square(reference))
        .filter(|error| error.is_finite())
}

pub fn percent(fraction: Option<f64>) -> String {
    fraction.map_or("not defined".to_owned(), |fraction| format!("{:.1}%", 100.0 * fraction))
}
