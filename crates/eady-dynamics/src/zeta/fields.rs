//! The diagnosed fields of a state of the terrain-following model.

use eady_grid::{Calculus, FiniteDifference, Levels, Order, OwnedField, vertical_derivative};
use ndarray::{Array2, Array3, Ix2, Ix3, s};

use super::kernels::barotropic::Accuracy;
use super::kernels::tendency::Kernel;
use super::{State, Zeta};
use crate::c_grid::block::{Block, EAST, NORTH, Point, UP};
use crate::c_grid::kernels::flow::Flow;
use crate::c_grid::mesh::{CELL, X, Y, Z};
use crate::c_grid::process::HEAT;
use crate::{Model, ModelError};

type Volume = OwnedField<f64, Ix3>;
type Layer = OwnedField<f64, Ix2>;

/// The flow at the centres of the cells.
///
/// The pressures and the geopotential are perturbations from the basic flow at the same place. The
/// other fields include the basic flow.
///
/// ```
/// let grid = eady_grid::Grid::channel([8, 5], [2e6, 1e6])?.with_f_plane(1e-4)?;
/// let mut model = eady_dynamics::zeta::Zeta::builder(&grid).with_wind(|y, _| 1e-5 * y).build()?;
/// let fields = model.fields(0.0, &model.undisturbed())?.on_heights(&[5e3])?;
/// assert!((fields.vorticity[[0, 2, 0]] + 1e-5).abs() < 1e-15);
/// let gravity = grid.planet().gravity();
/// assert!((fields.potential_temperature[[0, 2, 0]] - 302.0 * (1.0 + 0.5 / gravity)).abs() < 1e-9); // b = N² z
/// assert!((fields.streamfunction[[4, 0]] / (1.2 * 12e3 * 5.0 * 1e6) - 1.0).abs() < 1e-12);
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fields {
    /// The height of each point, in m.
    ///
    /// ```math
    /// z = h − \frac{H − h}{ε} \ln Z
    /// ```
    pub height: Volume,
    /// The eastward wind, in m s⁻¹.
    pub u: Volume,
    /// The northward wind, in m s⁻¹.
    pub v: Volume,
    /// The upward wind, in m s⁻¹.
    ///
    /// ```math
    /// w = \dot Z \frac{∂z}{∂Z} + \mathbf{v} \cdot ∇z
    /// ```
    #[doc(alias = "vertical velocity")]
    pub w: Volume,
    /// The potential temperature, in K.
    ///
    /// ```math
    /// θ = Θ_0 \left(1 + \frac{b}{g}\right)
    /// ```
    pub potential_temperature: Volume,
    /// The geopotential perturbation, in m² s⁻².
    ///
    /// ```math
    /// φ' = \frac{p'}{ρ_0}
    /// ```
    pub geopotential: Volume,
    /// The relative vorticity at constant height, in s⁻¹. A model of one layer takes the
    /// derivatives along that layer.
    ///
    /// ```math
    /// ζ = \left(\frac{∂v}{∂x}\right)_z − \left(\frac{∂u}{∂y}\right)_z
    /// ```
    pub vorticity: Volume,
    /// The pressure perturbation `p′` at the ground, in Pa.
    pub surface_pressure: Layer,
    /// The pressure perturbation `p′` on the lid, in Pa. Its mean is zero.
    pub lid_pressure: Layer,
    /// The streamfunction `Ψ` of the column's mass transport, in kg s⁻¹.
    ///
    /// ```math
    /// \int ρ_0 \mathbf{v} \, dz = \left(\frac{∂Ψ}{∂y}, −\frac{∂Ψ}{∂x}\right)
    /// ```
    ///
    /// It is zero on the southern wall. On the northern wall it equals the eastward mass transport
    /// of the channel.
    pub streamfunction: Layer,
    /// The height of the ground `h`, in m.
    pub terrain: Layer,
    depth: f64,
}

impl Fields {
    /// Interpolates the fields to levels of constant height, given in m.
    ///
    /// Each value lies on the straight line through the two nearest centres. Values in the ground
    /// and above the lid are NaN.
    ///
    /// # Errors
    ///
    /// Fails if `heights` are not valid [height levels](Levels::height), or if a field has been
    /// replaced by one on another grid.
    pub fn on_heights(&self, heights: &[f64]) -> Result<Self, ModelError> {
        let grid = self.terrain.grid().clone().with_levels(Levels::height(heights)?);
        grid.check_same_horizontally(self.height.grid())?;
        let [rows, columns] = grid.shape();
        let weights = Array3::from_shape_fn([heights.len(), rows, columns], |(level, j, i)| {
            let column = self.height.values().slice_move(s![.., j, i]);
            let z = heights[level];
            let last = column.len() - 1;
            let above = (1..last).find(|&k| column[k] >= z).unwrap_or(last);
            let below = above.saturating_sub(1);
            let fraction =
                if last == 0 { 0.0 } else { (z - column[below]) / (column[above] - column[below]) };
            let is_in_air = (self.terrain[[j, i]]..=self.depth * (1.0 + 1e-12)).contains(&z);
            (below, above, if is_in_air { fraction } else { f64::NAN })
        });
        let moved = |field: &Volume| {
            self.height.grid().check_same(field.grid())?;
            grid.field(Array3::from_shape_fn(weights.dim(), |(level, j, i)| {
                let (below, above, fraction) = weights[[level, j, i]];
                field[[below, j, i]] + fraction * (field[[above, j, i]] - field[[below, j, i]])
            }))
        };
        Ok(Self {
            height: moved(&self.height)?,
            u: moved(&self.u)?,
            v: moved(&self.v)?,
            w: moved(&self.w)?,
            potential_temperature: moved(&self.potential_temperature)?,
            geopotential: moved(&self.geopotential)?,
            vorticity: moved(&self.vorticity)?,
            surface_pressure: self.surface_pressure.clone(),
            lid_pressure: self.lid_pressure.clone(),
            streamfunction: self.streamfunction.clone(),
            terrain: self.terrain.clone(),
            depth: self.depth,
        })
    }
}

/// A state, with the flow and the lid pressure that follow from it.
pub(super) struct Diagnosis<'a> {
    pub kernel: &'a Kernel,
    pub flow: Flow,
    state: &'a State,
    lid: Array2<f64>,
}

impl Diagnosis<'_> {
    fn geopotential(&self, p: Point) -> f64 {
        self.flow.geopotential.get(p) + self.lid[self.kernel.mesh.column(p)]
    }

    /// Returns the pressure perturbation at the ground under `p`, in Pa.
    pub fn surface_pressure(&self, p: Point) -> f64 {
        let mesh = &self.kernel.mesh;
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
        let mesh = &self.kernel.mesh;
        let mut values = block.view().as_standard_layout().into_owned();
        for j in [0, mesh.shape.ny - 1] {
            for ((k, i), value) in values.slice_mut(s![.., j, ..]).indexed_iter_mut() {
                let p = Point::from_index((k, j as usize, i));
                *value = basic(p) + mesh.on_grid(|q| block.get(q) - basic(q), p);
            }
        }
        values
    }

    fn layer(&self, value: impl Fn(Point) -> f64) -> Array2<f64> {
        Array2::from_shape_fn(self.kernel.mesh.grid.shape(), |(j, i)| {
            value(Point::from_index((0, j, i)))
        })
    }

    /// Returns `u` and `v` at the centres.
    fn winds(&self) -> [Array3<f64>; 2] {
        let faces = self.on_grid(&self.flow.fields[X], |p| self.kernel.basic.get(X, p));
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
        let mesh = &self.kernel.mesh;
        let up = &self.flow.vertical_flux;
        let through =
            |face: Point| up.get(face) * mesh.layer(face.k).gap / mesh.layer(face.k).face_mass;
        Array3::from_shape_fn(mesh.shape.dim(), |index| {
            let p = Point::from_index(index);
            let density_ratio = mesh.jacobian.get(p) * mesh.inverse_open_fraction[CELL].get(p);
            0.5 * (through(p) + through(p - UP)) * density_ratio / mesh.width(p.j)
        })
    }

    fn streamfunction(&self) -> Array2<f64> {
        let mesh = &self.kernel.mesh;
        let faces = self
            .layer(|p| (0..mesh.shape.nz).map(|k| self.flow.flux(mesh, X, p.on_level(k))).sum());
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
        Ok(Diagnosis { kernel, flow, state, lid: self.barotropic.pressure(&kernel.mesh) })
    }

    /// Diagnoses the fields of a state. The `time`, in s, matters only if there is a wave in the
    /// sponge.
    ///
    /// # Errors
    ///
    /// Fails if the state belongs to another model or holds missing or enormous values, or if
    /// multigrid does not converge for the lid pressure.
    pub fn fields(&mut self, time: f64, state: &State) -> Result<Fields, ModelError> {
        let grid = self.grid.clone();
        let terrain = self.terrain.clone();
        let temperature = self.reference_temperature;
        let lid_density = self.lid_density;
        let diagnosis = self.diagnose(time, state)?;
        let Kernel { mesh, basic, .. } = diagnosis.kernel;
        let flat = terrain.grid();
        let on_grid = |value: &dyn Fn(Point) -> f64| diagnosis.layer(|p| mesh.on_grid(value, p));
        let lid = on_grid(&|p| diagnosis.lid[mesh.column(p)]);
        let centres =
            Array3::from_shape_fn([mesh.layers.len(), 1, 1], |(k, _, _)| mesh.layers[k].centre);
        let jacobian = diagnosis.layer(|p| mesh.jacobian.get(p));
        let terrain_weight = 1.0 - &centres / mesh.depth();
        let [tilt_x, tilt_y] = [X, Y]
            .map(|axis| &terrain_weight * &diagnosis.layer(|p| diagnosis.kernel.slope(axis, p)));

        let [u, v] = diagnosis.winds();
        let w = diagnosis.upward_wind() + &u * &tilt_x + &v * &tilt_y;
        let differences = FiniteDifference::second_order(&mesh.grid)?;
        let east = mesh.grid.field(u.view())?;
        let north = mesh.grid.field(v.view())?;
        let mut vorticity = differences.curl(&east, &north)?.into_values();
        if mesh.shape.nz > 1 {
            vorticity += &((vertical_derivative(&east, Order::Second)?.into_values() * tilt_y
                - vertical_derivative(&north, Order::Second)?.into_values() * tilt_x)
                / jacobian);
        }
        let buoyancy = diagnosis.on_grid(&diagnosis.flow.fields[HEAT], |p| basic.get(HEAT, p));
        Ok(Fields {
            height: grid.field(centres + terrain_weight * terrain.values())?,
            u: grid.field(u)?,
            v: grid.field(v)?,
            w: grid.field(w)?,
            potential_temperature: grid
                .field(temperature * (1.0 + buoyancy / grid.planet().gravity()))?,
            geopotential: grid
                .field(diagnosis.on_grid(&diagnosis.flow.geopotential, |_| 0.0) + &lid)?,
            vorticity: grid.field(vorticity)?,
            surface_pressure: flat.field(on_grid(&|p| diagnosis.surface_pressure(p)))?,
            lid_pressure: flat.field(lid_density * lid)?,
            streamfunction: flat.field(diagnosis.streamfunction())?,
            depth: mesh.depth(),
            terrain,
        })
    }
}
