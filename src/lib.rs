//! Large-scale atmospheric dynamics: grids, elliptic solvers, diagnostics and models.
//!
//! This crate re-exports the other crates of eady as modules. Each of them can also be used alone.
//!
//! | module | contents |
//! | --- | --- |
//! | [`grid`] | grids, fields, finite differences, and the traits that the other crates share |
//! | [`spectral`] | spherical harmonic and Fourier transforms |
//! | [`elliptic`] | multigrid and direct solvers for elliptic equations |
//! | [`diagnostics`] | quantities derived from fields, such as vorticity, omega and eddy fluxes |
//! | [`dynamics`] | models, time steppers and linear theory |
//! | [`stats`] | EOFs, time filters and spectra |
//! | [`linalg`] | eigenproblems and the singular value decomposition |
//! | [`cf`] | the CF metadata of a data set: units, calendars, axes, levels and the roles of variables |
//! | [`netcdf`] | reading and writing NetCDF files |
//! | [`plot`] | maps, sections and curves |
//! | [`workflow`] | the diagnostics, statistics and model cases of the `eady` command, chosen by name |
//!
//! This example computes the relative vorticity of a solid-body rotation, which is twice its angular velocity:
//!
//! ```math
//! ζ = \frac{∂v}{∂x} − \frac{∂u}{∂y}
//! ```
//!
//! ```
//! use eady::grid::{FiniteDifference, Grid};
//!
//! let grid = Grid::bounded([5, 4], [4e5, 6e5])?;
//! let (u, v) = (grid.sample(|_, y| -1e-5 * y), grid.sample(|x, _| 1e-5 * x));
//! let zeta = eady::diagnostics::vorticity(&FiniteDifference::second_order(&grid)?, &u, &v)?;
//! assert!((zeta[[1, 2]] - 2e-5f64).abs() < 1e-18);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use eady_cf as cf;
pub use eady_diagnostics as diagnostics;
pub use eady_dynamics as dynamics;
pub use eady_elliptic as elliptic;
pub use eady_grid as grid;
pub use eady_grid::ndarray;
pub use eady_linalg as linalg;
pub use eady_netcdf as netcdf;
pub use eady_plot as plot;
pub use eady_spectral as spectral;
pub use eady_stats as stats;
pub use eady_workflow as workflow;

/// Runs the Rust code of the README and the book as doctests. `docs/build` fails if a page with such code is missing here.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/introduction.md")]
    struct Introduction;
    #[doc = include_str!("../docs/tutorials/command.md")]
    struct TutorialCommand;
    #[doc = include_str!("../docs/tutorials/library.md")]
    struct TutorialLibrary;
    #[doc = include_str!("../docs/gallery/cases.md")]
    struct GalleryCases;
    #[doc = include_str!("../docs/gallery/diagnostics.md")]
    struct GalleryDiagnostics;
    #[doc = include_str!("../docs/command-line.md")]
    struct CommandLine;
    #[doc = include_str!("../docs/files.md")]
    struct Files;
    #[doc = include_str!("../docs/analyses.md")]
    struct Analyses;
    #[doc = include_str!("../docs/simulations.md")]
    struct Simulations;
    #[doc = include_str!("../docs/storm-track.md")]
    struct StormTrack;
    #[doc = include_str!("../docs/lee-cyclones.md")]
    struct LeeCyclones;
    #[doc = include_str!("../docs/upgrading.md")]
    struct Upgrading;
    #[doc = include_str!("../docs/theory/README.md")]
    struct Theory;
    #[doc = include_str!("../docs/theory/quasi-geostrophy.md")]
    struct QuasiGeostrophy;
    #[doc = include_str!("../docs/theory/omega.md")]
    struct Omega;
    #[doc = include_str!("../docs/theory/inversions.md")]
    struct Inversions;
    #[doc = include_str!("../docs/theory/deformation.md")]
    struct Deformation;
    #[doc = include_str!("../docs/theory/isentropes.md")]
    struct Isentropes;
    #[doc = include_str!("../docs/theory/features.md")]
    struct Features;
    #[doc = include_str!("../docs/theory/eddies.md")]
    struct Eddies;
    #[doc = include_str!("../docs/theory/forcing-function.md")]
    struct ForcingFunction;
    #[doc = include_str!("../docs/theory/heights.md")]
    struct Heights;
    #[doc = include_str!("../docs/theory/two-level.md")]
    struct TwoLevel;
    #[doc = include_str!("../docs/theory/linear.md")]
    struct Linear;
    #[doc = include_str!("../docs/theory/problems.md")]
    struct Problems;
    #[doc = include_str!("../docs/theory/channel.md")]
    struct Channel;
    #[doc = include_str!("../docs/theory/zeta.md")]
    struct Zeta;
    #[doc = include_str!("../docs/theory/primitive-equations.md")]
    struct PrimitiveEquations;
    #[doc = include_str!("../docs/theory/differences.md")]
    struct Differences;
    #[doc = include_str!("../docs/theory/projections.md")]
    struct Projections;
    #[doc = include_str!("../docs/theory/spherical-harmonics.md")]
    struct SphericalHarmonics;
    #[doc = include_str!("../docs/theory/elliptic.md")]
    struct Elliptic;
    #[doc = include_str!("../docs/theory/statistics.md")]
    struct Statistics;
    #[doc = include_str!("../docs/reference/diagnostics.md")]
    struct ReferenceDiagnostics;
    #[doc = include_str!("../docs/reference/cases.md")]
    struct ReferenceCases;
    #[doc = include_str!("../docs/reference/api.md")]
    struct ReferenceApi;
    #[doc = include_str!("../docs/validation.md")]
    struct Validation;
    #[doc = include_str!("../docs/speed.md")]
    struct Speed;
    #[doc = include_str!("../docs/design.md")]
    struct Design;
    #[doc = include_str!("../docs/contributing/README.md")]
    struct Contributing;
    #[doc = include_str!("../docs/contributing/diagnostic.md")]
    struct ContributingDiagnostic;
    #[doc = include_str!("../docs/contributing/case.md")]
    struct ContributingCase;
    #[doc = include_str!("../docs/contributing/forcing.md")]
    struct ContributingForcing;
    #[doc = include_str!("../docs/contributing/model.md")]
    struct ContributingModel;
}
