//! What the differences conserve exactly, and runs that must repeat.

use approx::abs_diff_eq;
use eady_dynamics::Stepper;
use eady_dynamics::channel::{ChannelBuilder, Lid, SlabOcean, Variable};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

#[derive(Debug, Clone)]
struct Sample {
    counts: [usize; 3],
    has_walls: bool,
    f0: f64,
    noise: Vec<f64>,
}

fn samples() -> impl Strategy<Value = Sample> {
    let counts = (4..13usize, 3..10usize, 3..7usize);
    (counts, any::<bool>(), any::<bool>(), prop::collection::vec(-1.0..1.0, 701)).prop_map(
        |(counts, has_walls, is_north, noise)| Sample {
            counts: counts.into(),
            has_walls,
            f0: if is_north { 1.2e-4 } else { -0.9e-4 },
            noise,
        },
    )
}

impl Sample {
    fn noise(&self, x: f64, y: f64, z: f64) -> f64 {
        self.noise[(x + 1.37 * y + 7.1 * z) as usize % self.noise.len()]
    }

    fn builder(&self, equations: Equations, has_terrain: bool) -> ChannelBuilder<'static> {
        let ([nx, ny, nz], size) = (self.counts, [5e6, 3e6]);
        let grid = match self.has_walls {
            true => {
                Grid::channel([nx, ny], size).unwrap().with_beta_plane(self.f0, 1.5e-11).unwrap()
            }
            false => Grid::periodic([nx, ny], size).unwrap().with_f_plane(self.f0).unwrap(),
        };
        let terrain =
            grid.sample(|x, y| 5e3 * f64::from(has_terrain) * self.noise(x, y, 0.0).max(0.0));
        let builder = Channel::builder(&grid, equations)
            .with_layers(&stretched_layers(nz, 1e4))
            .with_terrain(&terrain);
        builder
            .with_density(|z| 1.2 * (-z / 8e3).exp())
            .with_buoyancy_frequency(|z| 0.011 + 5e-7 * z)
            .with_tolerance(1e-13)
    }

    fn state(&self, model: &mut Channel) -> State {
        balanced(model, |x, y, z| 40.0 * self.noise(x, y, z))
    }
}

/// Energy is quadratic, so a centred difference gives its rate exactly. The solver leaves 1e-12 of the flow.
#[test]
fn qg_over_flat_ground_and_pe_over_any_conserve_energy() {
    for (equations, has_terrain) in [(QG, false), (PE, false), (PE, true)] {
        let converting = crate::counted_fraction(32, samples(), |sample| {
            let mut model = sample.builder(equations, has_terrain).build().unwrap();
            let state = sample.state(&mut model);
            let rate = tendency(&mut model, &state);
            let [before, after] =
                neighbours(&state, &rate, 1e4).map(|state| model.energy(0.0, &state).unwrap());
            let scale = after.kinetic + after.potential.abs();
            prop_assert!(
                abs_diff_eq!(after.total(), before.total(), epsilon = 1e-10 * scale),
                "{equations:?}: {before:?} {after:?}"
            );
            Ok((after.kinetic - before.kinetic).abs() > 1e-8 * scale)
        });
        // A state that happens to convert no energy would pass with any signs.
        assert!(converting > 0.9, "{equations:?}: {converting}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn qg_conserves_enstrophy(sample in samples()) {
        let sample = Sample { has_walls: false, ..sample };
        let mut model = sample.builder(QG, false).with_density(|_| 1.1).with_layers(&equal_layers(sample.counts[2], 9e3)).build().unwrap();
        let state = sample.state(&mut model);
        let rate = tendency(&mut model, &state);
        let [before, after] = neighbours(&state, &rate, 1e5).map(|state| model.fields(0.0, &state).unwrap().potential_vorticity.into_values() - sample.f0);
        prop_assert!(abs_diff_eq!(rms(&after) / rms(&before), 1.0, epsilon = 1e-11));
        prop_assert!(rms(&(&after - &before)) > 1e-4 * rms(&before));
    }

    /// A wind of 1 m/s through one face would carry 0.02 kg m⁻² s⁻¹.
    #[test]
    fn no_mass_leaves_a_column_under_a_rigid_lid(sample in samples()) {
        for equations in [QG, SG, PE] {
            let builder = sample.builder(equations, true).with_wind(|_, z| 1.0 + 1e-4 * z).with_friction(1e-5, 1500.0).with_heating(|[x, _, z]| 1e-15 * x * z);
            let mut model = if equations == SG { builder.with_regularization(0.1) } else { builder }.build().unwrap();
            let mut state = sample.state(&mut model);
            run(&mut model, &mut state, 4.0 * 3600.0);
            prop_assert!(largest(&model.mass_outflow(0.0, &state).unwrap().values()) < 1e-13, "{equations:?}");
        }
    }

    #[test]
    fn a_free_lid_keeps_the_whole_mass_at_a_long_step(sample in samples()) {
        let mut model = Sample { has_walls: false, ..sample.clone() }.builder(PE, true).with_lid(Lid::Free).build().unwrap();
        let mut state = sample.state(&mut model);
        let before = model.fields(0.0, &state).unwrap().surface_pressure.into_values();
        let after = run(&mut model, &mut state, 2.0 * DAY).1.surface_pressure.into_values();
        prop_assert!(abs_diff_eq!(after.sum(), before.sum(), epsilon = 1e-11 * rms(&before)));
        prop_assert!(model.time_step() > 500.0);
        prop_assert!((1e-3..3.0).contains(&(rms(&(after - &before)) / rms(&before))));
    }
}

/// With every kind of term.
fn busy(equations: Equations, counts: [usize; 2]) -> (Channel, State) {
    let grid = Grid::channel(counts, [6e6, 4e6]).unwrap().with_beta_plane(1e-4, 1e-11).unwrap();
    let terrain = grid.sample(|x, y| 2500.0 * (1.0 - (x - 2e6).hypot(y - 2e6) / 1e6).max(0.0));
    let ocean = SlabOcean::new(5.0)
        .with_prescribed_transport(|x, _| 1e-5 * x)
        .with_ekman_transport(3.0, 1e-5);
    let builder = Channel::builder(&grid, equations)
        .with_terrain(&terrain)
        .with_wind(|_, z| 2.0 + 1e-3 * z)
        .with_ocean(ocean);
    let builder = builder
        .with_friction(1e-5, 800.0)
        .with_relaxation(1e-6)
        .with_sponge(|[.., z]| 1e-9 * z)
        .with_viscosity(1e4);
    let builder = builder
        .with_grid_scale_damping(2e4)
        .with_heating(|[x, ..]| 1e-12 * x)
        .with_tolerance(1e-11);
    let builder = match equations {
        SG => builder.with_regularization(0.1),
        PE => builder.with_lid(Lid::Free),
        _ => builder,
    };
    let mut model = builder.build().unwrap();
    let state = balanced(&mut model, |x, y, z| {
        100.0 * (x / 6e6 * std::f64::consts::TAU + 1e-4 * z).sin() * (y / 1.3e6).sin()
    });
    (model, state)
}

#[test]
fn the_terms_sum_to_the_tendency() {
    for equations in [QG, SG, PE] {
        let (mut model, mut state) = busy(equations, [24, 15]);
        run(&mut model, &mut state, 0.25 * DAY);
        let (whole, terms) = (tendency(&mut model, &state), model.budget(0.0, &state).unwrap());
        let mut rest = whole.clone();
        terms.iter().for_each(|(_, term)| rest.add_scaled(-1.0, term));
        assert!(terms.len() == 9 && terms.iter().all(|(_, term)| !term.is_within(1e-12)));
        for &variable in state.variables() {
            assert!(
                largest(&rest.get(variable).unwrap())
                    < 1e-8 * largest(&whole.get(variable).unwrap()),
                "{equations:?} {variable:?}"
            );
        }
    }
}

#[test]
fn a_new_model_continues_a_run_bit_for_bit() {
    for equations in [QG, SG, PE] {
        let (mut model, mut state) = busy(equations, [24, 15]);
        let mut stepper = model.stepper();
        advance(&mut model, &mut stepper, &mut state, 10);
        let (mut fresh, mut resumed) = busy(equations, [24, 15]);
        state.variables().iter().for_each(|&variable| {
            resumed.get_mut(variable).unwrap().assign(&state.get(variable).unwrap())
        });
        let mut restored = fresh.stepper();
        restored.restore(stepper.checkpoint().clone()).unwrap();
        advance(&mut model, &mut stepper, &mut state, 10);
        advance(&mut fresh, &mut restored, &mut resumed, 10);
        assert!(state == resumed && rms(&state.get(Variable::SeaTemperature).unwrap()) > 0.0);
    }
}

#[test]
fn threads_change_no_bit() {
    for equations in [QG, SG, PE] {
        let (mut model, state) = busy(equations, [128, 65]);
        let [one, three] = [1, 3].map(|threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| tendency(&mut model, &state))
        });
        assert!(one == three);
    }
}
