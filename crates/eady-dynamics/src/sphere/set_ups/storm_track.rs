//! The storm track of Frisius, Lunkeit, Fraedrich and James (1998), Q. J. R. Meteorol. Soc. 124, 1019–1043.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use eady_grid::Planet;

use super::rest::{DAY, noisy_rest};
use crate::ModelError;
use crate::sphere::{
    Hyperdiffusion, NewtonianCooling, PrimitiveEquations, PrimitiveEquationsBuilder,
    RayleighFriction, State,
};

const GAS_CONSTANT: f64 = 287.0;
const GRAVITY: f64 = 9.81;
const TROPOPAUSE: f64 = 0.19;

/// Which way the isotherms run between the warm and the cold spot.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Orientation {
    /// The isotherms run towards the north-east, as they do off an east coast in winter.
    #[default]
    NorthEast,
    /// The cold spot lies due north of the warm one.
    Zonal,
    /// The isotherms run towards the south-east, in the mirror image of `NorthEast`.
    SouthEast,
}

/// One spot of the paper's table A.1. It has a centre in degrees, and a decay coefficient in rad⁻² on each side of
/// that.
struct Spot {
    centre: [f64; 2],
    west_east: [f64; 2],
    south_north: [f64; 2],
}

impl Spot {
    fn shape(&self, longitude: f64, latitude: f64) -> f64 {
        let east = (longitude - self.centre[0].to_radians() + PI).rem_euclid(TAU) - PI;
        let north = latitude - self.centre[1].to_radians();
        let decay =
            [self.west_east[usize::from(east >= 0.0)], self.south_north[usize::from(north >= 0.0)]];
        (-decay[0] * (latitude.cos() * east).powi(2) - decay[1] * north * north).exp()
    }
}

/// The storm track experiment of Frisius et al. (1998).
///
/// A hemisphere without terrain is relaxed towards an equilibrium temperature that has a warm and a cold spot.
///
/// ```
/// # use eady_dynamics::sphere::{Orientation, StormTrack};
/// let warm_spot = StormTrack::new(Orientation::NorthEast).equilibrium_temperature(0.0, 40f64.to_radians(), 0.9);
/// assert!((warm_spot - 320.824).abs() < 1e-3);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct StormTrack {
    orientation: Orientation,
}

impl StormTrack {
    /// Selects one of the paper's three experiments.
    pub fn new(orientation: Orientation) -> Self {
        Self { orientation }
    }

    /// Returns the basic temperature `T₀(σ)`, in K. It is 288 K at the ground, and falls by 6.5 K km⁻¹ until it reaches
    /// 210 K.
    ///
    /// The paper gives no formula for this profile.
    pub fn basic_temperature(sigma: f64) -> f64 {
        (288.0 * sigma.powf(GAS_CONSTANT * 0.0065 / GRAVITY)).max(210.0)
    }

    /// Returns the equilibrium temperature `T_E`, in K, at a longitude and a latitude in radians.
    ///
    /// It follows the paper's equations A.1 and A.2, mirrored about the equator.
    pub fn equilibrium_temperature(&self, longitude: f64, latitude: f64, sigma: f64) -> f64 {
        let ([warm, cold], west_east) = match self.orientation {
            Orientation::NorthEast => ([[0.0, 40.0], [-35.0, 50.0]], [9.0, 5.0]),
            Orientation::Zonal => ([[0.0, 31.8], [0.0, 58.2]], [5.0, 5.0]),
            Orientation::SouthEast => ([[0.0, 40.0], [35.0, 50.0]], [5.0, 9.0]),
        };
        let warm = Spot { centre: warm, west_east, south_north: [20.0, 10.0] };
        let cold = Spot {
            centre: cold,
            west_east: [west_east[1], west_east[0]],
            south_north: [10.0, 20.0],
        };
        let dipole = warm.shape(longitude, latitude.abs()) - cold.shape(longitude, latitude.abs());
        let depth = (FRAC_PI_2 * (sigma - TROPOPAUSE).max(0.0) / (1.0 - TROPOPAUSE)).sin();
        Self::basic_temperature(sigma)
            + depth * (70.0 * (1.0 / 3.0 - latitude.sin().powi(2)) + 50.0 * dipole)
    }

    /// Returns the mean friction rate, in s⁻¹, of the layer centred on `sigma` in a model with this many equal
    /// `layers`.
    ///
    /// The rate is 1 per day between the ground and `σ = 0.8`, which is the lowest of the paper's five layers, and zero
    /// above.
    pub fn friction_rate(sigma: f64, layers: usize) -> f64 {
        fraction_below(0.8, sigma, layers) / DAY
    }

    /// Returns the mean cooling rate, in s⁻¹, of the layer centred on `sigma` in a model with this many equal `layers`.
    ///
    /// The relaxation time is 5 days from the ground to `σ = 0.8`, 10 days from there to `σ = 0.6`, and 30 days higher
    /// up.
    pub fn cooling_rate(sigma: f64, layers: usize) -> f64 {
        let [low, middle] = [0.8, 0.6].map(|edge| fraction_below(edge, sigma, layers));
        (low / 5.0 + (middle - low) / 10.0 + (1.0 - middle) / 30.0) / DAY
    }

    /// Returns a builder for the hemispheric model. The paper uses T21 and five layers.
    ///
    /// The [damping is split](PrimitiveEquationsBuilder::with_split_damping), as it is in PUMA, which descends from the
    /// paper's model. With steps of an hour, the splitting strengthens the jet. `docs/theory/primitive-equations.md`
    /// measures that effect.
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
            .with_gravity(GRAVITY)?
            .with_gas_constant(GAS_CONSTANT)?;
        let equilibrium = move |longitude, latitude, sigma| {
            self.equilibrium_temperature(longitude, latitude, sigma)
        };
        Ok(PrimitiveEquations::builder(truncation, layers)
            .with_planet(planet)
            .with_hemispheric(true)
            .with_split_damping(true)
            .with_reference_temperature(250.0)
            .with_mean_surface_pressure(1e5)
            .with_process(NewtonianCooling::new(
                move |sigma| Self::cooling_rate(sigma, layers),
                equilibrium,
            ))
            .with_process(RayleighFriction::new(move |sigma| Self::friction_rate(sigma, layers)))
            .with_process(Hyperdiffusion::new(4, 0.25 * DAY)?))
    }

    /// Returns the initial state, which is at rest at the [basic temperature](Self::basic_temperature) with noise of
    /// 10⁻⁴ in `ln p_s`.
    ///
    /// # Errors
    ///
    /// Fails if [`PrimitiveEquations::rest`] or [`PrimitiveEquations::perturb`] does.
    pub fn state(self, model: &PrimitiveEquations, seed: u64) -> Result<State, ModelError> {
        noisy_rest(model, Self::basic_temperature, seed)
    }
}

/// Returns the fraction of a layer that lies below the level `σ = edge`. The result is rounded, so that an `edge` on a
/// boundary of the layer gives exactly 0 or 1.
fn fraction_below(edge: f64, sigma: f64, layers: usize) -> f64 {
    (1e9 * ((sigma - edge) * layers as f64 + 0.5).clamp(0.0, 1.0)).round() / 1e9
}
