//! Steering a running model whose type is hidden.

use eady_grid::GridError;
use ndarray::{Array3, ArrayD, ArrayView3, ArrayViewD};

use super::gridded::GriddedModel;
use super::integrator::Integrator;
use super::steering::{HEATING, Steering, volume_of};
use super::storable::Storable;
use crate::error::ModelError;
use crate::model::{BLOWN_UP, StateVector};

/// A flow as another model can take it over.
#[derive(Debug, Clone)]
pub struct Flow {
    numbers: Vec<f64>,
    balanced_part: Option<Array3<f64>>,
}

/// The methods of `Simulation` in `eady-workflow` explain these. After an error, the state is as it was.
#[allow(missing_docs, clippy::missing_errors_doc, reason = "it is not a public interface")]
pub trait Steered {
    fn adjustable_fields(&mut self) -> &'static [&'static str];
    fn add_to_field(&mut self, name: &str, change: ArrayViewD<'_, f64>) -> Result<(), ModelError>;
    fn add_balanced_flow(&mut self, streamfunction: ArrayViewD<'_, f64>) -> Result<(), ModelError>;
    fn set_forcing(&mut self, rates: &[(String, ArrayD<f64>)]) -> Result<(), ModelError>;
    fn flow(&mut self) -> Result<Flow, ModelError>;
    /// Replaces the state, before the first step.
    fn start_from(&mut self, flow: &Flow, has_same_equations: bool) -> Result<(), ModelError>;
}

fn steering<M: GriddedModel>(model: &mut M) -> Result<&mut dyn Steering<M::State>, ModelError> {
    model.steering().ok_or_else(|| ModelError::Setting("this model cannot be steered".to_owned()))
}

fn spread<'a>(
    values: &'a ArrayViewD<'_, f64>,
    shape: [usize; 3],
) -> Result<ArrayView3<'a, f64>, GridError> {
    values.broadcast(shape).ok_or_else(|| GridError::Shape {
        expected: shape.to_vec(),
        found: values.shape().to_vec(),
    })
}

fn check_name(name: &str, known: &[&str]) -> Result<(), ModelError> {
    let reason =
        || format!("{name} cannot be changed or forced; these equations take {}", known.join(", "));
    known.contains(&name).then_some(()).ok_or_else(|| ModelError::Setting(reason()))
}

fn check_size(change: &impl StateVector) -> Result<(), ModelError> {
    let enormous =
        || ModelError::Setting("the change would give missing or enormous values".to_owned());
    change.is_within(BLOWN_UP).then_some(()).ok_or_else(enormous)
}

impl<M: GriddedModel> Integrator<M> {
    fn zeros(&self) -> M::State {
        let mut zeros = self.state.clone();
        zeros.set_zero();
        zeros
    }

    fn shift(&mut self, change: &M::State) -> Result<(), ModelError> {
        check_size(change)?;
        self.state.add_scaled(1.0, change);
        self.stepper.follow_shift(change)
    }
}

impl<M: GriddedModel> Steered for Integrator<M> {
    fn adjustable_fields(&mut self) -> &'static [&'static str] {
        self.model.steering().map_or(&[], |steering| steering.adjustable_fields())
    }

    fn add_to_field(&mut self, name: &str, change: ArrayViewD<'_, f64>) -> Result<(), ModelError> {
        let change = spread(&change, volume_of(self.model.grid()))?;
        let mut sum = self.zeros();
        let steering = steering(&mut self.model)?;
        check_name(name, steering.adjustable_fields())?;
        steering.add_change(name, change, &self.state, &mut sum)?;
        self.shift(&sum)
    }

    fn add_balanced_flow(&mut self, streamfunction: ArrayViewD<'_, f64>) -> Result<(), ModelError> {
        let streamfunction = spread(&streamfunction, volume_of(self.model.grid()))?;
        let mut sum = self.zeros();
        steering(&mut self.model)?.add_balanced_flow(streamfunction, &mut sum)?;
        self.shift(&sum)
    }

    fn set_forcing(&mut self, rates: &[(String, ArrayD<f64>)]) -> Result<(), ModelError> {
        let shape = volume_of(self.model.grid());
        let mut tendency = self.zeros();
        let mut heating: Option<Array3<f64>> = None;
        let steering = steering(&mut self.model)?;
        for (name, rate) in rates {
            check_name(name, &[steering.adjustable_fields(), &[HEATING]].concat())?;
            let rate = rate.view();
            let rate = spread(&rate, shape)?;
            match name.as_str() {
                HEATING => *heating.get_or_insert_with(|| Array3::zeros(shape)) += &rate,
                _ => steering.add_change(name, rate, &self.state, &mut tendency)?,
            }
        }
        check_size(&tendency)?;
        steering.heat(heating.as_ref().map(|heating| heating.view()), &mut tendency)?;
        self.forcing = (!rates.is_empty()).then_some(tendency);
        Ok(())
    }

    fn flow(&mut self) -> Result<Flow, ModelError> {
        let time = self.stepper.time();
        let steering = self.model.steering();
        let balanced_part =
            steering.map_or(Ok(None), |own| own.balanced_part(time, &self.state))?;
        Ok(Flow { numbers: self.state.to_array().into_iter().collect(), balanced_part })
    }

    fn start_from(&mut self, flow: &Flow, has_same_equations: bool) -> Result<(), ModelError> {
        let same = self.state.with_numbers(&flow.numbers).ok().filter(|_| has_same_equations);
        let state = match (same, flow.balanced_part.as_ref().zip(self.model.steering())) {
            (None, Some((geopotential, steering))) => {
                steering.with_balanced_part(geopotential.view())?
            }
            (same, _) => same,
        };
        let misfit = || ModelError::Setting("the new model has other variables".to_owned());
        self.state = state.ok_or_else(misfit)?;
        Ok(())
    }
}
