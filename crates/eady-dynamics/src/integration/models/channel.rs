//! The channel as a gridded model.

use eady_grid::Grid;

use super::common::{U, V, W, require_built_step};
use crate::channel::{Channel, Equations, Fields, State};
use crate::error::ModelError;
use crate::integration::{Budget, GriddedModel, OutputField, Placement, Steering};
use crate::steppers::Stepper;

impl Channel {
    /// Names fields that are already diagnosed, for output.
    #[doc(hidden)]
    pub fn name_fields(&self, fields: Fields) -> Vec<OutputField> {
        let pv_units = if self.equations() == Equations::QuasiGeostrophic { "s-1" } else { "s-3" };
        let vorticity_name = match self.equations() {
            Equations::Primitive => "Relative vorticity",
            _ => "Geostrophic relative vorticity",
        };
        let (along_x, along_y) = fields.ageostrophic_wind.map(|wind| (wind.x, wind.y)).unzip();
        #[rustfmt::skip]
        let volumes = [
            (U, Some(fields.u)),
            (V, Some(fields.v)),
            (W, Some(fields.w)),
            (["u_ageostrophic", "m s-1", "Ageostrophic wind along x", ""], along_x),
            (["v_ageostrophic", "m s-1", "Ageostrophic wind along y", ""], along_y),
            (["phi", "m2 s-2", "Pressure perturbation over density", ""], Some(fields.geopotential)),
            (["buoyancy", "m s-2", "Buoyancy beyond the stratification", ""], Some(fields.buoyancy)),
            (["vorticity", "s-1", vorticity_name, ""], Some(fields.vorticity)),
            (["potential_vorticity", pv_units, "Potential vorticity of the model's equations", ""], Some(fields.potential_vorticity)),
        ];
        #[rustfmt::skip]
        let layers = [
            (["ps", "Pa", "Pressure perturbation at the ground", ""], Some(fields.surface_pressure)),
            (["sea_temperature", "K", "Temperature anomaly of the slab ocean", ""], fields.sea_temperature),
            (["surface_heat_flux", "W m-2", "Heat flux into the air", "surface_upward_sensible_heat_flux"], fields.surface_heat_flux),
        ];
        let volumes = volumes
            .into_iter()
            .filter_map(|(names, field)| Some(OutputField::new(names, Placement::Levels, field?)));
        let layers = layers
            .into_iter()
            .filter_map(|(names, field)| Some(OutputField::new(names, Placement::Surface, field?)));
        volumes.chain(layers).collect()
    }
}

impl GriddedModel for Channel {
    fn grid(&self) -> &Grid {
        Channel::grid(self)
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
        let fields = self.fields(time, state)?;
        Ok(self.name_fields(fields))
    }
}
