//! The cells of the channel, and how much air each holds.

use eady_grid::internal::{positive, require};
use eady_grid::{Grid, Levels};
use ndarray::Array2;

use super::block::{Block, EAST, HALO, HERE, NORTH, Point, Shape, UP};
use super::settings::Settings;
use crate::ModelError;
use crate::separable::channel_steps;

/// The places of a cell are its eastern face `X`, its northern face `Y`, its upper face `Z` and its
/// centre `CELL`. The first three also number the axes.
pub(crate) const X: usize = 0;
pub(crate) const Y: usize = 1;
pub(crate) const Z: usize = 2;
pub(crate) const CELL: usize = 3;
/// For each place, the offset from the cell that owns it to the other cell that touches it.
pub(crate) const ACROSS: [Point; 4] = [EAST, NORTH, UP, HERE];

/// The distance of the outer rows' values from the walls, in units of `dy`. They lie in the middle
/// of their half cells, because only then can the Coriolis force both balance a flow along a wall
/// and do no work.
pub(crate) const WALL_OFFSET: f64 = 0.25;

/// The smallest open fraction of a cell. A smaller one is rounded to this value or to zero.
const LEAST_OPEN_FRACTION: f64 = 0.1;
/// The highest terrain that terrain-following levels allow, as a fraction of the depth.
const MAX_TERRAIN_FRACTION: f64 = 0.75;
const MAX_CELLS: f64 = 16_777_216.0;
const MAX_LAYERS: usize = 300;

#[derive(Debug, Clone)]
pub(crate) struct Mesh {
    /// The grid, whose levels are the heights of the centres.
    pub grid: Grid,
    pub shape: Shape,
    pub is_periodic: bool,
    pub f0: f64,
    pub beta: f64,
    first_coriolis: f64,
    /// The grid steps `[dx, dy]` at time zero, in m.
    first_steps: [f64; 2],
    /// The present grid steps, their inverses, and the strain that has accumulated.
    pub steps: [f64; 2],
    pub per_steps: [f64; 2],
    pub strain: f64,
    /// The distance of the outer rows' values from the walls, in units of `dy`.
    pub wall_offset: f64,
    pub layers: Vec<Layer>,
    /// The height of the ground as the cells represent it, in m, and the density there, in kg m⁻³.
    pub ground: Array2<f64>,
    pub ground_density: Array2<f64>,
    /// The Jacobian of the vertical coordinate: the thickness of a column's layers divided by their
    /// thickness over flat ground. It is 1 unless the levels follow the terrain.
    pub jacobian: Block,
    /// For each place, its mass as a fraction of the mass over flat ground, and then its mass in kg
    /// m⁻². The inverse of each is zero where the place is closed.
    pub open_fraction: [Block; 4],
    pub inverse_open_fraction: [Block; 4],
    pub mass: [Block; 4],
    pub inverse_mass: [Block; 4],
    /// The open fraction at the north-eastern corner. It is zero unless all four cells there are
    /// open.
    pub corner_open_fraction: Block,
    pub corner_mass: Block,
    /// By row and level, including the halo, whether that row and its two neighbours have only
    /// whole cells.
    whole_rows: Vec<bool>,
}

/// Returns the open fraction, or the constant 1 in a row that is known to have only whole cells.
#[inline(always)]
pub(crate) fn open_or_one<const WHOLE: bool>(fraction: f64) -> f64 {
    if WHOLE { 1.0 } else { fraction }
}

/// A layer over flat ground.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Layer {
    pub centre: f64,
    pub thickness: f64,
    pub mass: f64,
    /// The static stability `N²`, in s⁻².
    pub stability: f64,
    /// The distance, the mass and `N²` between this centre and the next one up. The highest layer
    /// repeats its own values.
    pub gap: f64,
    pub face_mass: f64,
    pub face_stability: f64,
}

impl Layer {
    pub fn top(&self) -> f64 {
        self.centre + 0.5 * self.thickness
    }
}

impl Mesh {
    pub fn new(settings: &Settings<'_>) -> Result<Self, ModelError> {
        let grid = settings.grid.clone().without_levels();
        let x = grid.x();
        let y = grid.y();
        let is_periodic = y.is_periodic();
        let Some(([f0, beta], [dx, dy])) = grid.beta_plane().zip(channel_steps(&grid)) else {
            return Err(ModelError::Setting(
                "the channel model needs a Grid::channel or Grid::periodic with 4 or more columns, and 3 or more rows between walls".to_owned(),
            ));
        };
        let count = settings.thicknesses.len();
        require(
            (1..=MAX_LAYERS).contains(&count),
            "the number of layers",
            "from 1 to 300",
            count as f64,
        )?;
        let cells = x.len() as f64 * y.len() as f64 * count as f64;
        require(cells <= MAX_CELLS, "the number of cells", "at most 16777216", cells)?;
        let shape = Shape { nx: x.len() as isize, ny: y.len() as isize, nz: count as isize };

        let layers = layers(settings)?;
        let ground = ground(settings, &grid, &layers)?;
        let ground_density = ground.mapv(&*settings.density);
        ground_density
            .iter()
            .try_for_each(|&density| positive("the density", density).map(drop))?;

        let depth = layers[count - 1].top();
        let column = |p: Point| [p.j.rem_euclid(shape.ny) as usize, (p.i % shape.nx) as usize];
        let jacobian = Block::table(shape.flat(), |p| {
            if settings.follows_terrain { 1.0 - ground[column(p)] / depth } else { 1.0 }
        });
        let cell = |p: Point| {
            if p.k >= shape.nz || !(is_periodic || shape.rows(0).contains(&p.j)) {
                return 0.0;
            }
            let height = ground[column(p)];
            let layer = &layers[p.k as usize];
            if settings.follows_terrain {
                let jacobian = 1.0 - height / depth;
                let density = (settings.density)(height + jacobian * layer.centre);
                return jacobian * (density / (settings.density)(layer.centre));
            }
            let fraction = ((layer.top() - height) / layer.thickness).min(1.0);
            if fraction > 0.5 * LEAST_OPEN_FRACTION { fraction } else { 0.0 }
        };
        // The mean is second-order accurate. The limit keeps the flux through a thin cell in
        // proportion to its mass.
        let between = |fractions: &[f64]| {
            let mean = fractions.iter().sum::<f64>() / fractions.len() as f64;
            fractions.iter().fold(mean, |least, fraction| least.min(2.0 * fraction))
        };
        let open_fraction = [X, Y, Z, CELL].map(|place| {
            Block::table(shape, |p| match place {
                Z => f64::from(cell(p) > 0.0 && p.k + 1 < shape.nz),
                CELL => cell(p),
                _ => between(&[cell(p), cell(p + ACROSS[place])]),
            })
        });
        if settings.follows_terrain {
            shape.points().try_for_each(|p| positive("the density", cell(p)).map(drop))?;
        }
        let corner_open_fraction = Block::table(shape, |p| {
            between(&[HERE, EAST, NORTH, EAST + NORTH].map(|step| cell(p + step)))
        });
        let corner_mass =
            Block::table(shape, |p| layers[p.k as usize].mass * corner_open_fraction.get(p));
        let mass = [X, Y, Z, CELL].map(|place| {
            Block::table(shape, |p| {
                let is_half = place != Y && !is_periodic && (p.j == 0 || p.j == shape.ny - 1);
                let layer = &layers[p.k as usize];
                let whole = if place == Z { layer.face_mass } else { layer.mass };
                open_fraction[place].get(p) * whole * if is_half { 0.5 } else { 1.0 }
            })
        });
        let invert = |block: &Block| {
            Block::table(shape, |p| if block.get(p) > 0.0 { block.get(p).recip() } else { 0.0 })
        };
        let is_whole = |p: Point| {
            let rows = [p - NORTH, p, p + NORTH];
            let has_ones = |row: Point, place: usize| {
                open_fraction[place].at(row).iter().all(|fraction| *fraction == 1.0)
            };
            shape.rows(1).contains(&p.j)
                && rows.into_iter().all(|row| has_ones(row, CELL) && has_ones(row, Y))
        };
        let rows = shape.rows(HALO).flat_map(|j| (0..shape.nz).map(move |k| Point::row(j, k)));
        let whole_rows = rows.map(is_whole).collect();
        let centres: Vec<f64> = layers.iter().map(|layer| layer.centre).collect();
        Ok(Self {
            first_coriolis: grid.coriolis()[[0, 0]],
            grid: grid.with_levels(Levels::height(&centres)?),
            shape,
            is_periodic,
            f0,
            beta,
            first_steps: [dx, dy],
            steps: [dx, dy],
            per_steps: [dx, dy].map(f64::recip),
            strain: 0.0,
            wall_offset: 0.0,
            layers,
            ground,
            ground_density,
            jacobian,
            inverse_open_fraction: open_fraction.each_ref().map(invert),
            open_fraction,
            inverse_mass: mass.each_ref().map(invert),
            mass,
            corner_open_fraction,
            corner_mass,
            whole_rows,
        })
    }

    /// Returns the grid steps after a `strain`, which is the strain rate times the time.
    pub fn steps_after(&self, strain: f64) -> [f64; 2] {
        [self.first_steps[X] * (-strain).exp(), self.first_steps[Y] * strain.exp()]
    }

    pub fn set_strain(&mut self, strain: f64) {
        (self.steps, self.strain) = (self.steps_after(strain), strain);
        self.per_steps = self.steps.map(f64::recip);
    }

    #[inline]
    pub fn layer(&self, k: isize) -> &Layer {
        &self.layers[k.max(0) as usize]
    }

    pub fn depth(&self) -> f64 {
        self.layer(self.shape.nz - 1).top()
    }

    /// Returns the mass at a wind point or a centre over flat ground, in kg m⁻².
    #[inline]
    pub fn whole_mass(&self, place: usize, p: Point) -> f64 {
        self.layer(p.k).mass * if place == Y { self.row_gap(p.j) } else { self.width(p.j) }
    }

    /// Returns the mass flux that a unit wind drives through a whole eastern or northern face, per
    /// area of a cell.
    #[inline]
    pub fn conductance(&self, axis: usize, p: Point) -> f64 {
        self.layer(p.k).mass * self.per_steps[axis] * if axis == X { self.width(p.j) } else { 1.0 }
    }

    #[inline]
    pub fn is_whole(&self, p: Point) -> bool {
        self.whole_rows[((p.j + HALO) * self.shape.nz + p.k) as usize]
    }

    /// Returns a function that finds a [wide](Block::wide) row of a table. Whole cells never read
    /// the row, so they get an arbitrary one.
    #[inline(always)]
    pub fn tables<'a, const WHOLE: bool>(&'a self) -> impl Fn(&'a Block, Point) -> &'a [f64] {
        let any = self.jacobian.wide(HERE);
        move |table, p| if WHOLE { any } else { table.wide(p) }
    }

    #[inline]
    pub fn zero_row(&self) -> &[f64] {
        self.jacobian.at(HERE - UP)
    }

    /// Returns the height of the level that would lie at `flat_height` over flat ground.
    pub fn lifted(&self, place: usize, p: Point, flat_height: f64) -> f64 {
        let jacobian = |q: Point| {
            let [j, i] = self.column(q);
            self.jacobian.get(Point::from_index((0, j, i)))
        };
        let mean = 0.5 * (jacobian(p) + jacobian(p + ACROSS[place]));
        flat_height + (1.0 - mean) * (self.depth() - flat_height)
    }

    /// Returns the distance between the values on the two sides of a face, in m.
    #[inline]
    pub fn step(&self, axis: usize, face: Point) -> f64 {
        match axis {
            X => self.steps[X],
            Y => self.steps[Y] * self.row_gap(face.j),
            _ => self.layer(face.k).gap,
        }
    }

    /// Returns the distance from row `j` to the next, in units of `dy`.
    #[inline]
    pub fn row_gap(&self, j: isize) -> f64 {
        if self.is_wall(j) || self.is_wall(j + 1) { 1.0 - self.wall_offset } else { 1.0 }
    }

    pub fn with_values_off_walls(&self, wall_offset: f64) -> Self {
        let mut mesh = Self { wall_offset, ..self.clone() };
        let gaps: Vec<f64> =
            self.shape.rows(HALO).map(|j| mesh.row_gap(j) / self.row_gap(j)).collect();
        let gap = |p: Point| gaps[(p.j + HALO) as usize];
        mesh.mass[Y] = Block::table(self.shape, |p| self.mass[Y].get(p) * gap(p));
        mesh.inverse_mass[Y] = Block::table(self.shape, |p| self.inverse_mass[Y].get(p) / gap(p));
        mesh
    }

    /// Interpolates a value of an outer row inwards, by `distance` times the distance to the next
    /// row.
    pub fn off_wall(&self, value: impl Fn(Point) -> f64, p: Point, distance: f64) -> f64 {
        let inner = p + NORTH * if p.j == 0 { 1 } else { -1 };
        let step = if self.is_wall(p.j) && self.is_open(CELL, inner) {
            value(inner) - value(p)
        } else {
            0.0
        };
        value(p) + distance * step
    }

    /// Returns a value at a centre. In an outer row the value is extrapolated onto the wall.
    pub fn on_grid(&self, value: impl Fn(Point) -> f64, p: Point) -> f64 {
        self.off_wall(value, p, self.wall_offset / (self.wall_offset - 1.0))
    }

    /// Returns the Coriolis parameter at row `j`, or halfway to the next row if `is_between` is
    /// true.
    #[inline]
    pub fn coriolis(&self, j: isize, is_between: bool) -> f64 {
        self.first_coriolis
            + self.beta * (j as f64 + 0.5 * f64::from(is_between)) * self.first_steps[Y]
    }

    pub fn has_one_hemisphere(&self) -> bool {
        [0, self.shape.ny - 1].iter().all(|&j| self.coriolis(j, false) * self.f0 > 0.0)
    }

    pub fn require_one_hemisphere(&self) -> Result<(), ModelError> {
        let why = "a balanced state needs an f of one sign, other than 0, across the channel";
        self.has_one_hemisphere().then_some(()).ok_or_else(|| ModelError::Setting(why.to_owned()))
    }

    #[inline]
    pub fn is_wall(&self, j: isize) -> bool {
        !self.is_periodic && (j == 0 || j == self.shape.ny - 1)
    }

    /// Returns the width of a row in units of `dy`. A wall passes through the centres of the outer
    /// cells, which halves them.
    #[inline]
    pub fn width(&self, j: isize) -> f64 {
        if self.is_wall(j) { 0.5 } else { 1.0 }
    }

    /// Returns the row of a state that lies at `j`, or `None` beyond a wall.
    #[inline]
    pub fn source_row(&self, j: isize) -> Option<isize> {
        (self.is_periodic || self.shape.rows(0).contains(&j)).then(|| j.rem_euclid(self.shape.ny))
    }

    pub fn fill_halo(&self, block: &mut Block) {
        if self.is_periodic {
            block.wrap_rows();
        }
    }

    #[inline]
    pub fn is_open(&self, place: usize, p: Point) -> bool {
        (0..self.shape.nz).contains(&p.k) && self.open_fraction[place].get(p) > 0.0
    }

    pub fn is_in_ground(&self, p: Point) -> bool {
        self.source_row(p.j).is_some() && !self.is_open(CELL, p)
    }

    /// Tells whether the ground is at height zero everywhere.
    pub fn is_flat(&self) -> bool {
        self.ground.iter().all(|&height| height == 0.0)
    }

    /// Returns the index of the column of `p` in a horizontal array.
    #[inline]
    pub fn column(&self, p: Point) -> [usize; 2] {
        // Most points need no division.
        let wrapped = |index: isize, len| {
            if (0..len).contains(&index) { index } else { index.rem_euclid(len) }
        };
        [wrapped(p.j, self.shape.ny) as usize, wrapped(p.i, self.shape.nx) as usize]
    }

    /// Returns the lowest open cell in the column of `p`.
    pub fn lowest(&self, p: Point) -> Point {
        p.on_level((0..self.shape.nz).find(|&k| self.is_open(CELL, p.on_level(k))).unwrap_or(0))
    }

    /// Returns the position `[x, y, z]` of a place at time zero, in m.
    pub fn position(&self, place: usize, p: Point) -> [f64; 3] {
        let [j, i] = self.column(p);
        let layer = self.layer(p.k);
        let shift = |axis: usize| if place == axis { 0.5 * self.first_steps[axis] } else { 0.0 };
        [
            self.grid.x().points()[i] + shift(X),
            self.grid.y().points()[j] + shift(Y),
            self.lifted(place, p, if place == Z { layer.top() } else { layer.centre }),
        ]
    }

    /// Returns the area of the channel, in units of a whole cell's area.
    pub fn area(&self) -> f64 {
        (self.shape.nx * (self.shape.ny - isize::from(!self.is_periodic))) as f64
    }
}

fn layers(settings: &Settings<'_>) -> Result<Vec<Layer>, ModelError> {
    let mut layers = Vec::<Layer>::new();
    let mut bottom = 0.0;
    for &thickness in &settings.thicknesses {
        let centre = bottom + 0.5 * positive("the thickness of a layer", thickness)?;
        let mass = positive("the density", (settings.density)(centre))? * thickness;
        let stability =
            positive("the buoyancy frequency", (settings.buoyancy_frequency)(centre))?.powi(2);
        positive("the square of the buoyancy frequency", stability)?;
        if let Some(below) = layers.last_mut() {
            below.gap = centre - below.centre;
            below.face_mass = 0.5 * (below.mass + mass);
            below.face_stability =
                (below.mass + mass) / (below.mass / below.stability + mass / stability);
        }
        layers.push(Layer {
            centre,
            thickness,
            mass,
            stability,
            gap: thickness,
            face_mass: mass,
            face_stability: stability,
        });
        bottom += thickness;
    }
    Ok(layers)
}

/// Checks the terrain and returns its height, adjusted where it would leave only a sliver of a
/// cell.
fn ground(
    settings: &Settings<'_>,
    grid: &Grid,
    layers: &[Layer],
) -> Result<Array2<f64>, ModelError> {
    let Some((own_grid, terrain)) = &settings.terrain else {
        return Ok(Array2::zeros(grid.shape()));
    };
    grid.check_same_horizontally(own_grid)?;
    let lid = layers[layers.len() - 1].top();
    let second = &layers[layers.len().saturating_sub(2)];
    let limit = match settings.follows_terrain {
        true => MAX_TERRAIN_FRACTION * lid,
        false => second.top() - LEAST_OPEN_FRACTION * second.thickness,
    };
    let mut ground = grid.field(terrain.clone())?.into_values();
    for ((j, i), height) in ground.indexed_iter_mut() {
        if !(0.0..=limit).contains(height) {
            return Err(ModelError::Setting(format!(
                "the terrain is {height} m high at row {j}, column {i}; under a lid at {lid} m and with these layers it must be from 0 to {limit:.0} m"
            )));
        }
        let layer = layers.iter().find(|layer| layer.top() > *height).unwrap_or(second);
        let fraction = (layer.top() - *height) / layer.thickness;
        if fraction < LEAST_OPEN_FRACTION && !settings.follows_terrain {
            *height = layer.top()
                - (fraction / LEAST_OPEN_FRACTION).round() * LEAST_OPEN_FRACTION * layer.thickness;
        }
    }
    Ok(ground)
}
