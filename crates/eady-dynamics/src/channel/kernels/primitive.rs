//! The fused tendency of the hydrostatic primitive equations on height levels.

use super::lid::TopBoundary;
use crate::ModelError;
use crate::c_grid::block::{Block, Point, Slab, each, sweep_with};
use crate::c_grid::forcing::Forcing;
use crate::c_grid::kernels::flow::{Flow, Window};
use crate::c_grid::mesh::{Mesh, X, Y};
use crate::c_grid::process::{Forced, Process};
use crate::channel::State;
use crate::channel::basic::Basic;

#[derive(Debug, Clone)]
pub(crate) struct Primitive {
    pub flow: Flow,
    pub top: TopBoundary,
    strain_rate: f64,
    windows: Vec<Window>,
    /// The mass-weighted column sums of the wind's tendency.
    columns: [Block; 2],
}

impl Primitive {
    pub fn new(mesh: &Mesh, top: TopBoundary, strain_rate: f64) -> Self {
        let columns = Block::several(mesh.shape.flat());
        Self { flow: Flow::new(mesh.shape), top, strain_rate, windows: Vec::new(), columns }
    }

    pub fn forced<'a>(&'a self, basic: &'a Basic) -> Forced<'a> {
        Forced { fields: &self.flow.fields, basic: &basic.primitive }
    }

    /// Writes the tendency of a state. If `has_full_flow` is false, the flow is computed row by row
    /// in a moving window.
    pub fn tendency(
        &mut self,
        mesh: &Mesh,
        basic: &Basic,
        forcing: &Forcing,
        processes: &[Process],
        (state, has_full_flow): (&State, bool),
        tendency: &mut State,
    ) -> Result<(), ModelError> {
        let has_dynamics = processes.contains(&Process::Dynamics);
        let [u, v, b, others @ ..] = &mut tendency.blocks[..] else {
            unreachable!("the shape was checked")
        };
        let [east, north] = &mut self.columns;
        let strain_rate = if has_dynamics { self.strain_rate } else { 0.0 };
        let rates = if has_dynamics { self.top.wind_rates(strain_rate) } else { [0.0; 2] };
        let is_forced = processes != [Process::Dynamics];
        let windows = Window::prepare(&mut self.windows, state);
        sweep_with(
            [&mut *u, &mut *v, b, east, north],
            mesh.shape.rows(0),
            windows,
            &|j, window, slabs| {
                if !has_full_flow {
                    window.move_to(j, mesh, basic.background(), state);
                }
                let flow = if has_full_flow { &self.flow } else { window.flow() };
                let forced = Forced { fields: &flow.fields, basic: &basic.primitive };
                let [u, v, b, east, north] = slabs;
                [&mut *east, north].into_iter().for_each(Slab::clear);
                for p in (0..mesh.shape.nz).map(|k| Point::row(j, k)) {
                    let mut rows = [&mut *u, v, b].map(|slab| slab.level(p.k));
                    if has_dynamics {
                        let stratification = [p.k, p.k - 1]
                            .map(|k| mesh.layer(k).face_stability * mesh.layer(k).gap);
                        let rows = rows.each_mut().map(|row| &mut **row);
                        flow.write_dynamics(mesh, basic.background(), stratification, p, rows);
                    } else {
                        rows.iter_mut().for_each(|row| row.fill(0.0));
                    }
                    for (field, row) in rows.iter_mut().enumerate().filter(|_| is_forced) {
                        forcing.add(mesh, processes, forced, field, p, row);
                    }
                    let [du, dv, _] = rows;
                    let [u, v] = [X, Y].map(|axis| flow.fields[axis].at(p));
                    if strain_rate != 0.0 {
                        each!(du = du, dv = dv; u = u, v = v => (*du, *dv) = (*du + strain_rate * u, *dv - strain_rate * v));
                    }
                    let [of_u, of_v] = [X, Y].map(|axis| mesh.whole_mass(axis, p));
                    each!(
                        east = east.level(0), north = north.level(0);
                        du = du, dv = dv, u = u, v = v, x = mesh.open_fraction[X].at(p), y = mesh.open_fraction[Y].at(p)
                        => (*east, *north) = (*east + of_u * x * (du + rates[X] * u), *north + of_v * y * (dv + rates[Y] * v))
                    );
                }
            },
        );
        self.top.correct(mesh, &mut self.columns, [u, v])?;
        self.top.surface_tendency(mesh, has_dynamics.then_some(&self.flow.vertical_flux), others);
        Ok(())
    }
}
