//! Whole analyses of arrays in memory, which are the work of the Python calls.

use eady::cf::{Dataset, Header, Memory};
use eady::workflow::Analysis;
use ndarray::Ix3;

use crate::harness::{Bench, Outcome, longitudes, spaced};

/// Daily fields on the globe.
fn dataset(bench: &Bench, names: &[&str]) -> Outcome<Dataset> {
    let arrays = names.iter().map(|name| bench.read::<Ix3>(name)).collect::<Outcome<Vec<_>>>()?;
    let (times, rows, columns) = arrays[0].dim();
    let mut memory = Memory::new("the inputs")
        .with_axis("time", &spaced(0.0, times as f64 - 1.0, times), "days since 2001-01-01")?
        .with_axis("lat", &spaced(90.0, -90.0, rows), "degrees_north")?
        .with_axis("lon", &longitudes(columns), "degrees_east")?;
    for (name, values) in names.iter().zip(arrays) {
        let header = Header::new(name, &[("time", times), ("lat", rows), ("lon", columns)]);
        memory = memory.with_variable(header.with("units", "m/s"), values.into_dyn())?;
    }
    Ok(Dataset::new([memory])?)
}

pub fn analysis(bench: &Bench, name: &str) -> Outcome {
    let (analysis, inputs): (_, &[&str]) = match name {
        "eof" => (Analysis::eof().with("var", "u")?.with("modes", 10)?, &["u"]),
        diagnostics => (Analysis::diagnose(diagnostics)?, &["u", "v"]),
    };
    let dataset = dataset(bench, inputs)?;
    bench.time("eady", || Ok(analysis.compute(&dataset).map(drop)?))
}
