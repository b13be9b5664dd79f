//! Runs one case in all its variants, each in a folder of its own.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use eady_netcdf::Dataset;
use eady_workflow::simulation::{CaseSettings, Comparison, Outcome, Restart};

use super::folder::{self, SERIES, has_run};
use super::request::Request;
use super::single;
use crate::terminal::command_line;

/// Returns the folders of the variants.
pub fn places(settings: &CaseSettings, folder: &Path) -> Vec<PathBuf> {
    Comparison::names(settings).iter().map(|name| folder.join(name)).collect()
}

pub fn lies_in(settings: &CaseSettings, folder: &Path) -> bool {
    !has_run(folder) && places(settings, folder).first().is_some_and(|place| has_run(place))
}

pub fn run(request: &Request<'_>, folder: &Path) -> Result<Outcome> {
    ensure!(
        !has_run(folder),
        "{} holds a single run; give the comparison another folder with -o",
        folder.display()
    );
    let is_resumed = request.arguments.resume;
    let places = places(&request.settings, folder);
    let first = places.first().filter(|_| is_resumed).map(|place| folder::open_restart(place));
    let comparison =
        Comparison::new(&request.resolved(first.transpose()?.as_ref().map(Restart::settings))?)?;
    request.record(comparison.settings(), folder, request.arguments.plot.as_ref(), || {
        let mut outcomes = Vec::new();
        for (name, settings) in comparison.runs()? {
            let place = folder.join(name);
            let restart = (is_resumed && has_run(&place)).then(|| folder::open_restart(&place));
            let restart = restart.transpose()?;
            let outcome = folder::check_start(&settings, &place, restart.as_ref())
                .and_then(|()| single::run(request, &settings, &place, restart, None))
                .with_context(|| format!("with {}={name}", comparison.key()))?;
            outcomes.push(outcome);
        }
        let series = |name: &str| Ok(Dataset::open([folder.join(name).join(SERIES)])?.into());
        Ok(comparison.combine(outcomes, series, &command_line())?)
    })
}
