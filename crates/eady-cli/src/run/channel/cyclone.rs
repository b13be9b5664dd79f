//! The case `cyclone`.

use std::f64::consts::{PI, TAU};

use anyhow::{Result, ensure};
use eady_dynamics::channel::Channel;
use eady_dynamics::linear::NormalModes;
use eady_grid::{Calculus, FiniteDifference};
use eady_plot::{Chart, Colours, Figure, LineStyle, Map};
use eady_spectral::Complex64;
use serde_json::json;

use super::watcher::Measure;
use super::{extremes, keys, level, simulate};
use crate::run::settings::Kind::{Any, NotNegative, Positive};
use crate::run::{Case, DAY, Key, Outcome, Run};

pub static CASE: Case = Case {
    name: "cyclone",
    summary: "The fastest wave on a jet grows into a cyclone with fronts, in QG, SG or PE.",
    keys: &KEYS,
    run,
};

static KEYS: [Key; 20] = [
    keys::equations(&["pe", "qg", "sg", "all"]),
    keys::days(4.5),
    Key::number(
        "jet",
        35.0,
        Any,
        "The wind at the lid on the centre line, in m/s. It falls to zero at the ground and the walls.",
    ),
    Key::number("amplitude", 1.5, Positive, "The first northward wind of the wave, in m/s."),
    Key::number(
        "friction_days",
        0.0,
        NotNegative,
        "The time in which friction slows the lowest kilometre by e; 0 for none.",
    ),
    keys::length(4000.0),
    keys::width(6000.0),
    keys::DEPTH,
    keys::FREQUENCY,
    keys::CORIOLIS,
    keys::beta(0.0),
    keys::columns(48.0),
    keys::rows(65.0),
    keys::levels(12.0),
    keys::LID,
    keys::diffusion(2.0),
    keys::regularization(0.1),
    keys::TIME_STEP,
    keys::output(6.0),
    keys::restart(1.0),
];

const LOW: Measure =
    (["lowest_pressure", "hPa", "Lowest departure of the pressure at the ground"], |fields| {
        Ok(extremes(&fields.surface_pressure.values())[0] / 100.0)
    });
const HIGH: Measure =
    (["highest_pressure", "hPa", "Highest departure of the pressure at the ground"], |fields| {
        Ok(extremes(&fields.surface_pressure.values())[1] / 100.0)
    });
const FRONT: Measure = (
    ["sharpest_front", "K m-1", "Largest gradient of temperature on the lowest level"],
    |fields| {
        let lowest = level(&fields.temperature, 0)?;
        let slope = FiniteDifference::second_order(lowest.grid())?.gradient(&lowest)?;
        Ok(extremes(&(slope.x.values().pow2() + slope.y.values().pow2()))[1].sqrt())
    },
);

fn run(run: Run<'_>) -> Result<Outcome> {
    let settings = run.settings;
    let [length, width, depth] =
        ["length_km", "width_km", "depth_km"].map(|name| keys::metres(settings, name));
    let [f, beta, frequency, jet, amplitude] =
        ["coriolis", "beta", "buoyancy_frequency", "jet", "amplitude"]
            .map(|name| settings.number(name));
    let (k, levels) = (TAU / length, settings.number("levels") as usize);
    let wind = move |y: f64, z: f64| jet * z / depth * (PI * y / width).sin().powi(2);
    let modes =
        NormalModes::new(f, beta, depth, levels, wind).with_buoyancy_frequency(|_| frequency);
    let mode = modes.with_walls(width, (600 / levels).clamp(3, 11)).solve(k)?.swap_remove(0);
    // So few layers give even neutral waves a tenth of Eady's rate, at their steering level.
    let least = (0.05 * (f * jet).abs() / (frequency * depth)).max(1e-3 / DAY);
    ensure!(
        mode.growth_rate > least,
        "no wave of {} km grows fast enough on this jet to make a cyclone; raise length_km or jet",
        length / 1e3
    );
    let start = |model: &mut Channel| {
        // The low starts at the western end, and has reached the middle when it is mature.
        let centre = mode.streamfunction(0.5 * width)[0];
        let phi = |x: f64, y: f64, z: f64| {
            mode.streamfunction(y)[(z / depth * levels as f64) as usize]
                * Complex64::cis(k * x + PI - centre.arg())
        };
        Ok(model.balanced_state(
            &model.grid().sample_levels(|x, y, z| amplitude * f.abs() / k * phi(x, y, z).re)?,
        )?)
    };
    let mut builder = keys::builder(settings, &keys::walled(settings, f)?).with_wind(wind);
    if settings.number("friction_days") > 0.0 {
        builder = builder.with_friction((settings.number("friction_days") * DAY).recip(), 1e3);
    }
    let finished = simulate(run, builder, start, vec![LOW, HIGH, FRONT])?;

    let fields = &finished.fields;
    let (vorticity, pressure) = (
        level(&fields.vorticity, 0)?.map(|vorticity| vorticity / f),
        fields.surface_pressure.map(|pressure| pressure / 100.0),
    );
    let ([low, high], [anticyclonic, cyclonic], front) =
        (extremes(&pressure.values()), extremes(&vorticity.values()), 1e5 * FRONT.1(fields)?);
    let lines = format!(
        "  pressure at the ground   {low:+.1} to {high:+.1} hPa\n  lowest vorticity         {anticyclonic:+.2} f to {cyclonic:+.2} f   (QG on an f-plane is symmetric)\n  sharpest front           {front:.2} K per 100 km\n"
    );
    let summary = json!({
        "lowest_pressure_hpa": low,
        "highest_pressure_hpa": high,
        "cyclonic_vorticity_over_f": cyclonic,
        "anticyclonic_vorticity_over_f": anticyclonic,
        "sharpest_front_kelvin_per_100_km": front,
        "theory_qg_growth_rate_per_day": mode.growth_rate * DAY,
    });
    let map = |field: &eady_grid::OwnedField<f64, ndarray::Ix2>, units, title| {
        anyhow::Ok(
            Map::new(field, units)?
                .with_title(&finished.title(title))
                .with_colours(Colours::Diverging),
        )
    };
    let chart = Chart::new(["Time", "days"], ["Pressure at the ground", "hPa"])
        .with_title(&format!("{}: the low and the high", finished.equations))
        .with_curve(
            "depth of the low",
            finished.curve(LOW.0[0])?.into_iter().map(|[day, low]| [day, -low]),
            LineStyle::Solid,
        )
        .with_curve("height of the high", finished.curve(HIGH.0[0])?, LineStyle::Dashed);
    let lowest = level(&fields.temperature, 0)?;
    let figure = Figure::new(2)
        .with_map(map(&lowest, "K", "lowest temperature")?.with_contours(
            &pressure,
            "pressure at the ground",
            "hPa",
        )?)
        .with_map(
            map(&vorticity, "1", "lowest vorticity over f")?
                .with_range([-3.0, 3.0])?
                .with_contours(&lowest, "temperature", "K")?,
        )
        .with_chart(chart);
    finished.outcome(&lines, summary, figure)
}
