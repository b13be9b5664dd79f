//! A figure that has not been rendered yet.

use std::sync::Arc;

use eady_workflow::plot;
use pyo3::prelude::*;

use crate::worker;

#[pyclass(module = "eady._native", frozen)]
#[derive(Debug)]
pub struct Figure(Arc<plot::Figure>);

impl From<plot::Figure> for Figure {
    fn from(figure: plot::Figure) -> Self {
        Self(Arc::new(figure))
    }
}

#[pymethods]
impl Figure {
    fn to_png(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let figure = self.0.clone();
        worker::run(py, None, move |_| Ok(figure.to_png()?))
    }

    fn to_svg(&self, py: Python<'_>) -> PyResult<String> {
        let figure = self.0.clone();
        worker::run(py, None, move |_| Ok(figure.to_svg()?))
    }
}
