//! What a run of the two-level model writes, and when its life cycle is over.

use eady_dynamics::two_level::{TwoLevel, Wave};
use eady_dynamics::{GriddedModel, ModelError};
use eady_grid::Grid;
use ndarray::{Array1, Array3, arr1};

use crate::error::{Result, WorkflowError, ensure};
use crate::simulation::log::{Entry, entry, scalar};
use crate::simulation::observer::{Observer, Visit};
use crate::simulation::schedule::{DAY, Schedule};

/// The wave counts as breaking once it has overturned this fraction of the domain.
pub const BREAKING: f64 = 0.1;

const REMEDY: &str = "lower time_step_seconds, or raise drag_per_day";

pub struct Watcher {
    model: TwoLevel,
    /// The most unstable wave, if any is.
    pub wave: Option<Wave>,
    /// Whether to stop once the life cycle is over.
    is_open_ended: bool,
    /// The largest northward wind and the overturned fraction at the last record.
    before: Array1<f64>,
}

impl Watcher {
    pub fn new(model: TwoLevel, is_open_ended: bool) -> Self {
        Self { wave: model.most_unstable_wave(), model, is_open_ended, before: Array1::zeros(2) }
    }

    /// Numerical noise must not pass for a breaking wave.
    pub fn check_step(&mut self, schedule: &Schedule, step: u64, q: &Array3<f64>) -> Result<()> {
        let limit = self.model.longest_stable_step(q)?;
        ensure!(
            schedule.time_step <= limit,
            Setting,
            "on day {:.1} the flow needs a time step below {limit:.0} s; {REMEDY}",
            schedule.day(step)
        );
        Ok(())
    }

    /// The largest northward wind and the overturned fraction.
    fn progress(&mut self, q: &Array3<f64>) -> Result<[f64; 2]> {
        let largest_v = self.model.wind(q)?.y.values().fold(0.0, |most, v| v.abs().max(most));
        Ok([largest_v, self.model.overturned_fraction(q)?])
    }
}

impl Observer<Array3<f64>> for Watcher {
    const REMEMBERS_AT_END: bool = false;

    fn history_grid(&self) -> &Grid {
        self.model.grid()
    }

    fn history(&mut self, day: f64, q: &Array3<f64>) -> Result<Vec<Entry>> {
        let energy = self.model.energy(q)?;
        let amplitude = match &self.wave {
            Some(wave) => self.model.growth_sample(wave, day * DAY, q)?.amplitude,
            None => f64::NAN,
        };
        let [largest_v, overturned] = self.progress(q)?;
        #[rustfmt::skip]
        let numbers = [
            scalar(["kinetic_energy", "m2 s-2", "Perturbation kinetic energy"], energy.kinetic),
            scalar(["potential_energy", "m2 s-2", "Perturbation available potential energy"], energy.potential),
            scalar(["wave_amplitude", "m2 s-1", "Amplitude of the most unstable wave"], amplitude),
            scalar(["largest_v", "m s-1", "Largest meridional wind"], largest_v),
            scalar(["overturned_fraction", "1", "Fraction of the domain with overturned potential vorticity"], overturned),
        ];
        Ok(self.model.output_fields(day * DAY, q)?.into_iter().map(entry).chain(numbers).collect())
    }

    fn memory(&mut self, visit: Visit<'_>) -> Result<()> {
        visit(&mut self.before)
    }

    fn ends_run(&mut self, schedule: &Schedule, step: u64, q: &Array3<f64>) -> Result<bool> {
        self.check_step(schedule, step, q)?;
        if !self.is_open_ended || self.wave.is_none() {
            return Ok(false);
        }
        let [largest_v, overturned] = self.progress(q)?;
        let before = std::mem::replace(&mut self.before, arr1(&[largest_v, overturned]));
        let has_broken = before[1] >= BREAKING && overturned < before[1];
        // In a periodic domain the next record could find the winds beyond the time step.
        let outruns_step = 2.0 * largest_v - before[0] > self.model.eddy_wind_scale()
            && self.model.grid().y().is_periodic();
        Ok(has_broken || outruns_step)
    }

    fn explain(&self, error: ModelError) -> WorkflowError {
        match error {
            ModelError::BlewUp { .. } => WorkflowError::from(error).with_advice(REMEDY),
            _ => error.into(),
        }
    }
}
