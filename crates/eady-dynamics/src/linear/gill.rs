//! The steady response of the tropics to heating.

use std::f64::consts::FRAC_PI_2;

use eady_grid::Planet;
use eady_grid::internal::{positive, require};

use crate::ModelError;

/// Gill's steady response to heating, for one vertical mode on the equatorial beta-plane in the long-wave limit.
///
/// ```math
/// \begin{aligned}
/// r u − β y v &= −φ_x \\
/// β y u &= −φ_y \\
/// r φ + c^2 (u_x + v_y) &= −S \\
/// S &= \cos \frac{π x}{2L} \, \exp \left( −\frac{β y^2}{2c} \right) \quad \text{for } |x| < L
/// \end{aligned}
/// ```
///
/// `r` is the damping rate, and subscripts denote derivatives. A Kelvin wave carries easterlies east of the heating,
/// and a Rossby wave makes two lows to its west.
///
/// Under a lid at the height `H`, the buoyancy source `J = J₀ S sin(π z/H)` forces the mode with `c = N H/π`. The flow
/// is then `(J₀ H/π) cos(π z/H)` times this response. See Gill (1980), Q. J. R. Meteorol. Soc. 106, 447–462.
///
/// ```
/// # use eady_dynamics::linear::Gill;
/// let gill = Gill::new(50.0, 2.3e-11, 5e-6, 2e6, 4e7)?;
/// let ([east, ..], [west, ..]) = (gill.response(4e6, 0.0), gill.response(-2e6, 0.0));
/// assert!(east < 0.0 && west > -2.0 * east); // the wind blows into the heating, and harder from the west
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[doc(alias = "Matsuno-Gill")]
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gill {
    speed: f64,
    /// Gill's unit of length, the equatorial Rossby radius `√(c/2β)`. The three fields below are in his units.
    radius: f64,
    damping: f64,
    half_length: f64,
    period: f64,
}

impl Gill {
    /// Creates the problem from `c` in m s⁻¹, `β` in m⁻¹ s⁻¹, `r` in s⁻¹, and `L` in m. `period` is the length of the
    /// equator, in m.
    ///
    /// # Errors
    ///
    /// Fails unless every argument is positive and finite, and the period is at least `2L`.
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

    /// Returns the factor, in m² s⁻³, by which a surface heat flux `Q` in W m⁻² multiplies the response.
    ///
    /// ```math
    /// \frac{J_0 H}{π} = \frac{g Q}{2 ρ_0 c_p T_0}
    /// ```
    ///
    /// The heat is spread as `sin(π z/H)` through air with the density `ρ₀` in kg m⁻³ and the temperature `T₀` in K.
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

    /// Returns the shape `S` of the heating, which is at most 1. `x` and `y` are in m from its centre.
    pub fn heating(&self, x: f64, y: f64) -> f64 {
        let across = (self.nearest(x / self.radius) / self.half_length).abs();
        if across < 1.0 {
            (FRAC_PI_2 * across).cos() * (-0.25 * (y / self.radius).powi(2)).exp()
        } else {
            0.0
        }
    }

    /// Integrates the heating along a wave that travels towards increasing `x` and decays at `rate`, over all its
    /// circuits of the equator.
    fn wave(&self, x: f64, rate: f64) -> f64 {
        let x = self.nearest(x);
        let half = self.half_length;
        let k = FRAC_PI_2 / self.half_length;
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

    /// Returns `[u, v, φ]`, in m s⁻¹ and m² s⁻², for a heating `S` that peaks at 1 m² s⁻³.
    pub fn response(&self, x: f64, y: f64) -> [f64; 3] {
        let heating = self.heating(x, y);
        let x = x / self.radius;
        let y = y / self.radius;
        let envelope = (-0.25 * y * y).exp();
        let kelvin = -self.wave(x, self.damping) * envelope;
        let rossby = -self.wave(-x, 3.0 * self.damping) * envelope;
        let time = self.radius / self.speed;
        [
            0.5 * (kelvin + rossby * (y * y - 3.0)) * time / self.speed,
            (heating + 4.0 * self.damping * rossby) * y * time / self.speed,
            0.5 * (kelvin + rossby * (y * y + 1.0)) * time,
        ]
    }
}
