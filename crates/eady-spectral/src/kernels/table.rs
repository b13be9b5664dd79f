//! Associated Legendre functions on Gaussian rows, one order at a time, by recurrence in the degree.
//!
//! They are normalized so that the mean of `P²` over the sphere is 1, and have no factor `(−1)ᵐ`.

use std::ops::Range;

use eady_compute::{LANES, Lanes, Simd, Vector};

use super::layout::{Layout, epsilon};

/// Smaller starting values would bring slow subnormal numbers. Up to the highest truncation, they never
/// grow enough to matter.
const SMALLEST_START: f64 = 1e-285;

/// Two blocks of rows.
pub type Band = [Lanes; 2];

#[derive(Debug, Clone)]
pub struct Recurrence {
    layout: Layout,
    sines: Vec<Band>,
    /// `Pₘᵐ` by order and band.
    starts: Vec<Vec<Band>>,
    /// The recurrence coefficients `[1/εₙ₊₁, εₙ/εₙ₊₁]`, by order and by degree from `m` on.
    factors: Vec<Vec<[f64; 2]>>,
}

impl Recurrence {
    /// Prepares the recurrence for the northern latitudes, in radians.
    pub fn new(layout: Layout, latitudes: &[f64]) -> Self {
        let banded = |values: &[f64]| -> Vec<Band> {
            let block = |first: usize| {
                std::array::from_fn(|lane| values.get(first + lane).copied().unwrap_or(0.0))
            };
            (0..values.len())
                .step_by(2 * LANES)
                .map(|first| [block(first), block(first + LANES)])
                .collect()
        };
        let mut sectoral = vec![1.0; latitudes.len()];
        let start = |order: usize| {
            let start = banded(&sectoral);
            let next = (2.0 * order as f64 + 3.0) / (2.0 * order as f64 + 2.0);
            for (value, latitude) in sectoral.iter_mut().zip(latitudes) {
                *value = Some(*value * next.sqrt() * latitude.cos())
                    .filter(|value| *value > SMALLEST_START)
                    .unwrap_or(0.0);
            }
            start
        };
        let factors = |m: usize| {
            let degrees = m..m + 2 * layout.run(m).len();
            degrees.map(|n| [1.0 / epsilon(n + 1, m), epsilon(n, m) / epsilon(n + 1, m)]).collect()
        };
        Self {
            layout,
            sines: banded(&latitudes.iter().map(|latitude| latitude.sin()).collect::<Vec<_>>()),
            starts: (0..=layout.truncation()).map(start).collect(),
            factors: (0..=layout.truncation()).map(factors).collect(),
        }
    }

    pub fn bands(&self) -> usize {
        self.sines.len()
    }

    /// The vectors in the table for the synthesis of an order, which are in the order `[band][parity][slot][block]`.
    pub fn synthesis_len(&self, order: usize) -> usize {
        self.bands() * 4 * self.layout.run(order).len()
    }

    /// The vectors in the table for its analysis, which run across the slots: `[band][parity][vector][row]`.
    pub fn analysis_len(&self, order: usize) -> usize {
        self.bands() * 4 * self.layout.run(order).len().next_multiple_of(LANES)
    }

    /// Fills the table for the synthesis of an order in some bands.
    #[inline(always)]
    pub fn fill_synthesis<S: Simd>(
        &self,
        s: S,
        order: usize,
        bands: Range<usize>,
        table: &mut [Lanes],
    ) {
        let slots = self.layout.run(order).len();
        for (band, table) in table
            .as_chunks_mut::<2>()
            .0
            .chunks_exact_mut(2 * slots)
            .enumerate()
            .take(bands.end)
            .skip(bands.start)
        {
            let (even, odd) = table.split_at_mut(slots);
            let mut values = Degrees::new(s, self, order, band);
            for ((even, odd), factors) in
                even.iter_mut().zip(odd).zip(self.factors[order].as_chunks::<2>().0)
            {
                for (entry, factors) in [(even, factors[0]), (odd, factors[1])] {
                    let [a, b] = values.next(s, factors);
                    *entry = [a.lanes(), b.lanes()];
                }
            }
        }
    }

    /// Fills the table for the analysis of an order in some bands. Slots beyond the run are zero.
    #[inline(always)]
    pub fn fill_analysis<S: Simd>(
        &self,
        s: S,
        order: usize,
        bands: Range<usize>,
        table: &mut [Lanes],
    ) {
        let vectors = self.layout.run(order).len().div_ceil(LANES);
        let squares = table.as_chunks_mut::<LANES>().0.as_chunks_mut::<2>().0;
        for (band, table) in
            squares.chunks_exact_mut(2 * vectors).enumerate().take(bands.end).skip(bands.start)
        {
            let mut values = Degrees::new(s, self, order, band);
            for (vector, factors) in self.factors[order].chunks(2 * LANES).enumerate() {
                // [parity][block][slot]
                let mut squares = [[[s.splat(0.0); LANES]; 2]; 2];
                for (n, factors) in factors.iter().enumerate().take(2 * LANES) {
                    [squares[n % 2][0][n / 2], squares[n % 2][1][n / 2]] = values.next(s, *factors);
                }
                for (parity, squares) in squares.iter().enumerate() {
                    for (square, entries) in
                        squares.iter().zip(&mut table[parity * vectors + vector])
                    {
                        for (entry, row) in entries.iter_mut().zip(s.transpose(*square)) {
                            *entry = row.lanes();
                        }
                    }
                }
            }
        }
    }
}

/// The recurrence on one band.
struct Degrees<V> {
    sines: [V; 2],
    current: [V; 2],
    previous: [V; 2],
}

impl<V: Vector> Degrees<V> {
    #[inline(always)]
    fn new<S: Simd<V = V>>(s: S, recurrence: &Recurrence, order: usize, band: usize) -> Self {
        let sines = &recurrence.sines[band];
        let start = &recurrence.starts[order][band];
        Self {
            sines: [s.load(&sines[0]), s.load(&sines[1])],
            current: [s.load(&start[0]), s.load(&start[1])],
            previous: [s.splat(0.0); 2],
        }
    }

    /// Gives the current degree and moves to the next.
    #[inline(always)]
    fn next<S: Simd<V = V>>(&mut self, s: S, [up, back]: [f64; 2]) -> [V; 2] {
        let given = self.current;
        for block in 0..2 {
            let behind = self.previous[block] * s.splat(-back);
            self.current[block] = (self.sines[block] * s.splat(up)).mul_add(given[block], behind);
        }
        self.previous = given;
        given
    }
}
