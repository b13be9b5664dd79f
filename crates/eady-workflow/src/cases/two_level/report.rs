//! The growth and the breaking of the wave, beside linear theory.

use std::f64::consts::TAU;

use eady_dynamics::two_level::Wave;
use serde_json::json;

use super::figure;
use super::records::Records;
use super::watcher::BREAKING;
use crate::error::Result;
use crate::rounding::rounded;
use crate::simulation::outcome::Outcome;
use crate::simulation::schedule::{DAY, Schedule};

pub fn conclude(
    case: &str,
    history: &Records,
    schedule: &Schedule,
    wave: Option<&Wave>,
) -> Result<Outcome> {
    let samples = history.growth_samples()?;
    let theory = wave.map(|wave| wave.growth_rate * DAY);
    let measured = wave.and_then(|wave| wave.measured_growth_rate(&samples)).map(|rate| rate * DAY);
    let error = measured.zip(theory).map(|(measured, theory)| measured / theory - 1.0);
    let wavelength = wave.map(|wave| TAU / wave.wavenumbers[0] / 1e3);
    let overturned = history.series("overturned_fraction")?;
    let breaking = (1..overturned.len())
        .find(|&step| overturned[step] >= BREAKING && overturned[step - 1] < BREAKING);
    let time_step = schedule.time_step;
    let days = schedule.days();

    let mut lines = vec![format!("Two-level QG model: {}", schedule.describe())];
    match theory.zip(wavelength) {
        None => {
            lines.push("  no wave that fits the domain is unstable in linear theory (van Delden, equation 9.60)".to_owned())
        }
        Some((theory, wavelength)) => {
            lines.push(format!("  most unstable wavelength     {wavelength:.0} km"));
            lines.push(format!("  growth rate, linear theory   {theory:.4} per day (van Delden, equation 9.60)"));
            let found = measured
                .zip(error)
                .map(|(rate, error)| format!("{rate:.4} per day ({:+.2}%)", 100.0 * error));
            lines.push(format!(
                "  growth rate, measured        {}",
                found.as_deref().unwrap_or("none: too few days of linear growth")
            ));
            lines.push(format!(
                "  the wave breaks              {}",
                breaking.map_or("not yet".to_owned(), |step| format!(
                    "on day {}",
                    rounded(history.days[step])
                ))
            ));
        }
    }
    let summary = json!({
        "case": case,
        "days": days,
        "time_step_seconds": time_step,
        "wavelength_km": wavelength,
        "growth_rate_per_day": measured,
        "theory_growth_rate_per_day": theory,
        "growth_rate_relative_error": error,
        "breaking_day": breaking.map(|step| history.days[step]),
    });
    let last = overturned.len() - 1;
    let height_of_breaking =
        (breaking.unwrap_or(last)..last).find(|&step| overturned[step + 1] < overturned[step]);
    let figure = figure::draw(history, height_of_breaking.unwrap_or(last), wave)?;
    Ok(Outcome::new(summary, lines.join("\n") + "\n", figure))
}
