//! The differences for the Hessian of `φ`, and for the mass flux `ρ₀ L⁻¹ R` that a forcing `R` drives.

use eady_grid::staggered::Corner;
use ndarray::Array3;

use super::gradient::{Vector3, open_interfaces};
use crate::c_grid::plain::cells::Cells;
use crate::c_grid::plain::operators::{
    Scalar, across_layers, across_x, across_y, d_dx, d_dy, difference_on_levels, from_level,
    mean_on_interfaces, mean_on_levels, mean_to, mean_x, mean_y, on_grid, pointwise,
    where_positive,
};
use crate::c_grid::plain::vector::Vector;
use crate::channel::symmetric_matrix::SymmetricMatrix;

/// A symmetric matrix at the centre of each cell.
pub(super) struct Matrix {
    pub xx: Scalar,
    pub yy: Scalar,
    pub zz: Scalar,
    pub xy: Scalar,
    pub xz: Scalar,
    pub yz: Scalar,
}

/// The second derivatives of `φ`, from the open faces of its gradient alone.
pub(super) fn hessian(cells: &Cells<'_>, gradient: &Vector3) -> Matrix {
    let Vector { x: phi_x, y: phi_y } = &gradient.horizontal;
    let (b, b_z) = buoyancy_on_levels(cells, &gradient.vertical);
    let b_gradient = cells.gradient(&b);
    let open_corners = where_positive::<Corner>(&cells.corner_mass);
    Matrix {
        xx: d_dx(phi_x) * across_x(&cells.is_open.x, f64::min),
        yy: d_dy(phi_y) * across_y(&cells.is_open.y, f64::min),
        zz: b_z,
        xy: mean_to(&(d_dy(phi_x) * open_corners)) / cells.row_width(),
        xz: mean_x(&b_gradient.x),
        yz: mean_y(&b_gradient.y) / cells.row_width(),
    }
}

/// `b` and `∂b/∂z` at the centres, from the line through two interfaces. The lowest and the highest layer extrapolate.
fn buoyancy_on_levels(cells: &Cells<'_>, b: &Scalar) -> (Scalar, Scalar) {
    let height = cells.by_layer(|layer| layer.centre + 0.5 * layer.gap);
    let has_two = across_layers(&open_interfaces(cells), f64::min);
    let b_z = has_two * difference_on_levels(b) / difference_on_levels(&height);
    let highest_inner = cells.mesh.layers.len().saturating_sub(2);
    let nearest = |q: &Scalar| from_level(q, |k| k.max(1).min(highest_inner));
    let b_z = nearest(&b_z);
    let b = nearest(b) + &b_z * (cells.by_layer(|layer| layer.centre) - nearest(&height));
    (b, b_z)
}

impl Matrix {
    pub fn diagonal(horizontal: Scalar, zz: Scalar) -> Self {
        let zero = || zz.map(|_| 0.0);
        Self { xx: horizontal.clone(), yy: horizontal, xy: zero(), xz: zero(), yz: zero(), zz }
    }

    /// Adds the diagonal of another matrix.
    pub fn plus_diagonal(self, other: &Self) -> Self {
        Self { xx: self.xx + &other.xx, yy: self.yy + &other.yy, zz: self.zz + &other.zz, ..self }
    }

    fn at(&self, index: [usize; 3]) -> SymmetricMatrix {
        let diagonal = [&self.xx, &self.yy, &self.zz].map(|entry| entry[index]);
        SymmetricMatrix(diagonal, [&self.yz, &self.xz, &self.xy].map(|entry| entry[index]))
    }

    fn map(&self, rule: impl Fn([usize; 3], SymmetricMatrix) -> SymmetricMatrix) -> Self {
        let shape = self.xx.values().dim();
        let all = Array3::from_shape_fn(shape, |index| rule(index.into(), self.at(index.into())));
        let entry = |pick: fn(&SymmetricMatrix) -> f64| on_grid(self.xx.grid(), all.map(pick));
        Self {
            xx: entry(|matrix| matrix.0[0]),
            yy: entry(|matrix| matrix.0[1]),
            zz: entry(|matrix| matrix.0[2]),
            yz: entry(|matrix| matrix.1[0]),
            xz: entry(|matrix| matrix.1[1]),
            xy: entry(|matrix| matrix.1[2]),
        }
    }

    /// The matrix, changed by the least that keeps it positive definite with a `margin`, relative to its value `at_rest`.
    pub fn regularized(&self, at_rest: &Self, margin: f64) -> Self {
        self.map(|index, matrix| {
            let floor = at_rest.at(index).0.map(|entry| margin * entry);
            match matrix.is_sound(floor, 1.0 - margin) {
                true => matrix,
                false => matrix.regularized(floor, margin),
            }
        })
    }

    /// The mean of `L⁻¹` over each cell. In a half that touches the ground or the lid `w` is zero, so only the horizontal part of
    /// `L` is inverted there.
    pub fn inverse(&self, cells: &Cells<'_>) -> Self {
        let free_fraction = mean_on_levels(&open_interfaces(cells));
        self.map(|index, SymmetricMatrix([xx, yy, zz], [yz, xz, xy])| {
            if cells.mass[index] == 0.0 {
                return SymmetricMatrix([0.0; 3], [0.0; 3]);
            }
            let minor = xx * yy - xy * xy;
            let cofactor_xz = xy * yz - yy * xz;
            let cofactor_yz = xy * xz - xx * yz;
            let determinant = xz * cofactor_xz + yz * cofactor_yz + zz * minor;
            let free = free_fraction[index];
            let mean = |cofactor: f64, horizontal_cofactor: f64| {
                free * cofactor / determinant + (1.0 - free) * horizontal_cofactor / minor
            };
            SymmetricMatrix(
                [mean(yy * zz - yz * yz, yy), mean(xx * zz - xz * xz, xx), minor / determinant],
                [
                    cofactor_yz / determinant,
                    cofactor_xz / determinant,
                    mean(xz * yz - zz * xy, -xy),
                ],
            )
        })
    }

    /// This matrix times a vector, times the mass at each face.
    ///
    /// The diagonal acts on the faces themselves. The other entries act at the centres, with a mean on the way there and on the way
    /// back, which keeps the operator symmetric.
    pub fn mass_flux(&self, cells: &Cells<'_>, vector: &Vector3) -> Vector3 {
        let open_interfaces = open_interfaces(cells);
        let horizontal = &vector.horizontal * &cells.is_open;
        let vertical = &vector.vertical * &open_interfaces;

        let mass = least_mass(cells);
        let x = mean_x(&horizontal.x);
        let y = mean_y(&horizontal.y) / cells.row_width();
        let z = mean_on_levels(&vertical);
        let cross_x = &mass * (&self.xy * &y + &self.xz * &z);
        let cross_y = &mass * (&self.xy * &x + &self.yz * &z) / cells.row_width();
        let cross_z = &mass * (&self.xz * &x + &self.yz * &y);
        let cross = Vector { x: mean_x(&cross_x), y: mean_y(&cross_y) } * &cells.is_open;

        let diagonal = Vector { x: mean_x(&self.xx), y: mean_y(&self.yy) } * &cells.face_mass;
        let layer_mass = cells.by_layer(|layer| layer.mass) * cells.row_width();
        let diagonal_z = mean_on_interfaces(&(&self.zz * layer_mass));
        Vector3 {
            horizontal: diagonal * horizontal + cross,
            vertical: diagonal_z * vertical + mean_on_interfaces(&cross_z) * open_interfaces,
        }
    }
}

/// The least mass of a cell and its open faces. With that weight the cross terms leave the operator positive definite.
fn least_mass(cells: &Cells<'_>) -> Scalar {
    let if_open = |mass: f64| if mass > 0.0 { mass } else { f64::INFINITY };
    let along_x = across_x(&cells.face_mass.x.map(if_open), f64::min);
    let along_y = across_y(&cells.face_mass.y.map(if_open), f64::min);
    pointwise(&cells.mass, &pointwise(&along_x, &along_y, f64::min), f64::min)
}
