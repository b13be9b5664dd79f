//! The inversion of quasi-geostrophic potential vorticity for geopotential height.

use eady_grid::{Field, Grid, OwnedField, area_departure};
use ndarray::{Array2, Array3, Axis, Ix2, Ix3};

use super::Volume;
use super::stretching::Stretching;
use crate::error::check_complete;
use crate::{DiagnosticError, FieldResult};

/// Finds the anomaly of geopotential height `Z`, in m, that balances an anomaly `q` of [quasi-geostrophic potential
/// vorticity](crate::qg_potential_vorticity).
///
/// ```math
/// \frac{g}{f_0} ∇^2 Z + g f_0 \frac{∂}{∂p} \left( \frac{1}{σ} \frac{∂Z}{∂p} \right) = q
/// ```
///
/// `Z` is given on any walls. On the highest and the lowest level, the temperature anomaly `T` sets the condition
///
/// ```math
/// \frac{∂Z}{∂p} = −\frac{R T}{g p}
/// ```
///
/// A cyclonic `q`, a warm lower boundary and a cold upper boundary each induce a low. The equation is linear, so the
/// heights induced by any pieces sum to the height induced by the whole. In a domain without walls, the mean of each
/// level is left out. See Hoskins, McIntyre and Robertson (1985), Q. J. R. Meteorol. Soc. 111, 877–946.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// let pressures: Vec<f64> = (2..=20).map(|n| 5e3 * n as f64).collect();
/// let grid = Grid::periodic([32, 8], [4e6, 1e6])?.with_levels(Levels::pressure(&pressures)?);
/// let mut sources = PvSources::zeros(&grid)?;
/// sources.bottom_temperature = grid.clone().without_levels().sample(|x, _| 5.0 * (std::f64::consts::TAU * x / 4e6).cos());
///
/// // Eady's edge wave: R T coth(m Δp)/(g p m) = 68.3 m at the ground, with m = k √σ/f₀.
/// let height = PvInversion::new(&grid, &[2e-6; 19], 1e-4)?.invert(&sources)?;
/// assert!((height[[18, 0, 0]] + 68.3).abs() < 0.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "PV inversion", alias = "QGPV inversion")]
#[derive(Debug, Clone)]
pub struct PvInversion {
    operator: Stretching,
    /// `f₀/g`.
    scale: f64,
}

/// The anomalies that together determine a balanced flow.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PvSources {
    /// The anomaly of potential vorticity, in s⁻¹. It is not read on the walls.
    pub potential_vorticity: Volume,
    /// The temperature anomaly on the highest level, in K.
    pub top_temperature: OwnedField<f64, Ix2>,
    /// The temperature anomaly on the lowest level, in K.
    pub bottom_temperature: OwnedField<f64, Ix2>,
    /// The anomaly of geopotential height, in m. It is read only on the walls.
    pub wall_height: Volume,
}

/// The anomaly of geopotential height that each source induces, in m.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PvPieces {
    /// The sum of the pieces.
    pub total: Volume,
    /// The height induced by the potential vorticity of each layer, from the top down.
    pub layers: Vec<Volume>,
    /// The height induced by the temperature on the highest level.
    pub top: Volume,
    /// The height induced by the temperature on the lowest level.
    pub bottom: Volume,
    /// The height induced by the values on the walls.
    pub walls: Volume,
}

impl PvSources {
    /// Creates sources that are zero everywhere.
    ///
    /// # Errors
    ///
    /// Fails if the grid has no levels, or is too large.
    pub fn zeros(grid: &Grid) -> Result<Self, DiagnosticError> {
        let volume = grid.sample_levels(|_, _, _| 0.0)?;
        let surface = grid.clone().without_levels().sample(|_, _| 0.0);
        Ok(Self {
            potential_vorticity: volume.clone(),
            top_temperature: surface.clone(),
            bottom_temperature: surface,
            wall_height: volume,
        })
    }
}

impl PvInversion {
    /// Plans the inversion on a grid with pressure levels.
    ///
    /// `stability` holds `σ` for each level, in m² s⁻² Pa⁻², and `f0` is in s⁻¹.
    ///
    /// # Errors
    ///
    /// Fails if `f0` is zero or not finite, if the levels are not positive pressures, or unless `stability` has one
    /// finite, positive value for each level. It also fails if the solver refuses the grid.
    pub fn new(grid: &Grid, stability: &[f64], f0: f64) -> Result<Self, DiagnosticError> {
        if eady_grid::internal::finite("f0", f0)? == 0.0 {
            return Err(DiagnosticError::NoRotation);
        }
        // The solver refuses a grid that is too large, and should do so before arrays of its size are made.
        grid.pressure_levels("an inversion of potential vorticity")?;
        eady_elliptic::Equation::on_levels(grid)?;
        let operator = Stretching::new(
            grid,
            stability,
            &Array2::from_elem(grid.shape(), f0),
            "an inversion of potential vorticity",
        )?;
        Ok(Self { operator, scale: f0 / grid.planet().gravity() })
    }

    /// Puts `[top, bottom]` into the order of the levels, or takes such a pair back to `[top, bottom]`.
    fn ordered<T>(&self, [a, b]: [T; 2]) -> [T; 2] {
        if self.operator.grid.levels().is_some_and(|levels| levels.starts_at_top()) {
            [a, b]
        } else {
            [b, a]
        }
    }

    /// Computes the sources that belong to anomalies of height, in m, and of temperature, in K.
    ///
    /// It uses the finite differences that [`invert`](Self::invert) undoes exactly. Only the temperatures on the
    /// highest and the lowest level enter the result.
    ///
    /// # Errors
    ///
    /// Fails if a field is not on the inversion's grid, or has a missing value.
    pub fn sources_of(
        &self,
        height: &impl Field<f64, Ix3>,
        temperature: &impl Field<f64, Ix3>,
    ) -> Result<PvSources, DiagnosticError> {
        let grid = &self.operator.grid;
        grid.check_same(height.grid()).and(grid.check_same(temperature.grid()))?;
        check_complete("the height", height).and(check_complete("the temperature", temperature))?;
        let temperature = temperature.values();
        let lids = [0, temperature.len_of(Axis(0)) - 1]
            .map(|level| temperature.index_axis(Axis(0), level));
        let [top, bottom] =
            self.ordered(lids).map(|lid| grid.clone().without_levels().field(lid.to_owned()));
        Ok(PvSources {
            potential_vorticity: grid
                .field(self.operator.apply(&height.values(), lids)? / self.scale)?,
            top_temperature: top?,
            bottom_temperature: bottom?,
            wall_height: grid.field(height.values().to_owned())?,
        })
    }

    /// Computes the anomaly of geopotential height, in m, that the sources induce.
    ///
    /// # Errors
    ///
    /// Fails if a source is not on the inversion's grid, or if the solver meets a missing value or does not converge.
    pub fn invert(&self, sources: &PvSources) -> FieldResult<f64, Ix3> {
        let grid = &self.operator.grid;
        let PvSources { potential_vorticity: q, top_temperature, bottom_temperature, wall_height } =
            sources;
        grid.check_same(q.grid()).and(grid.check_same(wall_height.grid()))?;
        let mut lids = self.ordered([top_temperature, bottom_temperature]).map(Clone::clone);
        let mut source = q.map(|q| self.scale * q);
        for lid in &mut lids {
            grid.check_same_horizontally(lid.grid())?;
            *lid = if self.operator.is_closed() { area_departure(lid)? } else { lid.clone() };
        }
        source = if self.operator.is_closed() { area_departure(&source)? } else { source };
        self.operator.invert(
            &source.values(),
            lids.each_ref().map(|lid| lid.values()),
            Some(&wall_height.values()),
        )
    }

    /// Inverts each kind of source separately, with the potential vorticity divided into layers.
    ///
    /// `cuts` holds the pressures between the layers, in Pa and in increasing order. A level on a cut belongs to the
    /// layer below it. For pieces of another shape, call [`invert`](Self::invert) on each piece.
    ///
    /// The piece from the lower boundary grows as `1/σ` of the lowest level, and the lowest layer cancels much of it.
    /// With real data, put the lowest level above the boundary layer.
    ///
    /// # Errors
    ///
    /// Fails if a layer holds no level, or if [`invert`](Self::invert) fails.
    #[doc(alias = "piecewise PV inversion")]
    pub fn pieces(&self, sources: &PvSources, cuts: &[f64]) -> Result<PvPieces, DiagnosticError> {
        let grid = &self.operator.grid;
        let levels = grid.pressure_levels("an inversion of potential vorticity")?.values();
        let zeros = PvSources::zeros(grid)?;
        let edges = [&[0.0], cuts, &[f64::INFINITY]].concat();
        if let Some(layer) = edges
            .windows(2)
            .find(|layer| !levels.iter().any(|level| (layer[0]..layer[1]).contains(level)))
        {
            return Err(DiagnosticError::EmptyLayer([layer[0], layer[1]]));
        }
        grid.check_same(sources.potential_vorticity.grid())?;
        let layer = |index: usize| {
            let is_inside =
                |level: usize| cuts.partition_point(|cut| *cut <= levels[level]) == index;
            let q = &sources.potential_vorticity;
            let part = Array3::from_shape_fn(q.values().raw_dim(), |(k, j, i)| {
                if is_inside(k) { q[[k, j, i]] } else { 0.0 }
            });
            self.invert(&PvSources { potential_vorticity: grid.field(part)?, ..zeros.clone() })
        };
        let layers = (0..=cuts.len()).map(layer).collect::<Result<Vec<_>, _>>()?;
        let top = self.invert(&PvSources {
            top_temperature: sources.top_temperature.clone(),
            ..zeros.clone()
        })?;
        let bottom = self.invert(&PvSources {
            bottom_temperature: sources.bottom_temperature.clone(),
            ..zeros.clone()
        })?;
        let walls =
            self.invert(&PvSources { wall_height: sources.wall_height.clone(), ..zeros })?;
        let mut total = walls.clone();
        layers
            .iter()
            .chain([&top, &bottom])
            .for_each(|piece| total.values_mut().scaled_add(1.0, &piece.values()));
        Ok(PvPieces { total, layers, top, bottom, walls })
    }
}
