//! The plan of an ensemble, from the command line and from its folder.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use eady_workflow::ensemble::Plan;

use super::arguments::Arguments;

pub const FILE: &str = "ensemble.json";
/// An empty file that is there from the start of the runs until their table is written.
pub const UNFINISHED: &str = "ensemble.unfinished";

/// Returns the plan that the command line gives. With `--resume` it returns the folder's plan,
/// changed by any members and swept values on the command line.
pub fn of(arguments: &Arguments, folder: &Path) -> Result<Option<Plan>> {
    let given = arguments.members.into_iter().fold(Plan::default(), Plan::with_members);
    let given =
        arguments.sweep.iter().fold(given, |plan, (key, values)| plan.with_sweep(key, values));
    let is_given = given != Plan::default();
    let path = folder.join(FILE);
    if !path.exists() {
        return Ok(is_given.then_some(given));
    }
    let stored = read(&path).with_context(|| format!("cannot read {}", path.display()))?;
    if arguments.resume {
        return Ok(Some(stored.changed_by(given)?));
    }
    let shown = folder.display();
    ensure!(
        is_given,
        "{shown} holds an ensemble; add --resume, or give a single run another folder with -o"
    );
    ensure!(
        !folder.join(UNFINISHED).exists(),
        "the ensemble in {shown} was stopped: add --resume, or remove {} to start again",
        folder.join(UNFINISHED).display()
    );
    Ok(Some(given))
}

fn read(path: &Path) -> Result<Plan> {
    Ok(Plan::from_json(&std::fs::read_to_string(path)?)?)
}
