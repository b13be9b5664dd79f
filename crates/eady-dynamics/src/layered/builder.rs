//! The settings of the layered model.

use eady_elliptic::DirectScratch;
use eady_grid::internal::{finite, non_negative, positive, require};
use eady_grid::{Field, Grid, Levels};
use ndarray::{Array2, Array3, Ix2};

use super::Layered;
use crate::ModelError;
use crate::quasi_geostrophic::{Laplacian, Process, rotating_plane};
use crate::separable::{Separable, channel_steps};

/// The settings of a [`Layered`] model. By default there is no wind, no damping and no terrain.
#[derive(Debug, Clone)]
pub struct LayeredBuilder {
    grid: Grid,
    depths: Vec<f64>,
    reduced_gravities: Vec<f64>,
    winds: Vec<f64>,
    terrain: Option<(Grid, Array2<f64>)>,
    drag: f64,
    hyperviscosity: f64,
}

impl LayeredBuilder {
    pub(super) fn new(grid: &Grid, depths: &[f64], reduced_gravities: &[f64]) -> Self {
        Self {
            grid: grid.clone().without_levels(),
            depths: depths.to_vec(),
            reduced_gravities: reduced_gravities.to_vec(),
            winds: vec![0.0; depths.len()],
            terrain: None,
            drag: 0.0,
            hyperviscosity: 0.0,
        }
    }

    /// Sets the uniform zonal wind `U_n` of each layer, in m s⁻¹.
    #[must_use]
    pub fn with_winds(self, winds: &[f64]) -> Self {
        Self { winds: winds.to_vec(), ..self }
    }

    /// Sets the height `h` of the ground, in m. It must stay within the lowest layer.
    #[must_use]
    pub fn with_terrain(self, height: &impl Field<f64, Ix2>) -> Self {
        Self { terrain: Some((height.grid().clone(), height.values().to_owned())), ..self }
    }

    /// Adds Ekman friction `−rate × ∇²ψ` to the lowest layer. The rate is in s⁻¹.
    #[doc(alias = "Ekman friction", alias = "bottom drag")]
    #[must_use]
    pub fn with_drag(self, rate: f64) -> Self {
        Self { drag: rate, ..self }
    }

    /// Adds the hyperdiffusion `−ν ∇⁴q` to every layer. The hyperviscosity `ν` is in m⁴ s⁻¹.
    #[must_use]
    pub fn with_hyperviscosity(self, hyperviscosity: f64) -> Self {
        Self { hyperviscosity, ..self }
    }

    /// Checks the settings, plans the solver and returns the model.
    ///
    /// # Errors
    ///
    /// Fails unless the grid is a periodic or channel plane with `f₀ ≠ 0`, at least 4 columns and at least 3 rows. The
    /// model may have 1 to 300 layers and at most 2²⁵ points. It also fails if the number of winds or reduced gravities
    /// does not fit the layers, if a depth or a reduced gravity is not positive, if a damping coefficient is negative,
    /// or if the terrain is on another grid or leaves the lowest layer.
    pub fn build(self) -> Result<Layered, ModelError> {
        let Self { grid, depths, reduced_gravities, winds, terrain, drag, hyperviscosity } = self;
        let refuse = |why: &str| ModelError::Setting(format!("the layered model needs {why}"));
        let [f0, beta] = rotating_plane(&grid, "layered")?;
        let [ny, nx] = grid.shape();
        let count = depths.len();
        let steps = channel_steps(&grid).filter(|_| ny >= 3).ok_or_else(|| {
            refuse("a periodic or channel grid with 4 or more columns and 3 or more rows")
        })?;
        require((1..=300).contains(&count), "the number of layers", "from 1 to 300", count as f64)?;
        let points = count as f64 * ny as f64 * nx as f64;
        require(points <= 33_554_432.0, "the number of points", "at most 33554432", points)?;
        if reduced_gravities.len() + 1 != count || winds.len() != count {
            return Err(refuse(&format!(
                "{count} winds and {} reduced gravities for its {count} layers",
                count - 1
            )));
        }
        depths.iter().try_for_each(|&depth| positive("the depth of a layer", depth).map(drop))?;
        winds.iter().try_for_each(|&wind| finite("the wind of a layer", wind).map(drop))?;
        let interface_coupling = reduced_gravities
            .iter()
            .map(|&gravity| Ok(f0 * f0 / positive("the reduced gravity", gravity)?));
        let interface_coupling: Vec<f64> = interface_coupling.collect::<Result<_, ModelError>>()?;

        let lowest = depths[count - 1];
        let topography = match terrain {
            None => Array2::zeros(grid.shape()),
            Some((own_grid, height)) => {
                grid.check_same_horizontally(&own_grid)?;
                height.iter().try_for_each(|&h| {
                    require(h.abs() < lowest, "the terrain", "within the lowest layer", h).map(drop)
                })?;
                grid.field(height)?.into_values() * (f0 / lowest)
            }
        };
        let drag = non_negative("the drag", drag)?;
        let hyperviscosity = non_negative("the hyperviscosity", hyperviscosity)?;
        let vertical = interface_coupling.iter().copied().chain([1.0]).collect();
        let separable = Separable {
            horizontal: depths.clone(),
            by_row: [vec![1.0; ny], vec![1.0; ny]],
            vertical,
            sink: 0.0,
            has_even_walls: true,
        };
        let centres: Vec<f64> =
            (0..count).map(|n| depths[n..].iter().sum::<f64>() - 0.5 * depths[n]).collect();
        let zeros = Array3::zeros([count, ny, nx]);
        Ok(Layered {
            inverse: (separable.plan(&grid, steps)?, DirectScratch::default()),
            laplacian: Laplacian::new(&grid)?,
            grid: grid.with_levels(Levels::height(&centres)?),
            dx: steps[0],
            f0,
            beta,
            depths,
            interface_coupling,
            winds,
            topography,
            processes: Process::unheated(drag, hyperviscosity),
            psi: zeros.clone(),
            spare: [zeros.clone(), zeros],
        })
    }
}
