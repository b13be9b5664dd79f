//! Where a run keeps what it writes.

use std::path::PathBuf;

use crate::output::Destination;

/// The place where a run writes its history and its series. By default they stay in memory.
#[derive(Debug, Clone, Default)]
pub struct Storage {
    pub(super) history: Destination,
    pub(super) series: Destination,
    pub(super) budget: Option<PathBuf>,
    pub(super) provenance: String,
    pub(super) keeps_only_numbers: bool,
}

impl Storage {
    /// Stores the history and the series in two files, whose folder must exist.
    ///
    /// They may be the files of the run that is resumed. A case that samples nothing writes no
    /// series.
    pub fn files(history: impl Into<PathBuf>, series: impl Into<PathBuf>) -> Self {
        Self {
            history: Destination::File(history.into()),
            series: Destination::File(series.into()),
            ..Self::default()
        }
    }

    /// Keeps the logs in memory, and leaves the fields out of them. Such a run can be watched for long, but not finished.
    #[doc(hidden)]
    pub fn of_numbers() -> Self {
        Self { keeps_only_numbers: true, ..Self::default() }
    }

    /// Also writes the [budget](super::Simulation::budget) to a NetCDF file, at the times of the history and in single precision.
    ///
    /// Each prognostic variable has its tendency there, such as `u_tendency`, and each of its terms, such as `u_coriolis`. A run that
    /// is resumed keeps what the file holds from before the restart. A [`Checkpoint`] does not include this file.
    #[must_use]
    pub fn with_budget(self, path: impl Into<PathBuf>) -> Self {
        Self { budget: Some(path.into()), ..self }
    }

    /// Sets the `history` attribute of every file, which records the command that made the file.
    #[must_use]
    pub fn with_provenance(self, provenance: &str) -> Self {
        Self { provenance: provenance.to_owned(), ..self }
    }
}

/// A run at one moment, as the bytes of its NetCDF files. If you write them into a folder,
/// `eady run --resume` can continue from it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Checkpoint {
    /// The bytes of `restart.nc`, in format 1.
    pub restart: Vec<u8>,
    /// The bytes of `history.nc`.
    pub history: Vec<u8>,
    /// The bytes of `series.nc`, if the case samples a series.
    pub series: Option<Vec<u8>>,
}

impl Checkpoint {
    /// Makes a checkpoint from its stored parts.
    pub fn new(restart: Vec<u8>, history: Vec<u8>, series: Option<Vec<u8>>) -> Self {
        Self { restart, history, series }
    }
}
