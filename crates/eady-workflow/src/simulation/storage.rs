//! Where a run keeps what it writes.

use std::path::PathBuf;

use crate::output::Destination;

/// Where the history and the series of a run grow. By default they stay in memory.
#[derive(Debug, Clone, Default)]
pub struct Storage {
    pub(super) history: Destination,
    pub(super) series: Destination,
    pub(super) budget: Option<PathBuf>,
    pub(super) provenance: String,
}

impl Storage {
    /// In two files, whose folder must exist. They may be those of the run that is resumed. A case that samples nothing
    /// writes no series.
    pub fn files(history: impl Into<PathBuf>, series: impl Into<PathBuf>) -> Self {
        Self {
            history: Destination::File(history.into()),
            series: Destination::File(series.into()),
            ..Self::default()
        }
    }

    /// Also writes the [budget](super::Simulation::budget) to a NetCDF file, at the times of the history and in single precision.
    ///
    /// Each prognostic variable has its tendency there, such as `u_tendency`, and each of its terms, such as `u_coriolis`. A run that
    /// is resumed keeps what the file holds from before the restart. A [`Checkpoint`] does not include this file.
    #[must_use]
    pub fn with_budget(self, path: impl Into<PathBuf>) -> Self {
        Self { budget: Some(path.into()), ..self }
    }

    /// Sets the `history` attribute of every file, which says what made it.
    #[must_use]
    pub fn with_provenance(self, provenance: &str) -> Self {
        Self { provenance: provenance.to_owned(), ..self }
    }
}

/// A run at one moment, as the bytes of its NetCDF files. Written into a folder, they are what `eady run --resume` takes.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Checkpoint {
    /// `restart.nc`, in format 1.
    pub restart: Vec<u8>,
    /// `history.nc`.
    pub history: Vec<u8>,
    /// `series.nc`, if the case samples one.
    pub series: Option<Vec<u8>>,
}

impl Checkpoint {
    /// A checkpoint from its stored parts.
    pub fn new(restart: Vec<u8>, history: Vec<u8>, series: Option<Vec<u8>>) -> Self {
        Self { restart, history, series }
    }
}
