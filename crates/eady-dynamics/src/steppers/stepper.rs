//! What all time schemes share: their trait, their memory and the loop that runs them.

use eady_grid::internal::positive;

use crate::model::BLOWN_UP;
use crate::{Model, ModelError, StateVector};

/// The largest frequency times the time step for which [`AdamsBashforth3`] is stable.
pub(crate) const OSCILLATION_LIMIT: f64 = 0.72;
/// The largest damping rate times the time step for which it is stable.
pub(crate) const DAMPING_LIMIT: f64 = 0.54;

/// A time scheme with a fixed step, and its clock.
///
/// [`Leapfrog`](crate::Leapfrog) and [`AdamsBashforth3`](crate::AdamsBashforth3) remember earlier time levels. If they
/// are given a state other than the one that their last step produced, they forget those levels and start again like a
/// new stepper. Their clock keeps running; call [`reset`](Self::reset) to turn it back too.
///
/// A small adjustment between steps, such as a filter, keeps the levels. It must be less than half the size of the
/// change over the last step. After [`restore`](Self::restore), the next state is assumed to belong to the checkpoint.
#[doc(alias = "time integration", alias = "time stepping")]
pub trait Stepper<S: StateVector> {
    /// Returns everything that the next step depends on, apart from the state.
    fn checkpoint(&self) -> &Checkpoint<S>;

    /// Continues from a checkpoint of the same scheme and time step. The results are the same, bit for bit, as without
    /// the interruption.
    ///
    /// # Errors
    ///
    /// Fails if the checkpoint has a different time step.
    fn restore(&mut self, checkpoint: Checkpoint<S>) -> Result<(), ModelError>;

    /// Continues from `state` and a checkpoint that the same scheme made with a different time step.
    ///
    /// The earlier time levels are interpolated or extrapolated linearly in time. The default implementation cannot do
    /// that, and accepts only a checkpoint without levels.
    ///
    /// # Errors
    ///
    /// Fails unless the new step divides the time reached, or if the scheme cannot convert its earlier levels.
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

    /// Advances `state` by one step.
    ///
    /// # Errors
    ///
    /// Fails if the model fails, or if the stepper's earlier time levels belong to another scheme or to a state of
    /// another shape. After an error, neither the state nor the stepper can be used.
    fn step(&mut self, model: &mut dyn Model<State = S>, state: &mut S) -> Result<(), ModelError>;

    /// Takes a [`step`](Self::step) from a state that has not been changed since the last step. This saves a copy and a
    /// comparison.
    #[doc(hidden)]
    fn step_unwatched(
        &mut self,
        model: &mut dyn Model<State = S>,
        state: &mut S,
    ) -> Result<(), ModelError> {
        self.step(model, state)
    }

    /// Records the state that the steps have produced, so that the next [`step`](Self::step) can tell whether it has
    /// been replaced.
    #[doc(hidden)]
    fn watch(&mut self, _state: &S) {}

    /// Goes on from a state to which `change` has been added, without starting the scheme afresh. A checkpoint then holds all
    /// that the next step depends on.
    #[doc(hidden)]
    fn follow_shift(&mut self, _change: &S) -> Result<(), ModelError> {
        self.restore(self.checkpoint().clone())
    }

    /// Tells whether the last step has already found that its result has not blown up.
    #[doc(hidden)]
    fn has_left_sound_state(&self) -> bool {
        false
    }

    /// Forgets all earlier steps and turns the clock back to zero, for a new run with any state.
    ///
    /// ```
    /// use eady_dynamics::{Leapfrog, Stepper, integrate, sphere::PrimitiveEquations};
    ///
    /// let (mut model, mut stepper) = (PrimitiveEquations::builder(5, 2).build()?, Leapfrog::new(3600.0, 0.02)?);
    /// for temperature in [250.0, 280.0] {
    ///     let mut state = model.rest(|_| temperature)?;
    ///     stepper.reset()?;
    ///     integrate(&mut model, &mut stepper, &mut state, 24, |_, _, _| Ok(()))?;
    ///     assert_eq!(stepper.time(), 86_400.0);
    /// }
    /// # Ok::<(), eady_dynamics::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails only if [`restore`](Self::restore) refuses an empty checkpoint, which the steppers of this crate never do.
    fn reset(&mut self) -> Result<(), ModelError> {
        self.restore(Checkpoint::new(self.time_step(), 0, Vec::new()))
    }

    /// Returns the time step, in s.
    fn time_step(&self) -> f64 {
        self.checkpoint().time_step
    }

    /// Returns the time reached, in s.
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
    /// The number of steps taken.
    pub steps: u64,
    /// Earlier states or tendencies, newest first.
    pub levels: Vec<S>,
    /// The number of steps since the scheme restarted on a new state, for as long as some levels are still unfilled.
    since_new_state: Option<u64>,
}

impl<S> Checkpoint<S> {
    /// Creates a checkpoint from its stored parts.
    pub fn new(time_step: f64, steps: u64, levels: Vec<S>) -> Self {
        Self { time_step, steps, levels, since_new_state: None }
    }

    /// Tells whether the starting scheme has yet to fill some of the `count` levels.
    pub(super) fn is_starting(&self, count: u64) -> bool {
        self.since_new_state.unwrap_or(self.steps) < count
    }

    /// Converts the clock to another time step, and also returns the ratio of the new step to the old.
    pub(super) fn counted_in(self, time_step: f64) -> Result<(Self, f64), ModelError> {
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

/// Advances `state` by `steps` steps, and calls `observer(time, model, state)` after each.
///
/// # Errors
///
/// Fails if the initial state holds missing or enormous values, or if a step or the observer fails. A state that blows
/// up gives [`ModelError::BlewUp`], and is not shown to the observer.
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
    let mut outcome = Ok(());
    for taken in 0..steps {
        match taken {
            0 => stepper.step(model, state)?,
            _ => stepper.step_unwatched(model, state)?,
        }
        if !stepper.has_left_sound_state()
            && let Some(field) = model.blown_up_field(state)
        {
            let time = stepper.time();
            let time_step = stepper.time_step();
            let courant = model.advective_frequency().map(|frequency| frequency * time_step);
            outcome = Err(ModelError::BlewUp { field, time, time_step, courant });
        } else {
            outcome = observer(stepper.time(), model, state);
        }
        if taken > 0 && (taken + 1 == steps || outcome.is_err()) {
            stepper.watch(state);
        }
        if outcome.is_err() {
            break;
        }
    }
    outcome
}

/// Ends a step with the model's split terms.
pub(super) fn finish<S: StateVector>(
    model: &mut dyn Model<State = S>,
    interval: f64,
    state: &mut S,
) -> Result<(), ModelError> {
    model.split().map_or(Ok(()), |split| split.advance(interval, state))
}

/// What every scheme keeps.
#[derive(Debug, Clone)]
pub(super) struct Memory<S> {
    pub checkpoint: Checkpoint<S>,
    scratch: Vec<S>,
    /// Whether the first scratch state holds the state that the last step left.
    is_watching: bool,
}

impl<S: StateVector> Memory<S> {
    pub(super) fn new(time_step: f64) -> Result<Self, ModelError> {
        Ok(Self {
            checkpoint: Checkpoint::new(positive("the time step", time_step)?, 0, Vec::new()),
            scratch: Vec::new(),
            is_watching: false,
        })
    }

    pub(super) fn restore(&mut self, checkpoint: Checkpoint<S>) -> Result<(), ModelError> {
        let given = checkpoint.time_step;
        let own = self.checkpoint.time_step;
        if given != own {
            return Err(ModelError::Setting(format!(
                "the checkpoint has a time step of {given} s, and the stepper {own} s"
            )));
        }
        self.checkpoint = checkpoint;
        self.is_watching = false;
        Ok(())
    }

    pub(super) fn watch(&mut self, state: &S) {
        if let Some(left) = self.scratch.first_mut().filter(|left| left.has_shape_of(state)) {
            left.copy_from(state);
            self.is_watching = true;
        }
    }

    /// Restarts the scheme if `state` is not the one that the last step left. `last_change(newest level, left)` must
    /// turn the state that was left into the change over the last step.
    pub(super) fn notice_new_state(&mut self, state: &S, last_change: impl Fn(&S, &mut S)) {
        let ([left, jump, ..], [newest, ..]) =
            (&mut self.scratch[..], &mut self.checkpoint.levels[..])
        else {
            return;
        };
        if !std::mem::take(&mut self.is_watching) || !left.has_shape_of(state) {
            return;
        }
        jump.copy_from(state);
        jump.add_scaled(-1.0, left);
        if jump.is_within(f64::MIN_POSITIVE) {
            return;
        }
        last_change(newest, left);
        if jump.exceeds(0.5, left) {
            self.checkpoint.levels.iter_mut().for_each(|level| level.copy_from(state));
            self.checkpoint.since_new_state = Some(0);
        }
    }

    /// Counts a step, and gives the time at its start, `L` stored levels and `N` scratch states.
    pub(super) fn begin_step<const L: usize, const N: usize>(
        &mut self,
        state: &S,
    ) -> Result<(f64, &mut [S; L], &mut [S; N]), ModelError> {
        self.is_watching = false;
        let Checkpoint { time_step, steps, levels, since_new_state } = &mut self.checkpoint;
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
                *since_new_state =
                    since_new_state.map(|since| since + 1).filter(|since| *since < L as u64);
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
pub(super) use memory_access;
