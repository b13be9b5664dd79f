//! Elliptic solves from a first guess of zero.

use std::f64::consts::TAU;

use eady::elliptic::{Axis, Coefficient, Direct, Equation, Multigrid, Options, Solver};
use eady::grid::{Grid, Levels};
use ndarray::{Array, Dim, Dimension, Ix3};

use crate::harness::{Bench, Outcome, longitudes, spaced};

pub fn omega(bench: &Bench) -> Outcome {
    let (forcing, stability) = (bench.read::<Ix3>("forcing")?, bench.read::<Ix3>("stability")?);
    let (levels, rows, columns) = forcing.dim();
    let grid = Grid::lat_lon(&spaced(20.0, 77.5, rows), &longitudes(columns))?
        .with_levels(Levels::pressure(&spaced(1e5, 1e4, levels))?);
    let equation = Equation::on_levels(&grid)?
        .with_coefficient(&stability)?
        .with_coefficient_along(0, grid.coriolis().pow2())?;
    let options = Options::default().with_tolerance(1e-7);
    if bench.wants("eady") {
        time_solver(bench, "eady", &Direct::plan(&equation, options)?, &forcing)?;
    }
    if bench.wants("multigrid") {
        time_solver(bench, "multigrid", &Multigrid::plan(&equation, options)?, &forcing)?;
    }
    Ok(())
}

/// The unit square or cube.
pub fn multigrid<const N: usize>(bench: &Bench) -> Outcome
where
    Dim<[usize; N]>: Dimension,
{
    let rhs = bench.read::<Dim<[usize; N]>>("rhs")?;
    let axis = Axis::bounded(rhs.shape()[0], 1.0)?;
    let conductivity = Coefficient::of(|at: [f64; N]| {
        1.0 + 0.5 * at.map(|x| (TAU * x).sin()).iter().product::<f64>()
    });
    let equation = Equation::new([(); N].map(|()| axis.clone()))?.with_coefficient(conductivity)?;
    let solver = Multigrid::plan(&equation, Options::default().with_tolerance(1e-10))?;
    time_solver(bench, "eady", &solver, &rhs)
}

fn time_solver<D: Dimension>(
    bench: &Bench,
    label: &str,
    solver: &impl Solver<D>,
    rhs: &Array<f64, D>,
) -> Outcome {
    let (mut solution, mut scratch, mut cycles) =
        (Array::zeros(rhs.raw_dim()), solver.scratch(), 0);
    bench.time(label, || {
        solution.fill(0.0);
        cycles = solver.solve_into(rhs, &mut solution, &mut scratch)?.cycles;
        Ok(())
    })?;
    println!("{label}/cycles {cycles}");
    bench.write(label, &solution)
}
