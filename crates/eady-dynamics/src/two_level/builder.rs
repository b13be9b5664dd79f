//! The settings of the two-level model.

use eady_grid::internal::{finite, non_negative, positive, require};
use eady_grid::{Field, Grid, Levels};
use ndarray::{Array2, Ix2};

use super::TwoLevel;
use super::channel::Channel;
use super::discretization::Coefficients;
use super::model::Scheme;
use super::periodic::Periodic;
use crate::ModelError;
use crate::grid_scale::{grid_scale_hyperviscosity, grid_scale_rate};
use crate::quasi_geostrophic::{Process, rotating_plane};
use crate::separable::channel_steps;

/// The pressure at the ground, in Pa. The model's top is at zero.
const SURFACE_PRESSURE: f64 = 1e5;

/// The most points in a layer. The model then needs about 10 GB.
const MAX_POINTS: usize = 1 << 24;

/// The stratification, which sets the coupling between the two levels.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Stratification {
    /// The static stability `σ` at 500 hPa, in m² s⁻² Pa⁻², between levels at 250 and 750 hPa. With `δp` = 500 hPa,
    ///
    /// ```math
    /// F_1 = F_3 = λ^2 = \frac{f_0^2}{σ \, δp^2}
    /// ```
    Stability(f64),
    /// Two fluid layers of depths `H_n`. To give them pressures, 1000 hPa is divided between them in proportion to
    /// their depths.
    ///
    /// ```math
    /// F_n = \frac{f_0^2}{g' H_n}
    /// ```
    Layers {
        /// The depths of the `[upper, lower]` layers, in m.
        depths: [f64; 2],
        /// The reduced gravity `g′` of the interface, in m s⁻².
        reduced_gravity: f64,
    },
}

/// The settings of a [`TwoLevel`] model.
///
/// By default there is no basic wind, no forcing and no damping, and `σ` is 2 × 10⁻⁶ m² s⁻² Pa⁻².
#[derive(Debug, Clone)]
pub struct TwoLevelBuilder {
    grid: Grid,
    stratification: Stratification,
    winds: [f64; 2],
    drag: f64,
    hyperviscosity: f64,
    grid_scale_time: f64,
    heating: Option<(Grid, Array2<f64>)>,
}

impl TwoLevelBuilder {
    pub(super) fn new(grid: &Grid) -> Self {
        let stratification = Stratification::Stability(2e-6);
        Self {
            grid: grid.clone(),
            stratification,
            winds: [0.0; 2],
            drag: 0.0,
            hyperviscosity: 0.0,
            grid_scale_time: f64::INFINITY,
            heating: None,
        }
    }

    /// Sets the coupling of the levels.
    #[must_use]
    pub fn with_stratification(self, stratification: Stratification) -> Self {
        Self { stratification, ..self }
    }

    /// Sets the uniform zonal winds `U₁` and `U₃` of the basic state, in m s⁻¹.
    #[must_use]
    pub fn with_winds(self, upper: f64, lower: f64) -> Self {
        Self { winds: [upper, lower], ..self }
    }

    /// Adds Ekman friction `−rate × ∇²ψ₃` to the lower level. The rate is in s⁻¹.
    #[doc(alias = "Ekman friction", alias = "bottom drag")]
    #[must_use]
    pub fn with_drag(self, rate: f64) -> Self {
        Self { drag: rate, ..self }
    }

    /// Adds the hyperdiffusion `−ν ∇⁴q` to both levels. The hyperviscosity `ν` is in m⁴ s⁻¹.
    #[must_use]
    pub fn with_hyperviscosity(self, hyperviscosity: f64) -> Self {
        Self { hyperviscosity, ..self }
    }

    /// Adds the [hyperviscosity](Self::with_hyperviscosity) that gives a wave three grid steps long, along the finer
    /// axis, an e-folding time of `time` seconds.
    #[must_use]
    pub fn with_grid_scale_damping(self, time: f64) -> Self {
        Self { grid_scale_time: time, ..self }
    }

    /// Adds a steady heating at the middle level, in K s⁻¹. On a periodic grid, waves shorter than
    /// three grid steps are dropped from it.
    #[must_use]
    pub fn with_heating(self, heating: &impl Field<f64, Ix2>) -> Self {
        Self { heating: Some((heating.grid().clone(), heating.values().to_owned())), ..self }
    }

    /// Checks the settings, plans the transforms and returns the model.
    ///
    /// # Errors
    ///
    /// Fails unless the grid is a periodic or channel plane with `f₀ ≠ 0`, at least 5 equally spaced points each way,
    /// and at most 2²⁴ points. It also fails if the stratification is not positive, if a damping coefficient is
    /// negative, if a wind or the heating is not finite, or if the heating is on another grid.
    pub fn build(self) -> Result<TwoLevel, ModelError> {
        let refuse = |why: &str| ModelError::Setting(format!("the two-level model needs {why}"));
        let grid = self.grid.without_levels();
        let [f0, beta] = rotating_plane(&grid, "two-level")?;
        let (x, y) = (grid.x(), grid.y());
        let steps =
            channel_steps(&grid).filter(|_| x.len().min(y.len()) >= 5).ok_or_else(|| {
                refuse("a periodic or channel grid with 5 or more equally spaced points each way")
            })?;
        let points = x.len() * y.len();
        require(
            points <= MAX_POINTS,
            "the number of points in a layer",
            "at most 16777216",
            points as f64,
        )?;

        let coupling = match self.stratification {
            Stratification::Stability(sigma) => {
                [f0 * f0
                    / (positive("the static stability", sigma)?
                        * (0.5 * SURFACE_PRESSURE).powi(2)); 2]
            }
            Stratification::Layers { depths: [upper, lower], reduced_gravity } => {
                let scale = f0 * f0 / positive("the reduced gravity", reduced_gravity)?;
                [
                    scale / positive("the upper depth", upper)?,
                    scale / positive("the lower depth", lower)?,
                ]
            }
        };
        positive("the inverse square of the deformation radius", coupling[0] + coupling[1])?;
        let winds =
            [finite("the upper wind", self.winds[0])?, finite("the lower wind", self.winds[1])?];
        let shear = winds[0] - winds[1];
        let coefficients = Coefficients {
            coupling,
            winds,
            pv_gradients: [beta + coupling[0] * shear, beta - coupling[1] * shear],
        };

        let middle = coefficients.mass_fractions()[0] * SURFACE_PRESSURE;
        let thickness_per_kelvin =
            grid.planet().gas_constant() * 0.5 * SURFACE_PRESSURE / (f0 * middle);
        let drag = non_negative("the drag", self.drag)?;
        let hyperviscosity = non_negative("the hyperviscosity", self.hyperviscosity)?
            + grid_scale_hyperviscosity(steps, grid_scale_rate(self.grid_scale_time)?);
        let mut processes = Process::unheated(drag, hyperviscosity);
        let mut scheme = match y.is_periodic() {
            true => Scheme::Periodic(Box::new(Periodic::new(&grid, coefficients))),
            false => Scheme::Channel(Box::new(Channel::new(&grid, coefficients)?)),
        };
        let mut thickness_source = None;
        if let Some((heating_grid, heating)) = self.heating {
            grid.check_same_horizontally(&heating_grid)?;
            grid.field(heating.view())?
                .values()
                .iter()
                .try_for_each(|&value| finite("the heating", value).map(drop))?;
            thickness_source = Some(scheme.get().resolved_layer(&(heating * thickness_per_kelvin)));
            processes.push(Process::Heating);
        }
        Ok(TwoLevel {
            middle: grid.clone().with_levels(Levels::pressure(&[middle])?),
            grid: grid
                .with_levels(Levels::pressure(&[0.5 * middle, 0.5 * (middle + SURFACE_PRESSURE)])?),
            coefficients,
            thickness_per_kelvin,
            omega_per_thickness_rate: middle * coupling[0] / f0,
            processes,
            thickness_source,
            scheme,
        })
    }
}
