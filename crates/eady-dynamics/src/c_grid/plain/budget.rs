//! The terms of a model's equations, as states and as fields for output.

use ndarray::{Array3, ArrayD, ArrayView3, Axis, s};

use super::cells::Cells;
use super::operators::Scalar;
use super::vector::Vector;
use crate::c_grid::block::Point;
use crate::c_grid::mesh::{ACROSS, CELL, Mesh, X, Y};
use crate::c_grid::state::{State, Variable};
use crate::integration::{Budget, Placement};
use crate::terms::Terms;

/// The terms in the tendency of each variable, at the variable's own points.
#[derive(Default)]
pub(crate) struct TermsByVariable(Vec<(Variable, Terms<Array3<f64>>)>);

impl TermsByVariable {
    pub fn with_momentum(mut self, cells: &Cells<'_>, terms: &Terms<Vector>) -> Self {
        self.0.push((Variable::EastwardWind, terms.map(|term| cells.values(&term.x))));
        self.0.push((Variable::NorthwardWind, terms.map(|term| cells.values(&term.y))));
        self
    }

    pub fn with_scalar(self, cells: &Cells<'_>, variable: Variable, terms: &Terms<Scalar>) -> Self {
        self.with_values(variable, terms.map(|term| cells.values(term)))
    }

    pub fn with_values(mut self, variable: Variable, terms: Terms<Array3<f64>>) -> Self {
        self.0.push((variable, terms));
        self
    }

    /// Each term as a tendency of the whole state, of which `zeros` has the shape.
    pub fn states(&self, zeros: &State) -> Vec<(String, State)> {
        let mut states = Terms::new();
        for (variable, terms) in &self.0 {
            for (name, values) in terms.iter() {
                if let Some(block) = states.entry(name, || zeros.clone()).block_mut(*variable) {
                    let levels = block.shape.nz as usize;
                    block.view_mut().assign(&values.slice(s![..levels, .., ..]));
                    block.wrap_columns();
                }
            }
        }
        states.into_vec()
    }

    /// The budget of each variable at the centres of the cells, beside the `tendency` that the model steps with.
    pub fn budgets(&self, mesh: &Mesh, tendency: &State) -> Vec<Budget> {
        let budget = |(variable, terms): &(Variable, Terms<Array3<f64>>)| {
            let (names, placement) = description(*variable);
            let output = |values: ArrayView3<'_, f64>| match placement {
                Placement::Levels => at_centres(mesh, *variable, values),
                _ => values.index_axis(Axis(0), 0).to_owned().into_dyn(),
            };
            let terms = terms.map(|term| output(term.view())).into_vec();
            Some(Budget::new(names, placement, output(tendency.get(*variable)?), terms))
        };
        self.0.iter().filter_map(budget).collect()
    }
}

/// The name of a variable in files, the units of its tendency, its description, and where it lies.
fn description(variable: Variable) -> ([&'static str; 3], Placement) {
    use Placement::{Levels, Surface};
    match variable {
        Variable::Geopotential => (["phi", "m2 s-3", "pressure perturbation over density"], Levels),
        Variable::EastwardWind => (["u", "m s-2", "eastward wind"], Levels),
        Variable::NorthwardWind => (["v", "m s-2", "northward wind"], Levels),
        Variable::Buoyancy => (["buoyancy", "m s-3", "buoyancy"], Levels),
        Variable::SurfaceGeopotential => {
            (["surface_phi", "m2 s-3", "surface pressure over density"], Surface)
        }
        Variable::SeaTemperature => (["sea_temperature", "K s-1", "sea temperature"], Surface),
    }
}

/// Moves a tendency to the centres of the cells. A wind becomes the mean of its two faces. The
/// geopotential has an arbitrary constant, which is chosen to make its mass-weighted mean zero.
fn at_centres(mesh: &Mesh, variable: Variable, values: ArrayView3<'_, f64>) -> ArrayD<f64> {
    let value = |p: Point| {
        let [j, i] = mesh.column(p);
        values[[p.k as usize, j, i]]
    };
    let between_faces = |axis: usize, p: Point| {
        let faces = [p, p - ACROSS[axis]].into_iter().filter(|&face| mesh.is_open(axis, face));
        0.5 * faces.map(value).sum::<f64>()
    };
    let level = match variable {
        Variable::Geopotential => mesh.total(CELL, value) / mesh.total(CELL, |_| 1.0),
        _ => 0.0,
    };
    let at_centre = |p: Point| match variable {
        _ if !mesh.is_open(CELL, p) => f64::NAN,
        Variable::EastwardWind => between_faces(X, p),
        Variable::NorthwardWind => between_faces(Y, p),
        _ => value(p) - level,
    };
    Array3::from_shape_fn(mesh.shape.dim(), |index| at_centre(Point::from_index(index))).into_dyn()
}
