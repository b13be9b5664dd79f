//! The mesh as fields: the mass of each cell and face, and the metric.
//!
//! Walls and terrain are faces without mass, so no operator needs a rule for them. Fields have a few ghost rows beyond each end of
//! the channel. Those repeat the other end if there are no walls, while the basic flow goes on rising or falling across the seam.

use eady_grid::Grid;
use eady_grid::staggered::{Centre, Corner, Position, XFace, YFace};
use ndarray::{Array3, s};

use super::operators::{Scalar, Staggered, d_dx, d_dy, mean_x, mean_y, on_grid, where_positive};
use super::vector::Vector;
use crate::ModelError;
use crate::c_grid::block::{Block, Point};
use crate::c_grid::mesh::{CELL, Layer, Mesh, X, Y};
use crate::c_grid::profile::{Profile, REACH};

/// The number of ghost rows at each end. There are enough that values which wrap round from the
/// outermost one never reach the channel.
const GHOST_ROWS: isize = REACH;

pub(crate) struct Cells<'a> {
    pub mesh: &'a Mesh,
    grid: Grid,
    /// `m = ρ₀ Δz`, times the open fraction, at the centres, on the faces and at the corners, in kg m⁻².
    pub mass: Scalar,
    pub face_mass: Vector,
    pub corner_mass: Staggered<Corner>,
    /// 1 on the faces that air can cross, and 0 on the others.
    pub is_open: Vector,
    /// The distance between the values on the two sides of a northern face, over `dy`. It is less than 1 only next to a wall.
    pub row_spacing: Staggered<YFace>,
}

impl<'a> Cells<'a> {
    pub fn new(mesh: &'a Mesh) -> Result<Self, ModelError> {
        let columns = mesh.shape.nx as usize;
        let rows = mesh.shape.rows(GHOST_ROWS).len();
        let lengths = [columns as f64 * mesh.steps[X], rows as f64 * mesh.steps[Y]];
        let grid = Grid::periodic([columns, rows], lengths)?;
        let face_mass =
            Vector { x: read(mesh, &grid, &mesh.mass[X]), y: read(mesh, &grid, &mesh.mass[Y]) };
        Ok(Self {
            mass: read(mesh, &grid, &mesh.mass[CELL]),
            corner_mass: read(mesh, &grid, &mesh.corner_mass),
            is_open: Vector { x: where_positive(&face_mass.x), y: where_positive(&face_mass.y) },
            row_spacing: sample(mesh, &grid, |p| mesh.row_gap(p.j)),
            face_mass,
            mesh,
            grid,
        })
    }

    /// `∇q` along the levels. It is zero on closed faces.
    pub fn gradient(&self, q: &Scalar) -> Vector {
        Vector { x: d_dx(q), y: d_dy(q) / &self.row_spacing } * &self.is_open
    }

    /// `m v`, the mass that a wind carries through each face, in kg m⁻¹ s⁻¹.
    pub fn mass_flux(&self, wind: &Vector) -> Vector {
        let momentum = &self.face_mass * wind;
        Vector { x: momentum.x, y: momentum.y / &self.row_spacing }
    }

    /// The width of a row over `dy`. It is ½ on a wall, which passes through the middle of the outer cells.
    pub fn row_width<P: Position>(&self) -> Staggered<P> {
        self.sample(|p| self.mesh.width(p.j))
    }

    /// `f = f₀ + βy`.
    pub fn coriolis_parameter<P: Position>(&self) -> Staggered<P> {
        self.sample(|p| self.mesh.coriolis(p.j, P::ON_EDGES[0]))
    }

    /// The Coriolis parameter within the channel, and `f₀` beyond the walls, where `f` might vanish
    /// and so could not be divided by.
    pub fn coriolis_parameter_within<P: Position>(&self) -> Staggered<P> {
        let mesh = self.mesh;
        let last_row = mesh.shape.ny - 1 - isize::from(P::ON_EDGES[0]);
        let is_within = |j: isize| mesh.is_periodic || (0..=last_row).contains(&j);
        self.sample(|p| if is_within(p.j) { mesh.coriolis(p.j, P::ON_EDGES[0]) } else { mesh.f0 })
    }

    /// The mean of an eastward wind on the northern faces. Each row counts with its width.
    pub fn between_rows(&self, u: &Staggered<XFace>) -> Staggered<YFace> {
        let width = self.row_width::<XFace>();
        mean_x(&(mean_y(&(&width * u)) / mean_y(&width)))
    }

    /// The height from each level to the next, or from the highest to the lid, over flat ground.
    pub fn distance_to_next_level(&self) -> Scalar {
        let top = self.mesh.shape.nz - 1;
        self.sample(|p| self.mesh.layer(p.k).gap * if p.k == top { 0.5 } else { 1.0 })
    }

    /// A property of the layers.
    pub fn by_layer(&self, property: impl Fn(&Layer) -> f64) -> Scalar {
        self.sample(|p| property(self.mesh.layer(p.k)))
    }

    /// A field from its value at each point of the mesh, where a cell owns its eastern and its northern face.
    pub fn sample<P: Position>(&self, value: impl Fn(Point) -> f64) -> Staggered<P> {
        sample(self.mesh, &self.grid, value)
    }

    /// Like [`sample`](Self::sample), for a `value` that is known only within the channel. The
    /// field is zero beyond a wall.
    pub fn sample_within<P: Position>(&self, value: impl Fn(Point) -> f64) -> Staggered<P> {
        self.sample(|p| within(self.mesh, p).map_or(0.0, &value))
    }

    pub fn read<P: Position>(&self, block: &Block) -> Staggered<P> {
        read(self.mesh, &self.grid, block)
    }

    /// The wind of a state. It is zero on closed faces, whatever the state holds there.
    pub fn read_wind(&self, u: &Block, v: &Block) -> Vector {
        Vector { x: self.read(u), y: self.read(v) } * &self.is_open
    }

    pub fn read_profile<P: Position>(&self, profile: &Profile) -> Staggered<P> {
        self.sample(|p| profile.get(p))
    }

    pub fn zeros(&self) -> Staggered<Centre> {
        self.sample(|_| 0.0)
    }

    /// The values of a field as the mesh numbers them, without the ghost rows.
    pub fn values<P: Position>(&self, field: &Staggered<P>) -> Array3<f64> {
        let [_, ny, nx] = self.mesh.shape.dim();
        let [north, east] = P::ON_EDGES.map(usize::from);
        let rows = field.values().slice_move(s![.., GHOST_ROWS as usize + north.., ..]);
        Array3::from_shape_fn([rows.dim().0, ny, nx], |(k, j, i)| rows[[k, j, (i + east) % nx]])
    }

    /// Extends a field on the rows by one ghost row beyond each wall. That row is
    /// `rule(wall, inner)` of the two outermost rows.
    pub fn continued<P: Position>(
        &self,
        field: &Staggered<P>,
        rule: impl Fn(f64, f64) -> f64,
    ) -> Staggered<P> {
        let mut continued = field.clone();
        if !self.mesh.is_periodic {
            let south = GHOST_ROWS as usize;
            let north = south + self.mesh.shape.ny as usize - 1;
            for [ghost, wall, inner] in
                [[south - 1, south, south + 1], [north + 1, north, north - 1]]
            {
                for (k, i) in ndarray::indices((self.mesh.layers.len(), self.grid.x().len())) {
                    continued[[k, ghost, i]] = rule(field[[k, wall, i]], field[[k, inner, i]]);
                }
            }
        }
        continued
    }
}

fn sample<P: Position>(mesh: &Mesh, grid: &Grid, value: impl Fn(Point) -> f64) -> Staggered<P> {
    let [rows, columns] = grid.shape();
    let [south, west] = P::ON_EDGES.map(isize::from);
    let values = Array3::from_shape_fn([mesh.layers.len(), rows, columns], |index| {
        let Point { i, j, k } = Point::from_index(index);
        value(Point { i: (i - west).rem_euclid(mesh.shape.nx), j: j - south - GHOST_ROWS, k })
    });
    on_grid(grid, values)
}

fn read<P: Position>(mesh: &Mesh, grid: &Grid, block: &Block) -> Staggered<P> {
    sample(mesh, grid, |p| within(mesh, p).map_or(0.0, |p| block.get(p)))
}

fn within(mesh: &Mesh, p: Point) -> Option<Point> {
    mesh.source_row(p.j).map(|j| Point { j, ..p })
}
