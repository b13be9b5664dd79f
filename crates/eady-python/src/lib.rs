//! `eady._native`, which joins the Python package to `eady-workflow`. It knows NumPy arrays, and leaves xarray to the package.
//!
//! `python/eady/_native.pyi` describes every name here.

mod analysis;
mod catalogue;
mod contents;
mod errors;
mod figure;
mod linear;
mod simulation;
mod source;
mod surface;
mod worker;

use std::ffi::OsString;

use eady_workflow::cf::Conversion;
use pyo3::prelude::*;

/// Runs the `eady` command, and returns its exit code.
#[pyfunction]
fn command(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| eady_cli::run(words))
}

/// Tells whether two units measure one quantity, but with another scale or zero.
#[pyfunction]
fn needs_conversion(given: &str, wanted: &str) -> bool {
    Conversion::between(given, wanted).is_ok_and(|change| (change.apply(1.0) - 1.0).abs() > 1e-12)
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    errors::add_to(module)?;
    module.add_class::<figure::Figure>()?;
    module.add_class::<simulation::Simulation>()?;
    module.add_class::<surface::Surface>()?;
    module.add_function(wrap_pyfunction!(analysis::analyse, module)?)?;
    module.add_function(wrap_pyfunction!(analysis::outline, module)?)?;
    module.add_function(wrap_pyfunction!(catalogue::catalogue, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(needs_conversion, module)?)?;
    module.add_function(wrap_pyfunction!(linear::evaluate, module)?)?;
    module.add_function(wrap_pyfunction!(linear::normal_modes, module)?)?;
    module.add_function(wrap_pyfunction!(worker::set_threads, module)?)
}
