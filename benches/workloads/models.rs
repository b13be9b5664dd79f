//! Transforms, tendencies and steps.

use std::f64::consts::TAU;

use eady::dynamics::channel::{Channel, Equations};
use eady::dynamics::sphere::{JablonowskiWilliamson, PrimitiveEquations, State, StormTrack};
use eady::dynamics::two_level::{Stratification, TwoLevel};
use eady::dynamics::zeta::{Ridge, Zeta};
use eady::dynamics::{Leapfrog, Model, StateVector, Stepper, integrate};
use eady::grid::Grid;
use eady::spectral::{Coefficients, Harmonics, Scratch, Symmetry, gaussian_grid};
use ndarray::Ix3;

use crate::harness::{Bench, Outcome, Work};

/// The defaults of pyqg's `QGModel`, whose deformation radius is 15 km.
pub fn two_layer(bench: &Bench) -> Outcome {
    let q = bench.read::<Ix3>("q")?;
    let grid = Grid::periodic([q.dim().1; 2], [1e6; 2])?.with_beta_plane(1e-4, 1.5e-11)?;
    let reduced_gravity = (1e-4f64 * 15e3).powi(2) * (1.0 / 500.0 + 1.0 / 2000.0);
    let layers = Stratification::Layers { depths: [500.0, 2000.0], reduced_gravity };
    let mut model = TwoLevel::builder(&grid)
        .with_stratification(layers)
        .with_winds(0.025, 0.0)
        .with_drag(5.787e-7)
        .build()?;
    let mut tendency = model.undisturbed();
    bench.time("eady", || Ok(model.tendency(0.0, &q, &mut tendency)?))?;
    bench.write("tendency", &tendency)
}

/// Analysis and synthesis of a batch of fields.
pub fn transform(bench: &Bench) -> Outcome {
    let ([truncation], fields) = (bench.size()?, bench.read::<Ix3>("fields")?);
    let harmonics = Harmonics::with_truncation(&gaussian_grid(truncation)?, truncation)?;
    let mut coefficients = Coefficients::zeros(truncation, fields.dim().0, Symmetry::None)?;
    let (mut truncated, mut scratch) = (fields.clone(), Scratch::default());
    bench.time("eady", || {
        harmonics.analyse_into(&fields, &mut coefficients, &mut scratch)?;
        Ok(harmonics.synthesize_into(&coefficients, &mut truncated, &mut scratch)?)
    })?;
    bench.write("truncated", &truncated)
}

fn stepping(
    mut model: PrimitiveEquations,
    mut state: State,
    time_step: f64,
    steps: u64,
) -> Outcome<Work<'static>> {
    let mut stepper = Leapfrog::new(time_step, 0.02)?;
    integrate(&mut model, &mut stepper, &mut state, 2, |_, _, _| Ok(()))?;
    let (start, memory) = (state.clone(), stepper.checkpoint().clone());
    Ok(Box::new(move || {
        if stepper.checkpoint().steps > 500 {
            state.copy_from(&start);
            stepper.restore(memory.clone())?;
        }
        Ok(integrate(&mut model, &mut stepper, &mut state, steps, |_, _, _| Ok(()))?)
    }))
}

/// Ten whole steps of the storm-track model, with all its forcing, on the globe and in a hemisphere.
pub fn storm_track(bench: &Bench) -> Outcome {
    let ([truncation, layers, time_step], mut works) = (bench.size()?, Vec::new());
    for label in ["eady", "hemisphere"].into_iter().filter(|label| bench.wants(label)) {
        let builder = StormTrack::default().builder(truncation, layers)?;
        let model = builder.with_hemispheric(label == "hemisphere").build()?;
        let state = StormTrack::default().state(&model, 1)?;
        works.push((label, stepping(model, state, time_step as f64, 10)?));
    }
    bench.time_in_turns(&mut works)
}

/// A day of the baroclinic wave in steps of 20 minutes, and the surface pressure of day 9.
pub fn baroclinic_wave(bench: &Bench) -> Outcome {
    let mut model = JablonowskiWilliamson::default().builder(42, 20)?.build()?;
    let mut state = JablonowskiWilliamson::default().state(&model)?;
    bench.time("eady", stepping(model.clone(), state.clone(), 1200.0, 72)?)?;
    integrate(&mut model, &mut Leapfrog::new(1200.0, 0.02)?, &mut state, 9 * 72, |_, _, _| Ok(()))?;
    bench.write("pressure", &model.fields(&state)?.surface_pressure.values())
}

/// Tendencies of eddies on a jet, with vorticity up to 0.3 f.
pub fn channel(bench: &Bench) -> Outcome {
    let (size, k) = ([16e6, 6.5e6], TAU / 4e6);
    let grid = Grid::channel(bench.size()?, size)?.with_beta_plane(1e-4, 1e-11)?;
    let across = |y: f64| (0.5 * TAU * y / size[1]).sin().powi(2);
    let wind = |y: f64, z: f64| 3e-3 * z * across(y);
    let eddies = |x: f64, y: f64, z: f64| 900.0 * across(y) * (k * x + 1.3e-4 * z).cos();
    let ridge = Ridge::new(1500.0, [8e6, 3e6], 3e5)?.with_plateau(2e6)?.on(&grid);

    let mut works: Vec<(&str, Work<'_>)> = Vec::new();
    for label in
        ["pe", "damped", "ridge", "qg", "sg"].into_iter().filter(|label| bench.wants(label))
    {
        let equations = match label {
            "qg" => Equations::QuasiGeostrophic,
            "sg" => Equations::SemiGeostrophic,
            _ => Equations::Primitive,
        };
        let builder = Channel::builder(&grid, equations).with_layers(&[900.0; 13]).with_wind(wind);
        let builder = match label {
            "damped" => builder.with_friction(1e-5, 900.0).with_grid_scale_damping(1e4),
            "ridge" => builder.with_terrain(&ridge),
            _ => builder,
        };
        let mut model = builder.build()?;
        let state = model.balanced_state(&model.grid().sample_levels(eddies)?)?;
        let mut tendency = model.undisturbed();
        works.push((label, Box::new(move || Ok(model.tendency(0.0, &state, &mut tendency)?))));
    }
    if bench.wants("zeta") {
        let builder = Zeta::builder(&grid).with_layers(13, 12e3).with_wind(wind);
        let mut model = builder.with_terrain(&ridge).build()?;
        let state = model.balanced_state(|[x, y, z]| eddies(x, y, z))?;
        let (earlier, mut tendency) = (state.clone(), model.undisturbed());
        let work = move || Ok(model.lagged_tendency(0.0, &state, &earlier, &mut tendency)?);
        works.push(("zeta", Box::new(work)));
    }
    bench.time_in_turns(&mut works)
}
