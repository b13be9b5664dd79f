//! The cases of the channel model.

pub mod cyclone;
pub mod eady_wave;
pub mod frontogenesis;
pub mod keys;
pub mod matsuno_gill;
pub mod mountain_wave;
mod section;
mod watcher;

use anyhow::Result;
use eady_dynamics::channel::{Channel, ChannelBuilder, Fields, Regularized, State};
use eady_netcdf::Dataset;
use eady_plot::Figure;
use ndarray::{ArrayRef, Dimension};
use serde_json::{Value, json};

use self::watcher::{Measure, Watcher};
use super::driver::Driver;
use super::schedule::Schedule;
pub use super::sphere::climate::level;
use super::{DAY, Outcome, Run};

/// `T₀`, in K, and `ρ₀`, in kg m⁻³.
const TEMPERATURE: f64 = 288.0;
const DENSITY: f64 = 1.2;

/// A run that has ended.
struct Finished {
    case: &'static str,
    /// Such as `QG`.
    equations: &'static str,
    schedule: Schedule,
    fields: Fields,
    /// In the last state, which need not be in the series.
    regularized: Option<Regularized>,
    series: Dataset,
}

/// `measures` go into the series, with each record of the history.
fn simulate(
    Run { settings, folder, restart, .. }: Run<'_>,
    builder: ChannelBuilder<'_>,
    start: impl FnOnce(&mut Channel) -> Result<State>,
    measures: Vec<Measure>,
) -> Result<Finished> {
    let cells = settings.number("levels")
        * settings.number("nx")
        * if settings.has("ny") { settings.number("ny") } else { 4.0 };
    // A resumed run keeps its step, or a whole part of it if the flow has come to need a shorter one.
    let safe_step = builder.safe_time_step()?;
    let safe_step = restart
        .as_ref()
        .map(|restart| restart.checkpoint.time_step)
        .map_or(safe_step, |old| old / (old / safe_step - 1e-9).ceil());
    let schedule =
        Schedule::new(settings, safe_step, 3600.0 * settings.number("output_hours"), 40.0 * cells)?;
    let mut model = builder.with_time_step(schedule.time_step).build()?;
    let (state, stepper) = (start(&mut model)?, model.stepper());
    let mut watcher = Watcher::new(model.clone(), &state, measures)?;
    let (state, series) = Driver { settings, folder, restart, schedule }.run(
        &mut model,
        stepper,
        state,
        &mut watcher,
    )?;
    let fields = model.fields(schedule.day(schedule.steps) * DAY, &state)?;
    Ok(Finished {
        case: settings.case().name,
        equations: keys::chosen_equations(settings).1,
        schedule,
        fields,
        regularized: model.regularized(),
        series: Dataset::open([series])?,
    })
}

impl Finished {
    fn days(&self) -> f64 {
        self.schedule.day(self.schedule.steps)
    }

    /// `[day, value]` of each record.
    fn curve(&self, name: &str) -> Result<Vec<[f64; 2]>> {
        let values = self.series.variable(name)?.read_all()?;
        Ok((0..)
            .zip(values)
            .map(|(record, value)| [self.schedule.day(record * self.schedule.per_sample), value])
            .collect())
    }

    fn title(&self, what: &str) -> String {
        format!("{}: {what} on day {}", self.equations, self.days() as f32)
    }

    /// Adds what every case reports to a case's own `lines` and `summary`.
    fn outcome(&self, lines: &str, mut summary: Value, figure: Figure) -> Result<Outcome> {
        let mut report =
            format!("{}, {}: {}\n{lines}", self.case, self.equations, self.schedule.describe());
        summary["case"] = json!(self.case);
        summary["equations"] = json!(self.equations.to_lowercase());
        summary["days"] = json!(self.days());
        summary["time_step_seconds"] = json!(self.schedule.time_step);
        if self.equations == "SG" {
            let (cells, places) = (
                self.curve("regularized_cells")?,
                ["regularized_x", "regularized_y", "regularized_z"].map(|name| self.curve(name)),
            );
            let first = cells.iter().position(|[_, cells]| *cells > 0.0);
            summary["regularized"] = Value::Null;
            let in_series = match (first, places) {
                (Some(record), [Ok(x), Ok(y), Ok(z)]) => {
                    Some(([x, y, z].map(|curve| curve[record][1]), cells[record][0]))
                }
                _ => None,
            };
            let grid = self.fields.u.grid();
            let at_end = self.regularized.zip(grid.levels()).map(
                |(Regularized { first: [k, j, i], .. }, levels)| {
                    ([grid.x().points()[i], grid.y().points()[j], levels.values()[k]], self.days())
                },
            );
            if let Some(([x, y, z], day)) = in_series.or(at_end) {
                let most = cells.iter().fold(
                    self.regularized.map_or(0.0, |last| last.cells as f64),
                    |most, [_, cells]| cells.max(most),
                );
                report += &format!(
                    "  regularized by day {} at x = {:.0} km, y = {:.0} km, z = {z:.0} m; in up to {most} cells\n",
                    day as f32,
                    x / 1e3,
                    y / 1e3
                );
                summary["regularized"] =
                    json!({ "first_day": day, "first_position_m": [x, y, z], "most_cells": most });
            }
        }
        Ok(Outcome { summary, report, figure, further_figures: Vec::new() })
    }
}

/// The least and the largest of the values that are not missing.
pub fn extremes<D: Dimension>(values: &ArrayRef<f64, D>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| {
        [value.min(low), value.max(high)]
    })
}

fn root_mean_square<D: Dimension>(values: &ArrayRef<f64, D>) -> f64 {
    let (sum, count) = values
        .iter()
        .filter(|value| !value.is_nan())
        .fold((0.0, 0.0), |(sum, count), value| (sum + value * value, count + 1.0));
    f64::sqrt(sum / count)
}

/// The root mean square of a difference over that of the reference, unless that is zero.
fn relative_error<D: Dimension>(
    found: &ArrayRef<f64, D>,
    reference: &ArrayRef<f64, D>,
) -> Option<f64> {
    Some(root_mean_square(&(found - reference)) / root_mean_square(reference))
        .filter(|error| error.is_finite())
}

fn percent(share: Option<f64>) -> String {
    share.map_or("not defined".to_owned(), |share| format!("{:.1}%", 100.0 * share))
}
