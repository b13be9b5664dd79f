//! The spectral primitive-equation model of Hoskins and Simmons.

mod budget;
mod builder;
mod equations;
mod fields;
mod forcing;
mod kernels;
mod layers;
mod model;
mod setting;
mod snapshot;
mod steering;

pub use self::builder::PrimitiveEquationsBuilder;
pub use self::fields::{Fields, Integrals};
pub use self::layers::SigmaLayers;
pub use self::model::PrimitiveEquations;
