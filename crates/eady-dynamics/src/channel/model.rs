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

/// The model of [this module](super). It holds working memory, so even its diagnostics take `&mut`.
#[derive(Debug, Clone)]
pub struct Channel {
    pub(super) equations: Equations,
    pub(super) mesh: Mesh,
    pub(super) basic: Basic,
    pub(super) forcing: Forcing,
    pub(super) core: Core,
    /// The rate and the duration.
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

    /// The primitive or the geostrophic wind at a centre, of the state that was loaded.
    pub(super) fn wind(&self, mesh: &Mesh, p: Point) -> [f64; 2] {
        match self {
            Self::Balanced(core) => core.wind(mesh, p),
            Self::Primitive(core) => core.flow.wind(mesh, p),
        }
    }
}

impl Channel {
    /// Starts the settings of a model on a [`Grid::channel`] or a [`Grid::periodic`], with its f- or beta-plane. One
    /// periodic row gives a slice in `x` and `z`.
    pub fn builder<'a>(grid: &Grid, equations: Equations) -> ChannelBuilder<'a> {
        ChannelBuilder::new(grid, equations)
    }

    /// The centres of the cells, with their heights from the ground up.
    pub fn grid(&self) -> &Grid {
        &self.mesh.grid
    }

    /// Its approximation.
    pub fn equations(&self) -> Equations {
        self.equations
    }

    /// The step for which it was built, in s. The top of the primitive equations needs any other stepper to keep to it.
    pub fn time_step(&self) -> f64 {
        self.time_step
    }

    /// The scheme for which it was built.
    pub fn stepper(&self) -> AdamsBashforth3<State> {
        AdamsBashforth3::new(self.time_step).expect("the step was checked")
    }

    /// The basic flow, with no departure. Over terrain, start from a [balanced state](Self::balanced_state) instead.
    pub fn undisturbed(&self) -> State {
        self.zeros.clone()
    }

    /// Where [regularization](ChannelBuilder::with_regularization) acted in the last tendency or diagnosis, if anywhere.
    pub fn regularized(&self) -> Option<Regularized> {
        let Core::Balanced(core) = &self.core else { return None };
        core.inverse_stability.as_ref()?.regularized
    }

    /// The cycles of the last solve, or zero if it was direct.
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

    /// Hands a state to the core.
    pub(super) fn load(
        &mut self,
        time: f64,
        state: &State,
        is_gradient_wanted: bool,
    ) -> Result<(), ModelError> {
        self.check(state)?;
        self.set_time(time)?;
        match &mut self.core {
            Core::Balanced(core) => {
                core.load(&self.mesh, &self.basic, time, &state.blocks[0], is_gradient_wanted)?
            }
            Core::Primitive(core) => core.flow.load(&self.mesh, self.basic.background(), state),
        }
        Ok(())
    }

    /// The sum of the terms in `range`.
    pub(super) fn evaluate(
        &mut self,
        range: std::ops::Range<usize>,
        time: f64,
        state: &State,
        tendency: &mut State,
    ) -> Result<(), ModelError> {
        self.check(tendency)?;
        self.check(state)?;
        // Only diagnoses, a free lid, an ocean and diffusion need the whole flow of the primitive equations at once.
        let is_loaded = self.equations != Equations::Primitive
            || self.core.inverter().is_strict
            || state.variables().len() > 3
            || self.forcing.diffuses(range.clone());
        if is_loaded {
            let is_forced = self.forcing.processes[range.clone()] != [Process::Dynamics];
            let is_strict = self.core.inverter().is_strict;
            self.load(time, state, is_forced || is_strict)?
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
                    (state, is_loaded),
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

/// The terms are `dynamics`, then those that are set of `friction`, `relaxation`, `sponge`, `viscosity`,
/// `hyperdiffusion`, `heating`, `surface heat flux` and `ocean heat transport`. Each comes with the circulation, or the
/// pressure on the lid, that it forces.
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
