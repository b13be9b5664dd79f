//! What the model conserves, and runs that must repeat.

use approx::{abs_diff_eq, assert_abs_diff_eq};
use eady_dynamics::zeta::{Jet, Ridge, Variable, ZetaBuilder};
use eady_dynamics::{ModelError, Stepper, Term, integrate};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

/// Rough terrain, and a rough flow over it.
fn rough(counts: [usize; 3], f0: f64, noise: &[f64]) -> (Zeta, State) {
    let grid = channel([counts[0], counts[1]], [9e5, 7e5], f0, 1.2e-11);
    let random =
        |x: f64, y: f64, z: f64| noise[(x / 997.0 + y / 89.0 + z / 7.0) as usize % noise.len()];
    let builder = Zeta::builder(&grid)
        .with_layers(counts[2], 11e3)
        .with_terrain(&grid.sample(|x, y| 1300.0 * (1.0 + random(x, y, 0.0))))
        .with_density(|z| 1.1 * (-z / 9e3).exp())
        .with_wind(|y, z| 1e-3 * z + 5e-6 * y);
    let mut model = builder.build().unwrap();
    let state = model
        .state_with(|[x, y, z]| [5.0, 4.0, 0.05].map(|size| size * random(x + 1e5 * size, y, z)))
        .unwrap();
    (model, state)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn mass_and_heat_are_kept_to_rounding(
        counts in (4..30usize, 3..25usize, 1..7usize),
        f0 in prop::sample::select(vec![1.2e-4, -0.9e-4, 0.0]),
        noise in prop::collection::vec(-1.0..1.0, 701),
    ) {
        let (mut model, mut state) = rough(counts.into(), f0, &noise);
        let before = model.integrals(0.0, &state).unwrap();
        let (mut stepper, start) = (model.stepper(), state.clone());
        advance(&mut model, &mut stepper, &mut state, 20);
        let after = model.integrals(0.0, &state).unwrap();
        prop_assert!(distance(&state, &start) > 0.01 * size(&start));
        // The transports are 1e5 kg m⁻¹ s⁻¹, and the steps 1e5 m or less.
        prop_assert!(before.largest_divergence.max(after.largest_divergence) < 1e-13, "{after:?}");
        prop_assert!(abs_diff_eq!(after.heat / before.heat, 1.0, epsilon = 1e-13));
    }

    /// The terms are solved for strictly, and their sum to 1e-4 of its curl.
    #[test]
    fn the_terms_sum_to_the_tendency(noise in prop::collection::vec(-1.0..1.0, 701)) {
        let (mut model, state) = rough([37, 23, 3], 1e-4, &noise);
        let mut sum = tendency(&mut model, &state);
        let whole = size(&sum);
        model.budget(0.0, &state).unwrap().iter().for_each(|(_, term)| sum.add_scaled(-1.0, term));
        prop_assert!(size(&sum) < 2e-4 * whole);
    }
}

fn over_a_mountain<'a>(n: usize) -> ZetaBuilder<'a> {
    let grid = channel([30 * n, 20 * n + 1], [3e6, 2.4e6], 1e-4, 1e-11);
    let mountain =
        Ridge::new(1500.0, [1e6, 1.1e6], 400e3).unwrap().with_plateau(0.0).unwrap().on(&grid);
    Zeta::builder(&grid)
        .with_layers(8 * n, 12e3)
        .with_terrain(&mountain)
        .with_wind(|_, z| 12.0 + 1e-3 * z)
}

#[test]
fn mountain_drag_balances_the_change_of_momentum() {
    assert_second_order("drag against the change of momentum", 0.01, |n| {
        let builder = over_a_mountain(n).with_density(|z| 1.2 * (-z / 8e3).exp());
        let mut model =
            builder.with_diffusivity(1e5).with_time_step(360.0 / n as f64).build().unwrap();
        let (mut state, mut stepper) = (model.undisturbed(), model.stepper());
        let mut totals = vec![model.integrals(0.0, &state).unwrap()];
        for _ in 0..60 {
            advance(&mut model, &mut stepper, &mut state, 2 * n as u64);
            totals.push(model.integrals(0.0, &state).unwrap());
        }
        let impulse: f64 =
            totals.windows(2).map(|pair| 360.0 * (pair[0].drag + pair[1].drag)).sum();
        let loss = totals[0].momentum - totals[60].momentum;
        assert!(loss > 1e-3 * totals[0].momentum, "{loss}");
        impulse / loss - 1.0
    });
}

#[test]
fn forcing_acts_at_its_rate_and_height() {
    let builder =
        over_a_mountain(1).with_wind(|_, _| 0.0).with_friction(2e-5, 1234.0).with_relaxation(3e-6);
    let mut model = builder.with_heating(|[_, _, z]| 1e-9 * z).build().unwrap();
    let mut state = model.undisturbed();
    state.get_mut(Variable::Buoyancy).unwrap().fill(0.1);
    state.get_mut(Variable::EastwardWind).unwrap().fill(3.0);
    let (budget, fields) = (model.budget(0.0, &state).unwrap(), model.fields(0.0, &state).unwrap());
    let names: Vec<&str> = budget.iter().map(|(name, _)| name.as_str()).collect();
    assert_eq!(names, ["dynamics", "friction", "relaxation", "heating", "diffusion"]);
    let buoyancy = |term: usize| budget[term].1.get(Variable::Buoyancy).unwrap();
    assert!(largest(&(&buoyancy(2) + 3e-7)) < 1e-20 && largest(&buoyancy(4)) == 0.0);
    let heating = &fields.height.values() * (1e-9 * model.grid().planet().gravity() / 302.0);
    assert!(largest(&(heating - buoyancy(3))) < 1e-20);
    // Over the summit, whose layers are 7/8 of those over flat ground. The lid adds the same to every level.
    let friction = budget[1].1.get(Variable::EastwardWind).unwrap();
    let ground = 0.5 * (fields.terrain[[9, 10]] + fields.terrain[[9, 11]]);
    let thickness = |k: usize| {
        let face = |k: usize| -(1.0 - k as f64 / 8.0 * (1.0 - (-1f64).exp())).ln();
        (12e3 - ground) * (face(k + 1) - face(k))
    };
    let sum: f64 =
        (0..8).map(|k| thickness(k) * (friction[[k, 9, 10]] - friction[[7, 9, 10]])).sum();
    assert_abs_diff_eq!(sum / (-2e-5 * 3.0 * 1234.0), 1.0, epsilon = 1e-12);
}

/// Damping at the middle time level would make the leapfrog scheme blow up.
#[test]
fn diffusion_damps_a_wave_at_its_rate_with_no_time_filter() {
    let (grid, k) = (channel([32, 5], [1.6e6, 1e6], 0.0, 0.0), std::f64::consts::TAU / 1.6e6);
    let builder =
        Zeta::builder(&grid).with_layers(1, 1e4).with_diffusivity(2e6).with_time_filter(0.0);
    let mut model = builder.with_time_step(100.0).build().unwrap();
    let mut state = model.state_with(|[x, ..]| [0.0, 0.0, 1e-3 * (k * x).cos()]).unwrap();
    let start = size(&state);
    run(&mut model, &mut state, 1e5);
    // Both the differences and the lag err by 0.3% of the exponent.
    assert_abs_diff_eq!((size(&state) / start).ln() / (-2e6 * k * k * 1e5), 1.0, epsilon = 0.005);
}

struct Blower;

impl Term<State> for Blower {
    fn name(&self) -> &str {
        "blower"
    }

    fn add_tendency(
        &mut self,
        time: f64,
        _: &State,
        tendency: &mut State,
    ) -> Result<(), ModelError> {
        tendency.get_mut(Variable::EastwardWind).unwrap()[[2, 5, 5]] +=
            if time < 1e3 { 1e-3 } else { 0.0 };
        Ok(())
    }
}

#[test]
fn divergence_from_a_term_of_ones_own_fades() {
    let model = over_a_mountain(1).build().unwrap();
    let (mut state, mut stepper, mut model) =
        (model.undisturbed(), model.stepper(), model.with_term(Blower));
    let mut divergences = Vec::new();
    integrate(&mut model, &mut stepper, &mut state, 100, |time, model, state| {
        divergences.push(model.model.integrals(time, state)?.largest_divergence);
        Ok(())
    })
    .unwrap();
    assert!(divergences[2] > 1e-3 && divergences[99] < 1e-12, "{divergences:?}");
}

#[test]
fn restarts_and_threads_change_no_bit() {
    let jet = Jet::new(1.2e6).unwrap();
    // Large enough for threads.
    let builder =
        over_a_mountain(2).with_layers(32, 12e3).with_eady_inflow(&jet, 4e5, 3e6, 2.0).unwrap();
    let threads = |count| rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap();
    let [whole, restarted] = [(1, 12), (2, 5)].map(|(count, first_steps)| {
        threads(count).install(|| {
            let mut model = builder.clone().build().unwrap();
            let (mut state, mut stepper) = (model.undisturbed(), model.stepper());
            advance(&mut model, &mut stepper, &mut state, first_steps);
            let mut model = builder.clone().build().unwrap();
            let (mut next, mut copy) = (model.stepper(), model.undisturbed());
            next.restore(stepper.checkpoint().clone()).unwrap();
            for &variable in state.variables() {
                copy.get_mut(variable).unwrap().assign(&state.get(variable).unwrap());
            }
            advance(&mut model, &mut next, &mut copy, 12 - first_steps);
            copy
        })
    });
    assert!(whole == restarted && size(&whole) > 0.0);
}

struct Nothing;

impl Term<State> for Nothing {
    fn name(&self) -> &str {
        "nothing"
    }

    fn add_tendency(&mut self, _: f64, _: &State, _: &mut State) -> Result<(), ModelError> {
        Ok(())
    }
}

/// With a term of its own, the model takes the stepper's separate passes.
#[test]
fn the_fused_end_of_a_step_gives_the_bits_of_the_plain_one_and_sees_a_blow_up() {
    let jet = Jet::new(1.2e6).unwrap();
    let builder = over_a_mountain(2).with_eady_inflow(&jet, 4e5, 3e6, 2.0).unwrap();
    let mut fused = builder.build().unwrap();
    let mut plain = fused.clone().with_term(Nothing);
    for (time_step, is_stable) in [(fused.time_step(), true), (40.0 * fused.time_step(), false)] {
        let stepper = || eady_dynamics::Leapfrog::new(time_step, 0.07).unwrap();
        let [mut ours, mut theirs] = [(); 2].map(|()| fused.undisturbed());
        let found = integrate(&mut fused, &mut stepper(), &mut ours, 30, |_, _, _| Ok(()));
        let expected = integrate(&mut plain, &mut stepper(), &mut theirs, 30, |_, _, _| Ok(()));
        assert_eq!(found.is_ok(), is_stable);
        assert_eq!(format!("{found:?}"), format!("{expected:?}"));
        assert!(!is_stable || ours == theirs && size(&ours) > 0.0);
    }
}
