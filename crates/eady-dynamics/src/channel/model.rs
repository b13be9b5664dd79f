//! The channel as a model that steppers advance.

use eady_grid::Grid;

use super::basic::Basic;
use super::kernels::balanced::Balanced;
use super::kernels::inverter::Inverter;
use super::kernels::primitive::Primitive;
use super::{ChannelBuilder, Equations, Regularized, State, Variable};
use crate::c_grid::block::Point;
use crate::c_grid::forcing::Forcing;
use crate::c_grid::mesh::Mesh;
use crate::c_grid::process::Process;
use crate::model::BLOWN_UP;
use crate::{AdamsBashforth3, Model, ModelError, StateVector};

/// The channel model, whose equations are in [the module's documentation](super).
///
/// The model holds working memory, so even its diagnostics take `&mut self`.
#[doc(alias = "BEDYMO", alias = "QG", alias = "SG", alias = "PE", alias = "dynamical core")]
#[derive(Debug, Clone)]
pub struct Channel {
    pub(super) equations: Equations,
    pub(super) mesh: Mesh,
    pub(super) basic: Basic,
    pub(super) forcing: Forcing,
    pub(super) core: Core,
    /// The strain rate, in s⁻¹, and the duration of the strain, in s.
    pub(super) strain: [f64; 2],
    pub(super) time_step: f64,
    pub(super) buoyancy_per_kelvin: f64,
    pub(super) zeros: State,
}

#[derive(Debug, Clone)]
pub(super) enum Core {
    Balanced(Box<Balanced>),
    Primitive(Box<Primitive>),
}

impl Core {
    pub(super) fn inverter(&mut self) -> &mut Inverter {
        match self {
            Self::Balanced(core) => &mut core.inverter,
            Self::Primitive(core) => &mut core.top.inverter,
        }
    }

    /// Returns the wind at a centre for the state that was last set. In QG and SG it is the
    /// geostrophic wind.
    pub(super) fn wind(&self, mesh: &Mesh, p: Point) -> [f64; 2] {
        match self {
            Self::Balanced(core) => core.wind(mesh, p),
            Self::Primitive(core) => core.flow.wind(mesh, p),
        }
    }
}

impl Channel {
    /// Starts building a model on a [`Grid::channel`] or a [`Grid::periodic`], with that grid's
    /// f-plane or beta-plane. A grid with one periodic row gives a vertical slice in `x` and `z`.
    pub fn builder<'a>(grid: &Grid, equations: Equations) -> ChannelBuilder<'a> {
        ChannelBuilder::new(grid, equations)
    }

    /// Returns the grid of the cell centres. Its levels are their heights, from the ground up.
    pub fn grid(&self) -> &Grid {
        &self.mesh.grid
    }

    /// Returns the set of equations that the model solves.
    pub fn equations(&self) -> Equations {
        self.equations
    }

    /// Returns the time step for which the model was built, in s. The lid of the primitive
    /// equations depends on it, so any other stepper must use the same step.
    pub fn time_step(&self) -> f64 {
        self.time_step
    }

    /// Returns the time scheme for which the model was built, with its time step.
    pub fn stepper(&self) -> AdamsBashforth3<State> {
        AdamsBashforth3::new(self.time_step).expect("the step was checked")
    }

    /// Returns the basic flow, with no perturbation. Over terrain, start from a
    /// [balanced state](Self::balanced_state) instead.
    pub fn undisturbed(&self) -> State {
        self.zeros.clone()
    }

    /// Tells where [regularization](ChannelBuilder::with_regularization) acted when the last
    /// tendency or diagnostic was computed. It returns `None` if no cell was changed.
    pub fn regularized(&self) -> Option<Regularized> {
        let Core::Balanced(core) = &self.core else { return None };
        core.inverse_stability.as_ref()?.regularized
    }

    /// Returns the number of iterations of the last elliptic solve, or zero if the solve was
    /// direct.
    pub fn cycles(&self) -> usize {
        match &self.core {
            Core::Balanced(core) => core.inverter.iterations,
            Core::Primitive(core) => core.top.inverter.iterations,
        }
    }

    fn check(&self, state: &State) -> Result<(), ModelError> {
        match state.has_shape_of(&self.zeros) {
            true => Ok(()),
            false => Err(ModelError::Setting("the state belongs to a channel with another grid, or other equations, lid or ocean".to_owned())),
        }
    }

    fn set_time(&mut self, time: f64) -> Result<(), ModelError> {
        let [rate, duration] = self.strain;
        if rate != 0.0 {
            if !(0.0..=duration + self.time_step).contains(&time) {
                return Err(ModelError::Setting(format!(
                    "the strain lasts from 0 to {duration} s, and the time is {time} s"
                )));
            }
            self.mesh.set_strain(rate * time);
        }
        Ok(())
    }

    /// Checks a state and passes it to the kernels, which compute the fields that follow from it.
    pub(super) fn set_state(
        &mut self,
        time: f64,
        state: &State,
        is_gradient_wanted: bool,
    ) -> Result<(), ModelError> {
        self.check(state)?;
        self.set_time(time)?;
        match &mut self.core {
            Core::Balanced(core) => {
                core.set_state(&self.mesh, &self.basic, time, &state.blocks[0], is_gradient_wanted)?
            }
            Core::Primitive(core) => {
                core.flow.set_state(&self.mesh, self.basic.background(), state)
            }
        }
        Ok(())
    }

    /// Writes the sum of the terms in `range` into `tendency`.
    pub(super) fn evaluate(
        &mut self,
        range: std::ops::Range<usize>,
        time: f64,
        state: &State,
        tendency: &mut State,
    ) -> Result<(), ModelError> {
        self.check(tendency)?;
        self.check(state)?;
        // Only diagnostics, a free lid, an ocean and diffusion need the flow of the primitive
        // equations on the whole mesh at once.
        let has_full_flow = self.equations != Equations::Primitive
            || self.core.inverter().is_strict
            || state.variables().len() > 3
            || self.forcing.diffuses(range.clone());
        if has_full_flow {
            let is_forced = self.forcing.processes[range.clone()] != [Process::Dynamics];
            let is_strict = self.core.inverter().is_strict;
            self.set_state(time, state, is_forced || is_strict)?
        } else {
            self.set_time(time)?
        }
        let Self { mesh, basic, forcing, core, .. } = self;
        let sea = state.block(Variable::SeaTemperature);
        match core {
            Core::Balanced(core) => {
                forcing.prepare(mesh, range.clone(), core.forced(basic), sea);
                core.tendency(
                    mesh,
                    basic,
                    Some(forcing),
                    &forcing.processes[range.clone()],
                    &mut tendency.blocks[0],
                )?;
            }
            Core::Primitive(core) => {
                forcing.prepare(mesh, range.clone(), core.forced(basic), sea);
                core.tendency(
                    mesh,
                    basic,
                    forcing,
                    &forcing.processes[range.clone()],
                    (state, has_full_flow),
                    tendency,
                )?;
            }
        }
        if let (Some(ocean), Some(sea), Some(rate)) =
            (&forcing.ocean, sea, tendency.block_mut(Variable::SeaTemperature))
        {
            ocean.tendency(mesh, &forcing.processes[range], &|p| core.wind(mesh, p), sea, rate);
        }
        Ok(())
    }
}

/// The channel splits its tendency in two ways. In both, a forcing appears only if it is set.
///
/// [`budget`](Model::budget) gives `dynamics`, followed by `friction`, `relaxation`, `sponge`,
/// `viscosity`, `hyperdiffusion`, `heating`, `surface heat flux` and `ocean heat transport`. Each
/// term includes the circulation or the lid pressure that it forces.
///
/// [`physical_terms`](Model::physical_terms) gives the same forcings, and replaces `dynamics` by
/// these terms:
///
/// - The primitive equations have `horizontal advection`, `vertical advection`, `Coriolis`,
///   `pressure gradient`, `basic-state pressure gradient`, `lid pressure` and `adiabatic warming`.
///   A free lid adds `mass convergence`. Here `lid pressure` holds the lid's whole response, so the
///   forcings do not include it.
/// - QG and SG have `vorticity advection`, `temperature advection` and
///   `flow against terrain and walls`. A beta-plane adds `planetary vorticity advection`.
/// - A strain adds `strain` to any of the three.
impl Model for Channel {
    type State = State;

    fn term_count(&self) -> usize {
        self.forcing.processes.len()
    }

    fn term_name(&self, index: usize) -> Option<&str> {
        self.forcing.processes.get(index).copied().map(Process::name)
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
            self.evaluate(index..index + 1, time, state, &mut term)?;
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
        self.evaluate(0..self.term_count(), time, state, tendency)
    }

    fn physical_terms(
        &mut self,
        time: f64,
        state: &State,
    ) -> Result<Vec<(String, State)>, ModelError> {
        Ok(self.plain_terms(time, state)?.states(&self.zeros))
    }

    fn blown_up_field(&self, state: &State) -> Option<&'static str> {
        state.variable_beyond(BLOWN_UP).map(Variable::name)
    }
}
