//! The file from which a run continues: its settings, its state and the stepper's memory.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use eady_dynamics::Checkpoint;
use eady_grid::Grid;
use eady_netcdf::{Dataset, Extent, VariableSpec};
use ndarray::{Array3, arr0};

use super::{Settings, case_file};
use crate::output::netcdf_on;

pub const FILE: &str = "restart.nc";
const FORMAT_VERSION: &str = "1";

pub struct Restart {
    pub settings: Settings,
    pub state: Array3<f64>,
    pub checkpoint: Checkpoint<Array3<f64>>,
}

fn level_name(index: usize) -> String {
    format!("time_level_{}", index + 1)
}

impl Restart {
    pub fn open(path: &Path) -> Result<Self> {
        let data = Dataset::open([path])?;
        let attribute = |name| {
            data.files()[0]
                .attribute(name)
                .with_context(|| format!("{} is not a restart file", path.display()))
        };
        let version = attribute("eady_restart_version")?;
        ensure!(
            version == FORMAT_VERSION,
            "{} has format version {version}, and this eady reads {FORMAT_VERSION}",
            path.display()
        );
        let read = |name: &str| anyhow::Ok(data.variable(name)?.read_all()?);
        let names = (0..).map(level_name).take_while(|name| data.variable(name).is_ok());
        let levels =
            names.map(|name| Ok(read(&name)?.into_dimensionality()?)).collect::<Result<_>>()?;
        let checkpoint =
            Checkpoint::new(read("time_step")?.sum(), read("steps")?.sum() as u64, levels);
        Ok(Self {
            settings: case_file::parse(attribute("eady_case")?)?,
            state: read("state")?.into_dimensionality()?,
            checkpoint,
        })
    }

    pub fn write(&self, path: &Path, grid: &Grid) -> Result<()> {
        let Checkpoint { time_step, steps, levels, .. } = &self.checkpoint;
        let builder = netcdf_on(grid)
            .with_attribute("eady_restart_version", FORMAT_VERSION)
            .with_attribute("eady_case", &self.settings.to_toml())
            .with_variable(VariableSpec::new("steps", "1", Extent::Scalar))
            .with_variable(VariableSpec::new("time_step", "s", Extent::Scalar));
        let names = ["state".to_owned()].into_iter().chain((0..levels.len()).map(level_name));
        let mut writer = names
            .fold(builder, |builder, name| {
                builder.with_variable(VariableSpec::new(&name, "", Extent::Levels))
            })
            .create(path)?;
        let clock = [*steps as f64, *time_step].map(arr0);
        let arrays = [&self.state].into_iter().chain(levels).map(|array| array.view().into_dyn());
        writer.append(
            0.0,
            &clock.iter().map(|number| number.view().into_dyn()).chain(arrays).collect::<Vec<_>>(),
        )?;
        Ok(writer.finish()?)
    }
}
