//! The basic flow: a steady zonal flow, sampled on the terrain-following levels.

use eady_grid::internal::finite;
use ndarray::Array2;

use crate::ModelError;
use crate::c_grid::block::{Block, EAST, NORTH, Point};
use crate::c_grid::kernels::flow::{Background, PLACES};
use crate::c_grid::mesh::{CELL, Mesh, X, Y};
use crate::c_grid::process::HEAT;
use crate::c_grid::profile::Profile;
use crate::c_grid::settings::Settings;

/// The number of pieces into which each layer is cut for the integrals of the stratification and
/// the thermal wind.
const PIECES: usize = 16;

#[derive(Debug, Clone)]
pub(super) struct Basic {
    /// The fields `u`, `v` and `b` over flat ground. The buoyancy includes the stratification.
    pub flat: [Profile; 3],
    /// The change in each field where terrain lifts the levels.
    pub lift: [Block; 3],
    /// The part of the basic-state pressure gradient force that terrain adds, on the northern
    /// faces. With it, the pressure gradient balances the Coriolis force on the basic wind.
    pub pressure_gradient: Block,
    pub fastest_wind: f64,
}

impl Basic {
    pub fn new(settings: &Settings<'_>, mesh: &Mesh) -> Result<Self, ModelError> {
        let integrals = Integrals::new(settings, mesh)?;
        let y = mesh.grid.y().points();
        let last_row = mesh.shape.ny - 1;
        let value = |field: usize, p: Point, lifted: &dyn Fn(f64) -> f64| {
            let j = p.j.clamp(0, last_row) as usize;
            let layer = mesh.layer(p.k);
            let heights =
                [-0.5, 0.0, 0.5].map(|side| lifted(layer.centre + side * layer.thickness));
            match field {
                X => (settings.wind)(y[j], heights[1]),
                HEAT => integrals.buoyancy(j, heights),
                _ => 0.0,
            }
        };
        let flat = [X, Y, HEAT].map(|field| Profile::new(mesh, |p| value(field, p, &|z| z)));
        let lift = [X, Y, HEAT].map(|field| {
            Block::table(mesh.shape, |p| match mesh.is_open(PLACES[field], p) {
                true => value(field, p, &|z| mesh.lifted(PLACES[field], p, z)) - flat[field].get(p),
                false => 0.0,
            })
        });
        let mut fastest_wind = 0f64;
        for p in mesh.shape.points() {
            fastest_wind =
                fastest_wind.max(finite("the basic wind", flat[X].get(p) + lift[X].get(p))?.abs());
        }
        for p in
            (mesh.shape.rows(0)).flat_map(|j| (1..mesh.shape.nz).map(move |k| Point::row(j, k)))
        {
            if flat[HEAT].get(p) < flat[HEAT].get(p.on_level(p.k - 1)) {
                return Err(ModelError::Setting(format!(
                    "thermal wind makes the basic flow statically unstable at y = {:.0} km, z = {:.0} m",
                    y[p.j as usize] / 1e3,
                    mesh.layer(p.k - 1).top()
                )));
            }
        }
        let pressure_gradient = Block::table(mesh.shape, |p| {
            if !mesh.is_open(Y, p) {
                return 0.0;
            }
            let [near, far] = [p.j, p.j + 1].map(|j| mesh.width(j));
            let gain = |q: Point| near * lift[X].get(q) + far * lift[X].get(q + NORTH);
            let [east, west] = [p, p - EAST]
                .map(|q| mesh.corner_open_fraction.get(q) / mesh.open_fraction[Y].get(p));
            let whole = near * flat[X].get(p) + far * flat[X].get(p + NORTH);
            let excess = east * gain(p) + west * gain(p - EAST) + (east + west - 2.0) * whole;
            0.5 * mesh.coriolis(p.j, true) * excess / (near + far)
        });
        Ok(Self { flat, lift, pressure_gradient, fastest_wind })
    }

    pub fn background(&self) -> Background<'_> {
        Background { flat: &self.flat, lift: Some(&self.lift) }
    }

    /// Returns a field of the basic flow at that field's own place in the cell `p`.
    pub fn get(&self, field: usize, p: Point) -> f64 {
        self.flat[field].get(p) + self.lift[field].get(p)
    }
}

/// Integrals of the basic flow, tabulated by height.
struct Integrals {
    heights: Vec<f64>,
    /// The buoyancy of the stratification, `∫ N² dz`.
    stratification: Vec<f64>,
    /// The geopotential `−∫ f U dy` on each row, integrated from the wall nearer the equator.
    geopotential: Array2<f64>,
}

impl Integrals {
    fn new(settings: &Settings<'_>, mesh: &Mesh) -> Result<Self, ModelError> {
        let mut heights = vec![0.0];
        let mut stratification = vec![0.0];
        let mut sum = 0.0;
        for layer in &mesh.layers {
            let step = layer.thickness / PIECES as f64;
            for top in (0..PIECES).rev().map(|left| layer.top() - left as f64 * step) {
                let frequency = (settings.buoyancy_frequency)(top - 0.5 * step);
                sum +=
                    finite("the square of the buoyancy frequency", frequency * frequency)? * step;
                heights.push(top);
                stratification.push(sum);
            }
        }
        let rows = mesh.shape.ny as usize;
        let mut geopotential = Array2::zeros([rows, heights.len()]);
        for (mut level, &z) in geopotential.columns_mut().into_iter().zip(&heights) {
            let wind = |j: usize| {
                let [_, y, _] = mesh.position(CELL, Point::row(j as isize, 0));
                finite("the basic wind", (settings.wind)(y, z))
            };
            for j in 1..rows {
                let mean = 0.5 * (wind(j - 1)? + wind(j)?);
                level[j] =
                    level[j - 1] - mesh.coriolis(j as isize - 1, true) * mean * mesh.steps[Y];
            }
            let origin = level[if mesh.f0 < 0.0 { rows - 1 } else { 0 }];
            level -= origin;
        }
        Ok(Self { heights, stratification, geopotential })
    }

    fn interpolate(&self, z: f64, value: impl Fn(usize) -> f64) -> f64 {
        let above =
            self.heights.partition_point(|height| *height < z).clamp(1, self.heights.len() - 1);
        let fraction =
            (z - self.heights[above - 1]) / (self.heights[above] - self.heights[above - 1]);
        value(above - 1) + fraction * (value(above) - value(above - 1))
    }

    /// Returns the buoyancy of a layer. The part due to the thermal wind is a mean over the layer,
    /// so a kink in the wind may lie anywhere in it.
    fn buoyancy(&self, row: usize, [bottom, centre, top]: [f64; 3]) -> f64 {
        let phi = |z: f64| self.interpolate(z, |index| self.geopotential[[row, index]]);
        self.interpolate(centre, |index| self.stratification[index])
            + (phi(top) - phi(bottom)) / (top - bottom)
    }
}
