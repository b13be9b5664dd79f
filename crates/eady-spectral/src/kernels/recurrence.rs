//! Derivatives of coefficients. A zonal derivative multiplies by `i m`. A meridional derivative links neighbouring
//! degrees, by the recurrence relations of the Legendre functions.

use eady_compute::{Isa, Simd, Vector, with_simd};

use super::layout::{Layout, epsilon};
use crate::{Coefficients, Symmetry};

/// The operator `(a, b) ↦ i zonal aₙ + lower bₙ₋₁ + upper bₙ₊₁`.
#[derive(Debug, Clone)]
pub struct Coupling {
    isa: Isa,
    layout: Layout,
    /// `[parity][zonal, lower, upper]`.
    factors: [[Vec<f64>; 3]; 2],
}

/// The spectral recurrence coefficients of three operators on a sphere. `U` and `V` are the components of a vector
/// times `cos φ`.
#[derive(Debug, Clone)]
pub struct Recurrences {
    /// `(a, b) ↦ cos φ (∂a/∂x + ∂b/∂y)`.
    pub gradient: Coupling,
    /// The gradient of the inverse Laplacian: `U` from `(δ, −ζ)`, and `V` from `(ζ, δ)`.
    pub wind: Coupling,
    /// `∇·(a, b)`, from the analysis of the components over `cos φ`.
    pub divergence: Coupling,
}

impl Recurrences {
    /// Computes the coefficients for a sphere of this radius.
    pub fn new(isa: Isa, layout: Layout, radius: f64) -> Self {
        let top = layout.truncation();
        let coupling = |reach: usize, formula: &dyn Fn(usize, usize) -> [f64; 3]| {
            let plane = |parity, part: usize| {
                layout.plane_of(parity, reach, |n, m| formula(n, m)[part] / radius)
            };
            Coupling {
                isa,
                layout,
                factors: [0, 1].map(|parity| [0, 1, 2].map(|part| plane(parity, part))),
            }
        };
        // `scale` acts on the source first. It is zero beyond the truncation.
        let gradient = |n: usize, m: usize, scale: &dyn Fn(f64) -> f64| {
            let degree = n as f64;
            let source = |n: f64| if n <= top as f64 { scale(n) } else { 0.0 };
            [
                m as f64 * source(degree),
                -(degree - 1.0) * epsilon(n, m) * source(degree - 1.0),
                (degree + 2.0) * epsilon(n + 1, m) * source(degree + 1.0),
            ]
        };
        let inverse_laplacian =
            |n: f64| if n > 0.0 { -radius * radius / (n * (n + 1.0)) } else { 0.0 };
        Self {
            gradient: coupling(top + 1, &|n, m| gradient(n, m, &|_| 1.0)),
            wind: coupling(top + 1, &|n, m| gradient(n, m, &inverse_laplacian)),
            divergence: coupling(top, &|n, m| {
                [m as f64, -(n as f64 + 1.0) * epsilon(n, m), n as f64 * epsilon(n + 1, m)]
            }),
        }
    }
}

impl Coupling {
    /// Overwrites `result` with the operator applied to `a` and `b`, each times its sign. `a` has the symmetry of the
    /// result, and `b` the opposite one. All three have the same number of layers.
    pub fn apply(
        &self,
        a: (f64, &Coefficients),
        b: (f64, &Coefficients),
        result: &mut Coefficients,
    ) {
        let symmetry = result.symmetry();
        self.apply_raw(symmetry, (a.0, a.1.raw()), (b.0, b.1.raw()), result.raw_mut());
    }

    /// The same as [`apply`](Self::apply), on the stored numbers of some whole layers. `symmetry` is that of the result.
    pub fn apply_raw(
        &self,
        symmetry: Symmetry,
        a: (f64, &[f64]),
        b: (f64, &[f64]),
        result: &mut [f64],
    ) {
        let plane = self.layout.plane();
        let parities = symmetry.parities();
        let planes = |values, index: usize| -> [&[f64]; 2] {
            <[f64]>::split_at(values, 2 * index * plane).1.split_at(plane).into()
        };
        for (index, result) in result.chunks_exact_mut(2 * plane).enumerate() {
            let parity = parities.start + index % parities.len();
            // A layer with both parities has the other one beside this.
            let opposite = if parities.len() == 2 { index ^ 1 } else { index };
            let planes = [planes(a.1, index), planes(b.1, opposite)];
            let result = result.split_at_mut(plane).into();
            with_simd!(self.isa, |s| self.on_planes(s, parity, [a.0, b.0], planes, result));
        }
    }

    #[inline(always)]
    fn on_planes<S: Simd>(
        &self,
        s: S,
        parity: usize,
        signs: [f64; 2],
        [a, b]: [[&[f64]; 2]; 2],
        result: [&mut [f64]; 2],
    ) {
        let len = self.layout.plane();
        let [zonal, lower, upper] = &self.factors[parity];
        let zonal = &zonal[..len];
        let lower = &lower[..len];
        let upper = &upper[..len];
        let a_re = &a[0][..len];
        let a_im = &a[1][..len];
        let b_re = &b[0][..len];
        let b_im = &b[1][..len];
        let [re, im] = result;
        let (re, im) = (&mut re[..len], &mut im[..len]);
        for at in self.layout.vectors() {
            let zonal = s.read(zonal, at) * s.splat(signs[0]);
            let lower = s.read(lower, at) * s.splat(signs[1]);
            let upper = s.read(upper, at) * s.splat(signs[1]);
            // The slot of the same index holds the degree above an even one, and below an odd one.
            let below = at + parity - 1;
            let across_re = lower.mul_add(s.read(b_re, below), upper * s.read(b_re, below + 1));
            let across_im = lower.mul_add(s.read(b_im, below), upper * s.read(b_im, below + 1));
            zonal.mul_taken_from(s.read(a_im, at), across_re).write(re, at);
            zonal.mul_add(s.read(a_re, at), across_im).write(im, at);
        }
    }
}
