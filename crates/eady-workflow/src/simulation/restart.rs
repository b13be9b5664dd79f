//! The file from which a run continues: its settings, its state and the stepper's memory.

use std::path::{Path, PathBuf};

use eady_dynamics::SavedState;
use eady_grid::Grid;
use eady_netcdf::{Extent, VariableSpec, Writer};
use ndarray::{ArrayView1, arr0};

use super::case_settings::CaseSettings;
use super::log::StoredFile;
use super::logs::{HISTORY, SERIES};
use super::registry::Registry;
use super::schedule::DAY;
use super::storage::Checkpoint;
use crate::error::{Result, ensure, fault};
use crate::output::{Destination, netcdf_on};

const NAME: &str = "restart.nc";
const FORMAT_VERSION: &str = "1";

/// A stored run, from which a [`Simulation`](super::Simulation) can resume.
///
/// It holds a state that has not been observed yet, and the statistics that were gathered before
/// that state.
#[doc(alias = "checkpoint", alias = "warm start")]
#[derive(Debug, Clone)]
pub struct Restart {
    pub(super) settings: CaseSettings,
    pub(super) saved: SavedState,
    /// The lengths of the logs, and the memory of what the case gathers.
    pub(super) statistics: Vec<f64>,
    /// The history and the series.
    pub(super) logs: [Option<StoredFile>; 2],
}

fn level_name(index: usize) -> String {
    format!("time_level_{}", index + 1)
}

fn long_name(name: &str) -> &'static str {
    match name {
        "steps" => "Number of time steps taken",
        "time_step" => "Length of a time step",
        "state" => "State of the model, in its own variables",
        "statistics" => "Sums from which the statistics continue",
        _ => "Earlier state or tendency that the time scheme remembers",
    }
}

impl Restart {
    /// Reads a restart file. To resume from it, you also need to name [its logs](Self::with_logs).
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be read, is not a restart file, has a later format, is damaged, or
    /// names a case that the registry lacks.
    pub fn open(path: impl AsRef<Path>, registry: &Registry) -> Result<Self> {
        Self::read(&StoredFile::Path(path.as_ref().to_owned()), registry)
    }

    /// Reads a checkpoint, including its logs.
    ///
    /// # Errors
    ///
    /// Fails as [`open`](Self::open) does.
    pub fn from_checkpoint(checkpoint: &Checkpoint, registry: &Registry) -> Result<Self> {
        let file = |name, bytes: &[u8]| StoredFile::Memory(name, bytes.into());
        let history = file(HISTORY, &checkpoint.history);
        let series = checkpoint.series.as_ref().map(|bytes| file(SERIES, bytes));
        let restart = Self::read(&file(NAME, &checkpoint.restart), registry)?;
        Ok(Self { logs: [Some(history), series], ..restart })
    }

    /// Names the files of the run's history and series. They are read when the run is resumed, if
    /// it has written to them.
    #[must_use]
    pub fn with_logs(self, history: impl Into<PathBuf>, series: impl Into<PathBuf>) -> Self {
        let paths = [history.into(), series.into()];
        Self { logs: paths.map(|path| Some(StoredFile::Path(path))), ..self }
    }

    /// Returns the settings of the run.
    pub fn settings(&self) -> &CaseSettings {
        &self.settings
    }

    /// Returns the time that the run has reached, in days.
    pub fn day(&self) -> f64 {
        self.saved.checkpoint.steps as f64 * self.saved.checkpoint.time_step / DAY
    }

    /// Tells whether another whole step would fit into the `days` of the run's settings.
    pub fn has_steps_left(&self) -> bool {
        let next = (self.saved.checkpoint.steps + 1) as f64 * self.saved.checkpoint.time_step;
        next <= self.settings.number("days") * DAY
    }

    fn read(file: &StoredFile, registry: &Registry) -> Result<Self> {
        let data = file.open()?;
        let shown = file.name();
        let attribute = |name| {
            let missing = || fault!(Stored, "{shown} is not a restart file");
            data.sources()[0].attribute(name).ok_or_else(missing)
        };
        let version = attribute("eady_restart_version")?;
        ensure!(
            version == FORMAT_VERSION,
            Stored,
            "{shown} has format version {version}, and this eady reads {FORMAT_VERSION}"
        );
        let read = |name: &str| data.variable(name)?.read_all();
        let names = (0..).map(level_name).take_while(|name| data.variable(name).is_ok());
        let levels = names.map(|name| read(&name)).collect::<Result<_, _>>()?;
        let time_step = read("time_step")?.sum();
        let clock = eady_dynamics::Checkpoint::new(time_step, read("steps")?.sum() as u64, levels);
        let settings = registry.parse_case_file(attribute("eady_case")?)?;
        let saved = SavedState::new(read("state")?, clock);
        let statistics =
            data.variable("statistics").ok().map(|list| list.read_all()).transpose()?;
        let statistics = statistics.into_iter().flatten().collect();
        let restart = Self { settings, saved, statistics, logs: [None, None] };
        ensure!(
            attribute("eady_checksum")? == restart.checksum(),
            Stored,
            "{shown} is damaged: its checksum differs"
        );
        Ok(restart)
    }

    /// Returns the FNV-1a hash of all the restart's numbers, taken as 64-bit words.
    fn checksum(&self) -> String {
        let SavedState { state, checkpoint, .. } = &self.saved;
        let clock = [checkpoint.steps as f64, checkpoint.time_step];
        let levels = checkpoint.levels.iter().flatten();
        let numbers = clock.iter().chain(state).chain(levels).chain(&self.statistics);
        let words = numbers.map(|number| if number.is_nan() { u64::MAX } else { number.to_bits() });
        let hash = words.fold(0xcbf2_9ce4_8422_2325, |hash: u64, word| {
            (hash ^ word).wrapping_mul(0x100_0000_01b3)
        });
        format!("{hash:016x}")
    }

    /// Writes the whole file, but does not publish it. An array with the shape of the grid is
    /// stored on the grid, and any other is stored as a list.
    pub(super) fn write(
        &self,
        destination: &Destination,
        grid: &Grid,
        provenance: &str,
    ) -> Result<Writer> {
        let SavedState { state, checkpoint, .. } = &self.saved;
        let steps = arr0(checkpoint.steps as f64);
        let time_step = arr0(checkpoint.time_step);
        let mut variables = vec![
            ("steps".to_owned(), "1", steps.view().into_dyn()),
            ("time_step".to_owned(), "s", time_step.view().into_dyn()),
            ("state".to_owned(), "", state.view()),
        ];
        for (index, level) in checkpoint.levels.iter().enumerate() {
            variables.push((level_name(index), "", level.view()));
        }
        if !self.statistics.is_empty() {
            let list = ArrayView1::from(&self.statistics).into_dyn();
            variables.push(("statistics".to_owned(), "", list));
        }
        let mut builder = netcdf_on(grid, provenance)
            .with_attribute("eady_restart_version", FORMAT_VERSION)
            .with_attribute("eady_checksum", &self.checksum())
            .with_attribute("eady_case", &self.settings.to_toml());
        let [rows, columns] = grid.shape();
        let volume = [grid.levels().map_or(1, |levels| levels.len()), rows, columns];
        let mut arrays = Vec::new();
        for (name, units, values) in &variables {
            let (extent, array) = match values.shape() {
                [] => (Extent::Scalar, values.view().into()),
                shape if shape == volume => (Extent::Levels, values.view().into()),
                _ => (Extent::List(values.len()), values.flatten().into_dyn()),
            };
            let spec = VariableSpec::new(name, units, extent);
            builder = builder.with_variable(spec.with_attribute("long_name", long_name(name)));
            arrays.push(array);
        }
        let mut writer = destination.create(builder, NAME)?;
        writer.append(0.0, &arrays.iter().map(|array| array.view()).collect::<Vec<_>>())?;
        Ok(writer)
    }
}
