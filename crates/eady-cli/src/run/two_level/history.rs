//! The history file of the case.

use std::path::Path;

use anyhow::{Result, ensure};
use eady_dynamics::two_level::{GrowthSample, TwoLevel, Wave};
use eady_grid::{Grid, OwnedField};
use eady_netcdf::{Dataset, Extent};
use ndarray::{Array3, Ix3, arr0};

use super::DAY;
use crate::run::log::{Column, Log};

const MIDDLE: Extent = Extent::AtPressure(5e4);

/// In the order of [`History::record`].
#[rustfmt::skip]
const VARIABLES: [Column; 11] = [
    (["streamfunction", "m2 s-1", "Streamfunction", "atmosphere_horizontal_streamfunction"], Extent::Levels),
    (["potential_vorticity", "s-1", "Quasi-geostrophic potential vorticity", ""], Extent::Levels),
    (["u", "m s-1", "Eastward wind", "eastward_wind"], Extent::Levels),
    (["v", "m s-1", "Northward wind", "northward_wind"], Extent::Levels),
    (["omega", "Pa s-1", "Omega", "lagrangian_tendency_of_air_pressure"], MIDDLE),
    (["temperature_departure", "K", "Departure of temperature from the basic state", "air_temperature_anomaly"], MIDDLE),
    (["kinetic_energy", "m2 s-2", "Kinetic energy of the departure", ""], Extent::Scalar),
    (["potential_energy", "m2 s-2", "Available potential energy of the departure", ""], Extent::Scalar),
    (["wave_amplitude", "m2 s-1", "Amplitude of the most unstable wave", ""], Extent::Scalar),
    (["largest_v", "m s-1", "Largest meridional wind", ""], Extent::Scalar),
    (["overturned_fraction", "1", "Share of the domain with overturned potential vorticity", ""], Extent::Scalar),
];

pub fn record_bytes(grid: &Grid) -> f64 {
    40.0 * (grid.x().len() * grid.y().len()) as f64
}

/// How far the life cycle had come at one record.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    pub largest_v: f64,
    pub overturned: f64,
}

pub struct History(Log);

impl History {
    pub fn create(path: &Path, grid: &Grid) -> Result<Self> {
        Log::create(path, grid, &VARIABLES).map(Self)
    }

    pub fn record(
        &mut self,
        time: f64,
        model: &mut TwoLevel,
        wave: Option<&Wave>,
        q: &Array3<f64>,
    ) -> Result<Progress> {
        let (wind, energy) = (model.wind(q)?, model.energy(q)?);
        let amplitude = wave
            .map(|wave| model.growth_sample(wave, time, q))
            .transpose()?
            .map_or(f64::NAN, |sample| sample.amplitude);
        let largest_v = wind.y.values().fold(0.0, |max, v| v.abs().max(max));
        let overturned = model.overturned_fraction(q)?;
        let volumes = [model.streamfunction(q)?, model.potential_vorticity(q)?, wind.x, wind.y]
            .map(|field| field.into_values().into_dyn());
        let layers = [model.omega(q)?, model.temperature_departure(q)?]
            .map(|field| field.into_values().into_dyn());
        let numbers = [energy.kinetic, energy.potential, amplitude, largest_v, overturned]
            .map(|number| arr0(number).into_dyn());
        self.0.append(
            time / DAY,
            &volumes.into_iter().chain(layers).chain(numbers).collect::<Vec<_>>(),
        )?;
        Ok(Progress { largest_v, overturned })
    }

    /// Copies the history of the run so far, which must have `count` records.
    pub fn continue_from(&mut self, earlier: &Path, count: usize) -> Result<()> {
        self.0.continue_from(earlier, &VARIABLES, count)
    }

    pub fn finish(mut self) -> Result<()> {
        self.0.publish()
    }
}

/// A history, read back. The report and the figure come from here, so that they are the same
/// whether or not the run was resumed.
pub struct Records {
    data: Dataset,
    pub days: Vec<f64>,
}

impl Records {
    pub fn open(path: &Path) -> Result<Self> {
        let data = Dataset::open([path])?;
        Ok(Self { days: data.variable("omega")?.records()?.values().to_vec(), data })
    }

    pub fn field(&self, name: &str, step: usize) -> Result<OwnedField<f64, Ix3>> {
        Ok(self.data.variable(name)?.read(step)?)
    }

    pub fn series(&self, name: &str) -> Result<Vec<f64>> {
        let values = self.data.variable(name)?.read_series()?;
        ensure!(values.len() == self.days.len(), "{name} is not on the history's time axis");
        Ok(values)
    }

    pub fn growth_samples(&self) -> Result<Vec<GrowthSample>> {
        let rows =
            self.days.iter().zip(self.series("wave_amplitude")?).zip(self.series("largest_v")?);
        Ok(rows
            .map(|((day, amplitude), largest_wind)| {
                GrowthSample::new(day * DAY, amplitude, largest_wind)
            })
            .collect())
    }
}
