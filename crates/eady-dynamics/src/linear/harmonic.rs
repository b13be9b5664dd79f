//! One zonal harmonic of uniform potential vorticity, seen in physical space.
//!
//! Semi-geostrophic flow is simple in the coordinate `X = x + v_g/f`. Hoskins (1975), J. Atmos. Sci. 32, 233–242.

/// `Φ = C cos kX + S sin kX` at one height and time.
pub(super) struct Harmonic {
    pub k: f64,
    pub f: f64,
    /// The amplitudes `[C, S]`. The next field holds their derivatives with respect to height.
    pub amplitudes: [f64; 2],
    pub vertical_derivatives: [f64; 2],
    /// Whether `X` is the geostrophic coordinate. If it is not, `X = x`.
    pub is_semi_geostrophic: bool,
}

impl Harmonic {
    /// Returns the largest `|Φ_XX|/f²`.
    pub fn steepness(&self) -> f64 {
        (self.k / self.f).powi(2) * self.amplitudes[0].hypot(self.amplitudes[1])
    }

    /// Returns the largest `ζ_g/f`.
    pub fn rossby_number(&self) -> f64 {
        let steepness = self.steepness();
        if self.is_semi_geostrophic { steepness / (1.0 - steepness).max(0.0) } else { steepness }
    }

    /// Returns `[φ, v_g, b]` at `x`, or NaN once the front has collapsed.
    pub fn at(&self, x: f64) -> [f64; 3] {
        let sum =
            |[c, s]: [f64; 2], place: f64| c * (self.k * place).cos() + s * (self.k * place).sin();
        let wind =
            |place: f64| sum([self.amplitudes[1], -self.amplitudes[0]], place) * self.k / self.f;
        if !self.is_semi_geostrophic {
            return [sum(self.amplitudes, x), wind(x), sum(self.vertical_derivatives, x)];
        }
        if self.steepness() >= 1.0 {
            return [f64::NAN; 3];
        }
        // Bisection finds X, because x increases with X and lies within 1/k of it.
        let mut place = x;
        let mut step = self.steepness() / self.k.abs();
        for _ in 0..60 {
            step *= 0.5;
            place += step.copysign(x - (place - wind(place) / self.f));
        }
        [
            sum(self.amplitudes, place) - 0.5 * wind(place).powi(2),
            wind(place),
            sum(self.vertical_derivatives, place),
        ]
    }
}

/// Returns `[cosh(m z), sinh(m z)] / cosh(m H/2)`, where `z` is `height` counted from mid-depth.
pub(super) fn hyperbolic(m: f64, depth: f64, height: f64) -> [f64; 2] {
    let from_lid = (m * (height - depth)).exp();
    let from_ground = (-m * height).exp();
    [from_lid + from_ground, from_lid - from_ground].map(|sum| sum / (1.0 + (-m * depth).exp()))
}
