//! The elliptic operator: the mass flux that a force drives through the faces, and its convergence.
//!
//! Let `r` be a force on the faces, and `r̄` its mean at the centres. The flux is the derivative of
//! this quadratic form with respect to `r`, so the operator is symmetric:
//!
//! ```math
//! \frac{1}{2} \sum_\text{faces} A r^2 + \sum_\text{cells} (c_{xy} \bar r_x \bar r_y + c_{xz} \bar r_x \bar r_z + c_{yz} \bar r_y \bar r_z)
//! ```

use crate::c_grid::block::{
    Block, EAST, HERE, NORTH, Point, Shape, Slab, UP, each, if_open, sweep,
};
use crate::c_grid::mesh::{ACROSS, Mesh, X, Y, Z};

#[derive(Debug, Clone)]
pub(crate) struct Operator {
    /// The diagonal coefficient `A`, which is zero on closed faces.
    pub conductance: [Block; 3],
    /// The cross coefficients `c_yz`, `c_xz` and `c_xy`.
    pub cross: Option<[Block; 3]>,
    /// The coefficient of the Helmholtz term, which is proportional to the potential itself.
    pub sink: Option<Block>,
    /// For each axis, the flux at the centres that the other two components of the last force
    /// drive.
    cross_flux: [Block; 3],
    /// For cross terms, half the inverse distances upwards and downwards from each level, in row 0. They are zero across the ground
    /// and the lid.
    pub half_per_gaps: [Block; 2],
}

impl Operator {
    pub fn diagonal(conductance: [Block; 3], sink: Option<Block>) -> Self {
        let none = Block::table(conductance[X].shape, |_| 0.0);
        let cross_flux = std::array::from_fn(|_| none.clone());
        Self { conductance, cross: None, sink, cross_flux, half_per_gaps: [none.clone(), none] }
    }

    /// Makes an operator with cross terms. Its coefficients are zero until they are written.
    pub fn with_cross_terms(mesh: &Mesh) -> Self {
        let shape = mesh.shape;
        let half_per_gaps = [0, -1].map(|below: isize| {
            let mut block = Block::zeros(Shape { ny: 1, ..shape });
            for k in (0..shape.nz).filter(|k| (0..shape.nz - 1).contains(&(k + below))) {
                block.slab(0).level(k).fill(0.5 / mesh.layer(k + below).gap);
            }
            block
        });
        Self {
            half_per_gaps,
            conductance: Block::several(shape),
            cross: Some(Block::several(shape)),
            sink: None,
            cross_flux: Block::several(shape),
        }
    }

    /// Computes the cross terms of a force. Call it before asking for the fluxes of that force.
    pub fn prepare_cross_terms(&mut self, mesh: &Mesh, force: &[Block; 3]) {
        let Self { cross: Some(cross), cross_flux, half_per_gaps: [upwards, downwards], .. } = self
        else {
            return;
        };
        sweep(cross_flux.each_mut(), mesh.shape.rows(0), &|j, [x, y, z]| {
            if is_plain(mesh, j) {
                return each!(
                    x = x.stored(), y = y.stored(), z = z.stored();
                    yz = cross[X].stored(j), xz = cross[Y].stored(j), xy = cross[Z].stored(j), top = upwards.stored(0), bottom = downwards.stored(0),
                    e = force[X].stored(j), w = force[X].shifted(j, HERE - EAST), n = force[Y].stored(j), s = force[Y].stored(j - 1),
                    u = force[Z].stored(j), d = force[Z].shifted(j, HERE - UP)
                    => (*x, *y, *z) = cross_products([yz, xz, xy], [0.5 * (e + w), 0.5 * (n + s), 0.5 * sum_of_open([top, bottom], [u, d])])
                );
            }
            for p in (0..mesh.shape.nz).map(|k| Point::row(j, k)) {
                let open = &mesh.open_fraction;
                let [yz, xz, xy] = [cross[X].at(p), cross[Y].at(p), cross[Z].at(p)];
                let [north, south, top, bottom] =
                    [open[Y].at(p), open[Y].at(p - NORTH), open[Z].at(p), open[Z].at(p - UP)];
                each!(
                    x = x.level(p.k), y = y.level(p.k), z = z.level(p.k);
                    yz = yz, xz = xz, xy = xy, north = north, south = south, top = top, bottom = bottom,
                    n = force[Y].at(p), s = force[Y].at(p - NORTH), u = force[Z].at(p), d = force[Z].at(p - UP);
                    open = open[X].wide(p), r = force[X].wide(p)
                    => (*x, *y, *z) = cross_products([yz, xz, xy], [
                        0.5 * sum_of_open([open.c, open.w], [r.c, r.w]),
                        0.5 * sum_of_open([north, south], [n, s]),
                        0.5 * sum_of_open([top, bottom], [u, d])])
                );
            }
        });
        mesh.fill_halo(&mut cross_flux[Y]);
    }

    /// Writes the flux through a row of faces, per area of a cell.
    pub fn write_flux(
        &self,
        mesh: &Mesh,
        force: &[Block; 3],
        axis: usize,
        p: Point,
        row: &mut [f64],
    ) {
        let per_step = mesh.step(axis, p).recip();
        let cross_flux = &self.cross_flux[axis];
        each!(
            row = row;
            a = self.conductance[axis].at(p), r = force[axis].at(p), own = cross_flux.at(p), next = cross_flux.at(p + ACROSS[axis])
            => *row = per_step * flux(a, r, own + next)
        );
    }

    /// Adds the convergence of the flux that a force drives, on all levels of row `j`.
    pub fn add_inflow(&self, mesh: &Mesh, force: &[Block; 3], j: isize, sum: &mut Slab<'_>) {
        if self.cross.is_none() || !is_plain(mesh, j) {
            return (0..mesh.shape.nz).for_each(|k| {
                self.add_inflow_on_level(mesh, force, Point::row(j, k), sum.level(k))
            });
        }
        let [x, y, z] = force;
        let [a_x, a_y, a_z] = &self.conductance;
        let [t_x, t_y, t_z] = &self.cross_flux;
        for (per_step, step, a, r, t) in
            [(mesh.per_steps[X], EAST, a_x, x, t_x), (mesh.per_steps[Y], NORTH, a_y, y, t_y)]
        {
            let back = HERE - step;
            each!(
                sum = sum.stored();
                b = a.shifted(j, back), a = a.stored(j), s = r.shifted(j, back), r = r.stored(j), t_last = t.shifted(j, back), t_next = t.shifted(j, step)
                => *sum += per_step * ((b * s - a * r) + 0.5 * (t_last - t_next))
            );
        }
        let [upwards, downwards] = &self.half_per_gaps;
        let down = HERE - UP;
        each!(
            sum = sum.stored();
            a_u = a_z.stored(j), a_d = a_z.shifted(j, down), u = z.stored(j), d = z.shifted(j, down),
            t = t_z.stored(j), t_u = t_z.shifted(j, UP), t_d = t_z.shifted(j, down), to_u = upwards.stored(0), to_d = downwards.stored(0)
            => *sum += 2.0 * (if_open(to_d, to_d * (a_d * d + 0.5 * (t + t_d))) - if_open(to_u, to_u * (a_u * u + 0.5 * (t + t_u))))
        );
        sum.clear_padding();
    }

    fn add_inflow_on_level(&self, mesh: &Mesh, [x, y, z]: &[Block; 3], p: Point, sum: &mut [f64]) {
        let [along, to_n, to_s, to_u, to_d] = per_steps(mesh, p);
        let [a_x, a_y, a_z] = &self.conductance;
        if self.cross.is_none() {
            return each!(
                sum = sum;
                a_n = a_y.at(p), a_s = a_y.at(p - NORTH), a_u = a_z.at(p), a_d = a_z.at(p - UP),
                n = y.at(p), s = y.at(p - NORTH), u = z.at(p), d = z.at(p - UP);
                a = a_x.wide(p), r = x.wide(p)
                => *sum += along * (if_open(a.w, a.w * r.w) - if_open(a.c, a.c * r.c))
                    + (to_s * if_open(a_s, a_s * s) - to_n * if_open(a_n, a_n * n))
                    + (to_d * if_open(a_d, a_d * d) - to_u * if_open(a_u, a_u * u))
            );
        }
        for (axis, force, high, low) in
            [(X, x, along, along), (Y, y, to_n, to_s), (Z, z, to_u, to_d)]
        {
            let before = p - ACROSS[axis];
            let a = &self.conductance[axis];
            let t = &self.cross_flux[axis];
            each!(
                sum = sum;
                b = a.at(before), a = a.at(p), r = force.at(p), s = force.at(before), t_next = t.at(p + ACROSS[axis]), t_last = t.at(before), t = t.at(p)
                => *sum += low * flux(b, s, t + t_last) - high * flux(a, r, t + t_next)
            );
        }
    }
}

/// Tells whether a row is evenly spaced from its neighbours, and has no closed face but for flat ground and the lid. One loop can
/// then run through all its levels, which pays because a single level is short.
pub(super) fn is_plain(mesh: &Mesh, j: isize) -> bool {
    mesh.wall_offset == 0.0 && (0..mesh.shape.nz).all(|k| mesh.is_whole(Point::row(j, k)))
}

/// Returns the flux along each axis that the other two components of a force drive.
#[inline(always)]
pub(super) fn cross_products([yz, xz, xy]: [f64; 3], [a, b, c]: [f64; 3]) -> (f64, f64, f64) {
    (xy * b + xz * c, xy * a + yz * c, xz * a + yz * b)
}

/// Adds the values on two faces, leaving out any that is closed.
#[inline(always)]
pub(super) fn sum_of_open([after, before]: [f64; 2], [r, s]: [f64; 2]) -> f64 {
    if_open(after, r) + if_open(before, s)
}

/// Returns the flux through a face times the face's step. `cross_fluxes` is the sum of the cross
/// fluxes on its two sides.
#[inline(always)]
pub(super) fn flux(conductance: f64, force: f64, cross_fluxes: f64) -> f64 {
    if_open(conductance, conductance * force + 0.5 * cross_fluxes)
}

/// Returns the inverse distances to the neighbours: along the row, and then to the north, to the
/// south, above and below.
#[inline]
pub(super) fn per_steps(mesh: &Mesh, p: Point) -> [f64; 5] {
    let per_step = |axis: usize, face: Point| mesh.step(axis, face).recip();
    [mesh.per_steps[X], per_step(Y, p), per_step(Y, p - NORTH), per_step(Z, p), per_step(Z, p - UP)]
}
