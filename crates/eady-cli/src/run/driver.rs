//! The loop that the cases share: stepping, observing, and restarts that survive a kill.
//!
//! A restart holds a state that has not been observed yet, and all that was gathered before it. The logs are put on
//! the disk first, so they always reach at least as far.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use eady_dynamics::{Model, ModelError, StateVector, Stepper, integrate};
use eady_grid::Grid;
use eady_stats::Resumable;
use ndarray::ArrayD;

use super::log::{Column, Log};
use super::schedule::Schedule;
use crate::run::restart::{self, Restart};
use crate::run::{Settings, folder};
use crate::terminal::progress;

/// The values of one record, in the order of its columns.
pub type Record = Vec<ArrayD<f64>>;

/// What a case writes and gathers.
pub trait Observer<S>: Send {
    fn history_grid(&self) -> &Grid;
    fn history_columns(&self) -> Vec<Column>;
    fn history(&mut self, day: f64, state: &S) -> Result<Record>;

    fn series_columns(&self) -> Vec<Column> {
        Vec::new()
    }

    /// Sees the state after each whole number of samples, and may give a record of the series.
    fn observe(&mut self, samples: u64, state: &S) -> Result<Option<Record>>;

    /// All that it remembers, in a fixed order. Before that is restored, it is shown a state by [`prime`](Self::prime).
    fn memory(&mut self, visit: &mut dyn FnMut(&mut dyn Resumable) -> Result<()>) -> Result<()>;

    fn prime(&mut self, _state: &S) -> Result<()> {
        Ok(())
    }
}

/// A state that goes into a restart as a list.
pub trait Stored: StateVector + Send + Sync {
    fn to_list(&self) -> Result<ArrayD<f64>>;

    /// A state of this shape, from a list as long as its own.
    fn with_list(&self, list: &[f64]) -> Result<Self>;

    fn like(&self, list: &ArrayD<f64>) -> Result<Self> {
        ensure!(list.shape() == self.to_list()?.shape(), "its state does not fit its settings");
        self.with_list(&list.iter().copied().collect::<Vec<_>>())
    }
}

struct Files<'a, O> {
    settings: &'a Settings,
    schedule: Schedule,
    place: PathBuf,
    history: Log,
    series: Option<Log>,
    observer: &'a mut O,
}

impl<O> Files<'_, O> {
    fn observe<S>(&mut self, step: u64, state: &S) -> Result<()>
    where
        O: Observer<S>,
    {
        let day = self.schedule.day(step);
        if step.is_multiple_of(self.schedule.per_record) {
            self.history.append(day, &self.observer.history(day, state)?)?;
        }
        if step.is_multiple_of(self.schedule.per_sample)
            && let Some((record, series)) = self
                .observer
                .observe(step / self.schedule.per_sample, state)?
                .zip(self.series.as_mut())
        {
            series.append(day, &record)?;
        }
        Ok(())
    }

    fn publish(&mut self) -> Result<()> {
        self.history.publish()?;
        self.series.as_mut().map_or(Ok(()), Log::publish)
    }

    fn save<S: Stored>(&mut self, stepper: &impl Stepper<S>, state: &S) -> Result<()>
    where
        O: Observer<S>,
    {
        let mut statistics = Vec::new();
        [self.history.records, self.series.as_ref().map_or(0, |series| series.records)]
            .iter()
            .for_each(|count| count.save(&mut statistics));
        self.observer.memory(&mut |part| {
            part.save(&mut statistics);
            Ok(())
        })?;
        let (settings, checkpoint) =
            (self.settings.clone(), restart::converted(stepper.checkpoint(), S::to_list)?);
        Restart { settings, state: state.to_list()?, checkpoint, statistics }
            .write(&self.place.join(restart::FILE), self.observer.history_grid())
    }

    fn resume<S: Stored>(
        &mut self,
        from: &Path,
        restart: &Restart,
        stepper: &mut impl Stepper<S>,
        state: &mut S,
    ) -> Result<()>
    where
        O: Observer<S>,
    {
        let checkpoint = restart::converted(&restart.checkpoint, |list| state.like(list))?;
        *state = state.like(&restart.state)?;
        stepper.restore_from_other_step(checkpoint, state)?;
        let reached = stepper.checkpoint().steps;
        ensure!(
            reached <= self.schedule.steps,
            "the run has already reached day {}",
            self.schedule.day(reached) as f32
        );
        let (mut numbers, mut counts) = (&restart.statistics[..], [0usize; 2]);
        counts.iter_mut().try_for_each(|count| count.restore(&mut numbers))?;
        self.observer.prime(state)?;
        self.observer.memory(&mut |part| Ok(part.restore(&mut numbers)?))?;
        ensure!(numbers.is_empty(), "its statistics do not fit its settings");
        self.history.continue_from(
            &folder::latest(from, folder::HISTORY),
            &self.observer.history_columns(),
            counts[0],
        )?;
        let columns = self.observer.series_columns();
        self.series.as_mut().map_or(Ok(()), |series| {
            series.continue_from(&folder::latest(from, folder::SERIES), &columns, counts[1])
        })
    }
}

/// A run, ready to go.
pub struct Driver<'a> {
    pub settings: &'a Settings,
    pub folder: &'a Path,
    pub restart: Option<Restart>,
    pub schedule: Schedule,
}

impl Driver<'_> {
    /// Runs from `state`, or from the restart. Gives the last state, and the path of the series.
    pub fn run<M: Model<State: Stored> + Send, O: Observer<M::State>>(
        self,
        model: &mut M,
        mut stepper: impl Stepper<M::State> + Send,
        mut state: M::State,
        observer: &mut O,
    ) -> Result<(M::State, PathBuf)> {
        let (schedule, place, columns) = (
            self.schedule,
            folder::open(self.folder, self.restart.is_some())?,
            observer.series_columns(),
        );
        let log = |name: &str, columns: &[Column]| {
            Log::create(&place.join(name), observer.history_grid(), columns)
        };
        let (history, series) = (
            log(folder::HISTORY, &observer.history_columns())?,
            (!columns.is_empty()).then(|| log(folder::SERIES, &columns)).transpose()?,
        );
        let mut files = Files {
            settings: self.settings,
            schedule,
            place: place.clone(),
            history,
            series,
            observer,
        };
        if let Some(restart) = &self.restart {
            files
                .resume(self.folder, restart, &mut stepper, &mut state)
                .context("cannot resume")?;
        }

        let (bar, mut seen, first) =
            (progress(schedule.steps, "steps"), state.clone(), stepper.checkpoint().steps);
        let mut saved = first;
        loop {
            let step = stepper.checkpoint().steps;
            if step == first || step == schedule.steps || step.is_multiple_of(schedule.per_restart)
            {
                // The logs that a run resumes from also hold the record of this step, which the new ones still lack.
                if step != first || self.restart.is_none() {
                    files.publish()?;
                }
                files.save(&stepper, &state)?;
                saved = step;
            }
            bar.set_position(step);
            seen.copy_from(&state);
            let count = schedule.next_stop(step) - step;
            let (stepped, observed) = rayon::join(
                || integrate(model, &mut stepper, &mut state, count, |_, _, _| Ok(())),
                || files.observe(step, &seen),
            );
            if let Err(error @ (ModelError::BlewUp { .. } | ModelError::NotElliptic { .. })) =
                stepped
            {
                files.publish()?;
                let (day, kept) = (schedule.day(saved) as f32, place.join(restart::FILE));
                let earlier = if place == self.folder {
                    ""
                } else {
                    "; removing that folder returns to the finished run"
                };
                let advice = match error {
                    ModelError::BlewUp { .. } => {
                        "lower time_step_seconds, with or without --resume"
                    }
                    _ => "start again with regularization=0.1, or resume with fewer days",
                };
                return Err(anyhow!(
                    "{error}; {advice}. The state of day {day} is kept in {}{earlier}",
                    kept.display()
                ));
            }
            stepped?;
            observed?;
            if count == 0 {
                files.publish()?;
                return Ok((state, place.join(folder::SERIES)));
            }
        }
    }
}
