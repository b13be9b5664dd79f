//! The time mean of a run, and pictures of its fields.

use eady_diagnostics::Quantity::{SurfacePressure, Temperature, U, V};
use eady_diagnostics::{Accumulator, Climate, EddyStatistics, Snapshot};
use eady_dynamics::sphere::{Fields, PrimitiveEquations, State};
use eady_grid::{Field, Grid, zonal_mean};
use eady_netcdf::Extent;
use eady_plot::{Coordinate, Figure, Map, Section};
use ndarray::{Axis, Ix2, Ix3};

use crate::cases::common::{Required, Volume, level};
use crate::error::Result;
use crate::output::netcdf_on;
use crate::rounding::rounded;
use crate::simulation::driver::Remains;
use crate::simulation::log::{Entry, spec, time_units};

const FILE: &str = "mean.nc";
pub const TIME_MEAN: &str = "time: mean";

/// The surface pressure as a snapshot takes it.
pub fn surface(fields: &Fields) -> Result<Volume> {
    Ok(fields
        .surface_pressure
        .grid()
        .field(fields.surface_pressure.values().insert_axis(Axis(0)).to_owned())?)
}

pub fn push(statistics: &mut EddyStatistics, fields: &Fields) -> Result<()> {
    Ok(statistics.push(
        Snapshot::of_wind(&fields.u, &fields.v)
            .with(Temperature, &fields.temperature)
            .with(SurfacePressure, &surface(fields)?),
    )?)
}

/// The bytes of a file of statistics over the days of a `climate`, each with its `cell_methods` or an empty text.
pub fn summary_file(
    run: &Remains,
    name: &str,
    climate: &Climate,
    variables: Vec<(Entry, &str)>,
) -> Result<Vec<u8>> {
    // Each sample ends the day that it stands for.
    let first = run.settings.number("spin_up_days");
    let period = [first, first + climate.count() as f64];
    let mut builder =
        netcdf_on(climate.grid(), &run.provenance).with_period_between(&time_units()?, period);
    for ((column, values), methods) in variables {
        builder =
            builder.with_constant(spec(column).with_attribute("cell_methods", methods), values);
    }
    let mut writer = builder.create_in_memory(name)?;
    writer.append(0.0, &[])?;
    Ok(writer.to_bytes()?)
}

/// The name and the bytes of `mean.nc`.
pub fn mean_file(run: &Remains, climate: &Climate) -> Result<(&'static str, Vec<u8>)> {
    let mean = |quantity| climate.mean(quantity).map(|mean| mean.values().to_owned().into_dyn());
    let surface = mean(SurfacePressure)?.index_axis_move(Axis(0), 0);
    let variables = [
        ((["u", "m s-1", "Eastward wind", "eastward_wind"], Extent::Levels), mean(U)?),
        ((["v", "m s-1", "Northward wind", "northward_wind"], Extent::Levels), mean(V)?),
        ((["t", "K", "Temperature", "air_temperature"], Extent::Levels), mean(Temperature)?),
        ((["ps", "Pa", "Surface pressure", "surface_air_pressure"], Extent::Surface), surface),
    ];
    Ok((FILE, summary_file(run, FILE, climate, variables.map(|entry| (entry, TIME_MEAN)).into())?))
}

/// A map of a planet without continents.
pub fn map(field: &impl Field<f64, Ix2>, units: &str, title: &str) -> Result<Map> {
    Ok(Map::new(field, units)?.without_coastlines().with_title(title))
}

/// The zonal mean of a field against latitude and sigma, in colour and in contours.
pub fn section(field: &impl Field<f64, Ix3>, units: &str, title: &str) -> Result<Section> {
    section_of(field.grid(), &zonal_mean(field)?, units, title)
}

pub fn section_of(
    grid: &Grid,
    values: &ndarray::Array2<f64>,
    units: &str,
    title: &str,
) -> Result<Section> {
    let levels = grid.levels().required("a section needs levels")?;
    let section =
        Section::new(values, [Coordinate::levels(levels), Coordinate::rows(grid)], units)?;
    Ok(section.with_title(title).with_contours(values, "the same field", units)?)
}

/// The figure of a run that is too short to have a climate.
pub fn last_state(model: &PrimitiveEquations, state: &State, day: f64) -> Result<Figure> {
    let fields = model.fields(state)?;
    let lowest = level(&fields.temperature, fields.temperature.values().shape()[0] - 1)?;
    let map =
        map(&lowest, "K", &format!("Temperature on the lowest level on day {}", rounded(day)))?;
    let map = map.with_contours(
        &fields.surface_pressure.map(|pascals| pascals / 100.0),
        "surface pressure",
        "hPa",
    )?;
    Ok(Figure::new(1).with_map(map).with_section(section(
        &fields.u,
        "m s-1",
        "Zonal-mean zonal wind",
    )?))
}
