//! Steppers and models against exact solutions and conservation laws.

mod channel;
mod equality;
mod integration;
mod layered;
mod linear;
mod mode_search;
mod sizes;
mod sphere;
mod steppers;
mod terms;
mod two_level;
mod zeta;

use std::cell::Cell;

use eady_dynamics::{Model, Stepper, integrate};
use ndarray::{ArrayRef, Dimension};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner, contextualize_config};

const DAY: f64 = 86_400.0;

fn advance<M: Model>(
    model: &mut M,
    stepper: &mut dyn Stepper<M::State>,
    state: &mut M::State,
    steps: u64,
) {
    integrate(model, stepper, state, steps, |_, _, _| Ok(())).unwrap();
}

/// Over the values that are not missing, of which there must be some.
fn rms<D: Dimension>(values: &ArrayRef<f64, D>) -> f64 {
    let known: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
    (known.iter().map(|value| value * value).sum::<f64>() / known.len() as f64).sqrt()
}

fn largest<D: Dimension>(values: &ArrayRef<f64, D>) -> f64 {
    values.iter().map(|value| value.abs()).reduce(f64::max).unwrap()
}

/// Halving every step must cut the error by 3.4 or more, which is an order of 1.77, and leave it below `limit`.
fn assert_second_order(what: &str, limit: f64, error: impl Fn(usize) -> f64) {
    let [coarse, fine] = [1, 2].map(|refinement| error(refinement).abs());
    println!("{what}: error {fine:.2e}, order {:.2}", (coarse / fine).log2());
    assert!(coarse > 3.4 * fine && fine < limit, "{what}: {coarse:e}, then {fine:e}");
}

/// Checks a property on random cases, and returns the fraction of them that it counts by returning true.
fn counted_fraction<S: Strategy>(
    cases: u32,
    strategy: S,
    property: impl Fn(S::Value) -> Result<bool, TestCaseError>,
) -> f64 {
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let mut runner = TestRunner::new(contextualize_config(config));
    let counted = Cell::new(0);
    let outcome = runner.run(&strategy, |value| {
        property(value).map(|counts| counted.set(counted.get() + u32::from(counts)))
    });
    outcome.unwrap();
    println!("{} of {} cases count", counted.get(), runner.config().cases);
    f64::from(counted.get()) / f64::from(runner.config().cases)
}
