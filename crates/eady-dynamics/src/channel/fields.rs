//! The diagnosed fields of a state of the channel, which are the same for all three sets of
//! equations.

use eady_compute::{share, task_count};
use eady_grid::{OwnedField, VectorField};
use ndarray::{Array2, Array3, Axis, Ix2, Ix3};

use super::model::Core;
use super::samples::{Centres, Sample, sample_balanced, sample_primitive};
use super::{Channel, State, Variable};
use crate::ModelError;
use crate::c_grid::block::{Block, Point, UP};
use crate::c_grid::mesh::{CELL, Mesh, X, Y, Z};

type Volume = OwnedField<f64, Ix3>;

/// The total flow at the centres of the cells, including the basic flow. Fields are NaN in the
/// ground.
///
/// ```
/// # use eady_dynamics::channel::*; use eady_grid::Grid;
/// let grid = Grid::channel([8, 5], [2e6, 1e6])?.with_f_plane(1e-4)?;
/// let mut model = Channel::builder(&grid, Equations::SemiGeostrophic).with_wind(|_, z| 2e-3 * z).build()?;
/// let fields = model.fields(0.0, &model.undisturbed())?;
/// assert!((fields.u[[4, 2, 0]] - 9.0).abs() < 1e-9);
/// assert!((fields.buoyancy[[4, 0, 0]] - 0.1).abs() < 1e-9); // f Λ × 500 km
/// assert!((fields.potential_vorticity[[4, 2, 0]] - 0.96e-8).abs() < 1e-17); // f (N² − Λ²)
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fields {
    /// The eastward wind, in m s⁻¹. It is the sum of the geostrophic and the ageostrophic wind.
    pub u: Volume,
    /// The northward wind, in m s⁻¹. It is the sum of the geostrophic and the ageostrophic wind.
    pub v: Volume,
    /// The upward wind, in m s⁻¹.
    #[doc(alias = "vertical velocity")]
    pub w: Volume,
    /// The ageostrophic wind, in m s⁻¹. It is `None` if `f₀` is zero.
    ///
    /// ```math
    /// \mathbf{v}_a = \mathbf{v} − \frac{1}{f_0} \mathbf{k} × ∇φ
    /// ```
    pub ageostrophic_wind: Option<VectorField<f64, Ix3>>,
    /// The geopotential, in m² s⁻². Under a rigid lid its mass-weighted mean is zero.
    ///
    /// ```math
    /// φ = \frac{p'}{ρ_0}
    /// ```
    pub geopotential: Volume,
    /// The buoyancy, in m s⁻². It leaves out the reference stratification `N²(z)`.
    ///
    /// ```math
    /// b = \frac{∂φ}{∂z} = g \frac{T'}{T_0}
    /// ```
    pub buoyancy: Volume,
    /// The temperature perturbation `T′ = b T₀/g` from the reference state, in K.
    pub temperature: Volume,
    /// The relative vorticity, in s⁻¹. It belongs to the total wind in PE, and to the geostrophic
    /// wind in QG and SG.
    ///
    /// ```math
    /// ζ = \frac{∂v}{∂x} − \frac{∂u}{∂y}
    /// ```
    pub vorticity: Volume,
    /// The potential vorticity of the model's equations. It is in s⁻³ in PE and SG, and in s⁻¹ in
    /// QG.
    ///
    /// ```math
    /// \begin{aligned}
    /// q_\text{PE} &= (f + ζ) \left(N^2 + \frac{∂b}{∂z}\right) − \frac{∂v}{∂z} \frac{∂b}{∂x} + \frac{∂u}{∂z} \frac{∂b}{∂y} \\
    /// q_\text{SG} &= \frac{\det \mathsf{L}}{f_0^2 f} \\
    /// q_\text{QG} &= f + ζ + \frac{f_0}{ρ_0} \frac{∂}{∂z} \left(\frac{ρ_0 b}{N^2}\right)
    /// \end{aligned}
    /// ```
    ///
    /// Here `L` is the Hessian of `φ` plus `diag(f₀ f, f₀ f, N²)`. Without forcing, each parcel
    /// conserves `q` in QG and `q/ρ₀` in PE and SG, but in SG only on an f-plane. In QG the lowest
    /// and the highest layer include the buoyancy of their boundary.
    #[doc(alias = "PV")]
    pub potential_vorticity: Volume,
    /// The pressure perturbation `ρ₀ φ` at the ground, in Pa.
    pub surface_pressure: OwnedField<f64, Ix2>,
    /// The temperature perturbation of the slab ocean, in K, if there is one. It is NaN on land.
    pub sea_temperature: Option<OwnedField<f64, Ix2>>,
    /// The heat flux from the slab ocean into the air, in W m⁻², if there is an ocean. It is NaN on
    /// land.
    pub surface_heat_flux: Option<OwnedField<f64, Ix2>>,
}

impl Channel {
    /// Sets the state of the kernels, and returns its tendency solved to the strict tolerance.
    pub(super) fn diagnose(&mut self, time: f64, state: &State) -> Result<State, ModelError> {
        state.check_values()?;
        let mut tendency = self.undisturbed();
        self.core.inverter().is_strict = true;
        let outcome = self.evaluate(0..self.forcing.processes.len(), time, state, &mut tendency);
        self.core.inverter().is_strict = false;
        outcome.map(|()| tendency)
    }

    /// Diagnoses the fields of a state. The `time`, in s, matters only if there is a strain.
    ///
    /// In QG and SG, the ageostrophic circulation is the one that the model's own terms force.
    ///
    /// # Errors
    ///
    /// Fails if the state belongs to another model, if it holds missing or enormous values, or if
    /// `time` lies outside the duration of a strain. It also fails if SG is not elliptic for this
    /// state and regularization is off, or if the elliptic solver does not converge.
    pub fn fields(&mut self, time: f64, state: &State) -> Result<Fields, ModelError> {
        let tendency = self.diagnose(time, state)?;
        let mesh = &self.mesh;
        let fluxes = match &mut self.core {
            Core::Balanced(core) => core.ageostrophic_fluxes(mesh, &tendency.blocks[0]),
            Core::Primitive(core) => core.flow.fluxes(mesh),
        };
        let centres = match &self.core {
            Core::Balanced(_) => None,
            Core::Primitive(core) => Some(Centres::new(mesh, &self.basic, core)),
        };
        let geopotential = match (&self.core, &centres) {
            (Core::Balanced(core), _) => &core.geopotential,
            (_, centres) => &centres.as_ref().expect("the primitive equations have them").phi,
        };
        let phi = |p: Point| geopotential.get(p);
        let sample = |p: Point| match (&self.core, &centres) {
            (Core::Balanced(core), _) => Some(sample_balanced(mesh, core, &fluxes, p)),
            (_, centres) => centres.as_ref().map(|centres| sample_primitive(mesh, centres, p)),
        };
        let mut samples = Array3::from_elem(mesh.shape.dim(), None);
        // A sample costs as much as many points of a stencil.
        let mut tasks = vec![(); task_count(8 * samples.len())];
        share(samples.view_mut(), Axis(1), &mut tasks, &|first, mut part, ()| {
            for ((k, j, i), own) in part.indexed_iter_mut() {
                let p = Point::from_index((k, first + j, i));
                *own = mesh.is_open(CELL, p).then(|| sample(p)).flatten();
            }
        });
        let volume = |value: &dyn Fn(Point, Sample) -> f64| {
            let at = |index| {
                samples[index].map_or(f64::NAN, |sample| value(Point::from_index(index), sample))
            };
            mesh.grid.field(Array3::from_shape_fn(mesh.shape.dim(), at))
        };
        let flat = mesh.grid.clone().without_levels();
        let layer = |value: &dyn Fn(Point) -> f64| {
            flat.field(Array2::from_shape_fn(flat.shape(), |(j, i)| {
                value(Point::from_index((0, j, i)))
            }))
        };
        let at_sea = |block: Option<&Block>| {
            let found = self.forcing.ocean.as_ref().zip(block);
            found
                .map(|(ocean, block)| {
                    layer(&|p| if ocean.is_sea(p) { block.get(p) } else { f64::NAN })
                })
                .transpose()
        };
        let level = match state.block(Variable::SurfaceGeopotential) {
            Some(_) => 0.0,
            None => mesh.total(CELL, phi) / mesh.total(CELL, |_| 1.0),
        };
        let at_ground = |p: Point| match state.block(Variable::SurfaceGeopotential) {
            Some(surface) => {
                surface.get(p) + mesh.at_ground(&|q| self.basic.geopotential.get(q), p)
            }
            None => mesh.at_ground(&phi, p) - level,
        };
        let ageostrophic = |axis: usize| volume(&|_, sample| sample.ageostrophic[axis]);
        Ok(Fields {
            u: volume(&|_, sample| sample.wind[X])?,
            v: volume(&|_, sample| sample.wind[Y])?,
            w: volume(&|p, sample| upward_wind(mesh, &fluxes[Z], sample.wind, p))?,
            ageostrophic_wind: if mesh.f0 == 0.0 {
                None
            } else {
                Some([ageostrophic(X)?, ageostrophic(Y)?].into())
            },
            geopotential: volume(&|p, _| phi(p) - level)?,
            buoyancy: volume(&|_, sample| sample.buoyancy)?,
            temperature: volume(&|_, sample| sample.buoyancy / self.buoyancy_per_kelvin)?,
            vorticity: volume(&|_, sample| sample.vorticity)?,
            potential_vorticity: volume(&|_, sample| sample.potential_vorticity)?,
            surface_pressure: layer(&|p| mesh.ground_density[mesh.column(p)] * at_ground(p))?,
            sea_temperature: at_sea(state.block(Variable::SeaTemperature))?,
            surface_heat_flux: at_sea(self.forcing.ocean.as_ref().map(|ocean| &ocean.flux))?,
        })
    }
}

/// Returns the mean of `w` over the top and the bottom of a cell. On the ground, `w = v·∇h`.
fn upward_wind(mesh: &Mesh, flux: &Block, wind: [f64; 2], p: Point) -> f64 {
    let through = |face: Point| {
        flux.get(face) * mesh.layer(face.k).gap / (mesh.layer(face.k).face_mass * mesh.width(p.j))
    };
    let ground = |axis: usize| {
        mesh.derivative(&|q| mesh.ground[mesh.column(q)], axis, p.on_level(mesh.shape.nz - 1))
    };
    let bottom = if mesh.is_open(CELL, p - UP) {
        through(p - UP)
    } else {
        wind[X] * ground(X) + wind[Y] * ground(Y)
    };
    0.5 * (through(p) + bottom)
}
