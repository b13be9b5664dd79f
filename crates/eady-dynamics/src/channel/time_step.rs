//! The limits on the channel's time step with the Adams-Bashforth scheme.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::basic::Basic;
use super::kernels::lid::FREE_OSCILLATION_LIMIT;
use super::{Equations, Lid};
use crate::c_grid::forcing::Forcing;
use crate::c_grid::mesh::Mesh;
use crate::c_grid::time_step::Limits;
use crate::steppers::{DAMPING_LIMIT, OSCILLATION_LIMIT};

pub(super) fn limits(
    equations: Equations,
    lid: Lid,
    [rate, duration]: [f64; 2],
    mesh: &Mesh,
    basic: &Basic,
    forcing: &Forcing,
) -> Limits {
    let [first, last] = [0.0, rate * duration].map(|strain| mesh.steps_after(strain));
    let steps = [first[0].min(last[0]), first[1].min(last[1])];
    // These are the largest effective wavenumbers of a centred first difference. Those of a second
    // difference are twice as large.
    let kx = steps[0].recip();
    let ky = if mesh.shape.ny > 1 { steps[1].recip() } else { 0.0 };
    let eigenvalue = 4.0 * (kx * kx + ky * ky);
    let f = mesh.coriolis(0, false).abs().max(mesh.coriolis(mesh.shape.ny - 1, false).abs());
    let waves = if equations == Equations::Primitive {
        let angle = FRAC_PI_2 / mesh.layers.len() as f64;
        let speed =
            mesh.layers.iter().map(|layer| layer.stability.sqrt() * layer.thickness).sum::<f64>()
                / PI
                * angle
                / angle.tan();
        f.max(speed * eigenvalue.sqrt())
    } else {
        let k = TAU / mesh.grid.x().length();
        let l = if mesh.is_periodic { 0.0 } else { PI / mesh.grid.y().length() };
        mesh.beta.abs() * k.max(l) / (k.max(l).powi(2) + l * l)
    };
    let damping = forcing.fastest_damping(steps, eigenvalue);
    let limit = if lid == Lid::Free { FREE_OSCILLATION_LIMIT } else { OSCILLATION_LIMIT };
    let causes = [
        (limit / (basic.fastest_wind * kx), "the basic wind"),
        (limit / waves, "the fastest wave"),
        (DAMPING_LIMIT / damping, "the damping"),
    ];

    let eddy = (0.7 * basic.fastest_wind).max(10.0);
    let advection = (basic.fastest_wind + eddy) * kx + eddy * ky + f;
    let of_air = ((advection + waves) / limit + damping / DAMPING_LIMIT).recip();
    // Upwind differences damp the shortest wave of the sea's temperature at twice the rate at which water crosses a cell.
    let drift = forcing.ocean.as_ref().map_or(0.0, |ocean| ocean.drift_per_wind(mesh));
    let of_sea = DAMPING_LIMIT / (2.0 * drift * (basic.fastest_wind + eddy) * kx.hypot(ky));
    Limits::of(of_air.min(of_sea), causes)
}
