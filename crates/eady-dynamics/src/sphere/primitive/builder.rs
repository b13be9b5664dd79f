//! The settings of the model.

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

/// Columns times levels. A step then needs some 12 GB.
const MAX_POINTS: usize = 1 << 26;

type Shape = Arc<dyn Fn(f64, f64) -> f64 + Send + Sync>;

/// Settings of the [`PrimitiveEquations`]. They start as a global model of the Earth with no mountains and no forcing.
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

    /// With these layers in place of equal ones.
    #[must_use]
    pub fn with_layers(self, layers: SigmaLayers) -> Self {
        Self { layers: Some(layers), ..self }
    }

    /// With other constants.
    #[must_use]
    pub fn with_planet(self, planet: Planet) -> Self {
        Self { planet, ..self }
    }

    /// Whether to compute only the northern hemisphere, at half the cost. The southern one is then its mirror image,
    /// whatever the forcing, the terrain and the initial state are there.
    #[must_use]
    pub fn with_hemispheric(self, is_hemispheric: bool) -> Self {
        Self { is_hemispheric, ..self }
    }

    /// Whether the damping and the steady heating of the processes take a forward step after the rest, as in PUMA, in
    /// place of being part of it. That is of first order, and needs each rate to stay below `1/Δt`.
    #[must_use]
    pub fn with_split_damping(self, splits_damping: bool) -> Self {
        Self { splits_damping, ..self }
    }

    /// With another temperature, in K, of the air whose gravity waves are implicit. The default is 300. It should be
    /// at least half that of the warmest air.
    #[must_use]
    pub fn with_reference_temperature(self, reference_temperature: f64) -> Self {
        Self { reference_temperature, ..self }
    }

    /// With the height of the ground in m, as a function of longitude and latitude in radians.
    #[must_use]
    pub fn with_terrain_function(
        self,
        height: impl Fn(f64, f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self { terrain: Some(Terrain::Shape(Arc::new(height))), ..self }
    }

    /// With the height of the ground in m, on any global grid. It is cut off at the truncation.
    #[must_use]
    pub fn with_terrain(self, height: &impl Field<f64, Ix2>) -> Self {
        Self { terrain: Some(Terrain::Field(height.view().map(|height| height))), ..self }
    }

    /// With the mean surface pressure relaxed to a value in Pa, in ten days. Stepping `ln p_s` does not quite conserve
    /// mass, which shows over years. It needs a time scheme that is stable for damping, such as a filtered leapfrog.
    #[must_use]
    pub fn with_mean_surface_pressure(self, pressure: f64) -> Self {
        Self { mean_surface_pressure: Some(pressure), ..self }
    }

    /// With a process, in place of any of the same name.
    #[must_use]
    pub fn with_process(self, process: impl Process + 'static) -> Self {
        let mut builder = self.without_process(process.name());
        builder.processes.push(Arc::new(process));
        builder
    }

    /// Without the process of this name.
    #[must_use]
    pub fn without_process(mut self, name: &str) -> Self {
        self.processes.retain(|process| process.name() != name);
        self
    }

    /// The model. Its truncation may be from 1 to 1023, with up to 2²⁶ points on all levels together.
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
