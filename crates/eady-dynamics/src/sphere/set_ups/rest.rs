//! The initial state of the climate experiments, and their unit of time.

use crate::ModelError;
use crate::sphere::{PrimitiveEquations, State};

pub(super) const DAY: f64 = 86_400.0;

pub(super) fn noisy_rest(
    model: &PrimitiveEquations,
    temperature: fn(f64) -> f64,
    seed: u64,
) -> Result<State, ModelError> {
    let mut state = model.rest(temperature)?;
    model.perturb(&mut state, 1e-4, seed)?;
    Ok(state)
}
