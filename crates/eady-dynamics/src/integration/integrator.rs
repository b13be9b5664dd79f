//! A model with its stepper and its state.

use std::fmt;

use eady_grid::Grid;
use ndarray::ArrayD;

use super::budget::Budget;
use super::forced::Forced;
use super::gridded::GriddedModel;
use super::output::OutputField;
use super::storable::Storable;
use crate::error::ModelError;
use crate::steppers::{Checkpoint, Stepper, integrate};

/// A running model of any kind. The trait names no type of state, so every model fits in a
/// `dyn Integration`.
///
/// ```
/// use eady_dynamics::{Integration, Integrator, sphere::PrimitiveEquations, two_level::TwoLevel};
///
/// let grid = eady_grid::Grid::periodic([16, 12], [4e6, 3e6])?.with_f_plane(1e-4)?;
/// let mut plane = TwoLevel::builder(&grid).build()?;
/// let noise = plane.noise(1e-6, 1)?;
/// let globe = PrimitiveEquations::builder(5, 2).build()?;
/// let rest = globe.rest(|_| 250.0)?;
/// let runs: [Box<dyn Integration>; 2] = [Box::new(Integrator::new(plane, noise)?), Box::new(Integrator::new(globe, rest)?)];
/// for mut run in runs {
///     run.advance(10)?;
///     assert!(run.fields()?.iter().any(|field| field.standard_name == "eastward_wind"));
/// }
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
pub trait Integration {
    /// Returns the grid on which the model's fields lie.
    fn grid(&self) -> &Grid;

    /// Returns the model's [safe time step](GriddedModel::safe_time_step), in s.
    fn safe_time_step(&self) -> f64;

    /// Returns the time step in use, in s.
    fn time_step(&self) -> f64;

    /// Returns the number of steps taken so far.
    fn steps(&self) -> u64;

    /// Returns the time that the run has reached, in s.
    fn time(&self) -> f64 {
        self.steps() as f64 * self.time_step()
    }

    /// Advances the model by a number of steps.
    ///
    /// # Errors
    ///
    /// Fails if the model blows up or cannot compute its tendency. The run must then be
    /// [restored](Self::restore) before it can go on.
    fn advance(&mut self, steps: u64) -> Result<(), ModelError>;

    /// Diagnoses the fields of the present state.
    ///
    /// # Errors
    ///
    /// Fails if the state cannot be diagnosed, as in [`GriddedModel::output_fields`].
    fn fields(&mut self) -> Result<Vec<OutputField>, ModelError>;

    /// Returns the [budget](GriddedModel::term_budget) of each prognostic variable for the present
    /// state.
    ///
    /// # Errors
    ///
    /// Fails if the state cannot be diagnosed, or if the model gives no budget.
    fn term_budget(&mut self) -> Result<Vec<Budget>, ModelError>;

    /// Returns a copy of everything that the next step depends on.
    fn save(&self) -> SavedState;

    /// Continues from a saved state. The results are the same bit for bit if it was saved with the
    /// same time step.
    ///
    /// A saved state holds no grid and no settings, so you must restore it into a model that was
    /// built in the same way.
    ///
    /// # Errors
    ///
    /// Fails if the saved state has another size, or if the present time step does not divide the
    /// time that was reached. Time levels of another scheme may be refused only by the next step.
    fn restore(&mut self, saved: &SavedState) -> Result<(), ModelError>;
}

/// A state and the memory of its stepper, as [plain arrays](Storable).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SavedState {
    /// The prognostic variables of the model.
    pub state: ArrayD<f64>,
    /// The clock and the earlier time levels.
    pub checkpoint: Checkpoint<ArrayD<f64>>,
}

impl SavedState {
    /// Makes a saved state from its stored parts.
    pub fn new(state: ArrayD<f64>, checkpoint: Checkpoint<ArrayD<f64>>) -> Self {
        Self { state, checkpoint }
    }
}

/// The [`Integration`] of a [`GriddedModel`].
pub struct Integrator<M: GriddedModel> {
    pub(super) model: M,
    pub(super) stepper: Box<dyn Stepper<M::State> + Send>,
    pub(super) state: M::State,
    /// A steady tendency that is added to the model's own.
    pub(super) forcing: Option<M::State>,
}

impl<M: GriddedModel> Integrator<M> {
    /// Starts from `state` with the model's own time scheme and its safe time step.
    ///
    /// # Errors
    ///
    /// Fails if the model's [`stepper_for`](GriddedModel::stepper_for) refuses that step.
    pub fn new(model: M, state: M::State) -> Result<Self, ModelError> {
        let stepper = model.stepper_for(model.safe_time_step())?;
        Ok(Self::with_stepper(model, stepper, state))
    }

    /// Starts from `state` with a time scheme of your choice.
    pub fn with_stepper(
        model: M,
        stepper: Box<dyn Stepper<M::State> + Send>,
        state: M::State,
    ) -> Self {
        Self { model, stepper, state, forcing: None }
    }

    /// Returns the state that the run has reached.
    pub fn state(&self) -> &M::State {
        &self.state
    }

    /// Ends the run, and returns the model and the state that it has reached.
    pub fn into_parts(self) -> (M, M::State) {
        (self.model, self.state)
    }
}

impl<M: GriddedModel> fmt::Debug for Integrator<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Integrator")
            .field("time_step", &self.time_step())
            .field("steps", &self.steps())
            .finish_non_exhaustive()
    }
}

impl<M: GriddedModel> Integration for Integrator<M> {
    fn grid(&self) -> &Grid {
        self.model.grid()
    }

    fn safe_time_step(&self) -> f64 {
        self.model.safe_time_step()
    }

    fn time_step(&self) -> f64 {
        self.stepper.time_step()
    }

    fn steps(&self) -> u64 {
        self.stepper.checkpoint().steps
    }

    fn advance(&mut self, steps: u64) -> Result<(), ModelError> {
        let Self { model, stepper, state, forcing } = self;
        match forcing {
            None => integrate(model, &mut **stepper, state, steps, |_, _, _| Ok(())),
            Some(forcing) => integrate(
                &mut Forced { model, forcing },
                &mut **stepper,
                state,
                steps,
                |_, _, _| Ok(()),
            ),
        }
    }

    fn fields(&mut self) -> Result<Vec<OutputField>, ModelError> {
        self.model.output_fields(self.stepper.time(), &self.state)
    }

    fn term_budget(&mut self) -> Result<Vec<Budget>, ModelError> {
        self.model.term_budget(self.stepper.time(), &self.state)
    }

    fn save(&self) -> SavedState {
        let memory = self.stepper.checkpoint();
        let levels = memory.levels.iter().map(Storable::to_array).collect();
        let checkpoint = Checkpoint::new(memory.time_step, memory.steps, levels);
        SavedState::new(self.state.to_array(), checkpoint)
    }

    fn restore(&mut self, saved: &SavedState) -> Result<(), ModelError> {
        let typed = |array: &ArrayD<f64>| {
            self.state.with_numbers(&array.iter().copied().collect::<Vec<_>>())
        };
        let memory = &saved.checkpoint;
        let levels = memory.levels.iter().map(typed).collect::<Result<_, _>>()?;
        let state = typed(&saved.state)?;
        let checkpoint = Checkpoint::new(memory.time_step, memory.steps, levels);
        self.stepper.restore_from_other_step(checkpoint, &state)?;
        self.state = state;
        Ok(())
    }
}
