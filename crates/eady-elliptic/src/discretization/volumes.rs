//! The volumes of the cells.

/// The open volume of each cell.
#[derive(Debug, Clone)]
pub(crate) struct Volumes {
    /// The factor of each row, indexed by `[k][j]`.
    pub(super) rows: Vec<Vec<f64>>,
    /// The widths of the columns, or if cells are partly blocked or on a map, the effective widths of all cells.
    pub(super) widths: Vec<f64>,
    pub(super) columns: usize,
}

impl Volumes {
    /// A factor for the row, and one for each of its points.
    #[inline]
    pub fn row(&self, k: usize, j: usize) -> (f64, &[f64]) {
        let row = if self.widths.len() > self.columns { k * self.rows[0].len() + j } else { 0 };
        (self.rows[k][j], &self.widths[row * self.columns..][..self.columns])
    }
}
