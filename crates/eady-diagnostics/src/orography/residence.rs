//! How long a wave stays beside a ridge.

use eady_grid::internal::{finite, non_negative, positive};

use crate::DiagnosticError;

/// The criterion for a baroclinic wave to stay beside a ridge long enough to grow into the ridge's own mode.
///
/// ```math
/// \frac{σ L_m}{|U(z_0)|} > 1, \qquad σ = 0.3 \frac{|f Λ|}{N}, \qquad U(z_0) = U_0 + Λ z_0
/// ```
///
/// `σ` is the Eady growth rate, `L_m` is the length of the ridge, and `z₀` is the steering level. The residence number
/// on the left is dimensionless and never negative. See Orlanski and Gross (1994), J. Atmos. Sci. 51, 589–611,
/// equations 3 to 6.
///
/// ```
/// # use eady_diagnostics::Residence;
/// // With no wind at the ground it is 0.3 L_m f/(N z₀), whatever the shear.
/// let calm = Residence::new(1e-4, 0.01, 3e-3, 0.0, 4e3)?;
/// assert!((calm.number(2000e3)? - 1.5).abs() < 1e-12);
/// // Easterlies at the ground hold the wave back.
/// assert!(Residence::new(1e-4, 0.01, 3e-3, -6.0, 4e3)?.shortest_ridge() < 0.51 * calm.shortest_ridge());
/// # Ok::<(), eady_diagnostics::DiagnosticError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Residence {
    /// The Eady growth rate `σ`, in s⁻¹.
    pub growth_rate: f64,
    /// The wind `U(z₀)` at the steering level, in m s⁻¹ and positive eastwards.
    pub steering_wind: f64,
}

impl Residence {
    /// Creates the criterion from `f`, `N` and the shear `Λ` in s⁻¹, the surface wind `U₀` in m s⁻¹, and `z₀` in m.
    ///
    /// # Errors
    ///
    /// Fails if an argument is not finite, if the buoyancy frequency is not positive, or if the steering level is
    /// negative.
    pub fn new(
        f: f64,
        buoyancy_frequency: f64,
        shear: f64,
        surface_wind: f64,
        steering_level: f64,
    ) -> Result<Self, DiagnosticError> {
        let f = finite("f", f)?;
        let shear = finite("the shear", shear)?;
        Ok(Self {
            growth_rate: 0.3 * (f * shear).abs()
                / positive("the buoyancy frequency", buoyancy_frequency)?,
            steering_wind: finite("the wind at the ground", surface_wind)?
                + shear * non_negative("the steering level", steering_level)?,
        })
    }

    /// Computes the residence number `σ L_m/|U(z₀)|` for a ridge of this length, in m. It is infinite for a stationary
    /// growing wave.
    ///
    /// # Errors
    ///
    /// Fails unless the length is positive and finite.
    pub fn number(&self, length: f64) -> Result<f64, DiagnosticError> {
        Ok(positive("the length of the ridge", length)? / self.shortest_ridge())
    }

    /// Returns the length of ridge, in m, for which the residence number is 1. It is infinite if no wave grows.
    pub fn shortest_ridge(&self) -> f64 {
        if self.growth_rate > 0.0 {
            self.steering_wind.abs() / self.growth_rate
        } else {
            f64::INFINITY
        }
    }
}
