//! The global model, its states and its terms.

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

/// A wind counts as blown up beyond this many times `√(R T₀)`. No atmosphere that these equations
/// describe comes near it.
const ABSURD_WIND: f64 = 3.0;

/// The dry hydrostatic primitive equations on the sphere, in vorticity, divergence, temperature and
/// `ln p_s` on sigma levels.
///
/// The model is spectral, and forms products on a Gaussian grid. Gravity waves and linear damping
/// are its implicit part, so step it with [`Leapfrog`](crate::Leapfrog) or
/// [`AdamsBashforth3`](crate::AdamsBashforth3). Without forcing, its vertical differences conserve
/// mass, energy and angular momentum.
///
/// It follows Hoskins and Simmons (1975), Q. J. R. Meteorol. Soc. 101, 637–655, and equations 1 to
/// 8 of Frisius et al. (1998). The equations are written out term by term in this crate's source
/// file `src/sphere/primitive/equations.rs`, and `docs/theory/primitive-equations.md` derives them.
/// [`Model::physical_terms`] evaluates those terms for any state.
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
#[doc(
    alias = "dynamical core",
    alias = "PUMA",
    alias = "GCM",
    alias = "PE",
    alias = "spectral model"
)]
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
    /// Starts building a model with this triangular truncation and this number of equal layers.
    pub fn builder(truncation: usize, layers: usize) -> PrimitiveEquationsBuilder {
        PrimitiveEquationsBuilder::new(truncation, layers)
    }

    /// Returns the Gaussian grid with its sigma levels. The grid is global even if the model is
    /// hemispheric.
    pub fn grid(&self) -> &Grid {
        self.setting.grid()
    }

    /// Returns the spherical-harmonic transform between the model's grid and its state.
    pub fn harmonics(&self) -> &Harmonics {
        &self.setting.harmonics
    }

    /// Returns the sigma layers.
    pub fn layers(&self) -> &SigmaLayers {
        &self.setting.layers
    }

    /// Returns a state at rest whose temperature, in K, is a function of `σ`.
    ///
    /// The surface pressure is `p₀` at height zero. Over mountains it falls as it would in air at
    /// the temperature of the lowest level. The balance is exact if the air is isothermal.
    ///
    /// # Errors
    ///
    /// Fails if the temperature on any level is not positive and finite.
    pub fn rest(&self, temperature: impl Fn(f64) -> f64) -> Result<State, ModelError> {
        let mut state = self.setting.zeros()?;
        let mut lowest = 0.0;
        for (level, layer) in self.setting.layers.0.iter().enumerate() {
            lowest = positive("the temperature", temperature(layer.sigma))?;
            state.temperature.set(level, 0, 0, lowest.into())?;
        }
        let scale = -1.0 / (self.grid().planet().gas_constant() * lowest);
        state.log_surface_pressure.combine(0.0, scale, &self.explicit.steady.geopotential)?;
        Ok(state)
    }

    /// Returns the state nearest to some fields on the model's [grid](Self::grid). The wind is in m
    /// s⁻¹, the temperature in K, and the surface pressure in Pa.
    ///
    /// # Errors
    ///
    /// Fails if a field is on another grid or is not finite, or if a temperature or a surface
    /// pressure is not positive.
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

    /// Adds noise to `ln p_s`, with a mean of zero and the root mean square `size`. The same seed
    /// gives the same noise.
    ///
    /// # Errors
    ///
    /// Fails if the state belongs to another model, or if `size` is negative or not finite.
    pub fn perturb(&self, state: &mut State, size: f64, seed: u64) -> Result<(), ModelError> {
        self.check(state)?;
        let target = &mut state.log_surface_pressure;
        let mut noise = Noise::new(seed);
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

    /// Returns the whole tendency of a state at `time`, in s, including the implicit and the split
    /// part.
    ///
    /// [`physical_terms`](Model::physical_terms) splits it into its terms and processes.
    ///
    /// # Errors
    ///
    /// Fails if the state belongs to a model with another truncation, number of layers or symmetry.
    pub fn whole_tendency(&mut self, time: f64, state: &State) -> Result<State, ModelError> {
        let mut tendency = self.setting.zeros()?;
        self.tendency(time, state, &mut tendency)?;
        self.add_applied(1.0, state, &mut tendency)?;
        if let Some(split) = &self.split {
            // The step is linear in its length, and a long one loses fewer digits in the
            // subtraction.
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

/// [`budget`](Model::budget) gives the single term `dynamics and forcing`, which is the explicit
/// part of the tendency.
///
/// [`physical_terms`](Model::physical_terms) splits the whole tendency into these terms:
///
/// - Vorticity and divergence have `relative vorticity flux`, `Coriolis`, `vertical advection` and
///   `surface pressure gradient`. Divergence also has `kinetic energy gradient` and
///   `geopotential gradient`.
/// - Temperature has `horizontal advection`, `vertical advection` and `adiabatic warming`.
/// - The logarithm of surface pressure has `horizontal advection` and `mass convergence`. It also
///   has `mass relaxation` if a mean surface pressure is set.
/// - Each [`Process`] adds a term under its own name.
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
        let extremes = self.explicit.extremes();
        let planet = self.grid().planet();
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
