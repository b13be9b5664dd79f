//! The resting state, and the buoyancy that is measured from it.

use eady_grid::internal::{non_negative, positive};
use eady_grid::{Field, combine};
use ndarray::Ix3;

use crate::error::DiagnosticError;
use crate::height_levels::{height_levels, upward};
use crate::results::FieldResult;
use crate::thermodynamics::check_kelvin;

/// The density `ρ₀(z)` of the resting state, in kg m⁻³.
///
/// ```
/// use eady_diagnostics::anelastic::ReferenceDensity;
///
/// assert_eq!(ReferenceDensity::uniform(1.2)?.at(8e3), 1.2);
/// assert!((ReferenceDensity::exponential(1.2, 8e3)?.at(8e3) - 0.441_455).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ReferenceDensity {
    at_zero: f64,
    inverse_scale_height: f64,
}

impl ReferenceDensity {
    /// Creates the uniform density of the Boussinesq equations, from its value in kg m⁻³.
    ///
    /// # Errors
    ///
    /// Returns [`DiagnosticError::Grid`] if the density is not positive and finite.
    #[doc(alias = "Boussinesq")]
    pub fn uniform(density: f64) -> Result<Self, DiagnosticError> {
        Ok(Self { at_zero: positive("the density", density)?, inverse_scale_height: 0.0 })
    }

    /// Creates the density `ρ₀ = density × exp(−z/H)`, for a scale height `H` in m.
    ///
    /// # Errors
    ///
    /// Returns [`DiagnosticError::Grid`] if the density or the scale height is not positive and finite.
    pub fn exponential(density: f64, scale_height: f64) -> Result<Self, DiagnosticError> {
        let inverse_scale_height = positive("the scale height", scale_height)?.recip();
        Ok(Self { inverse_scale_height, ..Self::uniform(density)? })
    }

    /// Returns the density at a height in m.
    pub fn at(self, height: f64) -> f64 {
        self.at_zero * (-height * self.inverse_scale_height).exp()
    }

    /// The vertical part of the anelastic divergence of a flux, `(1/ρ₀) ∂(ρ₀ flux)/∂z`.
    pub(super) fn vertical_divergence(self, flux: &impl Field<f64, Ix3>) -> FieldResult<f64, Ix3> {
        Ok(upward(flux)? - self.inverse_scale_height * &flux.view())
    }
}

/// The total buoyancy, in m s⁻², of a perturbation `b′` from a resting state.
///
/// ```math
/// b = b' + N^2 z
/// ```
///
/// `frequency` is the uniform buoyancy frequency `N` of the resting state, in s⁻¹.
///
/// ```
#[doc = include_str!("example_grid.txt")]
/// let b = anelastic::total_buoyancy(&grid.sample_levels(|_, _, _| -0.05)?, 0.01)?;
/// assert!((b[[1, 2, 3]] - 0.15).abs() < 1e-15);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Returns [`DiagnosticError::Grid`] if the field is not on height levels, or if the frequency is negative or not
/// finite.
pub fn total_buoyancy(departure: &impl Field<f64, Ix3>, frequency: f64) -> FieldResult<f64, Ix3> {
    height_levels(departure.grid(), "the total buoyancy", 1)?;
    let stratification = non_negative("the buoyancy frequency", frequency)?.powi(2);
    let [total] = combine([departure.view()], |at, [b]| [b + stratification * at.level])?;
    Ok(total)
}

/// The buoyancy, in m s⁻², of a potential temperature `θ` in K.
///
/// ```math
/// b = g \frac{θ − θ_0}{θ_0}
/// ```
///
/// `reference` is the constant `θ₀`, in K. The buoyancy is positive where the air is warmer than that.
///
/// ```
#[doc = include_str!("example_grid.txt")]
/// let b = anelastic::buoyancy(&grid.sample_levels(|_, _, _| 303.0)?, 300.0)?;
/// assert!((b[[1, 2, 3]] - 0.098_066_5).abs() < 1e-14);
/// assert!((anelastic::potential_temperature(&b, 300.0)?[[1, 2, 3]] - 303.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// - [`DiagnosticError::NotKelvin`] if a potential temperature is not above zero.
/// - [`DiagnosticError::Grid`] if the reference temperature is not positive and finite.
pub fn buoyancy(theta: &impl Field<f64, Ix3>, reference: f64) -> FieldResult<f64, Ix3> {
    check_kelvin(theta)?;
    let reference = positive("the reference temperature", reference)?;
    let gravity = theta.grid().planet().gravity();
    Ok(gravity / reference * (&theta.view() - reference))
}

/// The potential temperature, in K, of a buoyancy `b` in m s⁻². This is the inverse of [`buoyancy`].
///
/// ```math
/// θ = θ_0 \left( 1 + \frac{b}{g} \right)
/// ```
///
/// # Errors
///
/// Returns [`DiagnosticError::Grid`] if the reference temperature is not positive and finite.
#[doc(alias = "theta")]
pub fn potential_temperature(
    buoyancy: &impl Field<f64, Ix3>,
    reference: f64,
) -> FieldResult<f64, Ix3> {
    let reference = positive("the reference temperature", reference)?;
    let gravity = buoyancy.grid().planet().gravity();
    Ok(reference * (1.0 + &buoyancy.view() / gravity))
}
