//! Stepping under an observer that has errors of its own.

use crate::error::ModelError;
use crate::model::Model;
use crate::steppers::{Stepper, integrate};

/// Advances a model like [`integrate`], with an observer that may fail with an error of your own
/// type.
///
/// ```
/// use eady_dynamics::{Leapfrog, Stepper, sphere::PrimitiveEquations, try_integrate};
///
/// let mut model = PrimitiveEquations::builder(5, 2).build()?;
/// let mut state = model.rest(|_| 250.0)?;
/// let mut stepper = Leapfrog::new(3600.0, 0.02)?;
/// let ended: Result<(), Box<dyn std::error::Error>> = try_integrate(&mut model, &mut stepper, &mut state, 24, |time, _, _| {
///     if time < 7200.0 { Ok(()) } else { Err(std::io::Error::other("the disk is full").into()) }
/// });
/// assert!(ended.unwrap_err().is::<std::io::Error>() && stepper.time() == 7200.0);
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
///
/// # Errors
///
/// Returns the observer's first error unchanged, or fails as [`integrate`] does. After an error of
/// the observer, the state is the one that the observer was shown, and the run can go on.
pub fn try_integrate<M: Model, E: From<ModelError>>(
    model: &mut M,
    stepper: &mut (impl Stepper<M::State> + ?Sized),
    state: &mut M::State,
    steps: u64,
    mut observer: impl FnMut(f64, &mut M, &M::State) -> Result<(), E>,
) -> Result<(), E> {
    let mut failure = None;
    let stepped = integrate(model, stepper, state, steps, |time, model, state| {
        observer(time, model, state).map_err(|error| {
            failure = Some(error);
            ModelError::other("the observer has failed")
        })
    });
    failure.map_or_else(|| Ok(stepped?), Err)
}
