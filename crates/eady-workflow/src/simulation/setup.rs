//! A run that is checked and built, but has written nothing.

use super::budget::BudgetLog;
use super::case_settings::CaseSettings;
use super::experiment::Experiment;
use super::log::Log;
use super::logs::{HISTORY, Logs, SERIES};
use super::restart::Restart;
use super::running::{Simulation, build};
use super::storage::Storage;
use crate::error::{Context, Result, ensure};
use crate::output::Destination;

/// A run whose settings are checked and whose model is built. It has touched no file, so you can
/// still create its folder.
#[derive(Debug)]
pub struct Setup {
    settings: CaseSettings,
    pub(super) experiment: Experiment,
    restart: Option<Restart>,
}

impl Setup {
    /// Checks the settings of a new run, and builds its model.
    ///
    /// # Errors
    ///
    /// Fails if the settings contradict each other, if they ask for a
    /// [`Comparison`](super::Comparison), or if the case cannot build its model from them.
    pub fn new(settings: &CaseSettings) -> Result<Self> {
        Ok(Self { settings: settings.clone(), experiment: build(settings, None)?, restart: None })
    }

    /// Builds the model of a stored run that is to continue with `settings`.
    ///
    /// # Errors
    ///
    /// Fails if the settings [do not suit](CaseSettings::check_resumable) the stored ones, or as
    /// [`new`](Self::new) does.
    pub fn resuming(restart: Restart, settings: &CaseSettings) -> Result<Self> {
        restart.settings.check_resumable(settings)?;
        let experiment = build(settings, Some(&restart))?;
        Ok(Self { settings: settings.clone(), experiment, restart: Some(restart) })
    }

    /// Starts the run. The files of the storage are replaced when the run first publishes its logs.
    ///
    /// # Errors
    ///
    /// Fails if the storage cannot be written, or if it names the same file twice. If the storage
    /// asks for a budget, it fails when the model gives none or the file would be too large.
    ///
    /// A stored run also fails if it lies beyond the end, if its new time step does not divide the
    /// time reached, or if its logs are missing or too short.
    pub fn start(self, storage: &Storage) -> Result<Simulation> {
        ensure!(
            storage.history == Destination::Memory || storage.history != storage.series,
            Setting,
            "the history and the series cannot share a file"
        );
        let Self { settings, mut experiment, restart } = self;
        let driver = &mut experiment.driver;
        let history = driver.history_columns()?;
        let series = driver.series_columns();
        let log = |destination, name, columns, attributes| {
            let grid = driver.history_grid();
            let create = if storage.keeps_only_numbers { Log::of_numbers } else { Log::create };
            create(destination, name, grid, columns, &storage.provenance, attributes)
        };
        let mut logs = Logs {
            history: log(&storage.history, HISTORY, history, &experiment.resting_state[..])?,
            series: (!series.is_empty())
                .then(|| log(&storage.series, SERIES, series, &[]))
                .transpose()?,
            budget: None,
        };
        if let Some(restart) = &restart {
            driver
                .restore(&experiment.schedule, &restart.saved, &restart.statistics)
                .and_then(|counts| logs.continue_from(&restart.logs, counts))
                .context("cannot resume")?;
        }
        if let Some(path) = &storage.budget {
            let file = Destination::File(path.clone());
            ensure!(
                file != storage.history && file != storage.series,
                Setting,
                "the budget needs a file of its own"
            );
            let run = driver.integration_mut();
            logs.budget =
                Some(BudgetLog::create(path, run, &experiment.schedule, &storage.provenance)?);
        }
        Ok(Simulation::new(settings, experiment, logs, &storage.provenance))
    }
}

impl Simulation {
    /// Starts a run that keeps its output in memory.
    ///
    /// # Errors
    ///
    /// Fails as [`Setup::new`] does, or if the initial state cannot be diagnosed.
    pub fn start(settings: &CaseSettings) -> Result<Self> {
        Setup::new(settings)?.start(&Storage::default())
    }

    /// Continues a stored run bit for bit, and keeps its output in memory.
    ///
    /// # Errors
    ///
    /// Fails as [`Setup::resuming`] or [`Setup::start`] does.
    pub fn resume(restart: Restart) -> Result<Self> {
        let settings = restart.settings.clone();
        Setup::resuming(restart, &settings)?.start(&Storage::default())
    }
}
