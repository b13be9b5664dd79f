//! The case `storm-track`: the experiment of Frisius et al. (1998), and its analysis.

mod figures;
mod gatherer;
mod low_frequency;
mod report;
mod results;

use anyhow::Result;
use eady_dynamics::sphere::{Orientation, StormTrack};
use eady_spectral::Harmonics;
use serde_json::json;

use self::gatherer::Gatherer;
use self::low_frequency::LowFrequency;
use self::results::Results;
use super::primitive::{self, History};
use super::{climate, keys};
use crate::run::driver::Driver;
use crate::run::{Case, Key, Outcome, Run};

pub static CASE: Case = Case {
    name: "storm-track",
    summary: "The storm track of Frisius et al. (1998) and its slow variations, in the spectral primitive-equation model.",
    keys: &KEYS,
    run,
};

static KEYS: [Key; 14] = [
    keys::days(3960.0),
    keys::spin_up(360.0),
    Key::choice(
        "orientation",
        &["ne", "z", "se"],
        "The isotherms between the warm and the cold spot run north-east (\"ne\"), zonally (\"z\") or south-east (\"se\").",
    ),
    keys::truncation(21.0),
    keys::levels(5.0),
    keys::domain(&["hemisphere", "globe"]),
    keys::diffusion(6.0),
    Key::choice(
        "damping",
        &["split", "implicit"],
        "\"split\" applies cooling, friction and diffusion after each step, as PUMA does; \"implicit\" is more accurate.",
    ),
    keys::TIME_STEP,
    keys::TIME_FILTER,
    keys::SEED,
    keys::output(720.0),
    keys::PRESSURE_LEVELS,
    keys::restart(360.0),
];

/// The days after the spin-up that the eddy statistics need, and that the slow variations need.
const LEAST_DAYS: [f64; 2] = [10.0, 720.0];

fn run(Run { settings, folder, staging, restart }: Run<'_>) -> Result<Outcome> {
    let orientations = [("z", Orientation::Zonal), ("se", Orientation::SouthEast)];
    let orientation = orientations
        .into_iter()
        .find(|(word, _)| settings.is("orientation", word))
        .map_or(Orientation::NorthEast, |(_, orientation)| orientation);
    let ((truncation, levels), experiment) =
        (primitive::size(settings), StormTrack::new(orientation));
    let mut model = primitive::build(
        settings,
        experiment
            .builder(truncation, levels)?
            .with_hemispheric(settings.is("domain", "hemisphere"))
            .with_split_damping(settings.is("damping", "split")),
    )?;
    let (history, spin_up) = (History::new(settings, &model)?, settings.number("spin_up_days"));
    let schedule = super::schedule(settings, 3600.0 * 21.0, history.record_bytes())?;
    let state = experiment.state(&model, settings.number("seed") as u64)?;

    // Products of the model's fields reach beyond its truncation.
    let calculus = Harmonics::new(model.grid())?;
    let mut gatherer = Gatherer::new(history, &calculus, &state, spin_up as u64, &schedule)?;
    let (state, series) = Driver { settings, folder, restart, schedule }.run(
        &mut model,
        primitive::stepper(settings, &schedule)?,
        state,
        &mut gatherer,
    )?;

    let days = schedule.day(schedule.steps);
    let mut outcome = Outcome {
        summary: json!({ "case": CASE.name, "days": days, "spin_up_days": spin_up, "time_step_seconds": schedule.time_step }),
        report: format!(
            "Storm track, orientation {}, {}: {}\n",
            settings.value("orientation"),
            primitive::describe(settings),
            schedule.describe()
        ),
        figure: climate::last_state(&model, &state, days)?,
        further_figures: Vec::new(),
    };
    if days < spin_up + LEAST_DAYS[0] {
        outcome.report += &format!(
            "  there is no climate yet: it needs {} days after the {spin_up} of spin-up\n",
            LEAST_DAYS[0]
        );
        return Ok(outcome);
    }
    let results = Results::new(gatherer, &model)?;
    let slow = (days >= spin_up + LEAST_DAYS[1])
        .then(|| LowFrequency::new(&series, &results.canvas, &state))
        .transpose()?;
    climate::write(&staging.stage(&folder.join(climate::FILE))?, &results.climate)?;
    results.write(&staging.stage(&folder.join("analysis.nc"))?, slow.as_ref())?;
    report::add(&mut outcome, &results, slow.as_ref())?;
    if slow.is_none() {
        outcome.report +=
            &format!("  the complex EOFs need {} days after the spin-up\n", LEAST_DAYS[1]);
    }
    outcome.figure = figures::overview(&results, slow.as_ref())?;
    outcome.further_figures = figures::further(&results, slow.as_ref(), &experiment)?;
    Ok(outcome)
}
