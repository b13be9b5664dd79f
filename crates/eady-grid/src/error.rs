//! What can be wrong with a grid or a field.

/// A grid, or a field on it, cannot be used as asked.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GridError {
    /// Coordinates do not form an axis.
    #[error("{axis} {reason}")]
    Coordinates {
        /// The name of the axis.
        axis: &'static str,
        /// What is wrong with it.
        reason: String,
    },
    /// A number lies outside its range.
    #[error("{name} must be {requirement}, but is {value}")]
    Parameter {
        /// The name of the parameter.
        name: &'static str,
        /// The range that the parameter must lie in.
        requirement: &'static str,
        /// The value given.
        value: f64,
    },
    /// An array does not fit its grid or its companions.
    #[error("an array of shape {found:?} does not fit; expected {expected:?}")]
    Shape {
        /// The shape, or its trailing axes, that would fit.
        expected: Vec<usize>,
        /// The shape given.
        found: Vec<usize>,
    },
    /// Fields that must share a grid do not.
    #[error("grids differ: {0}")]
    Mismatch(String),
    /// An axis is too short for a stencil.
    #[error("{operation} needs at least {needed} points along {axis}, but there are {found}")]
    TooFewPoints {
        /// The operation that was attempted.
        operation: &'static str,
        /// The short axis.
        axis: &'static str,
        /// The least number of points that would do.
        needed: usize,
        /// The number of points on the axis.
        found: usize,
    },
    /// An operation that couples all points met NaN or an infinity.
    #[error("a value is missing at {place}, and {operation} needs them all")]
    Missing {
        /// The operation that was attempted.
        operation: &'static str,
        /// The coordinates of the first missing value.
        place: String,
    },
    /// An operation is not defined on this kind of grid.
    #[error("{operation} needs {needed}, but the grid has {found}")]
    Unsupported {
        /// The operation that was attempted.
        operation: &'static str,
        /// The kind of grid that the operation needs.
        needed: &'static str,
        /// The kind of grid given.
        found: String,
    },
}

impl GridError {
    pub(crate) fn shape(expected: &[usize], found: &[usize]) -> Self {
        Self::Shape { expected: expected.to_vec(), found: found.to_vec() }
    }
}
