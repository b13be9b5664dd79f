//! Where NetCDF output goes, and what it says of its origin.

use std::path::PathBuf;

use eady_grid::Grid;
use eady_netcdf::{Writer, WriterBuilder};

use crate::error::Result;

/// A destination says where a NetCDF output is written.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub enum Destination {
    /// The output stays in memory, and no file is touched.
    #[default]
    Memory,
    /// The output goes to a file, which appears only when it is complete.
    File(PathBuf),
}

impl Destination {
    /// Messages call an output in memory by its `name`.
    pub(crate) fn create(&self, builder: WriterBuilder, name: &str) -> Result<Writer> {
        Ok(match self {
            Self::Memory => builder.create_in_memory(name)?,
            Self::File(path) => builder.create(path)?,
        })
    }
}

/// A NetCDF file that says what made it. An empty `history` is left out.
pub(crate) fn netcdf_on(grid: &Grid, history: &str) -> WriterBuilder {
    Writer::builder(grid)
        .with_attribute("source", concat!("eady ", env!("CARGO_PKG_VERSION")))
        .with_attribute("history", history)
}
