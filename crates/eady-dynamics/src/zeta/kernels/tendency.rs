//! The tendency without the pressure on the lid, computed in one pass over the state.

use super::barotropic::Columns;
use crate::c_grid::block::{Block, NORTH, Point, Slab, Three, each, sweep_with};
use crate::c_grid::forcing::Forcing;
use crate::c_grid::kernels::diffusion::{Rows, add_laplacian};
use crate::c_grid::kernels::flow::{PLACES, Window};
use crate::c_grid::mesh::{ACROSS, Mesh, X, Y};
use crate::c_grid::process::{Forced, HEAT, Process};
use crate::c_grid::profile::Profile;
use crate::zeta::State;
use crate::zeta::basic::Basic;
use crate::zeta::inflow::Inflow;

#[derive(Debug, Clone)]
pub(in crate::zeta) struct Kernel {
    pub mesh: Mesh,
    pub basic: Basic,
    pub forcing: Forcing,
    pub inflow: Option<Inflow>,
    pub diffusivity: f64,
    /// The slopes of the terrain, `∂h/∂x` and `∂h/∂y`, on the faces.
    slopes: [Block; 2],
    /// A basic flow of zero, because the forcing acts directly on a state, which holds only the
    /// perturbation.
    zeros: [Profile; 3],
}

impl Kernel {
    pub fn new(
        mesh: Mesh,
        basic: Basic,
        forcing: Forcing,
        inflow: Option<Inflow>,
        diffusivity: f64,
    ) -> Self {
        let slopes = [X, Y].map(|axis| {
            Block::table(mesh.shape.flat(), |p| {
                let rise = mesh.ground[mesh.column(p + ACROSS[axis])] - mesh.ground[mesh.column(p)];
                if mesh.is_open(axis, p) { rise / mesh.step(axis, p) } else { 0.0 }
            })
        });
        let zeros = std::array::from_fn(|_| Profile::new(&mesh, |_| 0.0));
        Self { mesh, basic, forcing, inflow, diffusivity, slopes, zeros }
    }

    /// Writes the tendency of `state`. Damping acts on the `earlier` state. The [`Columns`] receive
    /// the sums of the earlier wind and of the tendency.
    pub fn write(
        &self,
        processes: &[Process],
        time: f64,
        [state, earlier]: [&State; 2],
        tendency: &mut State,
        Columns { tendency: [east, north], transport: [flow_east, flow_north] }: &mut Columns,
        windows: &mut Vec<Window>,
    ) {
        let (Some(fields), [u, v, b]) = (earlier.blocks.as_array(), &mut tendency.blocks[..])
        else {
            unreachable!("the shapes were checked")
        };
        let mesh = &self.mesh;
        let basic = self.basic.background();
        let [has_dynamics, has_diffusion, has_sponge] =
            [Process::Dynamics, Process::Diffusion, Process::Sponge]
                .map(|process| processes.contains(&process));
        let inflow =
            self.inflow.as_ref().filter(|_| has_sponge).map(|inflow| (inflow, inflow.phase(time)));
        let is_forced = processes.len() > usize::from(has_dynamics) + usize::from(has_diffusion);
        let forced = Forced { fields, basic: &self.zeros };

        let outputs = [u, v, b, east, north, flow_east, flow_north];
        sweep_with(
            outputs,
            mesh.shape.rows(0),
            Window::prepare(windows, state),
            &|j, window, slabs| {
                if has_dynamics {
                    window.move_to(j, mesh, basic, state);
                }
                let [u, v, b, sums @ ..] = slabs;
                sums.iter_mut().for_each(Slab::clear);
                for p in (0..mesh.shape.nz).map(|k| Point::row(j, k)) {
                    let mut rows = [&mut *u, v, b].map(|slab| slab.level(p.k));
                    if has_dynamics {
                        window.flow().write_dynamics(
                            mesh,
                            basic,
                            [0.0; 2],
                            p,
                            rows.each_mut().map(|row| &mut **row),
                        );
                        for axis in [X, Y].into_iter().filter(|_| !mesh.is_whole(p)) {
                            self.add_slope_force(
                                &state.blocks[HEAT],
                                axis,
                                p,
                                &mut window.spare,
                                rows[axis],
                            );
                        }
                    } else {
                        rows.iter_mut().for_each(|row| row.fill(0.0));
                    }
                    if has_diffusion {
                        self.add_diffusion(fields, p, &mut window.spare, &mut rows);
                    }
                    for (field, row) in rows.iter_mut().enumerate() {
                        if is_forced {
                            self.forcing.add(mesh, processes, forced, field, p, row);
                        }
                        if let Some((inflow, phase)) = inflow {
                            inflow.add(phase, field, p, row);
                        }
                    }
                    let [of_u, of_v] = [X, Y].map(|axis| mesh.whole_mass(axis, p));
                    let [du, dv, _] = rows;
                    let [east, north, flow_east, flow_north] =
                        sums.each_mut().map(|sum| sum.level(0));
                    each!(
                        east = east, north = north, flow_east = flow_east, flow_north = flow_north;
                        du = du, dv = dv, u = fields[X].at(p), v = fields[Y].at(p), x = mesh.open_fraction[X].at(p), y = mesh.open_fraction[Y].at(p)
                        => {
                            (*east, *flow_east) = (*east + of_u * x * du, *flow_east + of_u * x * u);
                            (*north, *flow_north) = (*north + of_v * y * dv, *flow_north + of_v * y * v);
                        }
                    );
                }
            },
        );
    }

    /// Adds `b′ ∇z`, which turns the pressure gradient along a level into a horizontal one. It also
    /// adds the part of the basic-state pressure gradient that is due to terrain.
    fn add_slope_force(
        &self,
        buoyancy: &Block,
        axis: usize,
        p: Point,
        spare: &mut [Block; 3],
        tendency: &mut [f64],
    ) {
        let slope = &self.slopes[axis];
        let column = p.on_level(0);
        if axis == Y && !self.basic.pressure_gradient.is_zero(p) {
            each!(rate = tendency; pressure_gradient = self.basic.pressure_gradient.at(p) => *rate += pressure_gradient);
        }
        if slope.is_zero(column) {
            return;
        }
        let next = if axis == X {
            &buoyancy.wrapped(p, &mut spare[0])[2..]
        } else {
            buoyancy.at(p + NORTH)
        };
        let half = 0.5 * (1.0 - self.mesh.layer(p.k).centre / self.mesh.depth());
        each!(rate = tendency; slope = slope.at(column), b = buoyancy.at(p), next = next => *rate += half * slope * (b + next));
    }

    fn add_diffusion(
        &self,
        fields: &[Block; 3],
        p: Point,
        spare: &mut [Block; 3],
        tendencies: &mut [&mut [f64]; 3],
    ) {
        let [u, v, b] = fields;
        let [spare_u, spare_v, spare_b] = spare;
        let rows = [(u, spare_u), (v, spare_v), (b, spare_b)].map(|(q, spare)| Rows {
            wide: q.wrapped(p, spare),
            beside: [q.at(p + NORTH), q.at(p - NORTH)],
            basic_steps: [0.0; 2],
        });
        if !self.mesh.is_whole(p) {
            for (field, (rows, tendency)) in rows.into_iter().zip(tendencies).enumerate() {
                add_laplacian(&self.mesh, (PLACES, field), rows, p, self.diffusivity, tendency);
            }
            return;
        }
        // The northern rows are not yet in the cache, and it is faster to fetch all three at once.
        let [du, dv, db] = tendencies;
        let [u, v, b] = rows;
        let [along, across] =
            self.mesh.per_steps.map(|per_step| self.diffusivity * per_step * per_step);
        let laplacian = move |q: Three, beside: f64| {
            along * (q.e + q.w) + across * beside - 2.0 * (along + across) * q.c
        };
        each!(
            du = du, dv = dv, db = db;
            un = u.beside[0], us = u.beside[1], vn = v.beside[0], vs = v.beside[1], bn = b.beside[0], bs = b.beside[1];
            u = u.wide, v = v.wide, b = b.wide
            => (*du, *dv, *db) = (*du + laplacian(u, un + us), *dv + laplacian(v, vn + vs), *db + laplacian(b, bn + bs))
        );
    }

    /// Returns the slope of the terrain at the centre of a column.
    pub fn slope(&self, axis: usize, p: Point) -> f64 {
        let column = p.on_level(0);
        self.mesh.mean_of_open(axis, &[column, column - ACROSS[axis]], |face| {
            self.slopes[axis].get(face)
        })
    }
}
