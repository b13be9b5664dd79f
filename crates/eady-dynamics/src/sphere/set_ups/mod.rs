//! Published experiments.

mod held_suarez;
mod jablonowski_williamson;
mod rossby_haurwitz;
mod storm_track;

pub use self::held_suarez::{HeldSuarez, HeldSuarezCooling};
pub use self::jablonowski_williamson::JablonowskiWilliamson;
pub use self::rossby_haurwitz::RossbyHaurwitz;
pub use self::storm_track::{Orientation, StormTrack};
use super::{PrimitiveEquations, State};
use crate::ModelError;

const DAY: f64 = 86_400.0;

fn noisy_rest(
    model: &PrimitiveEquations,
    temperature: fn(f64) -> f64,
    seed: u64,
) -> Result<State, ModelError> {
    let mut state = model.rest(temperature)?;
    model.perturb(&mut state, 1e-4, seed)?;
    Ok(state)
}
