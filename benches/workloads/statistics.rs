//! Statistics of a record of times by points.

use eady::stats::{Band, EofAnalysis, Filter, Hilbert, Padding, Sampling};
use ndarray::{Array, Ix2};

use crate::harness::{Bench, Outcome, copying};

pub fn eofs(bench: &Bench, is_complex: bool) -> Outcome {
    // Eigenvalues err by the square of the residual, so this gives them to 1e-8.
    let (data, analysis) = (bench.read::<Ix2>("data")?, EofAnalysis::new(10).with_tolerance(1e-6));
    let hilbert = Hilbert::new(&Sampling::regular(data.nrows(), 1.0)?, Padding::Exponential(0.2))?;
    let mut eigenvalues = Array::zeros(10);
    bench.time("eady", || {
        match is_complex {
            true => eigenvalues.assign(analysis.fit_complex(&data, &hilbert)?.eigenvalues()),
            false => eigenvalues.assign(analysis.fit(&data)?.eigenvalues()),
        }
        Ok(())
    })?;
    bench.write("eigenvalues", &eigenvalues)
}

pub fn filter(bench: &Bench) -> Outcome {
    let data = bench.read::<Ix2>("data")?;
    let (sampling, mut filtered) =
        (Sampling::regular(data.nrows(), 0.5)?, Array::zeros(data.dim()));
    let filter = Filter::lanczos(Band::between(2.5, 6.0)?, 0.5, 31)?;
    bench.time("eady", || Ok(filter.apply_into(&data, &sampling, &mut filtered)?))?;
    if bench.wants("floor") {
        bench.time("floor", copying(data.len()))?;
    }
    bench.write("filtered", &filtered)
}
