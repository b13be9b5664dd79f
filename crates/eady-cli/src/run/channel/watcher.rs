//! What a run of the channel writes.

use anyhow::Result;
use eady_dynamics::StateVector;
use eady_dynamics::channel::{Channel, Equations, Fields, State};
use eady_grid::Grid;
use eady_netcdf::Extent;
use eady_stats::Resumable;
use ndarray::{Array1, ArrayD, arr0};

use crate::run::DAY;
use crate::run::driver::{Observer, Record, Stored};
use crate::run::log::Column;

/// The name, units and long name of a number in the series, and how it is found.
pub type Measure = ([&'static str; 3], fn(&Fields) -> Result<f64>);

/// Each variable in turn, by level, row and column.
impl Stored for State {
    fn to_list(&self) -> Result<ArrayD<f64>> {
        let values = self.variables().iter().filter_map(|&variable| self.get(variable)).flatten();
        Ok(Array1::from_iter(values.copied()).into_dyn())
    }

    fn with_list(&self, list: &[f64]) -> Result<Self> {
        let (mut state, mut list) = (self.clone(), list.iter());
        state.set_zero();
        for &variable in self.variables() {
            state
                .get_mut(variable)
                .into_iter()
                .flatten()
                .zip(&mut list)
                .for_each(|(value, stored)| *value = *stored);
        }
        Ok(state)
    }
}

pub struct Watcher {
    model: Channel,
    measures: Vec<Measure>,
    /// Those of the last record of the history, and its time in s.
    fields: Fields,
    time: f64,
}

impl Watcher {
    pub fn new(mut model: Channel, state: &State, measures: Vec<Measure>) -> Result<Self> {
        Ok(Self { fields: model.fields(0.0, state)?, time: 0.0, model, measures })
    }

    fn entries(&self) -> Vec<(Column, ArrayD<f64>)> {
        let (fields, ageostrophic) = (&self.fields, self.fields.ageostrophic_wind.as_ref());
        let pv_units =
            if self.model.equations() == Equations::QuasiGeostrophic { "s-1" } else { "s-3" };
        let volumes = [
            (["u", "m s-1", "Eastward wind", "eastward_wind"], Some(&fields.u)),
            (["v", "m s-1", "Northward wind", "northward_wind"], Some(&fields.v)),
            (["w", "m s-1", "Upward wind", "upward_air_velocity"], Some(&fields.w)),
            (
                ["u_ageostrophic", "m s-1", "Ageostrophic wind along x", ""],
                ageostrophic.map(|wind| &wind.x),
            ),
            (
                ["v_ageostrophic", "m s-1", "Ageostrophic wind along y", ""],
                ageostrophic.map(|wind| &wind.y),
            ),
            (["phi", "m2 s-2", "Pressure departure over density", ""], Some(&fields.geopotential)),
            (
                ["buoyancy", "m s-2", "Buoyancy beyond the stratification", ""],
                Some(&fields.buoyancy),
            ),
            (
                ["vorticity", "s-1", "Relative vorticity, geostrophic in QG and SG", ""],
                Some(&fields.vorticity),
            ),
            (
                [
                    "potential_vorticity",
                    pv_units,
                    "Potential vorticity of the model's equations",
                    "",
                ],
                Some(&fields.potential_vorticity),
            ),
        ];
        let layers = [
            (
                ["ps", "Pa", "Departure of the pressure at the ground", ""],
                Some(&fields.surface_pressure),
            ),
            (
                ["sea_temperature", "K", "Departure of the slab's warmth", ""],
                fields.sea_temperature.as_ref(),
            ),
            (
                [
                    "surface_heat_flux",
                    "W m-2",
                    "Heat flux into the air",
                    "surface_upward_sensible_heat_flux",
                ],
                fields.surface_heat_flux.as_ref(),
            ),
        ];
        let volumes = volumes.into_iter().filter_map(|(names, field)| {
            Some(((names, Extent::Levels), field?.values().to_owned().into_dyn()))
        });
        let layers = layers.into_iter().filter_map(|(names, field)| {
            Some(((names, Extent::Surface), field?.values().to_owned().into_dyn()))
        });
        volumes.chain(layers).collect()
    }

    fn is_semi_geostrophic(&self) -> bool {
        self.model.equations() == Equations::SemiGeostrophic
    }
}

impl Observer<State> for Watcher {
    fn history_grid(&self) -> &Grid {
        self.model.grid()
    }

    fn history_columns(&self) -> Vec<Column> {
        self.entries().into_iter().map(|(column, _)| column).collect()
    }

    fn history(&mut self, day: f64, state: &State) -> Result<Record> {
        (self.fields, self.time) = (self.model.fields(day * DAY, state)?, day * DAY);
        Ok(self.entries().into_iter().map(|(_, values)| values).collect())
    }

    fn series_columns(&self) -> Vec<Column> {
        let mut names = vec![
            ["kinetic_energy", "J m-2", "Kinetic energy"],
            ["potential_energy", "J m-2", "Potential energy"],
        ];
        if self.is_semi_geostrophic() {
            names.extend([
                ["regularized_cells", "1", "Cells that were kept elliptic"],
                ["regularized_x", "m", "Place of the lowest such cell along x"],
                ["regularized_y", "m", "Its place along y"],
                ["regularized_z", "m", "Its height"],
            ]);
        }
        names.extend(self.measures.iter().map(|(names, _)| *names));
        names
            .into_iter()
            .map(|[name, units, long_name]| ([name, units, long_name, ""], Extent::Scalar))
            .collect()
    }

    /// Each sample follows a record of the history.
    fn observe(&mut self, _: u64, state: &State) -> Result<Option<Record>> {
        let energy = self.model.energy(self.time, state)?;
        let mut numbers = vec![energy.kinetic, energy.potential];
        if self.is_semi_geostrophic() {
            let found = self.model.regularized().zip(self.model.grid().levels());
            let (x, y) = (self.model.grid().x().points(), self.model.grid().y().points());
            numbers.extend(found.map_or([0.0, f64::NAN, f64::NAN, f64::NAN], |(found, levels)| {
                [
                    found.cells as f64,
                    x[found.first[2]],
                    y[found.first[1]],
                    levels.values()[found.first[0]],
                ]
            }));
        }
        for (_, measure) in &self.measures {
            numbers.push(measure(&self.fields)?);
        }
        Ok(Some(numbers.into_iter().map(|number| arr0(number).into_dyn()).collect()))
    }

    fn memory(&mut self, _: &mut dyn FnMut(&mut dyn Resumable) -> Result<()>) -> Result<()> {
        Ok(())
    }
}
