//! Heating, friction and diffusion, as parts that can be exchanged.

use std::fmt;
use std::sync::Arc;

use eady_grid::internal::{positive, require};

use crate::ModelError;

/// A variable that a [`Process`] may damp.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variable {
    /// Relative vorticity.
    Vorticity,
    /// Divergence.
    Divergence,
    /// Temperature.
    Temperature,
}

/// The air at some points of one level. The points come in no useful order, and some may come twice.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Air<'a> {
    /// The model time, in s.
    pub time: f64,
    /// The `σ` of the level.
    pub sigma: f64,
    /// The longitude of each point, in radians.
    pub longitude: &'a [f64],
    /// The sine of the latitude of each point.
    pub sin_latitude: &'a [f64],
    /// The logarithm of the surface pressure, `ln(p_s/p₀)`.
    pub log_surface_pressure: &'a [f64],
    /// The Exner function at the surface, `(p_s/p₀)^κ`.
    pub surface_exner: &'a [f64],
    /// The eastward wind, in m s⁻¹.
    pub u: &'a [f64],
    /// The northward wind, in m s⁻¹.
    pub v: &'a [f64],
    /// The temperature, in K.
    pub temperature: &'a [f64],
}

/// The tendencies at the points of an [`Air`]. A process adds its own to them.
#[derive(Debug)]
#[non_exhaustive]
pub struct Tendencies<'a> {
    /// The tendency of the eastward wind, in m s⁻².
    pub u: &'a mut [f64],
    /// The tendency of the northward wind, in m s⁻².
    pub v: &'a mut [f64],
    /// The tendency of the temperature, in K s⁻¹.
    pub temperature: &'a mut [f64],
}

/// A forcing of the [`PrimitiveEquations`](super::PrimitiveEquations).
///
/// A process supplies any of three parts: a linear damping, a steady heating, and tendencies that depend on the local
/// state.
///
/// ```
/// use eady_dynamics::sphere::{PrimitiveEquations, Process};
/// use eady_dynamics::{Leapfrog, integrate};
///
/// #[derive(Debug)]
/// struct Warming;
///
/// impl Process for Warming {
///     fn name(&self) -> &str {
///         "warming"
///     }
///     fn steady_heating(&self, _longitude: f64, _latitude: f64, _sigma: f64) -> f64 {
///         1.0 / 86_400.0
///     }
/// }
///
/// let mut model = PrimitiveEquations::builder(10, 3).with_process(Warming).build()?;
/// let mut state = model.rest(|_| 250.0)?;
/// integrate(&mut model, &mut Leapfrog::new(3600.0, 0.02)?, &mut state, 24, |_, _, _| Ok(()))?;
/// assert!((model.fields(&state)?.temperature[[1, 4, 7]] - 251.0).abs() < 1e-9);
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[doc(alias = "parameterization", alias = "physics")]
pub trait Process: fmt::Debug + Send + Sync {
    /// Returns the name of the process. A model has only one process of each name.
    fn name(&self) -> &str;

    /// Returns the rate, in s⁻¹, at which the process damps the harmonics of one degree on one level.
    ///
    /// Unless the model splits its damping, this part is treated implicitly, so no rate limits the time step.
    fn damping_rate(
        &self,
        _variable: Variable,
        _sigma: f64,
        _degree: usize,
        _truncation: usize,
    ) -> f64 {
        0.0
    }

    /// Returns the steady heating, in K s⁻¹, at a longitude and a latitude in radians. The model evaluates it only
    /// once.
    fn steady_heating(&self, _longitude: f64, _latitude: f64, _sigma: f64) -> f64 {
        0.0
    }

    /// Returns the part that depends on the air at each point, if the process has one.
    fn local(&self) -> Option<&dyn LocalProcess> {
        None
    }
}

/// The part of a [`Process`] that is evaluated on the grid at every step.
///
/// This part is explicit. With a leapfrog step `Δt` and a filter coefficient `ν`, any damping rate in it must stay
/// below about `ν/Δt`.
pub trait LocalProcess: Sync {
    /// Adds the tendencies that the process causes in `air`.
    fn add_tendencies(&self, air: &Air<'_>, tendencies: &mut Tendencies<'_>);
}

type Profile = Arc<dyn Fn(f64) -> f64 + Send + Sync>;

/// Relaxation of the temperature towards an equilibrium `T_E`. The process is named `cooling`.
///
/// ```math
/// \frac{∂T}{∂t} = r(σ) \, (T_E − T)
/// ```
///
/// See Frisius et al. (1998), equation 3.
#[doc(alias = "Newtonian relaxation", alias = "thermal relaxation")]
#[derive(Clone)]
pub struct NewtonianCooling {
    rate: Profile,
    equilibrium: Arc<dyn Fn(f64, f64, f64) -> f64 + Send + Sync>,
}

impl NewtonianCooling {
    /// Creates the process from the rate `r(σ)` in s⁻¹, and the equilibrium temperature `T_E(λ, φ, σ)` in K.
    pub fn new(
        rate: impl Fn(f64) -> f64 + Send + Sync + 'static,
        equilibrium: impl Fn(f64, f64, f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self { rate: Arc::new(rate), equilibrium: Arc::new(equilibrium) }
    }
}

impl Process for NewtonianCooling {
    fn name(&self) -> &str {
        "cooling"
    }

    fn damping_rate(&self, variable: Variable, sigma: f64, _: usize, _: usize) -> f64 {
        if variable == Variable::Temperature { (self.rate)(sigma) } else { 0.0 }
    }

    fn steady_heating(&self, longitude: f64, latitude: f64, sigma: f64) -> f64 {
        (self.rate)(sigma) * (self.equilibrium)(longitude, latitude, sigma)
    }
}

/// Linear damping of the wind. The process is named `friction`.
///
/// ```math
/// \frac{∂\mathbf{v}}{∂t} = −r(σ) \, \mathbf{v}
/// ```
///
/// See Frisius et al. (1998), equations 1 and 2.
#[doc(alias = "Rayleigh drag", alias = "Rayleigh damping", alias = "linear drag")]
#[derive(Clone)]
pub struct RayleighFriction(Profile);

impl RayleighFriction {
    /// Creates the process from the rate `r(σ)` in s⁻¹.
    pub fn new(rate: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self(Arc::new(rate))
    }
}

impl Process for RayleighFriction {
    fn name(&self) -> &str {
        "friction"
    }

    fn damping_rate(&self, variable: Variable, sigma: f64, _: usize, _: usize) -> f64 {
        if variable == Variable::Temperature { 0.0 } else { (self.0)(sigma) }
    }
}

impl fmt::Debug for NewtonianCooling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("NewtonianCooling")
    }
}

impl fmt::Debug for RayleighFriction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("RayleighFriction")
    }
}

/// Hyperdiffusion of vorticity, divergence and temperature along the levels. The process is named `diffusion`.
///
/// It applies the operator `−K (−∇²)^q`. At the truncation `T`, the harmonics of degree `n` decay at the rate
///
/// ```math
/// \frac{1}{τ} \left( \frac{n (n + 1)}{T (T + 1)} \right)^q
/// ```
///
/// ```
/// # use eady_dynamics::sphere::{Hyperdiffusion, Process, Variable};
/// assert_eq!(Hyperdiffusion::new(4, 21_600.0)?.damping_rate(Variable::Vorticity, 0.5, 21, 21), 1.0 / 21_600.0);
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[doc(alias = "hyperviscosity", alias = "horizontal diffusion")]
#[derive(Debug, Clone, Copy)]
pub struct Hyperdiffusion {
    power: u32,
    time: f64,
}

impl Hyperdiffusion {
    /// Creates the process from the power `q` of the Laplacian, and the e-folding time `τ` at the truncation, in s.
    ///
    /// # Errors
    ///
    /// Fails unless the power is from 1 to 16, and the time is positive and finite.
    pub fn new(power: u32, time: f64) -> Result<Self, ModelError> {
        require(
            (1..=16).contains(&power),
            "the power of the Laplacian",
            "from 1 to 16",
            power.into(),
        )?;
        Ok(Self { power, time: positive("the time of diffusion", time)? })
    }
}

impl Process for Hyperdiffusion {
    fn name(&self) -> &str {
        "diffusion"
    }

    fn damping_rate(&self, _: Variable, _: f64, degree: usize, truncation: usize) -> f64 {
        let [own, highest] = [degree, truncation].map(|n| n as f64 * (n as f64 + 1.0));
        (own / highest).powi(self.power as i32) / self.time
    }
}
