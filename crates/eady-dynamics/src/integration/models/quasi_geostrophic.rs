//! The two-level and the layered model as gridded models.

use eady_grid::Grid;
use ndarray::Array3;

use super::common::{OMEGA, STREAMFUNCTION, U, V};
use crate::error::ModelError;
use crate::integration::{Budget, GriddedModel, OutputField, Placement, Steering};
use crate::layered::Layered;
use crate::model::Model;
use crate::steppers::{AdamsBashforth3, Stepper};
use crate::two_level::TwoLevel;

type Scheme = Box<dyn Stepper<Array3<f64>> + Send>;

const POTENTIAL_VORTICITY: [&str; 4] =
    ["potential_vorticity", "s-1", "Quasi-geostrophic potential vorticity", ""];
const TEMPERATURE: [&str; 4] =
    ["temperature_departure", "K", "Temperature perturbation", "air_temperature_anomaly"];

fn potential_vorticity_budget(
    model: &mut impl Model<State = Array3<f64>>,
    time: f64,
    q: &Array3<f64>,
) -> Result<Vec<Budget>, ModelError> {
    let mut tendency = q.clone();
    model.tendency(time, q, &mut tendency)?;
    let terms = model.physical_terms(time, q)?.into_iter();
    let terms = terms.map(|(name, term)| (name, term.into_dyn())).collect();
    let names = ["potential_vorticity", "s-2", "quasi-geostrophic potential vorticity"];
    Ok(vec![Budget::new(names, Placement::Levels, tendency.into_dyn(), terms)])
}

impl GriddedModel for TwoLevel {
    fn grid(&self) -> &Grid {
        TwoLevel::grid(self)
    }

    fn steering(&mut self) -> Option<&mut dyn Steering<Array3<f64>>> {
        Some(self)
    }

    fn safe_time_step(&self) -> f64 {
        TwoLevel::safe_time_step(self)
    }

    fn stepper_for(&self, time_step: f64) -> Result<Scheme, ModelError> {
        Ok(Box::new(AdamsBashforth3::new(time_step)?))
    }

    fn term_budget(&mut self, time: f64, q: &Array3<f64>) -> Result<Vec<Budget>, ModelError> {
        potential_vorticity_budget(self, time, q)
    }

    fn output_fields(&mut self, _: f64, q: &Array3<f64>) -> Result<Vec<OutputField>, ModelError> {
        let wind = self.wind(q)?;
        let omega = self.omega(q)?;
        let pressure = omega.grid().levels().map(|levels| levels.values()[0]);
        let middle = pressure.map_or(Placement::Surface, Placement::AtPressure);
        Ok(vec![
            OutputField::new(STREAMFUNCTION, Placement::Levels, self.streamfunction(q)?),
            OutputField::new(POTENTIAL_VORTICITY, Placement::Levels, self.potential_vorticity(q)?),
            OutputField::new(U, Placement::Levels, wind.x),
            OutputField::new(V, Placement::Levels, wind.y),
            OutputField::new(OMEGA, middle, omega),
            OutputField::new(TEMPERATURE, middle, self.temperature_departure(q)?),
        ])
    }
}

impl GriddedModel for Layered {
    fn grid(&self) -> &Grid {
        Layered::grid(self)
    }

    fn safe_time_step(&self) -> f64 {
        Layered::safe_time_step(self)
    }

    fn stepper_for(&self, time_step: f64) -> Result<Scheme, ModelError> {
        Ok(Box::new(AdamsBashforth3::new(time_step)?))
    }

    fn term_budget(&mut self, time: f64, q: &Array3<f64>) -> Result<Vec<Budget>, ModelError> {
        potential_vorticity_budget(self, time, q)
    }

    fn output_fields(&mut self, _: f64, q: &Array3<f64>) -> Result<Vec<OutputField>, ModelError> {
        let names = ["streamfunction_departure", "m2 s-1", "Streamfunction perturbation", ""];
        Ok(vec![
            OutputField::new(names, Placement::Levels, self.streamfunction_departure(q)?),
            OutputField::new(POTENTIAL_VORTICITY, Placement::Levels, self.potential_vorticity(q)?),
        ])
    }
}
