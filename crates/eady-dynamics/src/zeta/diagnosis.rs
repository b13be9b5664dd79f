//! Computing the fields of a state of the terrain-following model.

use eady_grid::{Calculus, FiniteDifference, Order, vertical_derivative};
use ndarray::{Array2, Array3, ArrayView2, ArrayViewMut2, Axis, azip, s};

use super::kernels::barotropic::Accuracy;
use super::kernels::tendency::Kernel;
use super::{Fields, State, Zeta};
use crate::c_grid::block::{Block, EAST, NORTH, Point, UP, each};
use crate::c_grid::kernels::flow::Flow;
use crate::c_grid::mesh::{CELL, X, Y, Z};
use crate::c_grid::process::HEAT;
use crate::{Model, ModelError};

/// A state, with the flow and the lid pressure that follow from it.
pub(super) struct Diagnosis<'a> {
    pub model: &'a Zeta,
    pub flow: Flow,
    state: &'a State,
    lid: Array2<f64>,
}

impl Diagnosis<'_> {
    fn geopotential(&self, p: Point) -> f64 {
        self.flow.geopotential.get(p) + self.lid[self.model.kernel.mesh.column(p)]
    }

    /// Returns the pressure perturbation at the ground under `p`, in Pa.
    pub fn surface_pressure(&self, p: Point) -> f64 {
        let mesh = &self.model.kernel.mesh;
        let p = p.on_level(0);
        let buoyancy = |q: Point| self.state.blocks[HEAT].get(q);
        let half = mesh.layer(0).centre;
        let between = buoyancy(p) - 0.5 * half * mesh.derivative(&buoyancy, Z, p);
        mesh.ground_density[mesh.column(p)]
            * (self.geopotential(p) - half * mesh.jacobian.get(p) * between)
    }

    /// Returns the values of a block on the grid. In the outer rows, the perturbation from the
    /// `basic` flow is extrapolated onto the walls.
    fn on_grid(&self, block: &Block, basic: impl Fn(Point) -> f64) -> Array3<f64> {
        let mesh = &self.model.kernel.mesh;
        let mut values = Array3::zeros(mesh.shape.dim());
        values.assign(&block.view());
        for j in [0, mesh.shape.ny - 1] {
            for ((k, i), value) in values.slice_mut(s![.., j, ..]).indexed_iter_mut() {
                let p = Point::from_index((k, j as usize, i));
                *value = basic(p) + mesh.on_grid(|q| block.get(q) - basic(q), p);
            }
        }
        values
    }

    fn layer(&self, value: impl Fn(Point) -> f64) -> Array2<f64> {
        Array2::from_shape_fn(self.model.kernel.mesh.grid.shape(), |(j, i)| {
            value(Point::from_index((0, j, i)))
        })
    }

    /// Returns `u` and `v` at the centres.
    fn winds(&self) -> [Array3<f64>; 2] {
        let faces = self.on_grid(&self.flow.fields[X], |p| self.model.kernel.basic.get(X, p));
        let mut u = faces.clone();
        u.slice_mut(s![.., .., 1..]).scaled_add(1.0, &faces.slice(s![.., .., ..-1]));
        u.slice_mut(s![.., .., 0]).scaled_add(1.0, &faces.slice(s![.., .., -1]));
        let faces = self.flow.fields[Y].view();
        let mut v = Array3::zeros(u.dim());
        let inner = 1..faces.dim().1 - 1;
        v.slice_mut(s![.., inner.clone(), ..])
            .assign(&(&faces.slice(s![.., inner, ..]) + &faces.slice(s![.., ..-2, ..])));
        [0.5 * u, 0.5 * v]
    }

    /// Returns the velocity through the levels at the centres, in m s⁻¹.
    fn upward_wind(&self) -> Array3<f64> {
        let mesh = &self.model.kernel.mesh;
        let up = &self.flow.vertical_flux;
        let per_flux = |face: Point| mesh.layer(face.k).gap / mesh.layer(face.k).face_mass;
        let mut w = Array3::zeros(mesh.shape.dim());
        for ((k, j), mut row) in
            ndarray::indices((w.dim().0, w.dim().1)).into_iter().zip(w.rows_mut())
        {
            let p = Point::from_index((k, j, 0));
            let [top, bottom] = [p, p - UP].map(|face| 0.5 * per_flux(face) / mesh.width(p.j));
            each!(
                w = row.as_slice_mut().expect("a row is contiguous");
                above = up.at(p), below = up.at(p - UP), jacobian = mesh.jacobian.at(p), inverse = mesh.inverse_open_fraction[CELL].at(p)
                => *w = (top * above + bottom * below) * (jacobian * inverse)
            );
        }
        w
    }

    fn streamfunction(&self) -> Array2<f64> {
        let mesh = &self.model.kernel.mesh;
        let mut faces = Array2::zeros(mesh.grid.shape());
        for (j, mut row) in (0..).zip(faces.rows_mut()) {
            for p in (0..mesh.shape.nz).map(|k| Point::row(j, k)) {
                let conductance = mesh.conductance(X, p);
                each!(
                    flux = row.as_slice_mut().expect("a row is contiguous");
                    open = mesh.open_fraction[X].at(p), u = self.flow.fields[X].at(p)
                    => *flux += conductance * open * u
                );
            }
        }
        // The transport between a centre and the nearer edge of its row.
        let half = |p: Point| {
            0.25 * (faces[mesh.column(p)] + faces[mesh.column(p - EAST)]) / mesh.width(p.j)
        };
        let mut psi = Array2::zeros(mesh.grid.shape());
        for p in mesh.shape.flat().points().filter(|p| p.j > 0) {
            psi[mesh.column(p)] = psi[mesh.column(p - NORTH)] + half(p - NORTH) + half(p);
        }
        psi * (mesh.steps[X] * mesh.steps[Y])
    }
}

impl Zeta {
    pub(super) fn diagnose<'a>(
        &'a mut self,
        time: f64,
        state: &'a State,
    ) -> Result<Diagnosis<'a>, ModelError> {
        state.check_values()?;
        self.evaluate(
            0..self.term_count(),
            time,
            [state; 2],
            Accuracy::Diagnosis,
            &mut self.undisturbed(),
        )?;
        let kernel = &self.kernel;
        let mut flow = Flow::new(kernel.mesh.shape);
        flow.set_state(&kernel.mesh, kernel.basic.background(), state);
        Ok(Diagnosis { model: self, flow, state, lid: self.barotropic.pressure(&kernel.mesh) })
    }

    /// Diagnoses the fields of a state. The `time`, in s, matters only if there is a wave in the
    /// sponge.
    ///
    /// # Errors
    ///
    /// Fails if the state belongs to another model or holds missing or enormous values, or if
    /// multigrid does not converge for the lid pressure.
    pub fn fields(&mut self, time: f64, state: &State) -> Result<Fields, ModelError> {
        self.diagnose(time, state)?.fields()
    }
}

impl Diagnosis<'_> {
    pub fn fields(&self) -> Result<Fields, ModelError> {
        let Zeta { grid, terrain, kernel, reference_temperature, lid_density, .. } = self.model;
        let Kernel { mesh, basic, .. } = kernel;
        let flat = terrain.grid();
        let on_grid = |value: &dyn Fn(Point) -> f64| self.layer(|p| mesh.on_grid(value, p));
        let lid = on_grid(&|p| self.lid[mesh.column(p)]);
        let centres =
            Array3::from_shape_fn([mesh.layers.len(), 1, 1], |(k, _, _)| mesh.layers[k].centre);
        let jacobian = self.layer(|p| mesh.jacobian.get(p));
        let terrain_weight = 1.0 - &centres / mesh.depth();
        let [slope_x, slope_y] = [X, Y].map(|axis| self.layer(|p| kernel.slope(axis, p)));
        let tilts = || terrain_weight.iter().copied().enumerate();

        let [u, v] = self.winds();
        let mut w = self.upward_wind();
        for (k, weight) in tilts() {
            azip!((w in level_mut(&mut w, k), u in level(&u, k), v in level(&v, k), x in &slope_x, y in &slope_y) {
                *w = *w + u * (weight * x) + v * (weight * y);
            });
        }
        let differences = FiniteDifference::second_order(&mesh.grid)?;
        let east = mesh.grid.field(u.view())?;
        let north = mesh.grid.field(v.view())?;
        let mut vorticity = differences.curl(&east, &north)?.into_values();
        if mesh.shape.nz > 1 {
            let u_z = vertical_derivative(&east, Order::Second)?.into_values();
            let v_z = vertical_derivative(&north, Order::Second)?.into_values();
            for (k, weight) in tilts() {
                azip!((zeta in level_mut(&mut vorticity, k), u_z in level(&u_z, k), v_z in level(&v_z, k), x in &slope_x, y in &slope_y, jacobian in &jacobian) {
                    *zeta += (u_z * (weight * y) - v_z * (weight * x)) / jacobian;
                });
            }
        }
        let buoyancy = self.on_grid(&self.flow.fields[HEAT], |p| basic.get(HEAT, p));
        Ok(Fields {
            height: grid.field(centres + terrain_weight * terrain.values())?,
            u: grid.field(u)?,
            v: grid.field(v)?,
            w: grid.field(w)?,
            potential_temperature: grid
                .field(*reference_temperature * (1.0 + buoyancy / grid.planet().gravity()))?,
            geopotential: grid.field(self.on_grid(&self.flow.geopotential, |_| 0.0) + &lid)?,
            vorticity: grid.field(vorticity)?,
            surface_pressure: flat.field(on_grid(&|p| self.surface_pressure(p)))?,
            lid_pressure: flat.field(*lid_density * lid)?,
            streamfunction: flat.field(self.streamfunction())?,
            depth: mesh.depth(),
            terrain: terrain.clone(),
        })
    }
}

fn level(values: &Array3<f64>, k: usize) -> ArrayView2<'_, f64> {
    values.index_axis(Axis(0), k)
}

fn level_mut(values: &mut Array3<f64>, k: usize) -> ArrayViewMut2<'_, f64> {
    values.index_axis_mut(Axis(0), k)
}
