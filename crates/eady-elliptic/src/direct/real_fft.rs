//! Fourier transforms of many real rows.
//!
//! A row of even length `2M` is read as `M` complex numbers `zₙ = x₂ₙ + i x₂ₙ₊₁`. With their transform `Z` and `w = exp(−iπ/M)`,
//!
//! ```math
//! 2 X_k = S + T, \qquad 2 X_{M−k}^* = S − T, \qquad S = Z_k + Z_{M−k}^*, \qquad T = −i w^k (Z_k − Z_{M−k}^*)
//! ```
//!
//! Cooley, Lewis and Welch (1970), J. Sound Vib. 12, 315–337. The solver treats real and imaginary parts alike, so each is stored in
//! the order that suits vector instructions. That makes short rows twice as fast as in a general library.

use std::f64::consts::PI;
use std::fmt;
use std::sync::Arc;

use bytemuck::{cast_slice, cast_slice_mut};
use eady_compute::avx2_kernels;
use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

/// The complex numbers that are transformed in one call. They stay in the first-level cache.
const BATCH: usize = 512;
/// A transformed row is padded to a multiple of this, so that loops across it have no remainder.
const VECTOR: usize = 4;

#[derive(Clone)]
pub(super) struct RealFft {
    len: usize,
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    /// The real and the imaginary parts of `−i wᵏ`, for `k` from 1 to `M/2`.
    twiddles: [Vec<f64>; 2],
}

impl fmt::Debug for RealFft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RealFft({} points)", self.len)
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Buffers {
    rows: Vec<Complex64>,
    scratch: Vec<Complex64>,
    /// One real row, if its length is odd.
    odd: Vec<f64>,
}

impl RealFft {
    pub fn new(len: usize) -> Self {
        let complex_len = if len.is_multiple_of(2) { len / 2 } else { len };
        let twiddle = |k: usize| Complex64::cis(-PI * (k as f64 / complex_len as f64 + 0.5));
        let twiddles = || (1..=complex_len / 2).map(twiddle);
        let mut planner = FftPlanner::new();
        Self {
            len,
            forward: planner.plan_fft_forward(complex_len),
            inverse: planner.plan_fft_inverse(complex_len),
            twiddles: [twiddles().map(|w| w.re).collect(), twiddles().map(|w| w.im).collect()],
        }
    }

    fn is_even(&self) -> bool {
        self.len.is_multiple_of(2)
    }

    /// The lanes that hold waves. If the length is even, they are four runs for `X_k` and `X_{M−k}`, and then `X_0` and `X_M`. If
    /// it is odd, they are `X_0`, `X_1` and so on.
    fn used_lanes(&self) -> usize {
        if self.is_even() { 4 * (self.len / 4) + 2 } else { self.len + 1 }
    }

    /// The numbers in a transformed row.
    pub fn lanes(&self) -> usize {
        self.used_lanes().next_multiple_of(VECTOR)
    }

    /// The wavenumber whose real or imaginary part is in `lane`. Padding counts as the shortest wave.
    pub fn wavenumber(&self, lane: usize) -> usize {
        let run = self.len / 4;
        match lane {
            _ if !self.is_even() => (lane / 2).min(self.len / 2),
            _ if lane < 2 * run => 1 + lane % run,
            _ if lane < 4 * run => self.len / 2 - 1 - lane % run,
            _ if lane == 4 * run => 0,
            _ => self.len / 2,
        }
    }

    /// Sizes the buffers, and returns the number of rows in a batch.
    fn prepare(&self, buffers: &mut Buffers) -> usize {
        let batch = (BATCH / self.forward.len()).max(1);
        let scratch =
            self.forward.get_inplace_scratch_len().max(self.inverse.get_inplace_scratch_len());
        buffers.rows.resize(batch * self.forward.len(), Complex64::ZERO);
        buffers.scratch.resize(scratch, Complex64::ZERO);
        buffers.odd.resize(if self.is_even() { 0 } else { self.len }, 0.0);
        batch
    }

    /// Fills `spectra` with the transforms of the rows that `write(index, row)` supplies.
    pub fn analyse(
        &self,
        spectra: &mut [f64],
        buffers: &mut Buffers,
        write: &dyn Fn(usize, &mut [f64]),
    ) {
        let batch = self.prepare(buffers);
        let Buffers { rows, scratch, odd } = buffers;
        let lanes = self.lanes();
        let len = self.forward.len();
        for (first, spectra) in (0..).step_by(batch).zip(spectra.chunks_mut(batch * lanes)) {
            let rows = &mut rows[..spectra.len() / lanes * len];
            for (index, row) in (first..).zip(rows.chunks_exact_mut(len)) {
                if self.is_even() {
                    write(index, cast_slice_mut(row));
                } else {
                    write(index, odd);
                    row.iter_mut().zip(&*odd).for_each(|(z, x)| *z = x.into());
                }
            }
            self.forward.process_with_scratch(rows, scratch);
            for (row, spectrum) in rows.chunks_exact(len).zip(spectra.chunks_exact_mut(lanes)) {
                let (waves, padding) = spectrum.split_at_mut(self.used_lanes());
                padding.iter_mut().take(VECTOR).for_each(|value| *value = 0.0);
                if self.is_even() {
                    self.separate(row, waves);
                } else {
                    waves.copy_from_slice(cast_slice(&row[..len.div_ceil(2)]));
                }
            }
        }
    }

    /// Undoes [`analyse`](Self::analyse), and hands each row to `take(index, row)`.
    pub fn synthesize(
        &self,
        spectra: &[f64],
        buffers: &mut Buffers,
        take: &mut dyn FnMut(usize, &[f64]),
    ) {
        let batch = self.prepare(buffers);
        let Buffers { rows, scratch, odd } = buffers;
        let lanes = self.lanes();
        let len = self.forward.len();
        for (first, spectra) in (0..).step_by(batch).zip(spectra.chunks(batch * lanes)) {
            let rows = &mut rows[..spectra.len() / lanes * len];
            for (row, spectrum) in rows.chunks_exact_mut(len).zip(spectra.chunks_exact(lanes)) {
                if self.is_even() {
                    self.join(spectrum, row);
                    continue;
                }
                let waves: &[Complex64] = cast_slice(&spectrum[..self.used_lanes()]);
                for (k, wave) in waves.iter().enumerate() {
                    row[if k == 0 { 0 } else { len - k }] = wave.conj() / len as f64;
                    row[k] = wave / len as f64;
                }
            }
            self.inverse.process_with_scratch(rows, scratch);
            for (index, row) in (first..).zip(rows.chunks_exact(len)) {
                if self.is_even() {
                    take(index, cast_slice(row));
                } else {
                    odd.iter_mut().zip(row).for_each(|(x, z)| *x = z.re);
                    take(index, odd);
                }
            }
        }
    }

    /// Writes `2 X` from `Z`.
    fn separate(&self, z: &[Complex64], waves: &mut [f64]) {
        let run = self.len / 4;
        let (long, rest) = waves.split_at_mut(2 * run);
        let (short, ends) = rest.split_at_mut(2 * run);
        let (long_re, long_im) = long.split_at_mut(run);
        let (short_re, short_im) = short.split_at_mut(run);
        separate_runs(long_re, long_im, short_re, short_im, z, &self.twiddles);
        ends[0] = 2.0 * (z[0].re + z[0].im);
        ends[1] = 2.0 * (z[0].re - z[0].im);
    }

    /// Writes `Z/M` from `2 X`.
    fn join(&self, waves: &[f64], z: &mut [Complex64]) {
        let run = self.len / 4;
        let scale = 0.25 / z.len() as f64;
        let [mean, shortest] = [waves[4 * run], waves[4 * run + 1]];
        z[0] = scale * Complex64::new(mean + shortest, mean - shortest);
        join_runs(z, waves, &self.twiddles, scale);
    }
}

avx2_kernels!(
    /// The long waves are `S + T`, and the short ones `S − T`.
    fn separate_runs(
        long_re: &mut [f64],
        long_im: &mut [f64],
        short_re: &mut [f64],
        short_im: &mut [f64],
        z: &[Complex64],
        twiddles: &[Vec<f64>; 2],
    ) {
        let run = long_re.len();
        let [long_im, short_re, short_im] =
            [&mut long_im[..run], &mut short_re[..run], &mut short_im[..run]];
        let [w_re, w_im] = [&twiddles[0][..run], &twiddles[1][..run]];
        let [low, high] = [&z[1..][..run], &z[z.len() - run..][..run]];
        for n in 0..run {
            let mirror = high[run - 1 - n].conj();
            let s = low[n] + mirror;
            let t = Complex64::new(w_re[n], w_im[n]) * (low[n] - mirror);
            (long_re[n], long_im[n]) = (s.re + t.re, s.im + t.im);
            (short_re[n], short_im[n]) = (s.re - t.re, s.im - t.im);
        }
    }

    /// Each half of `z` has its own loop, since the two share their middle.
    fn join_runs(z: &mut [Complex64], waves: &[f64], twiddles: &[Vec<f64>; 2], scale: f64) {
        let run = twiddles[0].len();
        let [w_re, w_im] = [&twiddles[0][..run], &twiddles[1][..run]];
        let [long_re, long_im] = [&waves[..run], &waves[run..][..run]];
        let [short_re, short_im] = [&waves[2 * run..][..run], &waves[3 * run..][..run]];
        let parts = [long_re, long_im, short_re, short_im, w_re, w_im];
        let first = z.len() - run;
        let high = &mut z[first..][..run];
        for n in 0..run {
            let (sum, difference) = sum_and_difference(parts, n);
            high[run - 1 - n] = scale * (sum - difference).conj();
        }
        for (n, low) in (0..run).zip(&mut z[1..][..run]) {
            let (sum, difference) = sum_and_difference(parts, n);
            *low = scale * (sum + difference);
        }
    }
);

/// Returns `2 S` and `2 T/(−i wᵏ)` for `k = n + 1`.
#[inline(always)]
fn sum_and_difference(
    [long_re, long_im, short_re, short_im, w_re, w_im]: [&[f64]; 6],
    n: usize,
) -> (Complex64, Complex64) {
    let long = Complex64::new(long_re[n], long_im[n]);
    let short = Complex64::new(short_re[n], short_im[n]);
    (long + short, Complex64::new(w_re[n], -w_im[n]) * (long - short))
}
