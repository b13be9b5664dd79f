//! The advection of the gradient of the geopotential by the geostrophic wind.
//!
//! On the face between two cells with the geopotentials `φ₁` and `φ₂`, it is `−γ J(φ₁, φ₂)/step`.
//! With Arakawa's Jacobian, the divergence of this vector is exactly his Jacobian of `φ` and the
//! potential vorticity. QG therefore conserves energy and enstrophy.

use crate::c_grid::block::{Block, EAST, HERE, NORTH, Point, each};
use crate::c_grid::mesh::{ACROSS, Mesh, X, Y};

#[derive(Debug, Clone)]
pub(super) struct Advection {
    has_local_coriolis: bool,
    /// By row, level and axis, the open faces whose stencil reaches into the ground.
    rim: Vec<[Vec<usize>; 3]>,
}

impl Advection {
    pub fn new(mesh: &Mesh, has_local_coriolis: bool) -> Self {
        let touches_ground = |p: Point| {
            (-1..=1).any(|j| (-1..=1).any(|i| mesh.is_in_ground(p + Point { i, j, k: 0 })))
        };
        let rows =
            mesh.shape.rows(0).flat_map(|j| (0..mesh.shape.nz).map(move |k| Point::row(j, k)));
        let is_flat = mesh.is_flat();
        let rim = rows.map(|row| {
            std::array::from_fn(|axis| {
                let is_on_rim = |i: &usize| {
                    let p = row + EAST * *i as isize;
                    !is_flat
                        && mesh.is_open(axis, p)
                        && (touches_ground(p) || touches_ground(p + ACROSS[axis]))
                };
                (0..mesh.shape.nx as usize).filter(is_on_rim).collect()
            })
        });
        Self { has_local_coriolis, rim: rim.collect() }
    }

    /// Writes the advection on one row of faces.
    pub fn write(
        &self,
        mesh: &Mesh,
        phi: &Block,
        gradient: &[Block; 3],
        axis: usize,
        p: Point,
        force: &mut [f64],
    ) {
        let f = if self.has_local_coriolis { mesh.coriolis(p.j, axis == Y) } else { mesh.f0 };
        // The half cell on a wall sums only the two quadrants within it.
        let is_half = axis != Y && mesh.is_wall(p.j);
        let north = if is_half && p.j > 0 { HERE } else { NORTH };
        let south = if is_half && p.j == 0 { HERE } else { NORTH * -1 };
        let area = 12.0 * mesh.steps[X] * mesh.steps[Y] * if is_half { 0.5 } else { 1.0 };
        let q = p + ACROSS[axis];
        let scale = -(f * area * mesh.step(axis, p)).recip();
        each!(
            force = force; ;
            a = phi.wide(p), a_n = phi.wide(p + north), a_s = phi.wide(p + south),
            b = phi.wide(q), b_n = phi.wide(q + north), b_s = phi.wide(q + south)
            => *force = scale * (
                (b_n.c - b_s.c) * (a.e - a.w) - (b.e - b.w) * (a_n.c - a_s.c)
                + ((b_n.e * (a.e - a_n.c) + b_n.w * (a_n.c - a.w)) + (b_s.w * (a.w - a_s.c) + b_s.e * (a_s.c - a.e)))
                - ((a_n.e * (b.e - b_n.c) + a_n.w * (b_n.c - b.w)) + (a_s.w * (b.w - b_s.c) + a_s.e * (b_s.c - b.e))))
        );
        for &i in &self.rim[(p.j * mesh.shape.nz + p.k) as usize][axis] {
            force[i] = upwind(mesh, gradient, axis, p + EAST * i as isize) / f;
        }
    }
}

/// Returns `−(k×∇φ)·∇` of a face's own component of `∇φ`, by upwind differences. It uses open faces
/// only, so nothing is advected out of the ground.
fn upwind(mesh: &Mesh, gradient: &[Block; 3], axis: usize, p: Point) -> f64 {
    let derivative = |along: usize| {
        let q = p + ACROSS[axis];
        let back = ACROSS[along];
        match along == axis {
            true => gradient[axis].get(p),
            false => mesh
                .mean_of_open(along, &[p, p - back, q, q - back], |face| gradient[along].get(face)),
        }
    };
    let advection = |(along, speed): (usize, f64)| {
        let upstream = p + ACROSS[along] * if speed * mesh.f0 > 0.0 { -1 } else { 1 };
        let difference = if mesh.is_open(axis, upstream) {
            gradient[axis].get(upstream) - gradient[axis].get(p)
        } else {
            0.0
        };
        speed.copysign(mesh.f0) * difference / mesh.steps[along]
    };
    advection((X, -derivative(Y))) + advection((Y, derivative(X)))
}
