//! The settings of the channel.

use std::fmt;
use std::sync::Arc;

use eady_grid::internal::{finite, positive, require};
use eady_grid::{Field, Grid};
use ndarray::Ix2;

use super::basic::Basic;
use super::kernels::balanced::Balanced;
use super::kernels::inverse_stability::InverseStability;
use super::kernels::inverter::STRICT_TOLERANCE;
use super::kernels::lid::TopBoundary;
use super::kernels::primitive::Primitive;
use super::model::Core;
use super::time_step::limits;
use super::{Channel, Equations, Lid, SlabOcean, State, Variable};
use crate::c_grid::forcing::Forcing;
use crate::c_grid::mesh::{CELL, Mesh, WALL_OFFSET, Z};
use crate::c_grid::settings::Settings;
use crate::{Model, ModelError};

/// The settings of a [`Channel`].
///
/// By default the channel has ten layers of 1 km at rest over flat ground, a rigid lid and no
/// forcing. Its reference state has `N` = 0.01 s⁻¹, `ρ₀` = 1.2 kg m⁻³ and `T₀` = 288 K. Functions
/// that you supply take the grid's coordinates and the height, in m. A prime on `v` or `b` marks
/// the perturbation from the basic flow.
#[derive(Clone)]
pub struct ChannelBuilder<'a> {
    equations: Equations,
    settings: Settings<'a>,
    lid: Lid,
    ocean: Option<SlabOcean<'a>>,
    /// The strain rate, in s⁻¹, and the duration of the strain, in s.
    strain: [f64; 2],
    margin: Option<f64>,
    tolerance: Option<f64>,
    time_step: Option<f64>,
}

impl fmt::Debug for ChannelBuilder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ChannelBuilder")
            .field("equations", &self.equations)
            .field("thicknesses", &self.settings.thicknesses)
            .finish_non_exhaustive()
    }
}

impl<'a> ChannelBuilder<'a> {
    pub(super) fn new(grid: &Grid, equations: Equations) -> Self {
        Self {
            equations,
            settings: Settings::new(grid),
            lid: Lid::Rigid,
            ocean: None,
            strain: [0.0; 2],
            margin: None,
            tolerance: None,
            time_step: None,
        }
    }

    /// Sets the thickness of each layer, in m, from the ground up.
    #[must_use]
    pub fn with_layers(mut self, thicknesses: &[f64]) -> Self {
        self.settings.thicknesses = thicknesses.to_vec();
        self
    }

    /// Sets the buoyancy frequency `N(z)`, in s⁻¹.
    #[doc(alias = "Brunt-Vaisala", alias = "static stability", alias = "stratification")]
    #[must_use]
    pub fn with_buoyancy_frequency(
        mut self,
        frequency: impl Fn(f64) -> f64 + Send + Sync + 'a,
    ) -> Self {
        self.settings.buoyancy_frequency = Arc::new(frequency);
        self
    }

    /// Sets the reference density `ρ₀(z)`, in kg m⁻³. A constant density gives the Boussinesq
    /// equations, and a varying one gives the anelastic equations.
    #[doc(alias = "Boussinesq", alias = "anelastic")]
    #[must_use]
    pub fn with_density(mut self, density: impl Fn(f64) -> f64 + Send + Sync + 'a) -> Self {
        self.settings.density = Arc::new(density);
        self
    }

    /// Sets the reference temperature `T₀` in the buoyancy `b = g T′/T₀`, in K.
    #[must_use]
    pub fn with_reference_temperature(mut self, reference_temperature: f64) -> Self {
        self.settings.reference_temperature = reference_temperature;
        self
    }

    /// Sets the basic zonal wind `U(y, z)`, in m s⁻¹.
    ///
    /// The model adds the pressure and the buoyancy that balance this wind, with means over `y` of
    /// zero. Even without walls they change from south to north, because only the perturbations are
    /// periodic.
    #[doc(alias = "basic state", alias = "mean flow")]
    #[must_use]
    pub fn with_wind(mut self, wind: impl Fn(f64, f64) -> f64 + Send + Sync + 'a) -> Self {
        self.settings.wind = Arc::new(wind);
        self
    }

    /// Sets the height of the ground, in m.
    ///
    /// The ground may cut any layer but the highest. Where it would leave less than a tenth of a
    /// layer, it is moved by up to a twentieth of that layer.
    #[doc(alias = "orography", alias = "topography", alias = "mountain")]
    #[must_use]
    pub fn with_terrain(mut self, height: &impl Field<f64, Ix2>) -> Self {
        self.settings.terrain = Some((height.grid().clone(), height.values().to_owned()));
        self
    }

    /// Sets the upper boundary condition of the primitive equations.
    #[must_use]
    pub fn with_lid(self, lid: Lid) -> Self {
        Self { lid, ..self }
    }

    /// Adds Ekman friction `−rate × v′` within `depth` metres of the ground. The rate is in s⁻¹,
    /// and an infinite depth includes every level.
    #[doc(alias = "Rayleigh friction", alias = "Ekman friction", alias = "linear drag")]
    #[must_use]
    pub fn with_friction(mut self, rate: f64, depth: f64) -> Self {
        self.settings.friction = [rate, depth];
        self
    }

    /// Adds the viscous term `D ∇²v′`, with the viscosity `D` in m² s⁻¹.
    #[must_use]
    pub fn with_viscosity(mut self, viscosity: f64) -> Self {
        self.settings.viscosity = viscosity;
        self
    }

    /// Adds the hyperdiffusion `−ν ∇⁴v′` and `−ν ∇⁴b′`, with the hyperviscosity `ν` in m⁴ s⁻¹.
    #[doc(alias = "hyperdiffusion", alias = "biharmonic diffusion")]
    #[must_use]
    pub fn with_hyperviscosity(mut self, hyperviscosity: f64) -> Self {
        self.settings.hyperviscosity = hyperviscosity;
        self
    }

    /// Adds the [hyperviscosity](Self::with_hyperviscosity) that gives a wave of three grid steps
    /// the e-folding `time`, in s.
    ///
    /// ```math
    /// ν = \frac{1}{\text{time}} \left(\frac{3Δ}{2π}\right)^4
    /// ```
    ///
    /// Here `Δ` is the finer of the two grid steps.
    #[must_use]
    pub fn with_grid_scale_damping(mut self, time: f64) -> Self {
        self.settings.grid_scale_time = time;
        self
    }

    /// Adds a steady diabatic `heating([x, y, z])`, in K s⁻¹.
    #[must_use]
    pub fn with_heating(mut self, heating: impl Fn([f64; 3]) -> f64 + Send + Sync + 'a) -> Self {
        self.settings.heating = Some(Arc::new(heating));
        self
    }

    /// Adds the thermal relaxation `−rate × b′`, with the rate in s⁻¹.
    #[doc(alias = "Newtonian cooling")]
    #[must_use]
    pub fn with_relaxation(mut self, rate: f64) -> Self {
        self.settings.relaxation = rate;
        self
    }

    /// Adds a sponge layer, which damps `v′` and `b′` at `rate([x, y, z])`, in s⁻¹.
    #[must_use]
    pub fn with_sponge(mut self, rate: impl Fn([f64; 3]) -> f64 + Send + Sync + 'a) -> Self {
        self.settings.sponge = Some(Arc::new(rate));
        self
    }

    /// Couples the air to a slab ocean.
    #[must_use]
    pub fn with_ocean(self, ocean: SlabOcean<'a>) -> Self {
        Self { ocean: Some(ocean), ..self }
    }

    /// Puts the channel into the deformation flow `(−α x, α y)` for up to `duration` seconds. The
    /// `rate` is `α`, in s⁻¹.
    ///
    /// The cells move with that flow, so the grid gives the position at which each cell began. By
    /// the time `t`, its `x` has shrunk by the factor `exp(−α t)` and its `y` has grown by
    /// `exp(α t)`. A strain needs a periodic f-plane, flat ground and no basic wind.
    #[doc(alias = "deformation", alias = "frontogenesis")]
    #[must_use]
    pub fn with_strain(self, rate: f64, duration: f64) -> Self {
        Self { strain: [rate, duration], ..self }
    }

    /// Lets the semi-geostrophic equations continue where they would lose ellipticity. The `margin`
    /// lies between 0 and 1.
    ///
    /// Each diagonal entry of the stability matrix `L` is raised to at least `margin` times its
    /// value at rest. The other entries are then shrunk until `L`, scaled by its diagonal, has no
    /// eigenvalue below `margin`. [`Channel::regularized`] tells where this happened.
    #[must_use]
    pub fn with_regularization(self, margin: f64) -> Self {
        Self { margin: Some(margin), ..self }
    }

    /// Sets the relative error, in the energy norm, at which an iterative solve stops.
    ///
    /// The default for the tendency of QG and SG is 10⁻⁴, which is far below the error of the
    /// finite differences. The default for the lid pressure of the primitive equations is 10⁻¹².
    /// Diagnostics always solve to 10⁻¹² or better.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Sets the time step of [`Channel::stepper`], in s. The default is the
    /// [safe time step](Self::safe_time_step).
    #[must_use]
    pub fn with_time_step(self, time_step: f64) -> Self {
        Self { time_step: Some(time_step), ..self }
    }

    /// Returns a time step, in s, that is short enough for the eddies of a baroclinic life cycle.
    /// It is at most an hour.
    ///
    /// # Errors
    ///
    /// Fails if the grid, the layers, the terrain, the basic flow or the forcing is invalid, as in
    /// [`build`](Self::build).
    #[doc(alias = "CFL")]
    pub fn safe_time_step(&self) -> Result<f64, ModelError> {
        let (mesh, basic, forcing) = self.parts()?;
        Ok(limits(self.equations, self.lid, self.strain, &mesh, &basic, &forcing).safe)
    }

    fn parts(&self) -> Result<(Mesh, Basic, Forcing), ModelError> {
        let mesh = Mesh::new(&self.settings)?;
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
        let basic = Basic::new(&self.settings, self.equations, &mesh)?;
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
        let heat_place = if self.equations == Equations::Primitive { CELL } else { Z };
        let forcing = Forcing::new(&self.settings, self.ocean.as_ref(), &mesh, heat_place)?;
        Ok((mesh, basic, forcing))
    }

    /// Checks the settings, plans the elliptic solver and builds the model.
    ///
    /// # Errors
    ///
    /// Fails in these cases:
    ///
    /// - The grid is not a channel or a periodic plane, or has fewer than 4 columns or fewer than 3
    ///   rows between walls.
    /// - There are no layers, more than 300 layers, or more than 2²⁴ cells.
    /// - A setting is out of its range or is not finite, or the terrain is on another grid, is
    ///   negative or is too high.
    /// - The Coriolis parameter does not suit the equations. QG needs `f₀ ≠ 0`, SG needs an `f` of
    ///   one sign, and only QG allows a beta-plane without walls.
    /// - A setting cannot take effect, such as a free lid outside PE, regularization outside SG, a
    ///   strain over terrain, or an ocean without any sea.
    /// - In SG or PE without walls, the mean of the basic wind over `y` is not linear in height.
    /// - The time step is unstable even for the basic flow.
    /// - SG is not elliptic for the basic flow, and regularization is off.
    pub fn build(self) -> Result<Channel, ModelError> {
        let (mesh, basic, forcing) = self.parts()?;
        let time_step = limits(self.equations, self.lid, self.strain, &mesh, &basic, &forcing)
            .choose(self.time_step)?;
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
            let inverse_stability = (self.equations == Equations::SemiGeostrophic)
                .then(|| InverseStability::new(&mesh, self.margin));
            (
                Core::Balanced(Box::new(Balanced::new(
                    &mesh,
                    &basic,
                    inverse_stability,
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
            buoyancy_per_kelvin: self.settings.buoyancy_per_kelvin()?,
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
