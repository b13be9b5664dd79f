//! Fields that vary with the row and the level, but not along the channel.

use ndarray::Array2;

use super::block::{HALO, Point};
use super::mesh::Mesh;

/// The number of rows that a profile has beyond each end. A difference along `y` at the last row of
/// the halo reaches one row further.
pub(crate) const REACH: isize = HALO + 1;

/// Values by row and level. They continue across the seam of a periodic grid, and need not be
/// periodic.
#[derive(Debug, Clone)]
pub(crate) struct Profile(pub Array2<f64>);

impl Profile {
    pub fn new(mesh: &Mesh, value: impl Fn(Point) -> f64) -> Self {
        let shape = [mesh.shape.rows(REACH).len(), mesh.layers.len()];
        Self(Array2::from_shape_fn(shape, |(j, k)| {
            value(Point::row(j as isize - REACH, k as isize))
        }))
    }

    /// Returns the value at `p`. Beyond the last row or level, it returns the last value.
    #[inline]
    pub fn get(&self, p: Point) -> f64 {
        let (rows, levels) = self.0.dim();
        self.0[[((p.j + REACH) as usize).min(rows - 1), (p.k as usize).min(levels - 1)]]
    }
}
