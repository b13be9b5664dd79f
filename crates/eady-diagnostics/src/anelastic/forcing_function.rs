//! The Empirical Forcing Function on height levels.

use eady_grid::{Calculus, Field, Grid, GridError, combine, zonal_departure};
use ndarray::Ix3;

use super::reference::ReferenceDensity;
use crate::eddies::Quantity::{Buoyancy, U, V, VerticalMotion};
use crate::eddies::{
    Climate, ForcingComponents, advection_by_mean_flow, eddy_flux, eddy_momentum_convergence,
};
use crate::error::DiagnosticError;
use crate::height_levels::height_levels;
use crate::kinematics::{absolute_vorticity, advection};
use crate::results::Volume;

/// The [Empirical Forcing Function](crate::ForcingFunction) on height levels, in s⁻², from a [`Climate`] of `u`, `v`,
/// `w` and the buoyancy.
///
/// ```math
/// \begin{aligned}
/// ff_1 &= S[\overline{J}]^* \\
/// ff_3 &= −S\left[ ∇ \cdot \overline{\mathbf{v}'b'} \right]^* \\
/// ff_4 &= −S\left[ δ(\overline{w'b'}) \right]^* \\
/// ff_6 &= −\left( \mathbf{k} \cdot ∇ × (∇ \cdot \overline{\mathbf{v}'\mathbf{v}'}) \right)^* \\
/// ff_7 &= −\left( \mathbf{k} \cdot ∇ × δ(\overline{w'\mathbf{v}'}) \right)^*
/// \end{aligned}
/// ```
///
/// Here `S[Q] = f δ(Q/N²)` and `δ(s) = (1/ρ₀) ∂(ρ₀ s)/∂z`. These are equations 16 to 28 of Andrade et al. (2010) in
/// height coordinates. Positive values force positive potential vorticity.
///
/// The heating `J̄` is the residual of the mean budget of buoyancy, in advective form. The result has no component for
/// latent heat and none for friction. `stratification` is `N²` on each level, in s⁻², such as the
/// [`mean_stratification`](super::mean_stratification).
///
/// ```
#[doc = include_str!("example_grid.txt")]
/// // A steady wind through a wave in buoyancy. Only heating can hold the wave in place.
/// let k = std::f64::consts::TAU / 4e6;
/// let (u, b) = (grid.sample_levels(|_, _, _| 10.0)?, grid.sample_levels(|x, _, z| z * (1e-4 + 2e-5 * (k * x).sin()))?);
/// let steady = Snapshot::of_wind(&u, &zero).with(Quantity::VerticalMotion, &zero).with(Quantity::Buoyancy, &b);
/// # let mut statistics = EddyStatistics::new();
/// # statistics.push(steady.clone())?; statistics.push(steady)?;
/// # let climate = statistics.finish()?;
/// let forcing = anelastic::forcing_function(&calculus, &climate, &[1e-4; 3], ReferenceDensity::uniform(1.2)?)?;
/// let expected = 1e-4 * 10.0 * 2e-5 * k / 1e-4; // f u ∂²b/∂x∂z / N²
/// assert!((forcing.heating[[1, 2, 0]] / expected - 1.0).abs() < 2e-3);
/// assert!((forcing.total[[1, 2, 0]] + forcing.advection[[1, 2, 0]]).abs() < 1e-20);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// - [`DiagnosticError::Grid`] if the climate is not on three or more height levels, if `stratification` does not have
///   one value for each level, or if `calculus` cannot differentiate the fields.
/// - [`DiagnosticError::UnstableAtHeight`] if `N²` is zero or negative on any level.
/// - [`DiagnosticError::Absent`] if the climate lacks `u`, `v`, `w` or the buoyancy.
/// - [`DiagnosticError::Stats`] if the climate has only one time, and so no eddies.
#[doc(alias = "EFF", alias = "Empirical Forcing Function")]
pub fn forcing_function(
    calculus: &impl Calculus,
    climate: &Climate,
    stratification: &[f64],
    density: ReferenceDensity,
) -> Result<ForcingComponents, DiagnosticError> {
    let grid = climate.grid();
    check_stratification(grid, stratification)?;
    let b = climate.mean(Buoyancy)?;
    let [f, n2] = combine([b.view()], |at, _| [at.coriolis, stratification[at.level_index]])?;
    // ANCHOR: components
    let delta = |flux: &dyn Field<f64, Ix3>| density.vertical_divergence(&flux.view());
    let stretching = |heating: &Volume| delta(&(heating / &n2)).map(|divergence| &f * divergence);
    let star = |field: Volume| zonal_departure(&field);

    // The heating is the residual of the mean budget of buoyancy, as in equation 28.
    let [ub, vb, wb] = eddy_flux(climate, Buoyancy)?;
    let horizontal_divergence = calculus.divergence(&ub, &vb)?;
    let vertical_divergence = delta(&wb)?;
    let heating = -advection_by_mean_flow(calculus, climate, &b)?
        + &horizontal_divergence
        + &vertical_divergence;
    let momentum_convergence = eddy_momentum_convergence(calculus, climate)?;
    let wu = climate.covariance(VerticalMotion, U)?;
    let wv = climate.covariance(VerticalMotion, V)?;

    // Equations 20, 22, 23, 25 and 26.
    let ff1 = star(stretching(&heating)?)?;
    let ff3 = star(-stretching(&horizontal_divergence)?)?;
    let ff4 = star(-stretching(&vertical_divergence)?)?;
    let ff6 = star(calculus.curl(&momentum_convergence.x, &momentum_convergence.y)?)?;
    let ff7 = star(-calculus.curl(&delta(&wu)?, &delta(&wv)?)?)?;
    // ANCHOR_END: components

    let u = climate.mean(U)?;
    let v = climate.mean(V)?;
    let eta = absolute_vorticity(calculus, &u, &v)?;
    let stretching_over_f = delta(&(&b / &n2))?;
    let advection_of = |scalar: &Volume| advection(calculus, &u, &v, scalar);

    Ok(ForcingComponents {
        total: &ff1 + &ff3 + &ff4 + &ff6 + &ff7,
        heating: ff1,
        latent_heating: None,
        horizontal_heat_flux: ff3,
        vertical_heat_flux: ff4,
        friction: None,
        horizontal_momentum_flux: ff6,
        vertical_momentum_flux: ff7,
        advection: star(advection_of(&eta)? + &f * advection_of(&stretching_over_f)?)?,
    })
}

/// Refuses a stratification that is not stable. It accepts NaN, which marks a level that lies wholly in the ground.
fn check_stratification(grid: &Grid, stratification: &[f64]) -> Result<(), DiagnosticError> {
    let heights = height_levels(grid, "the anelastic forcing function", 3)?.values();
    if stratification.len() != heights.len() {
        let expected = vec![heights.len()];
        return Err(GridError::Shape { expected, found: vec![stratification.len()] }.into());
    }
    match heights.iter().zip(stratification).find(|(_, n2)| **n2 <= 0.0) {
        Some((&height, &stratification)) => {
            Err(DiagnosticError::UnstableAtHeight { height, stratification })
        }
        None => Ok(()),
    }
}
