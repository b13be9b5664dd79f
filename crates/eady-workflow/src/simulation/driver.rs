//! A running model and its observer, behind a trait that hides their types.

use eady_dynamics::internal::Steered;
use eady_dynamics::{GriddedModel, Integration, Integrator, ModelError, SavedState, StateVector};
use eady_grid::Grid;
use eady_stats::Resumable;

use super::log::Column;
use super::logs::Logs;
use super::observer::Observer;
use super::outcome::Outcome;
use super::schedule::Schedule;
use crate::error::{Result, WorkflowError, ensure, fault};
use crate::rounding::rounded;
use crate::settings::Settings;

/// The parts of a finished run that do not depend on the type of its model.
pub struct Remains {
    pub settings: Settings,
    pub schedule: Schedule,
    pub logs: Logs,
    /// The `history` attribute for any further files that the case writes.
    pub provenance: String,
}

/// Everything that a case can analyse at the end of its run.
pub struct Ending<M: GriddedModel, O> {
    pub model: M,
    pub state: M::State,
    pub observer: O,
    pub run: Remains,
}

pub type Conclude<M, O> = Box<dyn FnOnce(Ending<M, O>) -> Result<Outcome> + Send>;

pub trait Driver: Send {
    fn integration(&self) -> &dyn Integration;
    fn integration_mut(&mut self) -> &mut dyn Integration;
    fn steered(&mut self) -> &mut dyn Steered;
    fn history_grid(&self) -> &Grid;
    fn history_columns(&mut self) -> Result<Vec<Column>>;
    fn series_columns(&self) -> Vec<Column>;

    /// Takes any record and sample that is due for the present state. Without logs, only the
    /// observer's memory is updated.
    fn observe(&mut self, schedule: &Schedule, logs: Option<&mut Logs>) -> Result<()>;

    /// Takes some steps, and meanwhile observes the state that they start from. It returns the
    /// result of the steps and the result of the observation.
    fn step_and_observe(
        &mut self,
        count: u64,
        schedule: &Schedule,
        logs: &mut Logs,
    ) -> (Result<(), ModelError>, Result<()>);

    fn explain(&self, error: ModelError) -> WorkflowError;
    fn ends_run(&mut self, schedule: &Schedule) -> Result<bool>;

    /// Returns what a restart holds beside the state: the lengths of the logs, and the observer's
    /// memory.
    fn statistics(&mut self, counts: [usize; 2], is_end: bool) -> Result<Vec<f64>>;

    /// Restores a state that has not been observed yet, and returns the lengths that the logs had
    /// before it.
    fn restore(
        &mut self,
        schedule: &Schedule,
        saved: &SavedState,
        statistics: &[f64],
    ) -> Result<[usize; 2]>;

    fn conclude(self: Box<Self>, run: Remains) -> Result<Outcome>;
}

pub struct Observed<M: GriddedModel, O> {
    integrator: Integrator<M>,
    /// A copy of the state, which is observed while the model steps on.
    seen: M::State,
    observer: O,
    conclude: Conclude<M, O>,
}

impl<M: GriddedModel, O> Observed<M, O> {
    pub fn new(integrator: Integrator<M>, observer: O, conclude: Conclude<M, O>) -> Self {
        Self { seen: integrator.state().clone(), integrator, observer, conclude }
    }
}

fn observe<S>(
    observer: &mut impl Observer<S>,
    schedule: &Schedule,
    step: u64,
    state: &S,
    mut logs: Option<&mut Logs>,
) -> Result<()> {
    let day = schedule.day(step);
    if step.is_multiple_of(schedule.per_record) {
        let entries = observer.history(day, state)?;
        let record: Vec<_> = entries.into_iter().map(|(_, values)| values).collect();
        if let Some(logs) = &mut logs {
            logs.history.append(day, &record)?;
        }
    }
    if step.is_multiple_of(schedule.per_sample)
        && let Some(record) = observer.observe(step / schedule.per_sample, state)?
        && let Some(series) = logs.and_then(|logs| logs.series.as_mut())
    {
        series.append(day, &record)?;
    }
    Ok(())
}

impl<M: GriddedModel + Send, O: Observer<M::State>> Driver for Observed<M, O> {
    fn integration(&self) -> &dyn Integration {
        &self.integrator
    }

    fn integration_mut(&mut self) -> &mut dyn Integration {
        &mut self.integrator
    }

    fn steered(&mut self) -> &mut dyn Steered {
        &mut self.integrator
    }

    fn history_grid(&self) -> &Grid {
        self.observer.history_grid()
    }

    fn history_columns(&mut self) -> Result<Vec<Column>> {
        let entries = self.observer.history(0.0, self.integrator.state())?;
        Ok(entries.into_iter().map(|(column, _)| column).collect())
    }

    fn series_columns(&self) -> Vec<Column> {
        self.observer.series_columns()
    }

    fn observe(&mut self, schedule: &Schedule, logs: Option<&mut Logs>) -> Result<()> {
        observe(
            &mut self.observer,
            schedule,
            self.integrator.steps(),
            self.integrator.state(),
            logs,
        )
    }

    fn step_and_observe(
        &mut self,
        count: u64,
        schedule: &Schedule,
        logs: &mut Logs,
    ) -> (Result<(), ModelError>, Result<()>) {
        let Self { integrator, seen, observer, .. } = self;
        let step = integrator.steps();
        seen.copy_from(integrator.state());
        rayon::join(
            || integrator.advance(count),
            || observe(observer, schedule, step, seen, Some(logs)),
        )
    }

    fn explain(&self, error: ModelError) -> WorkflowError {
        self.observer.explain(error)
    }

    fn ends_run(&mut self, schedule: &Schedule) -> Result<bool> {
        self.observer.ends_run(schedule, self.integrator.steps(), self.integrator.state())
    }

    fn statistics(&mut self, counts: [usize; 2], is_end: bool) -> Result<Vec<f64>> {
        let mut numbers = Vec::new();
        if O::REMEMBERS_AT_END || !is_end {
            counts.iter().for_each(|count| count.save(&mut numbers));
            self.observer.memory(&mut |part| {
                part.save(&mut numbers);
                Ok(())
            })?;
        }
        Ok(numbers)
    }

    fn restore(
        &mut self,
        schedule: &Schedule,
        saved: &SavedState,
        mut statistics: &[f64],
    ) -> Result<[usize; 2]> {
        self.integrator.restore(saved).map_err(|error| match error {
            ModelError::Grid(_) => fault!(Stored, "its state does not fit its settings"),
            other => other.into(),
        })?;
        let reached = self.integrator.steps();
        ensure!(
            reached <= schedule.steps,
            Setting,
            "the run has already reached day {}",
            rounded(schedule.day(reached))
        );
        if statistics.is_empty() && !O::REMEMBERS_AT_END {
            return Ok([reached.div_ceil(schedule.per_record) as usize, 0]);
        }
        let mut counts = [0usize; 2];
        counts.iter_mut().try_for_each(|count| count.restore(&mut statistics))?;
        self.observer.prime(self.integrator.state())?;
        self.observer.memory(&mut |part| Ok(part.restore(&mut statistics)?))?;
        ensure!(statistics.is_empty(), Stored, "its statistics do not fit its settings");
        Ok(counts)
    }

    fn conclude(self: Box<Self>, run: Remains) -> Result<Outcome> {
        let (model, state) = self.integrator.into_parts();
        (self.conclude)(Ending { model, state, observer: self.observer, run })
    }
}
