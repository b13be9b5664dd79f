//! Changing and forcing the fields of the channel.

use ndarray::{Array3, ArrayView3};

use super::{Channel, Equations, State};
use crate::c_grid::steering::{add_geostrophic_flow, add_to_field};
use crate::integration::Steering;
use crate::{ModelError, StateVector};

const PRIMITIVE: [&str; 3] = ["u", "v", "buoyancy"];

impl Channel {
    fn balanced_with(&mut self, geopotential: ArrayView3<'_, f64>) -> Result<State, ModelError> {
        let geopotential = self.mesh.grid.field(geopotential.to_owned())?;
        self.balanced_state(&geopotential)
    }
}

impl Steering<State> for Channel {
    fn adjustable_fields(&self) -> &'static [&'static str] {
        if self.equations == Equations::Primitive { &PRIMITIVE } else { &["phi"] }
    }

    fn add_change(
        &mut self,
        name: &str,
        change: ArrayView3<'_, f64>,
        _: &State,
        sum: &mut State,
    ) -> Result<(), ModelError> {
        match PRIMITIVE.iter().position(|own| *own == name) {
            Some(field) => add_to_field(&self.mesh, field, 1.0, change, sum),
            None => self.balanced_with(change).map(|state| sum.add_scaled(1.0, &state)),
        }
    }

    fn add_balanced_flow(
        &mut self,
        streamfunction: ArrayView3<'_, f64>,
        sum: &mut State,
    ) -> Result<(), ModelError> {
        if self.equations == Equations::Primitive {
            return add_geostrophic_flow(&self.mesh, streamfunction, sum);
        }
        let geopotential = self.mesh.f0 * &streamfunction;
        self.balanced_with(geopotential.view()).map(|state| sum.add_scaled(1.0, &state))
    }

    /// In QG and SG, the response to a heating is part of the inversion, so the model keeps it.
    fn heat(
        &mut self,
        heating: Option<ArrayView3<'_, f64>>,
        _: &mut State,
    ) -> Result<(), ModelError> {
        self.forcing.heat(&self.mesh, self.buoyancy_per_kelvin, heating)
    }

    fn balanced_part(
        &mut self,
        time: f64,
        state: &State,
    ) -> Result<Option<Array3<f64>>, ModelError> {
        if self.strain[0] * time != 0.0 {
            return Err(ModelError::Setting(
                "the strain has moved the cells of this run".to_owned(),
            ));
        }
        let basic = self.fields(time, &self.undisturbed())?.geopotential.into_values();
        Ok(Some(self.fields(time, state)?.geopotential.into_values() - basic))
    }

    fn with_balanced_part(
        &mut self,
        geopotential: ArrayView3<'_, f64>,
    ) -> Result<Option<State>, ModelError> {
        self.balanced_with(geopotential).map(Some)
    }
}
