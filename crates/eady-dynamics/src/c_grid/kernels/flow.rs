//! The total fields, the pressure and the vertical mass flux that follow from a state of the
//! primitive equations.

use crate::c_grid::block::{Block, HALO, NORTH, Point, Shape, Slab, each, if_open, sweep};
use crate::c_grid::mesh::{ACROSS, CELL, Mesh, X, Y, open_or_one};
use crate::c_grid::process::HEAT;
use crate::c_grid::profile::Profile;
use crate::c_grid::state::{State, Variable};

/// The places of `u`, `v` and `b` in a cell.
pub(crate) const PLACES: [usize; 3] = [X, Y, CELL];

/// The fields `u`, `v` and `b` of the basic flow.
#[derive(Clone, Copy)]
pub(crate) struct Background<'a> {
    pub flat: &'a [Profile; 3],
    /// The change in each field where terrain lifts the levels.
    pub lift: Option<&'a [Block; 3]>,
}

#[derive(Debug, Clone)]
pub(crate) struct Flow {
    /// The fields `u`, `v` and `b`, including the basic flow.
    pub fields: [Block; 3],
    /// The mass that crosses the top of each cell, per area of a cell, in kg m⁻² s⁻¹.
    pub vertical_flux: Block,
    /// The geopotential perturbation, in m² s⁻², without the pressure that the lid adds.
    pub geopotential: Block,
}

impl Flow {
    pub fn new(shape: Shape) -> Self {
        Self::of(|| Block::zeros(shape))
    }

    fn of(block: impl Fn() -> Block) -> Self {
        Self {
            fields: std::array::from_fn(|_| block()),
            vertical_flux: block(),
            geopotential: block(),
        }
    }

    fn blocks(&mut self) -> [&mut Block; 5] {
        let [u, v, b] = &mut self.fields;
        [u, v, b, &mut self.vertical_flux, &mut self.geopotential]
    }

    /// Computes the total fields, the pressure from hydrostatic balance, and the vertical mass flux
    /// from continuity.
    pub fn set_state(&mut self, mesh: &Mesh, basic: Background<'_>, state: &State) {
        sweep(self.blocks(), mesh.shape.rows(HALO), &|j, slabs| {
            write_row(mesh, basic, state, j, slabs)
        });
    }

    /// Returns the mass flux through an eastern or northern face, in the units of
    /// [`vertical_flux`](Self::vertical_flux).
    pub fn flux(&self, mesh: &Mesh, axis: usize, p: Point) -> f64 {
        mesh.conductance(axis, p) * mesh.open_fraction[axis].get(p) * self.fields[axis].get(p)
    }

    /// Returns the mass fluxes through all eastern, northern and upper faces.
    pub fn fluxes(&self, mesh: &Mesh) -> [Block; 3] {
        let [mut east, mut north] = Block::several(mesh.shape);
        sweep([&mut east, &mut north], mesh.shape.rows(1), &|j, slabs| {
            for (k, axis) in (0..mesh.shape.nz).flat_map(|k| [(k, X), (k, Y)]) {
                let row = slabs[axis].level(k).iter_mut().zip(0..);
                row.for_each(|(flux, i)| *flux = self.flux(mesh, axis, Point { i, j, k }));
            }
        });
        [east, north, self.vertical_flux.clone()]
    }

    /// Returns `[u, v]` at the centre of a cell.
    pub fn wind(&self, mesh: &Mesh, p: Point) -> [f64; 2] {
        let mean = |axis: usize| {
            0.5 * (self.fields[axis].get(p) + self.fields[axis].get(p - ACROSS[axis]))
        };
        [mean(X), if mesh.is_wall(p.j) { 0.0 } else { mean(Y) }]
    }
}

/// The flow on three rows at a time, which is small enough to stay in the cache. Each thread has
/// one window.
#[derive(Debug, Clone)]
pub(crate) struct Window {
    flow: Flow,
    centre: Option<isize>,
    /// Scratch space of one row each.
    pub spare: [Block; 3],
}

impl Window {
    /// Resets and returns one window for each thread that will work on a new state.
    pub fn prepare<'a>(windows: &'a mut Vec<Self>, state: &State) -> &'a mut [Self] {
        let shape = state.blocks[0].shape;
        let count = state.blocks[0].task_count();
        windows.resize_with(count.max(windows.len()), || Self {
            flow: Flow::of(|| Block::ring(shape)),
            centre: None,
            spare: Block::several(Shape { ny: 1, ..shape.flat() }),
        });
        windows.iter_mut().for_each(|window| window.centre = None);
        &mut windows[..count]
    }

    /// Centres the window on row `j`. Unless the window was just reset, `j` must follow the
    /// previous centre.
    pub fn move_to(&mut self, j: isize, mesh: &Mesh, basic: Background<'_>, state: &State) {
        let first = if self.centre.replace(j).is_some() { j + 1 } else { j - 1 };
        for row in first..=j + 1 {
            let mut slabs = self.flow.blocks().map(|block| block.slab(row));
            if mesh.source_row(row).is_none() {
                slabs.iter_mut().for_each(Slab::clear);
            }
            write_row(mesh, basic, state, row, &mut slabs);
            slabs.iter_mut().for_each(Slab::wrap);
        }
    }

    pub fn flow(&self) -> &Flow {
        &self.flow
    }
}

fn write_row(
    mesh: &Mesh,
    basic: Background<'_>,
    state: &State,
    j: isize,
    slabs: &mut [Slab<'_>; 5],
) {
    let Some(source) = mesh.source_row(j) else { return };
    for p in (0..mesh.shape.nz).map(|k| Point::row(j, k)) {
        let write = if mesh.is_whole(p) { write_level::<true> } else { write_level::<false> };
        write(mesh, basic, state, [p, Point::row(source, p.k)], slabs);
    }

    let [.., phi] = slabs;
    let buoyancy = |k: isize| state.blocks[HEAT].at(Point::row(source, k));
    let top = mesh.shape.nz - 1;
    let jacobian = mesh.jacobian.at(Point::row(j, 0));
    let half = 0.5 * mesh.layer(top).thickness;
    each!(phi = phi.level(top); jacobian = jacobian, b = buoyancy(top) => *phi = -half * jacobian * b);
    if let Some(surface) = state.block(Variable::SurfaceGeopotential) {
        each!(phi = phi.level(top); surface = surface.at(Point::row(source, 0)) => *phi += surface);
        for k in 0..=top {
            let thickness = mesh.layer(k).thickness;
            let fraction = mesh.open_fraction[CELL].at(Point::row(j, k));
            each!(phi = phi.level(top); fraction = fraction, b = buoyancy(k) => *phi += thickness * fraction * b);
        }
    }
    for k in (0..top).rev() {
        let half = 0.5 * mesh.layer(k).gap;
        let (own, above) = phi.pair(k, k + 1);
        each!(
            phi = own; above = above, jacobian = jacobian, b = buoyancy(k), c = buoyancy(k + 1)
            => *phi = above - half * jacobian * (b + c)
        );
    }
}

/// Writes row `p` of the flow from row `source` of the state.
fn write_level<const WHOLE: bool>(
    mesh: &Mesh,
    basic: Background<'_>,
    state: &State,
    [p, source]: [Point; 2],
    [u, v, b, up, _]: &mut [Slab<'_>; 5],
) {
    let flat_u = basic.flat[X].get(p);
    let flat_b = basic.flat[HEAT].get(p);
    let fraction = open_or_one::<WHOLE>;
    let lift = |field: usize| basic.lift.map_or(mesh.zero_row(), |lift| lift[field].at(p));
    let lifted = |flat: f64, lift: f64| if WHOLE { flat } else { flat + lift };
    each!(
        u = u.level(p.k), v = v.level(p.k), b = b.level(p.k);
        own_u = state.blocks[X].at(source), own_v = state.blocks[Y].at(source), own_b = state.blocks[HEAT].at(source),
        x = mesh.open_fraction[X].at(p), y = mesh.open_fraction[Y].at(p), lift_u = lift(X), lift_b = lift(HEAT)
        => (*u, *v, *b) = (if_open(fraction(x), lifted(flat_u, lift_u) + own_u), if_open(fraction(y), own_v), lifted(flat_b, lift_b) + own_b)
    );
    if !(0..=mesh.shape.ny).contains(&p.j) {
        return;
    }
    let south = Point::row(if p.j > 0 { p.j - 1 } else { mesh.shape.ny - 1 }, p.k);
    let u = u.wrapped(p.k);
    let along = mesh.conductance(X, p);
    let across = mesh.conductance(Y, p);
    let (own, below) = if p.k > 0 { up.pair(p.k, p.k - 1) } else { (up.level(0), mesh.zero_row()) };
    each!(
        up = own;
        below = below, east = u[1..], west = u, north = v.level(p.k), south = state.blocks[Y].at(south),
        y = mesh.open_fraction[Y].at(p), y_south = mesh.open_fraction[Y].at(p - NORTH);
        x = mesh.open_fraction[X].wide(p)
        => *up = below - along * (fraction(x.c) * east - fraction(x.w) * west)
            - across * (fraction(y) * north - if_open(fraction(y_south), fraction(y_south) * south))
    );
}
