//! The image of a potential under the [`Operator`]: the convergence of the flux that its gradient drives, plus the Helmholtz term.
//!
//! Conjugate gradients need it in every iteration, so it takes one pass, and the cross fluxes never leave the cache.

use super::operator::{Operator, cross_products, flux, is_plain, per_steps, sum_of_open};
use crate::c_grid::block::{Block, EAST, HERE, NORTH, Point, Shape, Slab, UP, each};
use crate::c_grid::mesh::{Mesh, X, Y, Z};

/// The workspace of one thread.
#[derive(Debug, Clone)]
pub(super) struct Image {
    /// The cross fluxes on the last three rows. They are zero if the operator has no cross terms.
    cross_flux: [Block; 3],
    has_begun: bool,
}

impl Image {
    pub fn new(shape: Shape) -> Self {
        Self { cross_flux: std::array::from_fn(|_| Block::ring(shape)), has_begun: false }
    }

    /// Forgets the last potential.
    pub fn reset(&mut self) {
        self.has_begun = false;
    }

    /// Writes row `j` of the image of `phi`. After the first row, `j` must follow the last.
    pub fn write(
        &mut self,
        mesh: &Mesh,
        operator: &Operator,
        phi: &Block,
        j: isize,
        image: &mut Slab<'_>,
    ) {
        if let Some(cross) = &operator.cross {
            let first = if std::mem::replace(&mut self.has_begun, true) { j + 1 } else { j - 1 };
            for row in first..=j + 1 {
                let mut slabs = self.cross_flux.each_mut().map(|block| block.slab(row));
                match mesh.source_row(row) {
                    Some(source) if is_plain(mesh, source) => write_plain_cross_fluxes(
                        mesh,
                        &operator.half_per_gaps,
                        cross,
                        phi,
                        source,
                        &mut slabs,
                    ),
                    Some(source) => write_cross_fluxes(mesh, cross, phi, source, &mut slabs),
                    None => slabs.iter_mut().for_each(Slab::clear),
                }
                slabs[X].wrap();
            }
        }
        let levels = (0..phi.shape.nz).map(|k| Point::row(j, k));
        if operator.cross.is_some() && is_plain(mesh, j) {
            self.converge_plainly(mesh, operator, phi, j, image);
        } else {
            levels.clone().for_each(|p| self.converge(mesh, operator, phi, p, image.level(p.k)));
        }
        if let Some(sink) = &operator.sink {
            for p in levels {
                each!(image = image.level(p.k); sink = sink.at(p), phi = phi.at(p) => *image += sink * phi);
            }
        }
    }

    fn converge(&self, mesh: &Mesh, operator: &Operator, phi: &Block, p: Point, image: &mut [f64]) {
        let [along, to_n, to_s, to_u, to_d] = per_steps(mesh, p);
        let [a_x, a_y, a_z] = &operator.conductance;
        let [t_x, t_y, t_z] = &self.cross_flux;
        each!(
            image = image;
            a_n = a_y.at(p), a_s = a_y.at(p - NORTH), n = phi.at(p + NORTH), s = phi.at(p - NORTH),
            t_n = t_y.at(p + NORTH), t_s = t_y.at(p - NORTH), t_y = t_y.at(p);
            a = a_x.wide(p), q = phi.wide(p), t = t_x.wide(p)
            => *image = along * (flux(a.w, along * (q.c - q.w), t.c + t.w) - flux(a.c, along * (q.e - q.c), t.c + t.e))
                + (to_s * flux(a_s, to_s * (q.c - s), t_y + t_s) - to_n * flux(a_n, to_n * (n - q.c), t_y + t_n))
        );
        if phi.shape.nz > 1 {
            each!(
                image = image;
                a_u = a_z.at(p), a_d = a_z.at(p - UP), u = phi.at(p + UP), d = phi.at(p - UP), q = phi.at(p),
                t_u = t_z.at(p + UP), t_d = t_z.at(p - UP), t = t_z.at(p)
                => *image += to_d * flux(a_d, to_d * (q - d), t + t_d) - to_u * flux(a_u, to_u * (u - q), t + t_u)
            );
        }
    }

    /// Does what [`converge`](Self::converge) does, on all levels of a [plain](is_plain) row.
    fn converge_plainly(
        &self,
        mesh: &Mesh,
        operator: &Operator,
        phi: &Block,
        j: isize,
        image: &mut Slab<'_>,
    ) {
        let [along, across] = mesh.per_steps;
        let [a_x, a_y, a_z] = &operator.conductance;
        let [t_x, t_y, t_z] = &self.cross_flux;
        let [upwards, downwards] = &operator.half_per_gaps;
        let [west, south, down] = [EAST, NORTH, UP].map(|step| HERE - step);
        each!(
            image = image.stored();
            q = phi.stored(j), e = phi.shifted(j, EAST), w = phi.shifted(j, west), n = phi.shifted(j, NORTH), s = phi.shifted(j, south),
            a_e = a_x.stored(j), a_w = a_x.shifted(j, west), a_n = a_y.stored(j), a_s = a_y.shifted(j, south),
            t_e = t_x.shifted(j, EAST), t_w = t_x.shifted(j, west), t_n = t_y.shifted(j, NORTH), t_s = t_y.shifted(j, south)
            => *image = along * along * (a_w * (q - w) + a_e * (q - e)) + 0.5 * along * (t_w - t_e)
                + (across * across * (a_s * (q - s) + a_n * (q - n)) + 0.5 * across * (t_s - t_n))
        );
        each!(
            image = image.stored();
            q = phi.stored(j), u = phi.shifted(j, UP), d = phi.shifted(j, down), a_u = a_z.stored(j), a_d = a_z.shifted(j, down),
            t = t_z.stored(j), t_u = t_z.shifted(j, UP), t_d = t_z.shifted(j, down), to_u = upwards.stored(0), to_d = downwards.stored(0)
            => *image += to_d * (4.0 * to_d * a_d * (q - d) + (t + t_d)) - to_u * (4.0 * to_u * a_u * (u - q) + (t + t_u))
        );
        image.clear_padding();
    }
}

/// Writes the flux at the centres of row `j` that the other two components of the gradient drive.
fn write_cross_fluxes(
    mesh: &Mesh,
    [yz, xz, xy]: &[Block; 3],
    phi: &Block,
    j: isize,
    [x, y, z]: &mut [Slab<'_>; 3],
) {
    let open = &mesh.open_fraction;
    for p in (0..mesh.shape.nz).map(|k| Point::row(j, k)) {
        let [along, to_n, to_s, to_u, to_d] = per_steps(mesh, p).map(|per_step| 0.5 * per_step);
        each!(
            x = x.level(p.k), y = y.level(p.k), z = z.level(p.k);
            yz = yz.at(p), xz = xz.at(p), xy = xy.at(p),
            north = open[Y].at(p), south = open[Y].at(p - NORTH), top = open[Z].at(p), bottom = open[Z].at(p - UP),
            n = phi.at(p + NORTH), s = phi.at(p - NORTH), u = phi.at(p + UP), d = phi.at(p - UP);
            open = open[X].wide(p), q = phi.wide(p)
            => (*x, *y, *z) = cross_products([yz, xz, xy], [
                along * sum_of_open([open.c, open.w], [q.e - q.c, q.c - q.w]),
                sum_of_open([north, south], [to_n * (n - q.c), to_s * (q.c - s)]),
                sum_of_open([top, bottom], [to_u * (u - q.c), to_d * (q.c - d)])])
        );
    }
}

/// Does what [`write_cross_fluxes`] does, on a [plain](is_plain) row.
fn write_plain_cross_fluxes(
    mesh: &Mesh,
    [upwards, downwards]: &[Block; 2],
    [yz, xz, xy]: &[Block; 3],
    phi: &Block,
    j: isize,
    [x, y, z]: &mut [Slab<'_>; 3],
) {
    let [along, across] = mesh.per_steps.map(|per_step| 0.5 * per_step);
    each!(
        x = x.stored(), y = y.stored(), z = z.stored();
        yz = yz.stored(j), xz = xz.stored(j), xy = xy.stored(j), to_u = upwards.stored(0), to_d = downwards.stored(0),
        q = phi.stored(j), e = phi.shifted(j, EAST), w = phi.shifted(j, HERE - EAST), n = phi.shifted(j, NORTH),
        s = phi.shifted(j, HERE - NORTH), u = phi.shifted(j, UP), d = phi.shifted(j, HERE - UP)
        => (*x, *y, *z) = cross_products([yz, xz, xy], [along * (e - w), across * (n - s), to_u * (u - q) + to_d * (q - d)])
    );
}
