//! The case `held-suarez`.

use anyhow::Result;
use eady_diagnostics::Quantity::{Temperature, U};
use eady_diagnostics::{Accumulator, EddyStatistics, eddy_kinetic_energy, mass_streamfunction};
use eady_dynamics::sphere::{HeldSuarez, State};
use eady_grid::zonal_mean;
use eady_plot::Figure;
use eady_stats::Resumable;
use serde_json::json;

use super::primitive::{self, History, history_access};
use super::{climate, keys};
use crate::run::driver::{Driver, Observer, Record};
use crate::run::{Case, Outcome, Run};

pub static CASE: Case = Case {
    name: "held-suarez",
    summary: "The benchmark climate of Held and Suarez (1994), in the spectral primitive-equation model.",
    keys: &KEYS,
    run,
};

static KEYS: [crate::run::Key; 12] = [
    keys::days(500.0),
    keys::spin_up(200.0),
    keys::truncation(42.0),
    keys::levels(20.0),
    keys::domain(&["globe", "hemisphere"]),
    keys::diffusion(2.4),
    keys::TIME_STEP,
    keys::TIME_FILTER,
    keys::SEED,
    keys::output(240.0),
    keys::PRESSURE_LEVELS,
    keys::restart(20.0),
];

struct Averager {
    history: History,
    spin_up: u64,
    statistics: EddyStatistics,
}

impl Observer<State> for Averager {
    history_access!();

    fn observe(&mut self, half_days: u64, state: &State) -> Result<Option<Record>> {
        if half_days > 2 * self.spin_up && half_days.is_multiple_of(2) {
            self.prime(state)?;
        }
        Ok(None)
    }

    fn memory(&mut self, visit: &mut dyn FnMut(&mut dyn Resumable) -> Result<()>) -> Result<()> {
        visit(&mut self.statistics)
    }

    fn prime(&mut self, state: &State) -> Result<()> {
        climate::push(&mut self.statistics, &self.history.model.fields(state)?)
    }
}

fn run(Run { settings, folder, staging, restart }: Run<'_>) -> Result<Outcome> {
    let (truncation, levels) = primitive::size(settings);
    let mut model = primitive::build(
        settings,
        HeldSuarez::default()
            .builder(truncation, levels)?
            .with_hemispheric(settings.is("domain", "hemisphere")),
    )?;
    let (history, spin_up) = (History::new(settings, &model)?, settings.number("spin_up_days"));
    let schedule = super::schedule(settings, 1200.0 * 42.0, history.record_bytes())?;
    let state = HeldSuarez::default().state(&model, settings.number("seed") as u64)?;
    let mut averager =
        Averager { history, spin_up: spin_up as u64, statistics: EddyStatistics::new() };
    let (state, _) = Driver { settings, folder, restart, schedule }.run(
        &mut model,
        primitive::stepper(settings, &schedule)?,
        state,
        &mut averager,
    )?;

    let days = schedule.day(schedule.steps);
    let mut report = format!(
        "Held-Suarez climate, {}: {}\n",
        primitive::describe(settings),
        schedule.describe()
    );
    let mut summary =
        json!({ "case": CASE.name, "days": days, "time_step_seconds": schedule.time_step });
    if days < spin_up + 2.0 {
        report += &format!("  there is no climate yet: the first {spin_up} days are spin-up\n");
        return Ok(Outcome {
            summary,
            report,
            figure: climate::last_state(&model, &state, days)?,
            further_figures: Vec::new(),
        });
    }
    let climate = averager.statistics.finish()?;
    climate::write(&staging.stage(&folder.join(climate::FILE))?, &climate)?;
    let (wind, latitudes, sigmas) = (
        zonal_mean(&climate.mean(U)?)?,
        model.grid().latitudes().unwrap_or_default(),
        model.layers().sigmas(),
    );
    for (name, side) in [("northern", 1.0), ("southern", -1.0)] {
        let on_side = wind.indexed_iter().filter(|((_, row), _)| latitudes[*row] * side > 0.0);
        let Some(((level, row), speed)) = on_side.max_by(|a, b| a.1.total_cmp(b.1)) else {
            continue;
        };
        report += &format!(
            "  {name} jet   {speed:.1} m/s at {:.0}°, sigma {:.2}   (paper: about 30 m/s at 45°, sigma 0.25)\n",
            latitudes[row].abs(),
            sigmas[level]
        );
        summary[format!("{name}_jet_m_per_s")] = json!(speed);
        summary[format!("{name}_jet_latitude")] = json!(latitudes[row]);
    }
    let figure = Figure::new(2)
        .with_section(climate::section(
            &climate.mean(U)?,
            "m s-1",
            &format!("Eastward wind, mean of {} days", climate.count()),
        )?)
        .with_section(climate::section(&climate.mean(Temperature)?, "K", "Temperature")?)
        .with_section(climate::section(
            &eddy_kinetic_energy(&climate)?,
            "m2 s-2",
            "Eddy kinetic energy",
        )?)
        .with_section(climate::section_of(
            climate.grid(),
            &mass_streamfunction(&climate)?,
            "kg s-1",
            "Mass streamfunction",
        )?);
    Ok(Outcome { summary, report, figure, further_figures: Vec::new() })
}
