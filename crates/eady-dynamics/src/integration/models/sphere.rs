//! The spectral models as gridded models.

use eady_grid::{Grid, Planet};
use eady_spectral::Coefficients;

use super::common::{OMEGA, STREAMFUNCTION, U, V};
use crate::error::ModelError;
use crate::integration::{Budget, GriddedModel, OutputField, Placement, Steering};
use crate::model::{Implicit, Model};
use crate::sphere::{Barotropic, Fields, PrimitiveEquations, State};
use crate::steppers::{Leapfrog, RungeKutta4, Stepper};

/// The usual coefficient of the Robert-Asselin filter.
const TIME_FILTER: f64 = 0.02;

/// Scales a time step that is safe at T42 on the Earth so that it keeps its Courant number. Below
/// T21 the Coriolis term sets the limit.
fn scaled_step(at_t42: f64, truncation: usize, planet: &Planet) -> f64 {
    let size = planet.radius() / Planet::EARTH.radius();
    let day = Planet::EARTH.rotation_rate() / planet.rotation_rate().abs();
    f64::min(at_t42 * 42.0 / truncation as f64 * size, 2.0 * at_t42 * day)
}

impl PrimitiveEquations {
    /// Names fields that are already diagnosed, for output. They may be on any levels.
    #[doc(hidden)]
    pub fn name_fields(fields: Fields) -> Vec<OutputField> {
        #[rustfmt::skip]
        let volumes = [
            (U, fields.u),
            (V, fields.v),
            (["t", "K", "Temperature", "air_temperature"], fields.temperature),
            (["z", "m", "Geopotential height", "geopotential_height"], fields.height),
            (["sigma_dot", "s-1", "Sigma velocity", "lagrangian_tendency_of_atmosphere_sigma_coordinate"], fields.sigma_dot),
            (OMEGA, fields.omega),
        ];
        let volumes =
            volumes.map(|(names, field)| OutputField::new(names, Placement::Levels, field));
        let names = ["ps", "Pa", "Surface pressure", "surface_air_pressure"];
        let pressure = OutputField::new(names, Placement::Surface, fields.surface_pressure);
        volumes.into_iter().chain([pressure]).collect()
    }
}

impl GriddedModel for PrimitiveEquations {
    fn grid(&self) -> &Grid {
        PrimitiveEquations::grid(self)
    }

    fn steering(&mut self) -> Option<&mut dyn Steering<State>> {
        Some(self)
    }

    fn safe_time_step(&self) -> f64 {
        scaled_step(600.0, self.harmonics().truncation(), self.grid().planet())
    }

    fn stepper_for(&self, time_step: f64) -> Result<Box<dyn Stepper<State> + Send>, ModelError> {
        Ok(Box::new(Leapfrog::new(time_step, TIME_FILTER)?))
    }

    fn term_budget(&mut self, time: f64, state: &State) -> Result<Vec<Budget>, ModelError> {
        self.budgets(time, state)
    }

    fn output_fields(&mut self, _: f64, state: &State) -> Result<Vec<OutputField>, ModelError> {
        Ok(Self::name_fields(self.fields(state)?))
    }
}

impl GriddedModel for Barotropic {
    fn grid(&self) -> &Grid {
        Barotropic::grid(self)
    }

    fn steering(&mut self) -> Option<&mut dyn Steering<Coefficients>> {
        Some(self)
    }

    fn safe_time_step(&self) -> f64 {
        scaled_step(1800.0, self.harmonics().truncation(), self.grid().planet())
    }

    fn stepper_for(
        &self,
        time_step: f64,
    ) -> Result<Box<dyn Stepper<Coefficients> + Send>, ModelError> {
        Ok(Box::new(RungeKutta4::new(time_step)?))
    }

    fn term_budget(
        &mut self,
        time: f64,
        vorticity: &Coefficients,
    ) -> Result<Vec<Budget>, ModelError> {
        let mut tendency = vorticity.clone();
        self.tendency(time, vorticity, &mut tendency)?;
        self.add_applied(1.0, vorticity, &mut tendency)?;
        let terms = self.physical_terms(time, vorticity)?;
        let on_grid = |term: &Coefficients| {
            let values = self.harmonics().synthesize(term)?.into_values();
            Ok::<_, ModelError>(values.index_axis_move(ndarray::Axis(0), 0).into_dyn())
        };
        let terms = terms.into_iter().map(|(name, term)| Ok((name, on_grid(&term)?)));
        let terms = terms.collect::<Result<_, ModelError>>()?;
        let names = ["vorticity", "s-2", "relative vorticity"];
        Ok(vec![Budget::new(names, Placement::Surface, on_grid(&tendency)?, terms)])
    }

    fn output_fields(
        &mut self,
        _: f64,
        vorticity: &Coefficients,
    ) -> Result<Vec<OutputField>, ModelError> {
        let wind = self.wind(vorticity)?;
        let names = ["vorticity", "s-1", "Relative vorticity", "atmosphere_relative_vorticity"];
        let fields = [
            (U, wind.x),
            (V, wind.y),
            (names, self.harmonics().synthesize(vorticity)?),
            (STREAMFUNCTION, self.streamfunction(vorticity)?),
        ];
        let on_surface = fields.map(|(names, field)| {
            let mut output = OutputField::new(names, Placement::Surface, field);
            output.values.index_axis_inplace(ndarray::Axis(0), 0);
            output
        });
        Ok(on_surface.into())
    }
}
