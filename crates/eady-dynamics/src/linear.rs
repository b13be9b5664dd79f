//! Small waves on simple flows.

use num_complex::Complex64;

/// The two phase speeds `c`, in m s⁻¹, of the wave `exp i(k (x − c t) + l y)` in the two-level
/// model with layers of equal depth:
///
/// ```text
/// c = U_M − β (K² + λ²) / (K² (K² + 2λ²)) ± √δ,      K² = k² + l²
/// δ = β² λ⁴ / (K⁴ (K² + 2λ²)²) − U_T² (2λ² − K²) / (K² + 2λ²)
/// ```
///
/// `U_M` and `U_T` are half the sum and half the difference of the `[upper, lower]` winds in m s⁻¹,
/// and `λ² = f₀² / (σ δp²)` is in m⁻². The first speed has `+√δ`, so an unstable wave grows at the
/// rate `|k| Im c`. Van Delden (2016), *Atmospheric Dynamics*, equations 9.60 and 9.61.
///
/// ```
/// let k = std::f64::consts::TAU / 4000e3;
/// let [c, _] = eady_dynamics::linear::two_level_phase_speeds([k, 0.0], [30.0, 0.0], 1.6e-11, 2e-12);
/// assert!((c.re - 15.0 + 4.4793).abs() < 1e-4);
/// assert!((k * c.im * 86_400.0 - 0.95290).abs() < 1e-5);
/// ```
pub fn two_level_phase_speeds(
    [k, l]: [f64; 2],
    [upper, lower]: [f64; 2],
    beta: f64,
    lambda_squared: f64,
) -> [Complex64; 2] {
    let (mean, thermal) = (0.5 * (upper + lower), 0.5 * (upper - lower));
    let total = k * k + l * l;
    let baroclinic = total + 2.0 * lambda_squared;
    let drift = mean - beta * (total + lambda_squared) / (total * baroclinic);
    let delta = (beta * lambda_squared / (total * baroclinic)).powi(2)
        - thermal * thermal * (2.0 * lambda_squared - total) / baroclinic;
    let root = Complex64::from(delta).sqrt();
    [drift + root, drift - root]
}
