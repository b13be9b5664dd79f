//! What a run of the terrain-following model writes.

use anyhow::Result;
use eady_dynamics::zeta::{Fields, State, Zeta};
use eady_grid::{Grid, Levels, OwnedField};
use eady_netcdf::Extent;
use eady_stats::Resumable;
use ndarray::{Axis, Ix3, arr0};

use crate::run::DAY;
use crate::run::driver::{Observer, Record};
use crate::run::log::Column;

const VOLUMES: [[&str; 4]; 7] = [
    ["u", "m s-1", "Wind along x", "x_wind"],
    ["v", "m s-1", "Wind along y", "y_wind"],
    ["w", "m s-1", "Upward wind", "upward_air_velocity"],
    ["theta", "K", "Potential temperature", "air_potential_temperature"],
    ["phi", "m2 s-2", "Departure of the pressure from the basic flow, over density", ""],
    ["vorticity", "s-1", "Relative vorticity at constant height", ""],
    ["altitude", "m", "Height of the point", "altitude"],
];
const PRESSURE: [&str; 4] =
    ["ps", "Pa", "Departure of the pressure at the ground from the basic flow", ""];
const LAYERS: [[&str; 4]; 4] = [
    PRESSURE,
    ["lid_pressure", "Pa", "Departure of the pressure on the lid from the basic flow", ""],
    ["transport_streamfunction", "kg s-1", "Streamfunction of the transport of the columns", ""],
    ["orography", "m", "Height of the ground", "surface_altitude"],
];
/// The fields of the series.
pub const MAPS: [[&str; 4]; 6] = [
    PRESSURE,
    ["u_lowest", "m s-1", "Wind along x on the lowest level", ""],
    ["v_lowest", "m s-1", "Wind along y on the lowest level", ""],
    ["theta_lowest", "K", "Potential temperature on the lowest level", ""],
    ["vorticity_lowest", "s-1", "Relative vorticity on the lowest level", ""],
    ["vorticity_middle", "s-1", "Relative vorticity at half the height of the lid", ""],
];
const NUMBERS: [[&str; 4]; 5] = [
    ["kinetic_energy", "J m-2", "Kinetic energy", ""],
    ["heat", "K kg m-2", "Mass-weighted potential temperature beyond the reference", ""],
    ["momentum", "kg m-1 s-1", "Momentum along x", ""],
    ["drag", "Pa", "Mountain drag along x", ""],
    ["largest_divergence", "kg m-2 s-1", "Largest divergence of the transport of a column", ""],
];

pub struct Watcher {
    model: Zeta,
    grid: Grid,
    /// Of the history, if it is not on the model's levels.
    heights: Vec<f64>,
    middle: f64,
    /// In s.
    sampling: f64,
}

impl Watcher {
    pub fn new(model: Zeta, heights: Vec<f64>, depth: f64, sampling: f64) -> Result<Self> {
        let mut grid = model.grid().clone();
        if !heights.is_empty() {
            grid = grid.with_levels(Levels::height(&heights)?);
        }
        Ok(Self { model, grid, heights, middle: 0.5 * depth, sampling })
    }
}

fn columns(names: &[[&'static str; 4]], extent: Extent) -> impl Iterator<Item = Column> {
    names.iter().map(move |names| (*names, extent))
}

impl Observer<State> for Watcher {
    fn history_grid(&self) -> &Grid {
        &self.grid
    }

    fn history_columns(&self) -> Vec<Column> {
        let count = VOLUMES.len() - usize::from(!self.heights.is_empty());
        columns(&VOLUMES[..count], Extent::Levels)
            .chain(columns(&LAYERS, Extent::Surface))
            .collect()
    }

    fn history(&mut self, day: f64, state: &State) -> Result<Record> {
        let mut fields = self.model.fields(day * DAY, state)?;
        if !self.heights.is_empty() {
            fields = fields.on_heights(&self.heights)?;
        }
        let Fields { u, v, w, potential_temperature, geopotential, vorticity, height, .. } = fields;
        let volumes = [u, v, w, potential_temperature, geopotential, vorticity]
            .into_iter()
            .chain(self.heights.is_empty().then_some(height));
        let layers =
            [fields.surface_pressure, fields.lid_pressure, fields.streamfunction, fields.terrain];
        Ok(volumes
            .map(|field| field.into_values().into_dyn())
            .chain(layers.map(|field| field.into_values().into_dyn()))
            .collect())
    }

    fn series_columns(&self) -> Vec<Column> {
        columns(&MAPS, Extent::Surface).chain(columns(&NUMBERS, Extent::Scalar)).collect()
    }

    fn observe(&mut self, samples: u64, state: &State) -> Result<Option<Record>> {
        let time = samples as f64 * self.sampling;
        let (fields, integrals) =
            (self.model.fields(time, state)?, self.model.integrals(time, state)?);
        let first = |field: &OwnedField<f64, Ix3>| {
            field.values().index_axis(Axis(0), 0).to_owned().into_dyn()
        };
        let middle = fields.on_heights(&[self.middle])?.vorticity;
        let levels =
            [&fields.u, &fields.v, &fields.potential_temperature, &fields.vorticity, &middle]
                .map(first);
        let numbers = [
            integrals.kinetic_energy,
            integrals.heat,
            integrals.momentum,
            integrals.drag,
            integrals.largest_divergence,
        ];
        let maps = [fields.surface_pressure.into_values().into_dyn()].into_iter().chain(levels);
        Ok(Some(maps.chain(numbers.map(|number| arr0(number).into_dyn())).collect()))
    }

    fn memory(&mut self, _: &mut dyn FnMut(&mut dyn Resumable) -> Result<()>) -> Result<()> {
        Ok(())
    }
}
