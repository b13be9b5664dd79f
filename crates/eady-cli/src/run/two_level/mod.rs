//! The case `two-level`: a baroclinic wave, from noise to breaking.

mod figure;
mod history;
mod set_up;

use std::f64::consts::TAU;

use anyhow::{Context, Result, ensure};
use eady_dynamics::two_level::Wave;
use eady_dynamics::{AdamsBashforth3, ModelError, Stepper, integrate};
use serde_json::json;

use self::history::{History, Progress, Records};
use self::set_up::Schedule;
use super::folder::HISTORY;
use super::restart::{self, Restart};
use super::{Case, DAY, Outcome, Run};
use crate::terminal::progress;

pub static CASE: Case = Case {
    name: "two-level",
    summary: "A baroclinic wave grows from noise and breaks, in the two-level quasi-geostrophic model.",
    keys: set_up::KEYS,
    run,
};

/// The wave counts as breaking once it has overturned this share of the domain.
const BREAKING: f64 = 0.1;

const REMEDY: &str = "lower time_step_seconds, or raise drag_per_day";

fn run(Run { settings, folder, staging, restart }: Run<'_>) -> Result<Outcome> {
    let mut model = set_up::model(settings)?;
    let (schedule, wave) = (Schedule::new(settings, &model)?, model.most_unstable_wave());
    let (history_path, restart_path) =
        (staging.stage(&folder.join(HISTORY))?, staging.stage(&folder.join(restart::FILE))?);
    let (mut history, mut stepper) =
        (History::create(&history_path, model.grid())?, AdamsBashforth3::new(schedule.time_step)?);

    let mut state = match restart {
        Some(Restart { state, checkpoint, .. }) => {
            ensure!(
                !schedule.open_ended,
                "cannot resume without --days, the whole length to reach"
            );
            let reached = checkpoint.steps as f64 * schedule.time_step / DAY;
            ensure!(
                checkpoint.steps <= schedule.steps,
                "cannot resume: the run has already reached day {}",
                reached as f32
            );
            let count = (checkpoint.steps / schedule.steps_per_record + 1) as usize;
            history.continue_from(&folder.join(HISTORY), count).context("cannot resume")?;
            let on_grid =
                |values: &ndarray::ArrayD<f64>| Ok(values.clone().into_dimensionality()?);
            stepper.restore(restart::converted(&checkpoint, on_grid)?).context("cannot resume")?;
            on_grid(&state)?
        }
        None => {
            let state = model.noise(settings.number("noise"), settings.number("seed") as u64)?;
            history.record(0.0, &mut model, wave.as_ref(), &state)?;
            state
        }
    };
    let (bar, mut before) = (progress(schedule.steps, "steps"), Progress::default());
    while let step = stepper.checkpoint().steps
        && step < schedule.steps
    {
        let until_record = schedule.steps_per_record - step % schedule.steps_per_record;
        let count = until_record.min(schedule.steps - step);
        bar.set_position(step);
        integrate(&mut model, &mut stepper, &mut state, count, |_, _, _| Ok(()))
            .map_err(with_hint)?;
        // Numerical noise must not pass for a breaking wave.
        let (limit, day) = (model.longest_stable_step(&state)?, stepper.time() / DAY);
        ensure!(
            schedule.time_step <= limit,
            "on day {day:.1} the flow needs a time step below {limit:.0} s; {REMEDY}"
        );
        if count == until_record {
            let now = history.record(stepper.time(), &mut model, wave.as_ref(), &state)?;
            let has_broken = before.overturned >= BREAKING && now.overturned < before.overturned;
            // In a periodic domain the next record could find the winds beyond the time step.
            let outruns_step = 2.0 * now.largest_v - before.largest_v > model.eddy_wind_scale()
                && model.grid().y().is_periodic();
            if schedule.open_ended && wave.is_some() && (has_broken || outruns_step) {
                break;
            }
            before = now;
        }
    }
    drop(bar);
    history.finish()?;
    let checkpoint =
        restart::converted(stepper.checkpoint(), |level| Ok(level.clone().into_dyn()))?;
    Restart {
        settings: settings.clone(),
        state: state.into_dyn(),
        checkpoint,
        statistics: Vec::new(),
    }
    .write(&restart_path, model.grid())?;
    conclude(
        &Records::open(&history_path)?,
        stepper.checkpoint().steps,
        schedule.time_step,
        wave.as_ref(),
    )
}

fn with_hint(error: ModelError) -> anyhow::Error {
    match error {
        ModelError::BlewUp { .. } => {
            anyhow::anyhow!("{error}; {REMEDY}")
        }
        _ => error.into(),
    }
}

fn conclude(history: &Records, steps: u64, time_step: f64, wave: Option<&Wave>) -> Result<Outcome> {
    let samples = history.growth_samples()?;
    let theory = wave.map(|wave| wave.growth_rate * DAY);
    let measured = wave.and_then(|wave| wave.measured_growth_rate(&samples)).map(|rate| rate * DAY);
    let error = measured.zip(theory).map(|(measured, theory)| measured / theory - 1.0);
    let wavelength = wave.map(|wave| TAU / wave.wavenumbers[0] / 1e3);
    let overturned = history.series("overturned_fraction")?;
    let breaking = (1..overturned.len())
        .find(|&step| overturned[step] >= BREAKING && overturned[step - 1] < BREAKING);
    let days = steps as f64 * time_step / DAY;

    let mut lines = vec![format!(
        "Two-level QG model: {} days in {steps} steps of {time_step:.0} s",
        days as f32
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
    Ok(Outcome { summary, report: lines.join("\n") + "\n", figure, further_figures: Vec::new() })
}
