//! The nonlinear terms at the points of one level, going down the columns.
//!
//! Let `T′ = T − T₀` and `π = ln p_s`. With the divergence `δ`, the mass divergence is
//! `C = δ + v·∇π`, and its mean over the column is `Ĉ`. The loop computes the force `F` and the
//! heating `H`:
//!
//! ```math
//! \begin{aligned}
//! \mathbf{F} &= −(ζ + f) \mathbf{k} × \mathbf{v} − \dot σ \frac{∂\mathbf{v}}{∂σ} − R T' ∇π \\
//! H &= δ T' − \dot σ \frac{∂T}{∂σ} + κ T \frac{ω}{p} + \frac{κ T_0}{σ} \int_0^σ δ \, dσ \\
//! \dot σ &= σ \hat C − \int_0^σ C \, dσ, \qquad \frac{ω}{p} = \mathbf{v} \cdot ∇π − \frac{1}{σ} \int_0^σ C \, dσ
//! \end{aligned}
//! ```
//!
//! The last term of `H` removes the part of `κ T₀ ω/p` that is linear in `δ`, which is treated
//! implicitly.

use eady_compute::{Lanes, Simd, Vector};

use crate::sphere::primitive::layers::Layer;

/// The constants of one level.
#[derive(Clone, Copy)]
pub(super) struct Constants {
    pub layer: Layer,
    pub gas_constant: f64,
    pub kappa: f64,
    pub reference_temperature: f64,
    /// The Coriolis parameter in each half of the strip.
    pub coriolis: [Lanes; 2],
}

/// The fields that the loop over one level reads.
pub(super) struct Inputs<'a> {
    pub vorticity: &'a [Lanes],
    pub divergence: &'a [Lanes],
    /// The fields `u`, `v` and `T` on this level, and on the level below. The lowest level is its
    /// own neighbour.
    pub here: [&'a [Lanes]; 3],
    pub below: [&'a [Lanes]; 3],
    pub log_pressure_gradient: [&'a [Lanes]; 2],
    /// The column mean of the mass divergence, `Ĉ`.
    pub column_mass_divergence: &'a [Lanes],
}

/// The values that one level passes down to the next, at one vector of points.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Above {
    /// The integrals `∫ C dσ` and `∫ v·∇π dσ` from the top.
    mass_divergence: Lanes,
    advection: Lanes,
    /// `σ̇` times the differences of `u`, `v` and `T` across the edge between the two levels.
    exchange: [Lanes; 3],
}

/// The fields that the loop over one level writes.
pub(super) struct Outputs<'a> {
    /// The force `F`.
    pub force: [&'a mut [Lanes]; 2],
    /// The heating `H`.
    pub heating: &'a mut [Lanes],
    /// The heat flux `v T′`.
    pub heat_flux: [&'a mut [Lanes]; 2],
    /// The kinetic energy `(u² + v²)/2`.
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
    let narrow = s.narrow(0);
    let thickness = narrow.splat(layer.thickness);
    let bottom = narrow.splat(layer.bottom);
    let alpha = narrow.splat(layer.alpha);
    let span = narrow.splat(layer.log_span / layer.thickness);
    let half_inverse = narrow.splat(0.5 / layer.thickness);
    let r = narrow.splat(gas_constant);
    let kappa = narrow.splat(kappa);
    let t0 = narrow.splat(reference_temperature);
    let zero = narrow.splat(0.0);
    let mut fastest = zero;
    let mut most_cold = narrow.splat(f64::MIN);
    let Outputs { force: [force_x, force_y], heating, heat_flux: [heat_x, heat_y], energy } =
        outputs;

    // Slices of equal length let the compiler drop the bounds checks.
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
        for part in 0..S::PARTS {
            let s = s.narrow(part);
            let u = s.load(&inputs.here[0][i]);
            let v = s.load(&inputs.here[1][i]);
            let t = s.load(&inputs.here[2][i]);
            let eta = s.load(&inputs.vorticity[i]) + s.load(&coriolis[i % 2]);
            let delta = s.load(&inputs.divergence[i]);
            let pi_x = s.load(&inputs.log_pressure_gradient[0][i]);
            let pi_y = s.load(&inputs.log_pressure_gradient[1][i]);
            let mass_divergence_above = s.load(&above.mass_divergence);
            let advection_above = s.load(&above.advection);

            let t_prime = t - t0;
            let advection = u.mul_add(pi_x, v * pi_y);
            let mass_divergence = delta + advection;
            let mass_divergence_below = thickness.mul_add(mass_divergence, mass_divergence_above);
            let sigma_dot =
                bottom * s.load(&inputs.column_mass_divergence[i]) - mass_divergence_below;
            let omega_over_p =
                advection - span.mul_add(mass_divergence_above, alpha * mass_divergence);
            let nonlinear_part = advection - span.mul_add(advection_above, alpha * advection);
            s.store(mass_divergence_below, &mut above.mass_divergence);
            s.store(thickness.mul_add(advection, advection_above), &mut above.advection);

            // The vertical advection σ̇ ∂/∂σ of u, v and T is the mean over the two edges of the layer.
            let mut vertical = [u, v, t];
            for (n, vertical) in vertical.iter_mut().enumerate() {
                let exchange = sigma_dot * (s.load(&inputs.below[n][i]) - *vertical);
                *vertical = half_inverse * (exchange + s.load(&above.exchange[n]));
                s.store(exchange, &mut above.exchange[n]);
            }

            let rt = r * t_prime;
            let speed_squared = u.mul_add(u, v * v);
            let conversion = t_prime.mul_add(omega_over_p, t0 * nonlinear_part);
            s.store(eta * v - rt.mul_add(pi_x, vertical[0]), &mut force_x[i]);
            s.store(zero - eta.mul_add(u, rt.mul_add(pi_y, vertical[1])), &mut force_y[i]);
            s.store(kappa.mul_add(conversion, delta * t_prime - vertical[2]), &mut heating[i]);
            s.store(u * t_prime, &mut heat_x[i]);
            s.store(v * t_prime, &mut heat_y[i]);
            s.store(s.splat(0.5) * speed_squared, &mut energy[i]);
            (fastest, most_cold) = (speed_squared.max(fastest), (zero - t).max(most_cold));
        }
    }
    let largest = |lanes: Lanes| lanes.into_iter().fold(f64::MIN, f64::max);
    Extremes { speed_squared: largest(fastest.lanes()), coldest: -largest(most_cold.lanes()) }
}
