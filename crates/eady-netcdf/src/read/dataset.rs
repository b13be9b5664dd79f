//! Several NetCDF files as one data set.

use std::collections::HashSet;
use std::ops::Deref;
use std::path::Path;

use super::NetcdfFile;
use super::hdf5::NOT_A_COORDINATE;
use crate::{FileInfo, NetcdfError, Role, Variable};

/// The variables of one or more NetCDF files, which may be split by variable and along any axis.
///
/// It is an [`eady_cf::Dataset`] that can be opened from paths.
#[derive(Debug, Clone)]
pub struct Dataset(eady_cf::Dataset);

impl Dataset {
    /// Opens the files and reads their headers and coordinates. They may be given in any order, and a file named twice
    /// counts once.
    ///
    /// # Errors
    ///
    /// Fails if a file is missing, unreadable, truncated or not NetCDF. A fault in one variable becomes an error only
    /// when that variable is used.
    #[doc(alias("open_dataset", "open_mfdataset"))]
    pub fn open(paths: impl IntoIterator<Item: AsRef<Path>>) -> Result<Self, NetcdfError> {
        Self::open_with_units(paths, &[])
    }

    /// Opens the files as [`open`](Self::open) does, with `(name, units)` stated for variables or coordinates whose
    /// units are absent or wrong. A name that no file [holds](FileInfo::holds) has no effect.
    ///
    /// # Errors
    ///
    /// Fails as [`open`](Self::open) does.
    pub fn open_with_units(
        paths: impl IntoIterator<Item: AsRef<Path>>,
        units: &[(&str, &str)],
    ) -> Result<Self, NetcdfError> {
        let mut builder = eady_cf::Dataset::builder();
        for (name, units) in units {
            builder = builder.with_units(name, units);
        }
        let mut seen = HashSet::new();
        for path in paths {
            let path = path.as_ref();
            if seen.insert(path.canonicalize().map_err(|error| NetcdfError::file(path, error))?) {
                builder = builder.with_source(NetcdfFile::open(path)?)?;
            }
        }
        Ok(Self(builder.build()))
    }

    /// The files of the data set.
    pub fn files(&self) -> &[FileInfo] {
        self.0.sources()
    }

    /// The numeric variables that are not coordinates or their bounds.
    pub fn variables(&self) -> &[Variable] {
        self.0.variables()
    }

    /// The variable with this name. If there is none, a name that differs only in letter case also matches, provided
    /// that it is the only one.
    ///
    /// # Errors
    ///
    /// If no variable matches, [`NetcdfError::NoVariable`] lists those that exist.
    pub fn variable(&self, name: &str) -> Result<&Variable, NetcdfError> {
        self.0.variable(&name.replace(NOT_A_COORDINATE, ""))
    }

    /// The variable that plays a role, by the rules of [`eady_cf::Dataset::find`].
    ///
    /// # Errors
    ///
    /// Fails if no variable fits the role, or if several fit equally well.
    pub fn find(&self, role: Role) -> Result<&Variable, NetcdfError> {
        self.0.find(role)
    }
}

impl Deref for Dataset {
    type Target = eady_cf::Dataset;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl From<Dataset> for eady_cf::Dataset {
    fn from(dataset: Dataset) -> Self {
        dataset.0
    }
}
