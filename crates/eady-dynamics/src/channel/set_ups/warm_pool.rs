//! A warm pool in a slab ocean on the equator.

use std::f64::consts::PI;

use eady_grid::Planet;
use eady_grid::internal::{finite, positive};
use ndarray::Axis;

use crate::channel::{Channel, SlabOcean, State, Variable};
use crate::error::ModelError;
use crate::linear::Gill;

/// The bulk transfer coefficient times a typical wind speed, in m s⁻¹.
const EXCHANGE_VELOCITY: f64 = 0.01;

/// A patch of warm sea whose heat flux has the shape `S` of the heating in [`Gill`]'s problem.
///
/// ```math
/// Q = Q_0 \, S(x − x_0, y − y_0), \qquad T_s = \frac{Q}{ρ_0 c_p C}
/// ```
///
/// The heat flux `Q` is in W m⁻², the sea temperature anomaly `T_s` is in K, and the exchange velocity `C` is 0.01 m
/// s⁻¹. Convection spreads the heat in the vertical as `sin(π z/H)`, so that it forces only the first baroclinic mode.
/// See Gill (1980), Q. J. R. Meteorol. Soc. 106, 447–462.
///
/// ```
/// use eady_dynamics::channel::{Channel, Equations, WarmPool};
/// use eady_dynamics::linear::Gill;
///
/// let gill = Gill::new(32.0, 2.3e-11, 4e-6, 2500e3, 30_000e3)?;
/// let pool = WarmPool::new(gill, 50.0, [15_000e3, 5000e3], 10e3)?;
/// let grid = eady_grid::Grid::channel([24, 11], [30_000e3, 10_000e3])?.with_beta_plane(0.0, 2.3e-11)?;
/// let builder = Channel::builder(&grid, Equations::Primitive).with_density(|_| 1.2);
/// let mut model = builder.with_ocean(pool.ocean(2.0)).build()?;
/// let state = pool.state(&model, 1.2)?;
/// let flux = model.fields(0.0, &state)?.surface_heat_flux.unwrap();
/// assert!((flux[[5, 12]] - 50.0).abs() < 1e-9); // exact but for rounding
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct WarmPool {
    gill: Gill,
    flux: f64,
    centre: [f64; 2],
    depth: f64,
}

impl WarmPool {
    /// Creates the pool from its peak flux `Q₀` in W m⁻², its centre `[x₀, y₀]` in m, and the depth `H` of the
    /// atmosphere in m.
    ///
    /// # Errors
    ///
    /// Fails unless the flux and the centre are finite and the depth is positive.
    pub fn new(gill: Gill, flux: f64, centre: [f64; 2], depth: f64) -> Result<Self, ModelError> {
        finite("the centre of the pool", centre[0] + centre[1])?;
        let flux = finite("the heat flux", flux)?;
        Ok(Self { gill, flux, centre, depth: positive("the depth", depth)? })
    }

    /// Returns the heat flux `Q`, in W m⁻² and positive upwards, at `x` and `y` in m.
    ///
    /// An ocean maintains this flux if it is given as the [prescribed transport](SlabOcean::with_prescribed_transport).
    pub fn heat_flux(&self, x: f64, y: f64) -> f64 {
        self.flux * self.gill.heating(x - self.centre[0], y - self.centre[1])
    }

    /// Returns a slab ocean of this depth, in m, to lie under the pool. It has no heat transport, so the pool cools.
    pub fn ocean(&self, slab_depth: f64) -> SlabOcean<'static> {
        let depth = self.depth;
        SlabOcean::new(slab_depth)
            .with_exchange_velocity(EXCHANGE_VELOCITY)
            .with_heating_profile(move |z| (PI * z / depth).sin())
    }

    /// Returns a state with undisturbed air over the warm sea. The `density` of the air is in kg m⁻³.
    ///
    /// # Errors
    ///
    /// Fails if the model has no ocean.
    pub fn state(&self, model: &Channel, density: f64) -> Result<State, ModelError> {
        let heat_capacity = density * model.grid().planet().heat_capacity();
        let temperature =
            model.grid().sample(|x, y| self.heat_flux(x, y) / (heat_capacity * EXCHANGE_VELOCITY));
        let mut state = model.undisturbed();
        state
            .get_mut(Variable::SeaTemperature)
            .ok_or_else(|| ModelError::Setting("a warm pool needs a model with an ocean".into()))?
            .assign(&temperature.values().insert_axis(Axis(0)));
        Ok(state)
    }

    /// Returns Gill's steady solution `[u, v, φ]`, in m s⁻¹ and m² s⁻², as a function of `x` and `y` in m.
    ///
    /// The density of the air is in kg m⁻³, and its temperature is in K. `phase` is `π z/H` at the level that is
    /// wanted.
    pub fn steady_response(
        &self,
        planet: &Planet,
        [density, temperature]: [f64; 2],
        phase: f64,
    ) -> impl Fn(f64, f64) -> [f64; 3] + use<> {
        let Self { gill, centre, .. } = *self;
        let scale = Gill::scale_of_flux(planet, self.flux, density, temperature) * phase.cos();
        move |x, y| gill.response(x - centre[0], y - centre[1]).map(|value| scale * value)
    }
}
