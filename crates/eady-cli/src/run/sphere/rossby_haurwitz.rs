//! The case `rossby-haurwitz`.

use std::f64::consts::{PI, TAU};

use anyhow::Result;
use eady_dynamics::RungeKutta4;
use eady_dynamics::sphere::{Barotropic, RossbyHaurwitz};
use eady_grid::{Grid, Planet};
use eady_netcdf::{Dataset, Extent};
use eady_plot::Figure;
use eady_spectral::Coefficients;
use eady_stats::Resumable;
use ndarray::arr0;
use serde_json::json;

use super::{climate, keys};
use crate::run::driver::{Driver, Observer, Record};
use crate::run::log::Column;
use crate::run::settings::Kind::{Any, Count, Positive};
use crate::run::{Case, DAY, Key, Outcome, Run};

pub static CASE: Case = Case {
    name: "rossby-haurwitz",
    summary: "An exact wave of the barotropic vorticity equation turns round the globe.",
    keys: &KEYS,
    run,
};

static KEYS: [Key; 8] = [
    keys::days(14.0),
    keys::truncation(42.0),
    Key::number("wavenumber", 4.0, Count(1, 1000), "Along a circle of latitude."),
    Key::number("rotation", 7.848e-6, Any, "The angular speed of the zonal wind, in 1/s."),
    Key::number("amplitude", 7.848e-6, Positive, "That of the wave, in 1/s."),
    keys::TIME_STEP,
    keys::output(24.0),
    keys::restart(1.0),
];

const PHASE: Column = (["phase", "radian", "Phase of the wave's harmonic", ""], Extent::Scalar);

struct Watcher {
    model: Barotropic,
    wavenumber: usize,
}

impl Observer<Coefficients> for Watcher {
    fn history_grid(&self) -> &Grid {
        self.model.grid()
    }

    fn history_columns(&self) -> Vec<Column> {
        let names = [
            ["u", "m s-1", "Eastward wind", "eastward_wind"],
            ["v", "m s-1", "Northward wind", "northward_wind"],
            ["vorticity", "s-1", "Relative vorticity", "atmosphere_relative_vorticity"],
            ["streamfunction", "m2 s-1", "Streamfunction", "atmosphere_horizontal_streamfunction"],
        ];
        names.map(|names| (names, Extent::Surface)).into()
    }

    fn history(&mut self, _day: f64, state: &Coefficients) -> Result<Record> {
        let wind = self.model.wind(state)?;
        let fields = [
            wind.x,
            wind.y,
            self.model.harmonics().synthesize(state)?,
            self.model.streamfunction(state)?,
        ];
        Ok(fields.map(|field| field.into_values().into_dyn()).into())
    }

    fn series_columns(&self) -> Vec<Column> {
        vec![PHASE]
    }

    fn observe(&mut self, _: u64, state: &Coefficients) -> Result<Option<Record>> {
        Ok(Some(vec![arr0(state.get(0, self.wavenumber + 1, self.wavenumber)?.arg()).into_dyn()]))
    }

    fn memory(&mut self, _: &mut dyn FnMut(&mut dyn Resumable) -> Result<()>) -> Result<()> {
        Ok(())
    }
}

fn run(Run { settings, folder, restart, .. }: Run<'_>) -> Result<Outcome> {
    let (mut model, wavenumber) = (
        Barotropic::new(settings.number("truncation") as usize, Planet::EARTH)?,
        settings.number("wavenumber") as usize,
    );
    let wave =
        RossbyHaurwitz::new(wavenumber, settings.number("rotation"), settings.number("amplitude"));
    let schedule = super::schedule(
        settings,
        1800.0 * 42.0,
        16.0 * model.grid().shape().iter().product::<usize>() as f64,
    )?;
    let (first, mut watcher) =
        (wave.vorticity(&model, 0.0)?, Watcher { model: model.clone(), wavenumber });
    let (state, series) = Driver { settings, folder, restart, schedule }.run(
        &mut model,
        RungeKutta4::new(schedule.time_step)?,
        first.clone(),
        &mut watcher,
    )?;

    let (days, theory) =
        (schedule.day(schedule.steps), wave.angular_speed(&Planet::EARTH).to_degrees() * DAY);
    let phases: Vec<f64> =
        Dataset::open([series])?.variable(PHASE.0[0])?.read_all()?.into_iter().collect();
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
    let (before, after) =
        (model.energy_and_enstrophy(&first)?, model.energy_and_enstrophy(&state)?);
    let [energy, enstrophy] = [0, 1].map(|n| after[n] / before[n] - 1.0);

    let speed = measured.map_or("not yet known".to_owned(), |speed| format!("{speed:.5}° a day"));
    let report = format!(
        "Rossby-Haurwitz wave, T{}: {}\n  eastward speed   {speed}   (theory: {theory:.5})\n  relative error of the vorticity {error:.1e}; drift of energy {energy:.1e}, enstrophy {enstrophy:.1e}\n",
        model.harmonics().truncation(),
        schedule.describe()
    );
    let summary = json!({
        "case": CASE.name,
        "days": days,
        "time_step_seconds": schedule.time_step,
        "speed_degrees_per_day": measured,
        "theory_speed_degrees_per_day": theory,
        "vorticity_relative_error": error,
        "energy_drift": energy,
        "enstrophy_drift": enstrophy,
    });
    let map = climate::map(
        &climate::level(&model.harmonics().synthesize(&state)?, 0)?,
        "s-1",
        &format!("Relative vorticity on day {}", days as f32),
    )?;
    let figure = Figure::new(1).with_map(map.with_contours(
        &climate::level(&model.streamfunction(&state)?, 0)?,
        "streamfunction",
        "m2 s-1",
    )?);
    Ok(Outcome { summary, report, figure, further_figures: Vec::new() })
}
