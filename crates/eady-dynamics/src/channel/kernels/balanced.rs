//! The quasi- and the semi-geostrophic equations, as one equation for the tendency of the geopotential:
//!
//! ```math
//! \begin{aligned}
//! 0 &= ∇ \cdot \left(ρ_0 \mathbf{v}^* + ρ_0 \mathsf{L}^{-1} \left(\mathbf{R} − ∇\frac{∂φ}{∂t}\right)\right) \\
//! \mathbf{R} &= −\mathbf{v}^* \cdot ∇(∇φ) + \text{forcing}, \qquad \mathbf{v}^* = γ \mathbf{k} × ∇φ
//! \end{aligned}
//! ```
//!
//! In SG, `γ = 1/f`, and the stability matrix `L` is the Hessian of `φ` plus
//! `diag(f₀ f, f₀ f, N²)`. In QG, `L = diag(f₀², f₀², N²)` and `γ = 1/f₀`, except that the mass
//! flux of the perturbation has `γ = (1 − βy/f₀)/f₀`.

use ndarray::Array3;

use super::advection::Advection;
use super::inverse_stability::InverseStability;
use super::inverter::Inverter;
use super::operator::Operator;
use crate::ModelError;
use crate::c_grid::block::{Block, HALO, NORTH, Point, Slab, each, if_open, sweep, sweep_with};
use crate::c_grid::forcing::Forcing;
use crate::c_grid::mesh::{ACROSS, Mesh, X, Y, Z};
use crate::c_grid::process::{Forced, Process};
use crate::channel::basic::Basic;
use crate::separable::Separable;

#[derive(Debug, Clone)]
pub(crate) struct Balanced {
    /// The geopotential, including the basic flow.
    pub geopotential: Block,
    /// The gradient of the geopotential, which is zero on closed faces. It is up to date only if
    /// the last [`set_state`](Self::set_state) computed it.
    pub gradient: [Block; 3],
    /// The inverse of the stability matrix, which only SG has.
    pub inverse_stability: Option<InverseStability>,
    pub inverter: Inverter,
    /// The forcing vector `R` on the whole mesh, which SG and diagnostics need.
    force: [Block; 3],
    /// For each thread, `R` on its last few rows. That is all that a step of QG needs.
    passing: Vec<Passing>,
    operator: Operator,
    advection: Advection,
    /// `γ` times the mass, at the corners.
    flow_weight: Block,
    /// In QG, the correction on each eastern face that gives the mass flux of the basic flow
    /// `γ = 1/f₀`.
    basic_flux_correction: Block,
    strain_rate: f64,
}

#[derive(Debug, Clone)]
struct Passing {
    force: [Block; 3],
    has_begun: bool,
}

impl Balanced {
    pub fn new(
        mesh: &Mesh,
        basic: &Basic,
        inverse_stability: Option<InverseStability>,
        strain_rate: f64,
        tolerance: f64,
    ) -> Result<Self, ModelError> {
        let shape = mesh.shape;
        let f0 = mesh.f0;
        let is_semi_geostrophic = inverse_stability.is_some();
        let operator = match is_semi_geostrophic {
            true => Operator::with_cross_terms(mesh),
            false => {
                let stiffness = |axis: usize, k: isize| {
                    if axis == Z { mesh.layer(k).face_stability } else { f0 * f0 }
                };
                Operator::diagonal(
                    [X, Y, Z].map(|axis| {
                        Block::table(shape, |p| mesh.mass[axis].get(p) / stiffness(axis, p.k))
                    }),
                    None,
                )
            }
        };
        let separable = Separable {
            horizontal: mesh.layers.iter().map(|layer| layer.mass / (f0 * f0)).collect(),
            by_row: [X, Y].map(|axis| {
                shape
                    .rows(0)
                    .map(|j| {
                        if is_semi_geostrophic {
                            f0 / mesh.coriolis(j, axis == Y && !(mesh.is_wall(j) && j > 0))
                        } else {
                            1.0
                        }
                    })
                    .collect()
            }),
            vertical: mesh
                .layers
                .iter()
                .map(|layer| layer.face_mass / (layer.face_stability * layer.gap.powi(2)))
                .collect(),
            sink: 0.0,
            has_even_walls: !is_semi_geostrophic,
        };
        let tolerance =
            (is_semi_geostrophic || !mesh.is_flat() || strain_rate != 0.0).then_some(tolerance);
        let flow_weight = Block::table(shape, |p| {
            let mass = mesh.corner_mass.get(p);
            if_open(mass, mass * flow_factor(mesh, is_semi_geostrophic, mesh.coriolis(p.j, true)))
        });
        let correction = |corner: Point| {
            let lost = mesh.corner_mass.get(corner) / f0 - flow_weight.get(corner);
            -lost * basic.gradient[Y].get(corner) / mesh.steps[X]
        };
        let needs_correction = |p: Point| !is_semi_geostrophic && shape.rows(0).contains(&p.j);
        Ok(Self {
            basic_flux_correction: Block::table(shape, |p| {
                if needs_correction(p) {
                    0.5 * (correction(p) + correction(p - NORTH))
                } else {
                    0.0
                }
            }),
            geopotential: Block::zeros(shape),
            gradient: Block::several(shape),
            inverse_stability,
            inverter: Inverter::new(mesh, separable, tolerance)?,
            force: Block::several(shape),
            passing: Vec::new(),
            operator,
            advection: Advection::new(mesh, is_semi_geostrophic),
            flow_weight,
            strain_rate,
        })
    }

    /// Computes the total geopotential, its gradient, and in SG `L⁻¹`. Unforced QG over flat ground
    /// can skip the gradient.
    pub fn set_state(
        &mut self,
        mesh: &Mesh,
        basic: &Basic,
        time: f64,
        perturbation: &Block,
        is_gradient_wanted: bool,
    ) -> Result<(), ModelError> {
        let levels = |j: isize| (0..mesh.shape.nz).map(move |k| Point::row(j, k));
        sweep([&mut self.geopotential], mesh.shape.rows(HALO), &|j, [phi]| {
            for p in levels(j) {
                let own_basic = basic.geopotential.get(p);
                if let Some(source) = mesh.source_row(j) {
                    each!(phi = phi.level(p.k); own = perturbation.at(Point::row(source, p.k)) => *phi = own_basic + own);
                    continue;
                }
                // Beyond a wall, the perturbation is extrapolated linearly.
                let (wall, inwards) =
                    if j < 0 { (0, NORTH) } else { (mesh.shape.ny - 1, NORTH * -1) };
                let wall = Point::row(wall, p.k);
                each!(phi = phi.level(p.k); wall = perturbation.at(wall), inner = perturbation.at(wall + inwards) => *phi = own_basic + 2.0 * wall - inner);
            }
        });
        if !is_gradient_wanted && self.inverter.is_direct() {
            return Ok(());
        }
        sweep(self.gradient.each_mut(), mesh.shape.rows(HALO), &|j, [x, y, z]| {
            let Some(source) = mesh.source_row(j) else { return };
            for p in levels(j) {
                let source = Point::row(source, p.k);
                let own = perturbation.at(source);
                let east = x.level(p.k);
                let last = own.len() - 1;
                let open = mesh.mass[X].at(p);
                let per_dx = mesh.steps[X].recip();
                each!(gradient_row = east[..last]; open = open, next = own[1..], own = own => *gradient_row = if_open(open, per_dx * (next - own)));
                east[last] = if_open(open[last], per_dx * (own[0] - own[last]));
                let north = Point::row((j + 1).rem_euclid(mesh.shape.ny), p.k);
                for (axis, gradient_row, next) in
                    [(Y, y.level(p.k), north), (Z, z.level(p.k), source + ACROSS[Z])]
                {
                    let basic = basic.gradient[axis].get(p);
                    let per_step = mesh.step(axis, p).recip();
                    each!(
                        gradient_row = gradient_row; open = mesh.mass[axis].at(p), next = perturbation.at(next), own = own
                        => *gradient_row = if_open(open, basic + per_step * (next - own))
                    );
                }
            }
        });
        self.inverse_stability.as_mut().map_or(Ok(()), |inverse_stability| {
            inverse_stability.update(mesh, time, &self.gradient, &mut self.operator)
        })
    }

    pub fn forced<'a>(&'a self, basic: &'a Basic) -> Forced<'a> {
        Forced { fields: &self.gradient, basic: &basic.gradient }
    }

    /// Writes the tendency of the state that was last set. Without `forcing`, it is the tendency of
    /// the dynamics alone.
    pub fn tendency(
        &mut self,
        mesh: &Mesh,
        basic: &Basic,
        forcing: Option<&Forcing>,
        processes: &[Process],
        tendency: &mut Block,
    ) -> Result<(), ModelError> {
        let has_dynamics = processes.contains(&Process::Dynamics);
        let rows = mesh.shape.rows(0);
        let Self {
            geopotential,
            gradient,
            force,
            passing,
            operator,
            advection,
            flow_weight,
            basic_flux_correction,
            inverter,
            strain_rate,
            ..
        } = self;
        let forced = Forced { fields: gradient, basic: &basic.gradient };
        let strain_rate = *strain_rate;
        let levels = |j: isize| (0..mesh.shape.nz).map(move |k| Point::row(j, k));
        let write_force = |j: isize, slabs: &mut [Slab<'_>; 3]| {
            for p in levels(j) {
                for (axis, slab) in slabs.iter_mut().enumerate() {
                    let row = slab.level(p.k);
                    if has_dynamics {
                        advection.write(mesh, geopotential, forced.fields, axis, p, row);
                    } else {
                        row.fill(0.0);
                    }
                    if has_dynamics && strain_rate != 0.0 && axis != Z {
                        // The strain acts twice: it changes the wind, and it moves the cells.
                        let rate = [-2.0, 2.0][axis] * strain_rate;
                        each!(force = row; gradient_row = forced.fields[axis].at(p) => *force += rate * gradient_row);
                    }
                    forcing.inspect(|forcing| forcing.add(mesh, processes, forced, axis, p, row));
                }
            }
        };
        let write_source = |j: isize,
                            operator: &Operator,
                            force: &[Block; 3],
                            source: &mut Slab<'_>| {
            let on = f64::from(has_dynamics);
            let scale = on * 0.5 / (mesh.steps[X] * mesh.steps[Y]);
            for p in levels(j) {
                // The convergence of the mass flux of v*, from the four corners of the cell.
                each!(
                    inflow = source.level(p.k);
                    n = geopotential.at(p + NORTH), s = geopotential.at(p - NORTH);
                    north = flow_weight.wide(p), south = flow_weight.wide(p - NORTH), phi = geopotential.wide(p), correction = basic_flux_correction.wide(p)
                    => *inflow = scale * ((north.w - north.c) * (phi.e - n) + (south.w - north.w) * (phi.e - phi.w) + (south.c - south.w) * (phi.e - s))
                        + on * (correction.w - correction.c)
                );
            }
            operator.add_inflow(mesh, force, j, source);
        };
        // Cross terms and diagnostics need the forcing vector on the whole mesh at once.
        if operator.cross.is_some() || inverter.is_strict {
            sweep(force.each_mut(), rows.clone(), &write_force);
            mesh.fill_halo(&mut force[Y]);
            operator.prepare_cross_terms(mesh, force);
            sweep([&mut inverter.source], rows, &|j, [source]| {
                write_source(j, operator, force, source)
            });
        } else {
            let count = tendency.task_count();
            passing.resize_with(count.max(passing.len()), || Passing {
                force: std::array::from_fn(|_| Block::ring(mesh.shape)),
                has_begun: false,
            });
            passing.iter_mut().for_each(|task| task.has_begun = false);
            sweep_with(
                [&mut inverter.source],
                rows,
                &mut passing[..count],
                &|j, task, [source]| {
                    let first =
                        if std::mem::replace(&mut task.has_begun, true) { j } else { j - 1 };
                    for (row, own) in
                        (first..=j).filter_map(|row| Some((row, mesh.source_row(row)?)))
                    {
                        let mut slabs = task.force.each_mut().map(|block| block.slab(row));
                        write_force(own, &mut slabs);
                        slabs[X].wrap();
                    }
                    write_source(j, operator, &task.force, source);
                },
            );
        }
        inverter.solve(mesh, operator, tendency)
    }

    /// Solves `∇·(ρ₀ L⁻¹ ∇χ) = source` for `χ`, to the strict tolerance. `L` belongs to the state
    /// that was last set.
    pub fn invert(&mut self, mesh: &Mesh, source: &Array3<f64>) -> Result<Array3<f64>, ModelError> {
        let mut solution = Block::zeros(mesh.shape);
        self.inverter.source.view_mut().assign(&-source);
        self.inverter.is_strict = true;
        let outcome = self.inverter.solve(mesh, &self.operator, &mut solution);
        self.inverter.is_strict = false;
        outcome.map(|()| solution.view().to_owned())
    }

    /// Returns the mass that `L⁻¹ (R − ∇φ_t)` carries through each face, per area of a cell. The
    /// `tendency` `φ_t` must have just been diagnosed.
    pub fn ageostrophic_fluxes(&mut self, mesh: &Mesh, tendency: &Block) -> [Block; 3] {
        let rows = mesh.shape.rows(0);
        let mut tendency = tendency.clone();
        tendency.wrap_columns();
        mesh.fill_halo(&mut tendency);
        sweep(self.force.each_mut(), rows.clone(), &|j, slabs| {
            for (axis, slab) in slabs.iter_mut().enumerate() {
                for p in (0..mesh.shape.nz).map(|k| Point::row(j, k)) {
                    let per_step = mesh.step(axis, p).recip();
                    each!(force = slab.level(p.k); next = tendency.at(p + ACROSS[axis]), own = tendency.at(p) => *force -= per_step * (next - own));
                }
            }
        });
        mesh.fill_halo(&mut self.force[Y]);
        self.operator.prepare_cross_terms(mesh, &self.force);
        let mut fluxes = Block::several(mesh.shape);
        sweep(fluxes.each_mut(), rows, &|j, slabs| {
            for (axis, slab) in slabs.iter_mut().enumerate() {
                (0..mesh.shape.nz).for_each(|k| {
                    self.operator.write_flux(
                        mesh,
                        &self.force,
                        axis,
                        Point::row(j, k),
                        slab.level(k),
                    )
                });
            }
        });
        mesh.fill_halo(&mut fluxes[Y]);
        fluxes
    }

    /// Returns the mass that `v*` carries through an eastern or northern face, per area of a cell.
    pub fn geostrophic_flux(&self, mesh: &Mesh, axis: usize, p: Point) -> f64 {
        let along = ACROSS[axis];
        let across = ACROSS[1 - axis];
        let gradient_row = &self.gradient[1 - axis];
        let at = |corner: Point| {
            self.flow_weight.get(corner)
                * (gradient_row.get(corner) + gradient_row.get(corner + along))
        };
        let correction = if axis == X { self.basic_flux_correction.get(p) } else { 0.0 };
        [-0.25, 0.25][axis] * (at(p) + at(p - across)) / mesh.steps[axis] + correction
    }

    /// Returns a component of `v*` at a centre, given the same component of the geostrophic wind.
    pub fn flow(&self, mesh: &Mesh, p: Point, geostrophic: f64) -> f64 {
        mesh.f0
            * flow_factor(mesh, self.inverse_stability.is_some(), mesh.coriolis(p.j, false))
            * geostrophic
    }

    /// Returns the geostrophic wind at the centre of a cell, from its open faces.
    pub fn wind(&self, mesh: &Mesh, p: Point) -> [f64; 2] {
        let mean = |axis: usize| {
            mesh.mean_of_open(axis, &[p, p - ACROSS[axis]], |face| self.gradient[axis].get(face))
        };
        [-mean(Y) / mesh.f0, mean(X) / mesh.f0]
    }
}

/// Returns the `γ` of the mass flux of `v*`, where the Coriolis parameter is `f`.
fn flow_factor(mesh: &Mesh, is_semi_geostrophic: bool, f: f64) -> f64 {
    if is_semi_geostrophic { f.recip() } else { (2.0 - f / mesh.f0) / mesh.f0 }
}
