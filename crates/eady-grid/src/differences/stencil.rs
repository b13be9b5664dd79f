//! Weights of difference formulas at any spacing.

use crate::{Axis, Real};

/// A derivative at one point: `Σ weight × (value at index − value at the point)`.
///
/// Differencing first keeps a large mean out of single-precision sums, gives exactly zero for a
/// constant, and makes the result missing wherever the point itself is.
#[derive(Debug, Clone, Default)]
pub(crate) struct Stencil {
    pub taps: Vec<(usize, f64)>,
}

/// The functions for which a formula is exact.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Basis {
    Polynomial,
    /// The longest waves round a circle, for an axis in radians and an odd number of points.
    Waves,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Derivative {
    First,
    Second,
}

impl Stencil {
    /// The formula at `point` from the `width` nearest points, one-sided near a wall.
    pub fn on(
        axis: &Axis,
        point: usize,
        width: usize,
        derivative: Derivative,
        basis: Basis,
    ) -> Self {
        let count = axis.len();
        let reach = width / 2;
        let neighbours: Vec<(usize, f64)> = if axis.is_periodic() {
            let others = (0..width).filter(|&k| k != reach);
            others
                .map(|k| {
                    ((point + count + k - reach) % count, axis.step(0) * (k as f64 - reach as f64))
                })
                .collect()
        } else {
            let first = point.saturating_sub(reach).min(count - width);
            let offset = |index: usize| match axis.spacing() {
                Some(step) => step * (index as f64 - point as f64),
                None => axis.points()[index] - axis.points()[point],
            };
            (first..first + width)
                .filter(|&index| index != point)
                .map(|index| (index, offset(index)))
                .collect()
        };
        Self::through(&neighbours, derivative, basis)
    }

    /// Differentiates the curve through the point itself and `neighbours`, given with their offsets.
    ///
    /// The Lagrange function of neighbour `j` is `s(x)/s(x_j) Π s(x − x_m)/s(x_j − x_m)`, with
    /// `s(d) = d` for polynomials and `2 sin(d/2)` for waves.
    pub fn through(neighbours: &[(usize, f64)], derivative: Derivative, basis: Basis) -> Self {
        let chord = |d: f64| if basis == Basis::Waves { 2.0 * (0.5 * d).sin() } else { d };
        let chord_derivative = |d: f64| if basis == Basis::Waves { (0.5 * d).cos() } else { 1.0 };
        let weight = |j: usize| {
            let own = neighbours[j].1;
            let others = || {
                neighbours
                    .iter()
                    .enumerate()
                    .filter(move |(m, _)| *m != j)
                    .map(|(_, other)| other.1)
            };
            let first_derivative =
                others().map(|other| chord(-other) / chord(own - other)).product::<f64>()
                    / chord(own);
            match derivative {
                Derivative::First => first_derivative,
                Derivative::Second => {
                    2.0 * first_derivative
                        * others().map(|other| chord_derivative(other) / chord(-other)).sum::<f64>()
                }
            }
        };
        Self { taps: (0..neighbours.len()).map(|j| (neighbours[j].0, weight(j))).collect() }
    }

    /// `self + factor × other`.
    pub fn plus(mut self, factor: f64, other: &Self) -> Self {
        for &(index, weight) in &other.taps {
            match self.taps.iter_mut().find(|tap| tap.0 == index) {
                Some(tap) => tap.1 += factor * weight,
                None => self.taps.push((index, factor * weight)),
            }
        }
        self
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self::default().plus(factor, self)
    }

    /// The derivative at `point` of the values `at(index)`.
    #[inline(always)]
    pub fn apply<T: Real>(&self, point: usize, at: impl Fn(usize) -> T) -> T {
        let centre = at(point);
        self.taps
            .iter()
            .fold(T::zero(), |sum, &(index, weight)| sum + T::of(weight) * (at(index) - centre))
    }

    /// The derivative across rows: `row(index)` is a run of values as long as `out`.
    #[inline(always)]
    pub fn apply_across<'a, T: Real>(
        &self,
        point: usize,
        row: impl Fn(usize) -> &'a [T],
        out: &mut [T],
    ) {
        let tap = |&(index, weight): &(usize, f64)| (row(index), T::of(weight));
        let centre = row(point);
        match self.taps.as_slice() {
            [a, b] => weighted_differences([tap(a), tap(b)], centre, out),
            [a, b, c, d] => weighted_differences([tap(a), tap(b), tap(c), tap(d)], centre, out),
            _ => out
                .iter_mut()
                .enumerate()
                .for_each(|(i, out)| *out = self.apply(point, |index| row(index)[i])),
        }
    }
}

/// `out = Σ weight × (values − centre)`, summed in the order of [`Stencil::apply`].
#[inline(always)]
pub(super) fn weighted_differences<T: Real, const K: usize>(
    mut taps: [(&[T], T); K],
    centre: &[T],
    out: &mut [T],
) {
    let len = out.len();
    let centre = &centre[..len];
    for tap in &mut taps {
        tap.0 = &tap.0[..len];
    }
    for i in 0..len {
        let mut sum = taps[0].1 * (taps[0].0[i] - centre[i]);
        for (values, weight) in &taps[1..] {
            sum += *weight * (values[i] - centre[i]);
        }
        out[i] = sum;
    }
}
