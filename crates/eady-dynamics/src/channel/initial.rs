//! Balanced initial states.

use eady_grid::internal::finite;
use eady_grid::{Field, GridError};
use ndarray::{ArrayView3, Ix3, s};

use super::kernels::balanced::Balanced;
use super::kernels::inverse_stability::InverseStability;
use super::kernels::inverter::STRICT_TOLERANCE;
use super::{Channel, Equations, State, Variable};
use crate::ModelError;
use crate::c_grid::block::{Block, NORTH, Point};
use crate::c_grid::mesh::{CELL, X, Y, Z};
use crate::c_grid::process::{HEAT, Process};

/// The margin of regularization in the SG solve that gives the primitive equations their initial
/// wind.
const MARGIN: f64 = 0.05;

impl Channel {
    /// Returns the balanced state at time zero for a perturbation of the geopotential, `departure`,
    /// in m² s⁻².
    ///
    /// QG replaces the perturbation along each wall by its mean. The primitive equations get the
    /// buoyancy that balances the perturbation, and the total wind of SG. That wind goes round the
    /// terrain and excites few gravity waves.
    ///
    /// Values in the ground may be missing. If they are given, the primitive equations use them in
    /// the vertical derivative, so that the terrain leaves no imprint on the buoyancy of a level.
    ///
    /// # Errors
    ///
    /// Fails if `departure` is not on the model's grid and levels, or is not finite above the
    /// ground. The primitive equations also fail unless `f` keeps one sign across the channel, or
    /// if the solver for their wind does not converge.
    #[doc(alias = "initialization")]
    pub fn balanced_state(
        &mut self,
        departure: &impl Field<f64, Ix3>,
    ) -> Result<State, ModelError> {
        self.mesh.set_strain(0.0);
        let mesh = &self.mesh;
        let values = departure.values();
        mesh.grid.check_same(departure.grid())?;
        if values.shape() != mesh.shape.dim() {
            return Err(GridError::Shape {
                expected: mesh.shape.dim().to_vec(),
                found: values.shape().to_vec(),
            }
            .into());
        }
        let mut phi = Block::zeros(mesh.shape);
        for (index, &value) in
            values.indexed_iter().filter(|(index, _)| mesh.is_open(CELL, Point::from_index(*index)))
        {
            phi.set(Point::from_index(index), finite("the geopotential", value)?);
        }
        let mut state = self.undisturbed();
        match self.equations {
            Equations::Primitive => {
                self.balance_winds(&phi, &mut state)?;
                self.balance_mass(values, &mut state);
            }
            Equations::SemiGeostrophic => state.blocks[0] = phi,
            Equations::QuasiGeostrophic => {
                for j in mesh.shape.rows(0).filter(|&j| mesh.is_wall(j)) {
                    for (k, mut wall) in
                        (0..).zip(phi.view_mut().slice_mut(s![.., j, ..]).rows_mut())
                    {
                        let open = mesh.open_fraction[CELL]
                            .at(Point::row(j, k))
                            .iter()
                            .filter(|fraction| **fraction > 0.0)
                            .count();
                        let mean = wall.sum() / open.max(1) as f64;
                        wall.fill(mean);
                    }
                }
                state.blocks[0] = phi;
            }
        }
        Ok(state)
    }

    fn balance_winds(&self, phi: &Block, state: &mut State) -> Result<(), ModelError> {
        let mesh = &self.mesh.with_values_off_walls(0.0);
        let basic = &self.basic;
        mesh.require_one_hemisphere()?;
        let mut balanced = Balanced::new(
            mesh,
            basic,
            Some(InverseStability::new(mesh, Some(MARGIN))),
            self.strain[0],
            STRICT_TOLERANCE,
        )?;
        let mut tendency = Block::zeros(mesh.shape);
        balanced.set_state(mesh, basic, 0.0, phi, true)?;
        balanced.tendency(mesh, basic, None, &[Process::Dynamics], &mut tendency)?;
        let ageostrophic = balanced.ageostrophic_fluxes(mesh, &tendency);

        // This is the basic wind as the faces represent it over flat ground. It must not count as a
        // perturbation.
        let between_rows = |p: Point| -basic.gradient[Y].get(p) / mesh.coriolis(p.j, true);
        let basic_wind = |p: Point| {
            let corners = [p, p - NORTH]
                .into_iter()
                .filter(|corner| mesh.is_periodic || (0..mesh.shape.ny - 1).contains(&corner.j));
            0.5 * corners.map(between_rows).sum::<f64>() / mesh.width(p.j)
        };
        for p in mesh.shape.points().filter(|&p| mesh.is_open(CELL, p)) {
            for axis in [X, Y].into_iter().filter(|&axis| mesh.is_open(axis, p)) {
                let flux = balanced.geostrophic_flux(mesh, axis, p) + ageostrophic[axis].get(p);
                let wind = flux * mesh.steps[axis] / mesh.mass[axis].get(p);
                state.blocks[axis].set(p, wind - if axis == X { basic_wind(p) } else { 0.0 });
            }
        }
        Ok(())
    }

    /// Sets the buoyancy. Under a free lid it also sets the surface pressure that gives `phi` on
    /// the highest level.
    fn balance_mass(&self, phi: ArrayView3<'_, f64>, state: &mut State) {
        let mesh = &self.mesh;
        let top = self.mesh.shape.nz - 1;
        let given = |p: Point| {
            phi.get([p.k, p.j, p.i].map(|index| index as usize)).copied().unwrap_or(f64::NAN)
        };
        let value = |p: Point| mesh.off_wall(given, p, mesh.wall_offset);
        for column in mesh.shape.flat().points() {
            let mut surface = value(column.on_level(top));
            for p in (mesh.lowest(column).k..=top).map(|k| column.on_level(k)) {
                let [buoyancy, _] =
                    mesh.derivatives_within(&|q| value(q).is_finite(), &value, Z, p);
                state.blocks[HEAT].set(p, buoyancy);
                surface -= buoyancy
                    * mesh.layer(p.k).thickness
                    * (mesh.open_fraction[CELL].get(p) - 0.5 * f64::from(p.k == top));
            }
            if let Some(block) = state.block_mut(Variable::SurfaceGeopotential) {
                block.set(column, surface);
            }
        }
    }
}
