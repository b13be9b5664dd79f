//! Running an analysis on a Python source, whole or one portion at a time.

use eady_workflow::cf::{CfError, Dataset, StoredAxis};
use eady_workflow::internal::{Portion, Sums};
use eady_workflow::netcdf::NetcdfFile;
use eady_workflow::{Analysis, Destination, Host, Result, Results, WorkflowError};
use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::contents::Contents;
use crate::errors::pythonic;
use crate::figure::Figure;
use crate::source::Described;
use crate::worker::{self, Call};

type Settings = Vec<(String, String)>;
type Constructor = fn() -> Analysis;
/// The first step and the end of a portion, the sums that it takes in, and whether it concludes.
type PortionOf<'py> = (usize, usize, Vec<Vec<PyReadonlyArray1<'py, f64>>>, bool);

/// The statistics and the figures, by their names in Python.
pub const OPERATIONS: [(&str, Constructor); 10] = [
    ("filter", Analysis::filter),
    ("eof", Analysis::eof),
    ("mca", Analysis::mca),
    ("mean", Analysis::mean),
    ("anomalies", Analysis::anomalies),
    ("composite", Analysis::composite),
    ("regress", Analysis::regress),
    ("plot", Analysis::plot),
    ("animate", Analysis::animate),
    ("describe", Analysis::describe),
];

/// Any name but those of the [`OPERATIONS`] lists diagnostics.
fn analysis(name: &str, settings: &Settings) -> Result<Analysis> {
    let named = OPERATIONS.iter().find(|(own, _)| *own == name);
    let analysis = named.map_or_else(|| Analysis::diagnose(name), |(_, create)| Ok(create()))?;
    settings.iter().try_fold(analysis, |analysis, (key, value)| analysis.with(key, value.as_str()))
}

struct Caller<'a> {
    call: &'a Call,
    wants_figure: bool,
    portion: Option<Portion>,
}

impl Host for Caller<'_> {
    fn destination(&self) -> Option<Destination> {
        (!self.wants_figure).then_some(Destination::Memory)
    }

    fn wants_figure(&self) -> bool {
        self.wants_figure
    }

    fn progress(&self, _: &str, _: usize, _: usize) -> Result<()> {
        self.call.check()
    }

    fn portion(&self) -> Option<&Portion> {
        self.portion.as_ref()
    }
}

/// Some work that is done, or the dimension over which it must be repeated, such as that of an ensemble's members.
enum Outcome<T> {
    Done(T),
    Repeat(String),
}

fn or_repeat<T>(result: Result<T>, dataset: &Dataset) -> Result<Outcome<T>> {
    let error = match result {
        Ok(done) => return Ok(Outcome::Done(done)),
        Err(error) => error,
    };
    if let WorkflowError::Data(CfError::Variable { variable, reason, .. }) = error.root_cause()
        && reason.ends_with("chosen by its index")
        && let Ok(variable) = dataset.variable(variable)
    {
        let further: Vec<_> = variable.further_dimensions().filter(|(_, len)| *len > 1).collect();
        let named = further.iter().find(|(name, _)| reason.contains(&format!("dimension {name},")));
        if let Some((name, _)) = named.or(further.first()) {
            return Ok(Outcome::Repeat((*name).to_owned()));
        }
    }
    Err(error)
}

/// An axis of the results that an input has too: that input, the name of the axis, whether it is `x`, and the dimension and the
/// indices of its points in the input.
type Match = (String, String, bool, Option<String>, Vec<usize>);

fn matches(inputs: &Dataset, results: &Dataset) -> Vec<Match> {
    let mut found = Vec::new();
    let mut seen = Vec::new();
    for result in results.variables().iter().map(|result| result.at_one_point()) {
        let names = result.stored_axes().map(|axis| axis?.dimension);
        if seen.contains(&names) {
            continue;
        }
        for input in inputs.variables() {
            let axes = names.iter().zip(input.at_one_point().stored_axes_of(&result)).enumerate();
            for (axis, (name, stored)) in axes {
                // Modes and lags also count as steps.
                let name = name.as_ref().filter(|name| axis > 0 || *name == "time");
                if let Some((name, StoredAxis { dimension, indices })) = name.zip(stored) {
                    found.push((
                        input.name().to_owned(),
                        name.clone(),
                        axis == 3,
                        dimension,
                        indices,
                    ));
                }
            }
        }
        seen.push(names);
    }
    found
}

fn notes(notes: &[String]) -> Vec<String> {
    notes.iter().map(|note| pythonic(note)).collect()
}

fn repeat<'py>(py: Python<'py>, dimension: String) -> PyResult<Bound<'py, PyDict>> {
    let answer = PyDict::new(py);
    answer.set_item("repeat", dimension)?;
    Ok(answer)
}

#[pyfunction]
#[pyo3(signature = (name, settings, source, wants_figure=false, portion=None))]
pub fn analyse<'py>(
    py: Python<'py>,
    name: String,
    settings: Settings,
    source: &Bound<'py, PyAny>,
    wants_figure: bool,
    portion: Option<PortionOf<'py>>,
) -> PyResult<Bound<'py, PyDict>> {
    let source = Described::of(source)?;
    let portion = portion.map(|(first, end, received, concludes)| {
        let sums = |own: &Vec<PyReadonlyArray1<'_, f64>>| {
            own.iter().map(|array| array.as_array().to_vec()).collect()
        };
        Portion::new(first..end, received.iter().map(sums).collect(), concludes)
    });
    // The scheduler of the portions fills the cores.
    let threads = portion.as_ref().map(|_| 1);
    let outcome = worker::run(py, threads, move |call| {
        let analysis = analysis(&name, &settings)?;
        let dataset = source.open(call)?;
        let host = Caller { call, wants_figure, portion };
        let finish = |mut results: Results| {
            let mut outputs = Vec::from_iter(results.dataset.take());
            // The results on a second grid come as a file.
            for (name, bytes) in
                results.attachments.extract_if(.., |(name, _)| name.ends_with(".nc"))
            {
                outputs.push(Dataset::new([NetcdfFile::from_bytes(&name, bytes)?])?);
                results.notes.retain(|note| !note.ends_with(&name));
            }
            let read = |output| Ok((Contents::read(output)?, matches(&dataset, output)));
            Ok((results, outputs.iter().map(read).collect::<Result<Vec<_>>>()?))
        };
        let outcome = or_repeat(analysis.run(&dataset, &host).and_then(finish), &dataset)?;
        Ok((outcome, host.portion.map(Portion::into_sums)))
    })?;
    let ((results, outputs), sums): (_, Option<Sums>) = match outcome {
        (Outcome::Done(done), sums) => (done, sums),
        (Outcome::Repeat(dimension), _) => return repeat(py, dimension),
    };
    let answer = PyDict::new(py);
    let outputs =
        outputs.into_iter().map(|(contents, matches)| Ok((contents.into_python(py)?, matches)));
    answer.set_item("outputs", outputs.collect::<PyResult<Vec<_>>>()?)?;
    answer.set_item("notes", notes(&results.notes))?;
    answer.set_item("summary", results.summary)?;
    answer.set_item("attachments", results.attachments)?;
    answer.set_item("figure", results.figure.map(Figure::from))?;
    answer.set_item(
        "sums",
        sums.into_iter().flatten().map(|own| own.into_pyarray(py)).collect::<Vec<_>>(),
    )?;
    Ok(answer)
}

/// Says how an analysis can be divided by time.
#[pyfunction]
pub fn outline<'py>(
    py: Python<'py>,
    name: String,
    settings: Settings,
    source: &Bound<'py, PyAny>,
) -> PyResult<Option<Bound<'py, PyDict>>> {
    let source = Described::of(source)?;
    let outcome = worker::run(py, None, move |call| {
        let dataset = source.open(call)?;
        or_repeat(analysis(&name, &settings)?.outline(&dataset), &dataset)
    })?;
    let outline = match outcome {
        Outcome::Done(Some(outline)) => outline,
        Outcome::Done(None) => return Ok(None),
        Outcome::Repeat(dimension) => return repeat(py, dimension).map(Some),
    };
    let [Some(StoredAxis { dimension, indices }), ..] = outline.variable.stored_axes() else {
        return Ok(None);
    };
    let answer = PyDict::new(py);
    answer.set_item("dimension", dimension)?;
    answer.set_item("steps", indices)?;
    answer.set_item("gathers", outline.gathers)?;
    answer.set_item("keeps_steps", outline.keeps_steps)?;
    answer.set_item("reach", outline.reach)?;
    answer.set_item("notes", notes(&outline.notes))?;
    Ok(Some(answer))
}
