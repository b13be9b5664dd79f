//! From the settings and the record to the modes.

use eady_cf::Variable;
use eady_stats::{EofAnalysis, Gaps, Hilbert, Padding, Sampling, Stack, StatsError};
use ndarray::{Array1, Array2};

use super::modes::Modes;
use super::{figure, prepare};
use crate::data::{Data, record};
use crate::error::{Result, WorkflowError, fault};
use crate::results::Results;
use crate::settings::{Key, Kind};

pub(crate) const KEYS: [Key; 9] = [
    Key::optional(
        "var",
        Kind::Phrases(|_| Ok(())),
        "Name of the variable to analyse. Several variables on one grid are analysed together, \
         each scaled to the same variance. All selected levels have the same weight.",
    )
    .shown_as("V[,V...]")
    .required(),
    Key::optional("modes", Kind::Count(1, 1000), "Number of leading modes to compute.")
        .shown_as("N")
        .required(),
    Key::flag("complex", "Compute complex (Hilbert) EOFs, which describe travelling patterns."),
    Key::flag("no_padding", "Do not pad the ends of the series before the Hilbert transform.")
        .needing(&["complex"]),
    Key::flag("varimax", "Rotate the modes by the varimax criterion.").excluding(&["complex"]),
    Key::flag(
        "anomalies",
        "Remove the annual cycle first: the mean of each calendar day, or of each month in \
         monthly data.",
    ),
    Key::flag("detrend", "Remove the linear trend at each point first."),
    Key::flag(
        "unweighted",
        "Do not weight the points by area. By default each is weighted by the square root of \
         the cosine of its latitude.",
    ),
    Key::choice(
        "gaps",
        &["refuse", "drop", "fill"],
        "Treatment of a point that is missing at some times: refuse the data, drop the point, \
         or fill its gaps with its time mean.",
    ),
];

pub(crate) fn run(data: &Data<'_>) -> Result<Results> {
    let names: Vec<&str> = data.settings.text("var").unwrap_or_default().split(',').collect();
    let variables = prepare::variables(data, &names)?;
    let (modes, weights) =
        analyse(data, &variables).map_err(|error| locate_gap(error, &variables))?;
    let results = modes.write(data, &variables)?;
    let figure =
        data.host.wants_figure().then(|| figure::draw(&variables, &modes, &weights)).transpose()?;
    Ok(Results { figure, summary: modes.summary(), ..results })
}

/// The modes, and the weight of each point in them.
fn analyse(data: &Data<'_>, variables: &[Variable]) -> Result<(Modes, Array1<f64>)> {
    let settings = data.settings;
    let records = variables[0].records()?;
    let is_complex = settings.flag("complex");
    let sampling = match record::sampling(records) {
        Err(error) if !is_complex => {
            data.note(&format!("the sampling errors take the steps as evenly spaced, since their spacing cannot be used ({})", error.root_cause()));
            Sampling::regular(records.len(), 1.0)?
        }
        sampling => sampling?,
    };
    let padding =
        if settings.flag("no_padding") { Padding::None } else { Padding::Exponential(0.2) };
    let hilbert = is_complex.then(|| Hilbert::new(&sampling, padding)).transpose()?;
    let (matrix, weights) = stacked(data, variables)?;
    let gaps = match settings.text("gaps") {
        Some("drop") => Gaps::DropPoint,
        Some("fill") => Gaps::FillWithMean,
        _ => Gaps::Refuse,
    };
    let count = settings.optional_number("modes").unwrap_or_default() as usize;
    let analysis = EofAnalysis::new(count).with_weights(&weights).with_gaps(gaps);
    let modes = match hilbert {
        Some(hilbert) => Modes::complex(&analysis.fit_complex_owned(matrix, &hilbert)?, &sampling)?,
        None if settings.flag("varimax") => Modes::rotated(&analysis.fit_owned(matrix)?)?,
        None => Modes::real(&analysis.fit_owned(matrix)?, &sampling)?,
    };
    Ok((modes, weights))
}

/// All variables side by side as `[time, point]`, and the weights of the points.
fn stacked(data: &Data<'_>, variables: &[Variable]) -> Result<(Array2<f64>, Array1<f64>)> {
    let weights = prepare::weights(&variables[0], !data.settings.flag("unweighted"))?;
    let read = |variable| prepare::matrix(data, variable);
    if let [only] = variables {
        return Ok((read(only)?, weights));
    }
    let stack = {
        let matrices = variables.iter().map(read).collect::<Result<Vec<_>>>()?;
        Stack::new(
            &matrices.iter().map(|matrix| (matrix.view(), weights.view())).collect::<Vec<_>>(),
        )?
    };
    Ok((stack.data().clone(), stack.weights().clone()))
}

fn locate_gap(error: WorkflowError, variables: &[Variable]) -> WorkflowError {
    let &WorkflowError::Statistics(StatsError::Gap { time, point, .. }) = error.root_cause() else {
        return error;
    };
    let located = || {
        let [levels, rows, columns] = record::step_shape(&variables[0])?;
        let variable = &variables[point / (levels * rows * columns)];
        let place = variable.grid()?.describe_point([
            point / (rows * columns) % levels,
            point / columns % rows,
            point % columns,
        ]);
        let name = variable.name();
        let when = variable.records()?.label(time);
        Ok::<_, WorkflowError>(fault!(
            Unsuitable,
            "{name} is missing at {place} on {when}, but not at all times; choose --gaps drop or fill, or a --time"
        ))
    };
    located().unwrap_or(error)
}
