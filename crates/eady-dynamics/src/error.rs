//! The errors that can arise when a model is built or advanced.

use std::error::Error;
use std::sync::Arc;

use eady_grid::{GridError, SolveError};
use eady_linalg::LinalgError;

/// The reason why a model could not be built or advanced.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// A grid, a shape or a parameter is wrong.
    #[error(transparent)]
    Grid(#[from] GridError),
    /// An inversion failed.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// An eigenproblem failed.
    #[error(transparent)]
    Linalg(#[from] LinalgError),
    /// The semi-geostrophic equations have lost ellipticity, so they have no unique tendency.
    #[error(
        "the semi-geostrophic equations lose ellipticity on day {:.2}, by {instability} instability at x = {:.0} km, y = {:.0} km, z = {:.0} m; regularization can carry them on",
        time / 86_400.0, position[0] / 1e3, position[1] / 1e3, position[2]
    )]
    #[non_exhaustive]
    NotElliptic {
        /// The model time, in s.
        time: f64,
        /// The position `[x, y, z]` of the lowest unstable cell, in m.
        position: [f64; 3],
        /// The kind of instability: `static`, `inertial` or `symmetric`.
        instability: &'static str,
    },
    /// A setting cannot take effect.
    #[error("{0}")]
    Setting(String),
    /// The integration has become numerically unstable.
    #[error(
        "the model's {field} blew up on day {:.2}{}: its time step of {time_step:.0} s is too long for the flow",
        time / 86_400.0,
        courant.map(|number| format!(", at a Courant number of {number:.2}")).unwrap_or_default()
    )]
    #[non_exhaustive]
    BlewUp {
        /// The name of the field that blew up.
        field: &'static str,
        /// The Courant number of the wind, if the model knows it.
        courant: Option<f64>,
        /// The model time, in s.
        time: f64,
        /// The time step, in s.
        time_step: f64,
    },
    /// A term or an observer of your own failed.
    #[error(transparent)]
    Other(Arc<dyn Error + Send + Sync>),
}

impl ModelError {
    /// Wraps an error or a message of your own.
    ///
    /// ```
    /// assert_eq!(eady_dynamics::ModelError::other("the disk is full").to_string(), "the disk is full");
    /// ```
    pub fn other(error: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self::Other(error.into().into())
    }
}
