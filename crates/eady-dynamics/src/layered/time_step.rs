//! How long a step the layered model can take.

use std::f64::consts::TAU;

use super::{Layered, Process};
use crate::steppers::{DAMPING_LIMIT, OSCILLATION_LIMIT};

/// The smallest eddy wind to allow for, in m s⁻¹. Terrain makes eddies even without any shear.
const LEAST_EDDY_WIND: f64 = 10.0;

impl Layered {
    /// Returns a time step, in s, with which [`AdamsBashforth3`](crate::AdamsBashforth3) can follow a baroclinic life
    /// cycle.
    ///
    /// The step is at most an hour. It allows for eddies as strong as [those of the two-level
    /// model](crate::two_level::TwoLevel::eddy_wind_scale).
    pub fn safe_time_step(&self) -> f64 {
        let axes = [self.grid.x(), self.grid.y()];
        let [kx, ky] = axes.map(|axis| axis.spacing().map_or(0.0, |step| step.abs().recip()));
        let [slowest, fastest] =
            [f64::min, f64::max].map(|pick| self.winds.iter().copied().fold(f64::NAN, pick));
        // The interfaces act in series on the deepest internal mode, whose radius bounds the eddies.
        let depth: f64 = self.depths.iter().sum();
        let radius = 0.5
            * (depth
                * self.interface_coupling.iter().map(|coupling| coupling.recip()).sum::<f64>())
            .sqrt();
        let radii_across =
            if self.interface_coupling.is_empty() { 0.0 } else { self.grid.y().length() / radius };
        let eddy = ((fastest - slowest) * (1.0 + 0.3 * radii_across)).max(LEAST_EDDY_WIND);
        let advection = fastest.max(-slowest) * kx + eddy * kx.hypot(ky);
        let rossby = self.beta.abs() * self.grid.x().length() / TAU;
        let rate = |process: &Process| match *process {
            Process::Advection | Process::Heating => 0.0,
            Process::Drag(rate) => rate,
            // A second difference sees twice the wavenumber that a centred first difference does.
            Process::Hyperdiffusion(viscosity) => viscosity * (2.0 * kx.hypot(ky)).powi(4),
        };
        let damping: f64 = self.processes.iter().map(rate).sum();
        ((advection + rossby) / OSCILLATION_LIMIT + damping / DAMPING_LIMIT).recip().min(3600.0)
    }
}
