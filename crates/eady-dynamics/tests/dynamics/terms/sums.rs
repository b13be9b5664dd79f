//! On random states, terrain and grids, the plain terms add up to the tendency of the kernels.

use std::sync::Arc;

use eady_dynamics::channel::{Channel, ChannelBuilder, Equations, Lid, SlabOcean, State, Variable};
use eady_dynamics::layered::Layered;
use eady_dynamics::sphere::{
    Air, Barotropic, Hyperdiffusion, LocalProcess, NewtonianCooling, PrimitiveEquations, Process,
    RayleighFriction, SigmaLayers, Tendencies,
};
use eady_dynamics::two_level::TwoLevel;
use eady_dynamics::zeta::Zeta;
use eady_dynamics::{Complex64, GriddedModel, Integration, Integrator, Model, StateVector};
use eady_grid::{Grid, Planet};
use eady_spectral::Coefficients;
use ndarray::{Array3, ArrayD, Axis};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::largest;

/// Relative to the largest term. Sums of a few dozen products round to this.
const ROUNDING: f64 = 2e-13;
/// The same after an elliptic solve. The solvers stop at a residual of 1e-10 or less, and the smoothest mode magnifies that.
const SOLVED: f64 = 2e-8;

#[derive(Debug, Clone)]
struct Sample {
    counts: [usize; 3],
    size: [f64; 2],
    has_walls: bool,
    has_terrain: bool,
    is_forced: bool,
    f0: f64,
    noise: Arc<[f64]>,
}

fn samples() -> impl Strategy<Value = Sample> {
    let counts = (4..12usize, 1..11usize, 1..7usize);
    let size = [3e6..6e6, 2e6..4e6];
    let noise = prop::collection::vec(-1.0..1.0, 211).no_shrink();
    (counts, size, any::<[bool; 4]>(), noise).prop_map(|((nx, ny, nz), size, switches, noise)| {
        let [has_walls, has_terrain, is_forced, is_north] = switches;
        Sample {
            counts: [nx, if has_walls { ny.max(3) } else { ny }, nz],
            size,
            has_walls,
            has_terrain: has_terrain && nz > 1,
            is_forced,
            f0: if is_north { 1.2e-4 } else { -0.9e-4 },
            noise: noise.into(),
        }
    })
}

impl Sample {
    fn noise(&self, [x, y, z]: [f64; 3]) -> f64 {
        self.noise[(x + 1.37 * y + 7.1 * z) as usize % self.noise.len()]
    }

    fn grid(&self, beta_without_walls: f64) -> Grid {
        let [nx, ny, _] = self.counts;
        match self.has_walls {
            true => Grid::channel([nx, ny], self.size).unwrap().with_beta_plane(self.f0, 1.5e-11),
            false => Grid::periodic([nx, ny], self.size)
                .unwrap()
                .with_beta_plane(self.f0, beta_without_walls),
        }
        .unwrap()
    }

    /// A sheared wind, with a jet if there are walls.
    fn wind(&self) -> impl Fn(f64, f64) -> f64 + Send + Sync + use<> {
        let jet = f64::from(self.has_walls);
        move |y, z| 3.0 + z * (1e-3 + jet * 4e-4 * (y / 7e5).sin())
    }

    fn channel(&self, equations: Equations) -> ChannelBuilder<'_> {
        let grid = self.grid(if equations == Equations::QuasiGeostrophic { 1.5e-11 } else { 0.0 });
        let layers = self.counts[2];
        let thicknesses: Vec<f64> =
            (0..layers).map(|k| (1e4 + 3e3 * self.noise[k]) / layers as f64).collect();
        let below_top_layer: f64 = thicknesses[..layers - 1].iter().sum();
        let height = if self.has_terrain { 0.8 * below_top_layer } else { 0.0 };
        // The first column stays at sea level, for the ocean.
        let terrain = grid
            .sample(|x, y| if x > 0.0 { height * self.noise([x, y, 0.0]).max(0.0) } else { 0.0 });
        let builder = Channel::builder(&grid, equations)
            .with_layers(&thicknesses)
            .with_terrain(&terrain)
            .with_wind(self.wind())
            .with_density(|z| 1.2 * (-z / 8e3).exp())
            .with_buoyancy_frequency(|z| 0.011 + 5e-7 * z)
            .with_tolerance(1e-13);
        if !self.is_forced {
            return builder;
        }
        let builder = builder
            .with_friction(2e-5, 2500.0)
            .with_viscosity(3e6)
            .with_grid_scale_damping(4e4)
            .with_sponge(|place| 2e-5 * self.noise(place).max(0.0));
        if layers == 1 && equations != Equations::Primitive {
            return builder;
        }
        let ocean = SlabOcean::new(5.0)
            .with_heating_profile(|z| 1.0 + z / 1e4)
            .with_prescribed_transport(|x, y| 20.0 * self.noise([x, y, 1.0]))
            .with_ekman_transport(2.0, 1e-5);
        builder
            .with_relaxation(1e-5)
            .with_heating(|place| 1e-4 * self.noise(place))
            .with_ocean(ocean)
    }

    /// Noise everywhere, even in the ground. The wind is neither balanced nor free of divergence.
    fn randomize(&self, mut state: State, geopotential: f64) -> State {
        for (index, variable) in state.variables().to_vec().into_iter().enumerate() {
            let size = match variable {
                Variable::Geopotential | Variable::SurfaceGeopotential => geopotential,
                Variable::Buoyancy => 0.1,
                _ => 8.0,
            };
            for ((k, j, i), value) in state.get_mut(variable).unwrap().indexed_iter_mut() {
                let place = 7 * i * i + 31 * j * (j + i) + 53 * k * (k + j + 1) + 17 * index;
                *value = size * self.noise[place % self.noise.len()];
            }
        }
        state
    }
}

/// The largest difference between a tendency and the sum of some terms, over the largest term.
fn misfit(tendency: ArrayD<f64>, terms: impl Iterator<Item = ArrayD<f64>>) -> f64 {
    let mut scale = f64::MIN_POSITIVE;
    let mut residual = tendency;
    for term in terms {
        assert!(term.iter().zip(&residual).all(|(term, sum)| term.is_nan() == sum.is_nan()));
        scale = scale.max(largest(&term));
        residual -= &term;
    }
    assert!(residual.iter().any(|value| value.is_finite()));
    largest(&residual) / scale
}

/// Compares every variable of a model on the C grid, both at its own points and as output.
fn check_c_grid(model: &mut impl GriddedModel<State = State>, time: f64, state: &State) {
    let mut tendency = state.clone();
    model.tendency(time, state, &mut tendency).unwrap();
    let terms = model.physical_terms(time, state).unwrap();
    for &variable in state.variables() {
        let error = |view: &dyn Fn(Array3<f64>) -> Array3<f64>| {
            let of = |state: &State| view(state.get(variable).unwrap().to_owned()).into_dyn();
            misfit(of(&tendency), terms.iter().map(|(_, term)| of(term)))
        };
        let is_wind = matches!(variable, Variable::EastwardWind | Variable::NorthwardWind);
        let is_solved = is_wind || variable == Variable::Geopotential;
        let whole = error(&|values| values);
        assert!(whole < if is_solved { SOLVED } else { ROUNDING }, "{variable:?}: {whole:e}");
        if is_wind && state.get(variable).unwrap().dim().0 > 1 {
            // The lid's pressure is the same on the two highest levels, so their difference owes nothing to a solver.
            let shear = |values: Array3<f64>| {
                let top = values.dim().0 - 1;
                let below = values.index_axis(Axis(0), top - 1);
                let difference = ndarray::Zip::from(values.index_axis(Axis(0), top)).and(below);
                difference.map_collect(|above, below| above - below).insert_axis(Axis(0))
            };
            let error = error(&shear);
            assert!(error < 10.0 * ROUNDING, "shear of {variable:?}: {error:e}");
        }
    }
    check_output(model, time, state, SOLVED);
}

fn check_output<M: GriddedModel>(model: &mut M, time: f64, state: &M::State, tolerance: f64) {
    let budgets = model.term_budget(time, state).unwrap();
    assert!(!budgets.is_empty());
    for budget in budgets {
        assert!(budget.tendency.shape().ends_with(&model.grid().shape()));
        let error = misfit(budget.tendency, budget.terms.into_iter().map(|(_, term)| term));
        assert!(error < tolerance, "output of {}: {error:e}", budget.variable);
    }
}

/// A drag and a heating that depend on all that a process can see.
#[derive(Debug)]
struct Everything;

impl Process for Everything {
    fn name(&self) -> &str {
        "everything"
    }

    fn local(&self) -> Option<&dyn LocalProcess> {
        Some(self)
    }
}

impl LocalProcess for Everything {
    fn add_tendencies(&self, air: &Air<'_>, tendencies: &mut Tendencies<'_>) {
        for i in 0..air.u.len() {
            let rate =
                1e-5 * air.sigma * (air.longitude[i] + air.time / 1e4).cos() * air.surface_exner[i];
            tendencies.u[i] -= rate * air.u[i];
            tendencies.v[i] -= rate * air.v[i] * air.sin_latitude[i].powi(2);
            tendencies.temperature[i] += rate * air.temperature[i] * air.log_surface_pressure[i];
        }
    }
}

fn add_spectral_noise(coefficients: &mut Coefficients, size: f64, noise: &[f64]) {
    let mut values = coefficients.to_orthonormal();
    let scale = size / (values.ncols() as f64).sqrt();
    for ((layer, index), value) in values.indexed_iter_mut().filter(|((_, index), _)| *index > 0) {
        *value += scale * noise[(37 * layer + index) % noise.len()];
    }
    let truncation = coefficients.truncation();
    *coefficients =
        Coefficients::from_orthonormal(truncation, coefficients.symmetry(), &values).unwrap();
}

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1975),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn in_the_primitive_equations_of_the_channel(sample in samples(), lid in prop::sample::select(vec![Lid::Rigid, Lid::Free])) {
        let mut model = sample.channel(Equations::Primitive).with_lid(lid).build().unwrap();
        let state = sample.randomize(model.undisturbed(), 300.0);
        check_c_grid(&mut model, 0.0, &state);
    }

    #[test]
    fn in_quasi_geostrophy(sample in samples()) {
        let mut model = sample.channel(Equations::QuasiGeostrophic).build().unwrap();
        let state = sample.randomize(model.undisturbed(), 500.0);
        check_c_grid(&mut model, 0.0, &state);
    }

    #[test]
    fn in_a_strain(sample in samples(), rate in -2e-5..2e-5, time in 0.0..4e4) {
        let sample = Sample { has_walls: false, has_terrain: false, ..sample };
        let [nx, ny, _] = sample.counts;
        let grid = Grid::periodic([nx, ny], sample.size).unwrap().with_f_plane(sample.f0).unwrap();
        for equations in [Equations::QuasiGeostrophic, Equations::SemiGeostrophic, Equations::Primitive] {
            let builder = Channel::builder(&grid, equations).with_layers(&[2e3, 3e3, 4e3]).with_tolerance(1e-13);
            let mut model = builder.with_strain(rate, 4e4).with_grid_scale_damping(4e4).build().unwrap();
            let state = sample.randomize(model.undisturbed(), 10.0);
            check_c_grid(&mut model, time, &state);
        }
    }

    #[test]
    fn on_levels_that_follow_the_terrain(sample in samples(), stretching in 0.0..2.0, time in 0.0..1e5) {
        let [nx, ny, nz] = sample.counts;
        let sample = Sample { has_walls: true, counts: [nx, ny.max(3), nz], ..sample };
        let grid = sample.grid(0.0);
        let terrain = grid.sample(|x, y| 1e3 * f64::from(sample.has_terrain) * sample.noise([x, y, 0.0]).max(0.0));
        let mut builder = Zeta::builder(&grid)
            .with_layers(nz, 11e3)
            .with_stretching(stretching)
            .with_terrain(&terrain)
            .with_wind(sample.wind())
            .with_density(|z| 1.2 * (-z / 8e3).exp())
            .with_buoyancy_frequency(|z| 0.011 + 5e-7 * z)
            .with_tolerance(1e-11);
        builder = match sample.is_forced {
            true => builder
                .with_friction(2e-5, 2500.0)
                .with_relaxation(1e-5)
                .with_heating(|place| 1e-4 * sample.noise(place))
                .with_sponge(|place| 2e-5 * sample.noise(place).max(0.0))
                .with_sponge_wave(3e-5, |[x, _, _]| [2.0, -3.0, 0.1].map(|size| size * Complex64::cis(x / 5e5))),
            false => builder.with_diffusivity(0.0),
        };
        let mut model = builder.build().unwrap();
        let state = sample.randomize(model.undisturbed(), 0.0);
        check_c_grid(&mut model, time, &state);
    }

    #[test]
    fn on_the_sphere(sample in samples(), truncation in 2..16usize, [is_hemispheric, is_split] in any::<[bool; 2]>()) {
        let count = sample.counts[2];
        let edges: Vec<f64> = (0..=count).map(|edge| (edge as f64 / count as f64).powf(1.0 + 0.4 * sample.noise[0])).collect();
        let height = 800.0 * f64::from(sample.has_terrain);
        let mut builder = PrimitiveEquations::builder(truncation, count)
            .with_layers(SigmaLayers::from_edges(&edges).unwrap())
            .with_planet(Planet::EARTH.with_radius(sample.size[0]).unwrap().with_rotation_rate(sample.f0).unwrap())
            .with_hemispheric(is_hemispheric)
            .with_split_damping(is_split)
            .with_terrain_function(move |lon, lat| height * lat.cos() * (lon + 2.0 * lat).sin());
        if sample.is_forced {
            builder = builder
                .with_process(Everything)
                .with_process(RayleighFriction::new(|sigma| 1e-5 * sigma))
                .with_process(Hyperdiffusion::new(2, 4e4).unwrap())
                .with_process(NewtonianCooling::new(|sigma| 1e-6 * (1.0 + sigma), |lon, lat, _| 260.0 + 30.0 * lat.cos() * lon.sin()))
                .with_mean_surface_pressure(99e3);
        }
        let mut model = builder.build().unwrap();
        let mut state = model.rest(|sigma| 210.0 + 70.0 * sigma).unwrap();
        for (index, (part, size)) in state.iter_mut().zip([4e-5, 1e-5, 15.0, 0.05]).enumerate() {
            add_spectral_noise(part, size, &sample.noise[5 * index..]);
        }
        let tendency = model.whole_tendency(3e3, &state).unwrap();
        let terms = model.physical_terms(3e3, &state).unwrap();
        for (index, whole) in tendency.iter().enumerate() {
            let parts = terms.iter().map(|(_, term)| term.iter().nth(index).unwrap().to_orthonormal().into_dyn());
            let error = misfit(whole.to_orthonormal().into_dyn(), parts);
            // The Laplacian of the geopotential also magnifies the rounding of its large mean.
            prop_assert!(error < 10.0 * ROUNDING, "part {index}: {error:e}");
        }
        check_output(&mut model, 3e3, &state, 10.0 * ROUNDING);
    }

    #[test]
    fn in_the_barotropic_vorticity_equation(sample in samples(), truncation in 2..22usize) {
        let diffusion = Hyperdiffusion::new(2, 4e4).unwrap();
        let mut model = Barotropic::new(truncation, Planet::EARTH).unwrap().with_damping(&diffusion).unwrap();
        let mut vorticity = model.harmonics().analyse(&model.grid().sample(|_, _| 0.0)).unwrap();
        add_spectral_noise(&mut vorticity, 4e-5, &sample.noise);
        check_output(&mut model, 0.0, &vorticity, ROUNDING);
    }
}

/// The larger noise makes many cells unstable, so that both branches of the regularization are compared.
#[test]
fn in_semi_geostrophy() {
    let cases = (samples(), prop::sample::select(vec![10.0, 500.0]));
    let regularized = crate::counted_fraction(48, cases, |(sample, size)| {
        let mut model =
            sample.channel(Equations::SemiGeostrophic).with_regularization(0.2).build().unwrap();
        let state = sample.randomize(model.undisturbed(), size);
        check_c_grid(&mut model, 0.0, &state);
        Ok(model.regularized().is_some())
    });
    assert!((0.1..0.9).contains(&regularized), "{regularized}");
}

#[test]
fn in_the_two_level_and_the_layered_model() {
    let grid = Grid::channel([12, 9], [5e6, 3e6]).unwrap().with_beta_plane(-1e-4, 1.5e-11).unwrap();
    let builder = TwoLevel::builder(&grid).with_winds(20.0, 3.0);
    let mut two_level = builder.with_hyperviscosity(1e16).build().unwrap();
    let q = two_level.noise(1e-5, 3).unwrap();
    check_output(&mut two_level, 0.0, &q, ROUNDING);
    let builder = Layered::builder(&grid, &[4e3, 6e3], &[0.4]).with_winds(&[10.0, 2.0]);
    check_output(&mut builder.with_hyperviscosity(1e16).build().unwrap(), 0.0, &q, ROUNDING);
}

#[test]
fn an_added_term_joins_the_others_and_a_foreign_state_is_refused() {
    struct Decay;
    impl eady_dynamics::Term<State> for Decay {
        fn name(&self) -> &str {
            "decay"
        }
        fn add_tendency(
            &mut self,
            _: f64,
            state: &State,
            sum: &mut State,
        ) -> Result<(), eady_dynamics::ModelError> {
            sum.add_scaled(-2e-5, state);
            Ok(())
        }
    }
    let grid = Grid::channel([6, 4], [5e6, 3e6]).unwrap().with_f_plane(1e-4).unwrap();
    let mut model = Zeta::builder(&grid).build().unwrap().with_term(Decay);
    let state = model.model.state_with(|_| [0.0, 0.0, 0.5]).unwrap();
    let terms = model.physical_terms(0.0, &state).unwrap();
    assert_eq!(terms[0].0, "horizontal advection");
    assert_eq!(super::named(&terms, "decay").get(Variable::Buoyancy).unwrap()[[1, 1, 1]], -1e-5);

    let mut run = Integrator::new(model.model.clone().with_term(Decay), state.clone()).unwrap();
    run.advance(1).unwrap();
    let decayed = run.state().get(Variable::Buoyancy).unwrap()[[1, 1, 1]] / 0.5;
    // The first step is of first order or better, and the rate times the step is under 0.08.
    assert!((decayed - (-2e-5 * run.time()).exp()).abs() < 0.5 * (2e-5 * run.time()).powi(2));
    assert!(run.term_budget().is_err(), "a budget without the added term would not close");

    let mut channel = Channel::builder(&grid, Equations::QuasiGeostrophic).build().unwrap();
    assert!(channel.physical_terms(0.0, &state).unwrap_err().to_string().contains("another grid"));
    assert!(model.physical_terms(0.0, &channel.undisturbed()).is_err());
}
