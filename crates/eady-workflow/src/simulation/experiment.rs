//! A case that has been set up.

use std::fmt;

use eady_cf::Dataset;
use eady_dynamics::{GriddedModel, Integrator, OutputField};
use eady_grid::Grid;
use serde_json::json;

use super::driver::{Driver, Ending, Observed};
use super::log::{Entry, entry};
use super::observer::Observer;
use super::outcome::Outcome;
use super::schedule::{DAY, Schedule};
use super::start::Start;
use crate::error::{Result, ensure};

/// A model with its initial state, and the analysis that turns its history into results. A
/// [`Case`](super::Case) makes one.
pub struct Experiment {
    pub(super) schedule: Schedule,
    pub(super) driver: Box<dyn Driver>,
    /// The global attributes of the history that diagnostics need beside its fields.
    pub(super) resting_state: Vec<(&'static str, f64)>,
}

impl Experiment {
    /// Makes an experiment that steps a model from `state` with its own time scheme, and records
    /// all its fields in the history.
    ///
    /// At the end, `conclude` receives the last fields and the whole history. The summary that it
    /// returns must be a JSON object, to which the keys `case`, `days` and `time_step_seconds` are
    /// added.
    ///
    /// # Errors
    ///
    /// Fails if the state cannot be diagnosed, if the time step does not suit the settings or the
    /// model, or if the run would exceed 10⁹ steps or 64 GB of history.
    pub fn new<M: GriddedModel + Clone + Send + 'static>(
        start: &Start<'_>,
        mut model: M,
        state: M::State,
        conclude: impl FnOnce(&[OutputField], &Dataset) -> Result<Outcome> + Send + 'static,
    ) -> Result<Self> {
        let points: usize =
            model.output_fields(0.0, &state)?.iter().map(|field| field.values.len()).sum();
        let output = 3600.0 * start.settings.number("output_hours");
        let schedule =
            Schedule::new(start.settings, model.safe_time_step(), output, 4.0 * points as f64)?;
        let recorder = Recorder(model.clone());
        let stepper = model.stepper_for(schedule.time_step)?;
        let integrator = Integrator::with_stepper(model, stepper, state);
        let case = start.case;
        Ok(Self::observed(schedule, integrator, recorder, move |mut ending| {
            let schedule = ending.run.schedule;
            let fields = ending.model.output_fields(schedule.days() * DAY, &ending.state)?;
            let mut outcome = conclude(&fields, &ending.run.logs.history.read()?)?;
            ensure!(
                outcome.summary.is_object(),
                Unsuitable,
                "the summary of {case} is not a JSON object"
            );
            outcome.summary["case"] = json!(case);
            outcome.summary["days"] = json!(schedule.days());
            outcome.summary["time_step_seconds"] = json!(schedule.time_step);
            Ok(outcome)
        }))
    }

    /// Makes an experiment with an observer of the case's own.
    pub(crate) fn observed<M: GriddedModel + Send + 'static, O: Observer<M::State> + 'static>(
        schedule: Schedule,
        integrator: Integrator<M>,
        observer: O,
        conclude: impl FnOnce(Ending<M, O>) -> Result<Outcome> + Send + 'static,
    ) -> Self {
        let driver = Box::new(Observed::new(integrator, observer, Box::new(conclude)));
        Self { schedule, driver, resting_state: Vec::new() }
    }

    /// Records the resting state of a model on height levels in its history, where diagnostics find it. The names are those of their
    /// options: `buoyancy_frequency`, `reference_temperature`, `density` and `density_height_km`.
    #[must_use]
    pub fn with_resting_state(self, numbers: &[(&'static str, f64)]) -> Self {
        Self { resting_state: numbers.to_vec(), ..self }
    }

    /// Records in the history that the cells move with a strain of this rate, in s⁻¹, so that analyses can say so.
    pub(crate) fn with_moving_cells(mut self, strain: f64) -> Self {
        self.resting_state.push(("strain", strain));
        self
    }
}

impl fmt::Debug for Experiment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Experiment").field("schedule", &self.schedule).finish_non_exhaustive()
    }
}

/// An observer that records the fields of a model, and nothing else.
struct Recorder<M>(M);

impl<M: GriddedModel + Send> Observer<M::State> for Recorder<M> {
    fn history_grid(&self) -> &Grid {
        self.0.grid()
    }

    fn history(&mut self, day: f64, state: &M::State) -> Result<Vec<Entry>> {
        Ok(self.0.output_fields(day * DAY, state)?.into_iter().map(entry).collect())
    }
}
