//! The terrain-following model as steppers see it.

use std::ops::Range;

use eady_grid::{Grid, OwnedField};
use ndarray::Ix2;

use super::kernels::barotropic::{Accuracy, Barotropic, divergence_relaxation_rate};
use super::kernels::leapfrog::finish_step;
use super::kernels::tendency::Kernel;
use super::{State, Variable, ZetaBuilder};
use crate::c_grid::kernels::flow::Window;
use crate::c_grid::process::Process;
use crate::model::{BLOWN_UP, Leap};
use crate::{Leapfrog, Model, ModelError, StateVector};

/// The terrain-following model, whose equations are in [the module's documentation](super).
///
/// The model holds working memory, so even its diagnostics take `&mut self`.
#[doc(alias = "ZETA", alias = "terrain-following coordinate", alias = "dynamical core")]
#[derive(Debug, Clone)]
pub struct Zeta {
    pub(super) grid: Grid,
    pub(super) terrain: OwnedField<f64, Ix2>,
    pub(super) kernel: Kernel,
    pub(super) barotropic: Barotropic,
    pub(super) windows: Vec<Window>,
    pub(super) reference_temperature: f64,
    pub(super) lid_density: f64,
    pub(super) time_step: f64,
    pub(super) stepper: Leapfrog<State>,
    pub(super) undisturbed: State,
}

impl Zeta {
    /// Starts building a model on a [`Grid::channel`], with that grid's f-plane or beta-plane.
    pub fn builder<'a>(grid: &Grid) -> ZetaBuilder<'a> {
        ZetaBuilder::new(grid)
    }

    /// Returns the grid of the cell centres, from the ground up. The value of each level is its
    /// height over flat ground, in m.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// Returns the height of the ground, in m.
    #[doc(alias = "orography", alias = "topography")]
    pub fn terrain(&self) -> &OwnedField<f64, Ix2> {
        &self.terrain
    }

    /// Returns the time step for which the model was built, in s.
    pub fn time_step(&self) -> f64 {
        self.time_step
    }

    /// Returns the time scheme for which the model was built, with its time step and filter.
    pub fn stepper(&self) -> Leapfrog<State> {
        self.stepper.clone()
    }

    /// Returns the basic flow, plus the smallest wind that carries it over and round the terrain.
    /// The isentropes of this state intersect the slopes.
    pub fn undisturbed(&self) -> State {
        self.undisturbed.clone()
    }

    /// Returns the number of multigrid cycles of the last solve.
    pub fn cycles(&self) -> usize {
        self.barotropic.cycles
    }

    pub(super) fn check(&self, state: &State) -> Result<(), ModelError> {
        match state.has_shape_of(&self.undisturbed) {
            true => Ok(()),
            false => Err(ModelError::Setting(
                "the state belongs to a model with another grid or other variables".to_owned(),
            )),
        }
    }

    /// Writes the sum of the terms in `range` into `tendency`. Damping acts on the second of the
    /// two states.
    pub(super) fn evaluate(
        &mut self,
        range: Range<usize>,
        time: f64,
        states: [&State; 2],
        accuracy: Accuracy,
        tendency: &mut State,
    ) -> Result<(), ModelError> {
        [states[0], states[1], tendency].into_iter().try_for_each(|state| self.check(state))?;
        let Self { kernel, barotropic, windows, time_step, .. } = self;
        let processes = &kernel.forcing.processes[range];
        kernel.write(processes, time, states, tendency, &mut barotropic.columns, windows);
        let has_dynamics = processes.contains(&Process::Dynamics);
        let rate = if has_dynamics { divergence_relaxation_rate(*time_step) } else { 0.0 };
        barotropic.correct(&kernel.mesh, rate, accuracy, tendency)
    }

    fn leap(
        &mut self,
        step: Leap,
        [state, earlier, tendency]: [&mut State; 3],
    ) -> Result<bool, ModelError> {
        [&*state, earlier, tendency].into_iter().try_for_each(|state| self.check(state))?;
        let Self { kernel, barotropic, windows, time_step, .. } = self;
        let processes = &kernel.forcing.processes;
        kernel.write(
            processes,
            step.time,
            [state, earlier],
            tendency,
            &mut barotropic.columns,
            windows,
        );
        barotropic.balance(&kernel.mesh, divergence_relaxation_rate(*time_step), Accuracy::Step)?;
        Ok(finish_step(&kernel.mesh, barotropic, step, [state, earlier], tendency))
    }
}

/// The model splits its tendency in two ways. In both, a forcing appears only if it is set.
///
/// [`budget`](Model::budget) gives `dynamics`, followed by `friction`, `relaxation`, `sponge`,
/// `heating` and `diffusion`. Each term includes the lid pressure that it forces.
///
/// [`physical_terms`](Model::physical_terms) gives the same forcings, and replaces `dynamics` by
/// `horizontal advection`, `vertical advection`, `Coriolis`, `pressure gradient`,
/// `slope of the levels`, `basic-state pressure gradient` and `lid pressure`. The last holds the
/// lid's whole response, so the forcings do not include it. The forcing by a wave in the sponge is
/// the separate term `inflow`.
impl Model for Zeta {
    type State = State;

    fn term_count(&self) -> usize {
        self.kernel.forcing.processes.len()
    }

    fn term_name(&self, index: usize) -> Option<&str> {
        self.kernel.forcing.processes.get(index).copied().map(Process::name)
    }

    fn add_term(
        &mut self,
        index: usize,
        time: f64,
        state: &State,
        tendency: &mut State,
    ) -> Result<(), ModelError> {
        self.check(tendency)?;
        if index < self.term_count() {
            let mut term = self.undisturbed();
            self.evaluate(index..index + 1, time, [state; 2], Accuracy::Diagnosis, &mut term)?;
            tendency.add_scaled(1.0, &term);
        }
        Ok(())
    }

    fn tendency(
        &mut self,
        time: f64,
        state: &State,
        tendency: &mut State,
    ) -> Result<(), ModelError> {
        self.evaluate(0..self.term_count(), time, [state; 2], Accuracy::Step, tendency)
    }

    fn lagged_tendency(
        &mut self,
        time: f64,
        state: &State,
        earlier: &State,
        tendency: &mut State,
    ) -> Result<(), ModelError> {
        self.evaluate(0..self.term_count(), time, [state, earlier], Accuracy::Step, tendency)
    }

    fn leapfrog_step(
        &mut self,
        step: Leap,
        states: [&mut State; 3],
    ) -> Option<Result<bool, ModelError>> {
        Some(self.leap(step, states))
    }

    fn physical_terms(
        &mut self,
        time: f64,
        state: &State,
    ) -> Result<Vec<(String, State)>, ModelError> {
        let mut zeros = self.undisturbed();
        zeros.set_zero();
        Ok(self.plain_terms(time, state)?.states(&zeros))
    }

    fn blown_up_field(&self, state: &State) -> Option<&'static str> {
        state.variable_beyond(BLOWN_UP).map(Variable::name)
    }
}
