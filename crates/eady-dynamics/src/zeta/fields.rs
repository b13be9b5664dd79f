//! The diagnosed fields of a state of the terrain-following model.

use eady_grid::{Levels, OwnedField};
use ndarray::{Array3, Ix2, Ix3, s};

use crate::ModelError;

type Volume = OwnedField<f64, Ix3>;
type Layer = OwnedField<f64, Ix2>;

/// The flow at the centres of the cells.
///
/// The pressures and the geopotential are perturbations from the basic flow at the same place. The
/// other fields include the basic flow.
///
/// ```
/// let grid = eady_grid::Grid::channel([8, 5], [2e6, 1e6])?.with_f_plane(1e-4)?;
/// let mut model = eady_dynamics::zeta::Zeta::builder(&grid).with_wind(|y, _| 1e-5 * y).build()?;
/// let fields = model.fields(0.0, &model.undisturbed())?.on_heights(&[5e3])?;
/// assert!((fields.vorticity[[0, 2, 0]] + 1e-5).abs() < 1e-15);
/// let gravity = grid.planet().gravity();
/// assert!((fields.potential_temperature[[0, 2, 0]] - 302.0 * (1.0 + 0.5 / gravity)).abs() < 1e-9); // b = N² z
/// assert!((fields.streamfunction[[4, 0]] / (1.2 * 12e3 * 5.0 * 1e6) - 1.0).abs() < 1e-12);
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fields {
    /// The height of each point, in m.
    ///
    /// ```math
    /// z = h − \frac{H − h}{ε} \ln Z
    /// ```
    pub height: Volume,
    /// The eastward wind, in m s⁻¹.
    pub u: Volume,
    /// The northward wind, in m s⁻¹.
    pub v: Volume,
    /// The upward wind, in m s⁻¹.
    ///
    /// ```math
    /// w = \dot Z \frac{∂z}{∂Z} + \mathbf{v} \cdot ∇z
    /// ```
    #[doc(alias = "vertical velocity")]
    pub w: Volume,
    /// The potential temperature, in K.
    ///
    /// ```math
    /// θ = Θ_0 \left(1 + \frac{b}{g}\right)
    /// ```
    pub potential_temperature: Volume,
    /// The geopotential perturbation, in m² s⁻².
    ///
    /// ```math
    /// φ' = \frac{p'}{ρ_0}
    /// ```
    pub geopotential: Volume,
    /// The relative vorticity at constant height, in s⁻¹. A model of one layer takes the
    /// derivatives along that layer.
    ///
    /// ```math
    /// ζ = \left(\frac{∂v}{∂x}\right)_z − \left(\frac{∂u}{∂y}\right)_z
    /// ```
    pub vorticity: Volume,
    /// The pressure perturbation `p′` at the ground, in Pa.
    pub surface_pressure: Layer,
    /// The pressure perturbation `p′` on the lid, in Pa. Its mean is zero.
    pub lid_pressure: Layer,
    /// The streamfunction `Ψ` of the column's mass transport, in kg s⁻¹.
    ///
    /// ```math
    /// \int ρ_0 \mathbf{v} \, dz = \left(\frac{∂Ψ}{∂y}, −\frac{∂Ψ}{∂x}\right)
    /// ```
    ///
    /// It is zero on the southern wall. On the northern wall it equals the eastward mass transport
    /// of the channel.
    pub streamfunction: Layer,
    /// The height of the ground `h`, in m.
    pub terrain: Layer,
    pub(super) depth: f64,
}

impl Fields {
    /// Interpolates the fields to levels of constant height, given in m.
    ///
    /// Each value lies on the straight line through the two nearest centres. Values in the ground
    /// and above the lid are NaN.
    ///
    /// # Errors
    ///
    /// Fails if `heights` are not valid [height levels](Levels::height), or if a field has been
    /// replaced by one on another grid.
    pub fn on_heights(&self, heights: &[f64]) -> Result<Self, ModelError> {
        let grid = self.terrain.grid().clone().with_levels(Levels::height(heights)?);
        grid.check_same_horizontally(self.height.grid())?;
        let [rows, columns] = grid.shape();
        let weights = Array3::from_shape_fn([heights.len(), rows, columns], |(level, j, i)| {
            let column = self.height.values().slice_move(s![.., j, i]);
            let z = heights[level];
            let last = column.len() - 1;
            let above = (1..last).find(|&k| column[k] >= z).unwrap_or(last);
            let below = above.saturating_sub(1);
            let fraction =
                if last == 0 { 0.0 } else { (z - column[below]) / (column[above] - column[below]) };
            let is_in_air = (self.terrain[[j, i]]..=self.depth * (1.0 + 1e-12)).contains(&z);
            (below, above, if is_in_air { fraction } else { f64::NAN })
        });
        let moved = |field: &Volume| {
            self.height.grid().check_same(field.grid())?;
            grid.field(Array3::from_shape_fn(weights.dim(), |(level, j, i)| {
                let (below, above, fraction) = weights[[level, j, i]];
                field[[below, j, i]] + fraction * (field[[above, j, i]] - field[[below, j, i]])
            }))
        };
        Ok(Self {
            height: moved(&self.height)?,
            u: moved(&self.u)?,
            v: moved(&self.v)?,
            w: moved(&self.w)?,
            potential_temperature: moved(&self.potential_temperature)?,
            geopotential: moved(&self.geopotential)?,
            vorticity: moved(&self.vorticity)?,
            surface_pressure: self.surface_pressure.clone(),
            lid_pressure: self.lid_pressure.clone(),
            streamfunction: self.streamfunction.clone(),
            terrain: self.terrain.clone(),
            depth: self.depth,
        })
    }
}
