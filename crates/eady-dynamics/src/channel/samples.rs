//! The diagnosed fields of one cell of the channel.

use super::basic::Basic;
use super::kernels::balanced::Balanced;
use super::kernels::primitive::Primitive;
use super::symmetric_matrix::SymmetricMatrix;
use crate::c_grid::block::{Block, NORTH, Point, UP, each, sweep};
use crate::c_grid::mesh::{ACROSS, Mesh, X, Y, Z};
use crate::c_grid::process::HEAT;

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub wind: [f64; 2],
    pub ageostrophic: [f64; 2],
    pub buoyancy: f64,
    pub vorticity: f64,
    pub potential_vorticity: f64,
}

/// The fields of the primitive equations at the points of the grid, and on one more row at each end.
pub(super) struct Centres {
    fields: [Block; 3],
    pub phi: Block,
}

impl Centres {
    pub fn new(mesh: &Mesh, basic: &Basic, core: &Primitive) -> Self {
        let flow = &core.flow;
        let [mut u, mut v, mut b, mut phi] = Block::several(mesh.shape);
        sweep([&mut u, &mut v, &mut b, &mut phi], mesh.shape.rows(1), &|j, slabs| {
            for p in (0..mesh.shape.nz).map(|k| Point::row(j, k)) {
                let [u, v, b, phi] = slabs.each_mut().map(|slab| slab.level(p.k));
                each!(
                    u = u, v = v, b = b, phi = phi;
                    north = flow.fields[Y].at(p), south = flow.fields[Y].at(p - NORTH), own_b = flow.fields[HEAT].at(p),
                    own_phi = flow.geopotential.at(p), lid = core.top.pressure.at(p.on_level(0));
                    wind = flow.fields[X].wide(p)
                    => (*u, *v, *b, *phi) = (0.5 * (wind.c + wind.w), 0.5 * (north + south), own_b, own_phi + lid)
                );
                let basic_phi = basic.geopotential.get(p);
                if !mesh.is_wall(j) {
                    phi.iter_mut().for_each(|phi| *phi += basic_phi);
                    continue;
                }
                // The perturbations are extrapolated onto the walls.
                let on_wall = |field: usize, whole: &dyn Fn(Point) -> f64, q: Point| {
                    let basic = &basic.primitive[field];
                    basic.get(q) + mesh.on_grid(|q| whole(q) - basic.get(q), q)
                };
                let perturbation =
                    |q: Point| flow.geopotential.get(q) + core.top.pressure.get(q.on_level(0));
                for (i, q) in (0..mesh.shape.nx).map(|i| (i as usize, Point { i, ..p })) {
                    u[i] = on_wall(X, &|q| flow.wind(mesh, q)[X], q);
                    v[i] = 0.0;
                    b[i] = on_wall(HEAT, &|q| flow.fields[HEAT].get(q), q);
                    phi[i] = basic_phi + mesh.on_grid(perturbation, q);
                }
            }
        });
        Self { fields: [u, v, b], phi }
    }
}

pub(super) fn sample_primitive(mesh: &Mesh, centres: &Centres, p: Point) -> Sample {
    let component = |field: usize| move |q: Point| centres.fields[field].get(q);
    let phi = |q: Point| centres.phi.get(q);
    let [u, v, b] = [X, Y, HEAT].map(component);
    // Balance holds on the faces, where the Coriolis force meets the pressure gradient.
    let ageostrophic = [X, Y].map(|axis| {
        let across = ACROSS[1 - axis];
        let per_step = [1.0, -1.0][axis] / (mesh.f0 * mesh.steps[1 - axis]);
        let on_face = |q: Point| {
            0.5 * (component(axis)(q) + component(axis)(q + across))
                + per_step * (phi(q + across) - phi(q))
        };
        mesh.mean_of_open(1 - axis, &[p, p - across], on_face)
    });
    let vorticity = mesh.derivative(&v, X, p) - mesh.derivative(&u, Y, p);
    let stretched = (mesh.coriolis(p.j, false) + vorticity)
        * (mesh.layer(p.k).stability + mesh.derivative(&b, Z, p));
    let tilted = mesh.derivative(&u, Z, p) * mesh.derivative(&b, Y, p)
        - mesh.derivative(&v, Z, p) * mesh.derivative(&b, X, p);
    Sample {
        wind: [u(p), v(p)],
        ageostrophic,
        buoyancy: b(p),
        vorticity,
        potential_vorticity: stretched + tilted,
    }
}

pub(super) fn sample_balanced(
    mesh: &Mesh,
    core: &Balanced,
    fluxes: &[Block; 3],
    p: Point,
) -> Sample {
    let phi = |q: Point| core.geopotential.get(q);
    let f0 = mesh.f0;
    let f = mesh.coriolis(p.j, false);
    let [[phi_x, phi_xx], [phi_y, phi_yy], [buoyancy, phi_zz]] =
        [X, Y, Z].map(|axis| mesh.derivatives(&phi, axis, p));
    let geostrophic = [-phi_y / f0, phi_x / f0];
    let vorticity = (phi_xx + phi_yy) / f0;
    let wind = [X, Y].map(|axis| {
        let flow = core.flow(mesh, p, geostrophic[axis]);
        let on_face = |face: Point| match mesh.is_open(axis, face) {
            true => {
                flow + fluxes[axis].get(face) * mesh.steps[axis] * mesh.inverse_mass[axis].get(face)
            }
            false => 0.0,
        };
        if axis == Y && mesh.is_wall(p.j) {
            0.0
        } else {
            0.5 * (on_face(p) + on_face(p - ACROSS[axis]))
        }
    });
    let layer = mesh.layer(p.k);
    let potential_vorticity = if core.inverse_stability.is_some() {
        let mixed = |first: usize, second: usize| {
            mesh.derivative(&|q| mesh.derivative(&phi, first, q), second, p)
        };
        let diagonal = [f0 * f + phi_xx, f0 * f + phi_yy, layer.stability + phi_zz];
        let matrix = SymmetricMatrix(diagonal, [mixed(Z, Y), mixed(Z, X), mixed(X, Y)]);
        matrix.determinants().1 / (f0 * f0 * f)
    } else {
        let displacement = |face: Point| {
            let layer = mesh.layer(face.k);
            core.gradient[Z].get(face) * layer.face_mass / (layer.gap * layer.face_stability)
        };
        f + vorticity + f0 * (displacement(p) - displacement(p - UP)) / layer.mass
    };
    Sample {
        wind,
        ageostrophic: [X, Y].map(|axis| wind[axis] - geostrophic[axis]),
        buoyancy,
        vorticity,
        potential_vorticity,
    }
}
