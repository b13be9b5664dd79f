//! Quantities derived from fields.

use eady::diagnostics::{Columns, JetDetector, kinematics_into};
use eady::grid::{FiniteDifference, Grid, Levels, OwnedField};
use ndarray::{Array2, Ix1, Ix2, Ix3};

use crate::harness::{Bench, Outcome, copying, longitudes, spaced};

fn globe(rows: usize, columns: usize) -> Outcome<Grid> {
    Ok(Grid::lat_lon(&spaced(90.0, -90.0, rows), &longitudes(columns))?)
}

fn wind(bench: &Bench) -> Outcome<(FiniteDifference, [OwnedField<f64, Ix2>; 2])> {
    let (u, v) = (bench.read::<Ix2>("u")?, bench.read("v")?);
    let grid = globe(u.nrows(), u.ncols())?;
    Ok((FiniteDifference::second_order(&grid)?, [grid.field(u)?, grid.field(v)?]))
}

pub fn kinematics(bench: &Bench) -> Outcome {
    let (calculus, [u, v]) = wind(bench)?;
    let mut results = [(); 3].map(|()| Array2::zeros(u.values().dim()));
    bench.time("eady", || {
        Ok(kinematics_into(&calculus, &u, &v, results.each_mut().map(|result| &mut **result))?)
    })?;
    if bench.wants("floor") {
        bench.time("floor", copying(u.values().len() * 5 / 2))?;
    }
    let names = ["vorticity", "divergence", "total_deformation"];
    names.iter().zip(&results).try_for_each(|(name, result)| bench.write(name, result))
}

/// The pressure of some isentropes, and the wind on them.
pub fn isentropic(bench: &Bench) -> Outcome {
    let (temperature, thetas) = (bench.read::<Ix3>("temperature")?, bench.read::<Ix1>("thetas")?);
    let (_, rows, columns) = temperature.dim();
    let levels = Levels::pressure(&bench.read::<Ix1>("levels")?.to_vec())?;
    let grid = globe(rows, columns)?.with_levels(levels);
    let (temperature, u) = (grid.field(temperature)?, grid.field(bench.read::<Ix3>("u")?)?);
    let mut results = None;
    bench.time("eady", || {
        let surfaces = Columns::new().isentropic(&temperature, &thetas.to_vec())?;
        results = Some([surfaces.pressure()?, surfaces.interpolate(&u)?]);
        Ok(())
    })?;
    let mut named = ["pressure", "wind"].iter().zip(results.into_iter().flatten());
    named.try_for_each(|(name, field)| bench.write(name, &field.values()))
}

pub fn jets(bench: &Bench) -> Outcome {
    let ((calculus, [u, v]), mut length) = (wind(bench)?, 0.0);
    bench.time("eady", || {
        length = JetDetector::new().axes(&calculus, &u, &v)?.iter().map(|axis| axis.length).sum();
        Ok(())
    })?;
    bench.write("length", &ndarray::arr0(length))
}
