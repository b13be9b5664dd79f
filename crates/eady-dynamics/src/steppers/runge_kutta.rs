//! The classical Runge-Kutta scheme.

use super::Stepper;
use super::stepper::{Memory, finish, memory_access};
use crate::{Model, ModelError, StateVector};

/// The classical fourth-order Runge–Kutta scheme.
///
/// It evaluates four tendencies per step, and is stable for oscillations up to `ω Δt = 2.8`. It treats a model's linear
/// part explicitly, like the other terms.
#[doc(alias = "RK4", alias = "Runge-Kutta")]
#[derive(Debug, Clone)]
pub struct RungeKutta4<S> {
    memory: Memory<S>,
}

impl<S: StateVector> RungeKutta4<S> {
    /// Creates the stepper with a time step in s.
    ///
    /// # Errors
    ///
    /// Fails unless the time step is positive and finite.
    pub fn new(time_step: f64) -> Result<Self, ModelError> {
        Ok(Self { memory: Memory::new(time_step)? })
    }
}

impl<S: StateVector> Stepper<S> for RungeKutta4<S> {
    memory_access!();

    fn step(&mut self, model: &mut dyn Model<State = S>, state: &mut S) -> Result<(), ModelError> {
        let dt = self.time_step();
        let (time, [], [start, trial, tendency]) = self.memory.begin_step(state)?;
        start.copy_from(state);
        for (lead, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
            trial.copy_from(start);
            if lead > 0.0 {
                trial.add_scaled(lead * dt, tendency);
            }
            model.tendency(time + lead * dt, trial, tendency)?;
            if let Some(linear) = model.implicit() {
                linear.add_applied(1.0, trial, tendency)?;
            }
            state.add_scaled(weight * dt / 6.0, tendency);
        }
        finish(model, dt, state)
    }
}
