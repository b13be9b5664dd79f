//! Many tridiagonal systems at once, open or closed into rings.
//!
//! Arrays are blocks of `len` rows of `lanes` values, and each lane of each block is one system,
//! so that the elimination is vectorized across lanes.

use std::ops::Range;

/// Factors of `link_before (x − x_before) + link_after (x − x_after) + excess x = r`.
#[derive(Debug, Clone)]
pub(crate) struct Lines {
    len: usize,
    lanes: usize,
    /// The unknowns of a line. Those outside are zero.
    free: Range<usize>,
    /// From each point to the next.
    links: Vec<f64>,
    /// Zero where a singular line leaves its last value open.
    inverse_pivots: Vec<f64>,
    /// In a ring, how each point follows the last one, which is eliminated separately.
    spikes: Option<Vec<f64>>,
}

impl Lines {
    /// `links` and `excess` are laid out like the unknowns. In a ring the last link leads to the
    /// first point.
    pub fn factor(
        len: usize,
        lanes: usize,
        free: Range<usize>,
        ring: bool,
        links: Vec<f64>,
        excess: &[f64],
    ) -> Self {
        let ring = ring && len > 1;
        let open = if ring { 0..len - 1 } else { free.clone() };
        let inverse = |pivot: f64| if pivot > 0.0 { pivot.recip() } else { 0.0 };
        let mut inverse_pivots = vec![0.0; links.len()];
        for start in (0..links.len()).step_by(len * lanes).flat_map(|block| block..block + lanes) {
            // Carrying the part of each pivot beyond its onward link avoids all subtraction, so
            // a singular line ends in an exact zero.
            let mut carried =
                if len > 1 { links[start + (open.start + len - 1) % len * lanes] } else { 0.0 };
            for point in open.clone().map(|n| start + n * lanes) {
                let (beyond, link) =
                    (excess[point] + carried, if len > 1 { links[point] } else { 0.0 });
                inverse_pivots[point] = inverse(beyond + link);
                carried = link * beyond * inverse_pivots[point];
            }
        }
        let mut lines = Self { len, lanes, free, links, inverse_pivots, spikes: None };
        if ring {
            // With the last value at 1, the others are 1 − T⁻¹ excess.
            let mut shortfall = excess.to_vec();
            for (block, values) in shortfall.chunks_mut(len * lanes).enumerate() {
                lines.eliminate(block, open.clone(), lanes, values);
                for first in 0..lanes {
                    let (last, origin) = (first + (len - 1) * lanes, block * len * lanes);
                    let links = &lines.links[origin..];
                    let pivot = excess[origin + last]
                        + links[last - lanes] * values[last - lanes]
                        + links[last] * values[first];
                    lines.inverse_pivots[origin + last] = inverse(pivot);
                }
            }
            lines.spikes = Some(shortfall.iter().map(|value| 1.0 - value).collect());
        }
        lines
    }

    pub fn block_len(&self) -> usize {
        self.len * self.lanes
    }

    /// Replaces the right sides of one block by the solutions.
    #[inline(always)]
    pub fn solve(&self, block: usize, values: &mut [f64]) {
        // A constant lane count of one lets the compiler drop the inner loops.
        if self.lanes == 1 {
            self.solve_lanes(block, 1, values)
        } else {
            self.solve_lanes(block, self.lanes, values)
        }
    }

    #[inline(always)]
    fn solve_lanes(&self, block: usize, lanes: usize, values: &mut [f64]) {
        let Some(spikes) = &self.spikes else {
            values[..self.free.start * lanes].fill(0.0);
            values[self.free.end * lanes..].fill(0.0);
            return self.eliminate(block, self.free.clone(), lanes, values);
        };
        let (origin, end) = (block * self.block_len(), (self.len - 1) * lanes);
        self.eliminate(block, 0..self.len - 1, lanes, values);
        let (open, last) = values.split_at_mut(end);
        let (links, inverse_pivots) = (&self.links[origin..], &self.inverse_pivots[origin + end..]);
        for (lane, last) in last.iter_mut().enumerate() {
            let inflow = links[end - lanes + lane] * open[end - lanes + lane]
                + links[end + lane] * open[lane];
            *last = (*last + inflow) * inverse_pivots[lane];
        }
        for (row, spikes) in open.chunks_exact_mut(lanes).zip(spikes[origin..].chunks_exact(lanes))
        {
            row.iter_mut()
                .zip(spikes)
                .zip(&*last)
                .for_each(|((value, spike), last)| *value += spike * last);
        }
    }

    /// The Thomas algorithm on the points `open`, with zero beyond them.
    #[inline(always)]
    fn eliminate(&self, block: usize, open: Range<usize>, lanes: usize, values: &mut [f64]) {
        let (origin, span) = (block * self.block_len(), open.start * lanes..open.end * lanes);
        let links = &self.links[origin..][span.clone()];
        let inverse_pivots = &self.inverse_pivots[origin..][span.clone()];
        let values = &mut values[span];
        for start in (0..values.len() - lanes).step_by(lanes) {
            let (this, next) = values[start..start + 2 * lanes].split_at_mut(lanes);
            for (((next, this), link), inverse) in
                next.iter_mut().zip(this).zip(&links[start..]).zip(&inverse_pivots[start..])
            {
                *next += (link * inverse) * *this;
            }
        }
        let last = values.len() - lanes;
        values[last..]
            .iter_mut()
            .zip(&inverse_pivots[last..])
            .for_each(|(value, inverse)| *value *= inverse);
        for start in (0..last / lanes).rev().map(|n| n * lanes) {
            let (this, next) = values[start..start + 2 * lanes].split_at_mut(lanes);
            for (((this, next), link), inverse) in
                this.iter_mut().zip(next).zip(&links[start..]).zip(&inverse_pivots[start..])
            {
                *this = *this * inverse + (link * inverse) * *next;
            }
        }
    }
}
