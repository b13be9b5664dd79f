//! Each term of the primitive equations on the C grid against its continuous form, for a smooth flow.

use std::f64::consts::{PI, TAU};

use eady_dynamics::Model;
use eady_dynamics::channel::{Channel, Equations, Lid, SlabOcean, State, Variable};
use eady_dynamics::zeta::Zeta;
use eady_grid::Grid;
use ndarray::{Array3, s};

use super::{named, relative_error};
use crate::{assert_second_order, largest};

const SIZE: [f64; 3] = [4e6, 3e6, 9e3];
const F0: f64 = -1.1e-4;
const BETA: f64 = 1.6e-11;
const N: f64 = 0.012;
const DENSITY: f64 = 1.1;
const SHEAR: f64 = 2e-3;
const VISCOSITY: f64 = 2e5;
const U: usize = 0;
const V: usize = 1;
const B: usize = 2;
const VARIABLES: [Variable; 3] =
    [Variable::EastwardWind, Variable::NorthwardWind, Variable::Buoyancy];

type Place = [f64; 3];
type Formula<'a> = &'a dyn Fn(Place) -> f64;

/// By centred differences over a thousandth of the domain, whose error of 1e-5 is far below the grid's.
fn derivative(q: Formula<'_>, axis: usize, at: Place) -> f64 {
    let step = 1e-3 * SIZE[axis];
    let moved = |sign: f64| q(std::array::from_fn(|d| at[d] + sign * step * f64::from(d == axis)));
    (moved(0.5) - moved(-0.5)) / step
}

fn laplacian(q: Formula<'_>, at: Place) -> f64 {
    (0..2).map(|axis| derivative(&|at| derivative(q, axis, at), axis, at)).sum()
}

/// By the midpoint rule, from the height of `at` to another.
fn integral(q: Formula<'_>, [x, y, z]: Place, end: f64) -> f64 {
    let step = (end - z) / 64.0;
    (0..64).map(|n| step * q([x, y, z + (f64::from(n) + 0.5) * step])).sum()
}

/// The wind leaves no column, and `v` vanishes on the walls.
fn perturbation(field: usize, [x, y, z]: Place) -> f64 {
    let [x, y, z] = [TAU * x / SIZE[0], PI * y / SIZE[1], PI * z / SIZE[2]];
    match field {
        U => 7.0 * x.sin() * y.cos() * z.cos(),
        V => 5.0 * (x + 1.0).cos() * y.sin() * z.cos(),
        _ => 0.08 * (x + 0.4).sin() * y.cos() * (z + 0.3).sin(),
    }
}

/// With the basic wind `Λ z` and its thermal wind, but without the stratification.
fn whole(field: usize, at @ [_, y, z]: Place) -> f64 {
    let y = y - 0.5 * SIZE[1];
    perturbation(field, at) + [SHEAR * z, 0.0, -SHEAR * y * (F0 + 0.5 * BETA * y)][field]
}

fn coriolis([_, y, _]: Place) -> f64 {
    F0 + BETA * (y - 0.5 * SIZE[1])
}

fn w(at: Place) -> f64 {
    let divergence =
        |at| derivative(&|at| whole(U, at), 0, at) + derivative(&|at| whole(V, at), 1, at);
    integral(&divergence, at, 0.0)
}

fn grid(refinement: usize) -> Grid {
    let grid = Grid::channel([12 * refinement, 10 * refinement + 1], [SIZE[0], SIZE[1]]).unwrap();
    grid.with_beta_plane(F0, BETA).unwrap()
}

fn layers(refinement: usize) -> usize {
    7 * refinement
}

/// A formula at the points of one variable, over flat ground. The outer rows of `u` and `b` lie a quarter step inside.
fn sample(refinement: usize, field: usize, formula: Formula<'_>) -> Array3<f64> {
    let [ny, nx] = grid(refinement).shape();
    let nz = layers(refinement);
    Array3::from_shape_fn([nz, ny, nx], |(k, j, i)| {
        let inwards = 0.25 * (f64::from(j == 0) - f64::from(j == ny - 1));
        let x = (i as f64 + 0.5 * f64::from(field == U)) / nx as f64;
        let y = (j as f64 + if field == V { 0.5 } else { inwards }) / (ny - 1) as f64;
        formula([x * SIZE[0], y * SIZE[1], (k as f64 + 0.5) / nz as f64 * SIZE[2]])
    })
}

fn fill(refinement: usize, mut state: State, formula: impl Fn(usize, Place) -> f64) -> State {
    for field in [U, V, B] {
        let values = sample(refinement, field, &|at| formula(field, at));
        state.get_mut(VARIABLES[field]).unwrap().assign(&values);
    }
    state
}

/// The rows whose stencils reach a wall are left out, because they are of first order.
fn assert_converges(
    terms: &[Vec<(String, State)>; 2],
    name: &str,
    field: usize,
    exact: Formula<'_>,
) {
    assert_second_order(&format!("{name} of {:?}", VARIABLES[field]), 0.05, |refinement| {
        let found = named(&terms[refinement - 1], name).get(VARIABLES[field]).unwrap();
        let rows = 3 * refinement..7 * refinement + 1;
        let inner = s![.., rows, ..];
        relative_error(&found.slice(inner), &sample(refinement, field, exact).slice(inner))
    });
}

/// The terms that the channel and the terrain-following model share. The latter's buoyancy includes `N² z`.
fn check_dynamics(terms: &[Vec<(String, State)>; 2], stratification: f64) {
    for field in [U, V, B] {
        let q = |at: Place| whole(field, at) + f64::from(field == B) * stratification * at[2];
        let along_levels =
            |at| -whole(U, at) * derivative(&q, 0, at) - whole(V, at) * derivative(&q, 1, at);
        assert_converges(terms, "horizontal advection", field, &along_levels);
        assert_converges(terms, "vertical advection", field, &|at| -w(at) * derivative(&q, 2, at));
    }
    assert_converges(terms, "Coriolis", U, &|at| coriolis(at) * whole(V, at));
    assert_converges(terms, "Coriolis", V, &|at| -coriolis(at) * whole(U, at));
    let phi = |at| -integral(&|at| perturbation(B, at), at, SIZE[2]);
    for axis in [U, V] {
        assert_converges(terms, "pressure gradient", axis, &|at| -derivative(&phi, axis, at));
    }
    assert_is(terms, "basic-state pressure gradient", V, &|at| coriolis(at) * SHEAR * at[2]);
}

/// For terms that the differences represent exactly.
fn assert_is(terms: &[Vec<(String, State)>; 2], name: &str, field: usize, exact: Formula<'_>) {
    let found = named(&terms[0], name).get(VARIABLES[field]).unwrap();
    let inner = s![.., 1..grid(1).y().len() - 1, ..];
    let error = relative_error(&found.slice(inner), &sample(1, field, exact).slice(inner));
    assert!(error < 1e-13, "{name}: {error:e}");
}

fn check_damping(terms: &[Vec<(String, State)>; 2], buoyancy_per_kelvin: f64) {
    for field in [U, V] {
        assert_is(terms, "friction", field, &|at| -3e-6 * perturbation(field, at));
    }
    for field in [U, V, B] {
        assert_is(terms, "sponge", field, &|at| -1e-9 * at[2] * perturbation(field, at));
    }
    assert_is(terms, "relaxation", B, &|at| -2e-6 * perturbation(B, at));
    assert_is(terms, "heating", B, &|at| buoyancy_per_kelvin * 1e-8 * at[2]);
}

fn channel(refinement: usize) -> eady_dynamics::channel::ChannelBuilder<'static> {
    let thicknesses = vec![SIZE[2] / layers(refinement) as f64; layers(refinement)];
    Channel::builder(&grid(refinement), Equations::Primitive)
        .with_layers(&thicknesses)
        .with_buoyancy_frequency(|_| N)
        .with_density(|_| DENSITY)
}

fn zeta(refinement: usize) -> eady_dynamics::zeta::ZetaBuilder<'static> {
    Zeta::builder(&grid(refinement))
        .with_layers(layers(refinement), SIZE[2])
        .with_stretching(0.0)
        .with_buoyancy_frequency(|_| N)
        .with_density(|_| DENSITY)
}

#[test]
fn terms_of_the_channel_converge_to_their_formulas() {
    let terms = [1, 2].map(|refinement| {
        let builder =
            channel(refinement).with_wind(|_, z| SHEAR * z).with_reference_temperature(280.0);
        let builder = builder.with_friction(3e-6, f64::INFINITY).with_sponge(|[_, _, z]| 1e-9 * z);
        let builder = builder.with_relaxation(2e-6).with_heating(|[_, _, z]| 1e-8 * z);
        let mut model =
            builder.with_viscosity(VISCOSITY).with_hyperviscosity(1e15).build().unwrap();
        let state = fill(refinement, model.undisturbed(), perturbation);
        model.physical_terms(0.0, &state).unwrap()
    });
    check_dynamics(&terms, 0.0);
    check_damping(&terms, grid(1).planet().gravity() / 280.0);
    assert_converges(&terms, "adiabatic warming", B, &|at| -N * N * w(at));
    let eigenvalue = (TAU / SIZE[0]).powi(2) + (PI / SIZE[1]).powi(2);
    for field in [U, V, B] {
        let q = |at| perturbation(field, at);
        assert_converges(&terms, "hyperdiffusion", field, &|at| -1e15 * eigenvalue.powi(2) * q(at));
        if field != B {
            assert_converges(&terms, "viscosity", field, &|at| VISCOSITY * laplacian(&q, at));
        }
    }
}

#[test]
fn terms_of_the_terrain_following_model_converge_to_their_formulas() {
    let terms = [1, 2].map(|refinement| {
        let builder =
            zeta(refinement).with_wind(|_, z| SHEAR * z).with_reference_temperature(280.0);
        let builder = builder.with_friction(3e-6, f64::INFINITY).with_sponge(|[_, _, z]| 1e-9 * z);
        let builder = builder.with_sponge_wave(1e-4, |_| [2.0, 3.0, 0.1].map(Into::into));
        let builder = builder.with_relaxation(2e-6).with_heating(|[_, _, z]| 1e-8 * z);
        let mut model = builder.with_diffusivity(VISCOSITY).build().unwrap();
        let state = fill(refinement, model.undisturbed(), perturbation);
        model.physical_terms(5e3, &state).unwrap()
    });
    check_dynamics(&terms, N * N);
    check_damping(&terms, grid(1).planet().gravity() / 280.0);
    for field in [U, V, B] {
        let q = |at| perturbation(field, at);
        assert_converges(&terms, "diffusion", field, &|at| VISCOSITY * laplacian(&q, at));
        assert_is(&terms, "inflow", field, &|at| {
            1e-9 * at[2] * [2.0, 3.0, 0.1][field] * 0.5f64.cos()
        });
    }
}

/// A buoyancy that depends on height alone has no horizontal pressure gradient, so the two terms must cancel.
#[test]
fn over_terrain_the_slope_of_the_levels_cancels_the_gradient_along_them() {
    let ground =
        |[x, y, _]: Place| 700.0 * (1.0 + (TAU * x / SIZE[0]).sin() * (PI * y / SIZE[1]).cos());
    let height = |at: Place| ground(at) + at[2] * (1.0 - ground(at) / SIZE[2]);
    let buoyancy = |at: Place| 0.2 * (-height(at) / 6e3).exp();
    let terms = [1, 2].map(|refinement| {
        let terrain = grid(refinement).sample(|x, y| ground([x, y, 0.0]));
        let mut model = zeta(refinement).with_terrain(&terrain).build().unwrap();
        let state =
            fill(refinement, model.undisturbed(), |field, at| f64::from(field == B) * buoyancy(at));
        model.physical_terms(0.0, &state).unwrap()
    });
    for axis in [U, V] {
        let slope_force = |at| buoyancy(at) * derivative(&height, axis, at);
        assert_converges(&terms, "slope of the levels", axis, &slope_force);
        assert_converges(&terms, "pressure gradient", axis, &|at| -slope_force(at));
    }
}

/// A buoyancy wave at rest accelerates each column, and the lid must cancel just that mean.
#[test]
fn a_rigid_lid_cancels_the_mean_pressure_gradient_of_each_column() {
    let only_buoyancy = |field, at| f64::from(field == B) * perturbation(B, at);
    let mut channel = channel(1).build().unwrap();
    let mut zeta = zeta(1).build().unwrap();
    let state = fill(1, zeta.undisturbed(), only_buoyancy);
    for terms in [channel.physical_terms(0.0, &state), zeta.physical_terms(0.0, &state)] {
        let terms = terms.unwrap();
        for variable in [Variable::EastwardWind, Variable::NorthwardWind] {
            let mean = |name| {
                named(&terms, name).get(variable).unwrap().mean_axis(ndarray::Axis(0)).unwrap()
            };
            // The solver stops at a residual of 1e-10.
            assert!(relative_error(&mean("lid pressure"), &-mean("pressure gradient")) < 1e-8);
        }
    }
}

#[test]
fn convergence_raises_the_surface_pressure_under_a_free_lid() {
    assert_second_order("mass convergence", 0.01, |refinement| {
        let mut model = channel(refinement).with_lid(Lid::Free).build().unwrap();
        let u = |[x, _, _]: Place| 3.0 * (TAU * x / SIZE[0]).sin();
        let state =
            fill(refinement, model.undisturbed(), |field, at| f64::from(field == U) * u(at));
        let terms = model.physical_terms(0.0, &state).unwrap();
        let found = named(&terms, "mass convergence").get(Variable::SurfaceGeopotential).unwrap();
        let gravity = model.grid().planet().gravity();
        let exact = sample(refinement, B, &|at| -gravity * SIZE[2] * derivative(&u, 0, at));
        relative_error(&found, &exact.slice(s![..1, .., ..]))
    });
}

#[test]
fn the_air_gains_the_heat_that_the_sea_loses() {
    let ocean =
        SlabOcean::new(30.0).with_exchange_velocity(0.02).with_prescribed_transport(|_, _| 40.0);
    let mut model = channel(1).with_ocean(ocean).with_reference_temperature(280.0).build().unwrap();
    let mut state = model.undisturbed();
    state.get_mut(Variable::SeaTemperature).unwrap().fill(2.0);
    let terms = model.physical_terms(0.0, &state).unwrap();
    let planet = *model.grid().planet();
    let flux = DENSITY * planet.heat_capacity() * 0.02 * 2.0;
    let slab = 1025.0 * 3990.0 * 30.0;
    let of = |name, variable| named(&terms, name).get(variable).unwrap()[[0, 4, 3]];
    let air =
        DENSITY * SIZE[2] / layers(1) as f64 * planet.heat_capacity() * 280.0 / planet.gravity();
    let gains = [
        air * of("surface heat flux", Variable::Buoyancy),
        slab * of("surface heat flux", Variable::SeaTemperature),
        slab * of("ocean heat transport", Variable::SeaTemperature),
    ];
    assert!(relative_error(&ndarray::arr1(&gains), &ndarray::arr1(&[flux, -flux, 40.0])) < 1e-13);
}

#[test]
fn a_strain_speeds_up_the_wind_along_its_axis_of_contraction() {
    let grid = Grid::periodic([6, 4], [2e6, 1e6]).unwrap().with_f_plane(F0).unwrap();
    let mut model =
        Channel::builder(&grid, Equations::Primitive).with_strain(1e-5, 1e4).build().unwrap();
    let mut state = model.undisturbed();
    state.get_mut(Variable::EastwardWind).unwrap().fill(3.0);
    state.get_mut(Variable::NorthwardWind).unwrap().fill(2.0);
    let terms = model.physical_terms(0.0, &state).unwrap();
    for (variable, exact) in [(Variable::EastwardWind, 3e-5), (Variable::NorthwardWind, -2e-5)] {
        assert!(largest(&(&named(&terms, "strain").get(variable).unwrap() - exact)) < 1e-19);
    }
}
