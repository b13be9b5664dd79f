//! The fused loops that step the channel. The files `equations.rs` in [`primitive`](super::primitive) and
//! [`balanced`](super::balanced) say what they compute, and property tests hold the two versions equal.

mod advection;
pub mod balanced;
mod image;
pub mod inverse_stability;
pub mod inverter;
pub mod lid;
mod operator;
pub mod primitive;
