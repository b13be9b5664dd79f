//! Derivatives along a row: one vectorized formula inside, and a table near the ends.

use std::ops::Range;

use super::stencil::{Stencil, weighted_differences};
use crate::{Axis, Real};

#[derive(Debug, Clone)]
pub(super) struct AlongRow {
    /// The columns that share one centred formula. Empty where the spacing is unequal.
    inner: Range<usize>,
    /// The weights of the centred formula, from west to east.
    weights: Vec<f64>,
    /// The formulas of the columns before `inner`, then of those after it.
    outer: Vec<Stencil>,
}

impl AlongRow {
    /// `reach` is how far the centred formula looks to each side.
    pub fn new(axis: &Axis, reach: usize, stencil_at: impl Fn(usize) -> Stencil) -> Self {
        let inner = if axis.spacing().is_some() { reach..axis.len() - reach } else { 0..0 };
        let weights = stencil_at(reach).taps.iter().map(|tap| tap.1).collect();
        let outer = (0..inner.start).chain(inner.end..axis.len()).map(stencil_at).collect();
        Self { inner, weights, outer }
    }

    /// The weights to the west and the east, if all columns but the first and the last have the same two.
    pub fn three_point_weights(&self) -> Option<[f64; 2]> {
        self.weights[..].try_into().ok().filter(|_| !self.inner.is_empty())
    }

    /// The derivative of `row` at the columns from `first` on.
    #[inline(always)]
    pub fn apply<T: Real>(&self, row: &[T], first: usize, out: &mut [T]) {
        let last = first + out.len();
        let start = self.inner.start.clamp(first, last);
        let end = self.inner.end.clamp(start, last);
        for column in first..start {
            out[column - first] = self.outer[column].apply(column, |i| row[i]);
        }
        for column in end..last {
            out[column - first] = self.outer[column - self.inner.len()].apply(column, |i| row[i]);
        }
        if start == end {
            return;
        }
        let out = &mut out[start - first..end - first];
        let tap = |from: usize, weight: f64| (&row[from..], T::of(weight));
        match *self.weights {
            [a, b] => {
                weighted_differences([tap(start - 1, a), tap(start + 1, b)], &row[start..], out)
            }
            [a, b, c, d] => {
                let taps =
                    [tap(start - 2, a), tap(start - 1, b), tap(start + 1, c), tap(start + 2, d)];
                weighted_differences(taps, &row[start..], out);
            }
            _ => unreachable!("centred formulas have three or five points"),
        }
    }
}
