//! Frontogenesis in a deformation field.

use eady_grid::internal::{positive, require};

use super::harmonic::{Harmonic, hyperbolic};
use crate::ModelError;

/// The front that the deformation flow `(−α x, α y)` makes from the buoyancy `b₀ sin kX` on two lids.
///
/// ```math
/// Φ = \frac{b_0}{m} \sin kX \, \frac{\sinh m (z − H/2)}{\cosh (m H/2)}, \qquad
/// k = k_0 e^{α t}, \qquad m = \frac{N k}{|f|}
/// ```
///
/// `N` and the density are constant between the lids. In quasi-geostrophic theory `φ = Φ` and `x = X`. In
/// semi-geostrophic theory `x = X − v_g/f` and `φ = Φ − v_g²/2`. The front then collapses in a finite time, and the
/// fields are NaN where it has collapsed. Times are in s. See Hoskins and Bretherton (1972), J. Atmos. Sci. 29, 11–37.
///
/// ```
/// # use eady_dynamics::linear::DeformationFront;
/// let front = DeformationFront::new(1e-4, 0.01, 1e4, 1e-5, std::f64::consts::TAU / 8000e3, 0.2)?.semi_geostrophic();
/// assert!((front.rossby_number(0.0, 24.0 * 3600.0) - 0.3747).abs() < 1e-4);
/// assert!((front.time_of_rossby_number(f64::INFINITY) / 3600.0 - 51.77).abs() < 0.01);
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[doc(alias = "Hoskins-Bretherton", alias = "frontogenesis")]
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct DeformationFront {
    f: f64,
    buoyancy_frequency: f64,
    depth: f64,
    strain: f64,
    first_k: f64,
    buoyancy: f64,
    is_semi_geostrophic: bool,
}

impl DeformationFront {
    /// Creates the quasi-geostrophic front from `f`, `N` and `α` in s⁻¹, `H` in m, `k₀` in m⁻¹ and `b₀` in m s⁻².
    ///
    /// # Errors
    ///
    /// Fails if an argument is not finite, if `f` is zero, or if any other argument is not positive.
    pub fn new(
        f: f64,
        buoyancy_frequency: f64,
        depth: f64,
        strain: f64,
        k: f64,
        buoyancy: f64,
    ) -> Result<Self, ModelError> {
        Ok(Self {
            f: require(f != 0.0, "f", "other than 0", f)?,
            buoyancy_frequency: positive("the buoyancy frequency", buoyancy_frequency)?,
            depth: positive("the depth", depth)?,
            strain: positive("the rate of strain", strain)?,
            first_k: positive("the wavenumber", k)?,
            buoyancy: positive("the buoyancy of the front", buoyancy)?,
            is_semi_geostrophic: false,
        })
    }

    /// Returns the semi-geostrophic version of the front.
    #[must_use]
    pub fn semi_geostrophic(self) -> Self {
        Self { is_semi_geostrophic: true, ..self }
    }

    fn harmonic(&self, z: f64, time: f64) -> Harmonic {
        let k = self.first_k * (self.strain * time).exp();
        let m = self.buoyancy_frequency * k / self.f.abs();
        let [even, odd] = hyperbolic(m, self.depth, z).map(|part| self.buoyancy * part);
        Harmonic {
            k,
            f: self.f,
            amplitudes: [0.0, odd / m],
            vertical_derivatives: [0.0, even],
            is_semi_geostrophic: self.is_semi_geostrophic,
        }
    }

    /// Returns the geopotential `φ`, in m² s⁻², without the geopotential of the deformation flow.
    pub fn geopotential(&self, x: f64, z: f64, time: f64) -> f64 {
        self.harmonic(z, time).at(x)[0]
    }

    /// Returns the geostrophic wind along the front, `v_g = φ_x/f`, in m s⁻¹.
    pub fn geostrophic_wind(&self, x: f64, z: f64, time: f64) -> f64 {
        self.harmonic(z, time).at(x)[1]
    }

    /// Returns the buoyancy `b = φ_z`, in m s⁻².
    pub fn buoyancy(&self, x: f64, z: f64, time: f64) -> f64 {
        self.harmonic(z, time).at(x)[2]
    }

    /// Returns the Rossby number at the height `z`, which is the largest `ζ_g/f` there.
    pub fn rossby_number(&self, z: f64, time: f64) -> f64 {
        self.harmonic(z, time).rossby_number()
    }

    /// Returns the time at which the Rossby number on the lids reaches `number`.
    ///
    /// The search covers `α t` from −64 to 64. In semi-geostrophic theory, an infinite number gives the time at which
    /// the front collapses.
    pub fn time_of_rossby_number(&self, number: f64) -> f64 {
        let mut time = 0.0;
        let mut step = 64.0 / self.strain;
        for _ in 0..60 {
            step *= 0.5;
            time += if self.rossby_number(0.0, time) < number { step } else { -step };
        }
        time
    }
}
