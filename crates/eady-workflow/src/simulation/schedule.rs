//! When a run steps, looks at its state, and writes.

use crate::error::{Result, ensure, fault};
use crate::rounding::rounded;
use crate::settings::Settings;

/// The length of a day, in s.
pub const DAY: f64 = 86_400.0;
const MAX_STEPS: f64 = 1e9;
const MAX_FILE_BYTES: f64 = 64e9;

/// The timetable of a run. The time step is in s, and the other fields are numbers of steps.
#[derive(Debug, Clone, Copy)]
pub struct Schedule {
    pub time_step: f64,
    pub steps: u64,
    /// It is `None` if the step need not divide a day.
    per_day: Option<u64>,
    pub per_sample: u64,
    pub per_record: u64,
    pub per_restart: u64,
}

impl Schedule {
    /// A schedule whose step divides 12 hours. `safe_step` and `sampling`, the interval between samples, are in s.
    pub fn new(
        settings: &Settings,
        safe_step: f64,
        sampling: f64,
        record_bytes: f64,
    ) -> Result<Self> {
        let time_step = time_step(settings, safe_step)?;
        let output = 3600.0 * settings.number("output_hours");
        let count = |interval: f64| (interval / time_step).round().max(1.0);
        let steps = count(settings.number("days") * DAY);
        check_size(steps.max(count(DAY)), time_step, (steps / count(output) + 1.0) * record_bytes)?;
        let restart_days = settings.optional_number("restart_days").unwrap_or(1.0);
        Ok(Self {
            time_step,
            steps: steps as u64,
            per_day: Some(count(DAY) as u64),
            per_sample: count(sampling) as u64,
            per_record: count(output) as u64,
            per_restart: count(restart_days * DAY) as u64,
        })
    }

    /// A schedule whose step need only divide the interval between records. Restarts fall on records, a day apart or a
    /// little more.
    pub fn by_records(
        settings: &Settings,
        safe_step: f64,
        days: f64,
        record_bytes: f64,
    ) -> Result<Self> {
        let output = 3600.0 * settings.number("output_hours");
        let given = settings.number("time_step_seconds");
        let per_record =
            if given > 0.0 { (output / given).round() } else { (output / safe_step).ceil() };
        let per_record = per_record.max(1.0);
        let time_step = output / per_record;
        ensure!(
            given == 0.0 || divides(given, output),
            Setting,
            "time_step_seconds = {given} does not divide output_hours, which is {output} s"
        );
        let steps = (days * DAY / time_step).round().max(1.0);
        check_size(steps.max(per_record), time_step, (steps / per_record + 1.0) * record_bytes)?;
        Ok(Self {
            time_step,
            steps: steps as u64,
            per_day: None,
            per_sample: per_record as u64,
            per_record: per_record as u64,
            per_restart: (per_record * (DAY / output).ceil()).min(MAX_STEPS) as u64,
        })
    }

    pub fn day(&self, step: u64) -> f64 {
        let step = step as f64;
        self.per_day.map_or(step * self.time_step / DAY, |per_day| step / per_day as f64)
    }

    /// The whole length of the run.
    pub fn days(&self) -> f64 {
        self.day(self.steps)
    }

    /// Refuses a further file that has so many bytes for each record of the history.
    pub fn check_size(&self, file: &str, record_bytes: f64) -> Result<()> {
        check_bytes(file, (self.steps / self.per_record + 1) as f64 * record_bytes)
    }

    /// The next step at which something is due.
    pub fn next_stop(&self, step: u64) -> u64 {
        let intervals = [self.per_sample, self.per_record, self.per_restart];
        intervals
            .map(|count| (step + 1).next_multiple_of(count))
            .into_iter()
            .fold(self.steps, u64::min)
    }

    /// Such as `360 days in 8640 steps of 3600 s`.
    pub fn describe(&self) -> String {
        let days = rounded(self.days());
        let unit = if days == 1.0 { "day" } else { "days" };
        format!("{days} {unit} in {} steps of {} s", self.steps, rounded(self.time_step))
    }
}

/// The step that is set, or else the longest safe one that divides 12 hours and the time between records.
pub fn time_step(settings: &Settings, safe_step: f64) -> Result<f64> {
    let given = settings.number("time_step_seconds");
    let output = 3600.0 * settings.number("output_hours");

    let fewest = (0.5 * DAY / safe_step - 1e-9).ceil().clamp(1.0, 1e7) as u32;
    let mut choices = (fewest..100 * fewest).map(|count| 0.5 * DAY / f64::from(count));
    let time_step =
        if given > 0.0 { Some(given) } else { choices.find(|&choice| divides(choice, output)) };
    let time_step = time_step.ok_or_else(|| {
        fault!(Setting, "no reasonable time step divides both 12 hours and output_hours")
    })?;
    ensure!(
        divides(time_step, 0.5 * DAY) && divides(time_step, output),
        Setting,
        "time_step_seconds = {given} must divide 12 hours, and output_hours, which is {output} s"
    );
    Ok(time_step)
}

/// Whether an interval is a whole number of time steps, to rounding.
fn divides(time_step: f64, interval: f64) -> bool {
    ((interval / time_step).round() * time_step / interval - 1.0).abs() < 1e-9
}

/// Refuses a run that is too long, or whose history takes too many bytes.
fn check_size(steps: f64, time_step: f64, bytes: f64) -> Result<()> {
    ensure!(
        steps <= MAX_STEPS,
        TooLarge,
        "the run would take {steps:.1e} steps of {time_step:.3e} s, and the limit is {MAX_STEPS:e}"
    );
    check_bytes("history", bytes)
}

fn check_bytes(file: &str, bytes: f64) -> Result<()> {
    ensure!(
        bytes <= MAX_FILE_BYTES,
        TooLarge,
        "the {file} would take {:.0} GB, and the limit is 64; raise output_hours",
        bytes / 1e9
    );
    Ok(())
}
