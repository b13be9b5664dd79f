//! The climate benchmark of Held and Suarez (1994), Bull. Am. Meteorol. Soc. 75, 1825–1830.

use eady_compute::vectorized;
use eady_grid::Planet;

use super::rest::{DAY, noisy_rest};
use crate::ModelError;
use crate::sphere::{
    Air, Hyperdiffusion, LocalProcess, PrimitiveEquations, PrimitiveEquationsBuilder, Process,
    RayleighFriction, State, Tendencies,
};

/// Returns a weight that rises from 0 at `σ = 0.7` to 1 at the ground.
fn boundary_layer(sigma: f64) -> f64 {
    ((sigma - 0.7) / 0.3).max(0.0)
}

/// The Newtonian cooling of Held and Suarez (1994), for a planet with `κ = 2/7`. The process is named `cooling`.
///
/// ```math
/// \begin{aligned}
/// \frac{∂T}{∂t} &= k \, (T_E − T) \\
/// T_E &= \max \left( 200, \; \left( 315 − 60 \sin^2 φ − 10 \ln \frac{p}{p_0} \cos^2 φ \right)
///   \left( \frac{p}{p_0} \right)^κ \right) \text{ K} \\
/// k &= \frac{1}{40} + \left( \frac{1}{4} − \frac{1}{40} \right)
///   \max \left( 0, \frac{σ − 0.7}{0.3} \right) \cos^4 φ \quad \text{per day}
/// \end{aligned}
/// ```
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct HeldSuarezCooling;

impl Process for HeldSuarezCooling {
    fn name(&self) -> &str {
        "cooling"
    }

    fn local(&self) -> Option<&dyn LocalProcess> {
        Some(self)
    }
}

impl LocalProcess for HeldSuarezCooling {
    fn add_tendencies(&self, air: &Air<'_>, tendencies: &mut Tendencies<'_>) {
        let log_sigma = air.sigma.ln();
        let exner = air.sigma.powf(2.0 / 7.0);
        let aloft = 1.0 / (40.0 * DAY);
        let near_ground = (0.25 - 0.025) / DAY * boundary_layer(air.sigma);
        let columns = air.sin_latitude.iter().zip(air.log_surface_pressure).zip(air.surface_exner);
        vectorized(
            #[inline(always)]
            || {
                for ((heating, t), ((sine, log_surface_pressure), surface_exner)) in
                    tendencies.temperature.iter_mut().zip(air.temperature).zip(columns)
                {
                    let (sin2, cos2) = (sine * sine, 1.0 - sine * sine);
                    let radiative =
                        (315.0 - 60.0 * sin2 - 10.0 * (log_sigma + log_surface_pressure) * cos2)
                            * exner
                            * surface_exner;
                    *heating += (aloft + near_ground * cos2 * cos2) * (radiative.max(200.0) - t);
                }
            },
        );
    }
}

/// The climate benchmark of Held and Suarez (1994) for the global model.
///
/// The model is forced by [`HeldSuarezCooling`]. Rayleigh friction has a rate of 1 per day at the ground, falling to
/// zero at `σ = 0.7`. A `∇⁸` hyperdiffusion has an e-folding time of 0.1 days at the truncation.
///
/// ```
/// # use eady_dynamics::sphere::HeldSuarez;
/// let model = HeldSuarez::default().builder(10, 4)?.build()?;
/// let fields = model.fields(&HeldSuarez::default().state(&model, 1)?)?;
/// assert!((fields.temperature[[2, 3, 5]] - 280.0).abs() < 1e-9);
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[doc(alias = "HS94")]
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct HeldSuarez;

impl HeldSuarez {
    /// Returns a builder for the model with this forcing. The paper uses T63 and 20 layers.
    ///
    /// # Errors
    ///
    /// This function does not fail. The truncation and the number of layers are checked when the model is built.
    pub fn builder(
        self,
        truncation: usize,
        layers: usize,
    ) -> Result<PrimitiveEquationsBuilder, ModelError> {
        let planet = Planet::EARTH
            .with_radius(6.371e6)?
            .with_gravity(9.8)?
            .with_gas_constant(1004.0 * 2.0 / 7.0)?;
        Ok(PrimitiveEquations::builder(truncation, layers)
            .with_planet(planet.with_rotation_rate(7.292e-5)?)
            .with_mean_surface_pressure(1e5)
            .with_process(HeldSuarezCooling)
            .with_process(RayleighFriction::new(|sigma| boundary_layer(sigma) / DAY))
            .with_process(Hyperdiffusion::new(4, 0.1 * DAY)?))
    }

    /// Returns the initial state, which is at rest at 280 K with noise of 10⁻⁴ in `ln p_s`.
    ///
    /// # Errors
    ///
    /// Fails if [`PrimitiveEquations::rest`] or [`PrimitiveEquations::perturb`] does.
    pub fn state(self, model: &PrimitiveEquations, seed: u64) -> Result<State, ModelError> {
        noisy_rest(model, |_| 280.0, seed)
    }
}
