//! Time schemes. After its first step, none of them allocates.

mod multistep;
mod runge_kutta;

use eady_grid::internal::positive;
pub use multistep::{AdamsBashforth3, Leapfrog};
pub use runge_kutta::RungeKutta4;

use crate::model::BLOWN_UP;
use crate::{Model, ModelError, StateVector};

/// The largest frequency and damping rate, times the step, that [`AdamsBashforth3`] can follow.
pub(crate) const OSCILLATION_LIMIT: f64 = 0.72;
pub(crate) const DAMPING_LIMIT: f64 = 0.54;

/// A time scheme with a fixed step, and its clock.
pub trait Stepper<S: StateVector> {
    /// Everything but the state that the next step depends on.
    fn checkpoint(&self) -> &Checkpoint<S>;

    /// Continues from a checkpoint of the same scheme and step, bit for bit.
    fn restore(&mut self, checkpoint: Checkpoint<S>) -> Result<(), ModelError>;

    /// Continues from `state` and a checkpoint of the same scheme with another step, which must divide the time reached.
    /// Earlier levels are moved along a line in time. By default there must be none.
    fn restore_from_other_step(
        &mut self,
        checkpoint: Checkpoint<S>,
        _state: &S,
    ) -> Result<(), ModelError> {
        let (checkpoint, ratio) = checkpoint.counted_in(self.time_step())?;
        if ratio != 1.0 && !checkpoint.levels.is_empty() {
            return Err(ModelError::Setting("this scheme cannot change its step".to_owned()));
        }
        self.restore(checkpoint)
    }

    /// Advances `state` by one step. After an error, neither it nor the stepper is of use.
    fn step(&mut self, model: &mut dyn Model<State = S>, state: &mut S) -> Result<(), ModelError>;

    /// The time step, in s.
    fn time_step(&self) -> f64 {
        self.checkpoint().time_step
    }

    /// The time reached, in s.
    fn time(&self) -> f64 {
        self.checkpoint().steps as f64 * self.time_step()
    }
}

/// The memory of a [`Stepper`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Checkpoint<S> {
    /// The time step, in s.
    pub time_step: f64,
    /// The steps taken.
    pub steps: u64,
    /// Earlier states or tendencies, newest first.
    pub levels: Vec<S>,
}

impl<S> Checkpoint<S> {
    /// A checkpoint from its stored parts.
    pub fn new(time_step: f64, steps: u64, levels: Vec<S>) -> Self {
        Self { time_step, steps, levels }
    }

    /// With its clock in another step, and the ratio of that to the old one.
    fn counted_in(self, time_step: f64) -> Result<(Self, f64), ModelError> {
        let ratio = time_step / self.time_step;
        let steps = self.steps as f64 / ratio;
        match (steps - steps.round()).abs() < 1e-6 {
            true => Ok((Self { time_step, steps: steps.round() as u64, ..self }, ratio)),
            false => Err(ModelError::Setting(format!(
                "steps of {time_step} s do not lead to the time of the restart"
            ))),
        }
    }
}

/// Takes `steps` steps, and calls `observer(time, model, state)` after each.
///
/// A state that has blown up is an error, and is not shown to the observer.
pub fn integrate<M: Model>(
    model: &mut M,
    stepper: &mut (impl Stepper<M::State> + ?Sized),
    state: &mut M::State,
    steps: u64,
    mut observer: impl FnMut(f64, &mut M, &M::State) -> Result<(), ModelError>,
) -> Result<(), ModelError> {
    if !state.is_within(BLOWN_UP) {
        return Err(ModelError::Setting(
            "the initial state holds missing or enormous values".to_owned(),
        ));
    }
    for _ in 0..steps {
        stepper.step(model, state)?;
        if let Some(field) = model.blown_up_field(state) {
            let (time, time_step) = (stepper.time(), stepper.time_step());
            let courant = model.advective_frequency().map(|frequency| frequency * time_step);
            return Err(ModelError::BlewUp { field, time, time_step, courant });
        }
        observer(stepper.time(), model, state)?;
    }
    Ok(())
}

/// Ends a step with the model's split terms.
fn finish<S: StateVector>(
    model: &mut dyn Model<State = S>,
    interval: f64,
    state: &mut S,
) -> Result<(), ModelError> {
    model.split().map_or(Ok(()), |split| split.advance(interval, state))
}

/// What every scheme keeps.
#[derive(Debug, Clone)]
struct Memory<S> {
    checkpoint: Checkpoint<S>,
    scratch: Vec<S>,
}

impl<S: StateVector> Memory<S> {
    fn new(time_step: f64) -> Result<Self, ModelError> {
        Ok(Self {
            checkpoint: Checkpoint::new(positive("the time step", time_step)?, 0, Vec::new()),
            scratch: Vec::new(),
        })
    }

    fn restore(&mut self, checkpoint: Checkpoint<S>) -> Result<(), ModelError> {
        let (given, own) = (checkpoint.time_step, self.checkpoint.time_step);
        if given != own {
            return Err(ModelError::Setting(format!(
                "the checkpoint has a time step of {given} s, and the stepper {own} s"
            )));
        }
        self.checkpoint = checkpoint;
        Ok(())
    }

    /// Counts a step, and gives the time at its start, `L` stored levels and `N` scratch states.
    fn begin_step<const L: usize, const N: usize>(
        &mut self,
        state: &S,
    ) -> Result<(f64, &mut [S; L], &mut [S; N]), ModelError> {
        let Checkpoint { time_step, steps, levels } = &mut self.checkpoint;
        if *steps == 0 {
            *levels = vec![state.clone(); L];
        }
        if !self.scratch.first().is_some_and(|scratch| scratch.has_shape_of(state)) {
            self.scratch = vec![state.clone(); N];
        }
        let fits = levels.iter().all(|level| level.has_shape_of(state));
        match (levels.as_mut_array().filter(|_| fits), self.scratch.as_mut_array()) {
            (Some(levels), Some(scratch)) => {
                *steps += 1;
                Ok(((*steps - 1) as f64 * *time_step, levels, scratch))
            }
            _ => Err(ModelError::Setting(
                "the stepper's earlier time levels belong to another scheme or state".to_owned(),
            )),
        }
    }
}

/// The methods of [`Stepper`] that only reach into its `memory`.
macro_rules! memory_access {
    () => {
        fn checkpoint(&self) -> &super::Checkpoint<S> {
            &self.memory.checkpoint
        }

        fn restore(&mut self, checkpoint: super::Checkpoint<S>) -> Result<(), ModelError> {
            self.memory.restore(checkpoint)
        }
    };
}
use memory_access;
