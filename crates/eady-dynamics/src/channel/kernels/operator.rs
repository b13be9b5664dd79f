//! The elliptic operator: the mass flux that a force drives through the faces, and its convergence.
//!
//! Let `r` be a force on the faces, and `r̄` its mean at the centres. The flux is the derivative of
//! this quadratic form with respect to `r`, so the operator is symmetric:
//!
//! ```math
//! \frac{1}{2} \sum_\text{faces} A r^2 + \sum_\text{cells} (c_{xy} \bar r_x \bar r_y + c_{xz} \bar r_x \bar r_z + c_{yz} \bar r_y \bar r_z)
//! ```

use crate::c_grid::block::{Block, NORTH, Point, Shape, UP, each, if_open, sweep};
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
}

#[derive(Clone, Copy)]
pub(crate) enum Force<'a> {
    OnFaces(&'a [Block; 3]),
    GradientOf(&'a Block),
}

impl Operator {
    pub fn diagonal(conductance: [Block; 3], sink: Option<Block>) -> Self {
        let none = Block::table(conductance[X].shape, |_| 0.0);
        Self { conductance, cross: None, sink, cross_flux: [none.clone(), none.clone(), none] }
    }

    /// Makes an operator with cross terms. Its coefficients are zero until they are written.
    pub fn with_cross_terms(shape: Shape) -> Self {
        Self {
            conductance: Block::several(shape),
            cross: Some(Block::several(shape)),
            sink: None,
            cross_flux: Block::several(shape),
        }
    }

    /// Computes the cross terms of a force. Call it before asking for the fluxes of that force.
    pub fn prepare_cross_terms(&mut self, mesh: &Mesh, force: Force<'_>) {
        let Self { cross: Some(cross), cross_flux, .. } = self else { return };
        let mean =
            |[after, before]: [f64; 2], [r, s]: [f64; 2]| if_open(after, r) + if_open(before, s);
        let cross_products = |[yz, xz, xy]: [f64; 3], [a, b, c]: [f64; 3]| {
            (xy * b + xz * c, xy * a + yz * c, xz * a + yz * b)
        };
        sweep(cross_flux.each_mut(), mesh.shape.rows(0), &|j, [x, y, z]| {
            for p in (0..mesh.shape.nz).map(|k| Point::row(j, k)) {
                let open = &mesh.open_fraction;
                let [yz, xz, xy] = [cross[X].at(p), cross[Y].at(p), cross[Z].at(p)];
                let [north, south, top, bottom] =
                    [open[Y].at(p), open[Y].at(p - NORTH), open[Z].at(p), open[Z].at(p - UP)];
                match force {
                    Force::OnFaces(force) => each!(
                        x = x.level(p.k), y = y.level(p.k), z = z.level(p.k);
                        yz = yz, xz = xz, xy = xy, north = north, south = south, top = top, bottom = bottom,
                        n = force[Y].at(p), s = force[Y].at(p - NORTH), u = force[Z].at(p), d = force[Z].at(p - UP);
                        open = open[X].wide(p), r = force[X].wide(p)
                        => (*x, *y, *z) = cross_products([yz, xz, xy], [
                            0.5 * mean([open.c, open.w], [r.c, r.w]), 0.5 * mean([north, south], [n, s]), 0.5 * mean([top, bottom], [u, d])])
                    ),
                    Force::GradientOf(phi) => {
                        let [along, to_n, to_s, to_u, to_d] =
                            per_steps(mesh, p).map(|per_step| 0.5 * per_step);
                        each!(
                            x = x.level(p.k), y = y.level(p.k), z = z.level(p.k);
                            yz = yz, xz = xz, xy = xy, north = north, south = south, top = top, bottom = bottom,
                            n = phi.at(p + NORTH), s = phi.at(p - NORTH), u = phi.at(p + UP), d = phi.at(p - UP);
                            open = open[X].wide(p), q = phi.wide(p)
                            => (*x, *y, *z) = cross_products([yz, xz, xy], [
                                along * mean([open.c, open.w], [q.e - q.c, q.c - q.w]),
                                mean([north, south], [to_n * (n - q.c), to_s * (q.c - s)]),
                                mean([top, bottom], [to_u * (u - q.c), to_d * (q.c - d)])])
                        );
                    }
                }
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

    /// Adds the convergence of the flux that a force drives, in one row of cells.
    pub fn add_inflow(&self, mesh: &Mesh, [x, y, z]: &[Block; 3], p: Point, sum: &mut [f64]) {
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

    /// Applies the operator to `phi` in one row of cells: the convergence of the flux that its
    /// gradient drives, plus the Helmholtz term. The operator is positive semi-definite.
    pub fn apply(&self, mesh: &Mesh, phi: &Block, p: Point, image: &mut [f64]) {
        let [along, to_n, to_s, to_u, to_d] = per_steps(mesh, p);
        let [a_x, a_y, a_z] = &self.conductance;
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
        if let Some(sink) = &self.sink {
            each!(image = image; sink = sink.at(p), phi = phi.at(p) => *image += sink * phi);
        }
    }
}

/// Returns the flux through a face times the face's step. `cross_fluxes` is the sum of the cross
/// fluxes on its two sides.
#[inline(always)]
fn flux(conductance: f64, force: f64, cross_fluxes: f64) -> f64 {
    if_open(conductance, conductance * force + 0.5 * cross_fluxes)
}

/// Returns the inverse distances to the neighbours: along the row, and then to the north, to the
/// south, above and below.
#[inline]
fn per_steps(mesh: &Mesh, p: Point) -> [f64; 5] {
    let per_step = |axis: usize, face: Point| mesh.step(axis, face).recip();
    [mesh.per_steps[X], per_step(Y, p), per_step(Y, p - NORTH), per_step(Z, p), per_step(Z, p - UP)]
}
