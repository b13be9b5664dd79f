//! Runs one simulation in its folder, shows its progress, and writes the restarts that let it
//! survive being killed.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use eady_workflow::WorkflowError;
use eady_workflow::dynamics::ModelError;
use eady_workflow::simulation::{CaseSettings, Outcome, Restart, Setup, Storage};

use super::folder::{self, BUDGET, HISTORY, RESTART, SERIES};
use super::request::Request;
use crate::terminal::{command_line, progress};

pub fn run(
    request: &Request<'_>,
    settings: &CaseSettings,
    folder: &Path,
    restart: Option<Restart>,
    plot: Option<&PathBuf>,
) -> Result<Outcome> {
    let wants_budget = request.wants_budget;
    request.record(settings, folder, plot, || simulate(settings, folder, restart, wants_budget))
}

fn simulate(
    settings: &CaseSettings,
    folder: &Path,
    restart: Option<Restart>,
    wants_budget: bool,
) -> Result<Outcome> {
    let is_resumed = restart.is_some();
    let setup = match restart {
        Some(restart) => Setup::resuming(restart, settings)?,
        None => Setup::new(settings)?,
    };
    let place = folder::open(folder, is_resumed)?;
    let mut storage = Storage::files(place.join(HISTORY), place.join(SERIES));
    if wants_budget {
        storage = storage.with_budget(place.join(BUDGET));
    }
    let mut simulation = setup.start(&storage.with_provenance(&command_line()))?;
    let bar = progress(simulation.total_steps(), "steps");
    let mut kept_day = simulation.day();
    loop {
        if simulation.is_restart_due() {
            simulation.write_restart(place.join(RESTART))?;
            kept_day = simulation.day();
        }
        if simulation.is_at_end() {
            break;
        }
        bar.set_position(simulation.steps());
        match simulation.advance_to_next_stop() {
            Err(WorkflowError::Model(error)) if simulation.has_broken_down() => {
                return Err(with_advice(&error, kept_day, &place, folder));
            }
            advanced => advanced?,
        }
    }
    drop(bar);
    Ok(simulation.finish()?)
}

/// Adds advice to an error, on how to go on from the restart in `place`.
fn with_advice(error: &ModelError, kept_day: f64, place: &Path, folder: &Path) -> anyhow::Error {
    let advice = match error {
        ModelError::BlewUp { .. } => "lower time_step_seconds, with or without --resume",
        _ => "start again with regularization=0.1, or resume with fewer days",
    };
    let earlier =
        if place == folder { "" } else { "; removing that folder returns to the finished run" };
    anyhow!(
        "{error}; {advice}. The state of day {} is kept in {}{earlier}",
        kept_day as f32,
        place.join(RESTART).display()
    )
}
