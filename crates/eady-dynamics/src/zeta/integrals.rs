//! The integrals of heat, momentum and energy, and the mountain drag.

use super::diagnosis::Diagnosis;
use super::{Fields, State, Zeta};
use crate::ModelError;
use crate::c_grid::block::{EAST, Point};
use crate::c_grid::mesh::{CELL, X};
use crate::c_grid::process::HEAT;

/// Column integrals and the mountain drag, as means over the area of the channel.
///
/// Diffusion conserves `heat` and `momentum`. With no other forcing, `heat` is constant, and
/// `momentum` changes at the rate `−drag`.
///
/// ```
/// let grid = eady_grid::Grid::channel([8, 5], [2e6, 1e6])?.with_f_plane(1e-4)?;
/// let mut model = eady_dynamics::zeta::Zeta::builder(&grid).with_wind(|_, _| 10.0).build()?;
/// let integrals = model.integrals(0.0, &model.undisturbed())?;
/// assert!((integrals.momentum - 1.2 * 12e3 * 10.0).abs() < 1e-6 && integrals.drag == 0.0);
/// assert!((integrals.kinetic_energy - 5.0 * integrals.momentum).abs() < 1e-6);
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Integrals {
    /// The heat content, in K kg m⁻².
    ///
    /// ```math
    /// \int ρ_0 (θ − Θ_0) \, dz
    /// ```
    pub heat: f64,
    /// The eastward momentum, in kg m⁻¹ s⁻¹.
    ///
    /// ```math
    /// \int ρ_0 u \, dz
    /// ```
    pub momentum: f64,
    /// The mountain drag, in Pa. It is positive when the air exerts an eastward force on the
    /// terrain.
    ///
    /// ```math
    /// p'_s \frac{∂h}{∂x}
    /// ```
    #[doc(alias = "form drag", alias = "mountain drag")]
    pub drag: f64,
    /// The kinetic energy, in J m⁻².
    ///
    /// ```math
    /// \frac{1}{2} \int ρ_0 (u^2 + v^2) \, dz
    /// ```
    pub kinetic_energy: f64,
    /// The largest divergence of any column's mass transport, in kg m⁻² s⁻¹. It is not a mean, and
    /// it is zero but for rounding.
    ///
    /// ```math
    /// \max \left\lvert ∇ \cdot \int ρ_0 \mathbf{v} \, dz \right\rvert
    /// ```
    pub largest_divergence: f64,
}

impl Zeta {
    /// Returns the [`Integrals`] of a state at `time`, in s.
    ///
    /// # Errors
    ///
    /// Fails if the state belongs to another model or holds missing or enormous values, or if
    /// multigrid does not converge for the lid pressure.
    pub fn integrals(&mut self, time: f64, state: &State) -> Result<Integrals, ModelError> {
        Ok(self.diagnose(time, state)?.integrals())
    }

    /// Returns the [`fields`](Self::fields) and the [`integrals`](Self::integrals) of a state, with one solve for both.
    #[doc(hidden)]
    pub fn fields_and_integrals(
        &mut self,
        time: f64,
        state: &State,
    ) -> Result<(Fields, Integrals), ModelError> {
        let diagnosis = self.diagnose(time, state)?;
        Ok((diagnosis.fields()?, diagnosis.integrals()))
    }
}

impl Diagnosis<'_> {
    fn integrals(&self) -> Integrals {
        let per_buoyancy = self.model.reference_temperature / self.model.grid.planet().gravity();
        let mesh = &self.model.kernel.mesh;
        let flow = &self.flow;
        let columns = || mesh.shape.flat().points();
        let drag = |p: Point| {
            let rise = mesh.ground[mesh.column(p + EAST)] - mesh.ground[mesh.column(p - EAST)];
            mesh.width(p.j) * self.surface_pressure(p) * 0.5 * rise / mesh.steps[X]
        };
        let divergence = |p: Point| {
            flow.vertical_flux.get(p.on_level(mesh.shape.nz - 1)).abs() / mesh.width(p.j)
        };
        let kinetic = |axis: usize| mesh.total(axis, |p| 0.5 * flow.fields[axis].get(p).powi(2));
        Integrals {
            heat: per_buoyancy * mesh.total(CELL, |p| flow.fields[HEAT].get(p)),
            momentum: mesh.total(X, |p| flow.fields[X].get(p)),
            drag: columns().map(drag).sum::<f64>() / mesh.area(),
            kinetic_energy: (0..2).map(kinetic).sum(),
            largest_divergence: columns().map(divergence).fold(0.0, f64::max),
        }
    }
}
