//! Large-scale atmospheric dynamics. This crate only gathers the others, each of which can also be
//! used alone.

pub use eady_diagnostics as diagnostics;
pub use eady_dynamics as dynamics;
pub use eady_elliptic as elliptic;
pub use eady_grid as grid;
pub use eady_netcdf as netcdf;
pub use eady_plot as plot;
