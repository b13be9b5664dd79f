//! eady's side of the benchmarks. `benches/run` makes the inputs, calls this with a workload and a folder, and compares the
//! answers and the times with a peer's. Each line printed is a label and a number.

mod analyses;
mod diagnostics;
mod elliptic;
mod harness;
mod models;
mod statistics;

use harness::{Bench, Outcome};

fn main() -> Outcome {
    let mut arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let Some((workload, folder)) = arguments.next().zip(arguments.next()) else {
        println!("Run benches/run, which makes the inputs and times the peers.");
        return Ok(());
    };
    let bench = &Bench { folder: folder.into(), alone: arguments.next() };
    match workload.as_str() {
        "kinematics" => diagnostics::kinematics(bench),
        "isentropic" => diagnostics::isentropic(bench),
        "jets" => diagnostics::jets(bench),
        "omega" => elliptic::omega(bench),
        "multigrid-2" => elliptic::multigrid::<2>(bench),
        "multigrid-3" => elliptic::multigrid::<3>(bench),
        "eof" => statistics::eofs(bench, false),
        "complex-eof" => statistics::eofs(bench, true),
        "filter" => statistics::filter(bench),
        "two-layer" => models::two_layer(bench),
        "transform" => models::transform(bench),
        "storm-track" => models::storm_track(bench),
        "baroclinic-wave" => models::baroclinic_wave(bench),
        "channel" => models::channel(bench),
        other => match other.strip_prefix("analysis:") {
            Some(name) => analyses::analysis(bench, name),
            None => Err(format!("there is no workload {other}").into()),
        },
    }?;
    if bench.alone.is_some() {
        println!("bytes {}", harness::peak_bytes()?);
    }
    Ok(())
}
