//! From values at the centres of the cells to the places of the C grid.

use eady_grid::GridError;
use eady_grid::internal::finite;
use ndarray::{Array3, ArrayView3};

use super::block::{Block, Point};
use super::forcing::Forcing;
use super::kernels::flow::PLACES;
use super::mesh::{ACROSS, CELL, Mesh, X, Y, Z};
use super::process::Process;
use super::state::State;
use crate::ModelError;

fn at(mesh: &Mesh, values: &ArrayView3<'_, f64>, p: Point) -> f64 {
    let [j, i] = mesh.column(p);
    values[[p.k as usize, j, i]]
}

/// Adds `scale` times the mean of the cells on both sides of each open place. Values in the ground may be missing.
fn add_at(
    mesh: &Mesh,
    place: usize,
    scale: f64,
    values: ArrayView3<'_, f64>,
    sum: &mut Block,
) -> Result<(), GridError> {
    for p in mesh.shape.points().filter(|&p| mesh.is_open(place, p)) {
        let mean = 0.5 * (at(mesh, &values, p) + at(mesh, &values, p + ACROSS[place]));
        sum.set(p, sum.get(p) + scale * finite("a change of a field", mean)?);
    }
    sum.wrap_columns();
    Ok(())
}

/// Adds `scale` times `values` to `u`, `v` or `b`, which are the fields 0, 1 and 2 of the primitive equations.
pub(crate) fn add_to_field(
    mesh: &Mesh,
    field: usize,
    scale: f64,
    values: ArrayView3<'_, f64>,
    sum: &mut State,
) -> Result<(), ModelError> {
    Ok(add_at(mesh, PLACES[field], scale, values, &mut sum.blocks[field])?)
}

/// Adds `u = −∂ψ/∂y`, `v = ∂ψ/∂x` and `b = f ∂ψ/∂z`.
pub(crate) fn add_geostrophic_flow(
    mesh: &Mesh,
    psi: ArrayView3<'_, f64>,
    sum: &mut State,
) -> Result<(), ModelError> {
    for (field, axis) in [Y, X, Z].into_iter().enumerate() {
        let values = Array3::from_shape_fn(mesh.shape.dim(), |index| {
            let p = Point::from_index(index);
            let factor = [-1.0, 1.0, mesh.coriolis(p.j, false)][field];
            match mesh.is_open(CELL, p) {
                true => factor * mesh.derivative(&|q| at(mesh, &psi, q), axis, p),
                false => 0.0,
            }
        });
        add_to_field(mesh, field, 1.0, values.view(), sum)?;
    }
    Ok(())
}

impl Forcing {
    /// Heats the air by `heating` in K s⁻¹, beside the heating with which the model was built.
    pub fn heat(
        &mut self,
        mesh: &Mesh,
        buoyancy_per_kelvin: f64,
        heating: Option<ArrayView3<'_, f64>>,
    ) -> Result<(), ModelError> {
        let Some(heating) = heating else {
            self.heating.clone_from(&self.built_heating);
            self.processes.retain(|process| *process != Process::Heating || self.heating.is_some());
            return Ok(());
        };
        if self.heat_place == Z && mesh.shape.nz == 1 {
            return Err(ModelError::Setting(
                "one balanced layer has no temperature to heat".to_owned(),
            ));
        }
        let mut sum = Block::zeros(mesh.shape);
        if let Some(built) = &self.built_heating {
            mesh.shape.points().for_each(|p| sum.set(p, built.get(p)));
        }
        add_at(mesh, self.heat_place, buoyancy_per_kelvin, heating, &mut sum)?;
        self.heating = Some(sum);
        if !self.processes.contains(&Process::Heating) {
            self.processes.push(Process::Heating);
        }
        Ok(())
    }
}
