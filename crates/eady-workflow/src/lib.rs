#![doc = include_str!("../README.md")]

mod analysis;
mod attachment;
mod cases;
pub mod catalogue;
mod data;
mod description;
mod diagnostics;
mod drawing;
pub mod ensemble;
mod error;
mod figures;
mod host;
mod levels;
mod output;
mod output_file;
mod portion;
mod results;
mod rounding;
pub mod settings;
pub mod simulation;
mod statistics;
mod tables;

pub use analysis::Analysis;
pub use eady_cf as cf;
pub use eady_dynamics as dynamics;
pub use eady_grid as grid;
pub use eady_netcdf as netcdf;
pub use eady_plot as plot;
pub use error::{Context, Result, WorkflowError};
pub use host::{Attachment, Host, Team};
pub use ndarray;
pub use output::Destination;
pub use results::Results;
pub use serde_json;
pub use settings::Settings;
pub use tables::write_csv;

/// What the Python package needs beyond the public interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::data::roles::short_name;
    pub use crate::portion::{Outline, Portion, Sums};
}
