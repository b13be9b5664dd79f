//! The terms of the deformation budget, as formulas at one point.
//!
//! Each returns its contribution `[S₊, S×]` to the tendency of `[d₊, d×]`. The names in capitals and the equation
//! numbers are those of Spensberger (2014), appendix A. `docs/theory/deformation.md` derives the formulas.

use eady_grid::Real;

// ANCHOR: terms
/// DIV in A.2 and A.3: `−D (d₊, d×)`.
#[inline(always)]
pub(super) fn divergence_term<T: Real>(divergence: T, [d_plus, d_cross]: [T; 2]) -> [T; 2] {
    [-divergence * d_plus, -divergence * d_cross]
}

/// COR in A.2 and A.3: `f (d×, −d₊)`.
#[inline(always)]
pub(super) fn coriolis_term<T: Real>(f: T, [d_plus, d_cross]: [T; 2]) -> [T; 2] {
    [f * d_cross, -f * d_plus]
}

/// BETA in A.2 and A.3: `β (u, v)`, where `β = f_y`. Only on a map is `f_x` not zero.
#[inline(always)]
pub(super) fn beta_term<T: Real>([f_x, f_y]: [T; 2], [u, v]: [T; 2]) -> [T; 2] {
    [f_y * u + f_x * v, f_y * v - f_x * u]
}

/// PRES in A.2 and A.3: `−(p_xx − p_yy, 2 p_xy)/ρ`.
#[inline(always)]
pub(super) fn pressure_term<T: Real>([p_xx_minus_p_yy, two_p_xy]: [T; 2], rho: T) -> [T; 2] {
    [-p_xx_minus_p_yy / rho, -two_p_xy / rho]
}

/// SOL in A.2 and A.3: `(ρ_x p_x − ρ_y p_y, ρ_x p_y + ρ_y p_x)/ρ²`.
#[inline(always)]
pub(super) fn solenoidal_term<T: Real>(
    [p_x, p_y]: [T; 2],
    [rho_x, rho_y]: [T; 2],
    rho: T,
) -> [T; 2] {
    [(rho_x * p_x - rho_y * p_y) / (rho * rho), (rho_x * p_y + rho_y * p_x) / (rho * rho)]
}

/// TILT in A.2 and A.3: `−(w_x u_z − w_y v_z, w_x v_z + w_y u_z)`.
#[inline(always)]
pub(super) fn tilting_term<T: Real>([w_x, w_y]: [T; 2], [u_z, v_z]: [T; 2]) -> [T; 2] {
    [-(w_x * u_z - w_y * v_z), -(w_x * v_z + w_y * u_z)]
}
// ANCHOR_END: terms

/// `(u² − v², 2uv)/a²`, for a sphere whose curvature is `1/a²`. The thesis works on a plane and has no such term.
#[inline(always)]
pub(super) fn curvature_term<T: Real>(curvature: T, [u, v]: [T; 2]) -> [T; 2] {
    [curvature * (u * u - v * v), curvature * (u + u) * v]
}
