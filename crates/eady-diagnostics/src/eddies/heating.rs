//! Heating as the residual of the time-mean budgets of heat and water.

use eady_grid::Calculus;
use ndarray::Ix3;

use super::Climate;
use super::Quantity::{self, Humidity, Temperature, VerticalMotion};
use super::transport::{advection_by_mean_flow, divergence_3d, eddy_flux};
use crate::FieldResult;
use crate::thermodynamics::check_kelvin;

/// The latent heat of vaporization of water at 0 °C, in J kg⁻¹.
const LATENT_HEAT: f64 = 2.501e6;

/// The form in which a residual takes the transport of a scalar `s` by the mean flow.
///
/// The two forms agree if the mean wind conserves mass.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum ResidualForm {
    /// The advective form, `v̄·∇s̄ + ω̄ ∂s̄/∂p`.
    #[default]
    Advective,
    /// The flux form, `∇·(v̄ s̄) + ∂(ω̄ s̄)/∂p`, which Andrade et al. (2010) use. It turns a mass imbalance of 10⁻⁷ s⁻¹
    /// into a false heating of 2 K a day.
    Flux,
}

// ANCHOR: transport
/// The rate at which the mean flow and the eddies together carry a scalar away from a point.
fn removal_by_transport(
    calculus: &impl Calculus,
    climate: &Climate,
    scalar: Quantity,
    form: ResidualForm,
) -> FieldResult<f64, Ix3> {
    climate.grid().pressure_levels("heating as a residual")?;
    let mean = climate.mean(scalar)?;
    let by_mean_flow = match form {
        ResidualForm::Advective => -advection_by_mean_flow(calculus, climate, &mean)?,
        ResidualForm::Flux => {
            let [u, v, omega] = Quantity::WIND.map(|component| climate.mean(component));
            divergence_3d(calculus, &[&u? * &mean, &v? * &mean, &omega? * &mean])?
        }
    };
    let by_eddies = divergence_3d(calculus, &eddy_flux(climate, scalar)?)?;
    Ok(by_mean_flow + by_eddies)
}
// ANCHOR_END: transport

/// The total diabatic heating divided by `c_p`, in K s⁻¹, as the residual of the time-mean heat budget on pressure
/// levels.
///
/// ```math
/// Q_\mathrm{all} = \overline{\mathbf{v}} \cdot ∇\overline{T} + \overline{ω} \frac{∂\overline{T}}{∂p}
///     + ∇ \cdot \overline{\mathbf{v}'T'} + \frac{∂\overline{ω'T'}}{∂p}
///     − \frac{κ}{p} \left( \overline{ω} \, \overline{T} + \overline{ω'T'} \right)
/// ```
///
/// It is positive where the air is heated. `form` chooses how the first two terms are computed. Any change of
/// temperature over the record is neglected. The source is Andrade et al. (2010), equation 28.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([8, 5], [4e6, 3e6])?.with_levels(Levels::pressure(&[8e4, 6e4, 4e4])?);
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// // Air that moves into a warmer region at 10 m/s must be heated.
/// let (u, zero) = (grid.sample_levels(|_, _, _| 10.0)?, grid.sample_levels(|_, _, _| 0.0)?);
/// let t = grid.sample_levels(|x, _, _| 260.0 + 2e-6 * x)?;
/// let steady = Snapshot::of_wind(&u, &zero).with(Quantity::VerticalMotion, &zero).with(Quantity::Temperature, &t);
/// # let mut statistics = EddyStatistics::new();
/// # statistics.push(steady.clone())?; statistics.push(steady)?;
/// # let climate = statistics.finish()?;
/// assert!((total_heating(&calculus, &climate, ResidualForm::Advective)?[[1, 2, 3]] - 2e-5).abs() < 1e-17);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// - [`DiagnosticError::Grid`](crate::DiagnosticError::Grid) if the climate is not on two or more pressure levels, or
///   if `calculus` cannot differentiate the fields.
/// - [`DiagnosticError::Absent`](crate::DiagnosticError::Absent) if the climate lacks `u`, `v`, `ω` or the temperature.
/// - [`DiagnosticError::Stats`](crate::DiagnosticError::Stats) if the climate has only one time, and so no eddies.
/// - [`DiagnosticError::NotKelvin`](crate::DiagnosticError::NotKelvin) if a mean temperature is not above zero.
#[doc(alias = "diabatic heating", alias = "apparent heat source", alias = "Q1")]
pub fn total_heating(
    calculus: &impl Calculus,
    climate: &Climate,
    form: ResidualForm,
) -> FieldResult<f64, Ix3> {
    let t = climate.mean(Temperature)?;
    check_kelvin(&t)?;
    let removal = removal_by_transport(calculus, climate, Temperature, form)?;
    let omega = climate.mean(VerticalMotion)?;
    let omega_t = climate.covariance(VerticalMotion, Temperature)?;
    let kappa = climate.grid().planet().kappa();
    let p = climate.grid().sample_levels(|_, _, p| p)?;
    let adiabatic_warming = kappa * (&omega * &t + omega_t) / p;
    Ok(removal - adiabatic_warming)
}

/// The heating by net condensation divided by `c_p`, in K s⁻¹, as the residual of the time-mean water budget on
/// pressure levels.
///
/// ```math
/// Q_L = −\frac{L}{c_p} \left( \overline{\mathbf{v}} \cdot ∇\overline{q} + \overline{ω} \frac{∂\overline{q}}{∂p}
///     + ∇ \cdot \overline{\mathbf{v}'q'} + \frac{∂\overline{ω'q'}}{∂p} \right)
/// ```
///
/// Here `q` is the specific humidity, and `L` is 2.501 × 10⁶ J kg⁻¹. Moistening by turbulence counts as evaporation, so
/// the result is negative near the sea surface. The source is Andrade et al. (2010), equation 27.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([8, 5], [4e6, 3e6])?.with_levels(Levels::pressure(&[8e4, 6e4, 4e4])?);
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// // Air that rises at 0.1 Pa/s loses 1e-8 kg/kg of vapour each second.
/// let (omega, zero) = (grid.sample_levels(|_, _, _| -0.1)?, grid.sample_levels(|_, _, _| 0.0)?);
/// let q = grid.sample_levels(|_, _, p| 1e-7 * p)?;
/// let steady = Snapshot::of_wind(&zero, &zero).with(Quantity::VerticalMotion, &omega).with(Quantity::Humidity, &q);
/// # let mut statistics = EddyStatistics::new();
/// # statistics.push(steady.clone())?; statistics.push(steady)?;
/// # let climate = statistics.finish()?;
/// assert!((latent_heating(&calculus, &climate, ResidualForm::Advective)?[[1, 2, 3]] - 2.4894e-5).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// - [`DiagnosticError::Grid`](crate::DiagnosticError::Grid) if the climate is not on two or more pressure levels, or
///   if `calculus` cannot differentiate the fields.
/// - [`DiagnosticError::Absent`](crate::DiagnosticError::Absent) if the climate lacks `u`, `v`, `ω` or the humidity.
/// - [`DiagnosticError::Stats`](crate::DiagnosticError::Stats) if the climate has only one time, and so no eddies.
#[doc(alias = "apparent moisture sink", alias = "Q2")]
pub fn latent_heating(
    calculus: &impl Calculus,
    climate: &Climate,
    form: ResidualForm,
) -> FieldResult<f64, Ix3> {
    let heat_capacity = climate.grid().planet().heat_capacity();
    Ok(-LATENT_HEAT / heat_capacity * removal_by_transport(calculus, climate, Humidity, form)?)
}
