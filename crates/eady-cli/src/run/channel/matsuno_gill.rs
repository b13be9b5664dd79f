//! The case `matsuno-gill`.

use std::f64::consts::PI;

use anyhow::{Context, Result};
use eady_dynamics::channel::{Channel, SlabOcean, Variable};
use eady_dynamics::linear::Gill;
use eady_plot::{Colours, Figure, Map};
use ndarray::Axis;
use serde_json::json;

use super::{DENSITY, TEMPERATURE, extremes, keys, level, percent, relative_error, simulate};
use crate::run::settings::Kind::{Any, Positive};
use crate::run::{Case, DAY, Key, Outcome, Run};

pub static CASE: Case = Case {
    name: "matsuno-gill",
    summary: "A warm pool in a slab ocean heats the equator of the primitive equations.",
    keys: &KEYS,
    run,
};

static KEYS: [Key; 20] = [
    Key::choice("equations", &["pe"], "Only the primitive equations hold on the equator."),
    keys::days(30.0),
    Key::number(
        "heat_flux",
        50.0,
        Any,
        "The first flux from the middle of the warm pool, in W/m2.",
    ),
    Key::number(
        "half_length_km",
        2500.0,
        Positive,
        "Of the pool. Its width is that of the equatorial waves.",
    ),
    Key::choice(
        "ocean_transport",
        &["prescribed", "none", "ekman"],
        "A \"prescribed\" transport keeps up that flux, \"ekman\" adds the wind's, and with \"none\" the pool cools.",
    ),
    Key::number("ocean_depth_m", 2.0, Positive, "Of the slab."),
    Key::number(
        "damping_days",
        3.0,
        Positive,
        "The time in which the air's wind and temperature fade by e.",
    ),
    keys::length(30_000.0),
    keys::width(11_000.0),
    keys::DEPTH,
    keys::FREQUENCY,
    Key::number(
        "beta",
        2.3e-11,
        Positive,
        "The northward gradient of the Coriolis parameter, in 1/(m s).",
    ),
    keys::columns(120.0),
    keys::rows(51.0),
    keys::levels(10.0),
    keys::LID,
    keys::diffusion(0.0),
    keys::TIME_STEP,
    keys::output(24.0),
    keys::restart(1.0),
];

/// In m s⁻¹, K and s⁻¹.
const EXCHANGE_VELOCITY: f64 = 0.01;
const EKMAN_CONTRAST: f64 = 2.0;
const EKMAN_DAMPING: f64 = 1e-5;

fn run(run: Run<'_>) -> Result<Outcome> {
    let settings = run.settings;
    let [length, width, depth, half_length] =
        ["length_km", "width_km", "depth_km", "half_length_km"]
            .map(|name| keys::metres(settings, name));
    let (flux, damping) =
        (settings.number("heat_flux"), (settings.number("damping_days") * DAY).recip());
    let gill = Gill::new(
        settings.number("buoyancy_frequency") * depth / PI,
        settings.number("beta"),
        damping,
        half_length,
        length,
    )?;
    let from_pool = |x: f64, y: f64| [x - 0.4 * length, y - 0.5 * width];
    let pool = |x: f64, y: f64| flux * gill.heating(from_pool(x, y)[0], from_pool(x, y)[1]);
    let mut ocean = SlabOcean::new(settings.number("ocean_depth_m"))
        .with_exchange_velocity(EXCHANGE_VELOCITY)
        .with_heating_profile(|z| (PI * z / depth).sin());
    if !settings.is("ocean_transport", "none") {
        ocean = ocean.with_prescribed_transport(pool);
    }
    if settings.is("ocean_transport", "ekman") {
        ocean = ocean.with_ekman_transport(EKMAN_CONTRAST, EKMAN_DAMPING);
    }
    let grid = keys::walled(settings, 0.0)?;
    let air_heat_capacity = DENSITY * grid.planet().heat_capacity();
    let start = |model: &mut Channel| {
        let (mut state, warmth) = (
            model.undisturbed(),
            grid.sample(|x, y| pool(x, y) / (air_heat_capacity * EXCHANGE_VELOCITY)),
        );
        state
            .get_mut(Variable::SeaTemperature)
            .context("the model has an ocean")?
            .assign(&warmth.values().insert_axis(Axis(0)));
        Ok(state)
    };
    let builder = keys::builder(settings, &grid).with_sponge(|_| damping).with_ocean(ocean);
    let lowest = 0.5 * PI / settings.number("levels");
    let finished = simulate(run, builder, start, Vec::new())?;

    let (fields, scale) = (
        &finished.fields,
        Gill::scale_of_flux(grid.planet(), flux, DENSITY, TEMPERATURE) * lowest.cos(),
    );
    let expected = |n: usize| {
        grid.sample(|x, y| scale * gill.response(from_pool(x, y)[0], from_pool(x, y)[1])[n])
    };
    let [u, v, phi] = [level(&fields.u, 0)?, level(&fields.v, 0)?, level(&fields.geopotential, 0)?];
    // The mean geopotential moves no air, and depends on the lid.
    let pairs = [
        (u.clone(), expected(0)),
        (v.clone(), expected(1)),
        (eady_grid::area_departure(&phi)?, eady_grid::area_departure(&expected(2))?),
    ];
    let errors = pairs.map(|(found, expected)| relative_error(&found.values(), &expected.values()));
    let sea = fields.sea_temperature.as_ref().context("the model has an ocean")?;
    let ([east, west], [theory_east, theory_west], [_, warmest]) =
        (extremes(&u.values()), extremes(&expected(0).values()), extremes(&sea.values()));
    let [in_u, in_v, in_phi] = errors.map(percent);
    let lines = format!(
        "  lowest zonal wind   {east:+.2} to {west:+.2} m/s   (Gill, for a steady flux: {theory_east:+.2} to {theory_west:+.2})\n  difference from Gill   u {in_u}, v {in_v}, geopotential {in_phi}\n  warmest sea   {warmest:+.2} K\n"
    );
    let summary = json!({
        "zonal_wind_range": [east, west],
        "theory_zonal_wind_range": [theory_east, theory_west],
        "u_relative_error": errors[0],
        "v_relative_error": errors[1],
        "geopotential_relative_error": errors[2],
        "warmest_sea_kelvin": warmest,
    });
    let air = Map::new(&phi, "m2 s-2")?
        .with_title(&finished.title("lowest geopotential"))
        .with_colours(Colours::Diverging);
    let water = Map::new(sea, "K")?
        .with_title(&finished.title("warmth of the sea"))
        .with_colours(Colours::Diverging);
    let figure = Figure::new(1)
        .with_map(
            air.with_contours(&expected(2), "Gill's", "m2 s-2")?
                .with_arrows(&u, &v, "wind", "m s-1")?,
        )
        .with_map(water.with_contours(
            &level(&fields.w, fields.w.values().dim().0 / 2)?,
            "upward wind halfway up",
            "m s-1",
        )?);
    finished.outcome(&lines, summary, figure)
}
