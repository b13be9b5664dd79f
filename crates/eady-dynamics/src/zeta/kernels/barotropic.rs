//! The rigid lid, by way of the streamfunction of the column's transport.
//!
//! The lid adds `−∇π` to the mean acceleration `e` of each column. That has no curl, and must leave a transport with no
//! divergence, `(Ψ_y, −Ψ_x)`. With `M` the mass of a column, `∇·(∇Ψ/M) = −k·∇×e`, and `Ψ` is even along each wall. Its
//! step from wall to wall follows from `π` being periodic. However loosely `Ψ` is solved for, no mass is lost.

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
    pub tendency: [Block; 2],
    /// Of the departure of the wind.
    pub transport: [Block; 2],
}

/// A flux is a transport over the step across its face. A circulation is an acceleration times that step.
#[derive(Debug, Clone)]
pub(in crate::zeta) struct Barotropic {
    pub columns: Columns,

    pub cycles: usize,
    /// The circulation that gives a unit tendency of flux, `step²/M`.
    resistance: [Block; 2],
    /// The divergence of the fluxes of the basic flow.
    basic_divergence: Block,
    /// The fluxes with no circulation that carry a unit through the channel, and the work that they take.
    through: [Block; 2],
    through_work: f64,
    /// First the circulation `e`, and in the end what the lid adds to it.
    circulations: [Block; 2],
    /// At the north-eastern corners. It is zero on the walls.
    streamfunction: Block,
    source: Array2<f64>,
    /// By accuracy.
    solvers: [Multigrid<2>; 2],
    scratch: MultigridScratch,
}

/// The rate at which a divergence of the transport fades, in s⁻¹. Only rounding and a user's own terms leave any.
pub(in crate::zeta) fn divergence_relaxation_rate(time_step: f64) -> f64 {
    0.25 / time_step
}

fn row(j: isize) -> Point {
    Point::row(j, 0)
}

impl Barotropic {
    pub fn new(mesh: &Mesh, basic: &Basic, tolerance: f64) -> Result<Self, ModelError> {
        let (shape, [_, ny, nx]) = (mesh.shape.flat(), mesh.shape.dim());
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

    /// Adds `−∇π` to the tendency whose sums are the [`columns`](Self::columns), such that any divergence of the
    /// transport fades at `rate`.
    pub fn correct(
        &mut self,
        mesh: &Mesh,
        rate: f64,
        accuracy: Accuracy,
        tendency: &mut State,
    ) -> Result<(), ModelError> {
        self.find_circulations(mesh, rate);
        self.solve(accuracy)?;
        let through = [X, Y].map(|axis| self.through[axis].dot(&self.circulations[axis]));
        let (transport, psi) =
            ((through[X] + through[Y]) / self.through_work, &self.streamfunction);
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
        let [u, v, _] = &mut tendency.blocks[..] else { unreachable!("the shape was checked") };
        sweep([u, v], mesh.shape.rows(0), &|j, slabs| {
            for (axis, slab) in slabs.iter_mut().enumerate() {
                let per_step = mesh.step(axis, row(j)).recip();
                for k in 0..mesh.shape.nz {
                    each!(rate = slab.level(k); circulation = self.circulations[axis].at(row(j)) => *rate += per_step * circulation);
                }
            }
        });
        Ok(())
    }

    /// Any fluxes that carry off the divergence will do, since the streamfunction takes away their curl. These take the
    /// mean of each row northwards and the rest eastwards.
    fn find_circulations(&mut self, mesh: &Mesh, rate: f64) {
        let mut northward = 0.0;
        for j in mesh.shape.rows(0) {
            let mut divergence = self.source.row_mut(0);
            let divergence = divergence.as_slice_mut().expect("a row is contiguous");
            let ([east, north], p) = (&self.columns.transport, row(j));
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
                let (mut circulation, per_step) =
                    (self.circulations[axis].slab(j), mesh.step(axis, p).recip());
                each!(
                    circulation = circulation.level(0); resistance = self.resistance[axis].at(p), sum = self.columns.tendency[axis].at(p), carried = carried
                    => *circulation = resistance * (per_step * sum + carried + even)
                );
                circulation.wrap();
            }
        }
    }

    fn solve(&mut self, accuracy: Accuracy) -> Result<(), ModelError> {
        let ([east, north], mut size) = (&self.circulations, 0.0);
        for (j, mut source) in (0..).zip(self.source.rows_mut()) {
            let (p, source) = (row(j), source.as_slice_mut().expect("a row is contiguous"));
            each!(
                source = source; s = east.at(p), n = east.at(p + NORTH), w = north.at(p), e = north.at(p + EAST)
                => *source = (n - s) - (e - w)
            );
            size += dot(source, source);
        }
        let mut streamfunction = self.streamfunction.view_mut();
        let mut inner = streamfunction.slice_mut(s![0, ..-1, ..]);
        // No first guess is carried over, so a restart does not depend on what came before it. A state that has blown
        // up is for the stepper to report.
        inner.fill(if size.is_finite() { 0.0 } else { f64::NAN });
        self.cycles = 0;
        if size.is_normal() {
            let solver = &self.solvers[accuracy as usize];
            self.cycles = solver.solve_into(&self.source, &mut inner, &mut self.scratch)?.cycles;
        }
        self.streamfunction.wrap_columns();
        Ok(())
    }

    /// `π` of the last correction, with a mean of zero.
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
