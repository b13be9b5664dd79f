//! The fused loops that step the global model. [`equations`](super::equations) says what they compute, and a property test holds
//! the two versions equal.

mod column;
pub mod explicit;
pub mod implicit;
pub mod split;
mod strip;
