//! The case `rossby-haurwitz`.

use std::f64::consts::{PI, TAU};

use eady_dynamics::sphere::{Barotropic, RossbyHaurwitz};
use eady_dynamics::{GriddedModel, Integrator};
use eady_grid::{Grid, Planet};
use eady_netcdf::Extent;
use eady_plot::Figure;
use eady_spectral::Coefficients;
use ndarray::arr0;
use serde_json::json;

use super::{climate, keys};
use crate::cases::common::level;
use crate::error::Result;
use crate::rounding::rounded;
use crate::settings::Key;
use crate::settings::Kind::{Any, Count, Positive};
use crate::simulation::case::Case;
use crate::simulation::driver::Ending;
use crate::simulation::experiment::Experiment;
use crate::simulation::log::{Column, Entry, entry};
use crate::simulation::observer::{Observer, Record};
use crate::simulation::outcome::Outcome;
use crate::simulation::schedule::DAY;
use crate::simulation::start::Start;

pub static CASE: Case = Case::new(
    "rossby-haurwitz",
    "A Rossby-Haurwitz wave, an exact solution of the barotropic vorticity equation, travels \
     round the globe.",
    &KEYS,
    set_up,
);

static KEYS: [Key; 8] = [
    keys::days(14.0),
    keys::truncation(42.0),
    Key::number(
        "wavenumber",
        4.0,
        Count(1, 1000),
        "Zonal wavenumber of the wave: the number of waves around a circle of latitude.",
    ),
    Key::number(
        "rotation",
        7.848e-6,
        Any,
        "Angular velocity of the solid-body rotation that forms the basic zonal wind, in 1/s.",
    ),
    Key::number(
        "amplitude",
        7.848e-6,
        Positive,
        "Amplitude K of the wave, in 1/s. The wave's streamfunction is proportional to K times \
         the square of the Earth's radius.",
    ),
    keys::TIME_STEP,
    keys::output_hours(24.0),
    keys::restart_days(1.0),
];

const PHASE: Column =
    (["phase", "radian", "Phase of the wave's spherical harmonic", ""], Extent::Scalar);

struct Watcher {
    model: Barotropic,
    wavenumber: usize,
}

impl Observer<Coefficients> for Watcher {
    fn history_grid(&self) -> &Grid {
        self.model.grid()
    }

    fn history(&mut self, day: f64, state: &Coefficients) -> Result<Vec<Entry>> {
        Ok(self.model.output_fields(day * DAY, state)?.into_iter().map(entry).collect())
    }

    fn series_columns(&self) -> Vec<Column> {
        vec![PHASE]
    }

    fn observe(&mut self, _: u64, state: &Coefficients) -> Result<Option<Record>> {
        Ok(Some(vec![arr0(state.get(0, self.wavenumber + 1, self.wavenumber)?.arg()).into_dyn()]))
    }
}

fn set_up(start: &Start<'_>) -> Result<Experiment> {
    let settings = start.settings();
    let model = Barotropic::new(settings.number("truncation") as usize, Planet::EARTH)?;
    let wavenumber = settings.number("wavenumber") as usize;
    let wave =
        RossbyHaurwitz::new(wavenumber, settings.number("rotation"), settings.number("amplitude"));
    let schedule = keys::schedule(
        settings,
        1800.0 * 42.0,
        16.0 * model.grid().shape().iter().product::<usize>() as f64,
    )?;
    let first = wave.vorticity(&model, 0.0)?;
    let watcher = Watcher { model: model.clone(), wavenumber };
    let stepper = model.stepper_for(schedule.time_step)?;
    let integrator = Integrator::with_stepper(model, stepper, first);
    Ok(Experiment::observed(schedule, integrator, watcher, move |ending| conclude(ending, &wave)))
}

fn conclude(ending: Ending<Barotropic, Watcher>, wave: &RossbyHaurwitz) -> Result<Outcome> {
    let Ending { model, state, observer: Watcher { wavenumber, .. }, mut run } = ending;
    let schedule = run.schedule;
    let days = schedule.days();
    let first = wave.vorticity(&model, 0.0)?;
    let theory = wave.angular_speed(&Planet::EARTH).to_degrees() * DAY;
    let phases: Vec<f64> =
        run.logs.read_series()?.variable(PHASE.0[0])?.read_all()?.into_iter().collect();
    // A short wave turns by more than half its length between samples, so theory supplies the whole turns.
    let expected = 0.5 * theory.to_radians() * wavenumber as f64;
    let turned: f64 = phases
        .windows(2)
        .map(|pair| expected + (pair[0] - pair[1] - expected + PI).rem_euclid(TAU) - PI)
        .sum();
    let measured = (phases.len() > 1)
        .then(|| turned.to_degrees() / wavenumber as f64 / (0.5 * (phases.len() - 1) as f64));
    let mut difference = wave.vorticity(&model, days * DAY)?;
    difference.combine(1.0, -1.0, &state)?;
    let error = (difference.power_spectrum().sum() / first.power_spectrum().sum()).sqrt();
    let before = model.energy_and_enstrophy(&first)?;
    let after = model.energy_and_enstrophy(&state)?;
    let [energy, enstrophy] = [0, 1].map(|n| after[n] / before[n] - 1.0);

    let speed = measured.map_or("not yet known".to_owned(), |speed| format!("{speed:.5}° a day"));
    let report = format!(
        "Rossby-Haurwitz wave, T{}: {}\n  eastward phase speed   {speed}   (theory: {theory:.5})\n  relative error of the vorticity {error:.1e}; drift of energy {energy:.1e}, enstrophy {enstrophy:.1e}\n",
        model.harmonics().truncation(),
        schedule.describe()
    );
    let summary = json!({
        "case": CASE.name(),
        "days": days,
        "time_step_seconds": schedule.time_step,
        "speed_degrees_per_day": measured,
        "theory_speed_degrees_per_day": theory,
        "vorticity_relative_error": error,
        "energy_drift": energy,
        "enstrophy_drift": enstrophy,
    });
    let map = climate::map(
        &level(&model.harmonics().synthesize(&state)?, 0)?,
        "s-1",
        &format!("Relative vorticity on day {}", rounded(days)),
    )?;
    let figure = Figure::new(1).with_map(map.with_contours(
        &level(&model.streamfunction(&state)?, 0)?,
        "streamfunction",
        "m2 s-1",
    )?);
    Ok(Outcome::new(summary, report, figure))
}
