//! Eight doubles at a time, in the widest registers that the processor has.
//!
//! Kernels are generic over [`Simd`] and entered through [`with_simd`](crate::with_simd). Only what is
//! inlined gets the wide instructions, so all that they call is `#[inline(always)]`.

use std::ops::{Add, Mul, Sub};

#[cfg(target_arch = "x86_64")]
use pulp::x86::{V3, V4};

/// The width of a vector.
pub const LANES: usize = 8;

/// A vector in memory.
pub type Lanes = [f64; LANES];

/// A vector in registers.
pub trait Vector: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    /// `self × factor + sum`.
    fn mul_add(self, factor: Self, sum: Self) -> Self;
    /// `sum − self × factor`.
    fn mul_taken_from(self, factor: Self, sum: Self) -> Self;
    /// The larger value in each lane, or that of `other` if either is NaN.
    fn max(self, other: Self) -> Self;
    /// The values of the lanes, as an array.
    fn lanes(self) -> Lanes;

    /// Stores the values from `at` onwards.
    ///
    /// # Panics
    ///
    /// Panics if the slice has fewer than `at + LANES` values.
    #[inline(always)]
    fn write(self, values: &mut [f64], at: usize) {
        values[at..at + LANES].copy_from_slice(&self.lanes());
    }
}

/// Proof that a set of instructions may be used.
pub trait Simd: Copy {
    /// The vector type of these instructions.
    type V: Vector;
    /// Whether twenty vectors fit the registers.
    const IS_ROOMY: bool = false;

    /// The same instructions on one register of each vector.
    type Narrow: Simd;
    /// The number of such registers.
    const PARTS: usize = 1;

    /// Instructions that [load](Self::load) and [store](Self::store) only this part of the lanes. A loop with many values at once
    /// takes the parts in turn, so that the values stay in the registers.
    fn narrow(self, part: usize) -> Self::Narrow;

    /// Stores a vector in an array.
    #[inline(always)]
    fn store(self, vector: Self::V, lanes: &mut Lanes) {
        *lanes = vector.lanes();
    }

    /// Loads a vector from an array.
    fn load(self, lanes: &Lanes) -> Self::V;

    /// Makes a vector with one value in every lane.
    #[inline(always)]
    fn splat(self, value: f64) -> Self::V {
        self.load(&[value; LANES])
    }

    /// Loads the vector that starts at the index `at`.
    ///
    /// # Panics
    ///
    /// Panics if the slice has fewer than `at + LANES` values.
    #[inline(always)]
    fn read(self, values: &[f64], at: usize) -> Self::V {
        self.load(values[at..at + LANES].try_into().expect("the length is right"))
    }

    /// Swaps the rows and the columns of a square.
    #[inline(always)]
    fn transpose(self, rows: [Self::V; LANES]) -> [Self::V; LANES] {
        let (mut square, mut columns) = ([[0.0; LANES]; LANES], rows);
        for (j, row) in rows.iter().enumerate() {
            for (i, value) in row.lanes().into_iter().enumerate() {
                square[i][j] = value;
            }
        }
        for (column, values) in columns.iter_mut().zip(&square) {
            *column = self.load(values);
        }
        columns
    }
}

/// A choice of instructions.
#[derive(Debug, Clone, Copy)]
pub enum Isa {
    /// AVX-512.
    #[cfg(target_arch = "x86_64")]
    Avx512(V4),
    /// AVX2 with fused multiplication.
    #[cfg(target_arch = "x86_64")]
    Avx2(V3),
    /// Whatever the compiler makes of plain arrays.
    Plain(Plain),
}

impl Isa {
    /// The instruction sets that this processor has, the fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let wide = [V4::try_new().map(Self::Avx512), V3::try_new().map(Self::Avx2)];
        #[cfg(not(target_arch = "x86_64"))]
        let wide = [None];
        wide.into_iter().flatten().chain([Self::Plain(Plain)])
    }

    /// The fastest instruction set that this processor has.
    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self::Plain(Plain))
    }
}

/// Makes a closure callable only once. Any other is reached through a shim that is not inlined.
#[inline(always)]
pub fn once<R, F: FnOnce() -> R>(closure: F) -> F {
    closure
}

/// Evaluates a body with the [`Simd`] of an [`Isa`].
#[doc(hidden)]
#[macro_export]
macro_rules! with_simd {
    ($isa:expr, |$simd:ident| $body:expr) => {
        match $isa {
            #[cfg(target_arch = "x86_64")]
            $crate::Isa::Avx512($simd) => $simd.vectorize($crate::once(
                #[inline(always)]
                || $body,
            )),
            #[cfg(target_arch = "x86_64")]
            $crate::Isa::Avx2($simd) => $simd.vectorize($crate::once(
                #[inline(always)]
                || $body,
            )),
            $crate::Isa::Plain($simd) => $body,
        }
    };
}

/// Defines a vector made of `$count` registers, from their operations.
macro_rules! vector {
    ($name:ident, $token:ty, [$register:ty; $count:literal], |$s:ident, $a:ident, $b:ident, $c:ident|
     $add:expr, $sub:expr, $mul:expr, $max:expr, $mul_add:expr, $mul_taken_from:expr, $cast:expr) => {
        #[derive(Debug, Clone, Copy)]
        pub struct $name($token, [$register; $count]);

        impl $name {
            #[inline(always)]
            fn each(mut self, b: Self, c: Self, op: impl Fn($token, $register, $register, $register) -> $register) -> Self {
                for n in 0..$count {
                    self.1[n] = op(self.0, self.1[n], b.1[n], c.1[n]);
                }
                self
            }
        }

        vector!(@operator $name, Add, add, |$s, $a, $b| $add);
        vector!(@operator $name, Sub, sub, |$s, $a, $b| $sub);
        vector!(@operator $name, Mul, mul, |$s, $a, $b| $mul);

        impl Vector for $name {
            #[inline(always)]
            fn mul_add(self, factor: Self, sum: Self) -> Self {
                self.each(factor, sum, #[inline(always)] |$s, $a, $b, $c| $mul_add)
            }

            #[inline(always)]
            fn mul_taken_from(self, factor: Self, sum: Self) -> Self {
                self.each(factor, sum, #[inline(always)] |$s, $a, $b, $c| $mul_taken_from)
            }

            #[inline(always)]
            fn max(self, other: Self) -> Self {
                self.each(other, other, #[inline(always)] |$s, $a, $b, _| $max)
            }

            #[inline(always)]
            fn lanes(self) -> Lanes {
                $cast(self.1)
            }
        }
    };
    (@operator $name:ident, $trait:ident, $method:ident, |$s:ident, $a:ident, $b:ident| $body:expr) => {
        impl $trait for $name {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.each(other, other, #[inline(always)] |$s, $a, $b, _| $body)
            }
        }
    };
}

/// The instructions of any processor.
#[derive(Debug, Clone, Copy)]
pub struct Plain;

/// Without the instruction, `mul_add` is a slow call.
#[inline(always)]
fn fused_if_cheap(a: f64, b: f64, c: f64) -> f64 {
    if cfg!(any(target_arch = "aarch64", target_feature = "fma")) {
        a.mul_add(b, c)
    } else {
        a * b + c
    }
}

vector!(
    PlainVector,
    Plain,
    [f64; 8],
    |_s, a, b, c| a + b,
    a - b,
    a * b,
    if a > b { a } else { b },
    fused_if_cheap(a, b, c),
    fused_if_cheap(-a, b, c),
    std::convert::identity
);

impl Simd for Plain {
    type V = PlainVector;
    type Narrow = Self;

    #[inline(always)]
    fn narrow(self, _: usize) -> Self {
        self
    }

    #[inline(always)]
    fn load(self, lanes: &Lanes) -> PlainVector {
        PlainVector(self, *lanes)
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{__m256d, __m512d};

    use super::*;

    macro_rules! avx2_vector {
        ($name:ident, $count:literal, $cast:expr) => {
            vector!(
                $name,
                V3,
                [__m256d; $count],
                |s, a, b, c| s.avx._mm256_add_pd(a, b),
                s.avx._mm256_sub_pd(a, b),
                s.avx._mm256_mul_pd(a, b),
                s.avx._mm256_max_pd(a, b),
                s.fma._mm256_fmadd_pd(a, b, c),
                s.fma._mm256_fnmadd_pd(a, b, c),
                $cast
            );
        };
    }

    avx2_vector!(Avx2Vector, 2, pulp::cast);
    avx2_vector!(HalfVector, 1, |half| pulp::cast([half; 2]));

    vector!(
        Avx512Vector,
        V4,
        [__m512d; 1],
        |s, a, b, c| s.avx512f._mm512_add_pd(a, b),
        s.avx512f._mm512_sub_pd(a, b),
        s.avx512f._mm512_mul_pd(a, b),
        s.avx512f._mm512_max_pd(a, b),
        s.avx512f._mm512_fmadd_pd(a, b, c),
        s.avx512f._mm512_fnmadd_pd(a, b, c),
        pulp::cast
    );

    /// AVX2 on the first or the second four lanes. The `lanes` of its vectors hold those four twice.
    #[derive(Debug, Clone, Copy)]
    pub struct Half(V3, usize);

    impl Simd for Half {
        type V = HalfVector;
        type Narrow = Self;

        #[inline(always)]
        fn narrow(self, _: usize) -> Self {
            self
        }

        #[inline(always)]
        fn store(self, vector: HalfVector, lanes: &mut Lanes) {
            lanes.as_chunks_mut::<4>().0[self.1] = pulp::cast(vector.1);
        }

        #[inline(always)]
        fn load(self, lanes: &Lanes) -> HalfVector {
            HalfVector(self.0, pulp::cast(lanes.as_chunks::<4>().0[self.1]))
        }

        #[inline(always)]
        fn splat(self, value: f64) -> HalfVector {
            HalfVector(self.0, [self.0.avx._mm256_set1_pd(value)])
        }
    }

    impl Simd for V3 {
        type V = Avx2Vector;
        type Narrow = Half;
        const PARTS: usize = 2;

        #[inline(always)]
        fn narrow(self, part: usize) -> Half {
            Half(self, part % 2)
        }

        #[inline(always)]
        fn load(self, lanes: &Lanes) -> Avx2Vector {
            Avx2Vector(self, pulp::cast(*lanes))
        }

        #[inline(always)]
        fn splat(self, value: f64) -> Avx2Vector {
            Avx2Vector(self, [self.avx._mm256_set1_pd(value); 2])
        }
    }

    impl Simd for V4 {
        type V = Avx512Vector;
        type Narrow = Self;
        const IS_ROOMY: bool = true;

        #[inline(always)]
        fn narrow(self, _: usize) -> Self {
            self
        }

        #[inline(always)]
        fn load(self, lanes: &Lanes) -> Avx512Vector {
            Avx512Vector(self, pulp::cast(*lanes))
        }

        #[inline(always)]
        fn splat(self, value: f64) -> Avx512Vector {
            Avx512Vector(self, [self.avx512f._mm512_set1_pd(value)])
        }

        /// Swaps single values, then pairs, then fours.
        #[inline(always)]
        fn transpose(self, mut rows: [Avx512Vector; LANES]) -> [Avx512Vector; LANES] {
            let x = self.avx512f;
            for j in [0, 2, 4, 6] {
                let ([a], [b]) = (rows[j].1, rows[j + 1].1);
                (rows[j].1, rows[j + 1].1) =
                    ([x._mm512_unpacklo_pd(a, b)], [x._mm512_unpackhi_pd(a, b)]);
            }
            for (firsts, distance) in [([0, 1, 4, 5], 2), ([0, 1, 2, 3], 4)] {
                for j in firsts {
                    let ([a], [b]) = (rows[j].1, rows[j + distance].1);
                    rows[j].1 = [x._mm512_shuffle_f64x2::<0b10_00_10_00>(a, b)];
                    rows[j + distance].1 = [x._mm512_shuffle_f64x2::<0b11_01_11_01>(a, b)];
                }
            }
            rows
        }
    }
}
