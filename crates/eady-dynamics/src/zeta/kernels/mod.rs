//! The fused loops that step the terrain-following model. [`equations`](super::equations) says what they compute, and a property
//! test holds the two versions equal.

pub mod barotropic;
pub(super) mod leapfrog;
pub mod tendency;
