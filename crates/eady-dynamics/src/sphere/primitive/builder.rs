//! The settings of the global model.

use std::sync::Arc;

use eady_grid::internal::{non_negative, positive, require};
use eady_grid::{Field, Grid, OwnedField, Planet};
use eady_spectral::{Harmonics, gaussian_grid};
use ndarray::Ix2;

use super::kernels::explicit::{Explicit, Steady};
use super::kernels::implicit::Linear;
use super::kernels::split::SplitDamping;
use super::setting::Setting;
use super::{PrimitiveEquations, SigmaLayers};
use crate::ModelError;
use crate::sphere::{Process, Variable};

/// The largest number of columns times levels. A step of that size needs some 12 GB.
const MAX_POINTS: usize = 1 << 26;

type Shape = Arc<dyn Fn(f64, f64) -> f64 + Send + Sync>;

/// The settings of the [`PrimitiveEquations`]. The default is a global model of the Earth with no
/// mountains and no forcing.
#[derive(Clone)]
pub struct PrimitiveEquationsBuilder {
    truncation: usize,
    layer_count: usize,
    layers: Option<SigmaLayers>,
    planet: Planet,
    is_hemispheric: bool,
    splits_damping: bool,
    reference_temperature: f64,
    terrain: Option<Terrain>,
    mean_surface_pressure: Option<f64>,
    processes: Vec<Arc<dyn Process>>,
}

#[derive(Clone)]
enum Terrain {
    Shape(Shape),
    Field(OwnedField<f64, Ix2>),
}

impl std::fmt::Debug for PrimitiveEquationsBuilder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (f.debug_struct("PrimitiveEquationsBuilder").field("truncation", &self.truncation))
            .field("processes", &self.processes)
            .finish_non_exhaustive()
    }
}

impl PrimitiveEquationsBuilder {
    pub(super) fn new(truncation: usize, layer_count: usize) -> Self {
        Self {
            truncation,
            layer_count,
            layers: None,
            planet: Planet::EARTH,
            is_hemispheric: false,
            splits_damping: false,
            reference_temperature: 300.0,
            terrain: None,
            mean_surface_pressure: None,
            processes: Vec::new(),
        }
    }

    /// Sets the sigma layers, in place of layers of equal thickness.
    #[must_use]
    pub fn with_layers(self, layers: SigmaLayers) -> Self {
        Self { layers: Some(layers), ..self }
    }

    /// Sets the constants of the planet. The default is the Earth.
    #[must_use]
    pub fn with_planet(self, planet: Planet) -> Self {
        Self { planet, ..self }
    }

    /// Sets whether to compute only the northern hemisphere, at half the cost.
    ///
    /// The southern hemisphere is then the mirror image of the northern one, whatever the forcing,
    /// the terrain and the initial state are there.
    #[must_use]
    pub fn with_hemispheric(self, is_hemispheric: bool) -> Self {
        Self { is_hemispheric, ..self }
    }

    /// Sets whether the damping and the steady heating of the processes take a separate forward
    /// step after the dynamics, as in PUMA.
    ///
    /// By default they are part of the same step. The split step is first-order accurate in time,
    /// and needs each damping rate to stay below `1/Δt`.
    #[doc(alias = "time splitting", alias = "operator splitting")]
    #[must_use]
    pub fn with_split_damping(self, splits_damping: bool) -> Self {
        Self { splits_damping, ..self }
    }

    /// Sets the reference temperature of the semi-implicit scheme, in K. The default is 300 K.
    ///
    /// The gravity waves of air at this temperature are treated implicitly. It should be at least
    /// half the temperature of the warmest air.
    #[doc(alias = "semi-implicit")]
    #[must_use]
    pub fn with_reference_temperature(self, reference_temperature: f64) -> Self {
        Self { reference_temperature, ..self }
    }

    /// Sets the height of the ground, in m, as a function of longitude and latitude in radians.
    #[doc(alias = "orography", alias = "topography")]
    #[must_use]
    pub fn with_terrain_function(
        self,
        height: impl Fn(f64, f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self { terrain: Some(Terrain::Shape(Arc::new(height))), ..self }
    }

    /// Sets the height of the ground, in m, from a field on any global grid. The field is truncated
    /// to the model's resolution.
    #[doc(alias = "orography", alias = "topography")]
    #[must_use]
    pub fn with_terrain(self, height: &impl Field<f64, Ix2>) -> Self {
        Self { terrain: Some(Terrain::Field(height.view().map(|height| height))), ..self }
    }

    /// Relaxes the global mean surface pressure to a value in Pa, with an e-folding time of ten
    /// days.
    ///
    /// Stepping `ln p_s` does not quite conserve mass, and the drift shows over years. The
    /// relaxation needs a time scheme that is stable for damping, such as the filtered leapfrog
    /// scheme.
    #[doc(alias = "mass fixer")]
    #[must_use]
    pub fn with_mean_surface_pressure(self, pressure: f64) -> Self {
        Self { mean_surface_pressure: Some(pressure), ..self }
    }

    /// Adds a process, such as friction or heating. It replaces any process of the same name.
    #[doc(alias = "forcing", alias = "parameterization")]
    #[must_use]
    pub fn with_process(self, process: impl Process + 'static) -> Self {
        let mut builder = self.without_process(process.name());
        builder.processes.push(Arc::new(process));
        builder
    }

    /// Removes the process of this name, if there is one.
    #[must_use]
    pub fn without_process(mut self, name: &str) -> Self {
        self.processes.retain(|process| process.name() != name);
        self
    }

    /// Checks the settings and builds the model.
    ///
    /// # Errors
    ///
    /// Fails in these cases:
    ///
    /// - The truncation is not from 1 to 1023, or the number of layers is not from 1 to 200.
    /// - The grid has more than 2²⁶ points on all levels together.
    /// - The reference temperature or the mean surface pressure is not positive.
    /// - A field of terrain is not on a global grid.
    /// - The terrain or a steady heating is not finite, or a damping rate is negative or not
    ///   finite.
    pub fn build(&self) -> Result<PrimitiveEquations, ModelError> {
        let truncation = self.truncation;
        require(
            (1..1024).contains(&truncation),
            "the truncation",
            "from 1 to 1023",
            truncation as f64,
        )?;
        let layers =
            self.layers.clone().map_or_else(|| SigmaLayers::equal(self.layer_count), Ok)?;
        let grid =
            gaussian_grid(truncation)?.with_planet(self.planet).with_levels(layers.levels()?);
        let points = grid.shape().iter().product::<usize>() * layers.0.len();
        require(points <= MAX_POINTS, "the number of points", "at most 67108864", points as f64)?;
        let setting = Setting {
            harmonics: Harmonics::with_truncation(&grid, truncation)?,
            layers,
            is_hemispheric: self.is_hemispheric,
            reference_temperature: positive(
                "the reference temperature",
                self.reference_temperature,
            )?,
        };
        let mean_pressure = self
            .mean_surface_pressure
            .map(|pressure| positive("the mean surface pressure", pressure))
            .transpose()?;
        let mut geopotential = setting.scalar_of(&self.ground(&setting, &grid)?)?;
        geopotential.scale_by_degree(|_| self.planet.gravity());
        let heating = grid.sample_levels(|x, y, sigma| {
            self.processes.iter().map(|process| process.steady_heating(x, y, sigma)).sum::<f64>()
        })?;
        let heating = setting.scalar_of(&heating)?;
        let steady = Steady {
            geopotential,
            heating: (!self.splits_damping).then(|| heating.clone()),
            mean_log_pressure: mean_pressure
                .map(|pressure| (pressure / self.planet.reference_pressure()).ln()),
        };
        let rate = |variable: Variable, sigma: f64, degree: usize| {
            let each = |process: &Arc<dyn Process>| {
                non_negative(
                    "a rate of damping",
                    process.damping_rate(variable, sigma, degree, truncation),
                )
            };
            self.processes.iter().map(each).sum()
        };
        Ok(PrimitiveEquations {
            explicit: Explicit::new(&setting, steady)?,
            linear: Linear::new(&setting, |variable, sigma, degree| {
                if self.splits_damping { Ok(0.0) } else { rate(variable, sigma, degree) }
            })?,
            split: self
                .splits_damping
                .then(|| SplitDamping::new(&setting, heating, rate))
                .transpose()?,
            spare: setting.zeros()?,
            processes: self.processes.clone(),
            setting,
        })
    }

    fn ground(&self, setting: &Setting, grid: &Grid) -> Result<OwnedField<f64, Ix2>, ModelError> {
        Ok(match &self.terrain {
            None => grid.sample(|_, _| 0.0),
            Some(Terrain::Shape(height)) => grid.sample(&**height),
            Some(Terrain::Field(height)) => {
                Harmonics::new(height.grid())?.regrid(height, &setting.harmonics)?
            }
        })
    }
}
