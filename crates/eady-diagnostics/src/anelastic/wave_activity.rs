//! The E-vector and the Eliassen-Palm flux on height levels.

use eady_grid::{Calculus, Field, area_mean, combine};
use ndarray::Ix3;

use super::reference::ReferenceDensity;
use super::stability::stratification;
use crate::eddies::Quantity::{Buoyancy, V};
use crate::eddies::{Climate, EliassenPalm, Waves, e_vector, wave_activity_flux, without_poles};
use crate::error::DiagnosticError;
use crate::height_levels::height_levels;
use crate::results::FieldResult;

/// The least `N²` for which the form stress has a value, as a fraction of the mean of its level. The limit is relative
/// because a model may have any stratification.
const LEAST_STRATIFICATION: f64 = 0.05;

// ANCHOR: form_stress
/// The form stress `f mean(v′b′) / (∂b̄/∂z)`, from the eddy flux of buoyancy and the mean buoyancy.
fn form_stress(
    buoyancy_flux: &impl Field<f64, Ix3>,
    buoyancy: &impl Field<f64, Ix3>,
) -> FieldResult<f64, Ix3> {
    let stratification = stratification(buoyancy)?;
    let mean = area_mean(&stratification)?;
    let [stress] = combine([buoyancy_flux.view(), stratification.view()], |at, [vb, b_z]| {
        let is_stable = b_z > LEAST_STRATIFICATION * mean[at.level_index].max(0.0);
        [if is_stable { at.coriolis * vb / b_z } else { f64::NAN }]
    })?;
    Ok(stress)
}
// ANCHOR_END: form_stress

/// The vertical component of the [E-vector](crate::e_vector) on height levels, in m² s⁻².
///
/// ```math
/// E_z = f \, \frac{\overline{v'b'}}{∂\overline{b}/∂z}
/// ```
///
/// It is positive upwards, and points upwards where the eddies carry heat towards the pole. It is missing where the
/// mean stratification is below 5% of the mean of its level. This is equation 10 of Frisius et al. (1998) in height
/// coordinates.
///
/// ```
#[doc = include_str!("example_grid.txt")]
#[doc = include_str!("example_climate.txt")]
/// assert!((anelastic::e_vector_vertical(&climate)?[[1, 2, 3]] - 0.2).abs() < 1e-13);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// - [`DiagnosticError::Grid`] if the climate is not on two or more height levels.
/// - [`DiagnosticError::Absent`] if the climate lacks `v` or the buoyancy.
/// - [`DiagnosticError::Stats`] if the climate has only one time, and so no eddies.
#[doc(alias = "form stress")]
pub fn e_vector_vertical(climate: &Climate) -> FieldResult<f64, Ix3> {
    height_levels(climate.grid(), "the anelastic E-vector", 2)?;
    form_stress(&climate.covariance(V, Buoyancy)?, &climate.mean(Buoyancy)?)
}

/// The three-dimensional divergence of the E-vector on height levels, in m s⁻².
///
/// ```math
/// ∇ \cdot \mathbf{E} + \frac{1}{ρ_0} \frac{∂(ρ_0 E_z)}{∂z}
/// ```
///
/// It is positive where the eddies accelerate the mean flow eastwards. It is missing on a pole, where `E` has no
/// direction.
///
/// ```
#[doc = include_str!("example_grid.txt")]
#[doc = include_str!("example_climate.txt")]
/// // A uniform E_z converges in air that thins with height.
/// let density = ReferenceDensity::exponential(1.2, 8e3)?;
/// assert!((anelastic::e_vector_divergence(&calculus, &climate, density)?[[1, 2, 3]] + 0.2 / 8e3).abs() < 1e-16);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// - [`DiagnosticError::Grid`] if the climate is not on three or more height levels, or if `calculus` cannot
///   differentiate the fields.
/// - [`DiagnosticError::Absent`] if the climate lacks `u`, `v` or the buoyancy.
/// - [`DiagnosticError::Stats`] if the climate has only one time, and so no eddies.
pub fn e_vector_divergence(
    calculus: &impl Calculus,
    climate: &Climate,
    density: ReferenceDensity,
) -> FieldResult<f64, Ix3> {
    height_levels(climate.grid(), "the divergence of the E-vector", 3)?;
    let horizontal = e_vector(climate)?;
    let vertical = e_vector_vertical(climate)?;
    Ok(without_poles(
        calculus.divergence(&horizontal.x, &horizontal.y)?
            + density.vertical_divergence(&vertical)?,
    ))
}

/// The quasi-geostrophic [Eliassen-Palm flux](crate::eliassen_palm_flux) per unit mass, of a climate of the wind and
/// the buoyancy on height levels.
///
/// ```math
/// \mathbf{F} = a \cos φ \left( −[\overline{u'v'}],\; f \, \frac{[\overline{v'b'}]}{∂[\overline{b}]/∂z} \right)
/// ```
///
/// Brackets denote the zonal mean, and `φ` is the latitude. Both components are in m³ s⁻². On a plane the factor
/// `a cos φ` is left out, and they are in m² s⁻². `F_z` is positive upwards. The eastward acceleration is
/// `∇·(ρ₀ F) / (ρ₀ a cos φ)`, in m s⁻².
///
/// ```
#[doc = include_str!("example_grid.txt")]
#[doc = include_str!("example_climate.txt")]
/// let flux = anelastic::eliassen_palm_flux(&calculus, &climate, Waves::All, ReferenceDensity::uniform(1.2)?)?;
/// assert!((flux.northward[[1, 2]] + 10.0).abs() < 1e-12 && (flux.vertical[[1, 2]] - 0.2).abs() < 1e-13);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// - [`DiagnosticError::Grid`] if the climate is not on three or more height levels, if the rows are not whole circles
///   of latitude, or if `calculus` cannot differentiate the fields.
/// - [`DiagnosticError::Absent`] if the climate lacks `u`, `v` or the buoyancy.
/// - [`DiagnosticError::Stats`] if [`Waves::Transient`] is asked of a climate that has only one time.
#[doc(alias = "EP flux", alias = "Eliassen-Palm")]
pub fn eliassen_palm_flux(
    calculus: &impl Calculus,
    climate: &Climate,
    waves: Waves,
    density: ReferenceDensity,
) -> Result<EliassenPalm, DiagnosticError> {
    height_levels(climate.grid(), "the anelastic Eliassen-Palm flux", 3)?;
    wave_activity_flux(calculus, climate, waves, Buoyancy, form_stress, |flux| {
        density.vertical_divergence(flux)
    })
}
