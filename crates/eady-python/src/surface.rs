//! The horizontal grid of a field, with the elliptic solver and the spherical harmonics on it.
//!
//! Arrays are `[layer, y, x]`, with the rows and the columns in the order of [`Surface::axes`].

use eady_elliptic::{Equation, Multigrid, Options, Side, Solver};
use eady_workflow::WorkflowError;
use eady_workflow::cf::StoredAxis;
use eady_workflow::dynamics::Complex64;
use eady_workflow::dynamics::spectral::{Coefficients, Harmonics, Symmetry};
use eady_workflow::grid::Grid;
use eady_workflow::ndarray::{Array3, Axis};
use numpy::{IntoPyArray, PyArray3, PyReadonlyArray3};
use pyo3::prelude::*;

use crate::errors::pythonic;
use crate::source::Described;
use crate::worker;

#[pyclass(module = "eady._native", frozen)]
#[derive(Debug)]
pub struct Surface {
    grid: Grid,
    /// The dimension and the stored indices of the rows, and those of the columns.
    #[pyo3(get)]
    axes: Vec<(String, Vec<usize>)>,
    #[pyo3(get)]
    notes: Vec<String>,
}

impl Surface {
    fn harmonics(grid: &Grid, truncation: Option<usize>) -> eady_workflow::Result<Harmonics> {
        Ok(truncation
            .map_or_else(|| Harmonics::new(grid), |top| Harmonics::with_truncation(grid, top))?)
    }
}

#[pymethods]
impl Surface {
    #[new]
    fn new(py: Python<'_>, source: &Bound<'_, PyAny>, name: String) -> PyResult<Self> {
        let source = Described::of(source)?;
        worker::run(py, Some(1), move |call| {
            let dataset = source.open(call)?;
            let variable = dataset.variable(&name)?;
            let grid = variable.grid()?.clone().without_levels();
            let named = |axis: Option<StoredAxis>| {
                axis.and_then(|axis| Some((axis.dimension?, axis.indices)))
            };
            let axes: Option<Vec<_>> =
                variable.stored_axes().into_iter().skip(2).map(named).collect();
            let axes = axes.ok_or_else(|| {
                WorkflowError::Unsuitable(format!("{name} needs two horizontal dimensions"))
            })?;
            Ok(Self {
                grid,
                axes,
                notes: variable.notes().iter().map(|note| pythonic(note)).collect(),
            })
        })
    }

    /// Returns the highest truncation that the grid resolves.
    fn truncation(&self, py: Python<'_>) -> PyResult<usize> {
        let grid = self.grid.clone();
        worker::run(py, None, move |_| Ok(Self::harmonics(&grid, None)?.truncation()))
    }

    /// Solves `∇·(k∇u) − c u = f` on each layer. The arrays are `f`, `k`, `c` and the values on the sides. Each but the first may
    /// have one layer for all.
    fn solve<'py>(
        &self,
        py: Python<'py>,
        arrays: [PyReadonlyArray3<'py, f64>; 4],
        is_neumann: bool,
        removes_mean: bool,
        tolerance: f64,
    ) -> PyResult<Bound<'py, PyArray3<f64>>> {
        let grid = self.grid.clone();
        let [f, k, c, sides] =
            arrays.map(|array| array.as_array().as_standard_layout().into_owned());
        let solutions = worker::run(py, None, move |call| {
            let options =
                Options::default().with_tolerance(tolerance).with_mean_removed(removes_mean);
            let layer = |all: &Array3<f64>, index: usize| {
                all.index_axis(Axis(0), index % all.dim().0).to_owned()
            };
            let plan = |index: usize| {
                let mut equation = Equation::on_surface(&grid)?
                    .with_coefficient(layer(&k, index))?
                    .with_helmholtz(layer(&c, index))?;
                for (axis, own) in [grid.y(), grid.x()].into_iter().enumerate() {
                    if is_neumann && !own.is_periodic() {
                        equation = equation.with_sides(axis, Side::Neumann, Side::Neumann)?;
                    }
                }
                Multigrid::plan(&equation, options)
            };
            let mut solver = plan(0)?;
            let mut scratch = solver.scratch();
            let mut solutions = Array3::zeros(f.dim());
            for (index, mut solution) in solutions.outer_iter_mut().enumerate() {
                call.check()?;
                if index > 0 && k.dim().0.max(c.dim().0) > 1 {
                    solver = plan(index)?;
                }
                solution.assign(&layer(&sides, index));
                solver.solve_into(&f.index_axis(Axis(0), index), &mut solution, &mut scratch)?;
            }
            Ok(solutions)
        })?;
        Ok(solutions.into_pyarray(py))
    }

    /// Returns the coefficients as `[layer, degree, order]`.
    fn analyse<'py>(
        &self,
        py: Python<'py>,
        values: PyReadonlyArray3<'py, f64>,
        truncation: usize,
    ) -> PyResult<Bound<'py, PyArray3<Complex64>>> {
        let grid = self.grid.clone();
        let values = values.as_array().to_owned();
        let coefficients = worker::run(py, None, move |call| {
            let harmonics = Self::harmonics(&grid, Some(truncation))?;
            let mut all = Array3::zeros([values.dim().0, truncation + 1, truncation + 1]);
            for (mut own, layer) in all.outer_iter_mut().zip(values.outer_iter()) {
                call.check()?;
                let found = harmonics.analyse(&grid.field(layer)?)?;
                for [degree, order] in found.harmonics() {
                    own[[degree, order]] = found.get(0, degree, order)?;
                }
            }
            Ok(all)
        })?;
        Ok(coefficients.into_pyarray(py))
    }

    fn synthesize<'py>(
        &self,
        py: Python<'py>,
        coefficients: PyReadonlyArray3<'py, Complex64>,
    ) -> PyResult<Bound<'py, PyArray3<f64>>> {
        let grid = self.grid.clone();
        let all = coefficients.as_array().to_owned();
        let values = worker::run(py, None, move |call| {
            let truncation = all.dim().1 - 1;
            let harmonics = Self::harmonics(&grid, Some(truncation))?;
            let mut given = Coefficients::zeros(truncation, 1, Symmetry::None)?;
            let indices: Vec<[usize; 2]> = given.harmonics().collect();
            let [rows, columns] = grid.shape();
            let mut values = Array3::zeros([all.dim().0, rows, columns]);
            for (mut layer, own) in values.outer_iter_mut().zip(all.outer_iter()) {
                call.check()?;
                indices.iter().try_for_each(|&[degree, order]| {
                    given.set(0, degree, order, own[[degree, order]])
                })?;
                layer.assign(&harmonics.synthesize(&given)?.values().index_axis(Axis(0), 0));
            }
            Ok(values)
        })?;
        Ok(values.into_pyarray(py))
    }
}
