//! The model, its states and its terms.

use std::sync::Arc;

use eady_grid::internal::{non_negative, positive};
use eady_grid::{Field, Grid};
use eady_spectral::{Coefficients, Harmonics};
use ndarray::{Array2, Ix2, Ix3};

use super::kernels::explicit::Explicit;
use super::kernels::implicit::Linear;
use super::kernels::split::SplitDamping;
use super::setting::Setting;
use super::{PrimitiveEquationsBuilder, SigmaLayers};
use crate::model::BLOWN_UP;
use crate::noise::Noise;
use crate::sphere::{Process, State};
use crate::{Implicit, Model, ModelError, Split, StateVector};

/// No wind in an atmosphere that these equations describe comes near this many times `√(R T)`.
const ABSURD_WIND: f64 = 3.0;

/// The dry hydrostatic equations on the sphere, in vorticity, divergence, temperature and `ln p_s` on sigma levels.
///
/// Products are formed on a Gaussian grid. Gravity waves and linear damping are the implicit part, so step it with
/// [`Leapfrog`](crate::Leapfrog) or [`AdamsBashforth3`](crate::AdamsBashforth3). Unforced, its vertical differences
/// conserve mass, energy and angular momentum. Hoskins and Simmons (1975), Q. J. R. Meteorol. Soc. 101, 637–655;
/// Frisius et al. (1998), equations 1 to 8; `docs/theory/primitive-equations.md`.
///
/// ```
/// use eady_dynamics::sphere::PrimitiveEquations;
/// use eady_dynamics::{Leapfrog, integrate};
///
/// // The angle from the summit along a great circle has no seam at 0°E.
/// let angle = |lon: f64, lat: f64| (lat.sin() * 0.7f64.sin() + lat.cos() * 0.7f64.cos() * (lon - 1.0).cos()).min(1.0).acos();
/// let mountain = move |lon, lat| 2000.0 * (-8.0 * angle(lon, lat).powi(2)).exp();
/// let mut model = PrimitiveEquations::builder(21, 5).with_terrain_function(mountain).build()?;
/// let mut state = model.rest(|_| 250.0)?;
/// integrate(&mut model, &mut Leapfrog::new(3600.0, 0.02)?, &mut state, 24, |_, _, _| Ok(()))?;
/// assert!(model.fields(&state)?.u.values().iter().all(|u| u.abs() < 1e-9));
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[derive(Debug, Clone)]
pub struct PrimitiveEquations {
    pub(super) setting: Setting,
    pub(super) processes: Vec<Arc<dyn Process>>,
    pub(super) explicit: Explicit,
    pub(super) linear: Linear,
    pub(super) split: Option<SplitDamping>,
    pub(super) spare: State,
}

impl PrimitiveEquations {
    /// Starts the settings of a model with a triangular truncation and equal layers.
    pub fn builder(truncation: usize, layers: usize) -> PrimitiveEquationsBuilder {
        PrimitiveEquationsBuilder::new(truncation, layers)
    }

    /// Its Gaussian grid with its sigma levels. It is global even if the model is hemispheric.
    pub fn grid(&self) -> &Grid {
        self.setting.grid()
    }

    /// The transform between that grid and its state.
    pub fn harmonics(&self) -> &Harmonics {
        &self.setting.harmonics
    }

    /// Its layers.
    pub fn layers(&self) -> &SigmaLayers {
        &self.setting.layers
    }

    /// Still air with a temperature in K that depends on `σ`. The surface pressure is `p₀` at height zero, and falls
    /// over mountains as in air of the lowest level's temperature: an exact balance if all levels have that.
    pub fn rest(&self, temperature: impl Fn(f64) -> f64) -> Result<State, ModelError> {
        let (mut state, mut lowest) = (self.setting.zeros()?, 0.0);
        for (level, layer) in self.setting.layers.0.iter().enumerate() {
            lowest = positive("the temperature", temperature(layer.sigma))?;
            state.temperature.set(level, 0, 0, lowest.into())?;
        }
        let scale = -1.0 / (self.grid().planet().gas_constant() * lowest);
        state.log_surface_pressure.combine(0.0, scale, &self.explicit.steady.geopotential)?;
        Ok(state)
    }

    /// The state nearest to a wind in m s⁻¹, a temperature in K and a surface pressure in Pa on its [grid](Self::grid).
    pub fn state_of(
        &self,
        u: &impl Field<f64, Ix3>,
        v: &impl Field<f64, Ix3>,
        temperature: &impl Field<f64, Ix3>,
        surface_pressure: &impl Field<f64, Ix2>,
    ) -> Result<State, ModelError> {
        let setting = &self.setting;
        [u.grid(), temperature.grid()]
            .into_iter()
            .try_for_each(|grid| self.grid().check_same(grid))?;
        temperature
            .values()
            .iter()
            .try_for_each(|&value| positive("the temperature", value).map(drop))?;
        surface_pressure
            .values()
            .iter()
            .try_for_each(|&value| positive("the surface pressure", value).map(drop))?;
        let [vorticity, divergence] = setting.curl_and_divergence_of(u, v)?;
        let reference = self.grid().planet().reference_pressure();
        Ok(State {
            vorticity,
            divergence,
            temperature: setting.scalar_of(temperature)?,
            log_surface_pressure: setting
                .scalar_of(&surface_pressure.view().map(|pressure| (pressure / reference).ln()))?,
        })
    }

    /// Adds noise to `ln p_s`, with this root mean square and no mean. The same seed gives the same noise.
    pub fn perturb(&self, state: &mut State, size: f64, seed: u64) -> Result<(), ModelError> {
        self.check(state)?;
        let (target, mut noise) = (&mut state.log_surface_pressure, Noise::new(seed));
        let values = Array2::from_shape_fn(target.to_orthonormal().raw_dim(), |(_, index)| {
            if index == 0 { 0.0 } else { noise.next() }
        });
        let scale = non_negative("the size of the noise", size)? / values.pow2().sum().sqrt();
        Ok(target.combine(
            1.0,
            scale,
            &Coefficients::from_orthonormal(target.truncation(), target.symmetry(), &values)?,
        )?)
    }

    /// The whole rate of change of a state, the implicit and the split part included. That of one process is the difference between
    /// models with it and without it.
    pub fn whole_tendency(&mut self, time: f64, state: &State) -> Result<State, ModelError> {
        let mut tendency = self.setting.zeros()?;
        self.tendency(time, state, &mut tendency)?;
        self.add_applied(1.0, state, &mut tendency)?;
        if let Some(split) = &self.split {
            // The step is linear in its length, and a long one keeps the digits.
            let mut advanced = state.clone();
            split.apply(1e6, &mut advanced);
            advanced.add_scaled(-1.0, state);
            tendency.add_scaled(1e-6, &advanced);
        }
        Ok(tendency)
    }

    pub(super) fn check(&self, state: &State) -> Result<(), ModelError> {
        let misfit = || ModelError::Setting("the state belongs to another model".to_owned());
        state.has_shape_of(&self.spare).then_some(()).ok_or_else(misfit)
    }
}

impl Model for PrimitiveEquations {
    type State = State;

    fn term_count(&self) -> usize {
        1
    }

    fn term_name(&self, index: usize) -> Option<&str> {
        (index == 0).then_some("dynamics and forcing")
    }

    fn add_term(
        &mut self,
        index: usize,
        time: f64,
        state: &State,
        tendency: &mut State,
    ) -> Result<(), ModelError> {
        self.check(state).and(self.check(tendency))?;
        if index == 0 {
            self.explicit.evaluate(&self.setting, &self.processes, time, state, &mut self.spare);
            tendency.add_scaled(1.0, &self.spare);
        }
        Ok(())
    }

    fn tendency(
        &mut self,
        time: f64,
        state: &State,
        tendency: &mut State,
    ) -> Result<(), ModelError> {
        self.check(state).and(self.check(tendency))?;
        self.explicit.evaluate(&self.setting, &self.processes, time, state, tendency);
        Ok(())
    }

    fn implicit(&mut self) -> Option<&mut dyn Implicit<State>> {
        Some(self)
    }

    fn split(&mut self) -> Option<&mut dyn Split<State>> {
        if self.split.is_some() { Some(self) } else { None }
    }

    fn physical_terms(
        &mut self,
        time: f64,
        state: &State,
    ) -> Result<Vec<(String, State)>, ModelError> {
        self.terms_as_states(time, state)
    }

    fn blown_up_field(&self, state: &State) -> Option<&'static str> {
        let (extremes, planet) = (self.explicit.extremes(), self.grid().planet());
        let limit =
            ABSURD_WIND * (planet.gas_constant() * self.setting.reference_temperature).sqrt();
        let faults = [
            ("wind", extremes.speed_squared > limit * limit),
            ("temperature", extremes.coldest <= 0.0 || !state.temperature.is_within(BLOWN_UP)),
            ("vorticity", !state.vorticity.is_within(BLOWN_UP)),
            ("divergence", !state.divergence.is_within(BLOWN_UP)),
            ("surface pressure", !state.log_surface_pressure.is_within(20.0)),
        ];
        faults.into_iter().find(|(_, is_faulty)| *is_faulty).map(|(field, _)| field)
    }

    fn advective_frequency(&self) -> Option<f64> {
        let wavenumber = self.harmonics().truncation() as f64 / self.grid().planet().radius();
        Some(self.explicit.extremes().speed_squared.sqrt() * wavenumber)
    }
}

impl Implicit<State> for PrimitiveEquations {
    fn add_applied(
        &mut self,
        factor: f64,
        state: &State,
        sum: &mut State,
    ) -> Result<(), ModelError> {
        self.check(state).and(self.check(sum))?;
        self.linear.add_applied(&self.setting, factor, state, sum);
        Ok(())
    }

    fn solve(&mut self, factor: f64, state: &mut State) -> Result<(), ModelError> {
        self.check(state)?;
        self.linear.solve(
            &self.setting,
            non_negative("the factor of an implicit step", factor)?,
            state,
        );
        Ok(())
    }
}

impl Split<State> for PrimitiveEquations {
    fn advance(&mut self, interval: f64, state: &mut State) -> Result<(), ModelError> {
        self.check(state)?;
        self.split.iter().for_each(|split| split.apply(interval, state));
        Ok(())
    }
}
