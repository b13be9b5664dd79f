//! The channel's quasi-geostrophic and semi-geostrophic equations in plain form.

mod advection;
pub mod equations;
mod gradient;
mod stability_matrix;
