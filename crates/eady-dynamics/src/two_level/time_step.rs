//! How long a step the two-level model can take.

use std::f64::consts::TAU;

use ndarray::{Array3, Zip};

use super::TwoLevel;
use super::discretization::Coefficients;
use crate::ModelError;
use crate::quasi_geostrophic::Rates;
use crate::steppers::{DAMPING_LIMIT, OSCILLATION_LIMIT};

impl TwoLevel {
    /// Estimates a bound on the eddy winds of a baroclinic life cycle, in m s⁻¹.
    ///
    /// The bound comes from the available potential energy of the shear across the domain. A periodic domain has an
    /// endless supply of that energy, so without drag its winds exceed any bound.
    pub fn eddy_wind_scale(&self) -> f64 {
        let Coefficients { coupling, winds, .. } = self.coefficients;
        let radii_across = self.grid.y().length() * (coupling[0] + coupling[1]).sqrt();
        (winds[0] - winds[1]).abs() * (1.0 + 0.3 * radii_across)
    }

    /// Returns a time step, in s, with which [`AdamsBashforth3`](crate::AdamsBashforth3) can follow a baroclinic life
    /// cycle.
    ///
    /// The step is at most an hour, and is stable for eddy winds up to [`eddy_wind_scale`](Self::eddy_wind_scale).
    pub fn safe_time_step(&self) -> f64 {
        let [upper, lower] = self.coefficients.winds;
        let [kx, ky] = self.largest_wavenumbers();
        let advection = upper.abs().max(lower.abs()) * kx + self.eddy_wind_scale() * kx.hypot(ky);
        let [_, beta] = self.grid.beta_plane().unwrap_or_default();
        let rossby = beta.abs() * self.grid.x().length() / TAU;
        ((advection + rossby) / OSCILLATION_LIMIT + self.fastest_damping() / DAMPING_LIMIT)
            .recip()
            .min(3600.0)
    }

    /// Computes the longest time step, in s, for which [`AdamsBashforth3`](crate::AdamsBashforth3) is stable in the
    /// state `q`.
    ///
    /// With a longer step, either advection by the winds of `q` or the model's damping amplifies the shortest waves.
    ///
    /// # Errors
    ///
    /// Fails if `q` does not have the shape of the model's state, or holds a value that is not finite.
    #[doc(alias = "CFL")]
    pub fn longest_stable_step(&mut self, q: &Array3<f64>) -> Result<f64, ModelError> {
        let wind = self.wind(q)?;
        let [kx, ky] = self.largest_wavenumbers();
        // Fourier series reach both largest wavenumbers at once, and Arakawa's Jacobian does not.
        let combine = if self.grid.y().is_periodic() {
            |a: f64, b: f64| a.abs() + b.abs()
        } else {
            f64::hypot
        };
        let advection = Zip::from(wind.x.values())
            .and(wind.y.values())
            .fold(0.0, |most, u, v| combine(u * kx, v * ky).max(most));
        Ok((OSCILLATION_LIMIT / advection).min(DAMPING_LIMIT / self.fastest_damping()))
    }

    /// Returns the largest effective wavenumbers of the scheme's first derivative, along `[x, y]`.
    fn largest_wavenumbers(&self) -> [f64; 2] {
        let per_step = if self.grid.y().is_periodic() { TAU / 3.0 } else { 1.0 };
        [self.grid.x(), self.grid.y()]
            .map(|axis| per_step / axis.spacing().unwrap_or(f64::INFINITY))
    }

    fn fastest_damping(&self) -> f64 {
        let rates = Rates::of(&self.processes);
        let [kx, ky] = self.largest_wavenumbers();
        // A second difference sees twice the wavenumber that a centred first difference does.
        let wavenumber = kx.hypot(ky) * if self.grid.y().is_periodic() { 1.0 } else { 2.0 };
        rates.drag + rates.hyperviscosity * wavenumber.powi(4)
    }
}
