//! The spectral models against exact solutions, symmetries and conservation laws.

use approx::{abs_diff_eq, assert_abs_diff_eq};
use eady_dynamics::sphere::*;
use eady_dynamics::*;
use eady_grid::{Calculus, Planet, area_mean, zonal_mean};
use eady_spectral::{Coefficients, Symmetry};
use ndarray::{Array2, ArrayRef, Dimension};
use proptest::prelude::*;

const DAY: f64 = 86_400.0;

fn run<M: Model>(model: &mut M, state: &M::State, time_step: f64, days: f64) -> M::State {
    let (mut stepper, mut state) = (Leapfrog::new(time_step, 0.02).unwrap(), state.clone());
    integrate(
        model,
        &mut stepper,
        &mut state,
        (days * DAY / time_step).round() as u64,
        |_, _, _| Ok(()),
    )
    .unwrap();
    state
}

/// Infinite if there is a NaN.
fn largest<D: Dimension>(values: &ArrayRef<f64, D>) -> f64 {
    values
        .fold(0.0, |most, value| if value.is_nan() { f64::INFINITY } else { value.abs().max(most) })
}

/// The largest difference between coefficients, over the largest of the second.
fn miss(found: &Coefficients, exact: &Coefficients) -> f64 {
    let [found, exact] = [found, exact]
        .map(|part| part.resized(part.truncation(), Symmetry::None).unwrap().to_orthonormal());
    largest(&(found - &exact)) / largest(&exact)
}

fn mountain(longitude: f64, latitude: f64) -> f64 {
    2500.0 * (-9.0 * ((longitude - 2.0).powi(2) + (latitude - 0.6).powi(2))).exp()
}

fn other_world(truncation: usize) -> PrimitiveEquationsBuilder {
    let planet = Planet::EARTH
        .with_radius(4e6)
        .and_then(|planet| planet.with_gravity(7.0)?.with_kappa(0.23)?.with_rotation_rate(-9e-5));
    let layers = SigmaLayers::from_edges(&[0.0, 0.1, 0.25, 0.45, 0.6, 0.8, 0.93, 1.0]).unwrap();
    PrimitiveEquations::builder(truncation, 7).with_planet(planet.unwrap()).with_layers(layers)
}

/// A lively state with nothing above degree 3, so that its tendency lies well within T21.
fn smooth_state(model: &PrimitiveEquations, mut seed: u64) -> State {
    let mut state = model.rest(|sigma| 220.0 + 60.0 * sigma).unwrap();
    for (part, size) in state.iter_mut().zip([6e-6, 1e-6, 3.0, 3e-3]) {
        let values = Array2::from_shape_fn([part.layers(), 16], |(_, index)| {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            if index == 0 { 0.0 } else { (seed >> 11) as f64 / (1u64 << 52) as f64 - 1.0 }
        });
        let noise = Coefficients::from_orthonormal(3, Symmetry::None, &values).unwrap();
        part.combine(1.0, size, &noise.resized(part.truncation(), part.symmetry()).unwrap())
            .unwrap();
    }
    state
}

fn integrals(model: &PrimitiveEquations, state: &State) -> Integrals {
    model.integrals(&model.fields(state).unwrap()).unwrap()
}

#[test]
fn the_tendency_conserves_mass_energy_and_angular_momentum() {
    let converting = crate::counted_fraction(6, any::<(bool, u64)>(), |(is_hemispheric, seed)| {
        let mut model = other_world(21).with_hemispheric(is_hemispheric).build().unwrap();
        let state = smooth_state(&model, seed);
        let tendency = model.whole_tendency(0.0, &state).unwrap();
        let [before, after] = [-0.5, 0.5].map(|seconds| {
            let mut moved = state.clone();
            moved.add_scaled(seconds, &tendency);
            integrals(&model, &moved)
        });
        for [before, after] in [
            [before.mass, after.mass],
            [before.total_energy, after.total_energy],
            [before.angular_momentum, after.angular_momentum],
        ] {
            prop_assert!(
                abs_diff_eq!(after / before, 1.0, epsilon = 2e-14),
                "{} then {}",
                before,
                after
            );
        }
        // The kinetic energy usually changes by some 1e-8 of the total in this second; rounding is 1e-15 of it.
        Ok((after.kinetic_energy - before.kinetic_energy).abs() > 1e-11 * before.total_energy)
    });
    assert!(converting > 0.8, "{converting}");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6, rng_seed: proptest::test_runner::RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_implicit_solve_inverts_the_linear_part(is_hemispheric: bool, truncation in 3..40usize, factor in 0.0..4000f64, seed: u64) {
        let builder = other_world(truncation).with_hemispheric(is_hemispheric).with_process(Hyperdiffusion::new(2, 5e3).unwrap());
        let mut model = builder.with_process(RayleighFriction::new(|sigma| 1e-4 * sigma)).with_process(NewtonianCooling::new(|sigma| 2e-5 / sigma, |_, _, _| 0.0)).build().unwrap();
        let mut state = smooth_state(&model, seed);
        model.perturb(&mut state, 1e-2, seed).unwrap();
        let mut found = state.clone();
        model.add_applied(-factor, &state, &mut found).unwrap();
        model.solve(factor, &mut found).unwrap();
        // Rounding, times the square of the gravity waves' Courant number.
        prop_assert!(found.iter().zip(state.iter()).all(|(found, exact)| miss(found, exact) < 1e-10));
    }

    /// The fields come from code of their own, and the derivatives from the public calculus.
    #[test]
    fn the_tendency_of_temperature_is_its_equation_on_the_fields(seed: u64) {
        let mut model = PrimitiveEquations::builder(21, 60).with_reference_temperature(280.0).build().unwrap();
        let mut state = smooth_state(&model, seed);
        for part in state.iter_mut().take(3) {
            let first = part.to_orthonormal().row(0).to_owned();
            let values = Array2::from_shape_fn([60, first.len()], |(k, index)| first[index] * (1.0 + 0.3 * (0.05 * k as f64 + index as f64).sin()));
            *part = Coefficients::from_orthonormal(21, Symmetry::None, &values).unwrap();
        }
        let (fields, tendency) = (model.fields(&state).unwrap(), model.whole_tendency(0.0, &state).unwrap());
        let slope = model.harmonics().gradient(&fields.temperature).unwrap();
        let t_sigma = eady_grid::vertical_derivative(&fields.temperature, eady_grid::Order::Second).unwrap();
        let pressure = model.grid().sample_levels(|_, _, sigma| sigma).unwrap().into_values() * fields.surface_pressure.values();
        let exact = &fields.temperature.values() * &fields.omega.values() / pressure * (2.0 / 7.0)
            - &fields.u.values() * &slope.x.values() - &fields.v.values() * &slope.y.values() - &fields.sigma_dot.values() * &t_sigma.values();
        // The two vertical advections differ at second order in Δσ = 1/60, and at first on the outer levels.
        let difference = model.harmonics().synthesize(&tendency.temperature).unwrap().into_values() - &exact;
        prop_assert!(largest(&difference.slice(ndarray::s![1..59, .., ..])) < 1e-3 * largest(&exact));
    }
}

#[test]
fn an_isothermal_atmosphere_rests_on_a_mountain() {
    let mut model = other_world(21).with_terrain_function(mountain).build().unwrap();
    let state = model.rest(|_| 240.0).unwrap();
    let end = run(&mut model, &state, 1800.0, 5.0);
    let fields = model.fields(&end).unwrap();
    // Rounding of pressure forces that would make 100 m/s in a day.
    assert!(
        largest(&fields.u.values()) < 1e-9
            && largest(&(&fields.temperature.values() - 240.0)) < 1e-9
    );
    assert!(fields.surface_pressure.values().iter().any(|pressure| *pressure < 8.2e4));
}

#[test]
fn unforced_drift_shrinks_with_the_step() {
    let mut model = other_world(21).build().unwrap();
    let state = smooth_state(&model, 5);
    let start = integrals(&model, &state);
    let drifts = [600.0, 300.0, 150.0].map(|time_step| {
        let end = run(&mut model, &state, time_step, 0.5);
        let end = integrals(&model, &end);
        [
            end.mass / start.mass,
            end.total_energy / start.total_energy,
            end.angular_momentum / start.angular_momentum,
        ]
        .map(|ratio| (ratio - 1.0).abs())
    });
    println!("drift of mass, energy and angular momentum: {drifts:?}");
    // The time filter is of first order.
    assert!(
        drifts.windows(2).all(|pair| (0..3).all(|n| pair[1][n] < 0.7 * pair[0][n]))
            && drifts[0].iter().all(|drift| *drift < 1e-4)
    );
}

#[test]
fn a_hemisphere_is_the_mirrored_globe_on_any_threads() {
    for (truncation, layers) in [(21, 5), (26, 7), (42, 9)] {
        let builder = StormTrack::default()
            .builder(truncation, layers)
            .unwrap()
            .with_terrain_function(|x, y| mountain(x, y.abs()));
        let [mut half, mut whole] = [true, false].map(|is_hemispheric| {
            builder.clone().with_hemispheric(is_hemispheric).build().unwrap()
        });
        let start = smooth_state(&half, 3);
        let fields = half.fields(&start).unwrap();
        let mirrored = whole
            .state_of(&fields.u, &fields.v, &fields.temperature, &fields.surface_pressure)
            .unwrap();
        let on = |threads, model: &mut PrimitiveEquations, state: &State| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| run(model, state, 1200.0, 3.0))
        };
        let (found, exact) = (on(1, &mut half, &start), on(1, &mut whole, &mirrored));
        // Rounding, grown for three days.
        assert!(found.iter().zip(exact.iter()).all(|(found, exact)| miss(found, exact) < 1e-9));
        assert!(
            on(3, &mut whole, &mirrored) == exact && miss(&found.vorticity, &start.vorticity) > 0.3
        );
    }
}

#[test]
fn the_balanced_jets_stay_as_they_are() {
    let mut model = JablonowskiWilliamson::default().builder(31, 12).unwrap().build().unwrap();
    let state = JablonowskiWilliamson::new(0.0).state(&model).unwrap();
    let end = run(&mut model, &state, 1800.0, 5.0);
    let [start, end] = [state, end].map(|state| model.fields(&state).unwrap());
    // The vertical differences leave an imbalance of the order of Δσ².
    assert!(
        largest(&(&end.u.values() - &start.u.values())) < 1.0
            && largest(&(&end.surface_pressure.values() - 1e5)) < 50.0
    );
}

#[test]
fn each_process_acts_at_its_rate_and_can_be_replaced() {
    let builder = HeldSuarez::default().builder(10, 4).unwrap();
    let state = smooth_state(&builder.build().unwrap(), 2);
    let effect = |with: PrimitiveEquationsBuilder, name: &str| {
        let mut tendency = with.build().unwrap().whole_tendency(0.0, &state).unwrap();
        tendency.add_scaled(
            -1.0,
            &with.without_process(name).build().unwrap().whole_tendency(0.0, &state).unwrap(),
        );
        tendency
    };
    let rate = |tendency: &State, level| {
        tendency.vorticity.get(level, 3, 2).unwrap().re
            / state.vorticity.get(level, 3, 2).unwrap().re
            * DAY
    };
    assert_abs_diff_eq!(
        rate(&effect(builder.clone(), "friction"), 3),
        -0.175 / 0.3,
        epsilon = 1e-10
    );
    assert_abs_diff_eq!(
        rate(
            &effect(builder.clone().with_process(RayleighFriction::new(|_| 2.0 / DAY)), "friction"),
            0
        ),
        -2.0,
        epsilon = 1e-10
    );
    assert_abs_diff_eq!(
        rate(&effect(builder.clone(), "diffusion"), 1),
        -10.0 * (12f64 / 110.0).powi(4),
        epsilon = 1e-10
    );
    // At σ = 1/8 the equilibrium is 200 K everywhere.
    let cooling = effect(builder, "cooling").temperature.get(0, 0, 0).unwrap().re;
    assert_abs_diff_eq!(cooling * 40.0 * DAY, 200.0 - 227.5, epsilon = 1e-9);
}

#[test]
fn split_damping_has_the_same_tendency_and_converges_at_first_order() {
    let [mut split, mut whole] = [true, false].map(|splits| {
        StormTrack::default().builder(10, 5).unwrap().with_split_damping(splits).build().unwrap()
    });
    let state = smooth_state(&split, 4);
    let tendencies =
        [&mut split, &mut whole].map(|model| model.whole_tendency(0.0, &state).unwrap());
    assert!(tendencies[0].iter().zip(tendencies[1].iter()).all(|(a, b)| miss(a, b) < 1e-12));
    let [coarse, fine] = [200.0, 100.0].map(|time_step| {
        miss(
            &run(&mut split, &state, time_step, 0.5).vorticity,
            &run(&mut whole, &state, time_step, 0.5).vorticity,
        )
    });
    assert!(abs_diff_eq!((coarse / fine).log2(), 1.0, epsilon = 0.2), "{coarse:e} then {fine:e}");
}

#[test]
fn the_forcing_of_the_storm_track_has_the_known_values() {
    for (sigma, known) in
        [(0.1, 210.0), (0.3, 229.066), (0.5, 252.434), (0.7, 269.114), (0.9, 282.287)]
    {
        assert_abs_diff_eq!(StormTrack::basic_temperature(sigma), known, epsilon = 5e-4);
    }
    let spots = [
        (Orientation::NorthEast, [[0.0, 40.0, 320.824], [325.0, 50.0, 224.846]]),
        (Orientation::SouthEast, [[0.0, -40.0, 320.824], [35.0, 50.0, 224.846]]),
        (Orientation::Zonal, [[360.0, 31.8, 329.301], [0.0, 58.2, 212.377]]),
    ];
    for (orientation, spots) in spots {
        for [longitude, latitude, known] in spots {
            let found = StormTrack::new(orientation).equilibrium_temperature(
                f64::to_radians(longitude),
                latitude.to_radians(),
                0.9,
            );
            assert!(abs_diff_eq!(found, known, epsilon = 5e-4), "{orientation:?}: {found}");
        }
    }
}

#[test]
fn the_mass_is_drawn_to_its_setting() {
    let mut model =
        PrimitiveEquations::builder(10, 3).with_mean_surface_pressure(1.01e5).build().unwrap();
    let mut state = model.rest(|_| 250.0).unwrap();
    model.perturb(&mut state, 1e-3, 1).unwrap();
    let end = run(&mut model, &state, 1800.0, 10.0);
    let [start, end] = [state, end].map(|state| {
        area_mean(&model.fields(&state).unwrap().surface_pressure).unwrap().into_scalar()
    });
    assert_abs_diff_eq!((end / 1.01e5).ln() / (start / 1.01e5).ln(), (-1f64).exp(), epsilon = 0.01);
}

#[test]
fn too_long_a_step_names_the_field_the_time_and_the_courant_number() {
    let mut model = JablonowskiWilliamson::default().builder(21, 5).unwrap().build().unwrap();
    let (mut state, mut stepper) = (
        JablonowskiWilliamson::default().state(&model).unwrap(),
        Leapfrog::new(21_600.0, 0.02).unwrap(),
    );
    let error =
        integrate(&mut model, &mut stepper, &mut state, 1000, |_, _, _| Ok(())).unwrap_err();
    let ModelError::BlewUp { field, time, courant, .. } = error else { panic!("{error}") };
    assert!(
        ["wind", "temperature"].contains(&field) && time < 10.0 * DAY && courant.unwrap() > 1.0
    );
    let foreign = PrimitiveEquations::builder(10, 5).build().unwrap().rest(|_| 250.0).unwrap();
    assert!(model.fields(&foreign).is_err() && model.whole_tendency(0.0, &foreign).is_err());
    assert!(
        PrimitiveEquations::builder(21, 0).build().is_err()
            && SigmaLayers::from_edges(&[0.0, 0.6, 0.5, 1.0]).is_err()
    );
    assert!(
        PrimitiveEquations::builder(21, 5)
            .with_process(RayleighFriction::new(|_| -1.0))
            .build()
            .is_err()
    );
}

#[test]
fn a_rossby_haurwitz_wave_turns_at_its_speed_to_fourth_order() {
    let planet = Planet::EARTH.with_radius(3e6).unwrap().with_rotation_rate(1e-4).unwrap();
    let (mut model, wave) =
        (Barotropic::new(15, planet).unwrap(), RossbyHaurwitz::new(3, 4e-6, 6e-6));
    let [coarse, fine] = [12, 24].map(|steps| {
        let (mut state, mut stepper) =
            (wave.vorticity(&model, 0.0).unwrap(), RungeKutta4::new(DAY / steps as f64).unwrap());
        integrate(&mut model, &mut stepper, &mut state, 2 * steps, |_, _, _| Ok(())).unwrap();
        miss(&state, &wave.vorticity(&model, 2.0 * DAY).unwrap())
    });
    assert!(
        abs_diff_eq!((coarse / fine).log2(), 4.0, epsilon = 0.1) && fine < 1e-5,
        "{coarse:e} then {fine:e}"
    );
}

#[test]
fn barotropic_turbulence_conserves_energy_and_enstrophy_unless_damped() {
    let mut model = Barotropic::new(21, Planet::EARTH).unwrap();
    let field = model.grid().sample(|x, y| {
        4e-5 * (5.0 * x + 7.0 * y).sin() * y.cos().powi(5)
            + 3e-5 * (2.0 * x).cos() * (4.0 * y).sin() * y.cos()
    });
    let start = model.harmonics().analyse(&field).unwrap();
    let ratios = |model: &mut Barotropic| {
        let mut state = start.clone();
        integrate(model, &mut AdamsBashforth3::new(300.0).unwrap(), &mut state, 576, |_, _, _| {
            Ok(())
        })
        .unwrap();
        assert!(miss(&state, &start) > 0.5);
        [0, 1].map(|n| {
            model.energy_and_enstrophy(&state).unwrap()[n]
                / model.energy_and_enstrophy(&start).unwrap()[n]
        })
    };
    // The third-order error of steps at a Courant number of 0.03.
    assert!(ratios(&mut model).iter().all(|&ratio| abs_diff_eq!(ratio, 1.0, epsilon = 1e-5)));
    let mut damped = model.with_damping(&RayleighFriction::new(|_| 0.1 / DAY)).unwrap();
    assert!(ratios(&mut damped).iter().all(|&ratio| abs_diff_eq!(
        ratio,
        (-0.4f64).exp(),
        epsilon = 1e-4
    )));
}

#[test]
#[ignore = "a long model run"]
fn held_and_suarez_s_jets_reach_30_m_s_near_45_degrees() {
    let mut model =
        HeldSuarez::default().builder(31, 12).unwrap().with_hemispheric(true).build().unwrap();
    let mut state = model.rest(|_| 280.0).unwrap();
    model.perturb(&mut state, 1e-4, 1).unwrap();
    let (mut stepper, mut mean) = (Leapfrog::new(1800.0, 0.02).unwrap(), Array2::zeros([12, 48]));
    for day in 0..450 {
        integrate(&mut model, &mut stepper, &mut state, 48, |_, _, _| Ok(())).unwrap();
        if day >= 150 {
            mean += &(zonal_mean(&model.fields(&state).unwrap().u).unwrap() / 300.0);
        }
    }
    let ((level, row), jet) = mean.indexed_iter().max_by(|a, b| a.1.total_cmp(b.1)).unwrap();
    let latitude = model.grid().latitudes().unwrap()[row].abs();
    println!("jet of {jet:.1} m/s at {latitude:.1} degrees on level {level}");
    // Published cores give 28 to 33 m/s between 40 and 47 degrees.
    assert!(
        (27.0..35.0).contains(jet) && (39.0..49.0).contains(&latitude) && (2..5).contains(&level)
    );
}
