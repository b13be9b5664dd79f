//! The fields and the time scheme of each model.

mod channel;
mod common;
mod quasi_geostrophic;
mod sphere;
mod with_term;
mod zeta;
