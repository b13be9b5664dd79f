//! The case `jablonowski-williamson`.

use eady_dynamics::sphere::{Integrals, JablonowskiWilliamson, PrimitiveEquations, State};
use eady_grid::{Grid, Levels};
use eady_netcdf::Extent;
use eady_plot::{Chart, Figure, LineStyle};
use eady_spectral::Harmonics;
use ndarray::arr0;
use serde_json::json;

use super::places::peak;
use super::primitive::History;
use super::{climate, keys, primitive};
use crate::cases::common::{Layer, level};
use crate::error::Result;
use crate::rounding::rounded;
use crate::settings::Key;
use crate::settings::Kind::Any;
use crate::simulation::case::Case;
use crate::simulation::driver::Ending;
use crate::simulation::experiment::Experiment;
use crate::simulation::log::{Column, Entry};
use crate::simulation::observer::{Observer, Record};
use crate::simulation::outcome::Outcome;
use crate::simulation::start::Start;

pub static CASE: Case = Case::new(
    "jablonowski-williamson",
    "The baroclinic wave of Jablonowski and Williamson (2006) grows in the spectral \
     primitive-equation model.",
    &KEYS,
    set_up,
);

static KEYS: [Key; 10] = [
    keys::days(9.0),
    keys::truncation(42.0),
    keys::levels(20.0),
    Key::number(
        "bump",
        1.0,
        Any,
        "Peak speed of the initial wind perturbation at 40N, 20E, in m/s. With 0, the balanced \
         jets should remain steady.",
    ),
    keys::diffusion(0.0),
    keys::TIME_STEP,
    keys::TIME_FILTER,
    keys::output_hours(24.0),
    keys::PRESSURE_LEVELS,
    keys::restart_days(1.0),
];

const LOWEST: Column =
    (["lowest_pressure", "Pa", "Minimum surface pressure on the grid", ""], Extent::Scalar);
/// The lowest pressure in hPa on days 7 to 9, in Dinosaur 1.5.1 at T42 with 20 levels and no diffusion.
const DINOSAUR: [(usize, f64); 3] = [(7, 985.91), (8, 968.41), (9, 943.13)];

struct PressureObserver {
    history: History,
}

impl Observer<State> for PressureObserver {
    fn history_grid(&self) -> &Grid {
        &self.history.grid
    }

    fn history(&mut self, _day: f64, state: &State) -> Result<Vec<Entry>> {
        self.history.record(state)
    }

    fn series_columns(&self) -> Vec<Column> {
        vec![LOWEST]
    }

    fn observe(&mut self, _: u64, state: &State) -> Result<Option<Record>> {
        let [depth, ..] =
            peak(&self.history.model.fields(state)?.surface_pressure.map(|pressure| -pressure));
        Ok(Some(vec![arr0(-depth).into_dyn()]))
    }
}

fn set_up(start: &Start<'_>) -> Result<Experiment> {
    let settings = start.settings();
    let (truncation, levels) = primitive::size(settings);
    let model =
        primitive::build(settings, JablonowskiWilliamson::default().builder(truncation, levels)?)?;
    let observer = PressureObserver { history: History::new(settings, &model)? };
    let schedule = keys::schedule(settings, 600.0 * 42.0, observer.history.record_bytes())?;
    let first = JablonowskiWilliamson::new(settings.number("bump")).state(&model)?;
    let before = model.integrals(&model.fields(&first)?)?;
    let integrator = primitive::integrator(settings, &schedule, model, first)?;
    Ok(Experiment::observed(schedule, integrator, observer, move |ending| conclude(ending, before)))
}

/// `start` holds the integrals of the first state.
fn conclude(
    ending: Ending<PrimitiveEquations, PressureObserver>,
    start: Integrals,
) -> Result<Outcome> {
    let Ending { model, state, mut run, .. } = ending;
    let settings = &run.settings;
    let schedule = run.schedule;
    let days = schedule.days();
    let fields = model.fields(&state)?;
    let end = model.integrals(&fields)?;
    let lowest = run.logs.read_series()?.variable(LOWEST.0[0])?.read_all()? / 100.0;
    let daily: Vec<f64> = lowest.iter().step_by(2).copied().collect();
    let mut report =
        format!("Baroclinic wave, {}: {}\n", primitive::describe(settings), schedule.describe());
    for (day, theirs) in DINOSAUR.into_iter().filter(|(day, _)| *day < daily.len()) {
        report += &format!(
            "  minimum surface pressure on day {day}   {:.2} hPa   (Dinosaur, at the default settings: {theirs})\n",
            daily[day]
        );
    }
    let [mass, energy, momentum] = [
        end.mass / start.mass,
        end.total_energy / start.total_energy,
        end.angular_momentum / start.angular_momentum,
    ]
    .map(|ratio| ratio - 1.0);
    report += &format!(
        "  relative drift of mass {mass:.1e}, energy {energy:.1e}, angular momentum {momentum:.1e}\n"
    );
    let summary = json!({
        "case": CASE.name(),
        "days": days,
        "time_step_seconds": schedule.time_step,
        "lowest_pressure_hpa_by_day": daily,
        "mass_drift": mass,
        "energy_drift": energy,
        "angular_momentum_drift": momentum,
    });

    let temperature = level(
        &eady_grid::interpolate_levels(
            &fields.temperature,
            &Levels::sigma(&[0.85])?,
            eady_grid::Outside::Nearest,
        )?,
        0,
    )?;
    let map = climate::map(
        &northern_belt(model.harmonics(), &temperature)?,
        "K",
        &format!("Temperature at sigma 0.85 on day {}", rounded(days)),
    )?;
    let pressure =
        northern_belt(model.harmonics(), &fields.surface_pressure.map(|pascals| pascals / 100.0))?;
    let curve =
        lowest.iter().enumerate().map(|(half_days, pressure)| [0.5 * half_days as f64, *pressure]);
    let chart = Chart::new(["Time", "days"], ["Minimum surface pressure", "hPa"])
        .with_title("The deepest cyclone")
        .with_curve("", curve, LineStyle::Solid);
    let figure = Figure::new(1)
        .with_map(map.with_contours(&pressure, "surface pressure", "hPa")?)
        .with_chart(chart);
    Ok(Outcome::new(summary, report, figure))
}

/// A field in steps of half a degree, from 20°N to 80°N and from 60°E to 120°W, where the wave breaks.
fn northern_belt(harmonics: &Harmonics, field: &Layer) -> Result<Layer> {
    let steps =
        |range: std::ops::Range<i32>| range.map(|step| 0.5 * f64::from(step)).collect::<Vec<_>>();
    let globe = Grid::lat_lon(&steps(-180..181), &steps(0..720))?;
    let fine = harmonics
        .regrid(field, &Harmonics::with_truncation(&globe, harmonics.truncation().min(359))?)?;
    Ok(Grid::lat_lon(&steps(40..161), &steps(120..481))?
        .field(fine.values().slice(ndarray::s![220..341, 120..481]).to_owned())?)
}
