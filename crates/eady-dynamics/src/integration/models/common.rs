//! What several models have in common.

use crate::error::ModelError;

pub const U: [&str; 4] = ["u", "m s-1", "Eastward wind", "eastward_wind"];
pub const V: [&str; 4] = ["v", "m s-1", "Northward wind", "northward_wind"];
pub const W: [&str; 4] = ["w", "m s-1", "Upward wind", "upward_air_velocity"];
pub const OMEGA: [&str; 4] = ["omega", "Pa s-1", "Omega", "lagrangian_tendency_of_air_pressure"];
pub const STREAMFUNCTION: [&str; 4] =
    ["streamfunction", "m2 s-1", "Streamfunction", "atmosphere_horizontal_streamfunction"];

/// Refuses any time step but the one for which a model was built, on which the solver for its lid
/// depends.
pub fn require_built_step(built: f64, given: f64) -> Result<(), ModelError> {
    if given == built {
        return Ok(());
    }
    let reason = format!("the model was built for a time step of {built} s, not {given} s");
    Err(ModelError::Setting(reason))
}
