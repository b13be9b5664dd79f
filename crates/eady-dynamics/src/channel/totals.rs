//! The energy and the mass of the channel.

use eady_grid::OwnedField;
use ndarray::{Array2, Ix2};

use super::model::Core;
use super::{Channel, Equations, State};
use crate::ModelError;
use crate::c_grid::block::Point;
use crate::c_grid::mesh::{ACROSS, CELL, X, Y, Z};
use crate::c_grid::process::HEAT;

/// The energy of the total flow per unit area, in J m⁻².
///
/// Under a rigid lid and without forcing, the total energy is conserved between walls. Without
/// walls it is conserved only if there is no basic wind. QG over terrain conserves it only to first
/// order in the height of the terrain.
///
/// ```
/// # use eady_dynamics::channel::*; use eady_grid::Grid;
/// let grid = Grid::channel([8, 5], [2e6, 1e6])?.with_f_plane(-1e-4)?;
/// let mut model = Channel::builder(&grid, Equations::Primitive).with_wind(|_, _| 10.0).build()?;
/// let energy = model.energy(0.0, &model.undisturbed())?;
/// assert!((energy.kinetic - 0.5 * 1.2 * 1e4 * 100.0).abs() < 1e-6);
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Energy {
    /// The kinetic energy, in J m⁻². In QG and SG it belongs to the geostrophic wind.
    ///
    /// ```math
    /// K = \frac{1}{2} \int ρ_0 (u^2 + v^2) \, dz
    /// ```
    pub kinetic: f64,
    /// The potential energy `P` in PE and SG, or the available potential energy `A` in QG, in J
    /// m⁻².
    ///
    /// ```math
    /// P = −\int ρ_0 b z \, dz, \qquad A = \int \frac{ρ_0 b^2}{2 N^2} \, dz
    /// ```
    #[doc(alias = "available potential energy", alias = "APE")]
    pub potential: f64,
}

impl Energy {
    /// Returns the sum of the kinetic and the potential energy, in J m⁻².
    pub fn total(&self) -> f64 {
        self.kinetic + self.potential
    }
}

impl Channel {
    /// Returns the [`Energy`] of a state at `time`, in s.
    ///
    /// # Errors
    ///
    /// Fails if the state belongs to another model, if it holds missing or enormous values, or if
    /// `time` lies outside the duration of a strain. It also fails if SG is not elliptic for this
    /// state and regularization is off.
    pub fn energy(&mut self, time: f64, state: &State) -> Result<Energy, ModelError> {
        state.check_values()?;
        self.set_state(time, state, true)?;
        let mesh = &self.mesh;
        let (fields, scale) = match &self.core {
            Core::Primitive(core) => (&core.flow.fields, 1.0),
            Core::Balanced(core) => (&core.gradient, mesh.f0.recip()),
        };
        let kinetic =
            [X, Y].map(|axis| mesh.total(axis, |p| 0.5 * (scale * fields[axis].get(p)).powi(2)));
        let potential = match &self.core {
            Core::Primitive(_) => {
                -mesh.total(CELL, |p| mesh.layer(p.k).centre * fields[HEAT].get(p))
            }
            Core::Balanced(core) if core.inverse_stability.is_some() => -mesh.total(CELL, |p| {
                mesh.layer(p.k).centre * mesh.derivative(&|q| core.geopotential.get(q), Z, p)
            }),
            Core::Balanced(_) => mesh
                .total(Z, |p| 0.5 * fields[HEAT].get(p).powi(2) / mesh.layer(p.k).face_stability),
        };
        Ok(Energy { kinetic: kinetic[X] + kinetic[Y], potential })
    }

    /// Returns the divergence of each column's mass flux, in kg m⁻² s⁻¹. It is positive where the
    /// total wind carries mass out of the column.
    ///
    /// ```math
    /// D = ∇ \cdot \int ρ_0 \mathbf{v} \, dz
    /// ```
    ///
    /// Under a rigid lid it is zero but for the error of the solver. In QG, each wall has a single
    /// value, which is the mean along it.
    ///
    /// ```
    /// # use eady_dynamics::channel::*; use eady_grid::Grid;
    /// let grid = Grid::periodic([16, 1], [4e6, 1e6])?.with_f_plane(1e-4)?;
    /// let ridge = grid.sample(|x, _| 1500.0 * (-((x - 2e6) / 5e5).powi(2)).exp());
    /// let builder = Channel::builder(&grid, Equations::Primitive).with_wind(|_, _| 10.0).with_terrain(&ridge);
    /// let mut model = builder.build()?;
    /// let state = model.balanced_state(&model.grid().sample_levels(|_, _, _| 0.0)?)?;
    /// assert!(model.mass_outflow(0.0, &state)?.values().iter().all(|flux| flux.abs() < 1e-10));
    /// # Ok::<(), eady_dynamics::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails for the same reasons as [`fields`](Self::fields).
    #[doc(alias = "mass divergence", alias = "column divergence")]
    pub fn mass_outflow(
        &mut self,
        time: f64,
        state: &State,
    ) -> Result<OwnedField<f64, Ix2>, ModelError> {
        let tendency = self.diagnose(time, state)?;
        let mesh = &self.mesh;
        let fluxes = match &mut self.core {
            Core::Balanced(core) => core.ageostrophic_fluxes(mesh, &tendency.blocks[0]),
            Core::Primitive(core) => core.flow.fluxes(mesh),
        };
        let flux = |axis: usize, face: Point| match &self.core {
            Core::Balanced(core) => {
                fluxes[axis].get(face) + core.geostrophic_flux(mesh, axis, face)
            }
            Core::Primitive(_) => fluxes[axis].get(face),
        };
        let mut divergence = Array2::zeros(mesh.grid.shape());
        for p in mesh.shape.points() {
            divergence[mesh.column(p)] += [X, Y]
                .iter()
                .map(|&axis| flux(axis, p) - flux(axis, p - ACROSS[axis]))
                .sum::<f64>()
                / mesh.width(p.j);
        }
        for (j, mut row) in (0..).zip(divergence.rows_mut()) {
            if self.equations == Equations::QuasiGeostrophic && mesh.is_wall(j) {
                let mean = row.sum() / row.len() as f64;
                row.fill(mean);
            }
        }
        Ok(mesh.grid.clone().without_levels().field(divergence)?)
    }
}
