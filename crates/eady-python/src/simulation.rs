//! A running case.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use eady_workflow::cf::Dataset;
use eady_workflow::ndarray::ArrayD;
use eady_workflow::netcdf::NetcdfFile;
use eady_workflow::simulation::{self, CaseSettings, Checkpoint, Registry, Restart, Storage};
use eady_workflow::{Context, Result, WorkflowError};
use numpy::PyReadonlyArrayDyn;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use serde_json::{Map, Value, json};

use crate::catalogue::setting;
use crate::contents::Contents;
use crate::figure::Figure;
use crate::worker::{self, Call, locked};

const DAY: f64 = 86_400.0;
/// Steps are taken in batches of about this length, between which Ctrl-C is noticed.
const BATCH: Duration = Duration::from_millis(20);

type Settings = Vec<(String, String)>;
/// The bytes of the restart, the history and the series.
type Files = (Vec<u8>, Vec<u8>, Option<Vec<u8>>);
/// The summary as JSON, the report, the figures and the further files.
type Finished = (String, String, Vec<(String, Figure)>, Vec<(&'static str, Vec<u8>)>);

/// It is empty once the run has been finished.
#[pyclass(module = "eady._native", frozen)]
#[derive(Debug)]
pub struct Simulation(Arc<Mutex<Option<simulation::Simulation>>>);

impl From<simulation::Simulation> for Simulation {
    fn from(simulation: simulation::Simulation) -> Self {
        Self(Arc::new(Mutex::new(Some(simulation))))
    }
}

fn changed(mut settings: CaseSettings, changes: &Settings) -> Result<CaseSettings> {
    changes.iter().try_for_each(|(key, value)| settings.set(key, value.as_str()))?;
    Ok(settings)
}

fn is_over() -> WorkflowError {
    WorkflowError::Unsuitable("the run has been finished".to_owned())
}

impl Simulation {
    fn with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut simulation::Simulation, &Call) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let shared = self.0.clone();
        worker::run(py, None, move |call| work(locked(&shared).as_mut().ok_or_else(is_over)?, call))
    }

    fn contents<'py>(
        &self,
        py: Python<'py>,
        open: fn(&mut simulation::Simulation) -> Result<Dataset>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        self.with(py, move |run, _| Contents::read(&open(run)?))?.into_python(py)
    }
}

#[pymethods]
impl Simulation {
    #[staticmethod]
    fn start(
        py: Python<'_>,
        case: String,
        file: Option<PathBuf>,
        changes: Settings,
    ) -> PyResult<Self> {
        worker::run(py, None, move |_| {
            let registry = Registry::standard();
            let settings = match file {
                Some(path) => registry.read_case_file(&path).context(path.display())?,
                None => registry.settings(&case)?,
            };
            Ok(simulation::Simulation::start(&changed(settings, &changes)?)?.into())
        })
    }

    #[staticmethod]
    fn resume(
        py: Python<'_>,
        restart: &[u8],
        history: &[u8],
        series: Option<&[u8]>,
    ) -> PyResult<Self> {
        let checkpoint =
            Checkpoint::new(restart.to_vec(), history.to_vec(), series.map(<[u8]>::to_vec));
        worker::run(py, None, move |_| {
            Ok(simulation::Simulation::resume(Restart::from_checkpoint(
                &checkpoint,
                &Registry::standard(),
            )?)?
            .into())
        })
    }

    fn branch(&self, py: Python<'_>, changes: Settings) -> PyResult<Self> {
        self.with(py, move |run, _| {
            let settings = changed(run.settings().clone(), &changes)?;
            Ok(run.branch(&settings, &Storage::default())?.into())
        })
    }

    /// Returns the steps taken, the steps of the whole run, the time step and the day.
    fn clock(&self, py: Python<'_>) -> PyResult<(u64, u64, f64, f64)> {
        self.with(py, |run, _| Ok((run.steps(), run.total_steps(), run.time_step(), run.day())))
    }

    /// Returns the case, its settings and its adjustable fields, as JSON.
    fn describe(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |run, _| {
            let adjustable = run.adjustable_fields();
            let settings = run.settings();
            let values: Map<String, Value> = settings.keys().map(|key| (key.name().to_owned(), setting(settings.value(key.name())))).collect();
            Ok(json!({"case": settings.case().name(), "settings": values, "adjustable": adjustable}).to_string())
        })
    }

    /// Takes some steps, but none beyond the end.
    fn advance(&self, py: Python<'_>, steps: u64) -> PyResult<()> {
        self.with(py, move |run, call| {
            let target = run.steps().saturating_add(steps);
            let mut batch = 1;
            while run.steps() < target && !run.is_at_end() {
                call.check()?;
                let start = Instant::now();
                run.advance(batch.min(target - run.steps()) as f64 * run.time_step() / DAY)?;
                batch = if start.elapsed() < BATCH { 2 * batch } else { batch };
            }
            // This takes no step, but reports a run that has failed.
            run.advance(0.0)
        })
    }

    fn set(&self, py: Python<'_>, key: String, value: String) -> PyResult<()> {
        self.with(py, move |run, _| run.set(&key, value))
    }

    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        self.contents(py, |run| {
            Ok(Dataset::new([NetcdfFile::from_bytes("the fields", run.snapshot()?)?])?)
        })
    }

    fn history<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        self.contents(py, simulation::Simulation::history)
    }

    fn series<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        self.contents(py, simulation::Simulation::series)
    }

    fn set_field(
        &self,
        py: Python<'_>,
        name: String,
        values: PyReadonlyArrayDyn<'_, f64>,
    ) -> PyResult<()> {
        let values = values.as_array().to_owned();
        self.with(py, move |run, _| run.set_field(&name, values.view()))
    }

    fn add_balanced_flow(
        &self,
        py: Python<'_>,
        streamfunction: PyReadonlyArrayDyn<'_, f64>,
    ) -> PyResult<()> {
        let streamfunction = streamfunction.as_array().to_owned();
        self.with(py, move |run, _| run.add_balanced_flow(streamfunction.view()))
    }

    fn set_forcing(
        &self,
        py: Python<'_>,
        rates: Vec<(String, PyReadonlyArrayDyn<'_, f64>)>,
    ) -> PyResult<()> {
        let rates: Vec<(String, ArrayD<f64>)> =
            rates.into_iter().map(|(name, rate)| (name, rate.as_array().to_owned())).collect();
        self.with(py, move |run, _| run.set_forcing(rates))
    }

    fn checkpoint(&self, py: Python<'_>) -> PyResult<Files> {
        let Checkpoint { restart, history, series, .. } =
            self.with(py, |run, _| run.checkpoint())?;
        Ok((restart, history, series))
    }

    fn finish(&self, py: Python<'_>) -> PyResult<Finished> {
        let shared = self.0.clone();
        worker::run(py, None, move |_| {
            let run = locked(&shared).take().ok_or_else(is_over)?;
            let name = run.settings().case().name();
            let outcome = run.finish()?;
            let figures = [(name, outcome.figure)].into_iter().chain(outcome.further_figures);
            let figures = figures
                .map(|(name, figure)| (name.trim_end_matches(".png").to_owned(), figure.into()));
            Ok((
                outcome.summary.to_string(),
                outcome.report,
                figures.collect(),
                outcome.further_files,
            ))
        })
    }
}
