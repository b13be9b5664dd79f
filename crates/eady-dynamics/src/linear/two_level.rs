//! The waves of the two-level model.

use num_complex::Complex64;

/// Computes the two phase speeds `c`, in m s⁻¹, of the wave `exp i(k (x − c t) + l y)` in the two-level model with
/// layers of equal depth.
///
/// ```math
/// \begin{aligned}
/// c &= U_M − \frac{β (K^2 + λ^2)}{K^2 (K^2 + 2λ^2)} ± \sqrt{δ} \\
/// δ &= \frac{β^2 λ^4}{K^4 (K^2 + 2λ^2)^2} − U_T^2 \, \frac{2λ^2 − K^2}{K^2 + 2λ^2}
/// \end{aligned}
/// ```
///
/// `U_M` and `U_T` are half the sum and half the difference of the `[upper, lower]` winds, in m s⁻¹. `K² = k² + l²`,
/// and `λ² = f₀² / (σ δp²)` is in m⁻². The first speed has `+√δ`, so an unstable wave grows at the rate `|k| Im c`. See
/// van Delden (2016), *Atmospheric Dynamics*, equations 9.60 and 9.61.
///
/// ```
/// let k = std::f64::consts::TAU / 4000e3;
/// let [c, _] = eady_dynamics::linear::two_level_phase_speeds([k, 0.0], [30.0, 0.0], 1.6e-11, 2e-12);
/// assert!((c.re - 15.0 + 4.4793).abs() < 1e-4);
/// assert!((k * c.im * 86_400.0 - 0.95290).abs() < 1e-5);
/// ```
#[doc(alias = "Phillips model")]
// ANCHOR: two_level_phase_speeds
pub fn two_level_phase_speeds(
    [k, l]: [f64; 2],
    [upper, lower]: [f64; 2],
    beta: f64,
    lambda_squared: f64,
) -> [Complex64; 2] {
    let mean = 0.5 * (upper + lower);
    let thermal = 0.5 * (upper - lower);
    let total = k * k + l * l;
    let baroclinic = total + 2.0 * lambda_squared;
    let drift = mean - beta * (total + lambda_squared) / (total * baroclinic);
    let delta = (beta * lambda_squared / (total * baroclinic)).powi(2)
        - thermal * thermal * (2.0 * lambda_squared - total) / baroclinic;
    let root = Complex64::from(delta).sqrt();
    [drift + root, drift - root]
}
// ANCHOR_END: two_level_phase_speeds

/// Computes the thermal wind `U_T`, in m s⁻¹, above which a wave of [`two_level_phase_speeds`] grows.
///
/// ```math
/// U_T = \frac{|β| λ^2}{K^2 \sqrt{4λ^4 − K^4}}
/// ```
///
/// Waves with `K² ≥ 2λ²` never grow, and give infinity. The smallest value is `|β|/(2λ²)`, at `K⁴ = 2λ⁴`. See van
/// Delden (2016), equations 9.65 to 9.67.
///
/// ```
/// let least = eady_dynamics::linear::two_level_neutral_shear([std::f64::consts::TAU / 3736e3, 0.0], 1.6e-11, 2e-12);
/// assert!((least - 4.0).abs() < 1e-6);
/// ```
#[doc(alias = "critical shear", alias = "neutral curve")]
pub fn two_level_neutral_shear([k, l]: [f64; 2], beta: f64, lambda_squared: f64) -> f64 {
    let total = k * k + l * l;
    if total >= 2.0 * lambda_squared {
        return f64::INFINITY;
    }
    beta.abs() * lambda_squared / (total * (4.0 * lambda_squared.powi(2) - total * total).sqrt())
}

/// Computes the streamfunctions `[ψ₁, ψ₃]` of the wave whose speed `c` is one of the [`two_level_phase_speeds`].
///
/// They are scaled so that `|ψ₁|² + |ψ₃|² = 1`. The potential vorticity equation of the upper level gives their ratio:
///
/// ```math
/// \frac{ψ_3}{ψ_1} = 1 + \frac{K^2}{λ^2} − \frac{β + 2 λ^2 U_T}{λ^2 (U_1 − c)}
/// ```
///
/// For `k > 0`, the argument of `ψ₁/ψ₃` is the phase by which the upper wave lies to the west. See van Delden (2016),
/// problem 9.7.
///
/// ```
/// # use eady_dynamics::linear::*;
/// let fastest = [(4e-12 * (2f64.sqrt() - 1.0)).sqrt(), 0.0];
/// let [c, _] = two_level_phase_speeds(fastest, [40.0, 0.0], 0.0, 2e-12);
/// let [upper, lower] = two_level_structure(fastest, [40.0, 0.0], 0.0, 2e-12, c);
/// assert!(((upper / lower).arg().to_degrees() - 65.53).abs() < 0.01);
/// ```
pub fn two_level_structure(
    [k, l]: [f64; 2],
    winds: [f64; 2],
    beta: f64,
    lambda_squared: f64,
    c: Complex64,
) -> [Complex64; 2] {
    // Either level gives the ratio, unless the wave moves with its wind and it has no gradient of potential vorticity.
    let from_level = |own: usize| {
        let gradient = beta + lambda_squared * (winds[own] - winds[1 - own]);
        let mut pair = [(winds[own] - c) * (k * k + l * l + lambda_squared) - gradient; 2];
        pair[own] = (winds[own] - c) * lambda_squared;
        (pair[0].norm().hypot(pair[1].norm()), pair)
    };
    let [upper, lower] = [0, 1].map(from_level);
    let (size, pair) = if upper.0 >= lower.0 { upper } else { lower };
    pair.map(|psi| psi / size)
}
