//! Changing and forcing the fields of the terrain-following model.

use ndarray::ArrayView3;

use super::{State, Zeta};
use crate::ModelError;
use crate::c_grid::mesh::{X, Y};
use crate::c_grid::process::HEAT;
use crate::c_grid::steering::{add_geostrophic_flow, add_to_field};
use crate::integration::Steering;

impl Zeta {
    fn buoyancy_per_kelvin(&self) -> f64 {
        self.grid.planet().gravity() / self.reference_temperature
    }
}

impl Steering<State> for Zeta {
    fn adjustable_fields(&self) -> &'static [&'static str] {
        &["u", "v", "theta"]
    }

    fn add_change(
        &mut self,
        name: &str,
        change: ArrayView3<'_, f64>,
        _: &State,
        sum: &mut State,
    ) -> Result<(), ModelError> {
        let (field, scale) = match name {
            "u" => (X, 1.0),
            "v" => (Y, 1.0),
            _ => (HEAT, self.buoyancy_per_kelvin()),
        };
        add_to_field(&self.kernel.mesh, field, scale, change, sum)
    }

    fn add_balanced_flow(
        &mut self,
        streamfunction: ArrayView3<'_, f64>,
        sum: &mut State,
    ) -> Result<(), ModelError> {
        add_geostrophic_flow(&self.kernel.mesh, streamfunction, sum)
    }

    fn heat(
        &mut self,
        heating: Option<ArrayView3<'_, f64>>,
        _: &mut State,
    ) -> Result<(), ModelError> {
        let buoyancy_per_kelvin = self.buoyancy_per_kelvin();
        self.kernel.forcing.heat(&self.kernel.mesh, buoyancy_per_kelvin, heating)
    }
}
