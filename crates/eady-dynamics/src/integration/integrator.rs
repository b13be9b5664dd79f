//! A model with its stepper and its state.

use std::fmt;

use eady_grid::Grid;
use ndarray::ArrayD;

use super::budget::Budget;
use super::gridded::GriddedModel;
use super::output::OutputField;
use super::storable::Storable;
use crate::error::ModelError;
use crate::steppers::{Checkpoint, Stepper, integrate};

/// Any model as it runs. The trait names no type of state, so models of all kinds fit in one `dyn Integration`.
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
    /// The grid on which its fields lie.
    fn grid(&self) -> &Grid;

    /// The [safe step](GriddedModel::safe_time_step) of its model, in s.
    fn safe_time_step(&self) -> f64;

    /// The step that it takes, in s.
    fn time_step(&self) -> f64;

    /// The number of steps that it has taken.
    fn steps(&self) -> u64;

    /// The time that it has reached, in s.
    fn time(&self) -> f64 {
        self.steps() as f64 * self.time_step()
    }

    /// Takes some steps. It fails if the model blows up, and must then be [restored](Self::restore).
    fn advance(&mut self, steps: u64) -> Result<(), ModelError>;

    /// Its fields now. It fails if the state cannot be diagnosed.
    fn fields(&mut self) -> Result<Vec<OutputField>, ModelError>;

    /// The [budget](GriddedModel::term_budget) of each prognostic variable now.
    ///
    /// # Errors
    ///
    /// It fails if the state cannot be diagnosed, or if the model gives no budget.
    fn term_budget(&mut self) -> Result<Vec<Budget>, ModelError>;

    /// All that the next step depends on.
    fn save(&self) -> SavedState;

    /// Continues from a saved state: bit for bit if that has the same time step.
    ///
    /// It fails if the state is of another size or scheme, or if its own step does not divide the time that was reached.
    /// A saved state holds no grid and no settings, so you must restore it into a model that was built in the same way.
    fn restore(&mut self, saved: &SavedState) -> Result<(), ModelError>;
}

/// A state and the memory of its stepper, as [plain arrays](Storable).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SavedState {
    /// The state.
    pub state: ArrayD<f64>,
    /// The clock and the earlier time levels.
    pub checkpoint: Checkpoint<ArrayD<f64>>,
}

impl SavedState {
    /// A saved state from its stored parts.
    pub fn new(state: ArrayD<f64>, checkpoint: Checkpoint<ArrayD<f64>>) -> Self {
        Self { state, checkpoint }
    }
}

/// The [`Integration`] of a [`GriddedModel`].
pub struct Integrator<M: GriddedModel> {
    model: M,
    stepper: Box<dyn Stepper<M::State> + Send>,
    state: M::State,
}

impl<M: GriddedModel> Integrator<M> {
    /// Starts from `state` with the model's own scheme and its safe step. It fails if the model refuses that step.
    pub fn new(model: M, state: M::State) -> Result<Self, ModelError> {
        let stepper = model.stepper_for(model.safe_time_step())?;
        Ok(Self::with_stepper(model, stepper, state))
    }

    /// Starts from `state` with any scheme.
    pub fn with_stepper(
        model: M,
        stepper: Box<dyn Stepper<M::State> + Send>,
        state: M::State,
    ) -> Self {
        Self { model, stepper, state }
    }

    /// The state that it has reached.
    pub fn state(&self) -> &M::State {
        &self.state
    }

    /// The model, and the state that it has reached.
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
        integrate(&mut self.model, &mut *self.stepper, &mut self.state, steps, |_, _, _| Ok(()))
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
