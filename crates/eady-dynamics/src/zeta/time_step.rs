//! The limits on the time step of the terrain-following model with the leapfrog scheme.

use super::basic::Basic;
use crate::c_grid::block::Point;
use crate::c_grid::forcing::Forcing;
use crate::c_grid::mesh::Mesh;
use crate::c_grid::process::HEAT;
use crate::c_grid::time_step::Limits;

pub(super) fn limits(
    mesh: &Mesh,
    basic: &Basic,
    forcing: &Forcing,
    diffusivity: f64,
    filter: f64,
) -> Limits {
    // These are the largest effective wavenumbers of a centred first difference. Those of a second
    // difference are twice as large.
    let [kx, ky] = mesh.steps.map(f64::recip);
    let eigenvalue = 4.0 * (kx * kx + ky * ky);
    let f = mesh.coriolis(0, false).abs().max(mesh.coriolis(mesh.shape.ny - 1, false).abs());
    let speed = mesh.shape.rows(0).map(|j| wave_speed(mesh, basic, j)).fold(0.0, f64::max);
    let waves = f.max(speed * eigenvalue.sqrt());
    let damping = forcing.fastest_damping(mesh.steps, eigenvalue) + diffusivity * eigenvalue;
    let limit = ((1.0 - filter) / (1.0 + filter)).sqrt();

    let eddy = (0.7 * basic.fastest_wind).max(10.0);
    let advection = (basic.fastest_wind + eddy) * kx + eddy * ky + f;
    Limits::of(
        ((advection + waves) / limit + damping).recip(),
        [
            (limit / (basic.fastest_wind * kx), "the basic wind"),
            (limit / waves, "the fastest wave"),
            (damping.recip(), "the damping"),
        ],
    )
}

/// Returns the speed of the gravest internal wave of a row, or about 2% more. The estimate is the
/// fourth root of the sum of the fourth powers of the speeds of all modes. Unlike `N H/π`, it
/// allows for an inversion.
fn wave_speed(mesh: &Mesh, basic: &Basic, j: isize) -> f64 {
    let buoyancy = |k: isize| basic.flat[HEAT].get(Point::row(j, k));
    let mut below = 0.0;
    let mut sum = 0.0;
    for k in 0..mesh.shape.nz - 1 {
        let jump = buoyancy(k + 1) - buoyancy(k);
        let z = mesh.layer(k).top();
        sum += jump * (1.0 - z / mesh.depth()).powi(2) * (2.0 * below + jump * z * z);
        below += jump * z * z;
    }
    sum.powf(0.25)
}
