//! Static and baroclinic stability, from the total buoyancy.

use eady_grid::{Field, area_mean, combine};
use ndarray::{Axis, Ix3, Zip};

use crate::error::DiagnosticError;
use crate::height_levels::{height_levels, secant, upward};
use crate::results::FieldResult;
use crate::stability::EADY_FACTOR;

/// The vertical derivative of a buoyancy or of a potential temperature.
///
/// At the end of a column, a one-sided parabola makes stable air look unstable if the next layer holds an inversion. So
/// as the slope of the parabola falls from 3/4 to 1/2 of the slope across the outermost layer, the result changes over
/// to the latter.
pub(super) fn stratification(buoyancy: &impl Field<f64, Ix3>) -> FieldResult<f64, Ix3> {
    let heights = height_levels(buoyancy.grid(), "the stratification", 2)?.values();
    let mut slope = upward(buoyancy)?;
    let values = buoyancy.values();
    Zip::from(slope.values_mut().lanes_mut(Axis(0))).and(values.lanes(Axis(0))).for_each(
        |mut slope, column| {
            let point = |k: usize| column.get(k).filter(|b| !b.is_nan()).map(|&b| [heights[k], b]);
            for (k, slope) in slope.iter_mut().enumerate() {
                let only_neighbour = k.checked_sub(1).and_then(point).xor(point(k + 1));
                let Some(outer) = only_neighbour.zip(point(k)).map(|(a, b)| secant(a, b)) else {
                    continue;
                };
                if outer > 0.0 && *slope < 0.75 * outer {
                    *slope = outer.min(1.5 * outer - *slope);
                }
            }
        },
    );
    Ok(slope)
}

/// The buoyancy frequency, in s⁻¹, of the total buoyancy `b`. It is missing where the air is statically unstable.
///
/// ```math
/// N = \sqrt{\frac{∂b}{∂z}}
/// ```
///
/// ```
#[doc = include_str!("example_grid.txt")]
/// let b = grid.sample_levels(|_, _, z| 1.44e-4 * z)?;
/// assert!((anelastic::buoyancy_frequency(&b)?[[1, 2, 3]] - 0.012).abs() < 1e-15);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Returns [`DiagnosticError::Grid`] if the buoyancy is not on two or more height levels.
#[doc(alias = "Brunt-Väisälä frequency", alias = "Brunt-Vaisala frequency")]
pub fn buoyancy_frequency(buoyancy: &impl Field<f64, Ix3>) -> FieldResult<f64, Ix3> {
    Ok(stratification(buoyancy)?.map(f64::sqrt))
}

/// The area mean of `N² = ∂b/∂z` on each level, in s⁻². The mean leaves out points in the ground.
///
/// ```
#[doc = include_str!("example_grid.txt")]
/// let b = grid.sample_levels(|_, y, z| (1e-4 + 2e-11 * y) * z)?;
/// assert!((anelastic::mean_stratification(&b)?[1] - 1.3e-4).abs() < 1e-17);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Returns [`DiagnosticError::Grid`] if the buoyancy is not on two or more height levels.
#[doc(alias = "static stability")]
pub fn mean_stratification(buoyancy: &impl Field<f64, Ix3>) -> Result<Vec<f64>, DiagnosticError> {
    Ok(area_mean(&stratification(buoyancy)?)?.to_vec())
}

/// The Eady growth rate, in s⁻¹, with `N² = ∂b/∂z`.
///
/// ```math
/// σ = 0.3098 \, \frac{|f|}{N} \left| \frac{∂\mathbf{v}}{∂z} \right|
/// ```
///
/// It is the [growth rate](crate::eady_growth_rate) of the most unstable wave in Eady's problem. It is positive in both
/// hemispheres, and missing where `N² ≤ 0`.
///
/// ```
#[doc = include_str!("example_grid.txt")]
/// let (u, b) = (grid.sample_levels(|_, _, z| 3e-3 * z)?, grid.sample_levels(|_, _, z| 1e-4 * z)?);
/// let per_day = anelastic::eady_growth_rate(&u, &zero, &b)?[[1, 2, 3]] * 86_400.0;
/// assert!((per_day - 0.803).abs() < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Returns [`DiagnosticError::Grid`] if the fields do not lie on one grid with two or more height levels.
#[doc(alias = "EGR", alias = "baroclinicity")]
pub fn eady_growth_rate(
    u: &impl Field<f64, Ix3>,
    v: &impl Field<f64, Ix3>,
    buoyancy: &impl Field<f64, Ix3>,
) -> FieldResult<f64, Ix3> {
    let slopes = [upward(u)?, upward(v)?, stratification(buoyancy)?];
    let [rate] = combine(slopes.each_ref().map(Field::view), |at, [u_z, v_z, b_z]| {
        let rate = EADY_FACTOR * at.coriolis.abs() * u_z.hypot(v_z) / b_z.sqrt();
        [if b_z > 0.0 { rate } else { f64::NAN }]
    })?;
    Ok(rate)
}
