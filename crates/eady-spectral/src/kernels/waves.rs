//! Fourier arrays: the zonal waves of each row.
//!
//! Fields come in groups. A strip of one group holds the cells of all orders for its first half, and then those for its
//! second. On the globe the halves are the parts that are even and odd about the equator.

use eady_compute::native::fetch_ahead;
use eady_compute::{LANES, Lanes};

/// The fields that share one pass over a table of Legendre functions.
pub const GROUP: usize = 5;

/// One order on eight rows, as `[field][real, imaginary]`.
pub type Cell = [[Lanes; 2]; GROUP];

/// The numbers in a cell.
pub const CELL: usize = GROUP * 2 * LANES;

/// Distances in a Fourier array, in cells.
#[derive(Debug, Clone, Copy)]
pub struct Strides {
    /// The distance from one group to the next.
    pub group: usize,
    /// The distance from one strip to the next.
    pub strip: usize,
}

/// Views a slice of numbers as cells.
pub fn cells_of(values: &[f64]) -> &[Cell] {
    values.as_chunks().0.as_chunks().0.as_chunks().0
}

/// Views a slice of numbers as mutable cells.
pub fn cells_of_mut(values: &mut [f64]) -> &mut [Cell] {
    values.as_chunks_mut().0.as_chunks_mut().0.as_chunks_mut().0
}

/// Starts to fetch some vectors. The processor does not foresee the strides of a Fourier array.
#[inline(always)]
pub fn fetch(vectors: &[Lanes]) {
    vectors.iter().for_each(|lanes| fetch_ahead(lanes, 0));
}
