//! Stratification, potential vorticity and fronts.

use eady_cf::Role::{
    self, Buoyancy as B, EastwardWind as U, Height as Z, KinematicPressure as PHI,
    NorthwardWind as V, PotentialTemperature as THETA, Temperature as T,
};
use eady_diagnostics::{self as lib, anelastic};

use super::reference_state::{
    DENSITY_KEYS, FREQUENCY, REFERENCE_TEMPERATURE, buoyancy, density, given_theta,
    reference_temperature, theta,
};
use crate::catalogue::{Declaration, Diagnostic, Holds, Horizontal, Output, Scope, Step, Volume};
use crate::error::Result;

const WIND_AND_THETA: &[&[Role]] = &[&[U, V, T], &[U, V, THETA]];
const WIND_AND_BUOYANCY: &[&[Role]] = &[&[U, V, THETA], &[U, V, B]];

pub(super) fn entries() -> Vec<Diagnostic> {
    vec![
        Declaration::new("potential-temperature", "Potential temperature", "K", &[&[T]])
            .with_equation("The potential temperature is θ = T (p₀/p)^κ.")
            .with_standard_name("air_potential_temperature")
            .holding(Holds::ISOBARIC)
            .needing(Horizontal::Columns)
            .each_time(|step| step.scalar(step.theta()?))
            .or_on_heights(&[&[B]], |form| {
                form.with_options(&[FREQUENCY, REFERENCE_TEMPERATURE])
                    .each_time(|step| step.scalar(theta(step)?))
            }),
        Declaration::new("static-stability", "Static stability", "m2 s-2 Pa-2", &[&[T]])
            .with_equation("The static stability parameter is σ = −(RT/p) ∂ln θ/∂p.")
            .with_scope(Scope::Column)
            .holding(Holds::ISOBARIC)
            .needing(Horizontal::Columns)
            .each_time(|step| step.scalar(lib::static_stability(step.field(T)?)?)),
        Declaration::new("buoyancy-frequency", "Buoyancy frequency", "s-1", &[&[T], &[THETA]])
            .with_equation("The buoyancy (Brunt-Väisälä) frequency is N = √((g/θ) ∂θ/∂z).")
            .with_standard_name("brunt_vaisala_frequency_in_air")
            .with_scope(Scope::Column)
            .holding(Holds::LEVEL_SURFACES)
            .needing(Horizontal::Columns)
            .each_time(|step| step.scalar(lib::buoyancy_frequency(&step.theta()?)?))
            .or_on_heights(&[&[THETA], &[B]], |form| {
                form.with_options(&[FREQUENCY]).each_time(buoyancy_frequency_on_heights)
            }),
        Declaration::new("eady-growth-rate", "Eady growth rate", "s-1", WIND_AND_THETA)
            .with_equation(
                "The growth rate of the most unstable Eady wave is 0.31 |f| |∂v/∂z| / N, where \
                 v is the horizontal wind.",
            )
            .with_scope(Scope::Column)
            .holding(Holds::LEVEL_SURFACES)
            .each_time(|step| {
                step.scalar(lib::eady_growth_rate(step.field(U)?, step.field(V)?, &step.theta()?)?)
            })
            .or_on_heights(WIND_AND_BUOYANCY, |form| {
                form.with_options(&[FREQUENCY]).each_time(growth_rate_on_heights)
            }),
        Declaration::new("ertel-pv", "Ertel potential vorticity", "K m2 kg-1 s-1", WIND_AND_THETA)
            .with_equation(
                "The Ertel potential vorticity is P = (ζ + f k)·∇θ / ρ, where ζ is the \
                 hydrostatic vorticity vector.",
            )
            .with_standard_name("ertel_potential_vorticity")
            .with_scope(Scope::Column)
            .holding(Holds::ISOBARIC)
            .each_time(|step| step.of_wind_and_theta(lib::ertel_potential_vorticity))
            .or_on_heights(WIND_AND_BUOYANCY, |form| {
                form.with_options(&[FREQUENCY, REFERENCE_TEMPERATURE])
                    .with_options(&DENSITY_KEYS)
                    .each_time(potential_vorticity_on_heights)
            }),
        Declaration::new("frontogenesis", "Frontogenesis", "K m-1 s-1", WIND_AND_THETA)
            .with_equation(
                "The frontogenesis function is D|∇θ|/Dt, the rate at which the horizontal wind \
                 sharpens the gradient of potential temperature.",
            )
            .holding(Holds::AlongAnyLevels)
            .each_time(|step| step.of_wind_and_theta(lib::frontogenesis))
            .or_on_heights(&[&[U, V, B]], |form| {
                form.with_options(&[REFERENCE_TEMPERATURE]).each_time(frontogenesis_on_heights)
            }),
        Declaration::new("q-vector", "Q-vector", "m2 kg-1 s-1", &[&[Z, T]])
            .with_equation(
                "The Q-vector is Q = −(R/p) (∂v_g/∂x·∇T, ∂v_g/∂y·∇T), where v_g is the \
                 geostrophic wind.",
            )
            .with_endings(&["_x", "_y"])
            .holding(Holds::ISOBARIC)
            .each_time(|step| {
                step.vector(lib::geostrophic_q_vector(
                    step.calculus()?,
                    step.field(Z)?,
                    step.field(T)?,
                )?)
            })
            // Our terrain-following model writes θ, and a φ that lacks the pressure of its basic flow.
            .or_on_heights(&[&[PHI, B]], |form| {
                form.with(|own| own.units = "s-3").each_time(|step| {
                    step.vector(anelastic::geostrophic_q_vector(
                        step.calculus()?,
                        step.field(PHI)?,
                        step.field(B)?,
                    )?)
                })
            }),
        Declaration::new(
            "q-vector-full-wind",
            "Q-vector of the full wind",
            "m2 kg-1 s-1",
            &[&[U, V, T]],
        )
        .with_equation(
            "This Q-vector is Q = −(R/p) (∂v/∂x·∇T, ∂v/∂y·∇T), with the full wind v in place of \
             the geostrophic wind.",
        )
        .with_endings(&["_x", "_y"])
        .holding(Holds::ISOBARIC)
        .each_time(|step| {
            let [u, v] = step.wind()?;
            step.vector(lib::q_vector(step.calculus()?, u, v, step.field(T)?)?)
        })
        .or_on_heights(&[&[U, V, B], &[U, V, THETA]], |form| {
            form.with(|own| own.units = "s-3")
                .with_options(&[REFERENCE_TEMPERATURE])
                .each_time(q_vector_on_heights)
        }),
    ]
}

fn buoyancy_frequency_on_heights(step: &Step<'_>) -> Result<Vec<Output>> {
    step.scalar(match given_theta(step)? {
        Some(theta) if step.job.to_heights.is_none() => lib::buoyancy_frequency(theta)?,
        _ => anelastic::buoyancy_frequency(&stratified(step)?)?,
    })
}

fn growth_rate_on_heights(step: &Step<'_>) -> Result<Vec<Output>> {
    let [u, v] = step.wind()?;
    step.scalar(match given_theta(step)? {
        Some(theta) if step.job.to_heights.is_none() => lib::eady_growth_rate(u, v, theta)?,
        _ => anelastic::eady_growth_rate(u, v, &stratified(step)?)?,
    })
}

/// A field whose vertical derivative is `N²`. With a potential temperature that is `g ∂ln θ/∂z` on every kind of level.
fn stratified(step: &Step<'_>) -> Result<Volume> {
    match given_theta(step)? {
        Some(theta) => Ok(step.grid().planet().gravity() * theta.map(f64::ln)),
        None => buoyancy(step),
    }
}

fn potential_vorticity_on_heights(step: &Step<'_>) -> Result<Vec<Output>> {
    let theta = theta(step)?;
    let density = density(step)?;
    step.of_wind(|calculus, u, v| {
        anelastic::ertel_potential_vorticity(calculus, u, v, &theta, density)
    })
}

/// The resting stratification has no horizontal gradient, and is not needed.
fn frontogenesis_on_heights(step: &Step<'_>) -> Result<Vec<Output>> {
    let theta = anelastic::potential_temperature(step.field(B)?, reference_temperature(step)?)?;
    step.of_wind(|calculus, u, v| lib::frontogenesis(calculus, u, v, &theta))
}

/// Like frontogenesis, it needs no resting stratification.
fn q_vector_on_heights(step: &Step<'_>) -> Result<Vec<Output>> {
    let [u, v] = step.wind()?;
    let b = match step.field(B) {
        Ok(perturbation) => perturbation.clone(),
        Err(_) => anelastic::buoyancy(step.field(THETA)?, reference_temperature(step)?)?,
    };
    step.vector(anelastic::q_vector(step.calculus()?, u, v, &b)?)
}
