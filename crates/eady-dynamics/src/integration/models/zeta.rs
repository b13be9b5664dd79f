//! The terrain-following model as a gridded model.

use eady_grid::Grid;

use super::common::{W, require_built_step};
use crate::error::ModelError;
use crate::integration::{Budget, GriddedModel, OutputField, Placement, Steering};
use crate::steppers::Stepper;
use crate::zeta::{Fields, State, Zeta};

impl Zeta {
    /// Names fields that are already diagnosed, for output. They may be on any levels.
    #[doc(hidden)]
    pub fn name_fields(fields: Fields) -> Vec<OutputField> {
        #[rustfmt::skip]
        let volumes = [
            (["u", "m s-1", "Wind along x", "x_wind"], fields.u),
            (["v", "m s-1", "Wind along y", "y_wind"], fields.v),
            (W, fields.w),
            (["theta", "K", "Potential temperature", "air_potential_temperature"], fields.potential_temperature),
            (["phi", "m2 s-2", "Pressure perturbation over density", ""], fields.geopotential),
            (["vorticity", "s-1", "Relative vorticity at constant height", ""], fields.vorticity),
            (["altitude", "m", "Height of the point", "altitude"], fields.height),
        ];
        #[rustfmt::skip]
        let layers = [
            (["ps", "Pa", "Pressure perturbation at the ground", ""], fields.surface_pressure),
            (["lid_pressure", "Pa", "Pressure perturbation on the lid", ""], fields.lid_pressure),
            (["transport_streamfunction", "kg s-1", "Streamfunction of the transport of the columns", ""], fields.streamfunction),
            (["orography", "m", "Height of the ground", "surface_altitude"], fields.terrain),
        ];
        let volumes =
            volumes.map(|(names, field)| OutputField::new(names, Placement::Levels, field));
        let layers =
            layers.map(|(names, field)| OutputField::new(names, Placement::Surface, field));
        volumes.into_iter().chain(layers).collect()
    }
}

impl GriddedModel for Zeta {
    fn grid(&self) -> &Grid {
        Zeta::grid(self)
    }

    fn steering(&mut self) -> Option<&mut dyn Steering<State>> {
        Some(self)
    }

    fn safe_time_step(&self) -> f64 {
        self.time_step()
    }

    fn stepper_for(&self, time_step: f64) -> Result<Box<dyn Stepper<State> + Send>, ModelError> {
        require_built_step(self.time_step(), time_step)?;
        Ok(Box::new(self.stepper()))
    }

    fn term_budget(&mut self, time: f64, state: &State) -> Result<Vec<Budget>, ModelError> {
        self.budgets(time, state)
    }

    fn output_fields(&mut self, time: f64, state: &State) -> Result<Vec<OutputField>, ModelError> {
        Ok(Self::name_fields(self.fields(time, state)?))
    }
}
