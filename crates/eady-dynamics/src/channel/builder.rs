//! The settings of the channel.

use std::fmt;
use std::sync::Arc;

use eady_grid::internal::{finite, positive, require};
use eady_grid::{Field, Grid, GridError};
use ndarray::{Array2, Ix2};

use super::balanced::{Balanced, Mobility};
use super::basic::Basic;
use super::forcing::Forcing;
use super::inverter::STRICT_TOLERANCE;
use super::lid::TopBoundary;
use super::mesh::Mesh;
use super::primitive::{Primitive, WALL_OFFSET};
use super::time_step::Limits;
use super::{Channel, Core, Equations, Lid, SlabOcean, State, Variable};
use crate::{Model, ModelError};

type OfHeight<'a> = Arc<dyn Fn(f64) -> f64 + Send + Sync + 'a>;
type OfPlace<'a> = Arc<dyn Fn([f64; 3]) -> f64 + Send + Sync + 'a>;

/// The settings of a [`Channel`]. At first it is ten layers of 1 km at rest over flat ground, with `N` = 0.01 s⁻¹,
/// `ρ₀` = 1.2 kg m⁻³, `T₀` = 288 K, a rigid lid and no forcing. Functions take the grid's coordinates and height, in m.
#[derive(Clone)]
pub struct ChannelBuilder<'a> {
    pub(crate) grid: Grid,
    pub(super) equations: Equations,
    pub(crate) thicknesses: Vec<f64>,
    pub(crate) buoyancy_frequency: OfHeight<'a>,
    pub(crate) density: OfHeight<'a>,
    pub(crate) reference_temperature: f64,
    pub(crate) wind: Arc<dyn Fn(f64, f64) -> f64 + Send + Sync + 'a>,
    pub(super) terrain: Option<(Grid, Array2<f64>)>,
    pub(crate) follows_terrain: bool,
    pub(super) lid: Lid,
    /// The rate and the depth.
    pub(super) friction: [f64; 2],
    pub(super) viscosity: f64,
    pub(super) hyperviscosity: f64,
    pub(super) grid_scale_time: f64,
    pub(super) relaxation: f64,
    pub(super) heating: Option<OfPlace<'a>>,
    pub(crate) sponge: Option<OfPlace<'a>>,
    pub(super) ocean: Option<SlabOcean<'a>>,
    /// The rate and the duration.
    pub(super) strain: [f64; 2],
    margin: Option<f64>,
    tolerance: Option<f64>,
    time_step: Option<f64>,
}

impl fmt::Debug for ChannelBuilder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ChannelBuilder")
            .field("equations", &self.equations)
            .field("thicknesses", &self.thicknesses)
            .finish_non_exhaustive()
    }
}

impl<'a> ChannelBuilder<'a> {
    pub(super) fn new(grid: &Grid, equations: Equations) -> Self {
        Self {
            grid: grid.clone(),
            equations,
            thicknesses: vec![1e3; 10],
            buoyancy_frequency: Arc::new(|_| 0.01),
            density: Arc::new(|_| 1.2),
            reference_temperature: 288.0,
            wind: Arc::new(|_, _| 0.0),
            terrain: None,
            follows_terrain: false,
            lid: Lid::Rigid,
            friction: [0.0; 2],
            viscosity: 0.0,
            hyperviscosity: 0.0,
            grid_scale_time: f64::INFINITY,
            relaxation: 0.0,
            heating: None,
            sponge: None,
            ocean: None,
            strain: [0.0; 2],
            margin: None,
            tolerance: None,
            time_step: None,
        }
    }

    /// Sets the thickness of each layer, in m, from the ground up.
    #[must_use]
    pub fn with_layers(self, thicknesses: &[f64]) -> Self {
        Self { thicknesses: thicknesses.to_vec(), ..self }
    }

    /// Sets `N(z)`, in s⁻¹.
    #[must_use]
    pub fn with_buoyancy_frequency(
        self,
        frequency: impl Fn(f64) -> f64 + Send + Sync + 'a,
    ) -> Self {
        Self { buoyancy_frequency: Arc::new(frequency), ..self }
    }

    /// Sets `ρ₀(z)`, in kg m⁻³. A constant gives the Boussinesq equations, and any other the anelastic ones.
    #[must_use]
    pub fn with_density(self, density: impl Fn(f64) -> f64 + Send + Sync + 'a) -> Self {
        Self { density: Arc::new(density), ..self }
    }

    /// Sets the `T₀` of `b = g T′/T₀`, in K.
    #[must_use]
    pub fn with_reference_temperature(self, reference_temperature: f64) -> Self {
        Self { reference_temperature, ..self }
    }

    /// Sets the basic zonal wind `U(y, z)`, in m s⁻¹. It comes with the pressure and buoyancy that balance it, whose means
    /// over `y` are zero. Without walls these still change from south to north: only the departures are periodic.
    #[must_use]
    pub fn with_wind(self, wind: impl Fn(f64, f64) -> f64 + Send + Sync + 'a) -> Self {
        Self { wind: Arc::new(wind), ..self }
    }

    /// Sets the height of the ground, in m. It may cut any layer but the highest, and is moved by up to a twentieth of
    /// a layer where it would leave less than a tenth.
    #[must_use]
    pub fn with_terrain(self, height: &impl Field<f64, Ix2>) -> Self {
        Self { terrain: Some((height.grid().clone(), height.values().to_owned())), ..self }
    }

    /// Sets the top of the primitive equations.
    #[must_use]
    pub fn with_lid(self, lid: Lid) -> Self {
        Self { lid, ..self }
    }

    /// Adds Ekman friction `−rate × δv` within `depth` metres of the ground, where `δ` is the departure from the basic
    /// flow. The rate is in s⁻¹, and an infinite depth takes in every level.
    #[must_use]
    pub fn with_friction(self, rate: f64, depth: f64) -> Self {
        Self { friction: [rate, depth], ..self }
    }

    /// Adds `D ∇²δv`, with `D` in m² s⁻¹.
    #[must_use]
    pub fn with_viscosity(self, viscosity: f64) -> Self {
        Self { viscosity, ..self }
    }

    /// Adds `−ν ∇⁴` of `δv` and of `δb`, with `ν` in m⁴ s⁻¹.
    #[must_use]
    pub fn with_hyperviscosity(self, hyperviscosity: f64) -> Self {
        Self { hyperviscosity, ..self }
    }

    /// Adds the [hyperviscosity](Self::with_hyperviscosity) `(3 Δ/2π)⁴/time`, which would damp a wave of three of the
    /// finer grid steps `Δ` by a factor `e` in `time` seconds.
    #[must_use]
    pub fn with_grid_scale_damping(self, time: f64) -> Self {
        Self { grid_scale_time: time, ..self }
    }

    /// Adds a steady `heating([x, y, z])`, in K s⁻¹.
    #[must_use]
    pub fn with_heating(self, heating: impl Fn([f64; 3]) -> f64 + Send + Sync + 'a) -> Self {
        Self { heating: Some(Arc::new(heating)), ..self }
    }

    /// Adds `−rate × δb`, with a rate in s⁻¹.
    #[must_use]
    pub fn with_relaxation(self, rate: f64) -> Self {
        Self { relaxation: rate, ..self }
    }

    /// Damps `δv` and `δb` at `rate([x, y, z])`, in s⁻¹.
    #[must_use]
    pub fn with_sponge(self, rate: impl Fn([f64; 3]) -> f64 + Send + Sync + 'a) -> Self {
        Self { sponge: Some(Arc::new(rate)), ..self }
    }

    /// Couples a slab ocean.
    #[must_use]
    pub fn with_ocean(self, ocean: SlabOcean<'a>) -> Self {
        Self { ocean: Some(ocean), ..self }
    }

    /// Puts the channel into the deformation `(−α x, α y)`, with `α` in s⁻¹, for up to `duration` seconds. The cells move
    /// with it, so the grid names where each began: `x` has since shrunk by `exp(−α t)`, and `y` has grown as much. This
    /// needs a periodic f-plane, flat ground and no basic wind.
    #[must_use]
    pub fn with_strain(self, rate: f64, duration: f64) -> Self {
        Self { strain: [rate, duration], ..self }
    }

    /// Carries SG on where it would lose ellipticity, by a `margin` between 0 and 1. The diagonal of `L` is raised to that
    /// share of its value at rest, and the rest is shrunk until `L` over its diagonal has no lower eigenvalue.
    /// [`Channel::regularized`] says where.
    #[must_use]
    pub fn with_regularization(self, margin: f64) -> Self {
        Self { margin: Some(margin), ..self }
    }

    /// Sets the relative error, in the norm of energy, at which an iterative solve stops. The default is 10⁻⁴ for the
    /// tendency of QG and SG, which is far below the error of the differences, and 10⁻¹² for the pressure of PE's lid.
    /// Diagnoses always reach 10⁻¹².
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Sets the step of [`Channel::stepper`], in s, in place of the [safe one](Self::safe_time_step).
    #[must_use]
    pub fn with_time_step(self, time_step: f64) -> Self {
        Self { time_step: Some(time_step), ..self }
    }

    /// A step, in s, that leaves room for the eddies of a life cycle. It is at most an hour.
    pub fn safe_time_step(&self) -> Result<f64, ModelError> {
        let (mesh, basic, forcing) = self.parts()?;
        Ok(Limits::new(self, &mesh, &basic, &forcing).safe)
    }

    pub(crate) fn buoyancy_per_kelvin(&self) -> Result<f64, GridError> {
        Ok(self.grid.planet().gravity()
            / positive("the reference temperature", self.reference_temperature)?)
    }

    fn parts(&self) -> Result<(Mesh, Basic, Forcing), ModelError> {
        let mesh = Mesh::new(self)?;
        let refuse = |why: &str| Err(ModelError::Setting(why.to_owned()));
        match self.equations {
            Equations::QuasiGeostrophic if mesh.f0 == 0.0 => {
                return refuse("the quasi-geostrophic equations need an f0 other than 0");
            }
            Equations::SemiGeostrophic if !mesh.has_one_hemisphere() => {
                return refuse(
                    "the semi-geostrophic equations need an f of one sign, other than 0, across the channel",
                );
            }
            Equations::SemiGeostrophic | Equations::Primitive
                if mesh.is_periodic && mesh.beta != 0.0 =>
            {
                return refuse(
                    "a beta-plane needs walls, except in the quasi-geostrophic equations",
                );
            }
            _ => {}
        }
        if self.lid == Lid::Free && self.equations != Equations::Primitive {
            return refuse("only the primitive equations can have a free lid");
        }
        if let Some(margin) = self.margin {
            require(
                margin > 0.0 && margin < 1.0,
                "the margin of regularization",
                "between 0 and 1",
                margin,
            )?;
            if self.equations != Equations::SemiGeostrophic {
                return refuse("only the semi-geostrophic equations can be regularized");
            }
        }
        let basic = Basic::new(self, &mesh)?;
        let [rate, duration] = self.strain;
        if finite("the rate of strain", rate)? != 0.0 {
            let total = rate * positive("the duration of the strain", duration)?;
            require(
                total.abs() <= 5.0,
                "the rate of strain times its duration",
                "from -5 to 5",
                total,
            )?;
            if !(mesh.is_periodic
                && mesh.beta == 0.0
                && mesh.is_flat()
                && basic.fastest_wind == 0.0)
            {
                return refuse("a strain needs a periodic f-plane, flat ground and no basic wind");
            }
        }
        let mesh = if self.equations == Equations::Primitive {
            mesh.with_values_off_walls(WALL_OFFSET)
        } else {
            mesh
        };
        let forcing = Forcing::new(self, &mesh)?;
        Ok((mesh, basic, forcing))
    }

    /// Checks the settings and plans the solver. The limits are 2²⁴ cells and 300 layers.
    pub fn build(self) -> Result<Channel, ModelError> {
        let (mesh, basic, forcing) = self.parts()?;
        let time_step = Limits::new(&self, &mesh, &basic, &forcing).choose(self.time_step)?;
        let is_primitive = self.equations == Equations::Primitive;
        let tolerance =
            self.tolerance.unwrap_or(if is_primitive { STRICT_TOLERANCE } else { 1e-4 });
        require(
            (1e-14..1.0).contains(&tolerance),
            "the tolerance",
            "from 1e-14 to below 1",
            tolerance,
        )?;
        let [strain_rate, _] = self.strain;
        let (core, mut variables) = if is_primitive {
            let top = TopBoundary::new(&mesh, self.lid, time_step, strain_rate != 0.0, tolerance)?;
            let variables =
                vec![Variable::EastwardWind, Variable::NorthwardWind, Variable::Buoyancy];
            (Core::Primitive(Box::new(Primitive::new(&mesh, top, strain_rate))), variables)
        } else {
            let mobility = (self.equations == Equations::SemiGeostrophic)
                .then(|| Mobility::new(&mesh, self.margin));
            (
                Core::Balanced(Box::new(Balanced::new(
                    &mesh,
                    &basic,
                    mobility,
                    strain_rate,
                    tolerance,
                )?)),
                vec![Variable::Geopotential],
            )
        };
        variables.extend((self.lid == Lid::Free).then_some(Variable::SurfaceGeopotential));
        variables.extend(self.ocean.is_some().then_some(Variable::SeaTemperature));
        let zeros = State::zeros(mesh.shape, variables);
        let mut model = Channel {
            buoyancy_per_kelvin: self.buoyancy_per_kelvin()?,
            equations: self.equations,
            mesh,
            basic,
            forcing,
            core,
            strain: self.strain,
            time_step,
            zeros,
        };
        // This refuses a basic flow for which SG is not elliptic.
        model.tendency(0.0, &model.undisturbed(), &mut model.undisturbed())?;
        Ok(model)
    }
}
