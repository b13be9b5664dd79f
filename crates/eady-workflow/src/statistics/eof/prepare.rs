//! The record as the analysis takes it.

use std::collections::BTreeMap;

use eady_cf::{Calendar, Records, Variable};
use eady_stats::{Accumulator, Climatology, LeapDay, detrend};
use ndarray::{Array1, Array2, Ix1};

use crate::data::{Data, record};
use crate::error::{Context, Result, bail, ensure};
use crate::host::Alone;

/// The chosen variables, which share their grid and their times.
pub(crate) fn variables(data: &Data<'_>, names: &[&str]) -> Result<Vec<Variable>> {
    let chosen = |name: &&str| record::in_order(&record::chosen(data, name.trim())?);
    let mut variables = names.iter().map(chosen).collect::<Result<Vec<_>>>()?;
    let grid = variables[0].grid()?.clone();
    for (other, name) in variables.iter_mut().zip(names).skip(1) {
        let pair = || format!("{} and {name}", names[0]);
        *other = other.on_grid(&grid).with_context(pair)?;
        if let Some((wanted, own)) = grid.levels().zip(other.grid()?.levels())
            && wanted.len() == own.len()
        {
            *other = other.select_levels(wanted.values()).with_context(pair)?;
        }
        data.note_all(other);
    }
    if data.has_empty_times {
        variables = record::without_empty_times(data, &variables, &Alone)?;
    }
    variables.iter().for_each(|variable| data.record_use(None, variable));
    record::note_evening(data, variables[0].records()?);
    let first = &variables[0];
    for other in &variables[1..] {
        let pair = format!("{} and {}", first.name(), other.name());
        first.grid()?.check_same(other.grid()?).context(pair.clone())?;
        if let Some(difference) = first.records()?.difference(other.records()?) {
            bail!(Unsuitable, "{pair}: times differ: {difference}");
        }
    }
    // Several variables are held twice while they are put side by side.
    let copies = if variables.len() == 1 { 1 } else { 2 * variables.len() };
    record::check_fits_memory(first, copies * first.records()?.len())?;
    Ok(variables)
}

/// `√cos φ`, or on a map `1/m`, at each point of one step, or 1.
pub(crate) fn weights(variable: &Variable, by_area: bool) -> Result<Array1<f64>> {
    let weights = variable.grid()?.variance_weights();
    let weight = |(_, row, column)| if by_area { weights[[row, column]] } else { 1.0 };
    Ok(ndarray::indices(record::step_shape(variable)?).into_iter().map(weight).collect())
}

pub(crate) fn matrix(data: &Data<'_>, variable: &Variable) -> Result<Array2<f64>> {
    let records = variable.records()?;
    let mut matrix = record::matrix(data, variable)?;
    if data.settings.flag("anomalies") {
        remove_calendar_means(records, &mut matrix).context("--anomalies")?;
    }
    if data.settings.flag("detrend") {
        let times =
            if records.counts_months() { records.even_days()? } else { records.values().to_vec() };
        detrend(&mut matrix, &times)?;
    }
    Ok(matrix)
}

/// One day and hour at a time, so that the climatology takes no memory to speak of.
fn remove_calendar_means(records: &Records, matrix: &mut Array2<f64>) -> Result<()> {
    let is_monthly = records.is_monthly();
    let has_leap_days = records.time_units()?.calendar() != Calendar::Day360;
    let mut alike: BTreeMap<[u8; 4], Vec<usize>> = BTreeMap::new();
    let evened = records.evened();
    for (step, date) in evened.as_ref().unwrap_or(records).dates()?.iter().enumerate() {
        let day = if has_leap_days && date.month == 2 { date.day.min(28) } else { date.day };
        let key = if is_monthly {
            [date.month, 1, 0, 0]
        } else {
            [date.month, day, date.hour, date.minute]
        };
        alike.entry(key).or_default().push(step);
    }
    for ([month, day, ..], steps) in alike {
        // Alone, a time would be its own mean.
        ensure!(
            steps.len() > 1,
            Unsuitable,
            "it needs more than a year of data, but no other year has the date of {}",
            records.label(steps[0])
        );
        let mut climate = Climatology::new(Ix1(matrix.ncols()), LeapDay::Separate);
        steps.iter().try_for_each(|&step| climate.push(([month, day], matrix.row(step))))?;
        let mean = climate.mean([month, day])?;
        steps.iter().for_each(|&step| matrix.row_mut(step).scaled_add(-1.0, &mean));
    }
    Ok(())
}
