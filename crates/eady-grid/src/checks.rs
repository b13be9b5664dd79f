//! Checks of parameters, whose errors name the parameter and its value.

use crate::GridError;

/// Returns `value` if it is finite and the condition `holds`.
///
/// # Errors
///
/// Any other value gives [`GridError::Parameter`], which quotes `name`.
pub fn require(
    holds: bool,
    name: &'static str,
    requirement: &'static str,
    value: f64,
) -> Result<f64, GridError> {
    if holds && value.is_finite() {
        Ok(value)
    } else {
        Err(GridError::Parameter { name, requirement, value })
    }
}

/// Returns `value` if it is finite.
///
/// # Errors
///
/// Any other value gives [`GridError::Parameter`], which quotes `name`.
pub fn finite(name: &'static str, value: f64) -> Result<f64, GridError> {
    require(true, name, "finite", value)
}

/// Returns `value` if it is finite and above zero.
///
/// # Errors
///
/// Any other value gives [`GridError::Parameter`], which quotes `name`.
pub fn positive(name: &'static str, value: f64) -> Result<f64, GridError> {
    require(value > 0.0, name, "positive and finite", value)
}

/// Returns `value` if it is finite and not below zero.
///
/// # Errors
///
/// Any other value gives [`GridError::Parameter`], which quotes `name`.
pub fn non_negative(name: &'static str, value: f64) -> Result<f64, GridError> {
    require(value >= 0.0, name, "finite and not negative", value)
}

/// Checks that a new array of this shape is small enough to allocate.
///
/// # Errors
///
/// Fails for more than 2³² values, which would take 32 GiB.
pub fn check_values(shape: &[usize]) -> Result<(), GridError> {
    let count: f64 = shape.iter().map(|&len| len as f64).product();
    require(
        count <= 4_294_967_296.0,
        "the number of values in a field",
        "at most 4294967296",
        count,
    )
    .map(drop)
}
