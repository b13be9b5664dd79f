//! Days as messages show them, with the rounding that the library's reports use.

/// Rounds to five significant digits, but keeps every digit before the decimal point.
pub fn rounded(value: f64) -> f64 {
    if value.abs() >= 1e4 {
        return value.round();
    }
    format!("{value:.4e}").parse().unwrap_or(value)
}
