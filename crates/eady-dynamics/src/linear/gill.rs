//! The steady response of the tropics to heating.

use std::f64::consts::FRAC_PI_2;

use eady_grid::Planet;
use eady_grid::internal::{positive, require};

use crate::ModelError;

/// One vertical mode on the equatorial beta-plane, damped at the rate `r`, in the limit of long waves:
///
/// ```text
/// r u − β y v = −φ_x,       β y u = −φ_y,       r φ + c² (u_x + v_y) = −S
/// S = cos(π x/2L) exp(−β y²/2c) for |x| < L
/// ```
///
/// A Kelvin wave carries easterlies east of the heating, and a Rossby wave makes two lows to its west. Under a lid at `H`,
/// the heating `J = J₀ S sin(π z/H)` of buoyancy has `c = N H/π`, and gives `(J₀ H/π) cos(π z/H)` times this response.
/// Gill (1980), Q. J. R. Meteorol. Soc. 106, 447–462.
///
/// ```
/// # use eady_dynamics::linear::Gill;
/// let gill = Gill::new(50.0, 2.3e-11, 5e-6, 2e6, 4e7)?;
/// let ([east, ..], [west, ..]) = (gill.response(4e6, 0.0), gill.response(-2e6, 0.0));
/// assert!(east < 0.0 && west > -2.0 * east); // the wind blows into the heating, and harder from the west
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gill {
    speed: f64,
    /// Gill's unit of length, `√(c/2β)`. The other three are in his units.
    radius: f64,
    damping: f64,
    half_length: f64,
    period: f64,
}

impl Gill {
    /// With `c` in m s⁻¹, `β` in m⁻¹ s⁻¹, `r` in s⁻¹, and `L` and the `period` round the equator in m.
    pub fn new(
        speed: f64,
        beta: f64,
        damping: f64,
        half_length: f64,
        period: f64,
    ) -> Result<Self, ModelError> {
        let radius = (0.5 * positive("the wave speed", speed)? / positive("beta", beta)?).sqrt();
        positive("the half length of the heating", half_length)?;
        require(
            period >= 2.0 * half_length,
            "the length of the equator",
            "at least that of the heating",
            period,
        )?;
        let damping = positive("the rate of damping", damping)? * radius / speed;
        Ok(Self {
            speed,
            radius,
            damping,
            half_length: half_length / radius,
            period: period / radius,
        })
    }

    /// `J₀ H/π = g Q/(2 ρ₀ c_p T₀)`, in m² s⁻³, by which the response is multiplied when a heat flux `Q` in W m⁻² is spread
    /// as `sin(π z/H)` through air of a density in kg m⁻³ and a temperature in K.
    ///
    /// ```
    /// let scale = eady_dynamics::linear::Gill::scale_of_flux(&eady_grid::Planet::EARTH, 100.0, 1.2, 288.0);
    /// assert!((scale - 1.412e-3).abs() < 1e-6);
    /// ```
    pub fn scale_of_flux(planet: &Planet, flux: f64, density: f64, temperature: f64) -> f64 {
        0.5 * planet.gravity() * flux / (density * planet.heat_capacity() * temperature)
    }

    fn nearest(&self, x: f64) -> f64 {
        x - self.period * (x / self.period).round()
    }

    /// `S`, at most 1, at `x` and `y` in m from its centre.
    pub fn heating(&self, x: f64, y: f64) -> f64 {
        let across = (self.nearest(x / self.radius) / self.half_length).abs();
        if across < 1.0 {
            (FRAC_PI_2 * across).cos() * (-0.25 * (y / self.radius).powi(2)).exp()
        } else {
            0.0
        }
    }

    /// The heating summed along a wave that travels towards rising `x` and decays at `rate`, over all its circuits.
    fn wave(&self, x: f64, rate: f64) -> f64 {
        let (x, half, k) = (self.nearest(x), self.half_length, FRAC_PI_2 / self.half_length);
        let beyond = |x: f64| k * (1.0 + (-2.0 * rate * half).exp()) * (-rate * (x - half)).exp();
        let first = match x {
            x if x >= half => beyond(x),
            x if x > -half => {
                rate * (k * x).cos() + k * ((k * x).sin() + (-rate * (x + half)).exp())
            }
            _ => 0.0,
        };
        (first - beyond(x + self.period) / (-rate * self.period).exp_m1()) / (rate * rate + k * k)
    }

    /// `[u, v, φ]` for an `S` of 1 m² s⁻³, in m s⁻¹ and m² s⁻².
    pub fn response(&self, x: f64, y: f64) -> [f64; 3] {
        let (heating, x, y) = (self.heating(x, y), x / self.radius, y / self.radius);
        let envelope = (-0.25 * y * y).exp();
        let (kelvin, rossby) =
            (-self.wave(x, self.damping) * envelope, -self.wave(-x, 3.0 * self.damping) * envelope);
        let time = self.radius / self.speed;
        [
            0.5 * (kelvin + rossby * (y * y - 3.0)) * time / self.speed,
            (heating + 4.0 * self.damping * rossby) * y * time / self.speed,
            0.5 * (kelvin + rossby * (y * y + 1.0)) * time,
        ]
    }
}
