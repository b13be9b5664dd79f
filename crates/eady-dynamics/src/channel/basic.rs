//! The basic flow: the steady zonal flow from which a state is a perturbation.

use eady_grid::internal::finite;

use super::Equations;
use crate::ModelError;
use crate::c_grid::block::Point;
use crate::c_grid::kernels::flow::Background;
use crate::c_grid::mesh::{ACROSS, CELL, Mesh, Y};
use crate::c_grid::profile::{Profile, REACH};
use crate::c_grid::settings::Settings;

/// A wind `U(y, z)` with the pressure and buoyancy that balance it in the model's own finite
/// differences.
#[derive(Debug, Clone)]
pub(crate) struct Basic {
    pub geopotential: Profile,
    /// The fields `u`, `v` and `b` of the primitive equations.
    pub primitive: [Profile; 3],
    /// The gradient of the geopotential on the faces.
    pub gradient: [Profile; 3],
    pub fastest_wind: f64,
}

impl Basic {
    pub fn new(
        settings: &Settings<'_>,
        equations: Equations,
        mesh: &Mesh,
    ) -> Result<Self, ModelError> {
        let is_quasi_geostrophic = equations == Equations::QuasiGeostrophic;
        let wind_at = |offset: f64| {
            Profile::new(mesh, |p| {
                let [_, y, z] = mesh.position(CELL, p);
                (settings.wind)(y, z + offset * mesh.layer(p.k).thickness)
            })
        };
        let winds = [-0.5, 0.0, 0.5].map(wind_at);
        winds
            .iter()
            .flat_map(|wind| &wind.0)
            .try_for_each(|&wind| finite("the basic wind", wind).map(drop))?;
        let coriolis =
            |j: isize| if is_quasi_geostrophic { mesh.f0 } else { mesh.coriolis(j, true) };
        let [below, geopotential, above] =
            winds.each_ref().map(|wind| balance(mesh, wind, coriolis));
        let buoyancy =
            Profile::new(mesh, |p| (above.get(p) - below.get(p)) / mesh.layer(p.k).thickness);
        let [_, wind, _] = winds;
        let fastest_wind = wind.0.fold(0.0, |most, wind| wind.abs().max(most));

        if mesh.is_periodic && !is_quasi_geostrophic {
            let jump = |k: isize| {
                buoyancy.get(Point::row(mesh.shape.ny, k)) - buoyancy.get(Point::row(0, k))
            };
            let scale = mesh.f0.abs() * fastest_wind * mesh.grid.y().length() / mesh.depth();
            if (1..mesh.shape.nz).any(|k| (jump(k) - jump(0)).abs() > 1e-9 * scale) {
                return Err(ModelError::Setting(
                    "without walls, the mean over y of the basic wind must be linear in height, or the stratification would not be periodic".to_owned(),
                ));
            }
        }
        let zero = Profile::new(mesh, |_| 0.0);
        let gradient = std::array::from_fn(|axis| {
            let next = ACROSS[axis];
            Profile::new(mesh, |p| {
                (geopotential.get(p + next) - geopotential.get(p)) / mesh.step(axis, p)
            })
        });
        Ok(Self { geopotential, primitive: [wind, zero, buoyancy], gradient, fastest_wind })
    }

    pub fn background(&self) -> Background<'_> {
        Background { flat: &self.primitive, lift: None }
    }
}

/// Returns the `φ` that has `∂φ/∂y = −f U` and a mean of zero. Beyond a wall it is extrapolated
/// linearly.
fn balance(mesh: &Mesh, wind: &Profile, coriolis: impl Fn(isize) -> f64) -> Profile {
    let mut geopotential = Profile::new(mesh, |_| 0.0);
    for (k, mut level) in (0..).zip(geopotential.0.columns_mut()) {
        for (row, j) in (1..level.len()).zip(-REACH..) {
            let j = if mesh.is_periodic { j } else { j.clamp(0, mesh.shape.ny - 2) };
            let mean = 0.5 * (wind.get(Point::row(j, k)) + wind.get(Point::row(j + 1, k)));
            level[row] = level[row - 1] - coriolis(j) * mean * mesh.steps[Y];
        }
        let sum: f64 =
            mesh.shape.rows(0).map(|j| mesh.width(j) * level[(j + REACH) as usize]).sum();
        level -= sum * mesh.shape.nx as f64 / mesh.area();
    }
    geopotential
}
