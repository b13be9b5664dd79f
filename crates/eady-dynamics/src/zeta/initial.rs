//! States to start from.

use super::kernels::barotropic::Accuracy;
use super::{State, Zeta};
use crate::c_grid::block::{Block, Point};
use crate::c_grid::kernels::flow::PLACES;
use crate::c_grid::mesh::{X, Y};
use crate::c_grid::process::HEAT;
use crate::{ModelError, StateVector};

impl Zeta {
    /// The state that departs from the basic flow by `[u′, v′, b′] = departure([x, y, z])`, in m s⁻¹ and m s⁻², with its
    /// [divergence removed](Self::remove_divergence).
    pub fn state_with(
        &mut self,
        departure: impl Fn([f64; 3]) -> [f64; 3],
    ) -> Result<State, ModelError> {
        let (mesh, mut state) = (&self.kernel.mesh, self.undisturbed());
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

    /// The state in geostrophic and hydrostatic balance with a smooth departure `φ′ = geopotential([x, y, z])`, in
    /// m² s⁻². For that `f` must keep one sign.
    ///
    /// ```
    /// let grid = eady_grid::Grid::channel([16, 9], [2e6, 1e6])?.with_f_plane(1e-4)?;
    /// let mut model = eady_dynamics::zeta::Zeta::builder(&grid).build()?;
    /// let state = model.balanced_state(|[_, y, _]| -1e-3 * y)?;
    /// assert!((model.fields(0.0, &state)?.u[[3, 4, 0]] - 10.0).abs() < 1e-6);
    /// # Ok::<(), eady_dynamics::ModelError>(())
    /// ```
    pub fn balanced_state(
        &mut self,
        geopotential: impl Fn([f64; 3]) -> f64,
    ) -> Result<State, ModelError> {
        let mesh = &self.kernel.mesh;
        mesh.require_one_hemisphere()?;
        let (south, f_south, beta) =
            (mesh.grid.y().points()[0], mesh.coriolis(0, false), mesh.beta);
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

    /// Adds the least wind, the same on all levels and without vorticity, that leaves the transport of the columns without
    /// divergence. A state that was changed by hand needs this; otherwise its divergence fades within some tens of steps.
    pub fn remove_divergence(&mut self, state: &mut State) -> Result<(), ModelError> {
        self.check(state)?;
        state.check_values()?;
        let mut change = self.undisturbed();
        let Self { kernel, barotropic, windows, .. } = self;
        kernel.write(&[], 0.0, [state; 2], &mut change, &mut barotropic.columns, windows);
        barotropic.correct(&kernel.mesh, 1.0, Accuracy::Diagnosis, &mut change)?;
        state.add_scaled(1.0, &change);
        // Steps keep the halo up, and are faster with it.
        state.blocks.iter_mut().for_each(Block::wrap_columns);
        Ok(())
    }
}
