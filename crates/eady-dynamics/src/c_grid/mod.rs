//! Arakawa's C grid in a channel, which the [`Channel`](crate::channel::Channel) and the
//! [terrain-following model](crate::zeta) both use.

pub mod block;
mod differences;
pub mod forcing;
pub mod kernels;
pub mod mesh;
pub mod ocean;
pub mod plain;
pub mod process;
pub mod profile;
pub mod settings;
pub mod state;
pub mod steering;
pub mod time_step;
