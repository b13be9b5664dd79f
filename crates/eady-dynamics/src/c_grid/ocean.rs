//! A slab of water under the channel.

use std::fmt;
use std::sync::Arc;

use eady_grid::internal::{finite, non_negative, positive};

use super::block::{Block, Point, each, sweep};
use super::mesh::{ACROSS, CELL, Mesh, X, Y};
use super::process::{Forced, HEAT, Process};
use crate::ModelError;

/// The density of sea water, in kg m⁻³.
const DENSITY: f64 = 1025.0;
/// The specific heat capacity of sea water, in J kg⁻¹ K⁻¹.
const HEAT_CAPACITY: f64 = 3990.0;
/// The height, in m, from which ground counts as land.
const SHORE: f64 = 1.0;

/// A slab ocean: a well-mixed layer of water that exchanges heat with the lowest level of the air.
///
/// ```math
/// ρ_w c_w h \frac{∂T_s}{∂t} = −Q + \text{transport}, \qquad Q = ρ_0 c_p C (T_s − T_\text{air})
/// ```
///
/// The surface heat flux `Q` is in W m⁻² and is positive upwards. The heat capacity of the water is
/// `ρ_w c_w` = 4.09 MJ m⁻³ K⁻¹. Both temperatures are perturbations from the air temperature of the
/// basic flow. There is sea wherever the ground is less than 1 m high.
///
/// ```
/// # use eady_dynamics::{channel::*, Model}; use eady_grid::Grid;
/// let ocean = SlabOcean::new(50.0).with_prescribed_transport(|_x, _y| 100.0);
/// let grid = Grid::periodic([8, 4], [1e6, 1e6])?;
/// let mut model = Channel::builder(&grid, Equations::Primitive).with_ocean(ocean).build()?;
/// let state = model.undisturbed();
/// let mut tendency = model.undisturbed();
/// model.tendency(0.0, &state, &mut tendency)?;
/// let per_day = 86_400.0 * tendency.get(Variable::SeaTemperature).unwrap()[[0, 0, 0]];
/// assert!((per_day - 0.0423).abs() < 1e-4);
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[doc(alias = "slab ocean", alias = "mixed-layer ocean", alias = "SST")]
#[derive(Clone)]
pub struct SlabOcean<'a> {
    depth: f64,
    exchange_velocity: f64,
    profile: Option<Arc<dyn Fn(f64) -> f64 + Send + Sync + 'a>>,
    convergence: Option<Arc<dyn Fn(f64, f64) -> f64 + Send + Sync + 'a>>,
    ekman: Option<Ekman>,
}

#[derive(Debug, Clone, Copy)]
struct Ekman {
    contrast: f64,
    damping: f64,
}

impl fmt::Debug for SlabOcean<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SlabOcean").field("depth", &self.depth).finish_non_exhaustive()
    }
}

impl<'a> SlabOcean<'a> {
    /// Makes an ocean whose depth `h` is given in m. It has `C` = 0.01 m s⁻¹ and no heat transport.
    pub fn new(depth: f64) -> Self {
        Self { depth, exchange_velocity: 0.01, profile: None, convergence: None, ekman: None }
    }

    /// Sets the exchange velocity `C`, in m s⁻¹. It is a bulk transfer coefficient times a typical
    /// wind speed.
    #[must_use]
    pub fn with_exchange_velocity(self, exchange_velocity: f64) -> Self {
        Self { exchange_velocity, ..self }
    }

    /// Spreads `Q` through the column as convection would, warming the air in proportion to
    /// `profile(z)`. By default `Q` warms only the lowest level.
    #[must_use]
    pub fn with_heating_profile(self, profile: impl Fn(f64) -> f64 + Send + Sync + 'a) -> Self {
        Self { profile: Some(Arc::new(profile)), ..self }
    }

    /// Adds a steady convergence of the ocean's heat flux, `convergence(x, y)`, in W m⁻².
    #[doc(alias = "Q-flux")]
    #[must_use]
    pub fn with_prescribed_transport(
        self,
        convergence: impl Fn(f64, f64) -> f64 + Send + Sync + 'a,
    ) -> Self {
        Self { convergence: Some(Arc::new(convergence)), ..self }
    }

    /// Adds the heat transport of the wind-driven Ekman flow, in W m⁻².
    ///
    /// ```math
    /// \begin{aligned}
    /// \text{transport} &= −c_w \left[\mathbf{M} \cdot ∇T_s + \max(∇ \cdot \mathbf{M}, 0) \max(T_s/3 + \text{contrast}, 0)\right] \\
    /// \mathbf{M} &= \frac{ε \mathbf{τ} − f \mathbf{k} × \mathbf{τ}}{ε^2 + f^2}
    /// \end{aligned}
    /// ```
    ///
    /// The wind stress `τ = ρ₀ C v` drives the mass flux `M`, which advects the sea temperature.
    /// The argument `damping` is `ε`, in s⁻¹, and keeps `M` finite at the equator.
    ///
    /// Where `M` diverges, water wells up. Its temperature is two thirds of the perturbation `T_s`,
    /// minus `contrast` in K, but it is never warmer than the slab. Where `M` converges, water
    /// sinks at the slab's own temperature, which changes nothing. The transport therefore never
    /// makes the sea warmer than the water that arrives.
    ///
    /// `M` and the deep temperature follow Codron (2012), Clim. Dyn. 38, 379–389.
    /// `docs/theory/channel.md` says where this scheme differs from Codron's.
    ///
    /// ```
    /// # use eady_dynamics::{channel::*, Model}; use eady_grid::Grid;
    /// // A westerly drives the water away from the northern wall, and against the southern one.
    /// let grid = Grid::channel([4, 5], [1e6, 1e6])?.with_f_plane(1e-4)?;
    /// let ocean = SlabOcean::new(50.0).with_ekman_transport(2.0, 1e-5);
    /// let mut model = Channel::builder(&grid, Equations::Primitive).with_wind(|_, _| 10.0).with_ocean(ocean).build()?;
    /// let state = model.undisturbed();
    /// let mut tendency = model.undisturbed();
    /// model.tendency(0.0, &state, &mut tendency)?;
    /// let warming = tendency.get(Variable::SeaTemperature).unwrap();
    /// assert!(warming[[0, 4, 0]] < -1e-7 && warming[[0, 0, 0]].abs() < 1e-15);
    /// # Ok::<(), eady_dynamics::ModelError>(())
    /// ```
    #[doc(alias = "upwelling")]
    #[must_use]
    pub fn with_ekman_transport(self, contrast: f64, damping: f64) -> Self {
        Self { ekman: Some(Ekman { contrast, damping }), ..self }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Ocean {
    /// The heat capacity of the slab, in J m⁻² K⁻¹.
    pub capacity: f64,
    /// The exchange coefficient `ρ₀ C`, in kg m⁻² s⁻¹. It is zero on land.
    pub exchange: Block,
    pub air_heat_capacity: f64,
    pub buoyancy_per_kelvin: f64,
    /// The tendency of buoyancy on each level for a surface heat flux of 1 W m⁻².
    pub uptake: Vec<f64>,
    convergence: Option<Block>,
    ekman: Option<Ekman>,
    /// The surface heat flux `Q`, in W m⁻².
    pub flux: Block,
}

impl Ocean {
    /// Checks the settings and builds the ocean. `place` is the place of the air's buoyancy in a
    /// cell.
    pub fn new(
        settings: &SlabOcean<'_>,
        mesh: &Mesh,
        place: usize,
        buoyancy_per_kelvin: f64,
    ) -> Result<Self, ModelError> {
        let shape = mesh.shape.flat();
        let air_heat_capacity = mesh.grid.planet().heat_capacity();
        let is_sea =
            |p: Point| mesh.source_row(p.j).is_some() && mesh.ground[mesh.column(p)] < SHORE;
        if !shape.points().any(is_sea) {
            return Err(ModelError::Setting(format!(
                "the slab ocean needs ground under {SHORE} m high"
            )));
        }
        let velocity = positive("the exchange velocity", settings.exchange_velocity)?;
        let levels = &mesh.layers[..mesh.layers.len() - usize::from(place != CELL)];
        let mut uptake = vec![0.0; mesh.layers.len()];
        let mut warmed_mass = 0.0;
        for (k, layer) in levels.iter().enumerate() {
            let (height, mass) = if place == CELL {
                (layer.centre, layer.mass)
            } else {
                (layer.top(), layer.face_mass)
            };
            let weight =
                settings.profile.as_ref().map_or(f64::from(k == 0), |profile| profile(height));
            uptake[k] = non_negative("the heating profile", weight)?;
            warmed_mass += weight * mass;
        }
        positive("the mass of air that the ocean heats", warmed_mass)?;
        uptake
            .iter_mut()
            .for_each(|weight| *weight *= buoyancy_per_kelvin / (air_heat_capacity * warmed_mass));
        let convergence = settings.convergence.as_ref().map(|convergence| {
            Block::table(shape, |p| {
                let [x, y, _] = mesh.position(CELL, p);
                if is_sea(p) { convergence(x, y) } else { 0.0 }
            })
        });
        let prescribed = convergence.iter().flat_map(|block| block.data.iter());
        prescribed
            .copied()
            .try_for_each(|value| finite("the prescribed heat transport", value).map(drop))?;
        if let Some(Ekman { contrast, damping }) = settings.ekman {
            non_negative("the contrast of the Ekman return flow", contrast)?;
            positive("the damping of the Ekman transport", damping)?;
        }
        Ok(Self {
            capacity: DENSITY * HEAT_CAPACITY * positive("the depth of the ocean", settings.depth)?,
            exchange: Block::table(shape, |p| {
                f64::from(is_sea(p)) * velocity * mesh.ground_density[mesh.column(p)]
            }),
            air_heat_capacity,
            buoyancy_per_kelvin,
            uptake,
            convergence,
            ekman: settings.ekman,
            flux: Block::zeros(shape),
        })
    }

    pub fn has_transport(&self) -> bool {
        self.convergence.is_some() || self.ekman.is_some()
    }

    pub fn is_sea(&self, p: Point) -> bool {
        self.exchange.get(p) > 0.0
    }

    /// Returns the rate at which the difference between the sea and the air temperature decays, in
    /// s⁻¹.
    pub fn exchange_rate(&self) -> f64 {
        let conductance =
            self.air_heat_capacity * self.exchange.data.iter().copied().fold(0.0, f64::max);
        conductance * (self.capacity.recip() + self.uptake[0] / self.buoyancy_per_kelvin)
    }

    /// Returns the largest speed of the Ekman drift for each m s⁻¹ of wind.
    pub fn drift_per_wind(&self, mesh: &Mesh) -> f64 {
        let Some(ekman) = self.ekman else { return 0.0 };
        let on_rows =
            (0..mesh.shape.ny).flat_map(|j| [false, true].map(|face| mesh.coriolis(j, face)));
        let least_f = on_rows.map(f64::abs).fold(f64::INFINITY, f64::min);
        let exchange = self.exchange.data.iter().copied().fold(0.0, f64::max);
        exchange * HEAT_CAPACITY / (self.capacity * ekman.damping.hypot(least_f))
    }

    /// Computes the surface heat flux `Q`.
    pub fn exchange(&mut self, mesh: &Mesh, air: Forced<'_>, sea: &Block) {
        let heat_capacity = self.air_heat_capacity;
        let per_buoyancy = self.buoyancy_per_kelvin.recip();
        sweep([&mut self.flux], mesh.shape.rows(0), &|j, [flux]| {
            let p = Point::row(j, 0);
            let basic = air.basic[HEAT].get(p);
            each!(
                flux = flux.level(0); exchange = self.exchange.at(p), sea = sea.at(p), air = air.fields[HEAT].at(p)
                => *flux = heat_capacity * exchange * (sea - per_buoyancy * (air - basic))
            );
        });
    }

    pub fn add_heating(&self, p: Point, tendency: &mut [f64]) {
        let uptake = self.uptake[p.k as usize];
        each!(sum = tendency; flux = self.flux.at(p.on_level(0)) => *sum += uptake * flux);
    }

    /// Writes the tendency of the sea temperature. `wind` gives `[u, v]` at the centre of a cell.
    pub fn tendency(
        &self,
        mesh: &Mesh,
        processes: &[Process],
        wind: &(dyn Fn(Point) -> [f64; 2] + Sync),
        sea: &Block,
        tendency: &mut Block,
    ) {
        let [exchanges, transports] = [Process::SurfaceFlux, Process::OceanTransport]
            .map(|process| processes.contains(&process));
        sweep([tendency], mesh.shape.rows(0), &|j, [tendency]| {
            for (i, rate) in (0..).zip(tendency.level(0)) {
                let p = Point { i, j, k: 0 };
                let mut gain = if exchanges { -self.flux.get(p) } else { 0.0 };
                if transports {
                    gain += self.transport(mesh, wind, sea, p);
                }
                *rate = gain / self.capacity;
            }
        });
    }

    /// Returns the heat that the ocean carries into a cell, in W m⁻².
    pub fn transport(
        &self,
        mesh: &Mesh,
        wind: &dyn Fn(Point) -> [f64; 2],
        sea: &Block,
        p: Point,
    ) -> f64 {
        let prescribed = self.convergence.as_ref().map_or(0.0, |convergence| convergence.get(p));
        prescribed + self.ekman.map_or(0.0, |ekman| self.ekman_heating(mesh, ekman, wind, sea, p))
    }

    /// Returns the heat that the Ekman flow brings into a cell, in W m⁻². Only water that enters a
    /// cell changes its temperature, so these upwind differences create no new maximum.
    fn ekman_heating(
        &self,
        mesh: &Mesh,
        ekman: Ekman,
        wind: &dyn Fn(Point) -> [f64; 2],
        sea: &Block,
        p: Point,
    ) -> f64 {
        let temperature = |cell: Point| {
            let [j, i] = mesh.column(cell);
            sea.get(Point::from_index((0, j, i)))
        };
        let mut advection = 0.0;
        let mut divergence = 0.0;
        for (axis, size) in [(X, mesh.steps[X]), (Y, mesh.steps[Y] * mesh.width(p.j))] {
            let behind = p - ACROSS[axis];
            let ahead = p + ACROSS[axis];
            for (neighbour, face, inwards) in [(behind, behind, 1.0), (ahead, p, -1.0)] {
                let inflow = inwards * self.mass_flux(mesh, ekman, wind, axis, face) / size;
                divergence -= inflow;
                if inflow > 0.0 {
                    advection += inflow * (temperature(neighbour) - temperature(p));
                }
            }
        }
        let deep_contrast = (temperature(p) / 3.0 + ekman.contrast).max(0.0);
        HEAT_CAPACITY * (advection - divergence.max(0.0) * deep_contrast)
    }

    /// Returns the Ekman mass flux `M` across a face, in kg m⁻¹ s⁻¹.
    fn mass_flux(
        &self,
        mesh: &Mesh,
        ekman: Ekman,
        wind: &dyn Fn(Point) -> [f64; 2],
        axis: usize,
        face: Point,
    ) -> f64 {
        let cells = [face, face + ACROSS[axis]];
        if !cells.iter().all(|&cell| self.is_sea(cell)) {
            return 0.0;
        }
        let f = mesh.coriolis(face.j, axis == Y);
        let drift = |cell: Point| {
            let [u, v] = wind(cell);
            self.exchange.get(cell) * [ekman.damping * u + f * v, ekman.damping * v - f * u][axis]
        };
        0.5 * (drift(cells[0]) + drift(cells[1])) / (ekman.damping.powi(2) + f * f)
    }
}
