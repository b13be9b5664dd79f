//! One simulation, with what the user has done to it.

use anyhow::{Result, ensure};
use eady_workflow::ndarray::Array3;
use eady_workflow::simulation::{CaseSettings, Setup, Simulation, Storage};

use super::spot::Spot;
use crate::terminal::command_line;

/// At the usual speed a case takes this many seconds, unless it would then have fewer steps than frames.
const USUAL_SECONDS: f64 = 30.0;
const MAX_HEAT_SOURCES: usize = 100;

pub struct Run {
    pub simulation: Simulation,
    /// The settings with which a restart begins. Those of the simulation may have a later end.
    pub settings: CaseSettings,
    /// The days of the runs that this one has branched from.
    pub earlier_days: f64,
    pub usual_steps_per_second: f64,
    /// Each with its peak, in K/day.
    pub heat_sources: Vec<(Spot, f64)>,
    pub has_failed: bool,
}

pub fn storage() -> Storage {
    Storage::of_numbers().with_provenance(&command_line())
}

impl Run {
    pub fn of(simulation: Simulation, earlier_days: f64) -> Self {
        Self {
            settings: simulation.settings().clone(),
            earlier_days,
            usual_steps_per_second: simulation.total_steps() as f64 / USUAL_SECONDS,
            heat_sources: Vec::new(),
            has_failed: false,
            simulation,
        }
    }

    pub fn start(settings: &CaseSettings) -> Result<Self> {
        Ok(Self::of(Setup::new(settings)?.start(&storage())?, 0.0))
    }

    pub fn day(&self) -> f64 {
        self.earlier_days + self.simulation.day()
    }

    pub fn heat(&mut self, sources: Vec<(Spot, f64)>) -> Result<()> {
        ensure!(sources.len() <= MAX_HEAT_SOURCES, "there may be {MAX_HEAT_SOURCES} heat sources");
        let grid = self.simulation.grid();
        let mut sum: Option<Array3<f64>> = None;
        for (spot, peak) in &sources {
            let heating = spot.heating(grid, *peak)?;
            sum = Some(sum.into_iter().fold(heating, |heating, sum| heating + sum));
        }
        self.simulation.set_forcing(
            sum.map(|sum| ("heating".to_owned(), sum.into_dyn())).into_iter().collect(),
        )?;
        self.heat_sources = sources;
        Ok(())
    }

    /// Doubles the length of a run that has reached its end.
    pub fn prolong(&mut self) -> Result<()> {
        if self.simulation.is_at_end() {
            self.simulation.set("days", 2.0 * self.simulation.day())?;
        }
        Ok(())
    }
}
