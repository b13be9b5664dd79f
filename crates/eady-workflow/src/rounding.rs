//! Numbers as titles, notes and reports show them.

/// Rounds to five significant digits, but keeps every digit before the decimal point.
pub(crate) fn rounded(value: f64) -> f64 {
    if value.abs() >= 1e4 {
        return value.round();
    }
    format!("{value:.4e}").parse().unwrap_or(value)
}
