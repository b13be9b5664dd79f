//! Time as an axis of a figure.

use eady_cf::{DateTime, Records};
use eady_plot::{Coordinate, Section};
use ndarray::Array2;

use crate::error::Result;
use crate::simulation::schedule::DAY;

/// The time since the first record, with its name and units.
pub(crate) fn elapsed(records: &Records) -> (Vec<f64>, String, &str) {
    let (scale, name, units) = match records.time_units() {
        Ok(units) => {
            (units.seconds_per_unit() / DAY, format!("Days after {}", records.label(0)), "")
        }
        Err(_) => (1.0, format!("After {}", records.label(0)), records.units().unwrap_or_default()),
    };
    (
        records.values().iter().map(|value| (value - records.values()[0]) * scale).collect(),
        name,
        units,
    )
}

/// The times of a curve, with their name and units: years for a long record, and else the time since the start.
pub(crate) fn times_of_curve(records: &Records) -> (Vec<f64>, String, &str) {
    let first = records.values()[0];
    let last = records.values()[records.len() - 1];
    let year = |date: &DateTime| {
        f64::from(date.year) + (f64::from(date.month - 1) + f64::from(date.day - 1) / 31.0) / 12.0
    };
    match records.dates() {
        Ok(dates) if dates[0].year > 1 && dates[dates.len() - 1].year - dates[0].year > 3 => {
            (dates.iter().map(year).collect(), "Year".to_owned(), "")
        }
        Ok(_) if first.abs() > last - first => elapsed(records),
        _ => (records.values().to_vec(), "Time".to_owned(), records.units().unwrap_or_default()),
    }
}

/// One line of `values` for each step, with time running down the page.
pub(crate) fn against_time(
    records: &Records,
    values: &[f64],
    across: Coordinate,
    units: &str,
) -> Result<Section> {
    let (given, name, time_units) = elapsed(records);
    let step = given.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min);
    let columns = values.len() / given.len();
    let mut times = Vec::new();
    let mut lines = Vec::new();
    for (&time, line) in given.iter().zip(values.chunks(columns)) {
        // A gap in the record is left blank.
        if let Some(&before) = times.last().filter(|before| time - **before > 2.5 * step) {
            times.extend([before + step, time - step]);
            lines.extend(std::iter::repeat_n(f64::NAN, 2 * columns));
        }
        times.push(time);
        lines.extend(line);
    }
    let values = Array2::from_shape_vec([times.len(), columns], lines)?;
    Ok(Section::new(&values, [Coordinate::time(&times, &name, time_units)?, across], units)?)
}
