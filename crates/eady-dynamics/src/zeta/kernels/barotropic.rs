//! The pressure on the rigid lid, computed from the streamfunction of the column's mass transport.
//!
//! The lid adds `−∇π` to the mean acceleration `e` of each column. That force has no curl, and it
//! must leave the tendency of the transport non-divergent, of the form `(Ψ_y, −Ψ_x)`. With `M` the
//! mass of a column,
//!
//! ```math
//! ∇ \cdot \left(\frac{∇Ψ}{M}\right) = −\mathbf{k} \cdot ∇ × \mathbf{e}
//! ```
//!
//! `Ψ` is constant along each wall. Its difference between the walls follows from the periodicity
//! of `π`. No mass is lost, however loose the tolerance of the solve.

use eady_elliptic::{
    Axis, Coefficient, Equation, Multigrid, MultigridScratch, Options, Side, Solver,
};
use ndarray::{Array2, s};

use crate::ModelError;
use crate::c_grid::block::{Block, EAST, NORTH, Point, dot, each, sweep};
use crate::c_grid::mesh::{Mesh, X, Y};
use crate::zeta::State;
use crate::zeta::basic::Basic;

#[derive(Debug, Clone, Copy)]
pub(in crate::zeta) enum Accuracy {
    Step,
    Diagnosis,
}

/// Mass-weighted sums over each column, on its eastern and northern faces.
#[derive(Debug, Clone)]
pub(in crate::zeta) struct Columns {
    /// The sums of the wind's tendency.
    pub tendency: [Block; 2],
    /// The sums of the wind's perturbation.
    pub transport: [Block; 2],
}

/// The solver for the lid pressure. Here a flux is a transport divided by the step across its face,
/// and a circulation is an acceleration times that step.
#[derive(Debug, Clone)]
pub(in crate::zeta) struct Barotropic {
    pub columns: Columns,

    pub cycles: usize,
    /// The circulation that gives a unit tendency of the flux, which is `step²/M`.
    resistance: [Block; 2],
    /// The divergence of the fluxes of the basic flow.
    basic_divergence: Block,
    /// The irrotational fluxes that carry a unit transport through the channel, and the work that
    /// they take.
    through: [Block; 2],
    through_work: f64,
    /// At first the circulation of `e`. After a correction, the circulation that the lid adds to
    /// it.
    circulations: [Block; 2],
    /// `Ψ` at the north-eastern corners, without the through-flow. It is zero on the walls.
    streamfunction: Block,
    source: Array2<f64>,
    /// One solver for each [`Accuracy`].
    solvers: [Multigrid<2>; 2],
    scratch: MultigridScratch,
}

/// Returns the rate at which a divergence of the transport decays, in s⁻¹. Only rounding and a
/// user's own terms create any.
pub(in crate::zeta) fn divergence_relaxation_rate(time_step: f64) -> f64 {
    0.25 / time_step
}

fn row(j: isize) -> Point {
    Point::row(j, 0)
}

impl Barotropic {
    pub fn new(mesh: &Mesh, basic: &Basic, tolerance: f64) -> Result<Self, ModelError> {
        let shape = mesh.shape.flat();
        let [_, ny, nx] = mesh.shape.dim();
        let sum = |axis: usize, p: Point, value: &dyn Fn(Point) -> f64| {
            (0..mesh.shape.nz)
                .map(|k| p.on_level(k))
                .map(|q| mesh.mass[axis].get(q) * value(q))
                .sum::<f64>()
        };
        let resistance = [X, Y].map(|axis| {
            Block::table(shape, |p| match mesh.is_open(axis, p) {
                true => mesh.step(axis, p).powi(2) / sum(axis, p, &|_| 1.0),
                false => 0.0,
            })
        });
        let basic_flux = |p: Point| sum(X, p, &|q| basic.get(X, q)) / mesh.steps[X];

        // The axes count corners, and a wall lies half a step from the nearest.
        let at = |axis: usize, j: f64, i: f64| {
            resistance[axis].get(Point {
                i: (i as isize).rem_euclid(shape.nx),
                j: j as isize,
                k: 0,
            })
        };
        let across =
            |[y, x]: [f64; 2]| mesh.width(y.round() as isize) * at(X, y.round(), x.round());
        let equation =
            Equation::new([Axis::cells(ny - 1, (ny - 1) as f64)?, Axis::periodic(nx, nx as f64)?])?
                .with_sides(0, Side::DirichletOnWall, Side::DirichletOnWall)?
                .with_coefficient_along(0, Coefficient::of(across))?
                .with_coefficient_along(1, Coefficient::of(|[y, x]| at(Y, y.floor(), x.ceil())))?;
        let [loose, strict] = [Options::default().with_tolerance(tolerance), Options::default()]
            .map(|options| Multigrid::plan(&equation, options));
        let solvers = [loose?, strict?];
        drop(equation);

        let mut source = Array2::zeros([ny - 1, nx]);
        source
            .row_mut(ny - 2)
            .iter_mut()
            .zip(resistance[X].at(row(shape.ny - 1)))
            .for_each(|(source, r)| *source = -r);
        let (inner, _) = solvers[1].solve(&source)?;
        let psi = |p: Point| match p.j {
            ..0 => 0.0,
            j if j < shape.ny - 1 => inner[mesh.column(p)],
            _ => 1.0,
        };
        let through = [
            Block::table(shape, |p| psi(p) - psi(p - NORTH)),
            Block::table(shape, |p| psi(p - EAST) - psi(p)),
        ];
        let work = |axis: usize| {
            shape
                .points()
                .map(|p| resistance[axis].get(p) * through[axis].get(p).powi(2))
                .sum::<f64>()
        };
        Ok(Self {
            columns: Columns { tendency: Block::several(shape), transport: Block::several(shape) },

            cycles: 0,
            basic_divergence: Block::table(shape, |p| basic_flux(p) - basic_flux(p - EAST)),
            through_work: work(X) + work(Y),
            through,
            resistance,
            circulations: Block::several(shape),
            streamfunction: Block::zeros(shape),
            source,
            solvers,
            scratch: MultigridScratch::default(),
        })
    }

    /// Adds `−∇π` to the tendency whose column sums are in [`columns`](Self::columns). Any
    /// divergence of the transport then decays at `rate`.
    pub fn correct(
        &mut self,
        mesh: &Mesh,
        rate: f64,
        accuracy: Accuracy,
        tendency: &mut State,
    ) -> Result<(), ModelError> {
        self.balance(mesh, rate, accuracy)?;
        let [u, v, _] = &mut tendency.blocks[..] else { unreachable!("the shape was checked") };
        sweep([u, v], mesh.shape.rows(0), &|j, slabs| {
            for (axis, slab) in slabs.iter_mut().enumerate() {
                let (per_step, circulation) = self.acceleration(mesh, axis, j);
                for k in 0..mesh.shape.nz {
                    each!(rate = slab.level(k); circulation = circulation => *rate += per_step * circulation);
                }
            }
        });
        Ok(())
    }

    /// Returns what the lid adds to the tendency of a field along a row, as a factor and the circulation that it multiplies.
    pub fn acceleration<'a>(&'a self, mesh: &'a Mesh, field: usize, j: isize) -> (f64, &'a [f64]) {
        match self.circulations.get(field) {
            Some(circulation) => (mesh.step(field, row(j)).recip(), circulation.at(row(j))),
            None => (0.0, mesh.zero_row()),
        }
    }

    /// Finds the [`acceleration`](Self::acceleration) that [`correct`](Self::correct) would add.
    pub fn balance(
        &mut self,
        mesh: &Mesh,
        rate: f64,
        accuracy: Accuracy,
    ) -> Result<(), ModelError> {
        self.find_circulations(mesh, rate);
        self.solve(accuracy)?;
        let through = [X, Y].map(|axis| self.through[axis].dot(&self.circulations[axis]));
        let transport = (through[X] + through[Y]) / self.through_work;
        let psi = &self.streamfunction;
        sweep(self.circulations.each_mut(), mesh.shape.rows(0), &|j, circulations| {
            let p = row(j);
            for (axis, [after, before]) in [(X, [p, p - NORTH]), (Y, [p - EAST, p])] {
                each!(
                    circulation = circulations[axis].level(0);
                    resistance = self.resistance[axis].at(p), after = psi.at(after), before = psi.at(before), through = self.through[axis].at(p)
                    => *circulation = resistance * (after - before + transport * through) - *circulation
                );
            }
        });
        Ok(())
    }

    /// Computes the circulations, including fluxes that remove the divergence. Any such fluxes will
    /// do, because the streamfunction takes away their curl. These carry the mean of each row
    /// northwards and the rest eastwards.
    fn find_circulations(&mut self, mesh: &Mesh, rate: f64) {
        let mut northward = 0.0;
        for j in mesh.shape.rows(0) {
            let mut divergence = self.source.row_mut(0);
            let divergence = divergence.as_slice_mut().expect("a row is contiguous");
            let [east, north] = &self.columns.transport;
            let p = row(j);
            let [per_dx, above, below] =
                [(X, p), (Y, p), (Y, p - NORTH)].map(|(axis, face)| rate / mesh.step(axis, face));
            each!(
                divergence = divergence;
                basic = self.basic_divergence.at(p), e = east.at(p), w = east.at(p - EAST), n = north.at(p), s = north.at(p - NORTH)
                => *divergence = rate * basic + per_dx * (e - w) + (above * n - below * s)
            );
            let mut eastward = 0.0;
            for value in &mut *divergence {
                eastward += *value;
                *value = eastward;
            }
            let mean = eastward / divergence.len() as f64;
            divergence
                .iter_mut()
                .zip(1..)
                .for_each(|(value, count)| *value -= mean * f64::from(count));
            northward += mean;
            for (axis, carried, even) in [(X, &*divergence, 0.0), (Y, mesh.zero_row(), northward)] {
                let mut circulation = self.circulations[axis].slab(j);
                let per_step = mesh.step(axis, p).recip();
                each!(
                    circulation = circulation.level(0); resistance = self.resistance[axis].at(p), sum = self.columns.tendency[axis].at(p), carried = carried
                    => *circulation = resistance * (per_step * sum + carried + even)
                );
                circulation.wrap();
            }
        }
    }

    fn solve(&mut self, accuracy: Accuracy) -> Result<(), ModelError> {
        let [east, north] = &self.circulations;
        let mut size = 0.0;
        for (j, mut source) in (0..).zip(self.source.rows_mut()) {
            let p = row(j);
            let source = source.as_slice_mut().expect("a row is contiguous");
            each!(
                source = source; s = east.at(p), n = east.at(p + NORTH), w = north.at(p), e = north.at(p + EAST)
                => *source = (n - s) - (e - w)
            );
            size += dot(source, source);
        }
        let mut streamfunction = self.streamfunction.view_mut();
        let mut inner = streamfunction.slice_mut(s![0, ..-1, ..]);
        // No first guess is carried over, so a restart does not depend on what came before it. If
        // the state has blown up, the stepper reports that.
        inner.fill(if size.is_finite() { 0.0 } else { f64::NAN });
        self.cycles = 0;
        if size.is_normal() {
            let solver = &self.solvers[accuracy as usize];
            self.cycles = solver.solve_into(&self.source, &mut inner, &mut self.scratch)?.cycles;
        }
        self.streamfunction.wrap_columns();
        Ok(())
    }

    /// Returns the `π` of the last correction, with a mean of zero.
    pub fn pressure(&self, mesh: &Mesh) -> Array2<f64> {
        let mut pressure = Array2::zeros(mesh.grid.shape());
        for p in mesh.shape.flat().points().skip(1) {
            let (axis, last) = if p.j == 0 { (X, p - EAST) } else { (Y, p - NORTH) };
            pressure[mesh.column(p)] =
                pressure[mesh.column(last)] - self.circulations[axis].get(last);
        }
        let sum: f64 = (0..).zip(pressure.rows()).map(|(j, row)| mesh.width(j) * row.sum()).sum();
        pressure - sum / mesh.area()
    }
}
