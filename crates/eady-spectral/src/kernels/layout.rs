//! Where the coefficients of one field lie.
//!
//! A field has one or two *parities*, the degrees with `n − m` even or odd. Each has a real and an imaginary
//! *plane*. In a plane, each order `m` has a *run* of slots for the degrees `m + parity + 2j`. Runs reach the
//! degree `T + 1`, which the components of a vector need.

use std::ops::Range;

use eady_compute::LANES;

/// The slots of a triangular truncation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Layout {
    truncation: usize,
}

impl Layout {
    /// The first slot. The one before it is a zero neighbour.
    pub const FIRST: usize = 1;

    /// Makes the layout for degrees up to `truncation`.
    pub fn new(truncation: usize) -> Self {
        Self { truncation }
    }

    /// The highest degree of a scalar.
    #[inline(always)]
    pub fn truncation(self) -> usize {
        self.truncation
    }

    /// The slots of an order, the same for both parities.
    #[inline(always)]
    pub fn run(self, order: usize) -> Range<usize> {
        // The lengths are ⌊k/2⌋ for falling k, and those up to k sum to ⌊k²/4⌋.
        let top = self.truncation + 3;
        let own = self.truncation + 3 - order;
        let start = Self::FIRST + top * top / 4 - own * own / 4;
        start..start + own / 2
    }

    /// The starts of the vectors that cover all slots.
    #[inline(always)]
    pub fn vectors(self) -> impl Iterator<Item = usize> {
        (Self::FIRST..self.run(self.truncation).end).step_by(LANES)
    }

    /// The length of a plane: room for a vector, and its neighbour, from any slot.
    #[inline(always)]
    pub fn plane(self) -> usize {
        (self.run(self.truncation).end + LANES).next_multiple_of(LANES)
    }

    /// The parity and the slot of a harmonic.
    pub fn place(self, degree: usize, order: usize) -> (usize, usize) {
        ((degree - order) % 2, self.run(order).start + (degree - order) / 2)
    }

    /// `formula(degree, order)` in the slots of one parity up to the degree `top`, and zero in the rest.
    pub fn plane_of(
        self,
        parity: usize,
        top: usize,
        formula: impl Fn(usize, usize) -> f64,
    ) -> Vec<f64> {
        let mut plane = vec![0.0; self.plane()];
        for order in 0..=self.truncation {
            for (slot, degree) in self.run(order).zip((order + parity..=top).step_by(2)) {
                plane[slot] = formula(degree, order);
            }
        }
        plane
    }
}

/// `ε = √((n² − m²)/(4n² − 1))`, with which `μ Pₙ = εₙ₊₁ Pₙ₊₁ + εₙ Pₙ₋₁`.
pub fn epsilon(degree: usize, order: usize) -> f64 {
    let n = degree as f64;
    let m = order as f64;
    ((n * n - m * m) / (4.0 * n * n - 1.0)).abs().sqrt()
}
