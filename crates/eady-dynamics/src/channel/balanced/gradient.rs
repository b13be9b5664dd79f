//! Three-dimensional vectors on the faces of the cells.

use crate::c_grid::mesh::Z;
use crate::c_grid::plain::cells::Cells;
use crate::c_grid::plain::operators::{Scalar, difference_on_interfaces, difference_on_levels};
use crate::c_grid::plain::vector::{Vector, divergence};
use crate::terms::Terms;

/// A vector such as `∇φ = (f₀ v_g, −f₀ u_g, b)`. Its vertical component lies on the interfaces.
#[derive(Debug, Clone)]
pub(super) struct Vector3 {
    pub horizontal: Vector,
    pub vertical: Scalar,
}

impl Vector3 {
    /// `∇q`. It is zero on closed faces.
    pub fn gradient(cells: &Cells<'_>, q: &Scalar) -> Self {
        let vertical = difference_on_interfaces(q) / cells.by_layer(|layer| layer.gap);
        Self { horizontal: cells.gradient(q), vertical: vertical * open_interfaces(cells) }
    }

    /// Puts the terms of the horizontal and the vertical component together. Terms of one name become one vector.
    pub fn join(
        cells: &Cells<'_>,
        horizontal: &Terms<Vector>,
        vertical: &Terms<Scalar>,
    ) -> Terms<Self> {
        let zero = || Self { horizontal: 0.0 * cells.is_open.clone(), vertical: cells.zeros() };
        let mut terms = Terms::new();
        for (name, term) in horizontal.iter() {
            terms.entry(name, zero).horizontal = term.clone();
        }
        for (name, term) in vertical.iter() {
            terms.entry(name, zero).vertical = term.clone();
        }
        terms
    }

    /// `∇·F` over a cell, of a flux that is weighted by the mass at its face.
    pub fn divergence(&self, cells: &Cells<'_>) -> Scalar {
        let through_interfaces = &self.vertical / cells.by_layer(|layer| layer.gap);
        divergence(&self.horizontal) + difference_on_levels(&through_interfaces)
    }
}

/// 1 on the interfaces that air can cross, and 0 on the ground and the lid.
pub(super) fn open_interfaces(cells: &Cells<'_>) -> Scalar {
    cells.read(&cells.mesh.open_fraction[Z])
}
