//! The settings of the terrain-following model.

use std::fmt;
use std::sync::Arc;

use eady_grid::internal::{non_negative, positive, require};
use eady_grid::{Field, Grid, Levels, VerticalCoordinate};
use ndarray::Ix2;
use num_complex::Complex64;

use super::basic::Basic;
use super::inflow::Inflow;
use super::kernels::barotropic::Barotropic;
use super::kernels::tendency::Kernel;
use super::time_step::limits;
use super::{State, Variable, Zeta};
use crate::c_grid::block::Point;
use crate::c_grid::forcing::Forcing;
use crate::c_grid::mesh::{ACROSS, CELL, Mesh, WALL_OFFSET, X, Y};
use crate::c_grid::process::Process;
use crate::c_grid::settings::Settings;
use crate::c_grid::time_step::Limits;
use crate::separable::channel_steps;
use crate::{Leapfrog, ModelError};

/// The largest step of the ground from one column to the next, as a fraction of the depth.
const MAX_STEP_FRACTION: f64 = 0.25;

type Wave<'a> = Arc<dyn Fn([f64; 3]) -> [Complex64; 3] + Send + Sync + 'a>;

/// The settings of a [`Zeta`] model.
///
/// By default the air is at rest over flat ground, in twelve layers under a lid at 12 km. It has
/// `ε` = 1, `N` = 0.01 s⁻¹, `ρ₀` = 1.2 kg m⁻³, `Θ₀` = 302 K and the diffusion of Orlanski and Gross
/// (1994). Functions that you supply take the grid's coordinates and the height above the foot of
/// the terrain, in m. A prime marks the perturbation from the basic flow.
#[derive(Clone)]
pub struct ZetaBuilder<'a> {
    pub(super) settings: Settings<'a>,
    layers: usize,
    depth: f64,
    stretching: f64,
    diffusivity: Option<f64>,
    wave: Option<(f64, Wave<'a>)>,
    filter: f64,
    tolerance: f64,
    time_step: Option<f64>,
}

impl fmt::Debug for ZetaBuilder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ZetaBuilder")
            .field("layers", &self.layers)
            .field("depth", &self.depth)
            .finish_non_exhaustive()
    }
}

impl<'a> ZetaBuilder<'a> {
    pub(super) fn new(grid: &Grid) -> Self {
        Self {
            settings: Settings {
                reference_temperature: 302.0,
                follows_terrain: true,
                ..Settings::new(grid)
            },
            layers: 12,
            depth: 12e3,
            stretching: 1.0,
            diffusivity: None,
            wave: None,
            filter: 0.05,
            tolerance: 1e-4,
            time_step: None,
        }
    }

    /// Sets the number of layers, and the height `H` of the lid in m.
    #[must_use]
    pub fn with_layers(self, layers: usize, depth: f64) -> Self {
        Self { layers, depth, ..self }
    }

    /// Sets the stretching `ε` of the vertical coordinate, from 0 to 5. The layers at the lid are
    /// `exp ε` times as thick as those at the ground.
    #[must_use]
    pub fn with_stretching(self, stretching: f64) -> Self {
        Self { stretching, ..self }
    }

    /// Sets the buoyancy frequency `N(z)` on the wall nearer the equator, in s⁻¹. Elsewhere the
    /// stratification follows from thermal-wind balance.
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

    /// Sets the reference potential temperature `Θ₀`, in K. It is the value at the foot of the wall
    /// nearer the equator.
    #[must_use]
    pub fn with_reference_temperature(mut self, temperature: f64) -> Self {
        self.settings.reference_temperature = temperature;
        self
    }

    /// Sets the basic zonal wind `U(y, z)`, in m s⁻¹. The model adds the pressure and the buoyancy
    /// that balance it.
    #[doc(alias = "basic state", alias = "mean flow")]
    #[must_use]
    pub fn with_wind(mut self, wind: impl Fn(f64, f64) -> f64 + Send + Sync + 'a) -> Self {
        self.settings.wind = Arc::new(wind);
        self
    }

    /// Sets the height of the ground, in m.
    ///
    /// The height must lie between 0 and `3H/4`, and may change by at most `H/4` from one column to
    /// the next. A feature of the terrain needs four or more columns across it.
    #[doc(alias = "orography", alias = "topography", alias = "mountain")]
    #[must_use]
    pub fn with_terrain(mut self, height: &impl Field<f64, Ix2>) -> Self {
        self.settings.terrain = Some((height.grid().clone(), height.values().to_owned()));
        self
    }

    /// Sets the diffusivity `μ` of wind and buoyancy, in m² s⁻¹.
    ///
    /// The default is `10⁵ (Δx/100 km)²` m² s⁻¹, as in Orlanski and Gross (1994), where `Δx` is the
    /// finer grid step.
    #[doc(alias = "viscosity", alias = "horizontal diffusion")]
    #[must_use]
    pub fn with_diffusivity(self, diffusivity: f64) -> Self {
        Self { diffusivity: Some(diffusivity), ..self }
    }

    /// Adds the friction `−rate × v′` within `depth` metres of the ground, with the rate in s⁻¹.
    #[doc(alias = "Rayleigh friction", alias = "linear drag")]
    #[must_use]
    pub fn with_friction(mut self, rate: f64, depth: f64) -> Self {
        self.settings.friction = [rate, depth];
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

    /// Makes the sponge relax `[u′, v′, b′]` towards the wave `Re(wave([x, y, z]) exp(−i ω t))`.
    /// The `frequency` is `ω`, in s⁻¹.
    #[doc(alias = "nudging", alias = "inflow")]
    #[must_use]
    pub fn with_sponge_wave(
        self,
        frequency: f64,
        wave: impl Fn([f64; 3]) -> [Complex64; 3] + Send + Sync + 'a,
    ) -> Self {
        Self { wave: Some((frequency, Arc::new(wave))), ..self }
    }

    /// Sets the coefficient `ν` of the Robert filter of [`Zeta::stepper`], from 0 to 0.5. The
    /// default is 0.05.
    #[doc(alias = "Robert-Asselin filter")]
    #[must_use]
    pub fn with_time_filter(self, filter: f64) -> Self {
        Self { filter, ..self }
    }

    /// Sets the relative residual at which multigrid stops. The default is 10⁻⁴.
    ///
    /// The tolerance affects the tendency of the barotropic vorticity, but not the conservation of
    /// mass. Diagnostics always solve to 10⁻¹⁰.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the time step of [`Zeta::stepper`], in s. The default is the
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
    /// Fails if the grid, the layers, the terrain, the basic flow, the forcing or the time filter
    /// is invalid, as in [`build`](Self::build).
    #[doc(alias = "CFL")]
    pub fn safe_time_step(&self) -> Result<f64, ModelError> {
        let (_, limits) = self.parts()?;
        Ok(limits.safe)
    }

    fn thicknesses(&self) -> Result<Vec<f64>, ModelError> {
        let count = self.layers as f64;
        require((1.0..=300.0).contains(&count), "the number of layers", "from 1 to 300", count)?;
        let stretching = require(
            (0.0..=5.0).contains(&self.stretching),
            "the stretching",
            "from 0 to 5",
            self.stretching,
        )?;
        let depth = positive("the height of the lid", self.depth)?;
        let height = |face: usize| match face as f64 / count {
            fraction if stretching < 1e-9 => depth * fraction,
            fraction => -depth / stretching * (fraction * (-stretching).exp_m1()).ln_1p(),
        };
        Ok((0..self.layers).map(|k| height(k + 1) - height(k)).collect())
    }

    fn parts(&self) -> Result<(Kernel, Limits), ModelError> {
        let grid = &self.settings.grid;
        let Some([dx, dy]) = channel_steps(grid).filter(|_| !grid.y().is_periodic()) else {
            return Err(ModelError::Setting(
                "the terrain-following model needs a Grid::channel with 4 or more columns and 3 or more rows".to_owned(),
            ));
        };
        let settings = Settings { thicknesses: self.thicknesses()?, ..self.settings.clone() };
        let mesh = Mesh::new(&settings)?.with_values_off_walls(WALL_OFFSET);
        check_slopes(&mesh)?;
        let basic = Basic::new(&settings, &mesh)?;
        let mut forcing = Forcing::new(&settings, None, &mesh, CELL)?;
        let diffusivity =
            non_negative("the diffusivity", self.diffusivity.unwrap_or(1e-5 * dx.min(dy).powi(2)))?;
        forcing.processes.extend((diffusivity > 0.0).then_some(Process::Diffusion));
        let inflow = match (&self.wave, &settings.sponge) {
            (Some((frequency, wave)), Some(rate)) => {
                Some(Inflow::new(&mesh, *frequency, &**rate, &**wave)?)
            }
            (Some(_), None) => {
                return Err(ModelError::Setting("a wave in the sponge needs a sponge".to_owned()));
            }
            (None, _) => None,
        };
        let filter = require(
            (0.0..=0.5).contains(&self.filter),
            "the time filter",
            "from 0 to 0.5",
            self.filter,
        )?;
        let limits = limits(&mesh, &basic, &forcing, diffusivity, filter);
        Ok((Kernel::new(mesh, basic, forcing, inflow, diffusivity), limits))
    }

    /// Checks the settings, plans the elliptic solver and builds the model.
    ///
    /// # Errors
    ///
    /// Fails in these cases:
    ///
    /// - The grid is not a channel with at least 4 columns and 3 rows.
    /// - There are no layers, more than 300 layers, or more than 2²⁴ cells.
    /// - A setting is out of its range or is not finite.
    /// - The terrain is on another grid, or is negative, too high or too steep.
    /// - The thermal wind makes the basic flow statically unstable.
    /// - A wave is set for the sponge, but there is no sponge.
    /// - The time step is unstable even for the basic flow.
    /// - Multigrid does not converge for the barotropic flow.
    pub fn build(self) -> Result<Zeta, ModelError> {
        let (kernel, limits) = self.parts()?;
        let mesh = &kernel.mesh;
        let time_step = limits.choose(self.time_step)?;
        let tolerance = require(
            (1e-11..1.0).contains(&self.tolerance),
            "the tolerance",
            "from 1e-11 to below 1",
            self.tolerance,
        )?;
        let heights: Vec<f64> = mesh.layers.iter().map(|layer| layer.centre).collect();
        let variables = vec![Variable::EastwardWind, Variable::NorthwardWind, Variable::Buoyancy];
        let mut model = Zeta {
            grid: mesh
                .grid
                .clone()
                .with_levels(Levels::new(VerticalCoordinate::Unknown, &heights)?),
            terrain: mesh.grid.clone().without_levels().field(mesh.ground.clone())?,
            barotropic: Barotropic::new(mesh, &kernel.basic, tolerance)?,
            windows: Vec::new(),
            reference_temperature: self.settings.reference_temperature,
            lid_density: positive("the density", (self.settings.density)(self.depth))?,
            time_step,
            stepper: Leapfrog::new(time_step, self.filter)?,
            undisturbed: State::zeros(mesh.shape, variables),
            kernel,
        };
        let mut undisturbed = model.undisturbed();
        model.remove_divergence(&mut undisturbed)?;
        Ok(Zeta { undisturbed, ..model })
    }
}

fn check_slopes(mesh: &Mesh) -> Result<(), ModelError> {
    let limit = MAX_STEP_FRACTION * mesh.depth();
    let ground = |p: Point| mesh.ground[mesh.column(p)];
    for (p, axis) in mesh.shape.flat().points().flat_map(|p| [(p, X), (p, Y)]) {
        let step = (ground(p + ACROSS[axis]) - ground(p)).abs();
        if step > limit && mesh.is_open(axis, p) {
            return Err(ModelError::Setting(format!(
                "the terrain has a step of {step:.0} m after row {}, column {}, and the levels can follow {limit:.0} m; smooth it",
                p.j, p.i
            )));
        }
    }
    Ok(())
}
