//! When a run steps, looks at its state, and writes.

use anyhow::{Context, Result, ensure};

use crate::run::{DAY, Settings};

const MAX_STEPS: f64 = 1e9;
const MAX_HISTORY_BYTES: f64 = 64e9;

/// All but the first are counts of steps.
#[derive(Clone, Copy)]
pub struct Schedule {
    pub time_step: f64,
    pub steps: u64,
    per_day: u64,
    pub per_sample: u64,
    pub per_record: u64,
    pub per_restart: u64,
}

impl Schedule {
    /// `safe_step` and the time between samples are in s.
    pub fn new(
        settings: &Settings,
        safe_step: f64,
        sampling: f64,
        record_bytes: f64,
    ) -> Result<Self> {
        let (given, output) =
            (settings.number("time_step_seconds"), 3600.0 * settings.number("output_hours"));
        let divides = |time_step: f64, interval: f64| {
            ((interval / time_step).round() * time_step / interval - 1.0).abs() < 1e-9
        };
        let fewest = (0.5 * DAY / safe_step - 1e-9).ceil().clamp(1.0, 1e7) as u32;
        let mut choices = (fewest..100 * fewest).map(|count| 0.5 * DAY / f64::from(count));
        let time_step = if given > 0.0 {
            Some(given)
        } else {
            choices.find(|&time_step| divides(time_step, output))
        };
        let time_step =
            time_step.context("no reasonable time step divides both 12 hours and output_hours")?;
        ensure!(
            divides(time_step, 0.5 * DAY) && divides(time_step, output),
            "time_step_seconds = {given} must divide 12 hours, and output_hours, which is {output} s"
        );
        let count = |interval: f64| (interval / time_step).round().max(1.0);
        let steps = count(settings.number("days") * DAY);
        check_size(steps.max(count(DAY)), time_step, (steps / count(output) + 1.0) * record_bytes)?;
        let [per_day, per_sample, per_record, per_restart] =
            [DAY, sampling, output, settings.number("restart_days") * DAY]
                .map(|interval| count(interval) as u64);
        Ok(Self { time_step, steps: steps as u64, per_day, per_sample, per_record, per_restart })
    }

    pub fn day(&self, step: u64) -> f64 {
        step as f64 / self.per_day as f64
    }

    /// The next step at which something is due.
    pub fn next_stop(&self, step: u64) -> u64 {
        (step + 1)
            .next_multiple_of(self.per_sample)
            .min((step + 1).next_multiple_of(self.per_record))
            .min((step + 1).next_multiple_of(self.per_restart))
            .min(self.steps)
    }

    /// Such as `360 days in 8640 steps of 3600 s`.
    pub fn describe(&self) -> String {
        format!(
            "{} days in {} steps of {} s",
            self.day(self.steps) as f32,
            self.steps,
            self.time_step as f32
        )
    }
}

/// Refuses a run that is too long, or whose history takes too many bytes.
pub fn check_size(steps: f64, time_step: f64, bytes: f64) -> Result<()> {
    ensure!(
        steps <= MAX_STEPS,
        "the run would take {steps:.1e} steps of {time_step:.3e} s, and the limit is {MAX_STEPS:e}"
    );
    ensure!(
        bytes <= MAX_HISTORY_BYTES,
        "the history would take {:.0} GB, and the limit is 64; raise output_hours",
        bytes / 1e9
    );
    Ok(())
}
