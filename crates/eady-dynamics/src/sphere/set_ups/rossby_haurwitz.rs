//! The wave of Haurwitz (1940), J. Mar. Res. 3, 254–267.

use eady_grid::Planet;
use eady_spectral::Coefficients;

use crate::ModelError;
use crate::sphere::Barotropic;

/// The Rossby–Haurwitz wave, an exact solution of the barotropic vorticity equation that rotates without changing
/// shape.
///
/// ```math
/// ψ = −a^2 w \sin φ + a^2 K \cos^m φ \, \sin φ \, \cos m (λ − ν t), \qquad
/// ν = \frac{m (m + 3) w − 2Ω}{(m + 1)(m + 2)}
/// ```
///
/// ```
/// # use eady_dynamics::sphere::RossbyHaurwitz; use eady_grid::Planet;
/// let degrees_a_day = RossbyHaurwitz::default().angular_speed(&Planet::EARTH).to_degrees() * 86_400.0;
/// assert!((degrees_a_day - 12.195).abs() < 1e-3);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RossbyHaurwitz {
    wavenumber: usize,
    rotation: f64,
    amplitude: f64,
}

/// The default is the wave of Williamson et al. (1992), J. Comput. Phys. 102, 211–224.
impl Default for RossbyHaurwitz {
    fn default() -> Self {
        Self::new(4, 7.848e-6, 7.848e-6)
    }
}

impl RossbyHaurwitz {
    /// Creates the wave from its zonal wavenumber `m`, and the solid-body rotation `w` and the amplitude `K` in s⁻¹.
    pub fn new(wavenumber: usize, rotation: f64, amplitude: f64) -> Self {
        Self { wavenumber, rotation, amplitude }
    }

    /// Returns the angular phase speed `ν`, in rad s⁻¹ and positive eastwards.
    pub fn angular_speed(&self, planet: &Planet) -> f64 {
        let m = self.wavenumber as f64;
        (m * (m + 3.0) * self.rotation - 2.0 * planet.rotation_rate()) / ((m + 1.0) * (m + 2.0))
    }

    /// Returns the exact vorticity at a time in s, as a state of `model`.
    ///
    /// # Errors
    ///
    /// Fails unless the zonal wavenumber is less than the model's truncation.
    pub fn vorticity(&self, model: &Barotropic, time: f64) -> Result<Coefficients, ModelError> {
        let m = self.wavenumber as f64;
        let top = model.harmonics().truncation();
        if self.wavenumber >= top {
            return Err(ModelError::Setting(format!(
                "a wave of wavenumber {m} does not fit T{top}"
            )));
        }
        let phase_shift = self.angular_speed(model.grid().planet()) * time;
        let field = model.grid().sample(|longitude, latitude| {
            let wave = latitude.cos().powf(m) * (m * (longitude - phase_shift)).cos();
            latitude.sin() * (2.0 * self.rotation - (m + 1.0) * (m + 2.0) * self.amplitude * wave)
        });
        Ok(model.harmonics().analyse(&field)?)
    }
}
