//! Initial states of the terrain-following model.

use super::kernels::barotropic::Accuracy;
use super::{State, Zeta};
use crate::c_grid::block::{Block, Point};
use crate::c_grid::kernels::flow::PLACES;
use crate::c_grid::mesh::{X, Y};
use crate::c_grid::process::HEAT;
use crate::{ModelError, StateVector};

impl Zeta {
    /// Returns the state with the perturbation `[u′, v′, b′] = departure([x, y, z])`, after
    /// [removing its divergence](Self::remove_divergence). The wind is in m s⁻¹, and the buoyancy
    /// is in m s⁻².
    ///
    /// # Errors
    ///
    /// Fails if `departure` gives a missing or enormous value, or if multigrid does not converge.
    pub fn state_with(
        &mut self,
        departure: impl Fn([f64; 3]) -> [f64; 3],
    ) -> Result<State, ModelError> {
        let mesh = &self.kernel.mesh;
        let mut state = self.undisturbed();
        for (field, block) in state.blocks.iter_mut().enumerate() {
            let value = |p: Point| {
                let [x, y, z] = mesh.position(PLACES[field], p);
                let inwards =
                    f64::from(field != Y && mesh.is_wall(p.j)) * if p.j == 0 { 1.0 } else { -1.0 };
                departure([x, y + inwards * mesh.wall_offset * mesh.steps[Y], z])[field]
            };
            for p in mesh.shape.points() {
                let is_open = mesh.is_open(PLACES[field], p);
                block.set(p, if is_open { value(p) } else { 0.0 });
            }
        }
        self.remove_divergence(&mut state)?;
        Ok(state)
    }

    /// Returns the state in geostrophic and hydrostatic balance with a smooth perturbation
    /// `φ′ = geopotential([x, y, z])`, in m² s⁻².
    ///
    /// ```math
    /// u' = −\frac{1}{f} \frac{∂φ'}{∂y}, \qquad v' = \frac{1}{f} \frac{∂φ'}{∂x}, \qquad b' = \frac{∂φ'}{∂z}
    /// ```
    ///
    /// ```
    /// let grid = eady_grid::Grid::channel([16, 9], [2e6, 1e6])?.with_f_plane(1e-4)?;
    /// let mut model = eady_dynamics::zeta::Zeta::builder(&grid).build()?;
    /// let state = model.balanced_state(|[_, y, _]| -1e-3 * y)?;
    /// assert!((model.fields(0.0, &state)?.u[[3, 4, 0]] - 10.0).abs() < 1e-6);
    /// # Ok::<(), eady_dynamics::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails unless `f` keeps one sign across the channel. It also fails as
    /// [`state_with`](Self::state_with) does.
    pub fn balanced_state(
        &mut self,
        geopotential: impl Fn([f64; 3]) -> f64,
    ) -> Result<State, ModelError> {
        let mesh = &self.kernel.mesh;
        mesh.require_one_hemisphere()?;
        let south = mesh.grid.y().points()[0];
        let f_south = mesh.coriolis(0, false);
        let beta = mesh.beta;
        let steps = [mesh.steps[X], mesh.steps[Y], mesh.layer(0).thickness].map(|step| 1e-2 * step);
        self.state_with(|position| {
            let [phi_x, phi_y, phi_z] = [X, Y, HEAT].map(|axis| {
                let moved = |sign: f64| {
                    geopotential(std::array::from_fn(|d| {
                        position[d] + sign * steps[d] * f64::from(d == axis)
                    }))
                };
                (moved(0.5) - moved(-0.5)) / steps[axis]
            });
            let f = f_south + beta * (position[Y] - south);
            [-phi_y / f, phi_x / f, phi_z]
        })
    }

    /// Makes the mass transport of the columns non-divergent. It adds the smallest wind that does
    /// so, which is irrotational and the same on all levels.
    ///
    /// Call this after you have changed the wind of a state. Otherwise the divergence decays within
    /// some tens of steps.
    ///
    /// # Errors
    ///
    /// Fails if the state belongs to another model or holds missing or enormous values, or if
    /// multigrid does not converge.
    pub fn remove_divergence(&mut self, state: &mut State) -> Result<(), ModelError> {
        self.check(state)?;
        state.check_values()?;
        let mut change = self.undisturbed();
        let Self { kernel, barotropic, windows, .. } = self;
        kernel.write(&[], 0.0, [state; 2], &mut change, &mut barotropic.columns, windows);
        barotropic.correct(&kernel.mesh, 1.0, Accuracy::Diagnosis, &mut change)?;
        state.add_scaled(1.0, &change);
        // Time steps keep the halo up to date, and are faster if it already is.
        state.blocks.iter_mut().for_each(Block::wrap_columns);
        Ok(())
    }
}
