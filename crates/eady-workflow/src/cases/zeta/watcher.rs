//! What a run of the terrain-following model writes.

use eady_dynamics::OutputField;
use eady_dynamics::zeta::{State, Zeta};
use eady_grid::{Grid, Levels, OwnedField};
use eady_netcdf::Extent;
use ndarray::{Axis, Ix3, arr0};

use crate::cases::terrain::Terrain;
use crate::error::Result;
use crate::simulation::log::{Column, Entry, entry};
use crate::simulation::observer::{Observer, Record, Visit};
use crate::simulation::schedule::DAY;

/// The fields of the series.
pub const MAPS: [[&str; 4]; 6] = [
    ["ps", "Pa", "Pressure perturbation at the ground", ""],
    ["u_lowest", "m s-1", "Wind along x on the lowest level", ""],
    ["v_lowest", "m s-1", "Wind along y on the lowest level", ""],
    ["theta_lowest", "K", "Potential temperature on the lowest level", ""],
    ["vorticity_lowest", "s-1", "Relative vorticity on the lowest level", ""],
    ["vorticity_middle", "s-1", "Relative vorticity at half the height of the lid", ""],
];
const NUMBERS: [[&str; 4]; 5] = [
    ["kinetic_energy", "J m-2", "Kinetic energy", ""],
    [
        "heat",
        "K kg m-2",
        "Mass-weighted potential temperature in excess of the reference value",
        "",
    ],
    ["momentum", "kg m-1 s-1", "Momentum along x", ""],
    ["drag", "Pa", "Mountain drag along x", ""],
    [
        "largest_divergence",
        "kg m-2 s-1",
        "Maximum divergence of the vertically integrated mass flux",
        "",
    ],
];

pub struct Watcher {
    model: Zeta,
    grid: Grid,
    /// The heights of the history, in m. The list is empty if the history is on the model's levels.
    heights: Vec<f64>,
    middle: f64,
    /// The interval between samples, in s.
    sampling: f64,
    terrain: Option<Terrain>,
}

impl Watcher {
    pub fn new(
        model: Zeta,
        heights: Vec<f64>,
        depth: f64,
        sampling: f64,
        terrain: Option<Terrain>,
    ) -> Result<Self> {
        let mut grid = model.grid().clone();
        if !heights.is_empty() {
            grid = grid.with_levels(Levels::height(&heights)?);
        }
        Ok(Self { model, grid, heights, middle: 0.5 * depth, sampling, terrain })
    }
}

fn columns(names: &[[&'static str; 4]], extent: Extent) -> impl Iterator<Item = Column> {
    names.iter().map(move |names| (*names, extent))
}

impl Observer<State> for Watcher {
    fn history_grid(&self) -> &Grid {
        &self.grid
    }

    fn history(&mut self, day: f64, state: &State) -> Result<Vec<Entry>> {
        let mut fields = self.model.fields(day * DAY, state)?;
        if !self.heights.is_empty() {
            fields = fields.on_heights(&self.heights)?;
        }
        // On levels of constant height the altitude says nothing.
        let is_wanted = |field: &OutputField| self.heights.is_empty() || field.name != "altitude";
        Ok(Zeta::name_fields(fields).into_iter().filter(is_wanted).map(entry).collect())
    }

    fn memory(&mut self, visit: Visit<'_>) -> Result<()> {
        self.terrain.as_ref().map_or(Ok(()), |terrain| terrain.remember(visit))
    }

    fn series_columns(&self) -> Vec<Column> {
        columns(&MAPS, Extent::Surface).chain(columns(&NUMBERS, Extent::Scalar)).collect()
    }

    fn observe(&mut self, samples: u64, state: &State) -> Result<Option<Record>> {
        let time = samples as f64 * self.sampling;
        let (fields, integrals) = self.model.fields_and_integrals(time, state)?;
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
}
