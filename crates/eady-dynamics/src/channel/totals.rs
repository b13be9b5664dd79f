//! The energy and the mass of the channel.

use eady_grid::OwnedField;
use ndarray::{Array2, Ix2};

use super::model::Core;
use super::{Channel, Equations, State};
use crate::ModelError;
use crate::c_grid::block::Point;
use crate::c_grid::mesh::{ACROSS, CELL, X, Y, Z};
use crate::c_grid::process::HEAT;

/// The energy of the whole flow per area, in J m⁻².
///
/// Under a rigid lid and with no forcing, the total is conserved between walls, or without them if there is no basic
/// wind. QG over terrain conserves it only to first order in the height.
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
    /// `∫ ρ₀ |v|²/2 dz`, of the geostrophic wind in QG and SG.
    pub kinetic: f64,
    /// `−∫ ρ₀ b z dz`, or in QG the available part `∫ ρ₀ b²/(2N²) dz`.
    pub potential: f64,
}

impl Energy {
    /// Kinetic plus potential energy.
    pub fn total(&self) -> f64 {
        self.kinetic + self.potential
    }
}

impl Channel {
    /// The [`Energy`] of a state at `time`, in s.
    pub fn energy(&mut self, time: f64, state: &State) -> Result<Energy, ModelError> {
        state.check_values()?;
        self.load(time, state, true)?;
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

    /// The mass that the whole wind carries out of each column, `∇·∫ρ₀ v dz`, in kg m⁻² s⁻¹.
    ///
    /// Under a rigid lid only the error of the solver is left. A wall of QG has one value, its mean.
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
        let mut outflow = Array2::zeros(mesh.grid.shape());
        for p in mesh.shape.points() {
            outflow[mesh.column(p)] += [X, Y]
                .iter()
                .map(|&axis| flux(axis, p) - flux(axis, p - ACROSS[axis]))
                .sum::<f64>()
                / mesh.width(p.j);
        }
        for (j, mut row) in (0..).zip(outflow.rows_mut()) {
            if self.equations == Equations::QuasiGeostrophic && mesh.is_wall(j) {
                let mean = row.sum() / row.len() as f64;
                row.fill(mean);
            }
        }
        Ok(mesh.grid.clone().without_levels().field(outflow)?)
    }
}
