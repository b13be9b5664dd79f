//! The baroclinic wave of Jablonowski and Williamson (2006), Q. J. R. Meteorol. Soc. 132, 2943–2975.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use eady_grid::Planet;
use eady_grid::internal::finite;

use crate::ModelError;
use crate::sphere::{PrimitiveEquations, PrimitiveEquationsBuilder, State};

const RADIUS: f64 = 6_371_220.0;
const ROTATION: f64 = 7.292e-5;
const GRAVITY: f64 = 9.806_16;
const GAS_CONSTANT: f64 = 1004.0 * 2.0 / 7.0;
const JET: f64 = 35.0;

/// The baroclinic wave test of Jablonowski and Williamson (2006).
///
/// It starts from two balanced jets. A local perturbation of the wind at 40°N, 20°E grows into a train of cyclones.
///
/// ```
/// # use eady_dynamics::sphere::JablonowskiWilliamson;
/// let wave = JablonowskiWilliamson::default();
/// let model = wave.builder(21, 10)?.build()?;
/// let fields = model.fields(&wave.state(&model)?)?;
/// assert!((fields.u.values().fold(0.0, |most, u| u.max(most)) - 35.0).abs() < 1.0);
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[doc(alias = "JW06", alias = "baroclinic wave test")]
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct JablonowskiWilliamson {
    bump: f64,
}

/// The default has the paper's wind perturbation of 1 m s⁻¹.
impl Default for JablonowskiWilliamson {
    fn default() -> Self {
        Self::new(1.0)
    }
}

/// Returns the auxiliary vertical coordinate, which is zero at the level of the jets.
fn angle(sigma: f64) -> f64 {
    (sigma - 0.252) * FRAC_PI_2
}

fn peak_wind(sigma: f64) -> f64 {
    JET * angle(sigma).cos().powf(1.5)
}

/// Returns the two parts of the balanced geopotential. The first multiplies the square of the peak wind, and the second
/// that wind itself.
fn balance(latitude: f64) -> [f64; 2] {
    let (sin, cos) = latitude.sin_cos();
    [
        10.0 / 63.0 - 2.0 * sin.powi(6) * (cos * cos + 1.0 / 3.0),
        (1.6 * cos.powi(3) * (sin * sin + 2.0 / 3.0) - FRAC_PI_4) * RADIUS * ROTATION,
    ]
}

fn temperature(latitude: f64, sigma: f64) -> f64 {
    let mean =
        288.0 * sigma.powf(GAS_CONSTANT * 0.005 / GRAVITY) + 4.8e5 * (0.2 - sigma).max(0.0).powi(5);
    let [curvature, rotation] = balance(latitude);
    let (sin, cos) = angle(sigma).sin_cos();
    mean + 0.75 * sigma * PI * JET / GAS_CONSTANT
        * sin
        * cos.sqrt()
        * (2.0 * curvature * peak_wind(sigma) + rotation)
}

impl JablonowskiWilliamson {
    /// Creates the test with a wind perturbation of amplitude `bump`, in m s⁻¹. With an amplitude of zero the flow is
    /// steady.
    pub fn new(bump: f64) -> Self {
        Self { bump }
    }

    /// Returns a builder for the unforced model, with the terrain that balances the jets.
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
            .with_radius(RADIUS)?
            .with_rotation_rate(ROTATION)?
            .with_gravity(GRAVITY)?
            .with_gas_constant(GAS_CONSTANT)?;
        let ground = |_, latitude| {
            let [curvature, rotation] = balance(latitude);
            peak_wind(1.0) * (curvature * peak_wind(1.0) + rotation) / GRAVITY
        };
        Ok(PrimitiveEquations::builder(truncation, layers)
            .with_planet(planet)
            .with_terrain_function(ground))
    }

    /// Returns the initial state for a model made by [`builder`](Self::builder).
    ///
    /// # Errors
    ///
    /// Fails if the amplitude of the perturbation is not finite.
    pub fn state(self, model: &PrimitiveEquations) -> Result<State, ModelError> {
        let grid = model.grid();
        let bump = finite("the bump", self.bump)?;
        let (sin, cos) = 40f64.to_radians().sin_cos();
        let u = grid.sample_levels(|longitude, latitude, sigma| {
            let cos_distance = sin * latitude.sin()
                + cos * latitude.cos() * (longitude - 20f64.to_radians()).cos();
            peak_wind(sigma) * (2.0 * latitude).sin().powi(2)
                + bump * (-(10.0 * cos_distance.min(1.0).acos()).powi(2)).exp()
        })?;
        let temperature = grid.sample_levels(|_, latitude, sigma| temperature(latitude, sigma))?;
        model.state_of(&u, &u.map(|_| 0.0), &temperature, &grid.sample(|_, _| 1e5))
    }
}
