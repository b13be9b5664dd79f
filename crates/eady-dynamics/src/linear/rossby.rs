//! Rossby waves on a uniform wind, either free or forced by a mountain.

use std::f64::consts::TAU;

use eady_grid::internal::{finite, non_negative, positive, require};
use eady_grid::{Field, OwnedField};
use eady_spectral::internal::plan_fourier;
use ndarray::{Array2, ArrayView1, Axis, Ix2, s};
use num_complex::Complex64;

use crate::ModelError;
use crate::separable::channel_steps;

/// Computes the phase speed of a Rossby wave, in m s⁻¹ and positive eastwards.
///
/// ```math
/// c = U − \frac{β}{K^2 + κ^2}, \qquad K^2 = k^2 + l^2
/// ```
///
/// `κ` is the inverse deformation radius of the vertical mode, in m⁻¹. It is zero for the barotropic mode. See Rossby
/// (1939), J. Mar. Res. 2, 38–55.
///
/// ```
/// assert!((eady_dynamics::linear::rossby_phase_speed([1e-6, 0.0], 10.0, 1.6e-11, 1e-6) - 2.0).abs() < 1e-12);
/// ```
#[doc(alias = "dispersion relation")]
// ANCHOR: rossby_phase_speed
pub fn rossby_phase_speed([k, l]: [f64; 2], wind: f64, beta: f64, kappa: f64) -> f64 {
    wind - beta / (k * k + l * l + kappa * kappa)
}
// ANCHOR_END: rossby_phase_speed

/// Computes the group velocity of a Rossby wave, in m s⁻¹, with the symbols of [`rossby_phase_speed`].
///
/// ```math
/// \left( \frac{∂(kc)}{∂k}, \frac{∂(kc)}{∂l} \right)
///   = \left( c + \frac{2 β k^2}{(K^2 + κ^2)^2}, \; \frac{2 β k l}{(K^2 + κ^2)^2} \right)
/// ```
///
/// ```
/// # use eady_dynamics::linear::*;
/// // The energy of a stationary wave goes downstream at twice the wind.
/// let k = stationary_wavenumber(10.0, 1.6e-11).unwrap();
/// assert!((rossby_group_velocity([k, 0.0], 10.0, 1.6e-11, 0.0)[0] - 20.0).abs() < 1e-12);
/// ```
// ANCHOR: rossby_group_velocity
pub fn rossby_group_velocity([k, l]: [f64; 2], wind: f64, beta: f64, kappa: f64) -> [f64; 2] {
    let factor = 2.0 * beta * k / (k * k + l * l + kappa * kappa).powi(2);
    [rossby_phase_speed([k, l], wind, beta, kappa) + factor * k, factor * l]
}
// ANCHOR_END: rossby_group_velocity

/// Computes the total wavenumber of a stationary barotropic Rossby wave, in m⁻¹.
///
/// ```math
/// K_s = \sqrt{β / U}
/// ```
///
/// An easterly wind has no stationary wave, and gives `None`. See van Delden (2016), problem 9.4.
///
/// ```
/// # use eady_dynamics::linear::stationary_wavenumber;
/// assert!((std::f64::consts::TAU / stationary_wavenumber(10.0, 1.6e-11).unwrap() - 4967.3e3).abs() < 50.0);
/// assert_eq!(stationary_wavenumber(-10.0, 1.6e-11), None);
/// ```
pub fn stationary_wavenumber(wind: f64, beta: f64) -> Option<f64> {
    Some((beta / wind).sqrt()).filter(|wavenumber| wavenumber.is_finite() && *wavenumber > 0.0)
}

/// The steady quasi-geostrophic wave that a uniform wind `U` makes over low terrain.
///
/// `N` and the density are constant under a rigid lid at the height `H`. The wind and the buoyancy are damped at the
/// rate `r`. The terrain `h exp i(kx + ly)` then forces the geopotential
///
/// ```math
/// φ = h N^2 D \, \frac{\cosh m (H − z)}{m \sinh m H}, \qquad
/// m^2 = \frac{N^2}{f_0^2} \left( K^2 − \frac{D β}{U} \right), \qquad D = \frac{i k U}{i k U + r}
/// ```
///
/// Without damping, waves longer than the [stationary wave](stationary_wavenumber) propagate upwards, and shorter waves
/// put a high on each crest. See Charney and Drazin (1961), J. Geophys. Res. 66, 83–109.
///
/// ```
/// # use eady_dynamics::linear::MountainWave;
/// let short = MountainWave::new(1e-4, 0.0, 0.01, 1e4, 10.0)?.geopotential([1e-5, 0.0], 0.0);
/// assert!((short.re - 0.1).abs() < 1e-9 && short.im == 0.0); // N f₀/k
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[doc(alias = "topographic Rossby wave", alias = "Charney-Drazin")]
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MountainWave {
    f0: f64,
    beta: f64,
    buoyancy_frequency: f64,
    depth: f64,
    wind: f64,
    damping: f64,
}

impl MountainWave {
    /// Creates the problem without damping. All arguments are in SI units.
    ///
    /// # Errors
    ///
    /// Fails if an argument is not finite, if `f0` is zero, or if the buoyancy frequency or the depth is not positive.
    pub fn new(
        f0: f64,
        beta: f64,
        buoyancy_frequency: f64,
        depth: f64,
        wind: f64,
    ) -> Result<Self, ModelError> {
        Ok(Self {
            f0: require(f0 != 0.0, "f0", "other than 0", f0)?,
            beta: finite("beta", beta)?,
            buoyancy_frequency: positive("the buoyancy frequency", buoyancy_frequency)?,
            depth: positive("the depth", depth)?,
            wind: finite("the wind", wind)?,
            damping: 0.0,
        })
    }

    /// Sets the damping rate `r`, in s⁻¹.
    ///
    /// # Errors
    ///
    /// Fails if the rate is negative or not finite.
    pub fn with_damping(self, rate: f64) -> Result<Self, ModelError> {
        Ok(Self { damping: non_negative("the rate of damping", rate)?, ..self })
    }

    /// Returns the geopotential per unit height of terrain, `φ/h`, at the height `z`, in m s⁻². It is zero if the wind
    /// does not cross the terrain.
    pub fn geopotential(&self, [k, l]: [f64; 2], z: f64) -> Complex64 {
        if k * self.wind == 0.0 {
            return Complex64::ZERO;
        }
        let advection = Complex64::new(0.0, k * self.wind);
        let damping_factor = advection / (advection + self.damping);
        let m = (k * k + l * l - damping_factor * self.beta / self.wind).sqrt()
            * (self.buoyancy_frequency / self.f0.abs());
        // In this form short waves do not overflow.
        let decay = |distance: f64| (-m * distance).exp();
        damping_factor * self.buoyancy_frequency.powi(2) * (decay(z) + decay(2.0 * self.depth - z))
            / (m * (1.0 - decay(2.0 * self.depth)))
    }

    /// Computes the geopotential `φ` at the height `z`, in m² s⁻², by summing the responses to the Fourier components
    /// of any terrain.
    ///
    /// The result has no zonal mean, and is zero on any walls.
    ///
    /// # Errors
    ///
    /// Fails unless the terrain is finite everywhere and lies on a periodic or channel plane.
    pub fn over(
        &self,
        terrain: &impl Field<f64, Ix2>,
        z: f64,
    ) -> Result<OwnedField<f64, Ix2>, ModelError> {
        let grid = terrain.grid();
        let steps = channel_steps(grid).ok_or_else(|| {
            ModelError::Setting("a mountain wave needs a periodic or channel grid".to_owned())
        })?;
        let heights = grid.field(terrain.values())?;
        let [ny, nx] = grid.shape();
        heights.values().iter().try_for_each(|&height| finite("the terrain", height).map(drop))?;
        // Between walls the terrain is mirrored with the other sign.
        let rows = if grid.y().is_periodic() { ny } else { 2 * (ny - 1) };
        let mut waves = Array2::from_shape_fn([rows, nx], |(j, i)| match grid.y().is_periodic() {
            true => Complex64::from(heights[[j, i]]),
            false if j % (ny - 1) == 0 => Complex64::ZERO,
            false => if j < ny { heights[[j, i]] } else { -heights[[rows - j, i]] }.into(),
        });
        transform(&mut waves, false);
        let wavenumber = |n: usize, len: usize, step: f64| {
            TAU * (n as f64 - if 2 * n > len { len as f64 } else { 0.0 }) / (len as f64 * step)
        };
        for ((j, i), wave) in waves.indexed_iter_mut() {
            *wave *= self
                .geopotential([wavenumber(i, nx, steps[0]), wavenumber(j, rows, steps[1])], z)
                / (rows * nx) as f64;
        }
        transform(&mut waves, true);
        Ok(grid.field(waves.slice(s![..ny, ..]).mapv(|wave| wave.re))?)
    }
}

fn transform(values: &mut Array2<Complex64>, is_inverse: bool) {
    for axis in [Axis(0), Axis(1)] {
        let [forward, inverse] = plan_fourier(values.len_of(axis));
        let fourier = if is_inverse { inverse } else { forward };
        for mut lane in values.lanes_mut(axis) {
            let mut line = lane.to_vec();
            fourier.process(&mut line);
            lane.assign(&ArrayView1::from(&line));
        }
    }
}
