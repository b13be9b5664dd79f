//! From the keys of the case to a model and a schedule.

use anyhow::{Result, ensure};
use eady_dynamics::two_level::{Stratification, TwoLevel};
use eady_grid::Grid;

use super::DAY;
use crate::run::schedule::check_size;
use crate::run::settings::Kind::{Any, Count, NotNegative, Positive};
use crate::run::settings::{Key, Settings};

const OPEN_ENDED_DAYS: f64 = 60.0;

#[rustfmt::skip]
pub const KEYS: &[Key] = &[
    Key::number("days", 0.0, NotNegative, "The whole length of the run; 0 runs until the wave has broken, and for 60 days at most."),
    Key::choice("domain", &["channel", "periodic"], "\"channel\" has walls in the north and the south; \"periodic\" has none."),
    Key::number("length_km", 8000.0, Positive, "From west to east."),
    Key::number("width_km", 4000.0, Positive, "From south to north."),
    Key::number("nx", 96.0, Count(8, 4096), "Grid steps from west to east."),
    Key::number("ny", 48.0, Count(8, 4095), "Grid steps from south to north."),
    Key::number("f0", 1e-4, Any, "The Coriolis parameter in the middle, in 1/s."),
    Key::number("beta", 1.6e-11, Any, "Its northward gradient, in 1/(m s)."),
    Key::number("static_stability", 2e-6, Positive, "Sigma at 500 hPa, in m2/(s2 Pa2)."),
    Key::number("mean_wind", 10.0, Any, "Half the sum of the basic winds at 250 and 750 hPa, in m/s."),
    Key::number("thermal_wind", 10.0, Any, "Half their difference, in m/s."),
    Key::number("drag_per_day", 0.0, NotNegative, "The rate of friction at 750 hPa. The linear theory has none."),
    Key::number("diffusion_hours", 6.0, NotNegative, "The time in which hyperdiffusion damps a wave of three grid steps by e; 0 for none."),
    Key::number("noise", 1e-7, Positive, "The root mean square of the initial potential vorticity, in 1/s."),
    Key::number("seed", 1.0, Count(0, u32::MAX), "Chooses the noise."),
    Key::number("output_hours", 12.0, Positive, "The time between records of the history."),
    Key::number("time_step_seconds", 0.0, NotNegative, "It must divide the time between records; 0 chooses it from the grid and the winds."),
];

pub fn model(settings: &Settings) -> Result<TwoLevel> {
    let [nx, ny] = ["nx", "ny"].map(|key| settings.number(key) as usize);
    let lengths = ["length_km", "width_km"].map(|key| 1e3 * settings.number(key));
    let grid = if settings.is("domain", "channel") {
        Grid::channel([nx, ny + 1], lengths)
    } else {
        Grid::periodic([nx, ny], lengths)
    };
    let grid = grid?.with_beta_plane(settings.number("f0"), settings.number("beta"))?;
    let (mean, thermal) = (settings.number("mean_wind"), settings.number("thermal_wind"));
    let builder = TwoLevel::builder(&grid)
        .with_stratification(Stratification::Stability(settings.number("static_stability")))
        .with_winds(mean + thermal, mean - thermal)
        .with_drag(settings.number("drag_per_day") / DAY);
    let damping_time = 3600.0 * settings.number("diffusion_hours");
    Ok(if damping_time > 0.0 { builder.with_grid_scale_damping(damping_time) } else { builder }
        .build()?)
}

pub struct Schedule {
    pub time_step: f64,
    pub steps_per_record: u64,
    pub steps: u64,
    /// Whether to stop before then, once the life cycle is over.
    pub open_ended: bool,
}

impl Schedule {
    pub fn new(settings: &Settings, model: &TwoLevel) -> Result<Self> {
        let (interval, given) =
            (3600.0 * settings.number("output_hours"), settings.number("time_step_seconds"));
        let steps_per_record = if given > 0.0 {
            (interval / given).round()
        } else {
            (interval / model.safe_time_step()).ceil()
        }
        .max(1.0);
        let time_step = interval / steps_per_record;
        ensure!(
            given == 0.0 || (time_step / given - 1.0).abs() < 1e-9,
            "time_step_seconds = {given} does not divide output_hours, which is {interval} s"
        );

        let open_ended = settings.number("days") == 0.0;
        let steps = (if open_ended { OPEN_ENDED_DAYS } else { settings.number("days") } * DAY
            / time_step)
            .round()
            .max(1.0);
        let bytes = (steps / steps_per_record + 1.0) * super::history::record_bytes(model.grid());
        check_size(steps.max(steps_per_record), time_step, bytes)?;
        Ok(Self {
            time_step,
            steps_per_record: steps_per_record as u64,
            steps: steps as u64,
            open_ended,
        })
    }
}
