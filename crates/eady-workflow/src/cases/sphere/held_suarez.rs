//! The case `held-suarez`.

use eady_diagnostics::Quantity::{Temperature, U};
use eady_diagnostics::{Accumulator, EddyStatistics, eddy_kinetic_energy, mass_streamfunction};
use eady_dynamics::sphere::{HeldSuarez, PrimitiveEquations, State};
use eady_grid::{Grid, zonal_mean};
use eady_plot::Figure;
use serde_json::json;

use super::primitive::History;
use super::{climate, keys, primitive};
use crate::error::Result;
use crate::settings::Key;
use crate::simulation::case::Case;
use crate::simulation::driver::Ending;
use crate::simulation::experiment::Experiment;
use crate::simulation::log::Entry;
use crate::simulation::observer::{Observer, Record, Visit};
use crate::simulation::outcome::Outcome;
use crate::simulation::start::Start;

pub static CASE: Case = Case::new(
    "held-suarez",
    "The spectral primitive-equation model settles into the benchmark climate of Held and \
     Suarez (1994).",
    &KEYS,
    set_up,
);

static KEYS: [Key; 12] = [
    keys::days(500.0),
    keys::spin_up(200.0),
    keys::truncation(42.0),
    keys::levels(20.0),
    keys::domain(&["globe", "hemisphere"]),
    keys::diffusion(2.4),
    keys::TIME_STEP,
    keys::TIME_FILTER,
    keys::SEED,
    keys::output_hours(240.0),
    keys::PRESSURE_LEVELS,
    keys::restart_days(20.0),
];

struct Averager {
    history: History,
    spin_up: u64,
    statistics: EddyStatistics,
}

impl Observer<State> for Averager {
    fn history_grid(&self) -> &Grid {
        &self.history.grid
    }

    fn history(&mut self, _day: f64, state: &State) -> Result<Vec<Entry>> {
        self.history.record(state)
    }

    fn observe(&mut self, half_days: u64, state: &State) -> Result<Option<Record>> {
        if half_days > 2 * self.spin_up && half_days.is_multiple_of(2) {
            self.prime(state)?;
        }
        Ok(None)
    }

    fn memory(&mut self, visit: Visit<'_>) -> Result<()> {
        visit(&mut self.statistics)
    }

    fn prime(&mut self, state: &State) -> Result<()> {
        climate::push(&mut self.statistics, &self.history.model.fields(state)?)
    }
}

fn set_up(start: &Start<'_>) -> Result<Experiment> {
    let settings = start.settings();
    let (truncation, levels) = primitive::size(settings);
    let model = primitive::build(
        settings,
        HeldSuarez::default()
            .builder(truncation, levels)?
            .with_hemispheric(settings.is("domain", "hemisphere")),
    )?;
    let history = History::new(settings, &model)?;
    let spin_up = settings.number("spin_up_days");
    let schedule = keys::schedule(settings, 1200.0 * 42.0, history.record_bytes())?;
    let state = HeldSuarez::default().state(&model, settings.number("seed") as u64)?;
    let averager = Averager { history, spin_up: spin_up as u64, statistics: EddyStatistics::new() };
    let integrator = primitive::integrator(settings, &schedule, model, state)?;
    Ok(Experiment::observed(schedule, integrator, averager, conclude))
}

fn conclude(ending: Ending<PrimitiveEquations, Averager>) -> Result<Outcome> {
    let Ending { model, state, observer: averager, run } = ending;
    let settings = &run.settings;
    let schedule = run.schedule;
    let days = schedule.days();
    let spin_up = settings.number("spin_up_days");
    let mut report = format!(
        "Held-Suarez climate, {}: {}\n",
        primitive::describe(settings),
        schedule.describe()
    );
    let mut summary =
        json!({ "case": CASE.name(), "days": days, "time_step_seconds": schedule.time_step });
    if days < spin_up + 2.0 {
        report += &format!("  there is no climate yet: the first {spin_up} days are spin-up\n");
        return Ok(Outcome::new(summary, report, climate::last_state(&model, &state, days)?));
    }
    let climate = averager.statistics.finish()?;
    let wind = zonal_mean(&climate.mean(U)?)?;
    let latitudes = model.grid().latitudes().unwrap_or_default();
    let sigmas = model.layers().sigmas();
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
            &format!("Zonal wind, mean of {} days", climate.count()),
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
    let further_files = vec![climate::mean_file(&run, &climate)?];
    Ok(Outcome { further_files, ..Outcome::new(summary, report, figure) })
}
