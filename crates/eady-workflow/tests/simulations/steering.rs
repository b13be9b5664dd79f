//! Changing the flow of a run, forcing it and branching from it.

use eady_workflow::ndarray::{Array3, ArrayD, arr0};
use eady_workflow::simulation::{Simulation, Storage};

use crate::{SMALL, refusal, settings, start};

fn field(simulation: &mut Simulation, name: &str) -> ArrayD<f64> {
    simulation.fields().unwrap().into_iter().find(|field| field.name == name).unwrap().values
}

fn largest(values: &ArrayD<f64>) -> f64 {
    values.fold(0.0, |most, value| value.abs().max(most))
}

#[test]
fn setting_a_field_to_itself_changes_nothing() {
    for line in SMALL {
        let mut runs = [start(line), start(line)];
        runs.iter_mut().for_each(|run| run.advance(0.25).map(drop).unwrap());
        let names = runs[0].adjustable_fields();
        for name in names {
            let values = field(&mut runs[0], name);
            runs[0].set_field(name, values.view()).unwrap();
        }
        let [steered, free] = runs.map(|mut run| {
            run.advance(0.25).unwrap();
            field(&mut run, names[0])
        });
        // An iterative solver stops at 1e-8 or below, and may start from another guess.
        assert!(largest(&(steered - &free)) <= 1e-6 * largest(&free), "{line}");
    }
}

#[test]
fn a_uniform_heating_warms_the_channel_at_its_rate() {
    let line = "eady-wave days=2 nx=8 levels=4 equations=pe";
    let mut runs = [start(line), start(line)];
    let rate = 3e-5;
    runs[0].set_forcing(vec![("buoyancy".to_owned(), arr0(rate).into_dyn())]).unwrap();
    let [forced, free] = runs.map(|mut run| {
        run.advance(0.5).unwrap();
        field(&mut run, "buoyancy") / (run.day() * 86_400.0)
    });
    // It has no gradient, so it drives no flow, and only rounding remains.
    assert!(largest(&(forced - free - rate)) < 1e-8 * rate);
}

#[test]
fn a_balanced_flow_has_the_wind_of_its_streamfunction() {
    let mut simulation = start("held-suarez truncation=10 levels=3");
    let grid = simulation.grid().clone();
    let latitudes = grid.y().points();
    let [rows, columns] = grid.shape();
    let radius = grid.planet().radius();
    let rotation =
        Array3::from_shape_fn([3, rows, columns], |(_, j, _)| -7.0 * radius * latitudes[j].sin());
    let before = field(&mut simulation, "u");
    simulation.add_balanced_flow(rotation.into_dyn().view()).unwrap();
    for (index, change) in (field(&mut simulation, "u") - before).indexed_iter() {
        // The harmonics hold a solid rotation exactly.
        assert!((change - 7.0 * latitudes[index[1]].cos()).abs() < 1e-10);
    }
}

#[test]
fn a_branch_keeps_the_flow_and_needs_the_same_grid() {
    let line = "cyclone days=2 nx=16 ny=13 levels=4 equations=qg";
    let mut simulation = start(line);
    simulation.advance(0.5).unwrap();
    let storage = Storage::default();
    let mut branch =
        simulation.branch(&settings(&format!("{line} equations=sg")), &storage).unwrap();
    let phi = field(&mut simulation, "phi");
    // Both sets of equations step this field, so only rounding remains.
    assert!(largest(&(field(&mut branch, "phi") - &phi)) < 1e-10 * largest(&phi));
    refusal(simulation.branch(&settings(&format!("{line} nx=24")), &storage), "grid");
}

#[test]
fn a_change_that_does_not_fit_is_refused() {
    let mut simulation = start("two-level days=2 nx=16 ny=12");
    refusal(simulation.add_to_field("u", arr0(1.0).into_dyn().view()), "streamfunction");
    refusal(simulation.add_to_field("streamfunction", arr0(f64::NAN).into_dyn().view()), "finite");
}
