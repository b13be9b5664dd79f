//! The case `ridge-front`. The channel runs along the front, so its `x` points north and its `y` west.

use eady_dynamics::zeta::{ColdFront, Ridge};
use eady_grid::{Axis, Grid};
use eady_plot::{Chart, Colours, Figure, LineStyle, Map};
use ndarray::s;
use serde_json::json;

use super::experiment::{Finished, prepare};
use super::keys;
use super::maps::{least, with_terrain};
use crate::cases::common::{Layer, Required, level};
use crate::error::{Result, ensure};
use crate::rounding::rounded;
use crate::settings::Key;
use crate::settings::Kind::{Any, Positive};
use crate::simulation::case::Case;
use crate::simulation::experiment::Experiment;
use crate::simulation::outcome::Outcome;
use crate::simulation::start::Start;

pub static CASE: Case = Case::new(
    "ridge-front",
    "A stationary cold front lies across a ridge and a low forms to the south, as in Orlanski \
     and Gross (1994).",
    &KEYS,
    set_up,
)
.with_variants("front", &["barotropic", "baroclinic"]);

static KEYS: [Key; 21] = [
    Key::choice(
        "front",
        &["baroclinic", "barotropic", "all"],
        "Kind of front: a \"baroclinic\" one, whose wind varies with height, or a \
         \"barotropic\" one. With \"all\", both are run and compared.",
    ),
    keys::days(2.0),
    Key::number(
        "front_east_km",
        0.0,
        Any,
        "Distance of the front east of the middle of the ridge, in km. A negative distance puts \
         the front to the west.",
    ),
    keys::HEIGHT,
    keys::HALF_WIDTH,
    keys::PLATEAU,
    keys::frequency(0.01),
    keys::CORIOLIS,
    Key::number(
        "length_km",
        5760.0,
        Positive,
        "South-north length of the periodic channel, in km. The channel runs along the front, \
         so its x points north.",
    ),
    Key::number(
        "width_km",
        5880.0,
        Positive,
        "Width of the channel between its eastern and western walls, in km. Its y points west.",
    ),
    keys::DEPTH,
    keys::columns(96.0),
    keys::rows(99.0),
    keys::levels(32.0),
    keys::STRETCHING,
    keys::SCALE_HEIGHT,
    keys::DIFFUSION,
    keys::TIME_STEP,
    keys::output_hours(12.0),
    keys::HEIGHTS,
    keys::restart_days(1.0),
];

/// A map with north at the top, and the middle of the ridge at the origin.
fn north_up(field: &Layer) -> Result<Layer> {
    let x = field.grid().x();
    let y = field.grid().y();
    let centred = |axis: &Axis| Axis::from_points(axis.points())?.shifted(-0.5 * axis.length());
    Ok(Grid::plane(centred(y)?, centred(x)?)
        .field(field.values().t().slice(s![.., ..;-1]).to_owned())?)
}

fn set_up(start: &Start<'_>) -> Result<Experiment> {
    let settings = start.settings();
    let [length, width, half_width, plateau, east] =
        ["length_km", "width_km", "half_width_km", "plateau_km", "front_east_km"]
            .map(|name| keys::metres(settings, name));
    let grid =
        Grid::channel(["nx", "ny"].map(|name| settings.number(name) as usize), [length, width])?
            .with_f_plane(settings.number("coriolis"))?;
    keys::check_northern(start)?;
    ensure!(
        4.0 * half_width > length / settings.number("nx"),
        Setting,
        "no column lies on the slopes of the ridge; raise half_width_km or nx"
    );
    ensure!(
        settings.number("depth_km") >= 2.0,
        Setting,
        "the figure shows 1000 m, so depth_km must be 2 or more"
    );
    let front = if settings.is("front", "barotropic") {
        ColdFront::Barotropic
    } else {
        ColdFront::Baroclinic
    };
    let ridge = Ridge::new(settings.number("height_m"), [0.5 * width, 0.5 * length], half_width)?
        .with_plateau(plateau)?;
    let builder = keys::builder(settings, &grid)
        .with_wind(|y, z| front.wind(0.5 * width - y - east, z))
        .with_terrain(&grid.sample(|x, y| ridge.height(y, x)));
    let prepared = prepare(settings, builder, 3600.0)?;
    let state = prepared.model.undisturbed();
    prepared.experiment(state, conclude)
}

fn conclude(finished: &Finished) -> Result<Outcome> {
    let name = finished.settings.text("front").unwrap_or_default();
    let half_width = keys::metres(&finished.settings, "half_width_km");
    let series = &finished.series;
    let day = rounded(finished.days());
    let lows = |record: usize| {
        let pressure = north_up(&series.pressure(record)?)?;
        let [south, north] = [-1.0, 1.0]
            .map(|side| least(&pressure, |[_, y]| side * y > 0.0 && side * y < 4.0 * half_width));
        south.zip(north).map(<[_; 2]>::from).required("no row lies on the slopes of the ridge")
    };
    let lows = (0..series.days.len()).map(lows).collect::<Result<Vec<_>>>()?;
    let curve = |side: usize| {
        series.days.iter().zip(&lows).map(move |(day, lows)| [24.0 * day, lows[side].0])
    };
    // The first hours hold the gravity waves of the start.
    let [first, last] = [0.25, 1.0].map(|day| series.nearest(day));
    let fall = (last > first).then(|| {
        (lows[first][0].0 - lows[last][0].0) / (4.0 * (series.days[last] - series.days[first]))
    });
    let [(south, place), (north, _)] = lows[lows.len() - 1];
    let lines = format!(
        "  minimum surface pressure anomaly   {south:+.2} hPa south of the crest, {north:+.2} north\n  pressure fall in the south, from {:.0} to {:.0} hours   {}\n",
        24.0 * series.days[first],
        24.0 * series.days[last],
        fall.map_or("not reached".to_owned(), |fall| format!("{fall:.2} hPa in 6 hours"))
    );
    let summary = json!({
        "front": name,
        "southern_low_hpa": south,
        "northern_low_hpa": north,
        "southern_low_east_north_km": place.map(|distance| distance / 1e3),
        "fall_hpa_per_6_hours": fall,
    });

    let at_1000_m = finished.fields.on_heights(&[1000.0])?;
    let [theta, northward, westward] =
        [&at_1000_m.potential_temperature, &at_1000_m.u, &at_1000_m.v]
            .map(|field| north_up(&level(field, 0)?));
    let theta_map = Map::new(&theta?, "K")?
        .with_colours(Colours::Thermal)
        .with_title(&format!("{name}: potential temperature at 1000 m on day {day}"))
        .with_arrows(&westward?.map(|wind| -wind), &northward?, "wind", "m s-1")?;
    let pressure = Map::new(
        &north_up(&finished.fields.surface_pressure.map(|pressure| pressure / 100.0))?,
        "hPa",
    )?
    .with_title(&format!("{name}: surface pressure anomaly"))
    .with_colours(Colours::Diverging);
    let chart = Chart::new(["Time", "hours"], ["Minimum pressure anomaly", "hPa"])
        .with_title(&format!("{name}: the lows beside the ridge"))
        .with_curve("south", curve(0), LineStyle::Solid)
        .with_curve("north", curve(1), LineStyle::Dashed);
    let figure = Figure::new(2)
        .with_map(theta_map)
        .with_map(with_terrain(pressure, &north_up(&finished.fields.terrain)?)?)
        .with_chart(chart);
    Ok(finished.outcome([CASE.name(), name], &lines, summary, figure))
}
