//! Many tridiagonal systems at once, open or closed into rings.
//!
//! Arrays are blocks of `len` rows of `lanes` values, and each lane of each block is one system, so that the
//! elimination is vectorized across lanes.

use eady_compute::avx2_kernels;

use crate::kernels::combine;
use crate::layout::Scalar;

/// `back (x − x_before) + on (x − x_after) + excess x = r`. The couplings are stored with the step after each point: in
/// a ring the last leads to the first point, and otherwise it is zero.
pub(crate) struct System<'a> {
    pub len: usize,
    pub lanes: usize,
    pub is_ring: bool,
    pub on: &'a [f64],
    /// The couplings to the point before. If they are not given, they equal `on`.
    pub back: Option<&'a [f64]>,
    pub excess: &'a [f64],
}

/// The factors of a [`System`].
#[derive(Debug, Clone)]
pub(crate) struct Lines<T> {
    len: usize,
    lanes: usize,
    /// Zero where a singular line leaves its last value open, and so for a point with no couplings.
    inverse_pivots: Vec<T>,
    /// `on` and `back` over the pivot.
    upper: Vec<T>,
    lower: Option<Vec<T>>,
    /// If all systems have the same symmetric couplings, these are they, and `upper` is empty.
    common_couplings: Option<Vec<T>>,
    ring: Option<Ring<T>>,
}

/// The last point of a ring is eliminated separately.
#[derive(Debug, Clone)]
struct Ring<T> {
    /// How each other point follows it.
    spikes: Vec<T>,
    /// For each system, the couplings of the last point to the point before it and to the first point.
    couplings: Vec<[T; 2]>,
}

impl<T: Scalar> Lines<T> {
    /// The factors of the system times `scale`.
    pub fn factor(system: &System<'_>, scale: f64) -> Self {
        let exact = Lines::<f64>::exactly(system);
        let convert = |values: Vec<f64>, scale: f64| {
            values.into_iter().map(|value| T::of(scale * value)).collect()
        };
        Self {
            len: exact.len,
            lanes: exact.lanes,
            inverse_pivots: convert(exact.inverse_pivots, scale.recip()),
            upper: convert(exact.upper, 1.0),
            lower: exact.lower.map(|lower| convert(lower, 1.0)),
            common_couplings: None,
            ring: exact.ring.map(|Ring { spikes, couplings }| Ring {
                spikes: convert(spikes, 1.0),
                couplings: couplings
                    .into_iter()
                    .map(|pair| pair.map(|value| T::of(scale * value)))
                    .collect(),
            }),
        }
    }

    /// Declares that every system has these couplings on both sides of each step. A solve then reads half as much.
    pub fn with_common_couplings(self, couplings: Vec<T>) -> Self {
        Self { upper: Vec::new(), common_couplings: Some(couplings), ..self }
    }

    pub fn block_len(&self) -> usize {
        self.len * self.lanes
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.inverse_pivots[..])
            * (2 + usize::from(self.lower.is_some()) + usize::from(self.ring.is_some()))
    }

    /// Replaces the right sides of one block by the solutions.
    pub fn solve(&self, block: usize, values: &mut [T]) {
        let Some(ring) = &self.ring else { return self.eliminate(block, values) };
        let lanes = self.lanes;
        let origin = block * self.block_len();
        let (open, last) = values.split_at_mut(self.block_len() - lanes);
        self.eliminate(block, open);
        for (lane, (last, [back, on])) in
            last.iter_mut().zip(&ring.couplings[block * lanes..]).enumerate()
        {
            let inflow = *back * open[open.len() - lanes + lane] + *on * open[lane];
            *last = (*last + inflow) * self.inverse_pivots[origin + open.len() + lane];
        }
        if let [last] = *last {
            return combine(open, [&ring.spikes[origin..]], |value, [spike]| value + spike * last);
        }
        for (row, spikes) in
            open.chunks_exact_mut(lanes).zip(ring.spikes[origin..].chunks_exact(lanes))
        {
            combine(row, [spikes, last], |value, [spike, last]| value + spike * last);
        }
    }

    /// The Thomas algorithm on the first rows of a block, with zero beyond them.
    fn eliminate(&self, block: usize, values: &mut [T]) {
        let lanes = self.lanes;
        let origin = block * self.block_len();
        if let Some(couplings) = &self.common_couplings {
            return eliminate_alike(values, lanes, couplings, &self.inverse_pivots[origin..]);
        }
        let [lower, inverse, upper] =
            [self.lower.as_ref().unwrap_or(&self.upper), &self.inverse_pivots, &self.upper]
                .map(|factors| &factors[origin..][..values.len()]);
        if lanes == 1 {
            return eliminate_one(values, lower, inverse, upper);
        }
        eliminate_across(values, lanes, lower, inverse, upper);
    }
}

avx2_kernels!(
    /// Rows are short, so the whole block is one kernel.
    fn eliminate_across<T: Scalar>(
        values: &mut [T],
        lanes: usize,
        lower: &[T],
        inverse: &[T],
        upper: &[T],
    ) {
        let last = values.len() - lanes;
        for start in (0..last).step_by(lanes) {
            let (this, next) = values[start..][..2 * lanes].split_at_mut(lanes);
            update_row(next, this, &lower[start..], |next, this, lower| next + lower * this);
        }
        for (value, &inverse) in values[last..].iter_mut().zip(&inverse[last..]) {
            *value *= inverse;
        }
        for start in (0..last).step_by(lanes).rev() {
            let (this, next) = values[start..][..2 * lanes].split_at_mut(lanes);
            substitute(this, next, &inverse[start..], &upper[start..]);
        }
    }

    fn eliminate_alike<T: Scalar>(values: &mut [T], lanes: usize, couplings: &[T], inverse: &[T]) {
        let last = values.len() - lanes;
        let steps = || (0..last).step_by(lanes).zip(&couplings[..last / lanes]);
        for (start, &coupling) in steps() {
            let (this, next) = values[start..][..2 * lanes].split_at_mut(lanes);
            update_row(next, this, &inverse[start..], |next, this, inverse| {
                next + coupling * inverse * this
            });
        }
        for (value, &inverse) in values[last..].iter_mut().zip(&inverse[last..]) {
            *value *= inverse;
        }
        for (start, &coupling) in steps().rev() {
            let (this, next) = values[start..][..2 * lanes].split_at_mut(lanes);
            update_row(this, next, &inverse[start..], |this, next, inverse| {
                (this + coupling * next) * inverse
            });
        }
    }
);

#[inline(always)]
fn update_row<T: Scalar>(
    row: &mut [T],
    other: &[T],
    factors: &[T],
    formula: impl Fn(T, T, T) -> T,
) {
    for ((value, &other), &factor) in row.iter_mut().zip(other).zip(factors) {
        *value = formula(*value, other, factor);
    }
}

#[inline(always)]
fn substitute<T: Scalar>(this: &mut [T], next: &[T], inverse: &[T], upper: &[T]) {
    for (((this, &next), &inverse), &upper) in this.iter_mut().zip(next).zip(inverse).zip(upper) {
        *this = *this * inverse + upper * next;
    }
}

/// Takes two points at a time, which halves the chain of operations that wait for each other.
fn eliminate_one<T: Scalar>(values: &mut [T], lower: &[T], inverse: &[T], upper: &[T]) {
    let mut carry = values[0];
    let (pairs, rest) = values[1..].as_chunks_mut::<2>();
    for (pair, &[a, b]) in pairs.iter_mut().zip(lower.as_chunks::<2>().0) {
        *pair = [pair[0] + a * carry, (pair[1] + b * pair[0]) + (a * b) * carry];
        carry = pair[1];
    }
    rest.iter_mut().for_each(|last| *last += lower[2 * pairs.len()] * carry);

    combine(values, [inverse], |value, [inverse]| value * inverse);
    let (rest, pairs) = values.as_rchunks_mut::<2>();
    carry = T::zero();
    for (pair, &[a, b]) in pairs.iter_mut().zip(upper.as_rchunks::<2>().1).rev() {
        *pair = [(pair[0] + a * pair[1]) + (a * b) * carry, pair[1] + b * carry];
        carry = pair[0];
    }
    rest.iter_mut().for_each(|first| *first += upper[0] * carry);
}

impl Lines<f64> {
    fn exactly(&System { len, lanes, is_ring, on, back, excess }: &System<'_>) -> Self {
        let is_ring = is_ring && len > 1;
        let block_len = len * lanes;
        let backs = back.unwrap_or(on);
        let end = block_len - lanes;
        let open = if is_ring { block_len - lanes } else { block_len };
        let inverse = |pivot: f64| if pivot > 0.0 { pivot.recip() } else { 0.0 };
        let mut inverse_pivots = vec![0.0; on.len()];
        for origin in (0..on.len()).step_by(block_len) {
            // Carrying the part of each pivot beyond its onward coupling avoids all subtraction, so a singular line
            // ends in an exact zero.
            let mut carried = backs[origin + end..][..lanes].to_vec();
            for start in (origin..origin + open).step_by(lanes) {
                for (point, carried) in (start..).zip(&mut carried) {
                    let beyond = excess[point] + *carried;
                    inverse_pivots[point] = inverse(beyond + on[point]);
                    *carried = backs[point] * (beyond * inverse_pivots[point]);
                }
            }
        }
        let over_pivots =
            |couplings: &[f64]| couplings.iter().zip(&inverse_pivots).map(|(a, b)| a * b).collect();
        let upper = over_pivots(on);
        let lower = back.map(over_pivots);
        let mut lines =
            Self { len, lanes, inverse_pivots, upper, lower, common_couplings: None, ring: None };
        if is_ring {
            // With the last value at 1, the others fall short of that by T⁻¹ excess.
            let mut shortfall = excess.to_vec();
            let mut couplings = Vec::new();
            for (block, values) in shortfall.chunks_mut(block_len).enumerate() {
                lines.eliminate(block, &mut values[..end]);
                for lane in 0..lanes {
                    let last = block * block_len + end + lane;
                    let pair = [backs[last - lanes], on[last]];
                    lines.inverse_pivots[last] = inverse(
                        excess[last]
                            + pair[0] * values[end - lanes + lane]
                            + pair[1] * values[lane],
                    );
                    couplings.push(pair);
                }
            }
            shortfall.iter_mut().for_each(|value| *value = 1.0 - *value);
            lines.ring = Some(Ring { spikes: shortfall, couplings });
        }
        lines
    }
}
