//! The primitive equations on levels that follow the terrain: the ZETA model of Orlanski and Gross (1994).
//!
//! The levels are evenly spaced in `Z = exp(−ε (z − h)/(H − h))`, between the ground `h(x, y)` and a rigid lid `H`. With
//! `m = ρ₀ |∂z/∂Z|`, `φ = p′/ρ₀`, `b = g (θ − Θ₀)/Θ₀ = ∂φ/∂z`, and gradients along a level,
//!
//! ```text
//! ∂(m v)/∂t + ∇·(m v v) + ∂(m Ż v)/∂Z + m f k×v = m (−∇φ + b ∇z) + ∇·(m μ ∇v′)
//! ∂(m b)/∂t + ∇·(m v b) + ∂(m Ż b)/∂Z = ∇·(m μ ∇b′)
//! ∇·(m v) + ∂(m Ż)/∂Z = 0
//! ```
//!
//! A prime is the departure from a steady zonal flow, and those departures are the [`State`]. J. Atmos. Sci. 51, 589–611,
//! with the corrections in `docs/theory/zeta.md`.
//!
//! ```
//! use eady_dynamics::zeta::{Ridge, Zeta};
//!
//! let grid = eady_grid::Grid::channel([32, 17], [3200e3, 1600e3])?.with_f_plane(1e-4)?;
//! let mountain = Ridge::new(1000.0, [1600e3, 800e3], 300e3)?.with_plateau(0.0)?.on(&grid);
//! let mut model = Zeta::builder(&grid).with_wind(|_, _| 10.0).with_terrain(&mountain).build()?;
//! let (mut state, mut stepper) = (model.undisturbed(), model.stepper());
//! let steps = (6.0 * 3600.0 / model.time_step()) as u64;
//! eady_dynamics::integrate(&mut model, &mut stepper, &mut state, steps, |_, _, _| Ok(()))?;
//! let fields = model.fields(6.0 * 3600.0, &state)?;
//! assert!(fields.vorticity[[0, 8, 15]] < -1e-5); // the mountain's anticyclone
//! # Ok::<(), eady_dynamics::ModelError>(())
//! ```

mod barotropic;
mod basic;
mod builder;
mod fields;
mod inflow;
mod initial;
mod integrals;
mod set_ups;
mod terms;
mod time_step;
mod waves;

use std::ops::Range;

use eady_grid::{Grid, OwnedField};
use ndarray::Ix2;

use self::barotropic::{Accuracy, Barotropic};
pub use self::builder::ZetaBuilder;
pub use self::fields::Fields;
pub use self::integrals::Integrals;
pub use self::set_ups::{ColdFront, Jet, Ridge};
use self::terms::Terms;
use crate::channel::flow::Window;
use crate::channel::forcing::Process;
pub use crate::channel::{State, Variable};
use crate::model::BLOWN_UP;
use crate::{Leapfrog, Model, ModelError, StateVector};

/// The model of [this module](self). It holds working memory, so even its diagnostics take `&mut`.
#[derive(Debug, Clone)]
pub struct Zeta {
    grid: Grid,
    terrain: OwnedField<f64, Ix2>,
    terms: Terms,
    barotropic: Barotropic,
    windows: Vec<Window>,
    reference_temperature: f64,
    lid_density: f64,
    time_step: f64,
    stepper: Leapfrog<State>,
    undisturbed: State,
}

impl Zeta {
    /// Starts the settings of a model on a [`Grid::channel`], with its f- or beta-plane.
    pub fn builder<'a>(grid: &Grid) -> ZetaBuilder<'a> {
        ZetaBuilder::new(grid)
    }

    /// The centres of the cells, from the ground up. The value of each level is its height over flat ground, in m.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The height of the ground, in m.
    pub fn terrain(&self) -> &OwnedField<f64, Ix2> {
        &self.terrain
    }

    /// The step for which it was built, in s.
    pub fn time_step(&self) -> f64 {
        self.time_step
    }

    /// The scheme for which it was built.
    pub fn stepper(&self) -> Leapfrog<State> {
        self.stepper.clone()
    }

    /// The basic flow, and the least wind that takes it over and round the terrain. Its isentropes run into the slopes.
    pub fn undisturbed(&self) -> State {
        self.undisturbed.clone()
    }

    /// The multigrid cycles of the last solve.
    pub fn cycles(&self) -> usize {
        self.barotropic.cycles
    }

    fn check(&self, state: &State) -> Result<(), ModelError> {
        match state.has_shape_of(&self.undisturbed) {
            true => Ok(()),
            false => Err(ModelError::Setting(
                "the state belongs to a model with another grid or other variables".to_owned(),
            )),
        }
    }

    /// The sum of the terms in `range`. Damping acts on the second state.
    fn evaluate(
        &mut self,
        range: Range<usize>,
        time: f64,
        states: [&State; 2],
        accuracy: Accuracy,
        tendency: &mut State,
    ) -> Result<(), ModelError> {
        [states[0], states[1], tendency].into_iter().try_for_each(|state| self.check(state))?;
        let Self { terms, barotropic, windows, time_step, .. } = self;
        let processes = &terms.forcing.processes[range];
        terms.write(processes, time, states, tendency, &mut barotropic.columns, windows);
        // Only rounding and a user's own terms leave any divergence to take away.
        let rate = if processes.contains(&Process::Dynamics) { 0.25 / *time_step } else { 0.0 };
        barotropic.correct(&terms.mesh, rate, accuracy, tendency)
    }
}

/// The terms are `dynamics`, then those that are set of `friction`, `relaxation`, `sponge`, `heating` and `diffusion`.
/// Each comes with the pressure on the lid that it forces.
impl Model for Zeta {
    type State = State;

    fn term_count(&self) -> usize {
        self.terms.forcing.processes.len()
    }

    fn term_name(&self, index: usize) -> Option<&str> {
        self.terms.forcing.processes.get(index).copied().map(Process::name)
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

    fn blown_up_field(&self, state: &State) -> Option<&'static str> {
        state.variable_beyond(BLOWN_UP).map(Variable::name)
    }
}
