//! The fused loops that step the models of the C grid. [`plain`](super::plain) has the same differences as field operations.

pub mod diffusion;
mod dynamics;
pub mod flow;
mod forcing;
pub mod support;
