//! A run in progress.

use std::fmt;
use std::path::Path;

use eady_cf::Dataset;
use eady_dynamics::{Budget, ModelError, OutputField};
use eady_grid::Grid;
use ndarray::ArrayD;

use super::case_settings::CaseSettings;
use super::comparison::Comparison;
use super::driver::{Driver, Remains};
use super::experiment::Experiment;
use super::log::{Log, entry, spec, time_units};
use super::logs::Logs;
use super::outcome::Outcome;
use super::restart::Restart;
use super::schedule::{DAY, Schedule};
use super::start::{Resumed, Start};
use super::storage::Checkpoint;
use crate::error::{Result, ensure};
use crate::output::{Destination, netcdf_on};
use crate::settings::Value;

/// A running case. The caller owns the loop, and the results do not depend on how that loop divides
/// the time.
///
/// While the model steps, the state that it started from is observed on another thread of rayon's
/// pool. After a step or an observation has failed, you can still read the logs, but the run cannot
/// go on.
pub struct Simulation {
    settings: CaseSettings,
    schedule: Schedule,
    pub(super) driver: Box<dyn Driver>,
    pub(super) logs: Logs,
    provenance: String,
    /// The global attributes that diagnostics need beside the fields.
    resting_state: Vec<(&'static str, f64)>,
    /// The rates with which the caller forces the run.
    pub(super) forcing: Vec<(String, ArrayD<f64>)>,
    first_step: u64,
    /// The time that was asked for minus the time that was stepped, in s.
    remainder: f64,
    /// If the present state has already been observed, this holds what a restart needs from before
    /// that observation.
    observed_ahead: Option<Unobserved>,
    has_failed: bool,
    has_broken_down: bool,
}

struct Unobserved {
    /// The lengths of the logs.
    counts: [usize; 2],
    statistics: Vec<f64>,
}

/// Asks the case to set up its model.
pub(super) fn build(settings: &CaseSettings, restart: Option<&Restart>) -> Result<Experiment> {
    ensure!(
        !Comparison::is_asked(settings),
        Setting,
        "\"all\" asks for several runs; start each variant of its comparison"
    );
    if restart.is_none() {
        settings.check_together()?;
    }
    let resumed = restart.map(|restart| Resumed {
        time_step: restart.saved.checkpoint.time_step,
        has_statistics: !restart.statistics.is_empty(),
    });
    (settings.case().start)(&Start { case: settings.case().name(), settings, resumed })
}

impl Simulation {
    pub(super) fn new(
        settings: CaseSettings,
        Experiment { schedule, driver, resting_state }: Experiment,
        logs: Logs,
        provenance: &str,
    ) -> Self {
        Self {
            settings,
            schedule,
            first_step: driver.integration().steps(),
            remainder: 0.0,
            driver,
            logs,
            provenance: provenance.to_owned(),
            resting_state,
            forcing: Vec::new(),
            observed_ahead: None,
            has_failed: false,
            has_broken_down: false,
        }
    }

    /// Returns the settings of the run.
    pub fn settings(&self) -> &CaseSettings {
        &self.settings
    }

    /// Returns the grid on which the model's [fields](Self::fields) lie.
    pub fn grid(&self) -> &Grid {
        self.driver.integration().grid()
    }

    /// Returns the time that the run has reached, in days.
    pub fn day(&self) -> f64 {
        self.schedule.day(self.steps())
    }

    /// Returns the time step, in s.
    pub fn time_step(&self) -> f64 {
        self.schedule.time_step
    }

    /// Returns the number of time steps taken so far.
    pub fn steps(&self) -> u64 {
        self.driver.integration().steps()
    }

    /// Returns the number of time steps in the whole run. A case that ends by itself may stop
    /// sooner.
    pub fn total_steps(&self) -> u64 {
        self.schedule.steps
    }

    /// Tells whether the run has reached its end.
    pub fn is_at_end(&self) -> bool {
        self.steps() == self.schedule.steps
    }

    /// Tells whether to [write a restart](Self::write_restart) now, so that the run survives being
    /// killed. A restart is due at the start, every `restart_days`, and at the end.
    pub fn is_restart_due(&self) -> bool {
        let step = self.steps();
        step == self.first_step
            || self.is_at_end()
            || step.is_multiple_of(self.schedule.per_restart)
    }

    /// Tells whether a step has failed because the model blew up or lost ellipticity. The logs have
    /// then been published up to that time.
    pub fn has_broken_down(&self) -> bool {
        self.has_broken_down
    }

    /// Advances the run by the whole number of steps that is nearest to `days`, but not beyond its
    /// end.
    ///
    /// The remainder of the rounding is carried to the next call, so many short calls reach as far
    /// as one long one.
    ///
    /// # Errors
    ///
    /// Fails if `days` is negative or NaN, or as
    /// [`advance_to_next_stop`](Self::advance_to_next_stop) does.
    pub fn advance(&mut self, days: f64) -> Result<()> {
        ensure!(days >= 0.0, Setting, "a run cannot advance by {days} days");
        let seconds = days * DAY + self.remainder;
        let count = (seconds / self.schedule.time_step).round() as u64;
        self.remainder = seconds - count as f64 * self.schedule.time_step;
        let target = self.steps().saturating_add(count);
        while self.steps() < target && !self.is_at_end() {
            self.advance_to(self.schedule.next_stop(self.steps()).min(target))?;
        }
        if self.is_at_end() {
            self.remainder = 0.0;
        }
        self.check_sound()
    }

    /// Advances the run to its end.
    ///
    /// # Errors
    ///
    /// Fails as [`advance_to_next_stop`](Self::advance_to_next_stop) does.
    pub fn advance_to_end(&mut self) -> Result<()> {
        self.advance(f64::INFINITY)
    }

    /// Advances the run to the next time at which a record, a sample, a restart or the end is due.
    ///
    /// # Errors
    ///
    /// Fails if the run has already failed, if the model blows up or loses ellipticity, if a state
    /// cannot be diagnosed, or if a log cannot be written.
    pub fn advance_to_next_stop(&mut self) -> Result<()> {
        if self.is_at_end() {
            return self.check_sound();
        }
        self.remainder = 0.0;
        self.advance_to(self.schedule.next_stop(self.steps()))
    }

    /// Returns the model's present fields, on its own levels and in double precision.
    ///
    /// # Errors
    ///
    /// Fails if the run has failed, or if the state cannot be diagnosed.
    pub fn fields(&mut self) -> Result<Vec<OutputField>> {
        self.check_sound()?;
        Ok(self.driver.integration_mut().fields()?)
    }

    /// Returns the bytes of a NetCDF file that holds the present [fields](Self::fields), in double precision.
    ///
    /// # Errors
    ///
    /// Fails as [`fields`](Self::fields) does.
    pub fn snapshot(&mut self) -> Result<Vec<u8>> {
        let entries: Vec<_> = self.fields()?.into_iter().map(entry).collect();
        let mut builder = netcdf_on(self.grid(), &self.provenance).with_time(&time_units()?);
        for (name, number) in &self.resting_state {
            builder = builder.with_attribute(name, &number.to_string());
        }
        let builder = entries
            .iter()
            .fold(builder, |builder, (column, _)| builder.with_variable(spec(*column)));
        let mut writer = builder.create_in_memory("the fields")?;
        writer.append(
            self.day(),
            &entries.iter().map(|(_, values)| values.view()).collect::<Vec<_>>(),
        )?;
        Ok(writer.to_bytes()?)
    }

    /// Returns the budget of each prognostic variable now, term by term, on the model's own levels and in double precision.
    ///
    /// # Errors
    ///
    /// Fails if the run has failed, if the state cannot be diagnosed, or if a model of your own
    /// gives no budget.
    pub fn budget(&mut self) -> Result<Vec<Budget>> {
        self.check_sound()?;
        Ok(self.driver.integration_mut().term_budget()?)
    }

    /// Returns the history so far, which has a record every `output_hours`.
    ///
    /// # Errors
    ///
    /// Fails if the present state cannot be observed, or if the history cannot be written or read
    /// back.
    pub fn history(&mut self) -> Result<Dataset> {
        self.observe_now()?;
        self.logs.history.read()
    }

    /// Returns the time series that the case has sampled so far.
    ///
    /// # Errors
    ///
    /// Fails if the case has no series, or as [`history`](Self::history) does.
    pub fn series(&mut self) -> Result<Dataset> {
        self.observe_now()?;
        self.logs.read_series()
    }

    /// Changes `days`, `time_step_seconds` or the case's `restart_days`, as resuming with that
    /// setting would.
    ///
    /// After a change of the time step, the results differ from those of an unchanged run.
    ///
    /// # Errors
    ///
    /// Fails if the run has failed, if the name is any other setting, or if the value is invalid.
    /// It also fails if the new end has already passed, or if the new step does not divide the time
    /// reached. After such a refusal the run is unchanged.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<()> {
        let mut settings = self.settings.clone();
        settings.set(name, value)?;
        self.settings.check_resumable(&settings)?;
        let restart = self.restart()?;
        let Experiment { schedule, mut driver, .. } = build(&settings, Some(&restart))?;
        driver.restore(&schedule, &restart.saved, &restart.statistics)?;
        if !self.forcing.is_empty() {
            driver.steered().set_forcing(&self.forcing)?;
        }
        let step = driver.integration().steps();
        if let Some(before) = &mut self.observed_ahead {
            let statistics = driver.statistics(before.counts, step == schedule.steps)?;
            driver.observe(&schedule, None)?;
            before.statistics = statistics;
        }
        self.first_step = step;
        self.settings = settings;
        self.schedule = schedule;
        self.driver = driver;
        Ok(())
    }

    /// Returns everything that is needed to resume from here, as the bytes of its files.
    ///
    /// # Errors
    ///
    /// Fails if the run has failed, or if the logs cannot be written or read back.
    pub fn checkpoint(&mut self) -> Result<Checkpoint> {
        let restart = self.restart()?;
        let grid = self.driver.history_grid();
        Ok(Checkpoint {
            restart: restart.write(&Destination::Memory, grid, &self.provenance)?.to_bytes()?,
            history: self.logs.history.bytes()?,
            series: self.logs.series.as_mut().map(Log::bytes).transpose()?,
        })
    }

    /// Publishes the logs, and then replaces the file at `path` by a restart.
    ///
    /// Logs in files therefore always reach as far as the restart, even if the process is killed.
    ///
    /// # Errors
    ///
    /// Fails if the run has failed, or if a file cannot be written.
    pub fn write_restart(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let restart = self.restart()?;
        // The logs that a run resumes from also hold the record of this step. The new logs still
        // lack it, so they must not replace them yet.
        if !self.logs.is_copy_of_own_files() {
            self.logs.publish()?;
        }
        let destination = Destination::File(path.as_ref().to_owned());
        Ok(restart.write(&destination, self.driver.history_grid(), &self.provenance)?.finish()?)
    }

    /// Ends the run where it is, publishes its logs, and analyses it.
    ///
    /// # Errors
    ///
    /// Fails if the run has failed, if a log cannot be written, or if the case's analysis fails.
    pub fn finish(mut self) -> Result<Outcome> {
        self.check_sound()?;
        self.observe_now()?;
        self.record_budget()?;
        self.logs.publish()?;
        self.schedule.steps = self.steps();
        self.driver.conclude(Remains {
            settings: (*self.settings).clone(),
            schedule: self.schedule,
            logs: self.logs,
            provenance: self.provenance,
        })
    }

    pub(super) fn check_sound(&self) -> Result<()> {
        ensure!(!self.has_failed, Unsuitable, "the run has failed; resume it from a checkpoint");
        Ok(())
    }

    /// Advances to the step `target`, which must not lie beyond the next stop.
    fn advance_to(&mut self, target: u64) -> Result<()> {
        self.check_sound()?;
        self.has_failed = true;
        let count = target - self.steps();
        // If the budget fails, the tendency fails too. The step's error says more, so it is
        // reported first.
        let budgeted = self.record_budget();
        let (stepped, observed) = match self.observed_ahead.take() {
            Some(_) => (self.driver.integration_mut().advance(count), Ok(())),
            None => self.driver.step_and_observe(count, &self.schedule, &mut self.logs),
        };
        if let Err(ModelError::BlewUp { .. } | ModelError::NotElliptic { .. }) = stepped {
            self.logs.publish()?;
            self.has_broken_down = true;
        }
        stepped.map_err(|error| self.driver.explain(error))?;
        observed.and(budgeted)?;
        let is_judged = self.is_at_end() || target.is_multiple_of(self.schedule.per_record);
        if is_judged && self.driver.ends_run(&self.schedule)? {
            self.schedule.steps = target;
        }
        self.has_failed = false;
        Ok(())
    }

    fn record_budget(&mut self) -> Result<()> {
        let Some(budget) = &mut self.logs.budget else { return Ok(()) };
        budget.record(self.driver.integration_mut(), &self.schedule)
    }

    /// Observes the present state without waiting for the next step.
    fn observe_now(&mut self) -> Result<()> {
        if self.observed_ahead.is_none() && !self.has_failed {
            let before = Unobserved { counts: self.logs.counts(), statistics: self.statistics()? };
            self.has_failed = true;
            self.driver.observe(&self.schedule, Some(&mut self.logs))?;
            self.has_failed = false;
            self.observed_ahead = Some(before);
        }
        Ok(())
    }

    fn statistics(&mut self) -> Result<Vec<f64>> {
        match &self.observed_ahead {
            Some(before) => Ok(before.statistics.clone()),
            None => self.driver.statistics(self.logs.counts(), self.is_at_end()),
        }
    }

    fn restart(&mut self) -> Result<Restart> {
        self.check_sound()?;
        Ok(Restart {
            settings: self.settings.clone(),
            saved: self.driver.integration().save(),
            statistics: self.statistics()?,
            logs: [None, None],
        })
    }
}

impl fmt::Debug for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulation")
            .field("case", &self.settings.case().name())
            .field("day", &self.day())
            .finish_non_exhaustive()
    }
}
