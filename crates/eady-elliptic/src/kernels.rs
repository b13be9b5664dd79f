//! The inner loops, compiled for the vector instructions that the processor has. None fuses or reorders arithmetic,
//! so all give the same bits everywhere.

use eady_compute::avx2_kernels;

use crate::layout::Scalar;

/// The couplings of a row to one of its neighbours, and the values of that neighbour.
pub(crate) type Term<'a, T> = (&'a [T], &'a [T]);

avx2_kernels!(
    /// `out = formula(out, a)`.
    pub(crate) fn update<T: Copy, A: Copy>(out: &mut [T], a: &[A], formula: impl Fn(T, A) -> T) {
        let a = &a[..out.len()];
        for (out, &a) in out.iter_mut().zip(a) {
            *out = formula(*out, a);
        }
    }

    /// `(first, second) = formula(first, second, a)`. Memory delivers three rows at once faster than one after another.
    pub(crate) fn update_both<T: Copy, U: Copy, A: Copy>(
        first: &mut [T],
        second: &mut [U],
        a: &[A],
        formula: impl Fn(T, U, A) -> (T, U),
    ) {
        for ((first, second), &a) in first.iter_mut().zip(second).zip(a) {
            (*first, *second) = formula(*first, *second, a);
        }
    }

    /// `out = formula(out, [a, b, ...])`.
    pub(crate) fn combine<T: Scalar, const K: usize>(
        out: &mut [T],
        inputs: [&[T]; K],
        formula: impl Fn(T, [T; K]) -> T,
    ) {
        let mut inputs = inputs;
        inputs.iter_mut().for_each(|input| *input = &input[..out.len()]);
        for i in 0..out.len() {
            let mut values = [T::zero(); K];
            for n in 0..K {
                values[n] = inputs[n][i];
            }
            out[i] = formula(out[i], values);
        }
    }

    pub(crate) fn dot<T: Scalar>(a: &[T], b: &[T]) -> f64 {
        const LANES: usize = 16;
        let ((a, a_rest), (b, b_rest)) =
            (a.as_chunks::<LANES>(), b[..a.len()].as_chunks::<LANES>());
        let mut sums = [0.0; LANES];
        for (a, b) in a.iter().zip(b) {
            for lane in 0..LANES {
                sums[lane] += a[lane].widen() * b[lane].widen();
            }
        }
        sums.iter().sum::<f64>()
            + a_rest.iter().zip(b_rest).map(|(a, b)| a.widen() * b.widen()).sum::<f64>()
    }

    /// `out = rhs − sink u + Σ coupling (neighbour − u)`. Differences keep weak couplings from being lost beside strong ones.
    pub(crate) fn balance<T: Scalar, const K: usize>(
        out: &mut [T],
        rows: [&[T]; 3],
        terms: [Term<'_, T>; K],
    ) {
        let len = out.len();
        let mut terms = terms;
        let u = &rows[0][..len];
        let rhs = &rows[1][..len];
        let sinks = &rows[2][..len];
        terms.iter_mut().for_each(|term| *term = (&term.0[..len], &term.1[..len]));
        for i in 0..len {
            let mut sum = rhs[i] - sinks[i] * u[i];
            for (couplings, neighbours) in &terms {
                sum += couplings[i] * (neighbours[i] - u[i]);
            }
            out[i] = sum;
        }
    }

    /// Jacobi's step: `out = (1 − weight) u + weight × inverse × (rhs + Σ coupling × neighbour)`.
    pub(crate) fn jacobi<T: Scalar, const K: usize>(
        out: &mut [T],
        weight: T,
        rows: [&[T]; 3],
        terms: [Term<'_, T>; K],
    ) {
        let len = out.len();
        let mut terms = terms;
        let u = &rows[0][..len];
        let rhs = &rows[1][..len];
        let inverses = &rows[2][..len];
        terms.iter_mut().for_each(|term| *term = (&term.0[..len], &term.1[..len]));
        for i in 0..len {
            let mut sum = rhs[i];
            for (couplings, neighbours) in &terms {
                sum += couplings[i] * neighbours[i];
            }
            out[i] = u[i] + weight * (inverses[i] * sum - u[i]);
        }
    }

    /// Each pair of fine values gives its first, and the fraction `weight` of its second, to `coarse`. The rest goes to
    /// `carry`.
    pub(crate) fn gather_pairs<T: Scalar>(
        coarse: &mut [T],
        carry: &mut [T],
        pairs: &[[T; 2]],
        weights: &[T],
    ) {
        for (((coarse, carry), [kept, between]), &weight) in
            coarse.iter_mut().zip(carry).zip(pairs).zip(weights)
        {
            (*coarse, *carry) = (*kept + weight * *between, *between - weight * *between);
        }
    }

    /// The transpose of [`gather_pairs`]. `coarse` reaches one beyond the last pair.
    pub(crate) fn spread_pairs<T: Scalar>(pairs: &mut [[T; 2]], coarse: &[T], weights: &[T]) {
        for (((pair, &left), &right), &weight) in
            pairs.iter_mut().zip(coarse).zip(&coarse[1..]).zip(weights)
        {
            *pair = [left, right + weight * (left - right)];
        }
    }
);
