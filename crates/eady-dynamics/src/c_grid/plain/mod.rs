//! The differences of the C grid as operations on whole fields, in which the files `equations.rs` are written.
//!
//! Nothing here is tuned. It supplies the budgets, and is the standard that the [kernels](super::kernels) are tested against.

pub mod budget;
pub mod cells;
pub mod forcing;
pub mod operators;
pub mod poisson;
pub mod transport;
pub mod vector;
