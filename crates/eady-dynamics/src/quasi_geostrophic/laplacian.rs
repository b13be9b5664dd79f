//! Vorticity and hyperdiffusion by finite differences.

use eady_elliptic::{Direct, Equation, LinearOperator, Options, Side};
use eady_grid::Grid;
use ndarray::{Array3, ArrayRef3, ArrayViewMut2};

use crate::ModelError;

/// The Laplacian on each layer, with no flux through any walls.
#[derive(Debug, Clone)]
pub(crate) struct Laplacian {
    operator: Direct<2>,
    has_walls: bool,
}

impl Laplacian {
    pub fn new(grid: &Grid) -> Result<Self, ModelError> {
        let has_walls = !grid.y().is_periodic();
        let mut equation = Equation::on_surface(grid)?;
        if has_walls {
            equation = equation.with_sides(0, Side::Neumann, Side::Neumann)?;
        }
        Ok(Self { operator: Direct::plan(&equation, Options::default())?, has_walls })
    }

    /// Computes the vorticity `∇²ψ`. The walls are free-slip, so waves have no vorticity on them.
    pub fn vorticity(&self, psi: &ArrayRef3<f64>) -> Result<Array3<f64>, ModelError> {
        let mut vorticity = Array3::zeros(psi.raw_dim());
        for (psi, mut layer) in psi.outer_iter().zip(vorticity.outer_iter_mut()) {
            self.operator.apply_into(&psi, &mut layer)?;
            if self.has_walls {
                average_along_walls(layer);
            }
        }
        Ok(vorticity)
    }

    /// Adds `−ν ∇⁴q` to `tendency`, and overwrites the two spare arrays.
    pub fn add_hyperdiffusion(
        &self,
        hyperviscosity: f64,
        q: &Array3<f64>,
        [once, twice]: [&mut Array3<f64>; 2],
        tendency: &mut Array3<f64>,
    ) -> Result<(), ModelError> {
        for ((q, mut once), mut twice) in
            q.outer_iter().zip(once.outer_iter_mut()).zip(twice.outer_iter_mut())
        {
            self.operator.apply_into(&q, &mut once)?;
            self.operator.apply_into(&once, &mut twice)?;
        }
        tendency.scaled_add(-hyperviscosity, twice);
        Ok(())
    }
}

/// Replaces the first and the last row by their means.
pub(crate) fn average_along_walls(mut layer: ArrayViewMut2<'_, f64>) {
    for wall in [0, layer.nrows() - 1] {
        let mean = layer.row(wall).sum() / layer.ncols() as f64;
        layer.row_mut(wall).fill(mean);
    }
}
