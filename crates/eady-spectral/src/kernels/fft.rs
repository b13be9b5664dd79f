//! Eight complex Fourier transforms at once, in place, with the wavenumbers in digit-reversed order.
//!
//! General libraries vectorize within one transform, which at these lengths is several times slower.

use std::cell::RefCell;
use std::f64::consts::{FRAC_1_SQRT_2, TAU};
use std::fmt;
use std::sync::Arc;

use eady_compute::{Isa, LANES, Simd, Vector, with_simd};
use num_complex::Complex64;

use super::Point;
use crate::fourier_series::plan_fourier;

/// Points that fill half of the first-level cache. Longer transforms go depth first.
const CACHED: usize = 128;

/// The plan for one length.
#[derive(Debug, Clone)]
pub struct Fft {
    isa: Isa,
    /// The stages, from the whole length down to the shortest blocks.
    stages: Vec<Stage>,
}

#[derive(Clone)]
struct Stage {
    radix: usize,
    /// The distance between the points of a butterfly.
    stride: usize,
    /// `exp(−2πi j k / (radix × stride))` at `k × radix + j`.
    twiddles: Vec<[f64; 2]>,
    /// The butterfly of a prime above 5.
    general: Option<Arc<dyn rustfft::Fft<f64>>>,
}

impl fmt::Debug for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Stage({} points, {} apart)", self.radix, self.stride)
    }
}

thread_local! {
    static SPARE: RefCell<Vec<Complex64>> = const { RefCell::new(Vec::new()) };
}

fn root(numerator: usize, denominator: usize) -> [f64; 2] {
    let (sin, cos) = (TAU * (numerator % denominator) as f64 / denominator as f64).sin_cos();
    [cos, -sin]
}

/// The largest radices come last, where they need no twiddles.
fn radices(len: usize) -> Vec<usize> {
    let twos = len.trailing_zeros() as usize;
    let mut radices = match (twos, twos % 3) {
        (1, _) => vec![2],
        (_, 1) => vec![4, 4],
        (_, 2) => vec![4],
        _ => Vec::new(),
    };
    let eights =
        (twos - radices.iter().map(|radix: &usize| radix.ilog2() as usize).sum::<usize>()) / 3;
    let mut rest = len >> twos;
    let mut factor = 3;
    while rest > 1 {
        if rest.is_multiple_of(factor) {
            radices.insert(0, factor);
            rest /= factor;
        } else {
            factor += 2;
        }
    }
    radices.extend(std::iter::repeat_n(8, eights));
    radices
}

impl Fft {
    /// Plans a transform of any length. It is fastest if the prime factors of the length are 2, 3 and 5.
    pub fn new(isa: Isa, len: usize) -> Self {
        let stage = |block: &mut usize, radix: usize| {
            let whole = std::mem::replace(block, *block / radix);
            let twiddles = (0..whole).map(|n| root(n / radix * (n % radix), whole)).collect();
            let general = (radix > 5 && radix != 8).then(|| plan_fourier(radix)[0].clone());
            Some(Stage { radix, stride: *block, twiddles, general })
        };
        Self { isa, stages: radices(len).into_iter().scan(len, stage).collect() }
    }

    /// Where a wavenumber from 0 up to the length lies.
    pub fn position(&self, mut wavenumber: usize) -> usize {
        let digit = |stage: &Stage| {
            let digit = wavenumber % stage.radix;
            wavenumber /= stage.radix;
            digit * stage.stride
        };
        self.stages.iter().map(digit).sum()
    }

    /// `Zₘ = Σ zᵢ exp(−2πi m i/N)`.
    pub fn analyse(&self, points: &mut [Point]) {
        self.analyse_from(&self.stages, points);
    }

    /// `zᵢ = Σ Zₘ exp(2πi m i/N)`.
    pub fn synthesize(&self, points: &mut [Point]) {
        self.synthesize_from(&self.stages, points);
    }

    fn analyse_from(&self, stages: &[Stage], points: &mut [Point]) {
        let [stage, inner @ ..] = stages else { return };
        with_simd!(self.isa, |s| stage.pass::<_, false>(s, points));
        let block = if points.len() > CACHED {
            stage.stride * (CACHED / stage.stride).max(1)
        } else {
            points.len()
        };
        points.chunks_mut(block).for_each(|block| self.analyse_from(inner, block));
    }

    fn synthesize_from(&self, stages: &[Stage], points: &mut [Point]) {
        let [stage, inner @ ..] = stages else { return };
        let block = if points.len() > CACHED {
            stage.stride * (CACHED / stage.stride).max(1)
        } else {
            points.len()
        };
        points.chunks_mut(block).for_each(|block| self.synthesize_from(inner, block));
        with_simd!(self.isa, |s| stage.pass::<_, true>(s, points));
    }
}

#[derive(Clone, Copy)]
struct Complex<V>(V, V);

impl<V: Vector> Complex<V> {
    /// Swapping the real and the imaginary parts turns a transform into its inverse.
    #[inline(always)]
    fn load<S: Simd<V = V>, const SWAP: bool>(s: S, point: &Point) -> Self {
        Self(s.load(&point[usize::from(SWAP)]), s.load(&point[usize::from(!SWAP)]))
    }

    #[inline(always)]
    fn store<S: Simd<V = V>, const SWAP: bool>(self, s: S, point: &mut Point) {
        s.store(self.0, &mut point[usize::from(SWAP)]);
        s.store(self.1, &mut point[usize::from(!SWAP)]);
    }

    #[inline(always)]
    fn times<S: Simd<V = V>>(self, s: S, [re, im]: [f64; 2]) -> Self {
        let (re, im) = (s.splat(re), s.splat(im));
        Self(self.1.mul_taken_from(im, self.0 * re), self.0.mul_add(im, self.1 * re))
    }

    /// `self + factor × other`.
    #[inline(always)]
    fn plus(self, factor: V, other: Self) -> Self {
        Self(other.0.mul_add(factor, self.0), other.1.mul_add(factor, self.1))
    }

    /// `[self + other, self − other]`.
    #[inline(always)]
    fn pair(self, other: Self) -> [Self; 2] {
        [Self(self.0 + other.0, self.1 + other.1), Self(self.0 - other.0, self.1 - other.1)]
    }

    /// `[self − i other, self + i other]`.
    #[inline(always)]
    fn turned_pair(self, other: Self) -> [Self; 2] {
        [Self(self.0 + other.1, self.1 - other.0), Self(self.0 - other.1, self.1 + other.0)]
    }
}

#[inline(always)]
fn four<V: Vector>(a: Complex<V>, b: Complex<V>, c: Complex<V>, d: Complex<V>) -> [Complex<V>; 4] {
    let [even, even_turned] = a.pair(c);
    let [odd, odd_turned] = b.pair(d);
    let [y0, y2] = even.pair(odd);
    let [y1, y3] = even_turned.turned_pair(odd_turned);
    [y0, y1, y2, y3]
}

/// The transform of `R` points.
#[inline(always)]
fn butterfly<S: Simd, const R: usize>(s: S, x: &mut [Complex<S::V>; R]) {
    let x = &mut x[..];
    let zero = Complex(s.splat(0.0), s.splat(0.0));
    match R {
        2 => [x[0], x[1]] = x[0].pair(x[1]),
        3 => {
            let [sum, difference] = x[1].pair(x[2]);
            [x[1], x[2]] = x[0]
                .plus(s.splat(-0.5), sum)
                .turned_pair(zero.plus(s.splat(0.75f64.sqrt()), difference));
            [x[0], _] = x[0].pair(sum);
        }
        4 => [x[0], x[1], x[2], x[3]] = four(x[0], x[1], x[2], x[3]),
        5 => {
            let cos1 = s.splat(0.309_016_994_374_947_45);
            let cos2 = s.splat(-0.809_016_994_374_947_5);
            let sin1 = 0.951_056_516_295_153_5;
            let sin2 = s.splat(0.587_785_252_292_473_1);
            let [sum1, difference1] = x[1].pair(x[4]);
            let [sum2, difference2] = x[2].pair(x[3]);
            [x[1], x[4]] = (x[0].plus(cos1, sum1).plus(cos2, sum2))
                .turned_pair(zero.plus(s.splat(sin1), difference1).plus(sin2, difference2));
            [x[2], x[3]] = (x[0].plus(cos2, sum1).plus(cos1, sum2))
                .turned_pair(zero.plus(sin2, difference1).plus(s.splat(-sin1), difference2));
            [x[0], _] = x[0].pair(sum1.pair(sum2)[0]);
        }
        _ => {
            let even = four(x[0], x[2], x[4], x[6]);
            let odd = four(x[1], x[3], x[5], x[7]);
            // The eighth roots of unity, but for their factor 1/√2.
            let first = Complex(odd[1].0 + odd[1].1, odd[1].1 - odd[1].0);
            let third = Complex(odd[3].0 - odd[3].1, odd[3].0 + odd[3].1);
            let up = s.splat(FRAC_1_SQRT_2);
            let down = s.splat(-FRAC_1_SQRT_2);
            [x[0], x[4]] = even[0].pair(odd[0]);
            [x[1], x[5]] = [even[1].plus(up, first), even[1].plus(down, first)];
            [x[2], x[6]] = even[2].turned_pair(odd[2]);
            [x[3], x[7]] = [even[3].plus(down, third), even[3].plus(up, third)];
        }
    }
}

/// Repeats a statement for each point of a butterfly. The compiler does not always unroll a loop, and the points then leave the registers.
macro_rules! unrolled {
    ($index:ident < $count:ident, $body:expr) => {
        unrolled!(@ $index, $count, $body, 0 1 2 3 4 5 6 7)
    };
    (@ $index:ident, $count:ident, $body:expr, $($value:literal)*) => {
        $(if $value < $count {
            let $index = usize::min($value, $count - 1);
            $body;
        })*
    };
}

impl Stage {
    #[inline(always)]
    fn pass<S: Simd, const INVERSE: bool>(&self, s: S, points: &mut [Point]) {
        if let Some(general) = &self.general {
            return self.general_pass(&**general, INVERSE, points);
        }
        match self.radix {
            2 => self.pass_of::<S, 2, INVERSE>(s, points),
            3 => self.pass_of::<S, 3, INVERSE>(s, points),
            4 => self.pass_of::<S, 4, INVERSE>(s, points),
            5 => self.pass_of::<S, 5, INVERSE>(s, points),
            _ => self.pass_of::<S, 8, INVERSE>(s, points),
        }
    }

    #[inline(always)]
    fn pass_of<S: Simd, const R: usize, const INVERSE: bool>(&self, s: S, points: &mut [Point]) {
        if self.stride == 1 {
            for block in points.as_chunks_mut::<R>().0 {
                for part in 0..S::PARTS {
                    let s = s.narrow(part);
                    let mut x = [Complex(s.splat(0.0), s.splat(0.0)); R];
                    unrolled!(j < R, x[j] = Complex::load::<_, INVERSE>(s, &block[j]));
                    butterfly(s, &mut x);
                    unrolled!(j < R, x[j].store::<_, INVERSE>(s, &mut block[j]));
                }
            }
            return;
        }
        let twiddles = &self.twiddles.as_chunks::<R>().0[..self.stride];
        for block in points.chunks_exact_mut(R * self.stride) {
            let mut rest = block;
            let parts: [&mut [Point]; R] = std::array::from_fn(|_| {
                rest.split_off_mut(..twiddles.len()).expect("the block has R parts")
            });
            for (k, twiddles) in twiddles.iter().enumerate() {
                for part in 0..S::PARTS {
                    let s = s.narrow(part);
                    let mut x = [Complex(s.splat(0.0), s.splat(0.0)); R];
                    unrolled!(j < R, {
                        x[j] = Complex::load::<_, INVERSE>(s, &parts[j][k]);
                        if INVERSE && j > 0 {
                            x[j] = x[j].times(s, twiddles[j]);
                        }
                    });
                    butterfly(s, &mut x);
                    unrolled!(j < R, {
                        if !INVERSE && j > 0 {
                            x[j] = x[j].times(s, twiddles[j]);
                        }
                        x[j].store::<_, INVERSE>(s, &mut parts[j][k]);
                    });
                }
            }
        }
    }

    /// Hands the lanes of each butterfly to rustfft.
    fn general_pass(
        &self,
        butterfly: &dyn rustfft::Fft<f64>,
        is_inverse: bool,
        points: &mut [Point],
    ) {
        let [re, im] = if is_inverse { [1, 0] } else { [0, 1] };
        let radix = self.radix;
        SPARE.with_borrow_mut(|spare| {
            spare.resize(LANES * radix + butterfly.get_inplace_scratch_len(), Complex64::ZERO);
            let (lanes, scratch) = spare.split_at_mut(LANES * radix);
            for block in points.chunks_exact_mut(radix * self.stride) {
                for (k, twiddles) in self.twiddles.chunks_exact(radix).enumerate() {
                    let turned = |z: Complex64, j: usize, is_due: bool| {
                        if is_due { z * Complex64::new(twiddles[j][0], twiddles[j][1]) } else { z }
                    };
                    for (j, point) in block[k..].iter().step_by(self.stride).enumerate() {
                        for lane in 0..LANES {
                            let z = Complex64::new(point[re][lane], point[im][lane]);
                            lanes[lane * radix + j] = turned(z, j, is_inverse);
                        }
                    }
                    butterfly.process_with_scratch(lanes, scratch);
                    for (j, point) in block[k..].iter_mut().step_by(self.stride).enumerate() {
                        for lane in 0..LANES {
                            let z = turned(lanes[lane * radix + j], j, !is_inverse);
                            (point[re][lane], point[im][lane]) = (z.re, z.im);
                        }
                    }
                }
            }
        });
    }
}
