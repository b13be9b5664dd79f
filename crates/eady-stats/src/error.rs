//! Why a statistic cannot be computed.

/// A statistic cannot be computed from the data or the settings given.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum StatsError {
    /// A number lies outside its range.
    #[error("{name} must be {requirement}, but is {value}")]
    #[non_exhaustive]
    Parameter {
        /// The name of the parameter.
        name: &'static str,
        /// The range that the parameter must lie in.
        requirement: &'static str,
        /// The value given.
        value: f64,
    },
    /// Arrays do not fit each other.
    #[error("an array of shape {found:?} does not fit; expected {expected:?}")]
    #[non_exhaustive]
    Shape {
        /// The shape that would fit.
        expected: Vec<usize>,
        /// The shape given.
        found: Vec<usize>,
    },
    /// The record, or its longest unbroken part, has too few times.
    #[error(
        "the series is too short: {operation} needs {needed} times in a row, and there are {found}"
    )]
    TooShort {
        /// The operation that was attempted.
        operation: &'static str,
        /// The least number of consecutive times that it needs.
        needed: usize,
        /// The number of consecutive times found.
        found: usize,
    },
    /// A period cannot be resolved.
    #[error("a period of {period} days is at or beyond the Nyquist period of {nyquist} days")]
    #[non_exhaustive]
    BeyondNyquist {
        /// The period, in days.
        period: f64,
        /// The Nyquist period, which is twice the sampling interval, in days.
        nyquist: f64,
    },
    /// A step between times is neither the interval nor a whole number of them.
    #[error(
        "the time steps are uneven: {step} days after index {index}, where the interval is {interval}"
    )]
    #[non_exhaustive]
    UnevenSteps {
        /// The index of the time before the step.
        index: usize,
        /// The step, in days.
        step: f64,
        /// The usual step, in days.
        interval: f64,
    },
    /// A filter was made for another sampling interval.
    #[error("the filter is made for samples {filter} days apart, but these are {data} apart")]
    #[non_exhaustive]
    WrongInterval {
        /// The sampling interval of the filter, in days.
        filter: f64,
        /// The sampling interval of the data, in days.
        data: f64,
    },
    /// A value is missing or infinite where one is needed.
    #[error("point {point} is missing at time index {time}, but not at all times")]
    #[non_exhaustive]
    Gap {
        /// The index of the time.
        time: usize,
        /// The index of the point.
        point: usize,
    },
    /// There is nothing to work on.
    #[error("all the data are missing")]
    AllMissing,
    /// More modes were asked for than the data hold.
    #[error("{modes} modes were asked for, but the data have a rank of at most {rank}")]
    #[non_exhaustive]
    Rank {
        /// The number of modes asked for.
        modes: usize,
        /// The most modes that the data can have.
        rank: usize,
    },
    /// An iteration ran out of steps.
    #[error("the iteration did not converge: relative residual {residual:.1e}")]
    #[non_exhaustive]
    NotConverged {
        /// The residual reached.
        residual: f64,
    },
    /// This statistic cannot be restored from the saved numbers, for the reason given.
    #[error("cannot restore a statistic: {0}")]
    Restore(String),
    /// A decomposition failed.
    #[cfg(feature = "eof")]
    #[error(transparent)]
    Linalg(#[from] eady_linalg::LinalgError),
}

pub(crate) fn require(
    holds: bool,
    name: &'static str,
    requirement: &'static str,
    value: f64,
) -> Result<f64, StatsError> {
    if holds && value.is_finite() {
        Ok(value)
    } else {
        Err(StatsError::Parameter { name, requirement, value })
    }
}

pub(crate) fn positive(name: &'static str, value: f64) -> Result<f64, StatsError> {
    require(value > 0.0, name, "positive and finite", value)
}

pub(crate) fn check_shape(expected: &[usize], found: &[usize]) -> Result<(), StatsError> {
    if expected == found {
        Ok(())
    } else {
        Err(StatsError::Shape { expected: expected.to_vec(), found: found.to_vec() })
    }
}

/// Refuses to hold more than 2³² values, which would take 32 GiB, in `arrays` arrays of one shape.
pub(crate) fn check_values(arrays: usize, shape: &[usize]) -> Result<(), StatsError> {
    let count = arrays as f64 * shape.iter().map(|&len| len.max(1) as f64).product::<f64>();
    require(count <= 4_294_967_296.0, "the number of values to hold", "at most 4294967296", count)
        .map(drop)
}

pub(crate) fn check_length(
    operation: &'static str,
    needed: usize,
    found: usize,
) -> Result<(), StatsError> {
    if found >= needed { Ok(()) } else { Err(StatsError::TooShort { operation, needed, found }) }
}

/// Refuses a single series with any value missing.
pub(crate) fn check_complete(series: &ndarray::ArrayRef1<f64>) -> Result<(), StatsError> {
    match series.iter().position(|value| !value.is_finite()) {
        Some(_) if series.iter().all(|value| value.is_nan()) => Err(StatsError::AllMissing),
        Some(time) => Err(StatsError::Gap { time, point: 0 }),
        None => Ok(()),
    }
}
