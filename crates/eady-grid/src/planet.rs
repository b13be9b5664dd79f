//! Constants of a planet and its dry atmosphere.

use crate::GridError;
use crate::checks::{finite, positive, require};

/// The constants that a grid carries for the formulas evaluated on it, in SI units.
///
/// ```
/// # use eady_grid::Planet;
/// let planet = Planet::EARTH.with_radius(6.371e6)?.with_gravity(9.81)?;
/// assert!((planet.heat_capacity() - 1004.67).abs() < 0.01);
/// # Ok::<(), eady_grid::GridError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Planet {
    radius: f64,
    rotation_rate: f64,
    gravity: f64,
    gas_constant: f64,
    kappa: f64,
    reference_pressure: f64,
}

impl Planet {
    /// The default planet. It has the radius used in NCEP's and ECMWF's GRIB 2 products, standard gravity, and dry air
    /// with κ = 2/7.
    pub const EARTH: Self = Self {
        radius: 6_371_229.0,
        rotation_rate: 7.292_115e-5,
        gravity: 9.806_65,
        gas_constant: 287.047_490_977_184_57,
        kappa: 2.0 / 7.0,
        reference_pressure: 1e5,
    };

    /// The planet's radius `a`, in m.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The planet's rotation rate `Ω`, in s⁻¹, positive towards the east.
    pub fn rotation_rate(&self) -> f64 {
        self.rotation_rate
    }

    /// The acceleration of gravity `g`, in m s⁻².
    pub fn gravity(&self) -> f64 {
        self.gravity
    }

    /// The gas constant of dry air `R`, in J kg⁻¹ K⁻¹.
    pub fn gas_constant(&self) -> f64 {
        self.gas_constant
    }

    /// The Poisson exponent `κ = R / c_p`, which has no units.
    pub fn kappa(&self) -> f64 {
        self.kappa
    }

    /// The specific heat capacity at constant pressure `c_p = R / κ`, in J kg⁻¹ K⁻¹.
    #[doc(alias("cp", "specific heat"))]
    pub fn heat_capacity(&self) -> f64 {
        self.gas_constant / self.kappa
    }

    /// The pressure `p₀` to which potential temperature refers, in Pa.
    pub fn reference_pressure(&self) -> f64 {
        self.reference_pressure
    }

    /// Sets the [`radius`](Self::radius), in m.
    ///
    /// # Errors
    ///
    /// Fails unless the value is positive and finite.
    pub fn with_radius(self, radius: f64) -> Result<Self, GridError> {
        Ok(Self { radius: positive("the radius", radius)?, ..self })
    }

    /// Sets the [`rotation_rate`](Self::rotation_rate), in s⁻¹.
    ///
    /// # Errors
    ///
    /// Fails if the rate is not finite.
    pub fn with_rotation_rate(self, rate: f64) -> Result<Self, GridError> {
        Ok(Self { rotation_rate: finite("the rotation rate", rate)?, ..self })
    }

    /// Sets the acceleration of [`gravity`](Self::gravity), in m s⁻².
    ///
    /// # Errors
    ///
    /// Fails unless the value is positive and finite.
    pub fn with_gravity(self, gravity: f64) -> Result<Self, GridError> {
        Ok(Self { gravity: positive("gravity", gravity)?, ..self })
    }

    /// Sets the [`gas_constant`](Self::gas_constant), in J kg⁻¹ K⁻¹.
    ///
    /// # Errors
    ///
    /// Fails unless the value is positive and finite.
    pub fn with_gas_constant(self, gas_constant: f64) -> Result<Self, GridError> {
        Ok(Self { gas_constant: positive("the gas constant", gas_constant)?, ..self })
    }

    /// Sets the Poisson exponent [`kappa`](Self::kappa).
    ///
    /// # Errors
    ///
    /// Fails unless `kappa` lies strictly between 0 and 1.
    pub fn with_kappa(self, kappa: f64) -> Result<Self, GridError> {
        let kappa = require(kappa > 0.0 && kappa < 1.0, "kappa", "between 0 and 1", kappa)?;
        Ok(Self { kappa, ..self })
    }

    /// Sets the [`reference_pressure`](Self::reference_pressure), in Pa.
    ///
    /// # Errors
    ///
    /// Fails unless the value is positive and finite.
    pub fn with_reference_pressure(self, pressure: f64) -> Result<Self, GridError> {
        Ok(Self { reference_pressure: positive("the reference pressure", pressure)?, ..self })
    }
}

impl Default for Planet {
    fn default() -> Self {
        Self::EARTH
    }
}
