//! The nonlinear terms at the points of one level, going down the columns.
//!
//! With `T′ = T − T₀`, `π = ln p_s`, the mass_divergence `C = δ + v·∇π` and its mean `Ĉ` over the column:
//!
//! ```text
//! F = −(ζ + f) k×v − σ̇ ∂v/∂σ − R T′ ∇π        σ̇ = σ Ĉ − ∫ C dσ        ω/p = v·∇π − (1/σ) ∫ C dσ
//! H = δ T′ − σ̇ ∂T/∂σ + κ T ω/p, less the part of κ T₀ ω/p that is linear in δ
//! ```

use eady_compute::{Lanes, Simd, Vector};

use crate::sphere::primitive::layers::Layer;

/// The constants of one level.
#[derive(Clone, Copy)]
pub(super) struct Constants {
    pub layer: Layer,
    pub gas_constant: f64,
    pub kappa: f64,
    pub reference_temperature: f64,
    /// `f` in each half of the strip.
    pub coriolis: [Lanes; 2],
}

/// What a level reads.
pub(super) struct Inputs<'a> {
    pub vorticity: &'a [Lanes],
    pub divergence: &'a [Lanes],
    /// `u`, `v` and `T` on this level, and on the one below. The lowest level is its own neighbour.
    pub here: [&'a [Lanes]; 3],
    pub below: [&'a [Lanes]; 3],
    pub log_pressure_gradient: [&'a [Lanes]; 2],
    /// `Ĉ`.
    pub column_mass_divergence: &'a [Lanes],
}

/// What one level hands down to the next, at one vector of points.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Above {
    /// `∫ C dσ` and `∫ v·∇π dσ` from the top.
    mass_divergence: Lanes,
    advection: Lanes,
    /// `σ̇` times the jumps of `u`, `v` and `T` across the edge between them.
    exchange: [Lanes; 3],
}

/// What a level gives.
pub(super) struct Outputs<'a> {
    /// `F`.
    pub force: [&'a mut [Lanes]; 2],
    /// `H`.
    pub heating: &'a mut [Lanes],
    /// `v T′`.
    pub heat_flux: [&'a mut [Lanes]; 2],
    /// `(u² + v²)/2`.
    pub energy: &'a mut [Lanes],
}

#[derive(Debug, Clone, Copy)]
pub(in crate::sphere::primitive) struct Extremes {
    pub speed_squared: f64,
    pub coldest: f64,
}

impl Extremes {
    pub const NONE: Self = Self { speed_squared: 0.0, coldest: f64::INFINITY };

    pub fn with(self, other: Self) -> Self {
        Self {
            speed_squared: self.speed_squared.max(other.speed_squared),
            coldest: self.coldest.min(other.coldest),
        }
    }
}

#[inline(always)]
pub(super) fn level<S: Simd>(
    s: S,
    constants: &Constants,
    inputs: Inputs<'_>,
    above: &mut [Above],
    outputs: Outputs<'_>,
) -> Extremes {
    let Constants { layer, gas_constant, kappa, reference_temperature, coriolis } = *constants;
    let (thickness, bottom, alpha) =
        (s.splat(layer.thickness), s.splat(layer.bottom), s.splat(layer.alpha));
    let (span, half_inverse) =
        (s.splat(layer.log_span / layer.thickness), s.splat(0.5 / layer.thickness));
    let (r, kappa, t0, zero) =
        (s.splat(gas_constant), s.splat(kappa), s.splat(reference_temperature), s.splat(0.0));
    let (mut fastest, mut most_cold) = (zero, s.splat(f64::MIN));
    let Outputs { force: [force_x, force_y], heating, heat_flux: [heat_x, heat_y], energy } =
        outputs;

    // Equal lengths spare the checks of the index.
    let len = above.len();
    let [force_x, force_y, heating, heat_x, heat_y, energy] = [
        &mut force_x[..len],
        &mut force_y[..len],
        &mut heating[..len],
        &mut heat_x[..len],
        &mut heat_y[..len],
        &mut energy[..len],
    ];
    let Inputs {
        vorticity,
        divergence,
        here,
        below,
        log_pressure_gradient: gradient,
        column_mass_divergence,
    } = inputs;
    let inputs = Inputs {
        vorticity: &vorticity[..len],
        divergence: &divergence[..len],
        here: [&here[0][..len], &here[1][..len], &here[2][..len]],
        below: [&below[0][..len], &below[1][..len], &below[2][..len]],
        log_pressure_gradient: [&gradient[0][..len], &gradient[1][..len]],
        column_mass_divergence: &column_mass_divergence[..len],
    };

    for (i, above) in above.iter_mut().enumerate() {
        let (u, v, t) =
            (s.load(&inputs.here[0][i]), s.load(&inputs.here[1][i]), s.load(&inputs.here[2][i]));
        let (eta, delta) = (
            s.load(&inputs.vorticity[i]) + s.load(&coriolis[i % 2]),
            s.load(&inputs.divergence[i]),
        );
        let (pi_x, pi_y) = (
            s.load(&inputs.log_pressure_gradient[0][i]),
            s.load(&inputs.log_pressure_gradient[1][i]),
        );
        let (mass_divergence_above, advection_above) =
            (s.load(&above.mass_divergence), s.load(&above.advection));

        let (t_prime, advection) = (t - t0, u.mul_add(pi_x, v * pi_y));
        let mass_divergence = delta + advection;
        let mass_divergence_below = thickness.mul_add(mass_divergence, mass_divergence_above);
        let sigma_dot = bottom * s.load(&inputs.column_mass_divergence[i]) - mass_divergence_below;
        let omega_over_p = advection - span.mul_add(mass_divergence_above, alpha * mass_divergence);
        let nonlinear_part = advection - span.mul_add(advection_above, alpha * advection);
        above.mass_divergence = mass_divergence_below.lanes();
        above.advection = thickness.mul_add(advection, advection_above).lanes();

        // σ̇ ∂/∂σ of u, v and T: the mean over the two edges.
        let mut vertical = [u, v, t];
        for (n, vertical) in vertical.iter_mut().enumerate() {
            let exchange = sigma_dot * (s.load(&inputs.below[n][i]) - *vertical);
            *vertical = half_inverse * (exchange + s.load(&above.exchange[n]));
            above.exchange[n] = exchange.lanes();
        }

        let (rt, speed_squared) = (r * t_prime, u.mul_add(u, v * v));
        force_x[i] = (eta * v - rt.mul_add(pi_x, vertical[0])).lanes();
        force_y[i] = (zero - eta.mul_add(u, rt.mul_add(pi_y, vertical[1]))).lanes();
        heating[i] = kappa
            .mul_add(
                t_prime.mul_add(omega_over_p, t0 * nonlinear_part),
                delta * t_prime - vertical[2],
            )
            .lanes();
        (heat_x[i], heat_y[i]) = ((u * t_prime).lanes(), (v * t_prime).lanes());
        energy[i] = (s.splat(0.5) * speed_squared).lanes();
        (fastest, most_cold) = (speed_squared.max(fastest), (zero - t).max(most_cold));
    }
    let largest = |lanes: Lanes| lanes.into_iter().fold(f64::MIN, f64::max);
    Extremes { speed_squared: largest(fastest.lanes()), coldest: -largest(most_cold.lanes()) }
}
