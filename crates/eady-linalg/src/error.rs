//! What can be wrong with a matrix.

/// A matrix cannot be decomposed or multiplied.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum LinalgError {
    /// A shape does not suit the operation.
    #[error("a matrix of shape {shape:?} must {requirement}")]
    #[non_exhaustive]
    Shape {
        /// The rows and columns of the matrix.
        shape: [usize; 2],
        /// The requirement that the shape does not meet.
        requirement: &'static str,
    },
    /// An entry is NaN or infinite.
    #[error("the matrix is not finite at {0:?}")]
    NotFinite([usize; 2]),
    /// The iteration inside a decomposition failed.
    #[error("the decomposition did not converge")]
    NotConverged,
}
