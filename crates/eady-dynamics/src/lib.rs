#![doc = include_str!("../README.md")]

#[cfg(feature = "approx")]
mod approximate;
mod c_grid;
pub mod channel;
mod error;
mod grid_scale;
mod integration;
pub mod layered;
pub mod linear;
mod mode_search;
mod model;
mod noise;
mod quasi_geostrophic;
mod separable;
pub mod sphere;
mod state_loops;
mod steppers;
mod terms;
pub mod two_level;
pub mod zeta;

pub use eady_grid as grid;
pub use eady_linalg::LinalgError;
pub use eady_spectral as spectral;
pub use error::ModelError;
pub use integration::{
    Budget, GriddedModel, Integration, Integrator, OutputField, Placement, SavedState, Storable,
    try_integrate,
};
pub use mode_search::{GrowingMode, ModeSearch};
pub use model::{Implicit, Model, Split, StateVector, Term, WithTerm};
pub use ndarray;
pub use num_complex::Complex64;
pub use steppers::{AdamsBashforth3, Checkpoint, Leapfrog, RungeKutta4, Stepper, integrate};

/// What `eady-workflow` needs to steer a running model. It is not a public interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::integration::{Flow, HEATING, Steered, Steering};
}
