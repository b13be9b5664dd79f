//! The case `two-level`: a baroclinic wave, from noise to breaking.

mod figure;
mod history;
mod set_up;

use std::f64::consts::TAU;

use anyhow::{Context, Result, ensure};
use eady_dynamics::two_level::Wave;
use eady_dynamics::{AdamsBashforth3, ModelError, Stepper, integrate};
use serde_json::json;

use self::history::{History, Records};
use self::set_up::Schedule;
use super::restart::{self, Restart};
use super::{Case, Outcome, Run};
use crate::terminal::progress;

pub static CASE: Case = Case {
    name: "two-level",
    summary: "A baroclinic wave grows from noise and breaks, in the two-level quasi-geostrophic model.",
    keys: set_up::KEYS,
    run,
};

const DAY: f64 = 86_400.0;

/// The wave counts as breaking once it has overturned this share of the domain.
const BREAKING: f64 = 0.25;

fn run(Run { settings, folder, staging, restart }: Run<'_>) -> Result<Outcome> {
    let mut model = set_up::model(settings)?;
    let (schedule, wave) = (Schedule::new(settings, &model)?, model.most_unstable_wave());
    let (history_path, restart_path) =
        (staging.stage(&folder.join(history::FILE))?, staging.stage(&folder.join(restart::FILE))?);
    let (mut history, mut stepper) =
        (History::create(&history_path, model.grid())?, AdamsBashforth3::new(schedule.time_step)?);

    let mut state = match restart {
        Some(Restart { state, checkpoint, .. }) => {
            let reached = checkpoint.steps as f64 * schedule.time_step / DAY;
            ensure!(
                checkpoint.steps <= schedule.steps,
                "cannot resume: the run has already reached day {}",
                reached as f32
            );
            let count = (checkpoint.steps / schedule.steps_per_record + 1) as usize;
            Records::open(&folder.join(history::FILE))
                .and_then(|earlier| history.continue_from(&earlier, count))
                .context("cannot resume")?;
            stepper.restore(checkpoint);
            state
        }
        None => {
            let state = model.noise(settings.number("noise"), settings.number("seed") as u64)?;
            history.record(0.0, &mut model, wave.as_ref(), &state)?;
            state
        }
    };
    let mut step = stepper.checkpoint().steps;
    let bar = progress(schedule.steps, "steps").with_position(step);
    let outcome = integrate(
        &mut model,
        &mut stepper,
        &mut state,
        schedule.steps - step,
        |time, model, state| {
            step += 1;
            bar.inc(1);
            let is_due = step.is_multiple_of(schedule.steps_per_record);
            if is_due {
                history
                    .record(time, model, wave.as_ref(), state)
                    .map_err(|error| ModelError::Other(error.into()))
            } else {
                Ok(())
            }
        },
    );
    drop(bar);
    outcome.map_err(|error| match error {
        ModelError::BlewUp { .. } => {
            anyhow::anyhow!("{error}; lower time_step_seconds, or raise drag_per_day")
        }
        _ => error.into(),
    })?;
    history.finish()?;
    Restart { settings: settings.clone(), state, checkpoint: stepper.checkpoint().clone() }
        .write(&restart_path, model.grid())?;
    conclude(&Records::open(&history_path)?, &schedule, wave.as_ref())
}

fn conclude(history: &Records, schedule: &Schedule, wave: Option<&Wave>) -> Result<Outcome> {
    let samples = history.growth_samples()?;
    let theory = wave.map(|wave| wave.growth_rate * DAY);
    let measured = wave.and_then(|wave| wave.measured_growth_rate(&samples)).map(|rate| rate * DAY);
    let error = measured.zip(theory).map(|(measured, theory)| measured / theory - 1.0);
    let wavelength = wave.map(|wave| TAU / wave.wavenumbers[0] / 1e3);
    let breaking = history
        .series("overturned_fraction")?
        .iter()
        .position(|&fraction| fraction >= BREAKING)
        .filter(|&step| step > 0 && wave.is_some());
    let days = schedule.steps as f64 * schedule.time_step / DAY;

    let mut lines = vec![format!(
        "Two-level QG model: {} days in {} steps of {:.0} s",
        days as f32, schedule.steps, schedule.time_step
    )];
    match theory.zip(wavelength) {
        None => {
            lines.push("  no wave that fits the domain is unstable by equation 9.60".to_owned())
        }
        Some((theory, wavelength)) => {
            lines.push(format!("  most unstable wavelength     {wavelength:.0} km"));
            lines.push(format!("  growth rate, equation 9.60   {theory:.4} per day"));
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
                    history.days[step] as f32
                ))
            ));
        }
    }
    let summary = json!({
        "case": CASE.name,
        "days": days,
        "time_step_seconds": schedule.time_step,
        "wavelength_km": wavelength,
        "growth_rate_per_day": measured,
        "theory_growth_rate_per_day": theory,
        "growth_rate_relative_error": error,
        "breaking_day": breaking.map(|step| history.days[step]),
    });
    let figure = figure::draw(history, breaking.unwrap_or(history.days.len() - 1), wave)?;
    Ok(Outcome { summary, report: lines.join("\n") + "\n", figure })
}
