//! The settings that the channel and the terrain-following model have in common.

use std::sync::Arc;

use eady_grid::internal::positive;
use eady_grid::{Grid, GridError};
use ndarray::Array2;

type OfHeight<'a> = Arc<dyn Fn(f64) -> f64 + Send + Sync + 'a>;

type OfPlace<'a> = Arc<dyn Fn([f64; 3]) -> f64 + Send + Sync + 'a>;

/// The builders of the models document each setting.
#[derive(Clone)]
pub(crate) struct Settings<'a> {
    pub grid: Grid,
    pub thicknesses: Vec<f64>,
    pub buoyancy_frequency: OfHeight<'a>,
    pub density: OfHeight<'a>,
    pub reference_temperature: f64,
    pub wind: Arc<dyn Fn(f64, f64) -> f64 + Send + Sync + 'a>,
    pub terrain: Option<(Grid, Array2<f64>)>,
    pub follows_terrain: bool,
    /// The rate of friction, in s⁻¹, and the depth within which it acts, in m.
    pub friction: [f64; 2],
    pub viscosity: f64,
    pub hyperviscosity: f64,
    pub grid_scale_time: f64,
    pub relaxation: f64,
    pub heating: Option<OfPlace<'a>>,
    pub sponge: Option<OfPlace<'a>>,
}

impl Settings<'_> {
    /// Returns the defaults: ten layers at rest over flat ground, with no forcing.
    pub fn new(grid: &Grid) -> Self {
        Self {
            grid: grid.clone(),
            thicknesses: vec![1e3; 10],
            buoyancy_frequency: Arc::new(|_| 0.01),
            density: Arc::new(|_| 1.2),
            reference_temperature: 288.0,
            wind: Arc::new(|_, _| 0.0),
            terrain: None,
            follows_terrain: false,
            friction: [0.0; 2],
            viscosity: 0.0,
            hyperviscosity: 0.0,
            grid_scale_time: f64::INFINITY,
            relaxation: 0.0,
            heating: None,
            sponge: None,
        }
    }

    pub fn buoyancy_per_kelvin(&self) -> Result<f64, GridError> {
        Ok(self.grid.planet().gravity()
            / positive("the reference temperature", self.reference_temperature)?)
    }
}
