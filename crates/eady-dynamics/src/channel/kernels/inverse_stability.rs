//! The semi-geostrophic stability matrix `L`, its test for ellipticity, and its inverse.
//!
//! In each eighth of a cell, the cell's `L` relates the flow through the three adjoining faces. No
//! air crosses the ground or the lid, so next to them only the horizontal part of `L` is inverted.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::operator::Operator;
use crate::ModelError;
use crate::c_grid::block::{Block, EAST, NORTH, Point, UP, dot, each, if_open, sweep};
use crate::c_grid::mesh::{ACROSS, CELL, Mesh, X, Y, Z};
use crate::channel::symmetric_matrix::{INSTABILITIES, SymmetricMatrix};

/// The cells in which regularization changed the semi-geostrophic equations.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Regularized {
    /// The number of such cells.
    pub cells: usize,
    /// The `[level, row, column]` of the first such cell, counting from the ground up.
    pub first: [usize; 3],
}

#[derive(Debug, Clone)]
pub(crate) struct InverseStability {
    pub regularized: Option<Regularized>,
    pub margin: Option<f64>,
    /// The buoyancy at the centres.
    buoyancy: Block,
    /// The diagonal of `L⁻¹` at the centres.
    diagonal: [Block; 3],
    /// The least mass of a cell and its open faces. With this weight, the cross terms leave the
    /// operator definite.
    cross_mass: Block,
    flags: Block,
}

impl InverseStability {
    pub fn new(mesh: &Mesh, margin: Option<f64>) -> Self {
        let cross_mass = Block::table(mesh.shape, |p| {
            let faces = [(X, p), (X, p - EAST), (Y, p), (Y, Point { j: (p.j - 1).max(-1), ..p })];
            let masses = faces.map(|(axis, face)| mesh.mass[axis].get(face));
            masses.into_iter().filter(|mass| *mass > 0.0).fold(mesh.mass[CELL].get(p), f64::min)
        });
        Self {
            regularized: None,
            margin,
            buoyancy: Block::zeros(mesh.shape),
            diagonal: Block::several(mesh.shape),
            cross_mass,
            flags: Block::zeros(mesh.shape.flat()),
        }
    }

    /// Computes `L⁻¹` from the gradient of the geopotential, and writes the coefficients of
    /// `operator`.
    pub fn update(
        &mut self,
        mesh: &Mesh,
        time: f64,
        gradient: &[Block; 3],
        operator: &mut Operator,
    ) -> Result<(), ModelError> {
        let [_, ny, nx] = mesh.shape.dim();
        let rows = mesh.shape.rows(0);
        let levels = |j: isize| (0..mesh.shape.nz).map(move |k| Point::row(j, k));
        sweep([&mut self.buoyancy], mesh.shape.rows(1), &|j, [buoyancy]| {
            for p in levels(j) {
                let upper = upper_face(mesh, p);
                let b = &gradient[Z];
                let layer = mesh.layer(upper.k);
                let lever = (mesh.layer(p.k).centre - layer.centre - 0.5 * layer.gap)
                    / face_distance(mesh, upper);
                each!(
                    b = buoyancy.level(p.k); open = mesh.mass[Z].at(upper - UP), high = b.at(upper), low = b.at(upper - UP)
                    => *b = high + if_open(open, lever * (high - low))
                );
            }
        });

        let margin = self.margin.unwrap_or(0.0);
        let count = AtomicUsize::new(0);
        let first = AtomicUsize::new(usize::MAX);
        let (Self { buoyancy, diagonal: [xx, yy, zz], cross_mass, flags, .. }, Some([yz, xz, xy])) =
            (&mut *self, &mut operator.cross)
        else {
            unreachable!("SG has cross terms")
        };
        let outputs = [xx, yy, zz, yz, xz, xy, flags];
        sweep(outputs, rows.clone(), &|j, [xx, yy, zz, yz, xz, xy, flags]| {
            for p in levels(j) {
                let [xx, yy, zz, yz, xz, xy] =
                    [&mut *xx, yy, zz, yz, xz, xy].map(|slab| slab.level(p.k));
                let inertial = mesh.f0 * mesh.coriolis(j, false);
                let rest = [inertial, inertial, mesh.layer(p.k).stability];
                write_matrix(mesh, gradient, buoyancy, rest, p, [xx, yy, zz, yz, xz, xy]);

                let floor = rest.map(|entry| margin * entry);
                let flags = flags.level(0);
                each!(
                    flag = flags; open = cross_mass.at(p), xx = xx, yy = yy, zz = zz, yz = yz, xz = xz, xy = xy
                    => *flag = if_open(open, 1.0) - f64::from((open > 0.0) & SymmetricMatrix([xx, yy, zz], [yz, xz, xy]).is_sound(floor, 1.0 - margin))
                );
                if dot(flags, flags) > 0.0 {
                    for i in (0..nx).filter(|&i| flags[i] > 0.0) {
                        let found = SymmetricMatrix([xx[i], yy[i], zz[i]], [yz[i], xz[i], xy[i]]);
                        count.fetch_add(1, Relaxed);
                        first.fetch_min(
                            3 * ((p.k as usize * ny + j as usize) * nx + i) + found.instability(),
                            Relaxed,
                        );
                        SymmetricMatrix([xx[i], yy[i], zz[i]], [yz[i], xz[i], xy[i]]) =
                            found.regularized(floor, margin);
                    }
                }
                invert(mesh, cross_mass, p, [xx, yy, zz, yz, xz, xy]);
            }
        });
        let cells = count.into_inner();
        let code = first.into_inner();
        let index = [code / 3 / (ny * nx), code / 3 / nx % ny, code / 3 % nx];
        self.regularized = (cells > 0).then_some(Regularized { cells, first: index });
        if cells > 0 && self.margin.is_none() {
            let position = mesh.position(CELL, Point::from_index(index.into()));
            return Err(ModelError::NotElliptic {
                time,
                position,
                instability: INSTABILITIES[code % 3],
            });
        }

        mesh.fill_halo(&mut self.diagonal[Y]);
        sweep(operator.conductance.each_mut(), rows, &|j, slabs| {
            for (axis, slab) in slabs.iter_mut().enumerate() {
                for p in levels(j) {
                    let layer = mesh.layer(p.k);
                    let inverse = &self.diagonal[axis];
                    let near = if axis == Z { 0.5 * layer.mass / layer.face_mass } else { 0.5 };
                    each!(
                        a = slab.level(p.k); mass = mesh.mass[axis].at(p), own = inverse.at(p), next = inverse.at(p + ACROSS[axis])
                        => *a = if_open(mass, mass * (near * own + (1.0 - near) * next))
                    );
                }
            }
        });
        mesh.fill_halo(&mut operator.conductance[Y]);
        Ok(())
    }
}

/// Returns the upper of the two interfaces from which a cell takes its buoyancy and stability. The
/// lowest and the highest cell extrapolate.
fn upper_face(mesh: &Mesh, p: Point) -> Point {
    p.on_level(p.k.max(1).min(mesh.shape.nz - 2).max(0))
}

/// Returns the distance between the points at which the vertical differences of an interface and of
/// the one below it apply.
fn face_distance(mesh: &Mesh, face: Point) -> f64 {
    0.5 * (mesh.layer(face.k).gap + mesh.layer(face.k - 1).gap)
}

/// Writes `L` along a row. It is the diagonal of the state at `rest`, plus the Hessian of `φ` from
/// open faces alone.
fn write_matrix(
    mesh: &Mesh,
    gradient: &[Block; 3],
    buoyancy: &Block,
    rest: [f64; 3],
    p: Point,
    [xx, yy, zz, yz, xz, xy]: [&mut [f64]; 6],
) {
    let upper = upper_face(mesh, p);
    for (axis, entry, face, step) in [
        (X, xx, p, mesh.steps[X]),
        (Y, yy, p, mesh.steps[Y]),
        (Z, zz, upper, face_distance(mesh, upper)),
    ] {
        let open = &mesh.mass[axis];
        let component = &gradient[axis];
        let before = face - ACROSS[axis];
        let rest = rest[axis];
        let per_step = step.recip();
        each!(
            entry = entry; a = open.at(face), b = open.at(before), high = component.at(face), low = component.at(before)
            => *entry = rest + if_open(a * b, per_step * (high - low))
        );
    }
    let per_width = mesh.width(p.j).recip();
    for (axis, entry, scale) in
        [(X, xz, 0.5 / mesh.steps[X]), (Y, yz, 0.5 * per_width / mesh.steps[Y])]
    {
        let open = &mesh.mass[axis];
        let step = ACROSS[axis];
        each!(
            entry = entry; a = open.at(p), b = open.at(p - step), next = buoyancy.at(p + step), own = buoyancy.at(p), last = buoyancy.at(p - step)
            => *entry = scale * (if_open(a, next - own) + if_open(b, own - last))
        );
    }
    let open = &mesh.corner_mass;
    let phi_x = &gradient[X];
    let scale = 0.25 * per_width / mesh.steps[Y];
    let west = p - EAST;
    each!(
        entry = xy;
        ne = open.at(p), se = open.at(p - NORTH), nw = open.at(west), sw = open.at(west - NORTH),
        e_n = phi_x.at(p + NORTH), e = phi_x.at(p), e_s = phi_x.at(p - NORTH),
        w_n = phi_x.at(west + NORTH), w = phi_x.at(west), w_s = phi_x.at(west - NORTH)
        => *entry = scale * (if_open(ne, e_n - e) + if_open(se, e - e_s) + if_open(nw, w_n - w) + if_open(sw, w - w_s))
    );
}

/// Replaces `L` by the mean of its inverse over the cell. The cross terms are also multiplied by
/// their mass.
fn invert(mesh: &Mesh, cross_mass: &Block, p: Point, [xx, yy, zz, yz, xz, xy]: [&mut [f64]; 6]) {
    // A half cell has only one face across the channel, which stands for both in the mean.
    let per_width = mesh.width(p.j).recip();
    each!(
        xx = xx, yy = yy, zz = zz, yz = yz, xz = xz, xy = xy;
        mass = cross_mass.at(p), top = mesh.open_fraction[Z].at(p), bottom = mesh.open_fraction[Z].at(p - UP)
        => {
            let (a, b, c, f, e, d) = (*xx, *yy, *zz, *yz, *xz, *xy);
            let (minor, determinant) = SymmetricMatrix([a, b, c], [f, e, d]).determinants();
            let (inverse, open) = (if_open(mass, (minor * determinant).recip()), 0.5 * (top + bottom));
            let (whole, horizontal) = (inverse * minor, (1.0 - open) * inverse * determinant);
            *xx = open * whole * (b * c - f * f) + horizontal * b;
            *yy = open * whole * (a * c - e * e) + horizontal * a;
            *zz = whole * minor;
            *yz = per_width * mass * whole * (d * e - a * f);
            *xz = mass * whole * (d * f - b * e);
            *xy = per_width * mass * (open * whole * (e * f - c * d) - horizontal * d);
        }
    );
}
