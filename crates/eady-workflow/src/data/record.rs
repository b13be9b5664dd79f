//! One variable as a record in time.

use eady_cf::{Conversion, Records, Variable};
use eady_grid::OwnedField;
use eady_stats::{Sampling, StatsError};
use ndarray::{Array2, ArrayView1, ArrayViewMut3, Ix3};
use rayon::prelude::*;

use super::inputs::Data;
use crate::error::{Context, Result, bail, ensure, fault};
use crate::host::Team;

/// The most values held at once: 16 GiB.
const MAX_VALUES: f64 = (1u64 << 31) as f64;
/// The consecutive steps that one thread reads at a time.
const RUN: usize = 256;

/// The variable of this name, narrowed in every way that was asked.
pub(crate) fn chosen(data: &Data<'_>, name: &str) -> Result<Variable> {
    let selection = &data.selection;
    selection.region_of(&selection.levels_of(&data.prepared(data.variable(name)?, selection)?)?)
}

/// The interval and the unbroken segments of the times, in days. Months count as equally long.
pub(crate) fn sampling(records: &Records) -> Result<Sampling> {
    let days = records.even_days().context("the times are needed")?;
    if let Some(step) = days.array_windows().position(|[earlier, later]| earlier == later) {
        bail!(
            Unsuitable,
            "the record has {} twice; leave one out with --time",
            records.label(step)
        );
    }
    Ok(Sampling::from_times(&days)?)
}

/// The variable with its times rising, as filters and tracks need them.
pub(crate) fn in_order(variable: &Variable) -> Result<Variable> {
    let records = variable.records()?;
    if records.seconds_per_unit().is_err() || records.values().is_sorted() {
        return Ok(variable.clone());
    }
    Ok(variable.select_steps(&order_of(records))?)
}

/// The steps by rising time. Steps that are not times keep their order.
pub(crate) fn order_of(records: &Records) -> Vec<usize> {
    let mut steps: Vec<usize> = (0..records.len()).collect();
    if records.seconds_per_unit().is_ok() {
        steps.sort_by(|&a, &b| records.values()[a].total_cmp(&records.values()[b]));
    }
    steps
}

/// Notes that the stamps of a record are taken as more even than they are.
pub(crate) fn note_evening(data: &Data<'_>, records: &Records) {
    let moved = records.evened().and_then(|even| {
        (0..even.len()).find(|&step| even.values()[step] != records.values()[step])
    });
    if let Some(step) = moved {
        data.note(&format!(
            "the time stamps change their hour at {}, and are taken as evenly spaced",
            records.label(step)
        ));
    }
}

pub(crate) fn is_empty(field: &OwnedField<f64, Ix3>) -> bool {
    field.values().iter().all(|value| value.is_nan())
}

/// Stops a statistic at a time that [`without_empty_times`] would have left out.
pub(crate) fn check_not_empty(data: &Data<'_>, field: &OwnedField<f64, Ix3>) -> Result<()> {
    if is_empty(field) { meet_empty_time(data) } else { Ok(()) }
}

fn meet_empty_time(data: &Data<'_>) -> Result<()> {
    if !data.has_empty_times {
        data.has_met_empty_time.set(true);
        bail!(Unsuitable, "a variable is missing everywhere at one time");
    }
    Ok(())
}

/// The variables without the times at which any is missing everywhere, as in a masked season or at
/// the ends of a filtered record. The ranks share the search.
pub(crate) fn without_empty_times(
    data: &Data<'_>,
    variables: &[Variable],
    team: &dyn Team,
) -> Result<Vec<Variable>> {
    let mut kept = Vec::new();
    for variable in variables {
        let count = variable.records()?.len();
        let share = team.share(count);
        let look = |(done, step)| {
            data.host.progress("empty times", done, share.len())?;
            Ok(f64::from(!is_empty(&variable.read(step)?)))
        };
        let has_values = team.join(share.clone().enumerate().map(look).collect::<Result<_>>()?)?;
        let empty = has_values.iter().filter(|has| **has == 0.0).count();
        ensure!(empty < count, Unsuitable, "{}: {}", variable.name(), StatsError::AllMissing);
        if empty > 0 {
            data.note(&format!(
                "{empty} of {count} times are left out, at which {} is missing everywhere",
                variable.name()
            ));
        }
        kept.push(has_values);
    }
    let narrowed = |(variable, own): (&Variable, &Vec<f64>)| {
        let records = variable.records()?;
        let has_same_times = |(other, _): &(&Variable, _)| {
            other.records().is_ok_and(|other| records.difference(other).is_none())
        };
        let alike: Vec<_> = variables.iter().zip(&kept).filter(has_same_times).collect();
        let steps: Vec<usize> =
            (0..own.len()).filter(|&step| alike.iter().all(|(_, has)| has[step] == 1.0)).collect();
        ensure!(!steps.is_empty(), Unsuitable, "there is no time at which all inputs have values");
        Ok(variable.select_steps(&steps)?)
    };
    variables.iter().zip(&kept).map(narrowed).collect()
}

/// The name without the path of its group.
pub(crate) fn local_name(variable: &Variable) -> &str {
    variable.name().rsplit('/').next().unwrap_or_default()
}

/// What a title calls the variable.
pub(crate) fn long_name(variable: &Variable) -> &str {
    variable.attribute("long_name").unwrap_or(local_name(variable))
}

/// The standard name that a mean of the variable keeps. A geopotential that was converted to a height loses it.
pub(crate) fn standard_name<'a>(data: &Data<'_>, variable: &'a Variable) -> &'a str {
    let stored = data.variable(variable.name()).ok().and_then(Variable::units);
    let is_alike = |(stored, own)| stored == own || Conversion::between(stored, own).is_ok();
    let is_kept = stored.zip(variable.units()).is_none_or(is_alike);
    variable.attribute("standard_name").filter(|_| is_kept).unwrap_or_default()
}

/// The units of a difference of two values. One in °C is given in K, so that no reader adds 273.15 to it.
pub(crate) fn units_of_differences(variable: &Variable) -> &str {
    let units = variable.units().unwrap_or_default();
    let is_celsius = Conversion::between(units, "degC").is_ok_and(|own| own.apply(1.0) == 1.0);
    if is_celsius { "K" } else { units }
}

pub(crate) fn step(
    data: &Data<'_>,
    variable: &Variable,
    index: usize,
) -> Result<OwnedField<f64, Ix3>> {
    let field = variable.read(index)?;
    if index == 0 {
        data.note_gaps(variable, &field);
    }
    Ok(field)
}

/// `[level, y, x]`.
pub(crate) fn step_shape(variable: &Variable) -> Result<[usize; 3]> {
    let grid = variable.grid()?;
    Ok([grid.levels().map_or(1, |levels| levels.len()), grid.y().len(), grid.x().len()])
}

/// Refuses at once to hold `steps` steps of the variable, if they are too many.
pub(crate) fn check_fits_memory(variable: &Variable, steps: usize) -> Result<()> {
    let values =
        step_shape(variable)?.iter().fold(steps as f64, |product, &len| product * len as f64);
    let gibibytes = values / MAX_VALUES * 16.0;
    ensure!(
        values <= MAX_VALUES,
        TooLarge,
        "{steps} steps of {} need {gibibytes:.0} GiB, and the limit is 16; choose fewer levels or a region",
        variable.name()
    );
    Ok(())
}

/// How many threads should each read a `run` of steps. If a chunk is longer than that, all would decompress it. One then reads, and
/// the others help it to decompress.
pub(crate) fn reading_threads(variable: &Variable, run: usize) -> usize {
    if variable.steps_per_chunk() > run { 1 } else { rayon::current_num_threads() }
}

/// The whole record of each member in turn, as `[time, point]`.
pub(crate) fn matrix(data: &Data<'_>, members: &[Variable]) -> Result<Array2<f64>> {
    let first = &members[0];
    let steps = first.records()?.len();
    let times = members.len() * steps;
    let points = step_shape(first)?.iter().product::<usize>();
    check_fits_memory(first, times)?;
    // Zeros would stop the program if there were no room for them.
    Vec::<f64>::new()
        .try_reserve_exact(times * points)
        .map_err(|_| fault!(TooLarge, "there is not enough memory for {}", first.name()))?;
    let mut values = vec![0.0; times * points];

    step(data, first, 0)?;
    let run = RUN.min(times.div_ceil(rayon::current_num_threads()));
    let threads = reading_threads(first, run);
    let run = run.next_multiple_of(first.steps_per_chunk().min(run));
    // Each clone keeps its own files open.
    let readers = vec![members.to_vec(); threads];
    for (wave, rows) in values.chunks_mut(threads * run * points).enumerate() {
        data.host.progress("reading", wave * threads * run, times)?;
        let read_run = |(thread, (rows, members)): (usize, (&mut [f64], &Vec<Variable>))| {
            let mut has_empty_time = false;
            for (row, values) in ((wave * threads + thread) * run..).zip(rows.chunks_mut(points)) {
                let field = members[row / steps].read(row % steps)?;
                has_empty_time |= is_empty(&field);
                ArrayViewMut3::from_shape(field.values().dim(), values)?.assign(&field.values());
            }
            Ok(has_empty_time)
        };
        let runs: Vec<Result<bool>> =
            rows.par_chunks_mut(run * points).zip(&readers).enumerate().map(read_run).collect();
        for has_empty_time in runs {
            if has_empty_time? {
                meet_empty_time(data)?;
            }
        }
    }
    Ok(Array2::from_shape_vec([times, points], values)?)
}

/// One row of such a matrix, on the grid of its variable.
pub(crate) fn field_of(
    variable: &Variable,
    row: ArrayView1<'_, f64>,
) -> Result<OwnedField<f64, Ix3>> {
    Ok(variable.grid()?.field(row.to_shape(step_shape(variable)?)?.into_owned())?)
}

/// The `cell_methods` of a result for each step of an input, such as `time: mean`, or nothing.
pub(crate) fn cell_method_in_time(input: &Variable) -> String {
    let has_dates = input.records().is_ok_and(|records| records.dates().is_ok());
    let known =
        ["mean", "sum", "point", "maximum", "minimum", "median", "variance", "standard_deviation"];
    let method = input.time_method().filter(|method| has_dates && known.contains(method));
    method.map(|method| format!("time: {method}")).unwrap_or_default()
}

/// Refuses to draw one variable over another if their levels cannot be matched, as pressure and sigma cannot.
pub(crate) fn check_same_kind_of_level(shaded: &Variable, overlaid: &Variable) -> Result<()> {
    if let Some((own, other)) = shaded.grid()?.levels().zip(overlaid.grid()?.levels()) {
        ensure!(
            own.coordinate() == other.coordinate(),
            Unsuitable,
            "{} and {} lie on different kinds of level",
            shaded.name(),
            overlaid.name()
        );
    }
    Ok(())
}
