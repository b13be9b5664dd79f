//! The folder of a run that writes as it goes.
//!
//! The run's growing files lie in the folder itself. If they would overwrite the finished results
//! of another run there, they lie in `unfinished/` until the run ends.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use eady_workflow::simulation::{CaseSettings, Restart};
use serde_json::Value;

use super::cases::CASES;
use crate::output::Staging;

pub const HISTORY: &str = "history.nc";
pub const SERIES: &str = "series.nc";
pub const BUDGET: &str = "term-budget.nc";
pub const RESTART: &str = "restart.nc";
pub const ANIMATION: &str = "animation.gif";
pub const CASE: &str = "case.toml";
pub const SUMMARY: &str = "summary.json";
/// The entry of a summary that lists the run's other results, so that a later run can tell them from the user's own files.
pub const RESULTS: &str = "files";
/// The files that grow during a run. The restart is moved last, so that the others can be found as
/// long as it is there.
const GROWING: [&str; 4] = [HISTORY, BUDGET, SERIES, RESTART];
const ASIDE: &str = "unfinished";

fn has_run_aside(folder: &Path) -> bool {
    folder.join(ASIDE).join(RESTART).exists()
}

pub fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
        .or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

/// Returns the path of a growing file of the most recent run.
fn latest(folder: &Path, name: &str) -> PathBuf {
    Some(folder.join(ASIDE).join(name))
        .filter(|path| has_run_aside(folder) && path.exists())
        .unwrap_or(folder.join(name))
}

pub fn has_run(folder: &Path) -> bool {
    latest(folder, RESTART).exists()
}

/// Whether the run that was last at work here writes a budget, or else any run in a folder within this one.
pub fn has_budget(folder: &Path) -> bool {
    let of_run = |run: &Path| latest(run, RESTART).with_file_name(BUDGET).exists();
    if has_run(folder) {
        return of_run(folder);
    }
    folder.read_dir().into_iter().flatten().flatten().any(|entry| of_run(&entry.path()))
}

/// Reads the restart of the most recent run, with its logs.
fn read_restart(folder: &Path) -> Result<Restart> {
    let restart = Restart::open(latest(folder, RESTART), &CASES)?;
    Ok(restart.with_logs(latest(folder, HISTORY), latest(folder, SERIES)))
}

pub fn open_restart(folder: &Path) -> Result<Restart> {
    read_restart(folder).context("cannot resume")
}

/// Returns the settings of the finished run in this folder. It returns `None` if there is none, if
/// another run has been started since, or if the run has been extended.
pub fn finished(folder: &Path) -> Option<CaseSettings> {
    let restart = read_restart(folder).ok()?;
    summary(folder).filter(|_| !is_stopped(folder, &restart))?;
    CASES.read_case_file(folder.join(CASE)).ok()
}

fn is_stopped(folder: &Path, restart: &Restart) -> bool {
    has_run_aside(folder) || !folder.join(SUMMARY).exists() || restart.has_steps_left()
}

pub fn summary(folder: &Path) -> Option<Value> {
    serde_json::from_slice(&fs::read(folder.join(SUMMARY)).ok()?).ok()
}

/// Refuses settings that do not suit the run that is resumed, or the one that would be replaced.
pub fn check_start(
    settings: &CaseSettings,
    folder: &Path,
    restart: Option<&Restart>,
) -> Result<()> {
    match restart {
        Some(restart) => Ok(restart.settings().check_resumable(settings)?),
        None => check_not_interrupted(folder, settings),
    }
}

/// Refuses to replace a run that was stopped, since `--resume` was probably forgotten. A new start
/// is allowed if its settings remedy the failure of the stopped run.
fn check_not_interrupted(folder: &Path, settings: &CaseSettings) -> Result<()> {
    let path = latest(folder, RESTART);
    if !path.exists() {
        return Ok(());
    }
    // A restart that cannot be read may come from a later release, so it is not overwritten.
    let restart = read_restart(folder)
        .map_err(|error| anyhow!("{error:#}; remove {} to start again", path.display()))?;
    ensure!(
        restart.day() == 0.0
            || !is_stopped(folder, &restart)
            || restart.settings().is_remedied_by(settings),
        "a run here was stopped after day {}: add --resume, or remove {} to start again",
        restart.day() as f32,
        path.display()
    );
    Ok(())
}

/// Prepares the folder for the growing files, and returns its path.
pub fn open(folder: &Path, is_resumed: bool) -> Result<PathBuf> {
    let is_aside = if is_resumed { has_run_aside(folder) } else { folder.join(SUMMARY).exists() };
    let place = if is_aside { folder.join(ASIDE) } else { folder.to_owned() };
    let prepare = || {
        fs::create_dir_all(&place)?;
        if !is_resumed {
            GROWING.iter().rev().try_for_each(|name| remove(&place.join(name)))?;
        }
        // Remove the partial files that a killed writer has left.
        for entry in place.read_dir()? {
            let name = entry?.file_name();
            if name
                .to_str()
                .is_some_and(|name| name.starts_with(".eady-") && name.ends_with(".partial"))
            {
                remove(&place.join(name))?;
            }
        }
        io::Result::Ok(())
    };
    prepare().with_context(|| format!("cannot write in {}", place.display()))?;
    Ok(place)
}

/// Puts the results of a finished run in place. It removes the results of an earlier run, which
/// must not be mistaken for this run's.
pub fn finish(folder: &Path, staging: Staging) -> Result<()> {
    let tidy = || {
        if let Some(Value::Array(names)) =
            summary(folder).as_ref().and_then(|summary| summary.get(RESULTS))
        {
            let names = names.iter().filter_map(|name| Path::new(name.as_str()?).file_name());
            names
                .chain([ANIMATION.as_ref()])
                .map(|name| folder.join(name))
                .filter(|path| !staging.has(path))
                .try_for_each(|path| remove(&path))?;
        }
        if has_run_aside(folder) {
            if !folder.join(ASIDE).join(BUDGET).exists()
                && folder.join(ASIDE).join(HISTORY).exists()
            {
                remove(&folder.join(BUDGET))?;
            }
            for name in GROWING.into_iter().filter(|name| folder.join(ASIDE).join(name).exists()) {
                fs::rename(folder.join(ASIDE).join(name), folder.join(name))?;
            }
            // The folder stays if the user has put something into it.
            fs::remove_dir(folder.join(ASIDE)).ok();
        }
        io::Result::Ok(())
    };
    tidy().with_context(|| format!("cannot write in {}", folder.display()))?;
    staging.commit()
}
