//! The fused loop of the momentum and the thermodynamic equation on the C grid: advection, the Coriolis term and the pressure
//! gradient. `channel/primitive/equations.rs` has the same terms one by one.
//!
//! Advection is the centred flux form minus the field times the continuity equation. That conserves
//! the field and its square. One loop computes all three tendencies, since they read the same rows.
//! It is compiled twice, so that a row of whole cells reads no table of open fractions.

use super::flow::{Background, Flow};
use crate::c_grid::block::{NORTH, Point, UP, each, if_open};
use crate::c_grid::mesh::{CELL, Mesh, X, Y, open_or_one};

/// The factors that turn the sums of a row's stencil into tendencies, over flat ground.
#[derive(Clone, Copy)]
struct Weights {
    zonal: f64,
    meridional: f64,
    vertical: f64,
}

impl Weights {
    #[inline(always)]
    fn new(per_mass: f64, [along, across]: [f64; 2]) -> Self {
        Self { zonal: per_mass * along, meridional: per_mass * across, vertical: per_mass }
    }

    #[inline(always)]
    fn of(self, zonal: f64, meridional: f64, vertical: f64) -> f64 {
        self.zonal * zonal + (self.meridional * meridional + self.vertical * vertical)
    }
}

impl Flow {
    /// Writes one row of the tendencies of `u`, `v` and `b`.
    ///
    /// `stratification` holds `N² Δz` across the top and the bottom of the cell, for a flow whose
    /// buoyancy leaves that part out.
    pub fn write_dynamics(
        &self,
        mesh: &Mesh,
        basic: Background<'_>,
        stratification: [f64; 2],
        p: Point,
        tendencies: [&mut [f64]; 3],
    ) {
        let write = if mesh.is_whole(p) { Self::write::<true> } else { Self::write::<false> };
        write(self, mesh, basic, stratification, p, tendencies);
    }

    fn write<const WHOLE: bool>(
        &self,
        mesh: &Mesh,
        basic: Background<'_>,
        [upper, lower]: [f64; 2],
        p: Point,
        [u_rate, v_rate, b_rate]: [&mut [f64]; 3],
    ) {
        let [u, v, b] = &self.fields;
        let s = open_or_one::<WHOLE>;
        let north = p + NORTH;
        let south = p - NORTH;
        let mass = mesh.layer(p.k).mass;
        let conductances = [X, Y].map(|axis| mesh.conductance(axis, p));
        let per_mass = mesh.whole_mass(CELL, p).recip();
        let of_u = Weights::new(0.25 * per_mass, conductances);
        let of_v = Weights::new(
            0.25 / mesh.whole_mass(Y, p),
            mesh.per_steps.map(|per_step| mass * per_step),
        );
        let of_b = Weights::new(-0.5 * per_mass, conductances);
        let per_dx = mesh.per_steps[X];
        let per_dy = mesh.step(Y, p).recip();
        let [near, far] = [p, north].map(|row| if WHOLE { 1.0 } else { mesh.width(row.j) });

        let f = mesh.coriolis(p.j, true);
        let f_north = 0.25 * f;
        let f_south = 0.25 * mesh.coriolis(south.j, true);
        let f_of_v = f * of_v.vertical * mass;
        // The basic-state pressure gradient balances the Coriolis force on the basic wind over flat
        // ground.
        let basic_pressure_gradient =
            f * (near * basic.flat[X].get(p) + far * basic.flat[X].get(north)) / (near + far);
        let table = mesh.tables::<WHOLE>();
        let inverse = |place: usize| &table(&mesh.inverse_open_fraction[place], p)[1..];
        each!(
            u_rate = u_rate, v_rate = v_rate, b_rate = b_rate;
            u_south = u.at(south), u_above = u.at(p + UP), u_below = u.at(p - UP),
            v_north = v.at(north), v_above = v.at(p + UP), v_below = v.at(p - UP),
            b_north = b.at(north), b_south = b.at(south), b_above = b.at(p + UP), b_below = b.at(p - UP),
            up_north = self.vertical_flux.at(north), down_north = self.vertical_flux.at(north - UP), phi_north = self.geopotential.at(north),
            over_x = inverse(X), over_y = inverse(Y), over_cell = inverse(CELL),
            y_north = table(&mesh.open_fraction[Y], north)[1..], corner_south = table(&mesh.corner_open_fraction, south)[1..];
            u_north = u.wide(north), u = u.wide(p), v_south = v.wide(south), v = v.wide(p), b = b.wide(p),
            up = self.vertical_flux.wide(p), down = self.vertical_flux.wide(p - UP), phi = self.geopotential.wide(p),
            x = table(&mesh.open_fraction[X], p), x_north = table(&mesh.open_fraction[X], north),
            y = table(&mesh.open_fraction[Y], p), y_south = table(&mesh.open_fraction[Y], south), corner = table(&mesh.corner_open_fraction, p)
            => {
                // The winds through the faces of the cell, times their open fractions.
                let (east, west, north, south) = (s(x.c) * u.c, s(x.w) * u.w, s(y.c) * v.c, s(y_south.c) * v_south.c);

                // The zonal momentum equation.
                let advection = of_u.of(
                    (east + s(x.e) * u.e) * (u.e - u.c) + (west + east) * (u.c - u.w),
                    (north + s(y.e) * v.e) * (u_north.c - u.c) + (south + s(y_south.e) * v_south.e) * (u.c - u_south),
                    (up.c + up.e) * (u_above - u.c) + (down.c + down.e) * (u.c - u_below),
                );
                let coriolis = f_north * s(corner.c) * (v.c + v.e) + f_south * s(corner_south) * (v_south.c + v_south.e);
                *u_rate = s(over_x) * (coriolis - advection) - if_open(s(over_x), per_dx * (phi.e - phi.c));

                // The meridional momentum equation.
                let pair = |own: f64, next: f64| if WHOLE { own + next } else { near * own + far * next };
                let advection = of_v.of(
                    pair(east, s(x_north.c) * u_north.c) * (v.e - v.c) + pair(west, s(x_north.w) * u_north.w) * (v.c - v.w),
                    (north + s(y_north) * v_north) * (v_north - v.c) + (south + north) * (v.c - v_south.c),
                    (up.c + up_north) * (v_above - v.c) + (down.c + down_north) * (v.c - v_below),
                );
                let coriolis = s(corner.c) * pair(u.c, u_north.c) + s(corner.w) * pair(u.w, u_north.w);
                *v_rate = if_open(s(over_y), basic_pressure_gradient - per_dy * (phi_north - phi.c)) - s(over_y) * (f_of_v * coriolis + advection);

                // The thermodynamic equation.
                *b_rate = s(over_cell) * of_b.of(
                    east * (b.e - b.c) + west * (b.c - b.w),
                    north * (b_north - b.c) + south * (b.c - b_south),
                    up.c * (b_above - b.c + upper) + down.c * (b.c - b_below + lower),
                );
            }
        );
    }
}
