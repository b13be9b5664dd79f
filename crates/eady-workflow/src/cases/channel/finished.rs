//! A run of the channel that has ended.

use eady_cf::Dataset;
use eady_dynamics::channel::{Fields, Regularized};
use eady_plot::Figure;
use serde_json::{Value, json};

use crate::error::Result;
use crate::rounding::rounded;
use crate::settings::Settings;
use crate::simulation::outcome::Outcome;
use crate::simulation::schedule::Schedule;

pub struct Finished {
    pub case: &'static str,
    pub settings: Settings,
    /// The abbreviation of the equations, such as `QG`.
    pub equations: &'static str,
    pub schedule: Schedule,
    pub fields: Fields,
    /// The cells that were regularized in the last state, which need not be in the series.
    pub regularized: Option<Regularized>,
    pub series: Dataset,
}

impl Finished {
    pub fn days(&self) -> f64 {
        self.schedule.days()
    }

    /// `[day, value]` of each record.
    pub fn curve(&self, name: &str) -> Result<Vec<[f64; 2]>> {
        let values = self.series.variable(name)?.read_all()?;
        Ok((0..)
            .zip(values)
            .map(|(record, value)| [self.schedule.day(record * self.schedule.per_sample), value])
            .collect())
    }

    pub fn title(&self, what: &str) -> String {
        format!("{}: {what} on day {}", self.equations, rounded(self.days()))
    }

    /// Adds what every case reports to a case's own `lines` and `summary`.
    pub fn outcome(&self, lines: &str, mut summary: Value, figure: Figure) -> Result<Outcome> {
        let mut report =
            format!("{}, {}: {}\n{lines}", self.case, self.equations, self.schedule.describe());
        summary["case"] = json!(self.case);
        summary["equations"] = json!(self.equations.to_lowercase());
        summary["days"] = json!(self.days());
        summary["time_step_seconds"] = json!(self.schedule.time_step);
        if self.equations == "SG" {
            let cells = self.curve("regularized_cells")?;
            let places =
                ["regularized_x", "regularized_y", "regularized_z"].map(|name| self.curve(name));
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
                    rounded(day),
                    x / 1e3,
                    y / 1e3
                );
                summary["regularized"] =
                    json!({ "first_day": day, "first_position_m": [x, y, z], "most_cells": most });
            }
        }
        Ok(Outcome::new(summary, report, figure))
    }
}
