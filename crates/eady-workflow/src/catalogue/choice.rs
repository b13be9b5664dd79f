//! The diagnostics of one analysis: whether the settings suit them, and their run from the plan to the results.

use super::composite::Outcome;
use super::declaration::{Declaration, Scope};
use super::diagnostic::Diagnostic;
use super::feed::Feed;
use super::panels::Panels;
use super::registry::Catalogue;
use super::work::Work;
use super::{composite, each_time, over_time, shared_keys};
use crate::data::Data;
use crate::error::{Context, Result, bail, ensure};
use crate::portion::Outline;
use crate::results::Results;
use crate::settings::Settings;

#[derive(Debug, Clone)]
pub(crate) struct Choice {
    diagnostics: Vec<Diagnostic>,
    /// The options that none of them takes, each with the diagnostics that do.
    foreign: Vec<(&'static str, String)>,
}

impl Choice {
    /// Those of a list with commas, each once.
    pub fn new(catalogue: &Catalogue, names: &str) -> Result<Self> {
        let mut diagnostics: Vec<Diagnostic> = Vec::new();
        for name in names.split(',').filter(|name| !name.trim().is_empty()) {
            let found = catalogue.get(name)?;
            if diagnostics.iter().all(|earlier| earlier.declaration.name != found.declaration.name)
            {
                diagnostics.push(found.clone());
            }
        }
        let options = catalogue.options().into_iter().map(|key| key.name());
        let unheeded =
            options.filter(|name| diagnostics.iter().all(|entry| !entry.declaration.takes(name)));
        let users = unheeded.map(|name| (name, catalogue.users_of(name).join(", ")));
        let foreign = users.filter(|(_, users)| !users.is_empty()).collect();
        Ok(Self { diagnostics, foreign })
    }

    /// Whether only diagnostics that were not chosen take an option.
    pub fn is_foreign(&self, option: &str) -> bool {
        self.foreign.iter().any(|(name, _)| *name == option)
    }

    /// Refuses an option that none of the diagnostics would heed.
    pub fn check(&self, settings: &Settings) -> Result<()> {
        ensure!(!self.diagnostics.is_empty(), Setting, "no diagnostic is named");
        if let Some((name, users)) = self.foreign.iter().find(|(name, _)| settings.is_given(name)) {
            bail!(Setting, "--{} applies only to {users}", name.replace('_', "-"));
        }
        let find = |is_it: fn(&Declaration) -> bool| {
            self.diagnostics.iter().map(Diagnostic::declaration).find(|entry| is_it(entry))
        };
        let is_composite = shared_keys::is_composite(settings);
        for name in ["fdr", "show", "overlay", "window", "base"]
            .into_iter()
            .filter(|name| settings.is_given(name))
        {
            let is_of_cycle = name == "base" && settings.is("eddies", "calendar-day");
            ensure!(is_composite || is_of_cycle, Setting, "--{name} applies only with --composite");
        }
        let is_spectral = settings.is("method", "spectral");
        let may_be_spectral =
            !settings.is_given("method") && find(|entry| entry.prefers_harmonics).is_some();
        ensure!(
            !settings.is_given("truncation") || is_spectral || may_be_spectral,
            Setting,
            "--truncation applies only to --method spectral"
        );
        if let Some(Declaration { name, .. }) =
            find(|entry| entry.fails_on_equator).filter(|_| is_spectral)
        {
            bail!(
                Setting,
                "{name} cannot be spectral: harmonics need the globe, and its balance fails on the equator"
            );
        }
        let has_surfaces = ["theta", "pv", "pressure"].iter().any(|key| settings.is_given(key));
        ensure!(
            !settings.is_given("layer")
                || has_surfaces
                || find(|entry| entry.scope.is_vertical()).is_some(),
            Setting,
            "--layer applies only to diagnostics of whole columns; use --level"
        );
        ensure!(
            !settings.is_given("level") || find(|entry| entry.scope != Scope::Layer).is_some(),
            Setting,
            "--level does not apply to a layer; use --layer BOTTOM:TOP"
        );
        Ok(())
    }

    /// Lines, events and seasons follow the record in its order, so they cannot be divided.
    pub fn outline(&self, data: &Data<'_>) -> Result<Option<Outline>> {
        let declarations = || self.diagnostics.iter().map(Diagnostic::declaration);
        let gathers = declarations().any(Declaration::is_over_time);
        let is_alike =
            |entry: &Declaration| entry.is_over_time == gathers && entry.shapes.is_none();
        if shared_keys::is_by_season(data.settings) || !declarations().all(is_alike) {
            return Ok(None);
        }
        let work = Work::plan(&self.diagnostics, data)?;
        let mut reach = usize::from(declarations().any(|entry| entry.looks_around));
        for part in &work.parts {
            reach = reach.max(Feed::reach(&part.job, data).context(part.job.declaration.name)?);
        }
        let variable = work.parts[0].job.first_input().1.clone();
        Ok(Some(Outline { variable, gathers, keeps_steps: !gathers, reach, notes: Vec::new() }))
    }

    pub fn run(&self, data: &Data<'_>) -> Result<Results> {
        let work = Work::plan(&self.diagnostics, data)?;
        // No rank should work for an output that the first cannot write.
        data.team().broadcast(Vec::new())?;
        let mut panels =
            (data.host.wants_figure() && data.team().is_first()).then(|| Panels::of(&work));
        let is_by_season = shared_keys::is_by_season(data.settings);
        let Outcome { outputs: means, figure, summary } = match work.is_composite || is_by_season {
            true => composite::run(&work, panels.as_mut())?,
            false => Outcome {
                outputs: over_time::gather(&work, panels.as_mut())?,
                ..Outcome::default()
            },
        };
        if data.only_gathers() {
            return Ok(Results::default());
        }
        if !data.team().is_first() {
            return each_time::assist(&work).map(|()| Results::default());
        }
        ensure!(
            data.selection.lon.is_none() || !means.iter().any(|mean| mean.is_zonal()),
            Setting,
            "--lon does not apply to a zonal mean"
        );
        let mut results = each_time::write(&work, &means, panels.as_mut())?;
        let panels = panels.filter(|_| figure.is_none());
        results.figure = panels.map(|panels| panels.arrange(&work.records)).transpose()?.or(figure);
        results.summary = summary;
        results.attachments = work.finish_shapes()?;
        Ok(results)
    }
}
