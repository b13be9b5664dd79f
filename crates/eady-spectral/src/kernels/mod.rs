//! The tuned loops. Their vectors run across eight rows, so every stage is plain arithmetic on whole vectors.
//!
//! A *block* is eight rows of the northern hemisphere, counted from the pole. A *strip* is two *halves* of
//! eight rows that share one complex Fourier transform: on the globe a block and its mirror image, and in a
//! hemisphere two blocks.

#![allow(
    clippy::needless_range_loop,
    reason = "loops of fixed length over several arrays must unroll"
)]

pub mod fft;
pub mod layout;
pub mod legendre;
pub mod recurrence;
pub mod resampling;
pub mod rings;
mod table;
pub mod transposition;
pub mod waves;

use eady_compute::Lanes;

/// One longitude of a strip: the values in each half.
pub type Point = [Lanes; 2];

/// Views a slice of numbers as points.
pub fn points_of(values: &mut [f64]) -> &mut [Point] {
    values.as_chunks_mut().0.as_chunks_mut().0
}
