//! What the command line asks for, and how the results of a run are put into its folder.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use eady_plot::Figure;
use eady_workflow::simulation::{CaseSettings, Outcome};
use rayon::prelude::*;

use super::arguments::Arguments;
use super::cases::settings_of;
use super::{animation, folder};
use crate::output::Staging;

pub struct Request<'a> {
    pub arguments: &'a Arguments,
    pub file: Option<&'a PathBuf>,
    /// The settings of the case file, or the defaults of the named case.
    pub settings: CaseSettings,
    /// Whether each run writes a budget.
    pub wants_budget: bool,
}

impl<'a> Request<'a> {
    pub fn new(arguments: &'a Arguments) -> Result<Self> {
        let (settings, is_file) = settings_of(&arguments.case)?;
        let file = is_file.then_some(&arguments.case);
        Ok(Self { arguments, file, settings, wants_budget: arguments.budget })
    }

    /// Applies the changes of `--set` and `--days` to some settings.
    pub fn changed(&self, mut settings: CaseSettings) -> Result<CaseSettings> {
        let changes = self.arguments.set.iter().map(|(key, value)| (key.as_str(), value));
        for (key, value) in changes.chain(self.arguments.days.iter().map(|days| ("days", days))) {
            settings.set(key, value.as_str())?;
        }
        Ok(settings)
    }

    /// Returns the settings to run with, given the `stored` settings of a run that is resumed. A
    /// run that is resumed by the name of its case keeps its stored settings.
    pub fn resolved(&self, stored: Option<&CaseSettings>) -> Result<CaseSettings> {
        let is_by_name = |stored: &&CaseSettings| {
            self.file.is_none() && stored.case().name() == self.settings.case().name()
        };
        self.changed(stored.filter(is_by_name).unwrap_or(&self.settings).clone())
    }

    /// Animates the runs in some `places` side by side, if `--animate` asks for that.
    pub fn animate(&self, places: &[PathBuf], folder: &Path) -> Result<()> {
        let Some(variable) = &self.arguments.animate else { return Ok(()) };
        animation::write(places, variable, &folder.join(folder::ANIMATION))
            .context("the run is complete, but has no animation; --resume --animate tries again")
    }

    /// Returns the figure at the width that `--width` asks for.
    pub fn sized(&self, figure: &Figure) -> Result<Figure> {
        Ok(self.arguments.width.into_iter().try_fold(figure.clone(), Figure::with_width)?)
    }

    /// Writes the settings, the summary and the figures of `work` into `folder`.
    pub fn record(
        &self,
        settings: &CaseSettings,
        folder: &Path,
        plot: Option<&PathBuf>,
        work: impl FnOnce() -> Result<Outcome>,
    ) -> Result<Outcome> {
        let resolved = folder.join(folder::CASE);
        let text = settings.to_toml();
        let figure = folder.join(format!("{}.png", settings.case().name()));
        let stage_results = |staging: &mut Staging| {
            staging.stage_text(&resolved, &text)?;
            let figures = [&figure].into_iter().chain(plot).map(|path| staging.stage_figure(path));
            anyhow::Ok((
                figures.collect::<Result<Vec<_>>>()?,
                staging.stage(&folder.join(folder::SUMMARY))?,
            ))
        };
        // Try the paths now, so that a bad one does not waste a long run.
        stage_results(&mut Staging::protecting(self.file))?;

        let mut outcome = work()?;
        let mut staging = Staging::protecting(self.file);
        for (name, bytes) in &outcome.further_files {
            let path = folder.join(name);
            std::fs::write(staging.stage(&path)?, bytes)
                .with_context(|| format!("cannot write {}", path.display()))?;
        }
        let mut further = Vec::new();
        for (name, figure) in &outcome.further_figures {
            further.push((staging.stage_figure(&folder.join(name))?, self.sized(figure)?));
        }
        let saved: Vec<_> = further.par_iter().map(|(file, figure)| file.save(figure)).collect();
        saved.into_iter().collect::<Result<()>>()?;
        let main_figure = format!("{}.png", settings.case().name());
        outcome.summary[folder::RESULTS] =
            [vec![main_figure], staging.names_in(folder).collect()].concat().into();
        let (figures, summary) = stage_results(&mut staging)?;
        std::fs::write(summary, format!("{:#}\n", outcome.summary))?;
        let sized = self.sized(&outcome.figure)?;
        figures.iter().try_for_each(|file| file.save(&sized))?;
        folder::finish(folder, staging)?;
        Ok(outcome)
    }
}
