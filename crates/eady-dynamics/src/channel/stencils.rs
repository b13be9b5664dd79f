//! Advection, rotation and the pressure gradient on Arakawa's C grid, with buoyancy at the centres.
//!
//! Advection is the centred flux form less the field times continuity, which conserves the field and its square. Each
//! stencil is compiled twice, so that a row of whole cells reads no table.

use super::block::{NORTH, Point, UP, each, if_open};
use super::flow::{Background, Flow};
use super::mesh::{CELL, Mesh, X, Y, share_or_one};

impl Flow {
    /// Writes a row of the tendency of `u`, `v` or `b`. The buoyancy gains `stratification` at the top and the bottom of
    /// its cell, beyond what the flow holds.
    pub fn write_dynamics(
        &self,
        mesh: &Mesh,
        basic: Background<'_>,
        stratification: [f64; 2],
        field: usize,
        p: Point,
        tendency: &mut [f64],
    ) {
        match (field, mesh.is_whole(p)) {
            (X, true) => self.eastward::<true>(mesh, p, tendency),
            (X, false) => self.eastward::<false>(mesh, p, tendency),
            (Y, true) => self.northward::<true>(mesh, basic, p, tendency),
            (Y, false) => self.northward::<false>(mesh, basic, p, tendency),
            (_, true) => self.heat::<true>(mesh, stratification, p, tendency),
            (_, false) => self.heat::<false>(mesh, stratification, p, tendency),
        }
    }

    fn eastward<const WHOLE: bool>(&self, mesh: &Mesh, p: Point, tendency: &mut [f64]) {
        let ([u, v, _], s, south) = (&self.fields, share_or_one::<WHOLE>, p - NORTH);
        let (per_mass, per_dx) = (0.25 / mesh.whole_mass(X, p), mesh.per_steps[X]);
        let (along, across) =
            (per_mass * mesh.conductance(X, p), per_mass * mesh.conductance(Y, p));
        let (f_north, f_south) =
            (0.25 * mesh.coriolis(p.j, true), 0.25 * mesh.coriolis(south.j, true));
        let table = mesh.tables::<WHOLE>();
        each!(
            rate = tendency;
            u_north = u.at(p + NORTH), u_south = u.at(south), u_above = u.at(p + UP), u_below = u.at(p - UP),
            inverse = table(&mesh.inverse_share[X], p)[1..], corner = table(&mesh.corner_share, p)[1..], corner_south = table(&mesh.corner_share, south)[1..];
            u = u.wide(p), v_south = v.wide(south), v = v.wide(p),
            up = self.up.wide(p), down = self.up.wide(p - UP), phi = self.geopotential.wide(p),
            x = table(&mesh.share[X], p), y = table(&mesh.share[Y], p), y_south = table(&mesh.share[Y], south)
            => {
                let zonal = (s(x.c) * u.c + s(x.e) * u.e) * (u.e - u.c) + (s(x.w) * u.w + s(x.c) * u.c) * (u.c - u.w);
                let meridional = (s(y.c) * v.c + s(y.e) * v.e) * (u_north - u.c)
                    + (s(y_south.c) * v_south.c + s(y_south.e) * v_south.e) * (u.c - u_south);
                let vertical = (up.c + up.e) * (u_above - u.c) + (down.c + down.e) * (u.c - u_below);
                let turning = f_north * s(corner) * (v.c + v.e) + f_south * s(corner_south) * (v_south.c + v_south.e);
                *rate = s(inverse) * ((turning - along * zonal) - (across * meridional + per_mass * vertical))
                    - if_open(s(inverse), per_dx * (phi.e - phi.c));
            }
        );
    }

    fn northward<const WHOLE: bool>(
        &self,
        mesh: &Mesh,
        basic: Background<'_>,
        p: Point,
        tendency: &mut [f64],
    ) {
        let ([u, v, _], s, north, south) =
            (&self.fields, share_or_one::<WHOLE>, p + NORTH, p - NORTH);
        let (per_mass, per_dy) = (0.25 / mesh.whole_mass(Y, p), mesh.step(Y, p).recip());
        let [along, across] = [mesh.per_steps[X], mesh.per_steps[Y]]
            .map(|per_step| per_mass * mesh.layer(p.k).mass * per_step);
        let (widths, f) = ([p, north].map(|row| mesh.width(row.j)), mesh.coriolis(p.j, true));
        let [near, far] = widths.map(|width| if WHOLE { 1.0 } else { width });
        // The pressure gradient of the basic flow is what balances it over flat ground.
        let push =
            f * (near * basic.flat[X].get(p) + far * basic.flat[X].get(north)) / (near + far);
        let f = f * per_mass * mesh.layer(p.k).mass;
        let table = mesh.tables::<WHOLE>();
        each!(
            rate = tendency;
            v_north = v.at(north), v_south = v.at(south), v_above = v.at(p + UP), v_below = v.at(p - UP),
            up = self.up.at(p), up_north = self.up.at(north), down = self.up.at(p - UP), down_north = self.up.at(north - UP),
            phi = self.geopotential.at(p), phi_north = self.geopotential.at(north), inverse = table(&mesh.inverse_share[Y], p)[1..],
            y = table(&mesh.share[Y], p)[1..], y_north = table(&mesh.share[Y], north)[1..], y_south = table(&mesh.share[Y], south)[1..];
            v = v.wide(p), u_north = u.wide(north), u = u.wide(p),
            x = table(&mesh.share[X], p), x_north = table(&mesh.share[X], north), corner = table(&mesh.corner_share, p)
            => {
                let pair = |own: f64, next: f64| if WHOLE { own + next } else { near * own + far * next };
                let zonal = pair(s(x.c) * u.c, s(x_north.c) * u_north.c) * (v.e - v.c)
                    + pair(s(x.w) * u.w, s(x_north.w) * u_north.w) * (v.c - v.w);
                let meridional = (s(y) * v.c + s(y_north) * v_north) * (v_north - v.c) + (s(y_south) * v_south + s(y) * v.c) * (v.c - v_south);
                let vertical = (up + up_north) * (v_above - v.c) + (down + down_north) * (v.c - v_below);
                let turning = s(corner.c) * pair(u.c, u_north.c) + s(corner.w) * pair(u.w, u_north.w);
                *rate = if_open(s(inverse), push - per_dy * (phi_north - phi))
                    - s(inverse) * ((f * turning + along * zonal) + (across * meridional + per_mass * vertical));
            }
        );
    }

    fn heat<const WHOLE: bool>(
        &self,
        mesh: &Mesh,
        [upper, lower]: [f64; 2],
        p: Point,
        tendency: &mut [f64],
    ) {
        let ([u, v, b], s, south) = (&self.fields, share_or_one::<WHOLE>, p - NORTH);
        let per_mass = -0.5 / mesh.whole_mass(CELL, p);
        let (along, across) =
            (per_mass * mesh.conductance(X, p), per_mass * mesh.conductance(Y, p));
        let table = mesh.tables::<WHOLE>();
        each!(
            rate = tendency;
            b_north = b.at(p + NORTH), b_south = b.at(south), b_above = b.at(p + UP), b_below = b.at(p - UP),
            v_south = v.at(south), v = v.at(p), up = self.up.at(p), down = self.up.at(p - UP),
            inverse = table(&mesh.inverse_share[CELL], p)[1..], y = table(&mesh.share[Y], p)[1..], y_south = table(&mesh.share[Y], south)[1..];
            b = b.wide(p), u = u.wide(p), x = table(&mesh.share[X], p)
            => {
                let zonal = s(x.c) * u.c * (b.e - b.c) + s(x.w) * u.w * (b.c - b.w);
                let meridional = s(y) * v * (b_north - b.c) + s(y_south) * v_south * (b.c - b_south);
                let vertical = up * (b_above - b.c + upper) + down * (b.c - b_below + lower);
                *rate = s(inverse) * (along * zonal + across * meridional + per_mass * vertical);
            }
        );
    }
}
