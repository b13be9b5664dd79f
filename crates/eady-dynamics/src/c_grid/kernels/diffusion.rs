//! Diffusion of the perturbation from the basic flow, along the levels. No diffusive flux enters
//! the ground or a wall.

use eady_grid::GridError;
use eady_grid::internal::non_negative;

use crate::c_grid::block::{Block, EAST, NORTH, Point, each, sweep};
use crate::c_grid::mesh::{CELL, Mesh, X, Y, Z};
use crate::c_grid::process::{Forced, HEAT};
use crate::c_grid::settings::Settings;
use crate::grid_scale::{grid_scale_hyperviscosity, grid_scale_rate};

#[derive(Debug, Clone)]
pub(crate) struct Diffusion {
    places: [usize; 3],
    pub viscosity: f64,
    hyperviscosity: f64,
    grid_scale_rate: f64,
    /// The Laplacian of each field. The list is empty if there is no diffusion.
    laplacians: Vec<Block>,
    /// By row, level and field, whether the stencil of `∇⁴` is clear of the ground and the walls,
    /// and so needs only one pass.
    is_clear: Vec<[bool; 3]>,
}

impl Diffusion {
    pub fn new(
        settings: &Settings<'_>,
        mesh: &Mesh,
        places: [usize; 3],
    ) -> Result<Self, GridError> {
        let is_whole = |place: usize, p: Point| {
            !mesh.is_wall(p.j)
                && mesh.open_fraction[place].at(p).iter().all(|fraction| *fraction == 1.0)
        };
        let rows =
            mesh.shape.rows(0).flat_map(|j| (0..mesh.shape.nz).map(move |k| Point::row(j, k)));
        let mut diffusion = Self {
            places,
            viscosity: non_negative("the viscosity", settings.viscosity)?,
            hyperviscosity: non_negative("the hyperviscosity", settings.hyperviscosity)?,
            grid_scale_rate: grid_scale_rate(settings.grid_scale_time)?,
            laplacians: Vec::new(),
            is_clear: rows
                .map(|p| places.map(|place| (-2..=2).all(|step| is_whole(place, p + NORTH * step))))
                .collect(),
        };
        if diffusion.has_viscosity() || diffusion.has_hyperviscosity() {
            diffusion.laplacians = Block::several::<3>(mesh.shape).into();
        }
        Ok(diffusion)
    }

    pub fn has_viscosity(&self) -> bool {
        self.viscosity > 0.0
    }

    pub fn has_hyperviscosity(&self) -> bool {
        self.hyperviscosity > 0.0 || self.grid_scale_rate > 0.0
    }

    pub fn hyperviscosity(&self, steps: [f64; 2]) -> f64 {
        self.hyperviscosity + grid_scale_hyperviscosity(steps, self.grid_scale_rate)
    }

    /// Returns the rate at which diffusion damps a wave with this eigenvalue of `−∇²`, in s⁻¹.
    pub fn rate(&self, steps: [f64; 2], eigenvalue: f64) -> f64 {
        (self.viscosity + self.hyperviscosity(steps) * eigenvalue) * eigenvalue
    }

    fn is_clear(&self, mesh: &Mesh, field: usize, p: Point) -> bool {
        mesh.source_row(p.j)
            .is_some_and(|j| self.is_clear[(j * mesh.shape.nz + p.k) as usize][field])
    }

    /// Computes the Laplacians on the rows that will need them.
    pub fn prepare(&mut self, mesh: &Mesh, forced: Forced<'_>) {
        let mut laplacians = std::mem::take(&mut self.laplacians);
        if let [u, v, b] = &mut laplacians[..] {
            sweep([u, v, b], mesh.shape.rows(1), &|j, slabs| {
                for (field, slab) in slabs.iter_mut().enumerate() {
                    let is_viscous = self.has_viscosity() && field != HEAT;
                    let is_needed = |p: &Point| {
                        is_viscous
                            || (-1..=1).any(|step| !self.is_clear(mesh, field, *p + NORTH * step))
                    };
                    for p in (0..mesh.shape.nz).map(|k| Point::row(j, k)).filter(is_needed) {
                        slab.level(p.k).fill(0.0);
                        let basic = [p + NORTH, p - NORTH]
                            .map(|next| forced.basic[field].get(next) - forced.basic[field].get(p));
                        add_laplacian(
                            mesh,
                            (self.places, field),
                            Rows::of(&forced.fields[field], p, basic),
                            p,
                            1.0,
                            slab.level(p.k),
                        );
                    }
                }
            });
        }
        self.laplacians = laplacians;
    }

    pub fn add_viscous(&self, field: usize, p: Point, tendency: &mut [f64]) {
        let viscosity = self.viscosity;
        each!(sum = tendency; laplacian = self.laplacians[field].at(p) => *sum += viscosity * laplacian);
    }

    pub fn add_hyperviscous(
        &self,
        mesh: &Mesh,
        forced: Forced<'_>,
        field: usize,
        p: Point,
        tendency: &mut [f64],
    ) {
        let factor = -self.hyperviscosity(mesh.steps);
        if !self.is_clear(mesh, field, p) {
            return add_laplacian(
                mesh,
                (self.places, field),
                Rows::of(&self.laplacians[field], p, [0.0; 2]),
                p,
                factor,
                tendency,
            );
        }
        let q = &forced.fields[field];
        let [x, y] = [X, Y].map(|axis| mesh.steps[axis].powi(-2));
        let [far_x, far_y, diagonal] = [x * x, y * y, 2.0 * x * y].map(|weight| factor * weight);
        let [near_x, near_y] = [far_x, far_y].map(|far| -4.0 * far - 2.0 * diagonal);
        let centre = 6.0 * (far_x + far_y) + 4.0 * diagonal;
        let basic = |step: isize| forced.basic[field].get(p + NORTH * step);
        let of_basic =
            far_y * (basic(2) + basic(-2) - 4.0 * (basic(1) + basic(-1)) + 6.0 * basic(0));
        each!(
            sum = tendency;
            ee = q.at(p + EAST * 2), ww = q.at(p - EAST * 2), nn = q.at(p + NORTH * 2), ss = q.at(p - NORTH * 2);
            own = q.wide(p), n = q.wide(p + NORTH), s = q.wide(p - NORTH)
            => *sum += (centre * own.c - of_basic) + (near_x * (own.e + own.w) + far_x * (ee + ww)) + (near_y * (n.c + s.c) + far_y * (nn + ss))
                + diagonal * ((n.e + n.w) + (s.e + s.w))
        );
    }
}

/// A row of a field and its neighbours.
pub(crate) struct Rows<'a> {
    /// The row itself, with one more value at each end.
    pub wide: &'a [f64],
    /// The rows to the north and to the south.
    pub beside: [&'a [f64]; 2],
    /// The basic flow in each of those rows minus the basic flow in this row.
    pub basic_steps: [f64; 2],
}

impl<'a> Rows<'a> {
    #[inline]
    fn of(q: &'a Block, p: Point, basic_steps: [f64; 2]) -> Self {
        Self { wide: q.wide(p), beside: [q.at(p + NORTH), q.at(p - NORTH)], basic_steps }
    }
}

/// Adds `factor × ∇²q` to `sum`, where `q` is one of the three fields that lie at `places`.
pub(crate) fn add_laplacian(
    mesh: &Mesh,
    (places, field): ([usize; 3], usize),
    Rows { wide, beside: [north, south], basic_steps: [north_step, south_step] }: Rows<'_>,
    p: Point,
    factor: f64,
    sum: &mut [f64],
) {
    let place = places[field];
    let [along, across] = mesh.per_steps.map(|per_step| factor * per_step * per_step);
    if place != Z && mesh.is_whole(p) {
        let centre = 2.0 * (along + across);
        let basic = across * (north_step + south_step);
        return each!(
            sum = sum; north = north, south = south; q = wide
            => *sum = (*sum - basic) + (along * (q.e + q.w) - centre * q.c) + across * (north + south)
        );
    }
    let fraction = &mesh.open_fraction[place];
    let across = across / if place == Y { mesh.row_gap(p.j) } else { mesh.width(p.j) };
    // The northward wind of the primitive equations is zero on a wall, half a step away.
    let is_normal_wind = place == Y && places[HEAT] == CELL;
    let walls = if is_normal_wind {
        2.0 * (f64::from(mesh.is_wall(p.j)) + f64::from(mesh.is_wall(p.j + 1)))
    } else {
        0.0
    };
    let least = |a: f64, b: f64| if a < b { a } else { b };
    each!(
        sum = sum;
        inverse = mesh.inverse_open_fraction[place].at(p), sn = fraction.at(p + NORTH), ss = fraction.at(p - NORTH), qn = north, qs = south;
        s = fraction.wide(p), q = wide
        => *sum += inverse * (
            along * (least(s.c, s.e) * (q.e - q.c) + least(s.c, s.w) * (q.w - q.c))
            + across * (least(s.c, sn) * (qn - q.c - north_step) + least(s.c, ss) * (qs - q.c - south_step) - walls * s.c * q.c))
    );
}
