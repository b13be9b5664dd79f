//! The semi-geostrophic stability matrix `L` of one cell: its test for ellipticity, and its regularization.

use crate::c_grid::mesh::{X, Y, Z};

pub(crate) const INSTABILITIES: [&str; 3] = ["static", "inertial", "symmetric"];

/// A symmetric 3 × 3 matrix, stored as its diagonal `[xx, yy, zz]` and its other entries
/// `[yz, xz, xy]`.
#[derive(Clone, Copy)]
pub(crate) struct SymmetricMatrix(pub [f64; 3], pub [f64; 3]);

impl SymmetricMatrix {
    /// Returns the determinant of the horizontal 2 × 2 part, and the determinant of the whole
    /// matrix.
    #[inline(always)]
    pub fn determinants(self) -> (f64, f64) {
        let Self([xx, yy, zz], [yz, xz, xy]) = self;
        let minor = xx * yy - xy * xy;
        (minor, zz * minor - xx * yz * yz - yy * xz * xz + 2.0 * xy * xz * yz)
    }

    /// Tells whether the diagonal is above `floor`, and the matrix stays positive definite when its
    /// diagonal is multiplied by `kept`.
    #[inline(always)]
    pub fn is_sound(self, floor: [f64; 3], kept: f64) -> bool {
        let [xx, yy, zz] = self.0;
        let (minor, determinant) = Self([kept * xx, kept * yy, kept * zz], self.1).determinants();
        (xx > floor[X]) & (yy > floor[Y]) & (zz > floor[Z]) & (minor > 0.0) & (determinant > 0.0)
    }

    /// Returns the index in [`INSTABILITIES`] of the instability of a matrix that is not positive
    /// definite.
    pub fn instability(self) -> usize {
        match self.0[Z] > 0.0 {
            true => 1 + usize::from(self.0[X] > 0.0 && self.determinants().0 > 0.0),
            false => 0,
        }
    }

    /// Raises the diagonal to `floor`. It then shrinks the other entries until the matrix, scaled
    /// by its diagonal, has no eigenvalue below `margin`.
    pub fn regularized(self, floor: [f64; 3], margin: f64) -> Self {
        let diagonal = [X, Y, Z].map(|axis| self.0[axis].max(floor[axis]));
        let [a, b, c] = [X, Y, Z].map(|axis| {
            self.1[axis] / (diagonal[(axis + 1) % 3] * diagonal[(axis + 2) % 3]).sqrt()
        });
        // The lowest root of λ³ − (a² + b² + c²) λ − 2abc, which is never above zero.
        let radius = ((a * a + b * b + c * c) / 3.0).sqrt();
        let lowest =
            -2.0 * radius * ((-a * b * c / radius.powi(3)).clamp(-1.0, 1.0).acos() / 3.0).cos();
        let scale = if lowest < margin - 1.0 { (margin - 1.0) / lowest } else { 1.0 };
        Self(diagonal, self.1.map(|entry| scale * entry))
    }
}
