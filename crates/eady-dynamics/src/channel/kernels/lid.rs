//! The upper boundary condition of the primitive equations.
//!
//! Both kinds of lid add the gradient of a pressure `π(x, y)` to the tendency of the wind. Let `D`
//! be the divergence of a column's mass flux. A rigid lid makes `∂D/∂t = −D/τ`, so that `D` stays
//! zero and any error decays. A free lid has `π = τ² ∂²φ_s/∂t²`, which leaves slow motion alone and
//! keeps the frequency of the external wave below `1/τ`.

use super::inverter::Inverter;
use super::operator::Operator;
use crate::ModelError;
use crate::c_grid::block::{Block, EAST, NORTH, Point, each, if_open, sweep};
use crate::c_grid::mesh::{ACROSS, Mesh, X, Y};
use crate::separable::Separable;

/// The response time `τ` of a rigid lid, in time steps.
const RIGID_RESPONSE: f64 = 4.0;
/// The response time `τ` of a free lid, in time steps. It is as short as the time scheme allows,
/// because an internal wave of frequency `1/τ` would resonate with the lid.
const FREE_RESPONSE: f64 = 1.5;
/// The largest product of frequency and time step that keeps clear of resonance with a free lid.
pub(crate) const FREE_OSCILLATION_LIMIT: f64 = 0.55;

/// The upper boundary condition of the primitive equations. QG and SG always have a rigid lid.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Lid {
    /// No air crosses the lid, so `w = 0` there.
    #[doc(alias = "rigid lid")]
    #[default]
    Rigid,
    /// Air passes through the lid, and its weight changes the surface pressure.
    ///
    /// ```math
    /// \frac{∂p_s}{∂t} = g (ρ_0 w)_\text{top}
    /// ```
    ///
    /// This allows an external wave, which is slowed where the time step could not follow it. The
    /// safe time step is about three quarters of that under a rigid lid.
    #[doc(alias = "free surface")]
    Free,
}

#[derive(Debug, Clone)]
pub(crate) struct TopBoundary {
    /// The lid pressure over density, `π`, in m² s⁻².
    pub pressure: Block,
    pub inverter: Inverter,
    operator: Operator,
    /// The response time `τ`, in s.
    pub response_time: f64,
    /// Under a free lid, the `∂φ_s/∂t` that a unit mass flux out of the top cell gives.
    weight: Option<Block>,
}

impl TopBoundary {
    pub fn new(
        mesh: &Mesh,
        lid: Lid,
        time_step: f64,
        is_strained: bool,
        tolerance: f64,
    ) -> Result<Self, ModelError> {
        let shape = mesh.shape.flat();
        let response_time =
            time_step * if lid == Lid::Free { FREE_RESPONSE } else { RIGID_RESPONSE };
        let gravity = mesh.grid.planet().gravity();
        let column = |axis: usize| {
            Block::table(shape, |p| {
                (0..mesh.shape.nz).map(|k| mesh.mass[axis].get(p.on_level(k))).sum()
            })
        };
        let weight = (lid == Lid::Free).then(|| {
            Block::table(shape, |p| {
                gravity / (mesh.ground_density[mesh.column(p)] * mesh.width(p.j))
            })
        });
        let sink = weight
            .as_ref()
            .map(|weight| Block::table(shape, |p| (weight.get(p) * response_time.powi(2)).recip()));
        let separable = Separable {
            horizontal: vec![mesh.layers.iter().map(|layer| layer.mass).sum()],
            by_row: [
                vec![1.0; shape.ny as usize],
                shape.rows(0).map(|j| mesh.row_gap(j).recip()).collect(),
            ],
            vertical: vec![1.0],
            sink: sink.as_ref().map_or(0.0, |sink| sink.get(Point::row(0, 0)) / mesh.width(0)),
            has_even_walls: false,
        };
        let tolerance = (!mesh.is_flat() || is_strained).then_some(tolerance);
        Ok(Self {
            pressure: Block::zeros(shape),
            inverter: Inverter::new(mesh, separable, tolerance)?,
            operator: Operator::diagonal(
                [column(X), column(Y), Block::table(shape, |_| 0.0)],
                sink,
            ),
            response_time,
            weight,
        })
    }

    /// Returns the rates at which `u` and `v` themselves add to the tendency whose columns are
    /// summed. Under a rigid lid these are `1/τ` and the effect of a strain, which changes the
    /// divergence of a steady wind by moving the cells.
    pub fn wind_rates(&self, strain_rate: f64) -> [f64; 2] {
        [strain_rate, -strain_rate]
            .map(|rate| if self.weight.is_some() { 0.0 } else { rate + self.response_time.recip() })
    }

    /// Solves for `π` and subtracts `∇π` from the tendency of the wind. `columns` holds the
    /// mass-weighted column sums of that tendency.
    pub fn correct(
        &mut self,
        mesh: &Mesh,
        columns: &mut [Block; 2],
        tendency: [&mut Block; 2],
    ) -> Result<(), ModelError> {
        let rows = mesh.shape.rows(0);
        let levels = |j: isize| (0..mesh.shape.nz).map(move |k| Point::row(j, k));
        mesh.fill_halo(&mut columns[Y]);
        let [east, north] = &*columns;
        sweep([&mut self.inverter.source], rows.clone(), &|j, [source]| {
            let p = Point::row(j, 0);
            let [per_dx, above, below] =
                [(X, p), (Y, p), (Y, p - NORTH)].map(|(axis, face)| mesh.step(axis, face).recip());
            each!(
                source = source.level(0); e = east.at(p), w = east.at(p - EAST), n = north.at(p), s = north.at(p - NORTH)
                => *source = per_dx * (w - e) + (below * s - above * n)
            );
        });
        self.inverter.solve(mesh, &self.operator, &mut self.pressure)?;
        self.pressure.wrap_columns();
        mesh.fill_halo(&mut self.pressure);
        sweep(tendency, rows, &|j, slabs| {
            for (axis, slab) in slabs.iter_mut().enumerate() {
                let column = Point::row(j, 0);
                let per_step = mesh.step(axis, column).recip();
                for p in levels(j) {
                    each!(
                        rate = slab.level(p.k); mass = mesh.mass[axis].at(p), next = self.pressure.at(column + ACROSS[axis]), own = self.pressure.at(column)
                        => *rate -= if_open(mass, per_step * (next - own))
                    );
                }
            }
        });
        Ok(())
    }

    /// Under a free lid, writes `∂φ_s/∂t` into the first of `blocks`.
    pub fn surface_tendency(&self, mesh: &Mesh, upward_flux: Option<&Block>, blocks: &mut [Block]) {
        let (Some(weight), [surface, ..]) = (&self.weight, blocks) else { return };
        let Some(flux) = upward_flux else { return surface.data.fill(0.0) };
        sweep([surface], mesh.shape.rows(0), &|j, [rate]| {
            each!(rate = rate.level(0); weight = weight.at(Point::row(j, 0)), flux = flux.at(Point::row(j, mesh.shape.nz - 1)) => *rate = weight * flux);
        });
    }
}
